// One channel with fewer keys.
#pragma once

#include <cstddef>
#include <optional>

#include <keyline/anim/clip.hpp>

namespace keyline {

/// The channel within `tolerance` (a distance between values, or degrees), in the form that it
/// has: packed keys or curves. Nothing if that takes as many keys as it has now.
std::optional<Channel> refit_channel(const Channel& channel, double tolerance);

/// Keys as a glTF counts them: one for each time at which the channel is keyed.
std::size_t timed_key_count(const Channel& channel);

/// The widest range that any one number of the channel covers from key to key.
double value_spread(const Channel& channel);

/// Gives a channel of one key a second, with the same value, at a later time.
void hold_until(Channel& channel, double time);

}  // namespace keyline
