// Between the pointer and the world. Pixels are those of a View.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "viewer/render/view.hpp"

namespace keyline {

/// The point of a plane that shows at `pixel`; nothing if the plane is edge on or, in perspective,
/// if the pixel is beyond its horizon.
std::optional<Vec3> point_on_plane(const View& view, const Vec2& pixel, const Vec3& origin,
                                   const Vec3& normal);

/// The ends, in pixels, of as much of a line as is in front of the eye.
std::optional<std::array<Vec2, 2>> project_segment(const View& view, const Vec3& from,
                                                   const Vec3& to);

double distance_to_segment(const Vec2& pixel, const Vec2& from, const Vec2& to);

/// The place on a line in the world that shows nearest to a pixel.
struct LineHit {
    double pixels = infinity;  ///< how far away it shows
    double position = 0;       ///< the index of the segment, plus the fraction along it
    Vec3 point{0};
};
LineHit nearest_on_polyline(const View& view, std::span<const Vec3> points, const Vec2& pixel);

/// The plane that a click puts a new point on, as its normal: the level one, unless the view is too
/// flat to tell distances on it, and then the upright one that faces the view best.
Vec3 drawing_plane_normal(const View& view);

/// The largest of 1, 2 and 5 times a power of ten that is no more than `length`, which is above 0.
double round_length(double length);

/// `value` with only as many decimals as a change by `resolution`, which is above 0, needs. What
/// the pointer sets is rounded so, to keep files readable.
double to_resolution(double value, double resolution);
Vec3 to_resolution(const Vec3& value, double resolution);
/// `after`, less the binary noise in the numbers that differ from `before`: 0.1 + 0.2 gives 0.3.
Vec3 without_noise(const Vec3& before, const Vec3& after);

/// `vector` in the space that `matrix` maps from; nothing if the matrix flattens that space.
std::optional<Vec3> untransform_vector(const Mat4& matrix, const Vec3& vector);
std::optional<Vec3> untransform_point(const Mat4& matrix, const Vec3& point);

}  // namespace keyline
