// When a channel is keyed, whichever form its keys have.
#pragma once

#include <span>
#include <vector>

#include <keyline/anim/clip.hpp>

namespace keyline {

/// The times of the keys that move anything, rising and each once.
std::vector<double> keyed_times(const Channel& channel);
void sort_unique(std::vector<double>& times);

/// The middle one of the gaps between rising times; `infinity` if they are too few to have a
/// rhythm.
double usual_spacing(std::span<const double> times);
/// Seconds. Keys with no wider a spacing were baked from a smoother motion: ten frames a second.
inline constexpr double baked_spacing = 0.101;

/// Whether two times are one to a float, or so near that only a jump would be keyed on both.
bool same_instant(double a, double b);

/// Where a channel's value is meant to jump: the ends of its steps, and keys on neighbouring
/// floats, which is how a glTF holds a step among other keys. They rise.
std::vector<double> step_times(const Channel& channel);
/// Where two keys of one curve stand at one time. They rise.
std::vector<double> doubled_times(const Channel& channel);
/// A time before `time` that no sampler rounds up to it.
double just_before(double time);

/// Whether all are active, with keys at the same times.
bool keyed_together(const Curves& curves);
/// Whether any of its keys is left by a segment of this kind.
bool has_interp(const Channel& channel, Interp interp);

/// A channel of curves with all but one of them empty.
Channel lone_curve(const Channel& channel, std::uint32_t component);
/// A channel of curves that hold outside their keys, so that a cycle's last value can be sampled.
Channel held_outside(Channel channel);

}  // namespace keyline
