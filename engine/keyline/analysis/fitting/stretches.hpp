#pragma once

#include <cstdint>
#include <span>

#include <keyline/analysis/fitting/motion_samples.hpp>

namespace keyline {

/// What the sampler learnt about a station.
enum class StationMark : std::uint8_t {
    plain,
    given,       ///< one of the motion's `breaks`
    after_jump,  ///< the station before it is the neighbouring float, with another value
};

/// Cuts the samples at their jumps, holds and corners, and makes each hold exactly level.
void find_stretches(MotionSamples& samples, std::span<const StationMark> marks);

/// Sets `seam_slope` if the samples loop with no corner. They must have their stretches.
void find_seam_slope(MotionSamples& samples);

}  // namespace keyline
