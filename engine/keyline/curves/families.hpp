// The families of curves that pass through their points, each as a spline. B-splines, which do
// not, are in bspline.hpp.
//
// `times` is the parameter at each point and, on a closed curve, once more for the return to the
// first. None stands for 0, 1, 2 and so on. Times never decrease, and of several points at one
// time only the first counts. Each function throws an Error that names what does not fit.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <keyline/curves/spline.hpp>

namespace keyline {

/// Times that are distance^alpha apart: 0 is uniform, 0.5 centripetal and 1 chord length.
/// Centripetal spacing keeps a Catmull-Rom segment free of cusps and loops (Yuksel et al., 2011).
template <class P>
std::vector<double> spaced_times(const std::vector<P>& points, double alpha, bool closed = false);

/// Straight segments, one unit of parameter each.
template <class P>
BasicSpline<P> linear_spline(const std::vector<P>& points, bool closed = false);

/// Bezier segments that share their end points, one unit of parameter each. The last segment of a
/// closed one ends on point 0, or else, if the points fill whole segments, a line returns there.
template <class P>
BasicSpline<P> bezier_spline(const std::vector<P>& points, std::size_t degree = 3,
                             std::span<const double> weights = {}, bool closed = false);

/// Cubic and C1, with a velocity at each point; quintic and C2 if there are accelerations too.
template <class P>
BasicSpline<P> hermite_spline(const std::vector<P>& points, const std::vector<P>& velocities,
                              const std::vector<P>& accelerations = {},
                              std::span<const double> times = {}, bool closed = false);

/// Cubic and C1, each slope taken from the two neighbours, and from the chord at an open end.
/// `tcb` is as for `tcb_slope`.
template <class P>
BasicSpline<P> catmull_rom_spline(const std::vector<P>& points, std::span<const double> times = {},
                                  bool closed = false, const Vec3& tcb = Vec3(0));

/// Cubic and C2, in linear time. Every point acts on the whole curve.
template <class P>
BasicSpline<P> natural_spline(const std::vector<P>& points, std::span<const double> times = {},
                              bool closed = false);

/// The one polynomial through at most `limits::lagrange_points` points.
template <class P>
BasicSpline<P> lagrange_spline(const std::vector<P>& points, std::span<const double> times = {},
                               bool closed = false);

/// That polynomial at `t`, by Aitken's recurrence, for 1 to `max_order` points at distinct times.
template <class P>
P lagrange_value(std::span<const P> points, std::span<const double> times, double t);

/// The polynomial that is 1 at `times[index]` and 0 at the others: the weight of that point.
double lagrange_basis(std::span<const double> times, std::size_t index, double t);

}  // namespace keyline
