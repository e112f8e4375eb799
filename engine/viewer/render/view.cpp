#include "viewer/render/view.hpp"

#include <algorithm>
#include <cmath>

#include <keyline/base/transform.hpp>

namespace keyline {
namespace {

/// A framed box fills this much of the picture, which leaves it some air.
constexpr double fill = 0.88;
/// Below this sine, a gaze is too near the vertical for "level" to pick a direction.
constexpr double vertical = 1e-9;
/// Keeps an animated or mistyped field of view from turning the picture inside out.
constexpr double narrowest_yfov = 1e-4;
constexpr double widest_yfov = 3.1;

}  // namespace

Vec2 View::half_extent(double depth) const {
    const double half = perspective() ? depth * std::tan(yfov / 2) : half_height;
    return {half * size.aspect(), half};
}

double View::pixel_length(const Vec3& point) const {
    return 2 * half_extent(std::abs(depth_of(point))).y / size.height;
}

std::optional<Vec2> View::project(const Vec3& point) const {
    const Vec3 local = glm::conjugate(rotation) * (point - eye);
    if (perspective() && !(local.z < 0)) {
        return std::nullopt;
    }
    const Vec2 unit = Vec2(local) / half_extent(-local.z);
    return Vec2((1 + unit.x) * size.width / 2, (1 - unit.y) * size.height / 2);
}

Vec3 View::unproject(const Vec2& pixel, double depth) const {
    const Vec2 unit(2 * pixel.x / size.width - 1, 1 - 2 * pixel.y / size.height);
    return eye + rotation * Vec3(unit * half_extent(depth), -depth);
}

ViewRay View::ray(const Vec2& pixel) const {
    if (!perspective()) {
        return {unproject(pixel, 0), forward()};
    }
    View at_origin = *this;
    at_origin.eye = Vec3(0);
    return {eye, glm::normalize(at_origin.unproject(pixel, 1))};
}

Quat level_gaze(const Vec3& direction) {
    if (!(glm::length(direction) > 0)) {
        return no_rotation;
    }
    const Vec3 back = -glm::normalize(direction);
    const Vec3 across = glm::cross(Vec3(0, 1, 0), back);
    const Vec3 right = glm::length(across) > vertical ? glm::normalize(across) : Vec3(1, 0, 0);
    return glm::quat_cast(Mat3(right, glm::cross(back, right), back));
}

View camera_view(const Camera& camera, const Mat4& world, PixelSize size) {
    const Transform place = decompose(world);
    const double widening = std::max(1.0, camera.aspect / size.aspect());
    const double yfov = 2 * std::atan(std::tan(yfov_of(camera.focal_length) / 2) * widening);
    const double half = std::max(std::abs(camera.ymag), std::abs(camera.xmag) / size.aspect());
    return {.eye = place.translation,
            .rotation = place.rotation,
            .projection = camera.projection,
            .yfov = std::clamp(yfov, narrowest_yfov, widest_yfov),
            .half_height = half > 0 ? half : 1,
            .near = std::max(camera.near, 0.0),
            .far = std::max(camera.far, 0.0),
            .size = size};
}

View frame_box(View view, const Box& box) {
    const Vec3 center = box.empty() ? Vec3(0) : box.center();
    const bool solid = !box.empty() && glm::length(box.size()) > 0;
    const Box framed = solid ? box : Box{center - 1.0, center + 1.0};

    // A corner at (x, y, z) in the view's axes is in the picture once the eye is further back
    // than z + |x| / tan(half the angle), and likewise for y.
    const double slope = std::tan(view.yfov / 2) * fill;
    const double radius = glm::length(framed.size()) / 2;
    double distance = 1.1 * radius;
    double half = radius / 100;
    for (int i = 0; i < 8; ++i) {
        const Vec3 corner = glm::conjugate(view.rotation) * (framed.corner(i) - center);
        const double reach = std::max(std::abs(corner.y), std::abs(corner.x) / view.size.aspect());
        distance = std::max(distance, corner.z + reach / slope);
        half = std::max(half, reach / fill);
    }
    view.eye = center - view.forward() * distance;
    if (!view.perspective()) {
        view.half_height = half;
    }
    return view;
}

View default_view(const Box& box, PixelSize size) {
    return frame_box({.rotation = level_gaze({-0.55, -0.33, -1}), .size = size}, box);
}

}  // namespace keyline
