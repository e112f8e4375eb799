// One polynomial, three ways to write it.
//
// Monomial form lists the coefficients of 1, t, t^2 and so on. Coefficient k is the k-th derivative
// at 0 over k!, and that derivative is n!/(n-k)! times the k-th difference of the Bezier points.
// Hermite form gives the value and derivatives at both ends. The first k + 1 Bezier points fix the
// first k derivatives, so each end of a Hermite curve sets the points nearest to it:
//
//     B'(0) = n (P_1 - P_0)        B''(0) = n (n - 1) (P_2 - 2 P_1 + P_0)
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include <keyline/curves/bezier.hpp>

namespace keyline {

/// The cubic with these end positions and velocities, per unit of its parameter.
template <class P>
struct CubicHermite {
    P start{0};
    P start_velocity{0};
    P end{0};
    P end_velocity{0};
};

/// The quintic that also has given accelerations.
template <class P>
struct QuinticHermite {
    Derivatives<P> start;
    Derivatives<P> end;
};

template <class P>
Bezier<P> to_bezier(const CubicHermite<P>& curve);
template <class P>
Bezier<P> to_bezier(const QuinticHermite<P>& curve);

/// The same curve if its degree is low enough; else the one that agrees with it at both ends.
template <class P>
CubicHermite<P> to_cubic_hermite(const Bezier<P>& curve);
template <class P>
QuinticHermite<P> to_quintic_hermite(const Bezier<P>& curve);

/// The coefficients of 1, t, t^2 and so on.
template <class P>
std::vector<P> to_monomial(const Bezier<P>& curve);
/// Throws an Error unless there are 1 to `max_order` coefficients.
template <class P>
Bezier<P> from_monomial(const std::vector<P>& coefficients);
/// Horner's rule.
template <class P>
P evaluate_monomial(std::span<const P> coefficients, double t);

/// The cubic Hermite curve from 0 to 1 that starts and ends at rest. It holds outside 0 to 1.
constexpr double smoothstep(double t) {
    t = std::clamp(t, 0.0, 1.0);
    return t * t * (3 - 2 * t);
}

/// The quintic one, which starts and ends with no acceleration either.
constexpr double smootherstep(double t) {
    t = std::clamp(t, 0.0, 1.0);
    return t * t * t * (10 + t * (6 * t - 15));
}

}  // namespace keyline
