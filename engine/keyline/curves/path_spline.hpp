// From a path as its author wrote it to the spline that it means.
#pragma once

#include <cstddef>
#include <vector>

#include <keyline/curves/bspline.hpp>
#include <keyline/curves/path.hpp>
#include <keyline/curves/spline.hpp>

namespace keyline {

/// Exact, and in time proportional to the points. Throws as `validate` does.
Spline to_spline(const Path& path);

/// A path of type `bspline` in its own terms, and back.
BSpline<Vec3> to_bspline(const Path& path);
Path to_path(const BSpline<Vec3>& curve);

/// A path of type `bezier` with the same shape, one segment for each piece. Pieces that do not meet
/// are joined by a line.
Path to_bezier_path(const Spline& spline);

/// The parameter at which the curve passes each point, or at which a point that it does not pass
/// acts most.
std::vector<double> point_parameters(const Path& path);

/// The stretches of parameter that change when one point moves: one, or two where the stretch
/// wraps round a closed path.
std::vector<Interval> influence_of_point(const Path& path, std::size_t index);

}  // namespace keyline
