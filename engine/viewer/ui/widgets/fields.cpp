// Fields for numbers, text, colours and choices.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <fmt/core.h>
#include <imgui.h>
#include <imgui_stdlib.h>

#include <keyline/base/text.hpp>
#include <keyline/scene/material.hpp>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/widgets/parts.hpp"
#include "viewer/ui/window/ui_context.hpp"

namespace keyline {
namespace {

/// With no zeros at the end, and with fewer decimals if that makes it fit.
std::string number_label(double value, const NumberStyle& style, float room) {
    if (value == 0 && style.zero != nullptr) {
        return style.zero;
    }
    for (int decimals = style.decimals; decimals >= 0; --decimals) {
        std::string text = fmt::format("{:.{}f}", value, decimals);
        if (decimals > 0) {
            text.erase(text.find_last_not_of('0') + 1);
            text.erase(text.size() - (text.ends_with('.') ? 1 : 0));
        }
        text = (text == "-0" ? "0" : text) + style.unit;
        if (text_width(text) <= room) {
            return text;
        }
    }
    return fmt::format("{:.2g}", value);
}

/// Takes a decimal comma too, and spaces around the number.
std::optional<double> typed_number(std::string text) {
    std::erase(text, ' ');
    std::ranges::replace(text, ',', '.');
    return parse_number(text);
}

void start_typing_number(NumberEntry& entry, ImGuiID field, double value) {
    entry = {.typing = field,
             .typing_since = ImGui::GetFrameCount(),
             .text = fmt::format("{:.7g}", value + 0.0),
             .previous = entry.previous};
    entry.first_text = entry.text;
    ui_context().focus_next_item();
}

bool type_number(const char* id, double& value, const NumberStyle& style) {
    UiContext& context = ui_context();
    NumberEntry& entry = context.number;
    ImGui::PushID(id);
    ImGui::PushStyleColor(ImGuiCol_FrameBg, theme::canvas);
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {px(4), ImGui::GetStyle().FramePadding.y});
    // Asking for completion keeps ImGui from moving the focus on Tab.
    ImGui::InputText("##typed", &entry.text,
                     ImGuiInputTextFlags_AutoSelectAll | ImGuiInputTextFlags_CallbackCompletion,
                     [](ImGuiInputTextCallbackData*) { return 0; });
    ImGui::PopStyleVar();
    ImGui::PopStyleColor();
    ImGui::PopID();
    const bool tabbed = ImGui::IsItemActive() && context.keys.pressed("Tab");
    const bool starting = ImGui::GetFrameCount() - entry.typing_since < 3;
    if (!tabbed && (ImGui::IsItemActive() || starting)) {
        return false;
    }
    entry.typing = 0;
    entry.wanted = tabbed && ImGui::GetIO().KeyShift ? entry.previous : 0;
    entry.wants_next = tabbed && entry.wanted == 0;
    const std::optional<double> typed = typed_number(entry.text);
    if (!typed || entry.text == entry.first_text || !(tabbed || ImGui::IsItemDeactivated())) {
        return false;
    }
    value = std::clamp(*typed, style.min, style.max);
    context.committed_text = true;
    return true;
}

bool drag_number(double& value, const NumberStyle& style) {
    NumberEntry& entry = ui_context().number;
    if (ImGui::IsItemActivated()) {
        entry.dragged = false;
        entry.dragged_to = value;
    }
    if (!ImGui::IsItemActive() || !ImGui::IsMouseDragging(ImGuiMouseButton_Left)) {
        return false;
    }
    const ImGuiIO& io = ImGui::GetIO();
    const float moved =
        std::exchange(entry.dragged, true) ? io.MouseDelta.x : ImGui::GetMouseDragDelta().x;
    const double step = style.step * (io.KeyShift ? 0.1 : 1);
    entry.dragged_to = std::clamp(entry.dragged_to + moved / px(1) * step, style.min, style.max);
    // Dragging gives round numbers, which is what then stands in the file.
    const double grain = style.decimals == 0 ? 1 : std::pow(10, std::ceil(-std::log10(step)));
    const double before = value;
    value = std::clamp(std::round(entry.dragged_to * grain) / grain, style.min, style.max);
    return moved != 0 && value != before;
}

void paint_field_face(bool lit) {
    ImGui::GetWindowDrawList()->AddRectFilled(
        ImGui::GetItemRectMin(), ImGui::GetItemRectMax(),
        ImGui::GetColorU32(lit ? ImGuiCol_FrameBgHovered : ImGuiCol_FrameBg),
        ImGui::GetStyle().FrameRounding);
}

std::string hidden_label(const char* id) {
    return std::string("##") + id;
}

}  // namespace

bool number_field(const char* id, double& value, const NumberStyle& style) {
    NumberEntry& entry = ui_context().number;
    const ImGuiID field = ImGui::GetID(id);
    if (entry.wants_next || entry.wanted == field) {
        start_typing_number(entry, field, value);
    }
    bool changed = false;
    if (entry.typing == field) {
        changed = type_number(id, value, style);
    } else {
        const ImVec2 size{std::max(ImGui::CalcItemWidth(), 1.0F), ImGui::GetFrameHeight()};
        const bool released = ImGui::InvisibleButton(id, size);
        changed = drag_number(value, style);
        if (released && !entry.dragged) {
            entry.wanted = field;
        }
        const bool lit = ImGui::IsItemHovered() || ImGui::IsItemActive();
        if (lit) {
            ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeEW);
        }
        if (ImGui::IsItemVisible()) {
            paint_field_face(lit);
            const std::string label = number_label(value, style, size.x - px(8));
            paint_centred(label, theme::text);
            probe_value(plain_label(id), label);
        }
    }
    if (style.stripe != 0) {
        const ImVec2 corner = ImGui::GetItemRectMin();
        ImGui::GetWindowDrawList()->AddRectFilled(
            corner + px(0, 4), corner + ImVec2(px(2), ImGui::GetFrameHeight() - px(4)),
            ImGui::GetColorU32(style.stripe));
    }
    entry.previous = field;
    landmark(plain_label(id));
    return changed;
}

bool integer_field(const char* id, int& value, int min, int max) {
    double number = value;
    const bool changed =
        number_field(id, number, {.step = 0.1, .min = 1.0 * min, .max = 1.0 * max, .decimals = 0});
    value = static_cast<int>(std::lround(number));
    return changed;
}

bool vector_field(const char* id, Vec3& value, const NumberStyle& style) {
    const float gap = px(3);
    const float width = std::floor((ImGui::CalcItemWidth() - 2 * gap) / 3);
    bool changed = false;
    ImGui::BeginGroup();
    for (int axis = 0; axis < 3; ++axis) {
        if (axis > 0) {
            ImGui::SameLine(0, gap);
        }
        NumberStyle own = style;
        own.stripe = theme::axes.at(static_cast<std::size_t>(axis));
        ImGui::SetNextItemWidth(width);
        changed |= number_field(fmt::format("{}.{}", id, "xyz"[axis]).c_str(), value[axis], own);
    }
    ImGui::EndGroup();
    return changed;
}

bool text_field(const char* id, std::string& text, bool focus) {
    UiContext& context = ui_context();
    if (focus) {
        context.focus_next_item();
    }
    // ImGui shows its own copy while the field is active, but hands it out only on a change.
    const std::string label = hidden_label(id);
    const ImGuiID field = ImGui::GetID(label.c_str());
    std::string draft = context.draft_field == field ? context.draft : text;
    context.fonts.note(draft);
    ImGui::InputText(label.c_str(), &draft, ImGuiInputTextFlags_AutoSelectAll);
    landmark(plain_label(id));
    probe_value(plain_label(id), draft);
    if (ImGui::IsItemActive()) {
        context.draft_field = field;
        context.draft = std::move(draft);
        return false;
    }
    if (context.draft_field != field) {
        return false;
    }
    context.draft_field = 0;
    if (!ImGui::IsItemDeactivated() || draft == text) {
        return false;
    }
    text = std::move(draft);
    context.committed_text = true;
    return true;
}

bool filter_field(const char* id, std::string& text, const char* hint) {
    ui_context().fonts.note(text);
    const std::string prompt = fmt::format("{} {}", icon::search, hint);
    const bool changed = ImGui::InputTextWithHint(hidden_label(id).c_str(), prompt.c_str(), &text);
    landmark(plain_label(id));
    return changed;
}

bool check_field(const char* label, bool& value, std::string_view tip) {
    // ImGui's own box is as high as a field, which is far too heavy beside the text.
    const std::string_view text = plain_label(label);
    const ImVec2 corner = ImGui::GetCursorScreenPos() + ImVec2(0, ImGui::GetStyle().FramePadding.y);
    const float side = ImGui::GetFontSize();
    const float indent = side + px(7);
    const bool changed =
        ImGui::InvisibleButton(label, {indent + text_width(text), ImGui::GetFrameHeight()});
    value ^= changed;
    const ImU32 face = value                    ? theme::accent_fill
                       : ImGui::IsItemHovered() ? theme::faint
                                                : theme::hover;
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddRectFilled(corner, corner + ImVec2(side, side), ImGui::GetColorU32(face), px(3));
    if (value) {
        const std::array tick{corner + ImVec2(0.22F, 0.5F) * side,
                              corner + ImVec2(0.42F, 0.7F) * side,
                              corner + ImVec2(0.78F, 0.3F) * side};
        canvas.AddPolyline(tick.data(), 3, ImGui::GetColorU32(theme::bright), 0, px(1.8F));
    }
    paint_text(corner + ImVec2(indent, 0), text);
    landmark(text);
    tooltip(tip);
    return changed;
}

bool color_field(const char* id, Vec3& color) {
    glm::vec3 shown = linear_to_srgb(glm::clamp(color, 0.0, 1.0));
    const ImVec2 size{ImGui::CalcItemWidth(), ImGui::GetFrameHeight()};
    if (ImGui::ColorButton(id, {shown.r, shown.g, shown.b, 1},
                           ImGuiColorEditFlags_NoTooltip | ImGuiColorEditFlags_NoDragDrop, size)) {
        ImGui::OpenPopup(id);
    }
    landmark(plain_label(id));
    bool changed = false;
    if (ImGui::BeginPopup(id)) {
        ImGui::SetNextItemWidth(px(200));
        changed = ImGui::ColorPicker3("##picker", &shown.r,
                                      ImGuiColorEditFlags_DisplayHex | ImGuiColorEditFlags_NoLabel |
                                          ImGuiColorEditFlags_NoSidePreview |
                                          ImGuiColorEditFlags_NoSmallPreview |
                                          ImGuiColorEditFlags_NoOptions);
        landmark("colour picker");
        ImGui::EndPopup();
    }
    if (changed) {
        // On the steps of #rrggbb, so that a scene file can write it that way.
        color = srgb_to_linear(glm::round(Vec3(shown) * 255.0) / 255.0);
    }
    return changed;
}

bool begin_choice(const char* id, std::string_view preview) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size{ImGui::CalcItemWidth(), ImGui::GetFrameHeight()};
    const ImVec2 padding = ImGui::GetStyle().FramePadding;
    // The face is painted first, since an open list is another window; ImGui adds only its glow.
    ImGui::GetWindowDrawList()->AddRectFilled(corner, corner + size,
                                              ImGui::GetColorU32(ImGuiCol_FrameBg),
                                              ImGui::GetStyle().FrameRounding);
    paint_text(corner + padding, preview, theme::text, size.x - padding.x - px(20));
    paint_text(corner + ImVec2(size.x - px(19), padding.y), icon::caret_down, theme::dim);
    if (ImGui::IsRectVisible(size)) {
        landmark(plain_label(id), corner, corner + size);
        probe_value(plain_label(id), preview);
    }
    ImGui::PushStyleColor(ImGuiCol_FrameBg, 0);
    ImGui::PushStyleColor(ImGuiCol_FrameBgHovered, theme::faint_line);
    const bool open = ImGui::BeginCombo(
        hidden_label(id).c_str(), "", ImGuiComboFlags_NoArrowButton | ImGuiComboFlags_HeightLarge);
    ImGui::PopStyleColor(2);
    return open;
}

bool choice_field(const char* id, std::size_t& index, std::span<const std::string_view> choices) {
    const std::size_t before = index;
    if (begin_choice(id, index < choices.size() ? choices[index] : "")) {
        for (std::size_t choice = 0; choice < choices.size(); ++choice) {
            ImGui::PushID(static_cast<int>(choice));
            if (literal_selectable(choices[choice], choice == before)) {
                index = choice;
            }
            ImGui::PopID();
        }
        ImGui::EndCombo();
    }
    return index != before;
}

}  // namespace keyline
