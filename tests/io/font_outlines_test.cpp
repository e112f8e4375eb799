#include <keyline/io/font_outlines.hpp>

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include <keyline/curves/continuity.hpp>
#include <keyline/curves/path_spline.hpp>

#include "support/checks.hpp"
#include "support/project_paths.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

Box box_of(const Text& text) {
    Box box;
    for (const Path& path : text_outlines(text)) {
        const Extent<Vec3> bounds = to_spline(path).bounds();
        box.extend(Box{bounds.min, bounds.max});
    }
    return box;
}

}  // namespace

TEST_CASE("font outlines: a letter is its closed contours, standing on the baseline") {
    const std::vector<Path> ring = text_outlines({.string = "o"});
    REQUIRE(ring.size() == 2);
    CHECK(ring[0].closed);
    CHECK(ring[0].degree == 3);
    CHECK(continuity_of(to_spline(ring[0])) >= Continuity::g1);
    // Inter's capitals are 2048 units high, of 2816 to the em.
    const Box capital = box_of({.string = "H", .size = 2});
    CHECK(capital.min.y == 0);
    CHECK(gap(capital.max.y, 2 * 2048.0 / 2816) < 0.005);
    CHECK(text_outlines({.string = "Жλé"}).size() == 5);
    CHECK(text_outlines({.string = " \t\r\n"}).empty());
}

TEST_CASE("font outlines: lines are aligned and run downwards") {
    const Box centred = box_of({.string = "HH\r\nH", .align = TextAlign::center});
    CHECK(gap(centred.center().x, 0) < 1e-3);
    CHECK(centred.min.y < -1);
    CHECK(box_of({.string = "HH", .align = TextAlign::right}).max.x < 0);
    CHECK(box_of({.string = "H H"}).size().x > box_of({.string = "HH"}).size().x + 0.1);
}

TEST_CASE("font outlines: a TrueType font gives quadratics") {
    const std::filesystem::path font = KEYLINE_TRUETYPE_FONT;
    // Fork Awesome's disc, whose points are whole units apart.
    const std::vector<Path> disc = text_outlines({.string = "\uf111", .font = font});
    REQUIRE(disc.size() == 1);
    CHECK(disc[0].degree == 2);
    const Spline spline = to_spline(disc[0]);
    const Box box = box_of({.string = "\uf111", .font = font});
    for (int i = 0; i < 50; ++i) {
        const double radius = glm::distance(spline.position(spline.end() * i / 50), box.center());
        CHECK(gap(2 * radius / box.size().x, 1) < 0.01);
    }
}

TEST_CASE("font outlines: what is missing is named") {
    const auto refusal = [](const Text& text) { return error_from([&] { text_outlines(text); }); };
    CHECK(refusal({.string = "a猫"}) == Having("no glyph for \"猫\" (U+732B)"));
    CHECK(refusal({.string = "a", .font = "/nowhere/Missing.otf"}) == Having("Missing.otf"));
    CHECK(refusal({.string = "a", .font = source_file("CMakeLists.txt")}) ==
          Having("\"CMakeLists.txt\" is not a TrueType"));
    CHECK(refusal({.string = std::string(20'000, 'g')}) == Having("limit"));
}
