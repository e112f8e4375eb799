// From buffers to numbers: buffer views, strides, sparse data and compression.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include <keyline/base/slice.hpp>
#include <keyline/io/gltf/layout.hpp>
#include <keyline/io/gltf/read/reader.hpp>

namespace keyline {

/// Elements that all lie within `bytes`.
struct Accessor {
    Json json;  ///< for messages
    Bytes bytes;
    std::size_t count = 0;
    std::size_t stride = 0;
    std::uint32_t width = 1;
    ComponentType component = ComponentType::float32;
    bool normalized = false;

    [[nodiscard]] std::size_t element_bytes() const { return width * bytes_of(component); }

    /// Writes the first `out.size()` numbers of an element; `width` at most.
    void read(std::size_t element, std::span<float> out) const;
    /// A number of an element, as an index. One that is negative or no number is the largest.
    [[nodiscard]] std::uint32_t whole(std::size_t element, std::uint32_t number = 0) const;
};

/// Whether a number is finite and small enough to calculate with.
bool is_usable(float number);

/// The accessors of one file. Each function throws an Error that names the faulty one.
class Accessors {
public:
    Accessors(GltfReader& reader, std::span<const GltfResource> buffers);

    /// The bytes of the buffer view that `index` refers to, decompressed if need be.
    Bytes view(Json index);
    /// The accessor that `index` refers to, whose elements must have this many numbers.
    Accessor get(Json index, std::uint32_t least_width, std::uint32_t most_width);
    /// All its numbers, which must be usable. Plain floats are not copied.
    Slice<float> floats(Json index);
    /// The accessor's JSON.
    [[nodiscard]] Json describe(Json index) const;

private:
    Bytes buffer_range(Json view);
    Bytes decompress(Json compression);
    void locate(Accessor& accessor, Json place);
    void fill_sparse(Accessor& accessor);

    GltfReader& reader_;
    std::span<const GltfResource> buffers_;
    Json views_;
    Json accessors_;
    std::map<std::uint32_t, Bytes> decompressed_;  ///< by buffer view
    std::map<std::uint32_t, Accessor> filled_;     ///< sparse accessors
    std::vector<Slice<float>> floats_;
};

/// A mesh that KHR_draco_mesh_compression held.
struct DracoMesh {
    std::vector<std::uint32_t> triangles;
    std::map<std::string, Accessor, std::less<>> attributes;
};

/// Throws an Error if the primitive's data is damaged, or beyond the limits.
DracoMesh decode_draco(GltfReader& reader, Accessors& accessors, Json primitive);

}  // namespace keyline
