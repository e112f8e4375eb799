// Conventions are glTF's: right-handed, +Y up, metres and seconds. Angles are in degrees unless
// their name says otherwise.
#pragma once

#include <limits>

#include <glm/geometric.hpp>
#include <glm/gtc/quaternion.hpp>
#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

namespace keyline {

using Vec2 = glm::dvec2;
using Vec3 = glm::dvec3;
using Vec4 = glm::dvec4;
using Mat3 = glm::dmat3;
using Mat4 = glm::dmat4;
/// GLM's constructor takes w first; files and channels hold x, y, z, w.
using Quat = glm::dquat;

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr Quat no_rotation{1, 0, 0, 0};

inline Quat quat_from_xyzw(const Vec4& v) {
    return {v.w, v.x, v.y, v.z};
}

inline Vec4 xyzw(const Quat& q) {
    return {q.x, q.y, q.z, q.w};
}

inline Vec3 transform_point(const Mat4& matrix, const Vec3& point) {
    return {matrix * Vec4(point, 1)};
}

/// An axis-aligned box. It starts empty.
struct Box {
    Vec3 min{infinity};
    Vec3 max{-infinity};

    [[nodiscard]] bool empty() const { return min.x > max.x; }
    [[nodiscard]] Vec3 center() const { return (min + max) / 2.0; }
    [[nodiscard]] Vec3 size() const { return max - min; }

    /// Corner 0 to 7: bits 0, 1 and 2 pick `max` for x, y and z.
    [[nodiscard]] Vec3 corner(int index) const {
        return {(index & 1) != 0 ? max.x : min.x, (index & 2) != 0 ? max.y : min.y,
                (index & 4) != 0 ? max.z : min.z};
    }

    void extend(const Vec3& point) { extend(Box{point, point}); }

    void extend(const Box& other) {
        min = glm::min(min, other.min);
        max = glm::max(max, other.max);
    }

    bool operator==(const Box&) const = default;
};

/// The box around `box` after `matrix` has moved it. An empty box stays empty.
Box transform_box(const Mat4& matrix, const Box& box);

}  // namespace keyline
