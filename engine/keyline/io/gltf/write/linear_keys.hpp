// Keys for importers, such as Blender's, that drop the tangents of cubic keys and blend rotations
// number by number.
#pragma once

#include <keyline/analysis/fit.hpp>
#include <keyline/anim/property.hpp>

namespace keyline {

/// `keys` with each segment cut into even straight pieces, which stay within `tolerance` of it: a
/// distance, or degrees for a quaternion, whether that is slerped or not. Steps stay as they are.
FittedKeys as_linear_keys(const FittedKeys& keys, Property property, double tolerance);

}  // namespace keyline
