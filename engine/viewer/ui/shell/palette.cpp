#include "viewer/ui/shell/palette.hpp"

#include <algorithm>
#include <utility>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/widgets/parts.hpp"
#include "viewer/ui/window/ui_context.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {

Palette::Palette(Workspace& workspace) : workspace_(workspace) {
    workspace.commands.add({.name = "Find a command",
                            .menu = "Help",
                            .label = "Find a command…",
                            .group = 10,
                            .icon = icon::search,
                            .shortcut = "F3",
                            .run = [this] { opening_ = true; }});
}

bool Palette::draw_results(bool reveal) {
    const float row = ImGui::GetFrameHeight() + px(2);
    const float height = std::min(10 * row, ImGui::GetIO().DisplaySize.y - px(160));
    bool clicked = false;
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, 0});
    ImGui::BeginChild("results", {0, std::max(height, row)});
    for (std::size_t index = 0; index < results_.size(); ++index) {
        const Command& command = results_[index];
        const ImVec2 corner =
            ImGui::GetCursorScreenPos() + ImVec2(px(6), (row - ImGui::GetFontSize()) / 2);
        const float width = ImGui::GetContentRegionAvail().x - px(14);
        ImGui::PushID(static_cast<int>(index));
        if (ImGui::Selectable("##result", index == chosen_, ImGuiSelectableFlags_DontClosePopups,
                              {0, row})) {
            chosen_ = index;
            clicked = true;
        }
        ImGui::PopID();
        if (reveal && index == chosen_) {
            ImGui::SetScrollHereY();
        }
        if (ImGui::IsItemVisible()) {
            const bool on = command.checked && command.checked();
            const char* mark = on ? icon::check : command.icon;
            const std::string_view keys = main_shortcut(command);
            paint_text(corner, mark != nullptr ? mark : "", on ? theme::accent : theme::dim);
            paint_text(corner + px(26, 0), command.name,
                       command.available() ? theme::text : theme::faint,
                       width - px(40) - text_width(keys));
            paint_text(corner + ImVec2(width - text_width(keys), 0), keys, theme::dim);
            landmark(command.name);
        }
    }
    if (results_.empty()) {
        empty_hint(icon::search, "No command has those words.");
    }
    ImGui::EndChild();
    ImGui::PopStyleVar();
    return clicked;
}

void Palette::draw() {
    UiContext& context = ui_context();
    const bool opened = std::exchange(opening_, false);
    if (opened) {
        query_.clear();
        ImGui::OpenPopup("palette");
    }
    const float screen = ImGui::GetIO().DisplaySize.x;
    ImGui::SetNextWindowPos({screen / 2, px(56)}, ImGuiCond_Always, {0.5F, 0});
    ImGui::SetNextWindowSize({std::min(px(520), screen - px(16)), 0});
    if (!ImGui::BeginPopup("palette", ImGuiWindowFlags_NoMove)) {
        return;
    }
    const bool entered = context.keys.pressed("Enter");
    const bool escaped = context.keys.pressed("Escape");
    if (opened ||
        (!ImGui::IsAnyItemActive() && !ImGui::IsAnyMouseDown() && context.input_hold == 0)) {
        context.focus_next_item();
    }
    ImGui::SetNextItemWidth(-1);
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, px(8, 6));
    bool moved = filter_field("palette", query_, "Find a command") || opened;
    ImGui::PopStyleVar();
    if (moved) {
        results_ = workspace_.commands.search(query_);
        chosen_ = 0;
    }
    for (const KeyPress& press : context.keys.presses) {
        const bool down = press.chord.key == "Down";
        if ((down || press.chord.key == "Up") && !results_.empty()) {
            chosen_ = (chosen_ + (down ? 1 : results_.size() - 1)) % results_.size();
            moved = true;
        }
    }
    const bool picked = draw_results(moved) || entered;

    const Command* command = results_.empty() ? nullptr : &results_[chosen_];
    const bool available = command != nullptr && command->available();
    ImGui::Separator();
    if (command != nullptr) {
        const std::string& about = !command->help.empty()  ? command->help
                                   : command->menu.empty() ? command->name
                                                           : "In the menu " + command->menu;
        wrapped_text(available ? about : "Not available now. " + command->help, theme::dim);
        probe_value("palette choice", command->name);
    }
    if (picked && available) {
        workspace_.later(command->run);
    }
    if (escaped || (picked && available)) {
        ImGui::CloseCurrentPopup();
    }
    ImGui::EndPopup();
}

}  // namespace keyline
