// Sections, labelled rows and dialogs.
#include <algorithm>
#include <cmath>
#include <utility>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/widgets/parts.hpp"
#include "viewer/ui/window/ui_context.hpp"

namespace keyline {
namespace {

/// Whether a key is for the current dialog, and not for one of its fields or lists.
bool dialog_key(std::string_view key) {
    return ui_context().keys.pressed(key) && !ImGui::GetIO().WantTextInput &&
           !ImGui::IsWindowAppearing() && !ImGui::IsAnyMouseDown() &&
           !ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopupId) &&
           (ui_context().in_modal || ImGui::IsWindowFocused(ImGuiFocusedFlags_RootAndChildWindows));
}

/// Returns whether the dialog is to stay open.
bool draw_dialog_heading(std::string_view title) {
    const float right = ImGui::GetCursorPosX() + ImGui::GetContentRegionAvail().x;
    ImGui::PushFont(theme::bold_font());
    ImGui::AlignTextToFramePadding();
    literal_text(title, theme::bright);
    ImGui::PopFont();
    ImGui::SameLine(right - ImGui::GetFrameHeight());
    const bool closed = icon_button(icon::close, "Close") || dialog_key("Escape");
    if (ui_context().in_modal && ui_context().keys.pressed("Escape") &&
        ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopupId)) {
        ImGui::SetWindowFocus();  // which closes the list that is open in it
    }
    ImGui::Spacing();
    probe_value("dialog", title);
    return !closed;
}

}  // namespace

bool section(const char* label, bool open_at_first) {
    ImGuiStorage& storage = *ImGui::GetStateStorage();
    const ImGuiID id = ImGui::GetID(label);
    bool open = storage.GetBool(id, open_at_first);
    ImGui::Spacing();
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size{std::max(ImGui::GetContentRegionAvail().x, 1.0F), ImGui::GetFrameHeight()};
    if (ImGui::InvisibleButton(label, size)) {
        open = !open;
        storage.SetBool(id, open);
    }
    ImGui::GetWindowDrawList()->AddRectFilled(
        corner, corner + size, ImGui::IsItemHovered() ? theme::control : theme::raised,
        ImGui::GetStyle().FrameRounding);
    const float top = ImGui::GetStyle().FramePadding.y;
    paint_text(corner + ImVec2(px(2), top), open ? icon::caret_down : icon::caret_right,
               theme::dim);
    ImGui::PushFont(theme::bold_font());
    paint_text(corner + ImVec2(px(20), top), plain_label(label), theme::text, size.x - px(24));
    ImGui::PopFont();
    landmark(plain_label(label));
    return open;
}

void field_label(std::string_view label, std::string_view tip) {
    const float room = ImGui::GetContentRegionAvail().x;
    const float width = std::round(std::clamp(room * 0.31F, px(56), px(130)));
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    ImGui::Dummy({width, ImGui::GetFrameHeight()});
    if (ImGui::IsItemVisible()) {
        paint_text(corner + ImVec2(0, ImGui::GetStyle().FramePadding.y), label, theme::dim,
                   width - px(3));
        tooltip(tip.empty() && text_width(label) > width - px(3) ? label : tip);
    }
    ImGui::SameLine(0, 0);
    ImGui::SetNextItemWidth(
        std::max(room - width - px(18) - ImGui::GetStyle().ItemSpacing.x, 1.0F));
}

bool begin_dialog(const char* title, bool& open, float width, bool modal) {
    UiContext& context = ui_context();
    const bool shown =
        open && (!modal || context.front_dialog.empty() || context.front_dialog == title);
    if (!shown && !(modal && ImGui::IsPopupOpen(title))) {
        return false;
    }
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    const float wide = std::min(px(width), screen.x - px(16));
    ImGui::SetNextWindowSizeConstraints({wide, 0}, {wide, screen.y - px(16)});
    const ImGuiWindowFlags flags = ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_AlwaysAutoResize;
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, px(16, 12));
    bool begun = true;
    if (modal) {
        if (!ImGui::IsPopupOpen(title)) {
            ImGui::OpenPopup(title);
            context.modal_since = ImGui::GetTime();
        }
        ImGui::SetNextWindowPos(screen * 0.5F, ImGuiCond_Always, {0.5F, 0.5F});
        begun = ImGui::BeginPopupModal(title, nullptr, flags | ImGuiWindowFlags_NoMove);
    } else {
        ImGui::SetNextWindowPos({context.viewport_max.x - px(10), context.viewport_min.y + px(44)},
                                ImGuiCond_Appearing, {1, 0});
        ImGui::Begin(title, nullptr, flags);
    }
    ImGui::PopStyleVar();
    if (!begun) {
        return false;
    }
    context.in_modal = modal;
    if (!shown) {
        ImGui::CloseCurrentPopup();
        end_dialog();
        context.unsettle();
        return false;
    }
    if (modal) {
        context.modal_frame = ImGui::GetFrameCount();
    }
    if (ImGui::IsWindowAppearing()) {
        context.unsettle();
    }
    // ImGui takes a sixth of a second to dim what lies behind.
    if (ImGui::GetTime() < context.modal_since + 0.2) {
        context.wanted_in = 0;
    }
    open = draw_dialog_heading(plain_label(title));
    return true;
}

void end_dialog() {
    if (std::exchange(ui_context().in_modal, false)) {
        ImGui::EndPopup();
    } else {
        ImGui::End();
    }
}

std::optional<std::size_t> dialog_buttons(std::span<const char* const> labels, bool first_enabled) {
    ImGui::Spacing();
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, px(14, 5));
    const ImGuiStyle& style = ImGui::GetStyle();
    float width = -style.ItemSpacing.x;
    for (const char* label : labels) {
        width += text_width(plain_label(label)) + 2 * style.FramePadding.x + style.ItemSpacing.x;
    }
    ImGui::SetCursorPosX(ImGui::GetCursorPosX() +
                         std::max(ImGui::GetContentRegionAvail().x - width, 0.0F));
    std::optional<std::size_t> chosen;
    for (std::size_t index = 0; index < labels.size(); ++index) {
        if (index > 0) {
            ImGui::SameLine();
        }
        ImGui::BeginDisabled(index == 0 && !first_enabled);
        if (text_button(labels[index], {}, index == 0)) {
            chosen = index;
        }
        ImGui::EndDisabled();
    }
    ImGui::PopStyleVar();
    return first_enabled && dialog_key("Enter") ? 0 : chosen;
}

void progress_bar(double fraction, std::string_view text) {
    ImGui::ProgressBar(static_cast<float>(fraction), {-1, text.empty() ? px(6) : 0}, "");
    paint_centred(text, theme::bright);
}

}  // namespace keyline
