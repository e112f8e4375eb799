#pragma once

#include <array>
#include <string_view>

namespace keyline {

class Workspace;

inline constexpr std::array menu_titles{"File", "Edit", "Add",   "View",  "Play",
                                        "Keys", "Path", "Tools", "Demos", "Help"};

/// The menus, made from the table of commands, and the open scene's name. Call it in a window that
/// has a menu bar.
void draw_menu_bar(Workspace& workspace, std::string_view scene_name);

}  // namespace keyline
