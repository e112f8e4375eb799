#include "viewer/edit/path_edits.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include <keyline/anim/compiled_curve.hpp>
#include <keyline/curves/arc_length.hpp>
#include <keyline/curves/continuity.hpp>
#include <keyline/curves/patch.hpp>

#include "support/checks.hpp"
#include "support/random_paths.hpp"
#include "support/scenes.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

/// The furthest apart that two paths are at equal distances along them, as a share of the length.
double shape_gap(const Path& a, const Path& b) {
    const ArcLength first(to_spline(a));
    const ArcLength second(to_spline(b));
    double worst = gap(first.length(), second.length());
    for (int i = 0; i <= 24; ++i) {
        const double distance = first.length() * i / 24;
        worst = std::max(worst, gap(first.spline().position(first.parameter_at(distance)),
                                    second.spline().position(second.parameter_at(distance))));
    }
    return worst / first.length();
}

std::array<std::uint32_t, 1> only(std::size_t point) {
    return {static_cast<std::uint32_t>(point)};
}

/// Two cubic segments that meet smoothly at point 3, which is (3, 0), with handles 1 and 2 long.
Path two_arches() {
    return {
        .type = PathType::bezier,
        .points = {{0, 0, 0}, {1, 2, 0}, {2, 0, 0}, {3, 0, 0}, {5, 0, 0}, {6, 3, 0}, {9, 3, 0}}};
}

}  // namespace

TEST_CASE("path edits: inserting points keeps the shape of every type") {
    RandomPaths random(25);
    for (const Path& original : random.paths(8)) {
        CAPTURE(word_for(original.type));
        Path path = original;
        for (int i = 0; i < 3; ++i) {
            const Spline spline = to_spline(path);
            const double t =
                spline.parameter({random.below(spline.piece_count()), random.number(0.2, 0.8)});
            const std::size_t before = path.points.size();
            const std::uint32_t added = insert_point(path, t);
            CHECK(path.points.size() > before);
            if (path.type != PathType::bspline) {
                CHECK(gap(path.points.at(added), spline.position(t)) < 1e-10);
            }
        }
        CHECK(shape_gap(original, path) < 1e-8);
    }
    Path path = two_arches();
    CHECK(error_from([&] { insert_point(path, 1); }) == Having("already"));
}

TEST_CASE("path edits: deleting an inserted point of a B-spline takes its knot away") {
    Path path{.points = RandomPaths(26).points(7)};
    delete_points(path, only(insert_point(path, 1.5)));
    CHECK(path.knots == clamped_knots(7, 3));
}

TEST_CASE("path edits: a path drawn point by point ends at the last, and has no corners") {
    for (std::size_t kind = 0; kind < words_for<PathType>.size(); ++kind) {
        Path path{.type = static_cast<PathType>(kind)};
        CAPTURE(word_for(path.type));
        for (const Vec3& point : RandomPaths(27).points(6)) {
            const std::uint32_t added = add_point(path, point);
            CHECK(path.points.at(added) == point);
            CHECK(is_on_curve(path, added));
            CHECK(gap(to_spline(path).position(1e9), point) < 1e-10);
        }
        const bool smooth = path.type != PathType::linear;
        CHECK((continuity_of(to_spline(path)) >= Continuity::g1) == smooth);
        set_closed(path, true);
        CHECK((continuity_of(to_spline(path)) >= Continuity::g1) ==
              (smooth && path.type != PathType::lagrange));
    }
}

TEST_CASE("path edits: a Bezier point takes its handles along") {
    Path path = two_arches();
    move_points(path, only(3), {0, 1, 0});
    CHECK(path.points[2] == Vec3(2, 1, 0));
    CHECK(path.points[4] == Vec3(5, 1, 0));
    CHECK(path.points[1] == two_arches().points[1]);
}

TEST_CASE("path edits: matched handles stay in line, and equal ones stay equal") {
    Path path = two_arches();
    move_points(path, only(4), {-2, 4, 0});
    CHECK(gap(path.points[2], Vec3(3, -1, 0)) < 1e-14);
    CHECK(continuity_of(to_spline(path)) == Continuity::g1);

    set_matched(path, 4, true);
    move_points(path, only(2), {1, 2, 3});
    CHECK(continuity_of(to_spline(path)) == Continuity::c1);

    move_points(path, only(2), {1, 0, 0}, false);
    CHECK_FALSE(is_matched(path, 3));
    const Vec3 across = path.points[4];
    move_points(path, only(2), {1, 0, 0});
    CHECK(path.points[4] == across);
    CHECK_FALSE(can_match(path, 0));
}

TEST_CASE("path edits: the joint of two quadratics slides to stay smooth") {
    Path path{.type = PathType::bezier,
              .points = {{0, 0, 0}, {1, 2, 0}, {2, 2, 0}, {3, 2, 0}, {4, 0, 0}},
              .degree = 2};
    move_points(path, only(3), {0, 2, 0});
    CHECK(path.points[2] == Vec3(2, 3, 0));
}

TEST_CASE("path edits: a Hermite handle is the Bezier one, and breaking it makes a corner") {
    Path path = RandomPaths(28).path(PathType::hermite);
    insert_point(path, 1.25);
    const Path bezier = to_bezier_path(to_spline(path));
    const auto joint = static_cast<std::uint32_t>(2 * bezier.degree);
    CHECK(gap(tangent_handle(path, 2, Approach::before), bezier.points[joint - 1]) < 1e-13);
    CHECK(gap(tangent_handle(path, 2, Approach::after), bezier.points[joint + 1]) < 1e-13);
    move_tangent_handle(path, 2, Approach::before, Vec3(1));
    CHECK(gap(tangent_handle(path, 2, Approach::before), Vec3(1)) < 1e-13);

    CHECK(set_matched(path, 2, false) == joint);
    CHECK(path.type == PathType::bezier);
    CHECK(continuity_of(to_spline(path)) == Continuity::c0);
}

TEST_CASE("path edits: deleting a Bezier point joins its neighbours") {
    const std::vector<Vec3> p = two_arches().points;
    Path path = two_arches();
    delete_points(path, only(3));
    CHECK(path.points == std::vector{p[0], p[1], p[5], p[6]});
    delete_points(path, only(2));
    CHECK(path.points == std::vector{p[0], p[1], p[6], p[6]});
    delete_points(path, only(0));
    CHECK(error_from([&] { delete_points(path, only(0)); }) == Having("at least one point"));
    CHECK(path.points == std::vector{p[6]});
}

TEST_CASE("path edits: a weighted path keeps its shape as a Hermite one") {
    for (const double weight : {0.2, 4.0, 50.0}) {
        const Path original{.points = {{2, 0, 0}, {0, 1, 2}, {-2, 0, 0}, {0, 0, -2}},
                            .degree = 2,
                            .weights = {1, weight, 1, 1}};
        Path path = original;
        set_type(path, PathType::hermite);
        CHECK(shape_gap(original, path) < 2e-3);
        CHECK(path.points.size() < 30);
    }
}

TEST_CASE("path edits: changes of form keep the shape where they can") {
    for (const Path& original : RandomPaths(29).paths(3)) {
        Path path = original;
        set_type(path, PathType::bezier);
        set_degree(path, path.degree + 2);
        CHECK(shape_gap(original, path) < 1e-8);
        if (original.type == PathType::natural) {
            set_degree(path, 3);
            CHECK(shape_gap(original, path) < 1e-8);
            path = original;
            set_type(path, PathType::hermite);
            CHECK(shape_gap(original, path) < 1e-8);
        }
    }
    Path path = two_arches();
    set_closed(path, true);
    set_closed(path, false);
    CHECK(path == two_arches());
    set_weight(path, only(1), 3);
    CHECK(path.weights == std::vector<double>{1, 3, 1, 1, 1, 1, 1});
    set_weight(path, only(1), 1);
    CHECK(path == two_arches());
    set_type(path, PathType::natural);
    CHECK(path.points == std::vector<Vec3>{{0, 0, 0}, {3, 0, 0}, {9, 3, 0}});
}

TEST_CASE("path edits: any run of edits leaves a valid path, or is refused and changes nothing") {
    RandomPaths random(30);
    int refused = 0;
    for (Path& path : random.paths(6)) {
        for (int step = 0; step < 60; ++step) {
            const Path before = path;
            const auto point = only(random.below(path.points.size()));
            const std::size_t edit = random.below(10);
            const std::string refusal = error_from([&] {
                const Spline spline = to_spline(path);
                switch (edit) {
                    case 0:
                        add_point(path, random.point());
                        break;
                    case 1:
                        insert_point(path, random.number(spline.start(), spline.end()));
                        break;
                    case 2:
                        move_points(path, point, random.point());
                        break;
                    case 3:
                        set_matched(path, point[0], step % 2 == 0);
                        break;
                    case 4:
                        set_weight(path, point, random.number(0.2, 4));
                        break;
                    case 5:
                        set_degree(path, 1 + static_cast<int>(random.below(5)));
                        break;
                    case 6:
                        set_type(path, static_cast<PathType>(random.below(7)));
                        break;
                    case 7:
                        set_closed(path, !path.closed);
                        break;
                    default:
                        delete_points(path, point);
                }
            });
            CAPTURE(edit);
            CAPTURE(refusal);
            REQUIRE(error_from([&] { validate(path); }).empty());
            if (!refusal.empty()) {
                ++refused;
                CHECK(path == before);
                const bool expected =
                    edit == 3 || edit == 4 ||
                    before.points.size() <= static_cast<std::size_t>(before.degree) ||
                    before.points.size() == 1 || refusal == Having("Lagrange");
                CHECK(expected);
            }
        }
    }
    CHECK(refused > 0);
}

TEST_CASE("path edits: text becomes paths that are still written in turn") {
    Scene scene =
        scene_with(R"("nodes": [{"name": "word", "text": {"string": "ll", "thickness": 0.05}}],
        "clips": [{"channels": [{"node": "word", "property": "path.reveal", "interp": "linear", "keys": [[0, 0], [4, 1]]}]}])");
    const std::vector<Path> outlines = scene.nodes[0].text->outlines;
    const std::vector<NodeId> children = text_to_paths(scene, 0);
    REQUIRE(children.size() == 2);
    CHECK_FALSE(scene.nodes[0].text);
    CHECK(scene.nodes[children[1]].name == "word 2");
    CHECK(scene.nodes[children[1]].path->curve == outlines[1]);
    CHECK(scene.nodes[children[1]].path->stroke.thickness == 0.05);
    REQUIRE(scene.clips[0].channels.size() == 2);
    const Channel& second = scene.clips[0].channels[1];
    CHECK(second.target.node == children[1]);
    CHECK(gap(CompiledCurve(second.curves()->at(0)).value(3), 0.5) < 1e-9);
}

TEST_CASE("path edits: the seam and the pole of a surface stay shut") {
    Surface dome = revolve(BSpline<Vec2>({{1, 0}, {1, 1}, {0, 1}}));
    move_points(dome, std::array<std::uint32_t, 2>{0, 2}, {0, 3, 0});
    CHECK(surface_point(dome, 24) == Vec3(1, 3, 0));
    CHECK(surface_point(dome, 14) == Vec3(0, 4, 0));
    CHECK(surface_point(dome, 1) == Vec3(1, 1, 0));
    set_weight(dome, only(1), 5);
    CHECK(gap(Patch(dome).position(0, 0.5), Patch(dome).position(4, 0.5)) < 1e-14);
    CHECK(error_from([&] { set_weight(dome, only(1), 0); }) == Having("weights"));
}
