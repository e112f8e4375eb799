// Writing a channel as glTF keys with no error at all, where that can be done.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include <keyline/analysis/fit.hpp>
#include <keyline/anim/clip.hpp>

namespace keyline {

/// The times from 0 to `end` between which each curve of the channel is one segment, with cycles
/// unrolled; the channel stands still before the first and after the last. Throws an Error if
/// there are too many.
std::vector<double> segment_bounds(const Channel& channel, double end);

/// Keys with the channel's very motion from 0 to `end` seconds, with `rest` for the numbers that it
/// does not move. Nothing if it has free handles, or turns in a way that glTF cannot say.
std::optional<FittedKeys> exact_keys(const Channel& channel, std::span<const double> rest,
                                     double end);

/// Adds a key that holds the last value until `time`.
void hold_keys_until(FittedKeys& keys, float time);

}  // namespace keyline
