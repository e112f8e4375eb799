// What the parts of the glTF reader share: the JSON, the warnings and the allowance of memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <set>
#include <span>
#include <string>
#include <utility>

#include <keyline/base/error.hpp>
#include <keyline/base/math.hpp>
#include <keyline/io/gltf/source.hpp>
#include <keyline/io/json.hpp>

namespace keyline {

/// A limit was passed. Unlike other faults in a clip or a texture, this one stops the reading.
class OverLimit : public Error {
public:
    explicit OverLimit(Message message) : Error(std::move(message)) {}
};

class GltfReader {
public:
    /// `file` is absolute, and `file_bytes` its size.
    GltfReader(Json root, const std::filesystem::path& file, std::size_t file_bytes,
               Warnings& warnings, Progress progress);

    [[nodiscard]] Json root() const { return root_; }

    /// Says each cause once, and stops when there are too many to read.
    void warn(Json place, const std::string& cause);
    /// Warns of a fault, adding what was done about it. Throws if it is an OverLimit.
    void forgive(const Error& error, std::string_view outcome);

    /// What `read` returns; or if it finds a fault, a warning and `fallback`.
    template <class T, class Read>
    T or_default(T fallback, Read read) {
        try {
            return static_cast<T>(read());
        } catch (const Error& error) {
            forgive(error, "the default is used");
            return fallback;
        }
    }

    /// Optional values, in which a slip draws a warning and the default.
    std::string name(Json object);
    bool flag(Json value);
    double number(Json value, double fallback);
    void numbers(Json value, std::span<double> out);
    template <glm::length_t N>
    glm::vec<N, double> vector(Json value, glm::vec<N, double> fallback) {
        numbers(value, {&fallback[0], N});
        return fallback;
    }

    /// Counts `count` items of `item_bytes` that are about to be allocated for `place`. Throws
    /// OverLimit if that is more than the file's size can account for, or than the limit.
    void allow(Json place, std::size_t count, std::size_t item_bytes);
    /// Throws OverLimit if there are more than `limit` of `what`.
    static void enforce(Json place, std::size_t count, std::size_t limit, std::string_view what);

    /// The bytes behind a `uri`. Throws an Error if they cannot be had.
    GltfResource fetch(Json uri);

    /// Reports that item `index` of `count` is next, in the stage that `begin_stage` named.
    void tick(std::size_t index, std::size_t count);
    /// Starts a stage of the work, at whose end the fraction `end` of it is done.
    void begin_stage(double end);

private:
    [[nodiscard]] std::filesystem::path locate(std::string_view uri) const;

    Json root_;
    std::filesystem::path folder_;
    Warnings& warnings_;
    Progress progress_;
    std::set<std::string> causes_;
    std::map<std::filesystem::path, Bytes> files_;
    std::size_t faults_ = 0;
    std::size_t input_bytes_;
    std::size_t decoded_bytes_ = 0;
    double stage_start_ = 0;
    double stage_end_ = 0;
    double done_ = 0;
};

}  // namespace keyline
