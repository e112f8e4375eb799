#pragma once

#include <cstdint>

#include <keyline/base/math.hpp>
#include <keyline/base/words.hpp>

namespace keyline {

/// The axis named first is applied first: `xyz` is R = Rz Ry Rx.
enum class EulerOrder : std::uint8_t { xyz, xzy, yxz, yzx, zxy, zyx };
template <>
inline constexpr auto words_for<EulerOrder> = word_list("XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX");

Quat from_euler(const Vec3& degrees, EulerOrder order = EulerOrder::xyz);

/// Of all the angles that give `rotation`, those closest to `near`. Passing each result to the
/// next call keeps a motion continuous across 180 degrees.
Vec3 to_euler(const Quat& rotation, EulerOrder order = EulerOrder::xyz, const Vec3& near = Vec3(0));

/// `q` at unit length, or no rotation if it has no length.
Quat unit_rotation(const Quat& q);

/// Turns at a constant rate, the short way round, from unit `a` (fraction 0) to unit `b`.
Quat slerp(const Quat& a, const Quat& b, double fraction);

/// The smallest turn from one unit quaternion to another, from 0 to 180 degrees.
double degrees_between(const Quat& a, const Quat& b);

/// Scales, then rotates, then translates.
struct Transform {
    Vec3 translation{0};
    Quat rotation = no_rotation;
    Vec3 scale{1};

    [[nodiscard]] Mat4 matrix() const;

    bool operator==(const Transform&) const = default;
};

/// Splits an affine matrix, dropping any shear. A mirror becomes a negative x scale, and an axis
/// scaled to nothing gets a direction square to the others.
Transform decompose(const Mat4& matrix);

}  // namespace keyline
