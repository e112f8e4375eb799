// Drawing a spline and finding points on it. Both halve its pieces and rely on the convex hull: a
// piece is no further from its chord, and no nearer to a point, than its control points allow.
#pragma once

#include <vector>

#include <keyline/curves/spline.hpp>

namespace keyline {

template <class P>
struct SplinePoint {
    double parameter = 0;
    P position{0};
};

/// A polyline that the curve strays from by at most `tolerance`, and along each line of which its
/// tangent turns by at most `max_turn` radians. It has a point at each break, and two where the
/// pieces do not meet. A closed spline's ends on its first point. No piece gets over 4,096 lines.
template <class P>
std::vector<SplinePoint<P>> flatten(const BasicSpline<P>& spline, double tolerance,
                                    double max_turn = infinity);

/// The nearest point of the whole curve, however many others are nearly as near.
template <class P>
SplinePoint<P> nearest_point(const BasicSpline<P>& spline, const P& target);

/// The point that is nearest to a line, such as the ray under the pointer.
SplinePoint<Vec3> nearest_to_line(const Spline& spline, const Vec3& origin, const Vec3& direction);

}  // namespace keyline
