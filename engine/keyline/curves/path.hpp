#pragma once

#include <cstdint>
#include <vector>

#include <keyline/base/math.hpp>
#include <keyline/base/words.hpp>

namespace keyline {

enum class PathType : std::uint8_t {
    bspline,
    bezier,
    hermite,
    catmull_rom,
    natural,
    lagrange,
    linear
};
template <>
inline constexpr auto words_for<PathType> =
    word_list("bspline", "bezier", "hermite", "catmull-rom", "natural", "lagrange", "linear");

/// A curve in space as its author wrote it. A field that its type does not use is ignored.
struct Path {
    PathType type = PathType::bspline;
    std::vector<Vec3> points;
    bool closed = false;
    int degree = 3;                   ///< bspline (lowered if points are few) and bezier
    std::vector<double> knots;        ///< open bspline; empty for clamped uniform
    std::vector<double> weights;      ///< bspline and bezier; empty for all 1
    std::vector<Vec3> tangents;       ///< hermite, per unit of segment parameter
    std::vector<Vec3> accelerations;  ///< hermite; makes it quintic
    double alpha = 0.5;         ///< catmull-rom, natural, lagrange: knots are distance^alpha apart
    std::vector<double> times;  ///< those three: the parameter at each point, in place of `alpha`
    Vec3 tcb{0};                ///< catmull-rom: tension, continuity and bias

    bool operator==(const Path&) const = default;
};

/// A B-spline or NURBS patch as its author wrote it.
struct Surface {
    std::vector<std::vector<Vec3>> points;  ///< rows along u, each a list along v
    int degree_u = 3;                       ///< lowered if points are few
    int degree_v = 3;
    std::vector<double> knots_u;  ///< empty for clamped uniform
    std::vector<double> knots_v;
    std::vector<std::vector<double>> weights;  ///< shaped like `points`; empty for all 1

    bool operator==(const Surface&) const = default;
};

/// Throws an Error that names the faulty field, unless the curve or patch can be built.
void validate(const Path& path);
void validate(const Surface& surface);

}  // namespace keyline
