#include <keyline/io/images.hpp>

#include <algorithm>
#include <array>
#include <climits>
#include <cstring>
#include <memory>
#include <new>
#include <optional>

#include <fmt/core.h>
#include <stb_image.h>
#include <webp/decode.h>
#define ZLIB_CONST
#include <zlib.h>

#include <keyline/base/error.hpp>
#include <keyline/base/limits.hpp>
#include <keyline/io/files.hpp>

namespace keyline {
namespace {

constexpr std::string_view png_signature = "\x89PNG\r\n\x1a\n";
constexpr std::string_view jpeg_signature = "\xFF\xD8\xFF";
constexpr std::string_view ktx2_signature = "\xABKTX 20\xBB\r\n\x1a\n";
constexpr std::size_t ktx2_header_bytes = 80;
/// The signature, then the first chunk: length, name, 13 bytes of fields and a checksum.
constexpr std::size_t png_header_bytes = 33;

struct ImageHeader {
    std::string_view type;
    std::size_t width = 0;
    std::size_t height = 0;
};

std::size_t big_endian_number(std::span<const unsigned char> bytes) {
    std::size_t number = 0;
    for (const unsigned char byte : bytes) {
        number = (number << 8U) | byte;
    }
    return number;
}

std::optional<ImageHeader> png_header(std::span<const unsigned char> bytes) {
    if (bytes.size() < png_header_bytes || as_text(bytes.subspan(12, 4)) != "IHDR" ||
        crc32(0, &bytes[12], 17) != big_endian_number(bytes.subspan(29, 4))) {
        return std::nullopt;
    }
    return ImageHeader{"image/png", big_endian_number(bytes.subspan(16, 4)),
                       big_endian_number(bytes.subspan(20, 4))};
}

/// Walks the marked segments as far as the one that starts the frame.
std::optional<ImageHeader> jpeg_header(std::span<const unsigned char> bytes) {
    constexpr std::size_t frame_bytes = 10;
    std::size_t at = 2;
    while (at + frame_bytes <= bytes.size()) {
        const unsigned marker = bytes[at + 1];
        if (bytes[at] != 0xFF || marker == 0xFF) {
            ++at;  // padding
        } else if ((marker & 0xF0U) == 0xC0 && marker != 0xC4 && marker != 0xC8 && marker != 0xCC) {
            return ImageHeader{"image/jpeg", big_endian_number(bytes.subspan(at + 7, 2)),
                               big_endian_number(bytes.subspan(at + 5, 2))};
        } else {
            at += 2 + big_endian_number(bytes.subspan(at + 2, 2));
        }
    }
    return std::nullopt;
}

std::optional<ImageHeader> image_header(std::span<const unsigned char> bytes) {
    const std::string_view text = as_text(bytes);
    if (text.starts_with(png_signature)) {
        return png_header(bytes);
    }
    if (text.starts_with(jpeg_signature)) {
        return jpeg_header(bytes);
    }
    int width = 0;
    int height = 0;
    if (text.starts_with("RIFF") && WebPGetInfo(bytes.data(), bytes.size(), &width, &height) != 0) {
        return ImageHeader{"image/webp", static_cast<std::size_t>(width),
                           static_cast<std::size_t>(height)};
    }
    return std::nullopt;
}

Bitmap decode_webp(std::span<const unsigned char> encoded, const ImageHeader& header) {
    Bitmap bitmap(static_cast<int>(header.width), static_cast<int>(header.height));
    if (WebPDecodeRGBAInto(encoded.data(), encoded.size(), &bitmap.pixels[0].r,
                           4 * bitmap.pixels.size(), 4 * bitmap.width) == nullptr) {
        throw Error("the image is damaged");
    }
    return bitmap;
}

Bitmap decode_png_or_jpeg(std::span<const unsigned char> encoded) {
    limits::enforce(encoded.size(), INT_MAX, "bytes of image");
    int width = 0;
    int height = 0;
    const std::unique_ptr<stbi_uc, void (*)(void*)> pixels(
        stbi_load_from_memory(encoded.data(), static_cast<int>(encoded.size()), &width, &height,
                              nullptr, 4),
        stbi_image_free);
    if (!pixels) {
        throw Error("the image is damaged");
    }
    Bitmap bitmap(width, height);
    std::memcpy(&bitmap.pixels[0].r, pixels.get(), 4 * bitmap.pixels.size());
    return bitmap;
}

void append_big_endian(std::string& bytes, std::size_t number) {
    for (const unsigned shift : {24U, 16U, 8U, 0U}) {
        bytes.push_back(static_cast<char>(number >> shift));
    }
}

void append_png_chunk(std::string& png, std::string_view name, std::string_view content) {
    append_big_endian(png, content.size());
    const std::size_t start = png.size();
    png.append(name).append(content);
    append_big_endian(png,
                      crc32_z(0, reinterpret_cast<const Bytef*>(&png[start]), png.size() - start));
}

/// Row `y` under PNG's filter 2, as differences from the row above. On rendered pictures it packs
/// nearly as well as the best filter for each row, with no search.
template <int Channels>
void filter_png_row(const Bitmap& bitmap, int y, std::vector<unsigned char>& row) {
    row[0] = 2;
    unsigned char* out = &row[1];
    const glm::u8vec4* here = &bitmap.at(0, y);
    for (int x = 0; x < bitmap.width; ++x, out += Channels) {
        const glm::u8vec4 change = y == 0 ? here[x] : here[x] - here[x - bitmap.width];
        std::memcpy(out, &change, Channels);
    }
}

std::string deflated_png_rows(const Bitmap& bitmap, bool alpha) {
    z_stream stream{};
    constexpr int quick_level = 3;
    if (deflateInit(&stream, quick_level) != Z_OK) {
        throw std::bad_alloc();
    }
    const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, deflateEnd);
    std::vector<unsigned char> row(1 + static_cast<std::size_t>(bitmap.width) * (alpha ? 4 : 3));
    std::array<unsigned char, 1U << 16U> block{};
    std::string packed;
    for (int y = 0; y < bitmap.height; ++y) {
        (alpha ? filter_png_row<4> : filter_png_row<3>)(bitmap, y, row);
        stream.next_in = row.data();
        stream.avail_in = static_cast<uInt>(row.size());
        do {
            stream.next_out = block.data();
            stream.avail_out = block.size();
            deflate(&stream, y + 1 == bitmap.height ? Z_FINISH : Z_NO_FLUSH);
            packed.append(as_text(std::span(block).first(block.size() - stream.avail_out)));
        } while (stream.avail_out == 0);
    }
    return packed;
}

}  // namespace

std::string_view image_type(std::span<const unsigned char> encoded) {
    if (as_text(encoded).starts_with(ktx2_signature) && encoded.size() >= ktx2_header_bytes) {
        return "image/ktx2";
    }
    const std::optional<ImageHeader> header = image_header(encoded);
    return header && header->width > 0 && header->height > 0 ? header->type : std::string_view();
}

Bitmap decode_image(std::span<const unsigned char> encoded) {
    const std::optional<ImageHeader> header = image_header(encoded);
    if (!header || header->width == 0 || header->height == 0) {
        throw Error("the image is not a PNG, JPEG or WebP");
    }
    limits::enforce(std::max(header->width, header->height), limits::picture_side,
                    "pixels along an image's side");
    return header->type == "image/webp" ? decode_webp(encoded, *header)
                                        : decode_png_or_jpeg(encoded);
}

std::string encode_png(const Bitmap& bitmap) {
    if (bitmap.pixels.empty()) {
        throw Error(fmt::format("a picture of {}x{} cannot be a PNG", bitmap.width, bitmap.height));
    }
    const bool alpha =
        std::ranges::any_of(bitmap.pixels, [](const glm::u8vec4& pixel) { return pixel.a < 255; });
    std::string header;
    append_big_endian(header, static_cast<std::size_t>(bitmap.width));
    append_big_endian(header, static_cast<std::size_t>(bitmap.height));
    // Bits a channel, RGBA or RGB, and the one kind of compression, filtering and row order.
    header.append({8, static_cast<char>(alpha ? 6 : 2), 0, 0, 0});

    std::string png(png_signature);
    append_png_chunk(png, "IHDR", header);
    append_png_chunk(png, "sRGB", std::string(1, 0));
    append_png_chunk(png, "IDAT", deflated_png_rows(bitmap, alpha));
    append_png_chunk(png, "IEND", "");
    return png;
}

}  // namespace keyline
