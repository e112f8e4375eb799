// Buttons, rows and menu items.
#include <algorithm>
#include <array>
#include <cmath>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/widgets/parts.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

/// The room for an icon or a tick, as spaces, since that is the only way to indent a submenu.
constexpr std::string_view menu_margin = "      ";

void push_text_id(std::string_view text) {
    ImGui::PushID(static_cast<int>(std::hash<std::string_view>()(text)));
}

void paint_button_face(bool on) {
    const bool hovered = ImGui::IsItemHovered();
    if (on || hovered) {
        const ImU32 color = on || ImGui::IsItemActive() ? theme::accent_fill : theme::hover;
        ImGui::GetWindowDrawList()->AddRectFilled(ImGui::GetItemRectMin(), ImGui::GetItemRectMax(),
                                                  ImGui::GetColorU32(color),
                                                  ImGui::GetStyle().FrameRounding);
    }
}

bool square_button(const char* icon, std::string_view name, bool on) {
    const float side = ImGui::GetFrameHeight();
    push_text_id(name);
    const bool clicked = ImGui::InvisibleButton("button", {side + px(2), side});
    ImGui::PopID();
    paint_button_face(on);
    paint_centred(icon, on || ImGui::IsItemHovered() ? theme::bright : theme::text);
    landmark(name);
    return clicked;
}

}  // namespace

std::string_view plain_label(std::string_view label) {
    label.remove_prefix(std::min(label.find_first_not_of('#'), label.size()));
    return label.substr(0, label.find("##"));
}

void paint_centred(std::string_view text, ImU32 color) {
    const ImVec2 middle = (ImGui::GetItemRectMin() + ImGui::GetItemRectMax()) * 0.5F;
    const float room = ImGui::GetItemRectSize().x - px(4);
    paint_text(middle - ImVec2(std::min(text_width(text), room), ImGui::GetFontSize()) * 0.5F, text,
               color, room);
}

std::string_view main_shortcut(const Command& command) {
    return std::string_view(command.shortcut).substr(0, command.shortcut.find(" or "));
}

bool icon_button(const char* icon, std::string_view tip, bool on) {
    const bool clicked = square_button(icon, tip, on);
    tooltip(tip);
    return clicked;
}

bool text_button(const char* label, std::string_view tip, bool primary) {
    if (primary) {
        ImGui::PushStyleColor(ImGuiCol_Button, theme::accent_fill);
        ImGui::PushStyleColor(ImGuiCol_ButtonHovered, theme::fade(theme::accent, 0.75F));
    }
    const bool clicked = ImGui::Button(label);
    ImGui::PopStyleColor(primary ? 2 : 0);
    landmark(plain_label(label));
    tooltip(tip);
    return clicked;
}

bool tab_button(const char* label, bool on, std::string_view tip) {
    const std::string_view text = plain_label(label);
    const bool clicked =
        ImGui::InvisibleButton(label, {text_width(text) + px(18), ImGui::GetFrameHeight()});
    if (on) {
        ImGui::GetWindowDrawList()->AddRectFilled(ImGui::GetItemRectMin(), ImGui::GetItemRectMax(),
                                                  ImGui::GetColorU32(theme::hover),
                                                  ImGui::GetStyle().FrameRounding);
    }
    paint_centred(text, on || ImGui::IsItemHovered() ? theme::bright : theme::dim);
    landmark(text);
    tooltip(tip);
    return clicked;
}

bool literal_selectable(std::string_view text, bool selected, ImGuiSelectableFlags flags) {
    // The empty box makes a popup, which takes its size from its content, wide enough.
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const float room = std::max(ImGui::GetContentRegionAvail().x, px(420));
    ImGui::Dummy({std::min(text_width(text), room), 0});
    ImGui::SetCursorScreenPos(corner);
    push_text_id(text);
    const bool clicked = ImGui::Selectable("##row", selected, flags);
    ImGui::PopID();
    if (ImGui::IsItemVisible()) {
        paint_text(corner, text, theme::text, ImGui::GetItemRectMax().x - corner.x);
    }
    landmark(text);
    return clicked;
}

bool menu_item(std::string_view text, bool checked, bool enabled, std::string_view shortcut,
               const char* icon) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const float margin = text_width(menu_margin);
    const float keys = text_width(shortcut);
    const float width = std::min(text_width(text), px(420));
    ImGui::Dummy({margin + width + (shortcut.empty() ? px(8) : px(28) + keys), 0});
    ImGui::SetCursorScreenPos(corner);
    const float right = corner.x + ImGui::GetContentRegionAvail().x;
    push_text_id(text);
    const bool clicked =
        ImGui::Selectable("##item", false, enabled ? 0 : ImGuiSelectableFlags_Disabled);
    ImGui::PopID();
    if (checked || icon != nullptr) {
        paint_text(corner, checked ? icon::check : icon,
                   !enabled  ? theme::faint
                   : checked ? theme::accent
                             : theme::dim);
    }
    paint_text(corner + ImVec2(margin, 0), text, enabled ? theme::text : theme::faint, width);
    paint_text({right - keys, corner.y}, shortcut, enabled ? theme::dim : theme::faint);
    landmark(text);
    return clicked;
}

bool begin_submenu(const char* label, bool enabled) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const float width = ImGui::GetContentRegionAvail().x;
    landmark(plain_label(label), corner, corner + ImVec2(width, ImGui::GetTextLineHeight()));
    // ImGui's own text and arrow are made invisible, since its arrow outweighs the text.
    paint_text(corner + ImVec2(text_width(menu_margin), 0), plain_label(label),
               enabled ? theme::text : theme::faint);
    paint_text(corner + ImVec2(width - px(12), 0), icon::caret_right,
               enabled ? theme::dim : theme::faint);
    ImGui::PushStyleColor(ImGuiCol_Text, 0);
    ImGui::PushStyleVar(ImGuiStyleVar_ChildBorderSize, 1);  // to ImGui, a submenu is a child
    const bool open = ImGui::BeginMenu((std::string(menu_margin) + label).c_str(), enabled);
    ImGui::PopStyleVar();
    ImGui::PopStyleColor();
    return open;
}

void command_button(Workspace& workspace, std::string_view name, const char* label) {
    const Command& command = workspace.commands.named(name);
    const bool on = command.checked && command.checked();
    ImGui::BeginDisabled(!command.available());
    bool clicked = false;
    if (label == nullptr && command.icon != nullptr) {
        clicked = square_button(command.icon, name, on);
    } else {
        const std::string& own = command.label.empty() ? command.name : command.label;
        clicked = text_button(label != nullptr ? label : own.c_str(), {}, on);
        landmark(name);
    }
    ImGui::EndDisabled();
    if (ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled)) {
        tooltip_here(command.help.empty() ? command.name : command.name + '\n' + command.help,
                     command.shortcut);
    }
    if (clicked) {
        workspace.run(name);
    }
}

void command_item(Workspace& workspace, const Command& command, std::string_view text) {
    push_text_id(command.name);
    if (menu_item(text, command.checked && command.checked(), command.available(),
                  main_shortcut(command), command.icon)) {
        workspace.later(command.run);
    }
    ImGui::PopID();
    landmark(command.name);
    tooltip(command.help);
}

void command_item(Workspace& workspace, std::string_view name) {
    const Command& command = workspace.commands.named(name);
    command_item(workspace, command, command.label.empty() ? command.name : command.label);
}

void paint_diamond(ImVec2 center, float radius, ImU32 color, bool filled) {
    const std::array<ImVec2, 4> corners{center - ImVec2(0, radius), center + ImVec2(radius, 0),
                                        center + ImVec2(0, radius), center - ImVec2(radius, 0)};
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    if (filled) {
        canvas.AddConvexPolyFilled(corners.data(), 4, color);
    } else {
        canvas.AddPolyline(corners.data(), 4, color, ImDrawFlags_Closed, px(1.2F));
    }
}

void key_button(Workspace& workspace, const Target& target,
                std::optional<std::uint32_t> component) {
    const std::string name = "key " + (component ? property_name(target.property, *component)
                                                 : std::string(word_for(target.property)));
    ImGui::PushID(static_cast<int>(target.node ^ target.material));
    const bool clicked = ImGui::InvisibleButton(name.c_str(), {px(18), ImGui::GetFrameHeight()});
    ImGui::PopID();
    if (!ImGui::IsItemVisible()) {
        return;
    }
    const Keying keying = workspace.keying();
    const KeyState state = key_state(workspace.scene(), keying, target, component);
    const bool keyed = state == KeyState::keyed;
    paint_button_face(false);
    paint_diamond((ImGui::GetItemRectMin() + ImGui::GetItemRectMax()) * 0.5F,
                  px(keyed ? 5.5F : 4.5F), state == KeyState::still ? theme::faint : theme::keyed,
                  keyed);
    landmark(name);
    tooltip(keyed ? "Remove the key at the playhead"
            : state == KeyState::still
                ? "Animate this: add a key at the playhead"
                : "Add a key at the playhead. Changing the value adds one too");
    if (clicked) {
        workspace.edit(keyed ? "Remove key" : "Add key", [&](Scene& scene, Selection& selection) {
            toggle_key(scene, selection, keying, target, component);
        });
    }
}

}  // namespace keyline
