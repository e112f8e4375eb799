// Small changes to the keys of a curve, from which the fixes are made.
#pragma once

#include <functional>

#include <keyline/anim/clip.hpp>

namespace keyline {

/// Rises from 0 at `range.start` to 1 at its end as a smoothstep: the value, and the slope by time.
Vec2 ease_over(const TimeRange& range, double time);

/// Adds to a key's value (`x`) and, if it has handles of its own, to their slopes (`y`).
void add_to_key(Key& key, const Vec2& change);

/// Gives each key of a quaternion's four curves the sign nearer to the key before it, where
/// `may_flip(index)` allows. The rotation at each key stays the same.
void align_signs(Curves& quaternion, const std::function<bool(std::size_t)>& may_flip = {});
void normalize_keys(Curves& quaternion);
Vec4 quaternion_key(const Curves& quaternion, std::size_t index);

}  // namespace keyline
