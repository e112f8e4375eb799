#pragma once

#include <array>
#include <string>
#include <string_view>

#include <fmt/core.h>

#include "viewer/ui/timeline/timeline_state.hpp"

namespace keyline {

/// The commands of the Keys menu that edit keys and curves.
void add_key_commands(TimelineState& state);

/// What the menus call each mode, in the order of its enum.
inline constexpr std::array interp_labels{"Step", "Linear", "Cubic"};
inline constexpr std::array tangent_labels{
    "Auto", "Catmull-Rom", "Tension, continuity, bias", "Natural", "Flat", "Matched", "Broken"};
inline constexpr std::array handle_labels{"Slopes only (Hermite)", "Free lengths (Bezier)"};
inline constexpr std::array extrapolation_labels{"Hold", "Linear", "Cycle", "Cycle with offset",
                                                 "Ping-pong"};

/// The name of the command for one choice of a submenu, such as "Tangents: Broken".
inline std::string choice_command(std::string_view submenu, std::string_view label) {
    return fmt::format("{}: {}", submenu, label);
}

}  // namespace keyline
