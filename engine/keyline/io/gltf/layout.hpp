// How glTF lays numbers out in bytes: the .glb container and the elements of an accessor.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include <keyline/base/slice.hpp>
#include <keyline/io/json.hpp>

namespace keyline {

struct GlbChunks {
    Bytes json;
    Bytes binary;
    Bytes others;  ///< whole chunks of unknown types, with their headers
};

/// Throws an Error if the container is of another version, or is cut short.
GlbChunks split_glb(const Bytes& content);
/// Throws an Error if the result would be beyond the limit on a file's size.
std::string join_glb(std::string_view json, std::string_view binary, std::string_view others);

/// Chunks and buffer views start on multiples of four bytes.
constexpr std::size_t padded_to_four(std::size_t size) {
    return (size + 3) & ~std::size_t{3};
}

/// By the numbers that a file uses, which are OpenGL's.
enum class ComponentType : std::uint16_t {
    int8 = 5120,
    uint8 = 5121,
    int16 = 5122,
    uint16 = 5123,
    int32 = 5124,
    uint32 = 5125,
    float32 = 5126,
};

/// Throws an Error unless the value names one.
ComponentType read_component_type(Json value);
std::size_t bytes_of(ComponentType component);

/// The numbers in an element of an accessor with this `type`, such as 3 for `VEC3`.
std::uint32_t read_element_width(Json type);
/// The reverse, for 1, 2, 3, 4 or 16 numbers.
std::string_view element_type(std::uint32_t width);

}  // namespace keyline
