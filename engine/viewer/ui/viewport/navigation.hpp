// Moves of the free view. Each is in proportion to the distance of the pivot, so it feels the same
// at any scale. They keep the horizon level and the pivot in the middle of the picture.
#pragma once

#include <cstdint>
#include <optional>

#include "viewer/render/view.hpp"

namespace keyline {

/// A view and the point that it turns about.
struct OrbitView {
    View view;
    Vec3 pivot{0};

    [[nodiscard]] double distance() const { return glm::distance(view.eye, pivot); }

    bool operator==(const OrbitView&) const = default;
};

/// A view from `eye` with `target` as its pivot.
OrbitView look_from(View view, const Vec3& eye, const Vec3& target);
/// The same gaze, with all of `box` in the picture and its middle as the pivot.
OrbitView framing(const OrbitView& from, const Box& box);

/// Turns about the pivot, as if dragging the scene by `radians` right and down. It stops at the
/// poles.
OrbitView orbited(const OrbitView& from, const Vec2& radians);
/// Turns the gaze right and down, and leaves the eye where it is.
OrbitView looked_around(const OrbitView& from, const Vec2& radians);
/// Moves so that what is as deep as the pivot follows the pointer.
OrbitView panned(const OrbitView& from, const Vec2& pixels);
/// Multiplies the distance by `factor`, keeping what shows at `pixel` there. It stops far short of
/// where a scene of this size would be lost in rounding.
OrbitView zoomed(const OrbitView& from, double factor, const Vec2& pixel, double scene_size);
/// Flies for `seconds` to the view's right (x), straight up (y) and along the gaze (z), each of
/// them from -1 to 1.
OrbitView flown(const OrbitView& from, const Vec3& controls, double seconds, double scene_size);

/// Changes the projection, and keeps the size of what is as deep as the pivot.
OrbitView with_projection(const OrbitView& from, Projection projection);

enum class AxisView : std::uint8_t { right, top, front, left, bottom, back };

/// From the pivot towards the eye.
Vec3 direction_of(AxisView axis);
/// An orthographic view of the pivot along an axis.
OrbitView along_axis(const OrbitView& from, AxisView axis);
/// Which of those `view` is, if any.
std::optional<AxisView> axis_of(const View& view);

/// Part of the way from one view to another, in the projection of the second.
OrbitView blended(const OrbitView& from, const OrbitView& to, double fraction);

}  // namespace keyline
