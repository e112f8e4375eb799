#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <utility>
#include <vector>

#include <keyline/scene/geometry.hpp>
#include <keyline/scene/meshing/grid.hpp>

namespace keyline {
namespace {

constexpr double torus_tube_radius = 0.125;

/// A point of an outline that is turned about the Y axis: x is its radius.
struct LathePoint {
    Vec2 position;
    Vec2 normal;
};

/// The direction `step` of `steps` round a circle, exact at each quarter.
Vec2 around_circle(int step, int steps) {
    const double angle = 2 * std::numbers::pi * step / steps;
    const Vec2 direction(std::cos(angle), std::sin(angle));
    return step * 4 % steps == 0 ? glm::round(direction) : direction;
}

/// The outline runs upwards on the outside of the shape.
void add_lathe(Primitive& primitive, const std::vector<LathePoint>& outline, int segments) {
    for (const auto& [position, normal] : outline) {
        for (int i = 0; i < segments; ++i) {
            const Vec2 flat = around_circle(i, segments);
            const Vec3 out(flat.x, 0, flat.y);
            add_vertex(primitive, out * position.x + Vec3(0, position.y, 0),
                       out * normal.x + Vec3(0, normal.y, 0));
        }
    }
    join_grid(primitive, outline.size(), static_cast<std::size_t>(segments), true);
}

/// An arc from the bottom of a circle, of `steps` steps where the whole circle has `segments`.
std::vector<LathePoint> arc_outline(double center, double radius, int steps, int segments) {
    std::vector<LathePoint> outline;
    for (int i = 0; i <= steps; ++i) {
        const Vec2 turned = around_circle(i, segments);
        const Vec2 normal(turned.y, -turned.x);
        outline.push_back({Vec2(center, 0) + normal * radius, normal});
    }
    return outline;
}

/// Straight sides, with a crease at each corner.
std::vector<LathePoint> faceted_outline(const std::vector<Vec2>& corners) {
    std::vector<LathePoint> outline;
    for (std::size_t i = 0; i + 1 < corners.size(); ++i) {
        const Vec2 side = glm::normalize(corners[i + 1] - corners[i]);
        outline.push_back({corners[i], {side.y, -side.x}});
        outline.push_back({corners[i + 1], {side.y, -side.x}});
    }
    return outline;
}

void add_square(Primitive& primitive, const Vec3& normal, double distance) {
    const Vec3 across(normal.z, normal.x, normal.y);
    const Vec3 along = glm::cross(normal, across);
    for (const double row : {-0.5, 0.5}) {
        for (const double column : {-0.5, 0.5}) {
            add_vertex(primitive, normal * distance + across * row + along * column, normal);
        }
    }
    join_grid(primitive, 2, 2, false);
}

}  // namespace

Mesh shape_mesh(Shape shape, int segments) {
    const auto in_quarters = [](int count) { return (std::max(count, 1) + 3) / 4 * 4; };
    segments = in_quarters(segments);
    Primitive primitive;
    switch (shape) {
        case Shape::box:
            for (int axis = 0; axis < 3; ++axis) {
                add_square(primitive, Mat3(1)[axis], 0.5);
                add_square(primitive, Mat3(-1)[axis], 0.5);
            }
            break;
        case Shape::plane:
            add_square(primitive, {0, 1, 0}, 0);
            break;
        case Shape::sphere:
            add_lathe(primitive, arc_outline(0, 0.5, segments / 2, segments), segments);
            break;
        case Shape::torus: {
            const int sides = in_quarters(segments / 3 + 1);
            add_lathe(primitive,
                      arc_outline(0.5 - torus_tube_radius, torus_tube_radius, sides, sides),
                      segments);
            break;
        }
        case Shape::cylinder:
            add_lathe(primitive, faceted_outline({{0, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {0, 0.5}}),
                      segments);
            break;
        case Shape::cone:
            add_lathe(primitive, faceted_outline({{0, -0.5}, {0.5, -0.5}, {0, 0.5}}), segments);
            break;
    }
    return mesh_of(std::string(word_for(shape)), std::move(primitive));
}

}  // namespace keyline
