#pragma once

#include "viewer/ui/timeline/timeline_state.hpp"

namespace keyline {

/// The commands of the Play menu that move the playhead and set the loop range.
void add_playback_commands(TimelineState& state);

/// The buttons and fields for them, in a row. Where `room` is short, those that matter least are
/// left to the Play menu.
void draw_transport(TimelineState& state, float room);

/// A field for a time in seconds, which shows it in the ruler's unit.
bool time_field(const TimelineState& state, const char* id, double& time);

/// Moves one end of the loop range, but not past the other. The whole clip is no loop range.
void set_loop_end(TimelineState& state, TimeSide end, double time);

}  // namespace keyline
