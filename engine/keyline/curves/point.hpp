// What the curves of this folder are made of. Each is written once, for numbers and for 2D and 3D
// points, and compiled into the library for `double`, `Vec2` and `Vec3`.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>

#include <glm/common.hpp>

#include <keyline/base/limits.hpp>
#include <keyline/base/math.hpp>

namespace keyline {

/// The most control points that one polynomial piece has. It sizes the scratch space of every
/// evaluation, so that none allocates.
inline constexpr std::size_t max_order = limits::degree + 1;

/// Coordinates closer than this, relative to their size, differ by rounding alone: a double's
/// precision, with room for the few dozen steps that make a control point.
inline constexpr double rounding_noise = 64 * std::numeric_limits<double>::epsilon();

/// Which side of a parameter to look from, where a curve or its derivatives jump.
enum class Approach : std::uint8_t { before, after };

/// A position with its first two derivatives by the curve's parameter.
template <class P>
struct Derivatives {
    P position{0};
    P velocity{0};
    P acceleration{0};
};

/// The least and the greatest of each coordinate.
template <class P>
struct Extent {
    P min{infinity};
    P max{-infinity};

    void extend(const P& point) {
        min = glm::min(min, point);
        max = glm::max(max, point);
    }
};

/// A stretch of a curve's parameter.
struct Interval {
    double start = 0;
    double end = 0;

    [[nodiscard]] double size() const { return end - start; }

    bool operator==(const Interval&) const = default;
};

template <class P>
inline constexpr int dimensions = static_cast<int>(sizeof(P) / sizeof(P{0}[0]));
template <>
inline constexpr int dimensions<double> = 1;

/// `a` at 0 and `b` at 1, both exactly, and exactly `a` throughout if the two are equal.
template <class P>
P blend(const P& a, const P& b, double t) {
    return t < 0.5 ? a + (b - a) * t : b - (b - a) * (1 - t);
}

/// A point times its weight, followed by the weight. A rational curve is a polynomial one in these.
template <class P>
using Homogeneous = glm::vec<dimensions<P> + 1, double>;

template <class P>
Homogeneous<P> to_homogeneous(const P& point, double weight = 1) {
    return {point * weight, weight};
}

template <glm::length_t N>
double weight_of(const glm::vec<N, double>& homogeneous) {
    return homogeneous[N - 1];
}

/// All but the weight, not divided by it.
template <glm::length_t N>
auto weighted_part(const glm::vec<N, double>& homogeneous) {
    if constexpr (N == 2) {
        return homogeneous.x;
    } else {
        return glm::vec<N - 1, double>(homogeneous);
    }
}

template <glm::length_t N>
auto from_homogeneous(const glm::vec<N, double>& homogeneous) {
    return weighted_part(homogeneous) / weight_of(homogeneous);
}

/// With A = w P, the product rule gives A' = w' P + w P' and A'' = w'' P + 2 w' P' + w P''.
template <glm::length_t N>
auto from_homogeneous(const Derivatives<glm::vec<N, double>>& a) {
    const double w = weight_of(a.position);
    const auto position = weighted_part(a.position) / w;
    const auto velocity = (weighted_part(a.velocity) - position * weight_of(a.velocity)) / w;
    const auto acceleration =
        (weighted_part(a.acceleration) - position * weight_of(a.acceleration) -
         velocity * (2 * weight_of(a.velocity))) /
        w;
    return Derivatives<std::remove_const_t<decltype(position)>>{position, velocity, acceleration};
}

/// `v` at unit length, or `otherwise` if it has none.
template <class P>
P unit_or(const P& v, const P& otherwise) {
    const double size = glm::length(v);
    return size > 0 && size < infinity ? v / size : otherwise;
}

/// Between two unit vectors. Unlike an arc cosine, it keeps its digits near 0 and near pi.
template <class P>
double radians_between(const P& a, const P& b) {
    return 2 * std::atan2(glm::length(a - b), glm::length(a + b));
}

/// From `point` to the nearest one on the straight line between `a` and `b`.
template <class P>
double distance_to_chord(const P& point, const P& a, const P& b) {
    const double squared = glm::dot(b - a, b - a);
    const double t = squared > 0 ? glm::dot(point - a, b - a) / squared : 0;
    return glm::distance(point, blend(a, b, glm::clamp(t, 0.0, 1.0)));
}

}  // namespace keyline

/// For the source files of this folder: applies a macro to each type that curves are compiled for.
#define KEYLINE_FOR_EACH_POINT_TYPE(APPLY) APPLY(double) APPLY(Vec2) APPLY(Vec3)
