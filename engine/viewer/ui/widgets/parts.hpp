// What the widgets' own files share.
#pragma once

#include <string_view>

#include <imgui.h>

#include "viewer/ui/commands.hpp"

namespace keyline {

class Workspace;

/// The part of an ImGui label that is shown, or if there is none, the part that is hidden.
std::string_view plain_label(std::string_view label);

/// Paints `text` in the middle of the last item.
void paint_centred(std::string_view text, ImU32 color);

/// The first of a command's shortcuts.
std::string_view main_shortcut(const Command& command);

/// As `command_item`, also for a command of a list.
void command_item(Workspace& workspace, const Command& command, std::string_view text);

}  // namespace keyline
