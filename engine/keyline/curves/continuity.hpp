// How smoothly the pieces of a curve meet.
//
// Parametric continuity (C) compares derivatives, and so is about motion at the curve's own pace.
// Geometric continuity (G) compares the tangent and the curvature, and so is about the shape alone,
// which is all that a follower at constant speed feels.
#pragma once

#include <cstdint>
#include <vector>

#include <keyline/base/words.hpp>
#include <keyline/curves/spline.hpp>

namespace keyline {

/// A joint gets the last of these that it meets. Position is continuous from `c0`, direction from
/// `g1`, and curvature from `g2`; `c1` and `c2` add the velocity and the acceleration.
enum class Continuity : std::uint8_t { none, c0, g1, c1, g2, c2 };
template <>
inline constexpr auto words_for<Continuity> = word_list("none", "C0", "G1", "C1", "G2", "C2");

/// Two sides agree if they differ by less than this share of their size. It lets through numbers
/// that were typed to six or seven digits, and no kink that could be seen.
inline constexpr double continuity_tolerance = 1e-6;

struct SplineJoint {
    double parameter = 0;
    Continuity continuity = Continuity::none;
};

/// Each break between two pieces, after the seam of a closed spline. A spline of numbers is judged
/// as its graph, where G1 is C1 and G2 is C2. A curve that comes to rest and leaves in another
/// direction has a corner, and is C0 whatever its derivatives.
template <class P>
std::vector<SplineJoint> joints_of(const BasicSpline<P>& spline);

/// The highest that every joint meets; C2 if there is no joint.
template <class P>
Continuity continuity_of(const BasicSpline<P>& spline);

}  // namespace keyline
