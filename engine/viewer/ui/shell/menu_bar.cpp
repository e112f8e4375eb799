#include "viewer/ui/shell/menu_bar.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "viewer/ui/widgets.hpp"
#include "viewer/ui/widgets/parts.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

std::string menu_text(const Workspace& workspace, const Command& command) {
    if (command.name == "Undo" || command.name == "Redo") {
        const Document& document = workspace.document;
        return fmt::format("{} {}", command.name,
                           command.name == "Undo" ? document.undo_label() : document.redo_label());
    }
    return command.label.empty() ? command.name : command.label;
}

/// A submenu stands where its first command would. `commands` are in order of group.
void draw_menu_level(Workspace& workspace, const std::vector<Command>& commands,
                     const std::string& path) {
    std::optional<int> group;
    std::vector<std::string> submenus;
    for (const Command& command : commands) {
        const std::string submenu =
            command.menu.starts_with(path + '/')
                ? command.menu.substr(0, command.menu.find('/', path.size() + 1))
                : "";
        if (submenu.empty() ? command.menu != path : std::ranges::count(submenus, submenu) > 0) {
            continue;
        }
        if (group.value_or(command.group) != command.group) {
            ImGui::Separator();
        }
        group = command.group;
        if (submenu.empty()) {
            command_item(workspace, command, menu_text(workspace, command));
            continue;
        }
        submenus.push_back(submenu);
        if (begin_submenu(submenu.c_str() + path.size() + 1)) {
            draw_menu_level(workspace, commands, submenu);
            ImGui::EndMenu();
        }
    }
}

}  // namespace

void command_menu_items(Workspace& workspace, std::string_view menu) {
    std::vector<Command> commands = workspace.commands.all();
    std::ranges::stable_sort(commands, {}, &Command::group);
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, px(8, 7));
    draw_menu_level(workspace, commands, std::string(menu));
    ImGui::PopStyleVar();
}

void draw_menu_bar(Workspace& workspace, std::string_view scene_name) {
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    const float bar_height = ImGui::GetCursorStartPos().y;
    // The padding that the bar was sized with, so that the titles stand in its middle.
    const float padding = (bar_height - ImGui::GetFontSize()) / 2;
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {0, padding});
    const bool begun = ImGui::BeginMenuBar();
    ImGui::PopStyleVar();
    if (!begun) {
        return;
    }
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, px(8, 8));
    ImGui::SetCursorPosX(px(6));
    for (const char* title : menu_titles) {
        const ImVec2 corner = ImGui::GetCursorScreenPos();
        landmark(fmt::format("{} menu", title), corner,
                 corner + ImVec2(text_width(title), ImGui::GetFrameHeight()));
        // One that is too long scrolls, rather than rise over the bar and under the pointer.
        ImGui::SetNextWindowSizeConstraints({0, 0}, {screen.x, screen.y - bar_height - px(4)});
        if (ImGui::BeginMenu(title)) {
            command_menu_items(workspace, title);
            ImGui::EndMenu();
        }
    }
    ImGui::PopStyleVar();

    const bool modified = workspace.document.modified();
    const std::string_view note = modified ? "  •  unsaved" : "";
    const float room = ImGui::GetContentRegionAvail().x - px(24) - text_width(note);
    if (room > px(40)) {
        const float width = std::min(text_width(scene_name), room);
        const ImVec2 corner{screen.x - px(12) - text_width(note) - width, padding};
        paint_text(corner, scene_name, theme::dim, width);
        paint_text(corner + ImVec2(width, 0), note, theme::keyed);
    }
    ImGui::EndMenuBar();
}

}  // namespace keyline
