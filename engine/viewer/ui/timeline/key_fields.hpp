// Exact numbers for the selected keys. With several selected they show the first's, and set all.
#pragma once

#include "viewer/ui/timeline/timeline_state.hpp"

namespace keyline {

/// Time, value and modes in a row, as many of them as fit in `width`.
void draw_key_fields(TimelineState& state, float width);

/// A popup with those and the handles' numbers. Call it on each frame, with `open` to bring it up.
void draw_key_numbers(TimelineState& state, bool open);

}  // namespace keyline
