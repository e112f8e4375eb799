#include <keyline/base/transform.hpp>

#include <array>
#include <cmath>

namespace keyline {
namespace {

/// Below this cosine of the middle angle, the first and last axes are as one (gimbal lock), and
/// rounding error would decide how a turn is shared between them.
constexpr double locked_cosine = 1e-9;

/// An axis this much shorter than the longest is rounding error, and has no direction.
constexpr double flat_axis = 1e-12;

std::array<int, 3> axes_of(EulerOrder order) {
    const std::string_view word = word_for(order);
    return {word[0] - 'X', word[1] - 'X', word[2] - 'X'};
}

Quat turn_about(int axis, double radians) {
    Vec3 direction(0);
    direction[axis] = 1;
    return glm::angleAxis(radians, direction);
}

Vec3 unwrapped(const Vec3& degrees, const Vec3& near) {
    return degrees + 360.0 * glm::round((near - degrees) / 360.0);
}

}  // namespace

Quat from_euler(const Vec3& degrees, EulerOrder order) {
    Quat rotation = no_rotation;
    for (const int axis : axes_of(order)) {
        rotation = turn_about(axis, glm::radians(degrees[axis])) * rotation;
    }
    return rotation;
}

Vec3 to_euler(const Quat& rotation, EulerOrder order, const Vec3& near) {
    const auto [i, j, k] = axes_of(order);
    const double hand = (i + 1) % 3 == j ? 1 : -1;
    const Quat unit = unit_rotation(rotation);
    const Mat3 m = glm::mat3_cast(unit);

    Vec3 radians(0);
    const double cosine = std::hypot(m[i][i], m[i][j]);
    radians[j] = std::atan2(-hand * m[i][k], cosine);
    radians[k] =
        cosine > locked_cosine ? std::atan2(hand * m[i][j], m[i][i]) : glm::radians(near[k]);
    // The first angle is whatever the other two leave over, so it takes up their rounding error.
    const Quat rest = turn_about(j, -radians[j]) * turn_about(k, -radians[k]) * unit;
    radians[i] = 2 * std::atan2(xyzw(rest)[i], rest.w);

    const Vec3 one = glm::degrees(radians);
    Vec3 other = one + 180.0;
    other[j] = 180 - one[j];
    const Vec3 a = unwrapped(one, near);
    const Vec3 b = unwrapped(other, near);
    return glm::distance(a, near) <= glm::distance(b, near) ? a : b;
}

Quat unit_rotation(const Quat& q) {
    const double length = glm::length(q);
    return length > 0 && std::isfinite(length) ? q / length : no_rotation;
}

Quat slerp(const Quat& a, const Quat& b, double fraction) {
    const Quat end = glm::dot(a, b) < 0 ? -b : b;
    const double arc = glm::radians(degrees_between(a, b)) / 2;
    if (arc == 0) {
        return a;
    }
    return (a * std::sin((1 - fraction) * arc) + end * std::sin(fraction * arc)) / std::sin(arc);
}

double degrees_between(const Quat& a, const Quat& b) {
    // The arc cosine of the dot product would lose half the digits of a small angle.
    const Quat turn = glm::conjugate(a) * b;
    return glm::degrees(2 * std::atan2(glm::length(Vec3(xyzw(turn))), std::abs(turn.w)));
}

Mat4 Transform::matrix() const {
    const Mat3 axes = glm::mat3_cast(rotation);
    return {Vec4(axes[0] * scale.x, 0), Vec4(axes[1] * scale.y, 0), Vec4(axes[2] * scale.z, 0),
            Vec4(translation, 1)};
}

Transform decompose(const Mat4& matrix) {
    Mat3 axes(matrix);
    Vec3 scale(glm::length(axes[0]), glm::length(axes[1]), glm::length(axes[2]));
    const int first = scale.x >= scale.y && scale.x >= scale.z ? 0 : (scale.y >= scale.z ? 1 : 2);
    const double longest = scale[first];
    if (longest == 0) {
        return {Vec3(matrix[3]), no_rotation, scale};
    }
    if (glm::dot(glm::cross(axes[0], axes[1]), axes[2]) < 0) {
        axes[0] = -axes[0];
        scale.x = -scale.x;
    }

    // The longest axis keeps its direction; the other two agree on the second's, square to it.
    const int second = (first + 1) % 3;
    const int third = (first + 2) % 3;
    const Vec3 u = axes[first] / longest;
    Vec3 v = axes[second] - u * glm::dot(u, axes[second]) + glm::cross(axes[third], u);
    if (glm::length(v) <= flat_axis * longest) {
        Vec3 hint(0);
        hint[std::abs(u[second]) < 0.9 ? second : third] = 1;
        v = hint - u * glm::dot(u, hint);
    }
    axes[first] = u;
    axes[second] = glm::normalize(v);
    axes[third] = glm::cross(u, axes[second]);
    return {Vec3(matrix[3]), unit_rotation(glm::quat_cast(axes)), scale};
}

}  // namespace keyline
