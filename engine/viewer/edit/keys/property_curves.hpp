// From a property to the curves that hold it, whichever form they have: a rotation may be keyed as
// angles or as quaternions, and a zoom as a focal length or as an angle.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <keyline/scene/scene.hpp>

#include "viewer/edit/selection.hpp"

namespace keyline {

/// The curve that moves each number of the property, where one does. A later clip wins.
std::vector<std::optional<CurveRef>> moving_curves(const Scene& scene,
                                                   const std::vector<ClipId>& clips,
                                                   const Target& target);

/// The curve that a number with none is to be keyed in, in the last of `clips`. Its channel, and a
/// first clip, are made if need be, so it may have no keys yet.
CurveRef curve_to_start(Scene& scene, const std::vector<ClipId>& clips, Target target,
                        std::uint32_t component);

/// Keys a curve with `shown.x`, or a quaternion with all three angles. A key that is at `time`
/// already keeps its handles and mode.
void write_key(Scene& scene, const CurveRef& curve, double time, const Vec3& shown);

}  // namespace keyline
