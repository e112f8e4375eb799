#include "viewer/ui/viewport/screen_math.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace keyline {
namespace {

/// Below this sine between a ray and a plane, one pixel spans too much of the plane to aim by.
constexpr double grazing_sine = 1e-3;
/// A line that passes the eye is cut at this fraction of the depth of its far end.
constexpr double cut_depth = 1e-4;
/// The sine of the shallowest gaze, about 15 degrees, that draws on the level plane.
constexpr double level_drawing_sine = 0.25;

/// Shortens a line to its part in front of the eye, and returns whether there is one.
bool cut_at_eye(const View& view, Vec3& from, Vec3& to) {
    if (!view.perspective()) {
        return true;
    }
    const double first = view.depth_of(from);
    const double second = view.depth_of(to);
    const double nearest = std::max(first, second) * cut_depth;
    if (!(nearest > 0)) {
        return false;
    }
    if (first < nearest || second < nearest) {
        (first < second ? from : to) = glm::mix(from, to, (nearest - first) / (second - first));
    }
    return true;
}

template <class Point>
double fraction_nearest(const Point& point, const Point& from, const Point& to) {
    const Point along = to - from;
    const double squared = glm::dot(along, along);
    return squared > 0 ? std::clamp(glm::dot(point - from, along) / squared, 0.0, 1.0) : 0;
}

}  // namespace

std::optional<Vec3> point_on_plane(const View& view, const Vec2& pixel, const Vec3& origin,
                                   const Vec3& normal) {
    const ViewRay ray = view.ray(pixel);
    const double sine = glm::dot(ray.direction, normal);
    if (!(std::abs(sine) > grazing_sine)) {
        return std::nullopt;
    }
    const double distance = glm::dot(origin - ray.origin, normal) / sine;
    if (view.perspective() && distance <= 0) {
        return std::nullopt;
    }
    // The second step takes out the rounding error, so that a point drawn on z = 0 has z = 0.
    const Vec3 point = ray.origin + ray.direction * distance;
    return point + normal * glm::dot(origin - point, normal);
}

std::optional<std::array<Vec2, 2>> project_segment(const View& view, const Vec3& from,
                                                   const Vec3& to) {
    std::array<Vec3, 2> ends{from, to};
    if (!cut_at_eye(view, ends[0], ends[1])) {
        return std::nullopt;
    }
    const auto first = view.project(ends[0]);
    const auto second = view.project(ends[1]);
    if (!first || !second) {
        return std::nullopt;
    }
    return std::array{*first, *second};
}

double distance_to_segment(const Vec2& pixel, const Vec2& from, const Vec2& to) {
    return glm::distance(pixel, glm::mix(from, to, fraction_nearest(pixel, from, to)));
}

LineHit nearest_on_polyline(const View& view, std::span<const Vec3> points, const Vec2& pixel) {
    LineHit best;
    for (std::size_t i = 0; i + 1 < points.size(); ++i) {
        Vec3 from = points[i];
        Vec3 to = points[i + 1];
        const auto ends = project_segment(view, from, to);
        if (!ends) {
            continue;
        }
        const double pixels = distance_to_segment(pixel, (*ends)[0], (*ends)[1]);
        if (!(pixels < best.pixels)) {
            continue;
        }
        cut_at_eye(view, from, to);
        double fraction = fraction_nearest(pixel, (*ends)[0], (*ends)[1]);
        if (view.perspective()) {
            // Along the picture it is the inverse of depth that changes evenly.
            const double weighted = fraction * view.depth_of(from);
            fraction = weighted / (weighted + (1 - fraction) * view.depth_of(to));
        }
        const Vec3 point = glm::mix(from, to, fraction);
        const double along = fraction_nearest(point, points[i], points[i + 1]);
        best = {.pixels = pixels, .position = static_cast<double>(i) + along, .point = point};
    }
    return best;
}

Vec3 drawing_plane_normal(const View& view) {
    const Vec3 gaze = glm::abs(view.forward());
    if (gaze.y > level_drawing_sine) {
        return {0, 1, 0};
    }
    return gaze.x > gaze.z ? Vec3(1, 0, 0) : Vec3(0, 0, 1);
}

double round_length(double length) {
    const double power = std::pow(10.0, std::floor(std::log10(length)));
    const double digit = length / power;
    return power * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
}

double to_resolution(double value, double resolution) {
    // Only whole powers of ten are exact. Adding 0 turns -0 into 0.
    const double exponent = std::floor(std::log10(resolution));
    const double power = std::pow(10.0, std::abs(exponent));
    const double rounded =
        exponent < 0 ? std::round(value * power) / power : std::round(value / power) * power;
    return std::isfinite(rounded) ? rounded + 0.0 : value;
}

Vec3 to_resolution(const Vec3& value, double resolution) {
    return {to_resolution(value.x, resolution), to_resolution(value.y, resolution),
            to_resolution(value.z, resolution)};
}

Vec3 without_noise(const Vec3& before, const Vec3& after) {
    Vec3 clean = after;
    for (int i = 0; i < 3; ++i) {
        if (after[i] != before[i]) {
            const double size = std::max(std::abs(before[i]), std::abs(after[i]));
            clean[i] = to_resolution(after[i], size * 1e-13);
        }
    }
    return clean;
}

std::optional<Vec3> untransform_vector(const Mat4& matrix, const Vec3& vector) {
    const Mat3 linear(matrix);
    const double box = glm::length(linear[0]) * glm::length(linear[1]) * glm::length(linear[2]);
    if (!(std::abs(glm::determinant(linear)) > 1e-9 * box)) {
        return std::nullopt;
    }
    return glm::inverse(linear) * vector;
}

std::optional<Vec3> untransform_point(const Mat4& matrix, const Vec3& point) {
    return untransform_vector(matrix, point - Vec3(matrix[3]));
}

}  // namespace keyline
