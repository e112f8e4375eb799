#include <keyline/io/images.hpp>

#include <random>

#include "support/checks.hpp"
#include "support/process.hpp"
#include "support/scratch.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

std::span<const unsigned char> bytes_in(const std::string& text) {
    return {reinterpret_cast<const unsigned char*>(text.data()), text.size()};
}

Bitmap noise(int width, int height, bool opaque) {
    std::mt19937 random(5);
    Bitmap bitmap(width, height);
    for (glm::u8vec4& pixel : bitmap.pixels) {
        pixel = {random(), random(), random(), opaque ? 255 : 1 + random() % 255};
    }
    return bitmap;
}

/// `bitmap` as another program writes it.
std::string through_ffmpeg(const Bitmap& bitmap, const std::string& name,
                           std::vector<std::string> options) {
    const Scratch scratch;
    options.insert(options.begin(), {"ffmpeg", "-i", scratch.write("in.png", encode_png(bitmap))});
    options.push_back(scratch / name);
    REQUIRE(run(options).status == 0);
    return contents(scratch / name);
}

}  // namespace

TEST_CASE("a PNG reads back exactly, and has alpha only if it needs it") {
    constexpr std::size_t color_type = 25;
    for (const bool opaque : {true, false}) {
        const Bitmap bitmap = noise(301, 203, opaque);
        const std::string png = encode_png(bitmap);
        CHECK(png[color_type] == (opaque ? 2 : 6));
        CHECK(image_type(bytes_in(png)) == "image/png");
        CHECK(decode_image(bytes_in(png)) == bitmap);
    }
}

TEST_CASE("another program reads our PNG, and we read its WebP and JPEG") {
    const Bitmap bitmap = noise(17, 9, false);
    const std::string webp = through_ffmpeg(bitmap, "out.webp", {"-lossless", "1"});
    CHECK(image_type(bytes_in(webp)) == "image/webp");
    CHECK(decode_image(bytes_in(webp)) == bitmap);

    Bitmap plain(24, 16);
    plain.pixels.assign(plain.pixels.size(), {200, 60, 20, 255});
    const std::string jpeg = through_ffmpeg(plain, "out.jpg", {"-q:v", "1"});
    CHECK(image_type(bytes_in(jpeg)) == "image/jpeg");
    CHECK(gap(decode_image(bytes_in(jpeg)).at(23, 15), plain.at(0, 0)) < 5);
}

TEST_CASE("a signature alone does not make an image") {
    const std::string png = encode_png(noise(4, 4, true));
    const std::string filler(200, 'x');
    for (const std::string& bytes : {std::string(), png.substr(0, 20), png.substr(0, 16) + filler,
                                     "\xFF\xD8\xFF" + filler, "RIFF" + filler}) {
        CHECK(image_type(bytes_in(bytes)).empty());
        CHECK(error_from([&] { decode_image(bytes_in(bytes)); }) == Having("not a PNG"));
    }
    CHECK(error_from([&] { decode_image(bytes_in(png.substr(0, 60))); }) == Having("damaged"));
}

TEST_CASE("an image beyond the limit is refused by its header") {
    const std::string header = encode_png(noise(20'000, 1, true)).substr(0, 40);
    CHECK(error_from([&] { decode_image(bytes_in(header)); }) == Having("limit of 16384"));
}
