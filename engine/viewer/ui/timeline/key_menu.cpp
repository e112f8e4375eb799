#include "viewer/ui/timeline/key_menu.hpp"

#include <cmath>
#include <initializer_list>
#include <span>
#include <string>

#include "viewer/edit/keys/easing.hpp"
#include "viewer/ui/timeline/curve_trace.hpp"
#include "viewer/ui/timeline/key_commands.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

constexpr int easing_columns = 4;

void command_items(Workspace& workspace, std::initializer_list<const char*> names) {
    for (const char* name : names) {
        command_item(workspace, name);
    }
}

void choice_submenu(Workspace& workspace, const char* submenu,
                    std::span<const char* const> labels) {
    if (begin_submenu(submenu)) {
        for (const char* label : labels) {
            command_item(workspace, choice_command(submenu, label));
        }
        ImGui::EndMenu();
    }
}

/// The picture is the preset's own curve, so it cannot differ from what a click gives.
bool easing_thumbnail(const Easing& easing) {
    const std::string name(easing.name);
    const bool clicked = ImGui::InvisibleButton(name.c_str(), px(78, 72));
    landmark(name);
    const bool lit = ImGui::IsItemHovered();
    const Strip tile{ImGui::GetItemRectMin(), ImGui::GetItemRectMax()};
    const Strip plot{tile.min + px(14, 14), tile.max - px(14, 26)};
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    draw.AddRectFilled(tile.min, tile.max, lit ? theme::hover : theme::canvas, px(4));

    const CompiledCurve curve(easing.shape);
    Polyline line;
    constexpr int steps = 110;
    for (int step = 0; step <= steps; ++step) {
        const double time = 1.0 * step / steps;
        line.add({plot.min.x + plot.width() * static_cast<float>(time),
                  plot.max.y - plot.height() * static_cast<float>(curve.value(time))});
    }
    line.paint(lit ? theme::bright : theme::accent, px(1.5F));
    paint_diamond({plot.min.x, plot.max.y}, px(3), theme::selected);
    paint_diamond({plot.max.x, plot.min.y}, px(3), theme::selected);
    ImGui::PushFont(theme::small_font());
    paint_text({std::round(tile.center().x - text_width(name) / 2), tile.max.y - px(17)}, name,
               lit ? theme::bright : theme::dim);
    ImGui::PopFont();
    return clicked;
}

void easing_submenu(Workspace& workspace) {
    if (!begin_submenu("Easing")) {
        return;
    }
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, px(4, 4));
    int index = 0;
    for (const Easing& easing : easing_presets()) {
        if (index++ % easing_columns != 0) {
            ImGui::SameLine();
        }
        if (easing_thumbnail(easing)) {
            workspace.run(choice_command("Easing", easing.name));
            ImGui::CloseCurrentPopup();
        }
    }
    ImGui::PopStyleVar();
    ImGui::EndMenu();
}

void curve_items(Workspace& workspace) {
    choice_submenu(workspace, "Before first key", extrapolation_labels);
    choice_submenu(workspace, "After last key", extrapolation_labels);
    command_items(workspace, {"Keys as B-spline points", "Convert quaternions to Euler angles"});
    ImGui::Separator();
    command_items(workspace, {"Add keys at playhead", "Select whole curves", "Delete curves"});
}

}  // namespace

void draw_key_menu_items(TimelineState& state) {
    Workspace& workspace = state.workspace;
    if (state.selected().empty()) {
        command_items(workspace, {"Key transform", "Paste keys", "Select all keys"});
        ImGui::Separator();
        command_items(workspace, {"Frame all keys", "Snap to frames"});
        if (!state.option(TimelineOption::dope_sheet)) {
            command_items(workspace, {"Scale each curve to fit", "Show velocity",
                                      "Show acceleration", "Show continuity at keys"});
        }
        return;
    }
    easing_submenu(workspace);
    choice_submenu(workspace, "Interpolation", interp_labels);
    choice_submenu(workspace, "Tangents", tangent_labels);
    choice_submenu(workspace, "Handles", handle_labels);
    if (begin_submenu("Timing")) {
        command_items(workspace, {"Move keys a frame earlier", "Move keys a frame later",
                                  "Put keys on whole frames", "Reverse keys in time",
                                  "Set loop range to the selected keys"});
        ImGui::EndMenu();
    }
    if (begin_submenu("Whole curve")) {
        curve_items(workspace);
        ImGui::EndMenu();
    }
    command_item(workspace, "Type exact numbers");
    ImGui::Separator();
    command_items(workspace,
                  {"Cut keys", "Copy keys", "Paste keys", "Duplicate keys", "Delete keys"});
    ImGui::Separator();
    command_items(workspace, {"Frame selected keys", "Frame all keys"});
}

void draw_curve_menu(TimelineState& state, const char* id) {
    if (ImGui::BeginPopup(id)) {
        curve_items(state.workspace);
        command_item(state.workspace, "Paste keys");
        ImGui::EndPopup();
    }
}

}  // namespace keyline
