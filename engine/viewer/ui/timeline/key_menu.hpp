// The right-click menus of the graph editor, the dope sheet and the channel list.
#pragma once

#include "viewer/ui/timeline/timeline_state.hpp"

namespace keyline {

/// Fills an open popup with what can be done to the selected keys, or with none, to the view.
void draw_key_menu_items(TimelineState& state);

/// The popup `id`, if it is open, with what can be done to whole curves.
void draw_curve_menu(TimelineState& state, const char* id);

}  // namespace keyline
