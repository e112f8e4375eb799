#include <keyline/scene/geometry.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include <keyline/curves/patch.hpp>
#include <keyline/curves/path_spline.hpp>
#include <keyline/scene/tree.hpp>

#include "support/checks.hpp"
#include "support/random_paths.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

constexpr double pi = std::numbers::pi;

struct MeshFigures {
    Box box;
    double volume = 0;        ///< positive if the faces look outwards
    Vec3 open_area{0};        ///< nothing if there are no holes
    double worst_normal = 1;  ///< the least cosine between a vertex's normal and its face's
};

MeshFigures figures_of(const Mesh& mesh) {
    REQUIRE(mesh.primitives.size() == 1);
    const Primitive& primitive = mesh.primitives[0];
    MeshFigures figures;
    for (std::size_t i = 0; i < primitive.indices.size(); i += 3) {
        const auto corner = [&](std::size_t k) {
            return Vec3(primitive.positions.at(primitive.indices[i + k]));
        };
        const Vec3 area = glm::cross(corner(1) - corner(0), corner(2) - corner(0)) / 2.0;
        figures.volume += glm::dot(corner(0), area) / 3;
        figures.open_area += area;
        for (std::size_t k = 0; k < 3; ++k) {
            figures.box.extend(corner(k));
            figures.worst_normal =
                std::min(figures.worst_normal,
                         glm::dot(glm::normalize(area),
                                  Vec3(primitive.normals.at(primitive.indices[i + k]))));
        }
    }
    return figures;
}

}  // namespace

TEST_CASE("shapes have their volumes, face outwards, and span the same box at any detail") {
    const std::array volumes{1.0, pi / 6, pi / 4, pi / 12, 2 * pi * pi * 0.375 * 0.125 * 0.125,
                             0.0};
    const std::array heights{0.5, 0.5, 0.5, 0.5, 0.125, 0.0};
    for (std::size_t i = 0; i < volumes.size(); ++i) {
        const auto shape = static_cast<Shape>(i);
        CAPTURE(word_for(shape));
        const MeshFigures full = figures_of(shape_mesh(shape));
        CHECK(gap(full.volume, volumes[i]) <= 0.02 * volumes[i]);
        CHECK(full.worst_normal > 0.97);
        CHECK(gap(full.open_area, Vec3(0, shape == Shape::plane ? 1 : 0, 0)) < 1e-6);
        const Vec3 corner(0.5, heights[i], 0.5);
        CHECK(full.box == Box{-corner, corner});
        CHECK(figures_of(shape_mesh(shape, 10)).box == full.box);
    }
}

TEST_CASE("a tube keeps its radius, is watertight, and knows how far along each vertex is") {
    RandomPaths random(23);
    for (const Path& path : random.paths(1)) {
        CAPTURE(word_for(path.type));
        const Mesh mesh = tube_mesh({&path, 1}, 0.1);
        const Primitive& tube = mesh.primitives.at(0);
        const ArcLength curve(to_spline(path));
        CHECK(std::ranges::is_sorted(tube.along));
        CHECK(tube.along.front() == 0);
        CHECK(tube.along.back() == 1);
        for (std::size_t i = 0; i < tube.positions.size(); i += 13) {
            const Vec3 center =
                curve.spline().position(curve.parameter_at(tube.along[i] * curve.length()));
            CHECK(gap(Vec3(tube.positions[i]), center + Vec3(tube.normals[i]) * 0.05) <
                  1e-6 * curve.length());
        }
        const MeshFigures figures = figures_of(mesh);
        CHECK(gap(figures.open_area, Vec3(0)) < 1e-4);
        // A hexagon has 0.83 of the area of its circle.
        CHECK(gap(figures.volume / (pi * 0.05 * 0.05 * curve.length()), 0.88) < 0.08);
    }
}

TEST_CASE("a tube of several paths is revealed one after another, and skips a gap") {
    const std::vector<Path> paths{{.type = PathType::linear, .points = {{0, 0, 0}, {1, 0, 0}}},
                                  {.points = {{0, 5, 0}, {1, 5, 0}, {7, 5, 0}, {9, 5, 0}},
                                   .degree = 1,
                                   .knots = {0, 0, 1, 1, 2, 2}}};
    const Mesh mesh = tube_mesh(paths, 0.01);
    const Primitive& tube = mesh.primitives.at(0);
    for (std::size_t i = 0; i < tube.positions.size(); ++i) {
        const double x = tube.positions[i].x;
        const double travelled = tube.positions[i].y < 1 ? x : (x < 4 ? 1 + x : x - 5);
        CHECK(gap(tube.along[i], travelled / 4) < 0.002);
    }
    CHECK(figures_of(mesh).volume < pi * 0.005 * 0.005 * 4);
}

TEST_CASE("a tube about one point is a ball, and with no thickness there is none") {
    for (const bool closed : {false, true}) {
        const Path dot{.points = {Vec3(1), Vec3(1)}, .closed = closed};
        CHECK(gap(figures_of(tube_mesh({&dot, 1}, 2)).volume, 4 * pi / 3) < 0.3);
        CHECK(tube_mesh({&dot, 1}, 0).primitives.empty());
    }
}

TEST_CASE("filled outlines leave their holes open, and cover an overlap once") {
    const auto square = [](double x, double side) {
        return Path{.type = PathType::linear,
                    .points = {{x, 0, 0}, {x + side, 0, 0}, {x + side, side, 0}, {x, side, 0}},
                    .closed = true};
    };
    const Path hole = to_path(nurbs_circle(Vec3(2, 2, 0), Vec3(1, 0, 0), Vec3(0, -1, 0)));
    const Mesh mesh = fill_mesh(std::vector{hole, square(10, 1), square(0, 4), square(3.5, 2)});
    const MeshFigures figures = figures_of(mesh);
    CHECK(gap(figures.open_area, Vec3(0, 0, 16 - pi + 1 + 3)) < 0.03);
    CHECK(figures.worst_normal > 0.999);
    CHECK(std::ranges::minmax(mesh.primitives[0].along).max == 1);
}

TEST_CASE("a surface's mesh reaches the top of the surface, wherever that lies") {
    // The height is the product of 9 t (1 - t)^2 along u and along v, at most (4/3)^2.
    Surface hill;
    for (int i = 0; i < 4; ++i) {
        hill.points.emplace_back();
        for (int j = 0; j < 4; ++j) {
            hill.points.back().emplace_back(i, i == 1 && j == 1 ? 9 : 0, j);
        }
    }
    const MeshFigures figures = figures_of(surface_mesh(hill));
    CHECK(gap(figures.box.max, Vec3(3, 16.0 / 9, 3)) < 1e-5);
    CHECK(figures.worst_normal > 0.5);
}

TEST_CASE("a surface's mesh keeps creases sharp and poles shut") {
    const MeshFigures can =
        figures_of(surface_mesh(revolve(BSpline<Vec2>({{0, 0}, {1, 0}, {1, 2}, {0, 2}}, 1))));
    CHECK(gap(can.volume, 2 * pi) < 0.02);
    CHECK(gap(can.open_area, Vec3(0)) < 1e-6);
    CHECK(can.worst_normal > 0.99);
    CHECK(surface_mesh({.points = {{Vec3(1)}}}).primitives.empty());
}

TEST_CASE("the geometry cache rebuilds a mesh only when its form changes") {
    Scene scene;
    const NodeId rail = add_node(
        scene, {.shape = Shape::box, .path = PathPart{{.points = RandomPaths(24).points(4)}}});
    const NodeId crate = add_node(scene, {.shape = Shape::box});
    GeometryCache cache;
    REQUIRE(cache.meshes(scene, rail).size() == 1);
    CHECK(cache.meshes(scene, rail)[0].mesh.revision() ==
          cache.meshes(scene, crate)[0].mesh.revision());
    CHECK(cache.path(scene, crate) == nullptr);

    scene.nodes.edit(rail).path.edit().stroke.thickness = 0.1;
    REQUIRE(cache.meshes(scene, rail).size() == 2);
    const Revision first = cache.meshes(scene, rail)[1].mesh.revision();
    const double length = cache.path(scene, rail)->length();
    scene.nodes.edit(rail).path.edit().stroke.reveal = 0.5;
    CHECK(cache.meshes(scene, rail)[1].mesh.revision() == first);
    scene.nodes.edit(rail).path.edit().curve.points[0].x += 100;
    CHECK(cache.meshes(scene, rail)[1].mesh.revision() != first);
    CHECK(cache.path(scene, rail)->length() > length + 50);
    scene.nodes.edit(rail).path.reset();
    CHECK(cache.meshes(scene, rail).size() == 1);
}
