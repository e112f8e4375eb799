#pragma once

#include "viewer/ui/viewport/view_control.hpp"

namespace keyline {

/// The commands for the view, the tools and the overlays, and the help page's lines about the
/// mouse. It also reads the overlays from the settings. Both must outlive the commands.
void add_view_commands(ViewportState& state, ViewControl& control);

}  // namespace keyline
