#pragma once

#include <keyline/analysis/fit.hpp>
#include <keyline/analysis/fitting/motion_samples.hpp>

namespace keyline {

/// Few Hermite keys that follow the samples, of which there must be two stations or more.
FittedKeys fit_cubic_keys(const MotionSamples& samples);

}  // namespace keyline
