// Adding keys without changing the motion.
#pragma once

#include <cstddef>

#include <keyline/anim/clip.hpp>

namespace keyline {

/// Adds a key on the curve at `time`, and returns its index; if a key is there already, that one's.
/// Between the keys the curve stays as it was, to rounding error: the new key takes an automatic
/// mode if that keeps the shape and explicit handles if not, and so does any key whose automatic
/// tangent would have moved. A B-spline first becomes the Hermite or Bezier keys of the same shape.
/// Where handles overlap so far in time that one key cannot keep the shape, a second is added.
/// Outside the keys, the new one has the value that the curve had there and its neighbour's modes,
/// and the keyed part stays as it was. On a curve with no keys it has the value 0.
std::size_t insert_key(Curve& curve, double time);

/// The same for each curve of a channel that has keys, unpacking it first. The four curves of a
/// quaternion keep the same times and modes, and a linear segment gets its key on the slerp.
void insert_key(Channel& channel, double time);

}  // namespace keyline
