// Making glTF files for tests, and looking into those that Keyline wrote.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include <keyline/io/files.hpp>
#include <keyline/io/gltf/layout.hpp>
#include <keyline/io/load.hpp>

namespace keyline::test {

template <class T>
std::string raw_bytes(const std::vector<T>& items) {
    return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T)};
}

/// Gathers one buffer. Views and accessors are numbered in the order that they are added, and
/// `more` is further members of their JSON, each after a comma.
class GltfBuilder {
public:
    std::string bytes;

    int view(std::string_view data, std::string_view more = "");
    /// An accessor with just these members.
    int accessor(std::string_view members);
    int accessor(std::string_view data, ComponentType component, std::uint32_t width,
                 std::string_view more = "");
    int floats(const std::vector<float>& numbers, std::uint32_t width);
    /// The corners (0, 0, 0), (1, 0, 0) and (0, 1, 0).
    int triangle();

    /// A .gltf with these members too. With no `uri` the buffer is embedded.
    [[nodiscard]] std::string text(std::string_view members, std::string_view uri = "") const;
    [[nodiscard]] std::string glb(std::string_view members) const;
    [[nodiscard]] Loaded load(std::string_view members) const;
    /// The text of the Error that loading throws.
    [[nodiscard]] std::string refusal(std::string_view members) const;

private:
    [[nodiscard]] std::string json(std::string_view members, std::string_view buffer) const;

    std::vector<std::string> views_;
    std::vector<std::string> accessors_;
};

/// A PNG of one pixel.
std::string png_of(unsigned char red);
/// All the warnings, a line each.
std::string said(const Warnings& warnings);
/// The compact JSON at a path such as `nodes/0/extras` in a .gltf or a .glb; `null` if none.
std::string json_in(const std::filesystem::path& file, std::string_view path);

/// The furthest that the nodes of one name are apart, as a clip plays in each of two scenes.
struct Stray {
    double distance = 0;
    double degrees = 0;
};
Stray stray_between(const Scene& a, const Scene& b, ClipId clip = 0);

}  // namespace keyline::test
