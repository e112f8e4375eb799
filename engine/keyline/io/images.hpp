#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <glm/ext/vector_uint4_sized.hpp>

namespace keyline {

/// Pixels in rows from the top: sRGB red, green, blue and an alpha that is not multiplied in.
struct Bitmap {
    int width = 0;
    int height = 0;
    std::vector<glm::u8vec4> pixels;

    Bitmap() = default;
    /// Clear black.
    Bitmap(int columns, int rows)
        : width(columns), height(rows), pixels(index(0, rows), glm::u8vec4(0)) {}

    [[nodiscard]] const glm::u8vec4& at(int x, int y) const { return pixels[index(x, y)]; }
    [[nodiscard]] glm::u8vec4& at(int x, int y) { return pixels[index(x, y)]; }

    bool operator==(const Bitmap&) const = default;

private:
    [[nodiscard]] std::size_t index(int x, int y) const {
        return static_cast<std::size_t>(y) * static_cast<std::size_t>(width) +
               static_cast<std::size_t>(x);
    }
};

/// `image/png`, `image/jpeg`, `image/webp` or `image/ktx2`, if `encoded` has the whole and sound
/// header of one; else empty. It decodes no pixels.
std::string_view image_type(std::span<const unsigned char> encoded);

/// Decodes a PNG, JPEG or WebP. Throws an Error if it is none of those, is damaged, or is beyond
/// the limits, which is known before anything is allocated.
Bitmap decode_image(std::span<const unsigned char> encoded);

/// The bytes of a PNG file, with an alpha channel only if some pixel is not opaque.
std::string encode_png(const Bitmap& bitmap);

}  // namespace keyline
