#pragma once

#include <optional>

#include "viewer/ui/viewport/view_control.hpp"

namespace keyline {

/// What the right button was clicked on.
struct MenuSubject {
    NodeId node = no_id;
    bool on_point = false;
    std::optional<double> parameter;  ///< of the selected path, if the click was on its curve
};

/// Fills the viewport's right-click menu. The subject's node has been made the active one.
void fill_context_menu(ViewportState& state, ViewControl& control, const MenuSubject& subject);

}  // namespace keyline
