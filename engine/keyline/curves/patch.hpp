// B-spline and NURBS surfaces: a curve along u whose control points move on curves along v.
//
//     S(u, v) = sum of N_i(u) N_j(v) w_ij P_ij / sum of N_i(u) N_j(v) w_ij
//
// The normal is S_u x S_v. At a pole a whole row of points is one point, so one of the two
// vanishes, and the normal is the limit from inside: the next term of that product's Taylor series.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <keyline/curves/bspline.hpp>
#include <keyline/curves/path.hpp>

namespace keyline {

/// A position with its partial derivatives.
struct PatchPoint {
    Vec3 position{0};
    Vec3 du{0};
    Vec3 dv{0};
    Vec3 duu{0};
    Vec3 duv{0};
    Vec3 dvv{0};
};

/// One of a patch's two parameters, and the side to look from if it lies on a crease.
struct PatchParameter {
    // NOLINTNEXTLINE(*-explicit-*): the side rarely matters, so a number will do
    PatchParameter(double at, Approach from = Approach::after) : value(at), side(from) {}

    double value;
    Approach side;
};

/// The degree and knots along u or along v.
struct PatchAxis {
    std::size_t degree = 0;
    std::vector<double> knots;

    [[nodiscard]] std::size_t count() const { return knots.size() - degree - 1; }
    [[nodiscard]] Interval range() const { return {knots[degree], knots[count()]}; }
};

/// A Surface made ready to evaluate, which does not allocate. Parameters are clamped to the range.
class Patch {
public:
    /// Throws as `validate` does.
    explicit Patch(const Surface& surface);

    [[nodiscard]] const PatchAxis& u() const { return u_; }
    [[nodiscard]] const PatchAxis& v() const { return v_; }

    [[nodiscard]] PatchPoint derivatives(PatchParameter u, PatchParameter v) const;
    [[nodiscard]] Vec3 position(double u, double v) const { return derivatives(u, v).position; }
    /// Of unit length, along `du` x `dv`; +Y if the patch has no area there.
    [[nodiscard]] Vec3 normal(PatchParameter u, PatchParameter v) const;

private:
    PatchAxis u_;
    PatchAxis v_;
    std::vector<Vec4> points_;  ///< homogeneous, row by row
    double noise_ = 0;
};

/// The exact surface that a profile sweeps in one turn about the Y axis. The profile runs along v,
/// with x as its radius, and if it runs upwards the normals point outwards.
Surface revolve(const BSpline<Vec2>& profile);

}  // namespace keyline
