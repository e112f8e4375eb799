#include "viewer/ui/viewport/navigation.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <keyline/base/transform.hpp>

namespace keyline {
namespace {

/// The range of the pivot's distance, in scene sizes. World matrices are floats.
constexpr double closest_zoom = 1e-4;
constexpr double furthest_zoom = 1e3;
/// Flying covers this much of the pivot's distance in a second.
constexpr double flying_pace = 0.6;
/// However far in the view is zoomed, it flies as if the pivot were this much of the scene away.
constexpr double slowest_flying = 0.02;

Quat turned_gaze(const Quat& rotation, const Vec2& radians) {
    const Vec3 forward = rotation * Vec3(0, 0, -1);
    const Vec3 up = rotation * Vec3(0, 1, 0);
    // At a pole the gaze has no heading, but the top of the picture does.
    const Vec3 heading = std::abs(forward.y) < 0.999 ? forward : up * -forward.y;
    const double yaw = std::atan2(-heading.x, -heading.z) - radians.x;
    const double pitch = std::atan2(forward.y, std::hypot(forward.x, forward.z)) - radians.y;
    const double pole = std::numbers::pi / 2;
    return glm::angleAxis(yaw, Vec3(0, 1, 0)) *
           glm::angleAxis(std::clamp(pitch, -pole, pole), Vec3(1, 0, 0));
}

/// The view of `pivot` from `distance` away, which in either projection shows it at one size.
OrbitView orbit_at(View view, const Vec3& pivot, double distance) {
    view.eye = pivot - view.forward() * distance;
    view.half_height = distance * std::tan(view.yfov / 2);
    return {view, pivot};
}

OrbitView shifted_by(OrbitView orbit, const Vec3& offset) {
    orbit.view.eye += offset;
    orbit.pivot += offset;
    return orbit;
}

}  // namespace

OrbitView look_from(View view, const Vec3& eye, const Vec3& target) {
    view.rotation = level_gaze(target - eye);
    return orbit_at(view, target, eye == target ? 1 : glm::distance(eye, target));
}

OrbitView framing(const OrbitView& from, const Box& box) {
    const View view = frame_box(from.view, box);
    const Vec3 center = box.empty() ? Vec3(0) : box.center();
    return orbit_at(view, center,
                    view.perspective() ? glm::distance(view.eye, center)
                                       : view.half_height / std::tan(view.yfov / 2));
}

OrbitView orbited(const OrbitView& from, const Vec2& radians) {
    View view = from.view;
    view.rotation = turned_gaze(view.rotation, radians);
    return orbit_at(view, from.pivot, from.distance());
}

OrbitView looked_around(const OrbitView& from, const Vec2& radians) {
    View view = from.view;
    view.rotation = turned_gaze(view.rotation, radians);
    return {view, view.eye + view.forward() * from.distance()};
}

OrbitView panned(const OrbitView& from, const Vec2& pixels) {
    const View& view = from.view;
    return shifted_by(
        from, (view.up() * pixels.y - view.right() * pixels.x) * view.pixel_length(from.pivot));
}

OrbitView zoomed(const OrbitView& from, double factor, const Vec2& pixel, double scene_size) {
    const double before = from.distance();
    const double after = std::clamp(before * factor, std::min(before, scene_size * closest_zoom),
                                    std::max(before, scene_size * furthest_zoom));
    const Vec3 fixed = from.view.unproject(pixel, before);
    return orbit_at(from.view, fixed + (from.pivot - fixed) * (after / before), after);
}

OrbitView flown(const OrbitView& from, const Vec3& controls, double seconds, double scene_size) {
    const double pace = flying_pace * std::max(from.distance(), scene_size * slowest_flying);
    const Vec3 heading =
        from.view.right() * controls.x + Vec3(0, controls.y, 0) + from.view.forward() * controls.z;
    return shifted_by(from, heading / std::max(1.0, glm::length(heading)) * pace * seconds);
}

OrbitView with_projection(const OrbitView& from, Projection projection) {
    View view = from.view;
    view.projection = projection;
    return orbit_at(view, from.pivot, from.distance());
}

Vec3 direction_of(AxisView axis) {
    const int index = static_cast<int>(axis);
    Vec3 direction(0);
    direction[index % 3] = index < 3 ? 1 : -1;
    return direction;
}

OrbitView along_axis(const OrbitView& from, AxisView axis) {
    View view = from.view;
    view.projection = Projection::orthographic;
    view.rotation = level_gaze(-direction_of(axis));
    return orbit_at(view, from.pivot, from.distance());
}

std::optional<AxisView> axis_of(const View& view) {
    for (int index = 0; index < 6 && !view.perspective(); ++index) {
        const auto axis = static_cast<AxisView>(index);
        if (glm::length(view.forward() + direction_of(axis)) < 1e-9) {
            return axis;
        }
    }
    return std::nullopt;
}

OrbitView blended(const OrbitView& from, const OrbitView& to, double fraction) {
    if (fraction >= 1) {
        return to;
    }
    View view = to.view;
    view.rotation = slerp(from.view.rotation, to.view.rotation, fraction);
    view.yfov = std::lerp(from.view.yfov, to.view.yfov, fraction);
    return orbit_at(view, glm::mix(from.pivot, to.pivot, fraction),
                    std::lerp(from.distance(), to.distance(), fraction));
}

}  // namespace keyline
