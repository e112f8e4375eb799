// Text, tooltips and landmarks.
#include <algorithm>
#include <cfloat>
#include <cmath>

#include <fmt/core.h>

#include <keyline/base/text.hpp>

#include "viewer/ui/widgets.hpp"
#include "viewer/ui/window/ui_context.hpp"

namespace keyline {
namespace {

constexpr double tooltip_delay = 0.45;

const char* text_begin(std::string_view text) {
    return text.empty() ? "" : text.data();
}

const char* text_end(std::string_view text) {
    return text_begin(text) + text.size();
}

}  // namespace

void literal_text(std::string_view text, ImU32 color) {
    ui_context().fonts.note(text);
    ImGui::PushStyleColor(ImGuiCol_Text, color);
    ImGui::TextUnformatted(text_begin(text), text_end(text));
    ImGui::PopStyleColor();
}

void wrapped_text(std::string_view text, ImU32 color) {
    ImGui::PushTextWrapPos(0);
    literal_text(text, color);
    ImGui::PopTextWrapPos();
}

float text_width(std::string_view text) {
    return ImGui::CalcTextSize(text_begin(text), text_end(text)).x;
}

float paint_text(ImVec2 corner, std::string_view text, ImU32 color, float max_width) {
    std::string changed;
    if (std::ranges::any_of(text, [](unsigned char byte) { return byte < ' '; })) {
        changed = printable(text);
        text = changed;
    }
    float width = text_width(text);
    if (width > max_width) {
        const char* stop = nullptr;
        ImGui::GetFont()->CalcTextSizeA(ImGui::GetFontSize(), max_width - text_width("…"), 0,
                                        text_begin(text), text_end(text), &stop);
        changed = std::string(text_begin(text), stop) + "…";
        text = changed;
        width = text_width(text);
    }
    ui_context().fonts.note(text);
    ImGui::GetWindowDrawList()->AddText({std::round(corner.x), std::round(corner.y)},
                                        ImGui::GetColorU32(color), text_begin(text),
                                        text_end(text));
    return width;
}

std::string counted(std::size_t count, std::string_view noun) {
    std::string digits = std::to_string(count);
    for (std::size_t end = digits.size(); end > 3; end -= 3) {
        digits.insert(end - 3, 1, ',');
    }
    return fmt::format("{} {}{}", digits, noun, count == 1 ? "" : "s");
}

void tooltip(std::string_view text, std::string_view shortcut) {
    if (ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled)) {
        tooltip_here(text, shortcut);
    }
}

void tooltip_here(std::string_view text, std::string_view shortcut) {
    UiContext& context = ui_context();
    const int frame = ImGui::GetFrameCount();
    if (text.empty() || ImGui::IsAnyMouseDown() || context.tooltip_frame == frame) {
        return;
    }
    // Once one is up, it follows the pointer from control to control.
    const double wait = context.pointer_still_since + tooltip_delay - ImGui::GetTime();
    if (context.tooltip_frame != frame - 1) {
        context.wanted_in = std::min(context.wanted_in, std::max(wait, 0.0));
        if (wait > 0) {
            return;
        }
    }
    context.tooltip_frame = frame;
    ImGui::PushFont(nullptr);
    ImGui::PushStyleVar(ImGuiStyleVar_Alpha, 1);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, px(9, 6));
    ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, px(5));
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(px(340));
    literal_text(text);
    ImGui::PopTextWrapPos();
    if (!shortcut.empty()) {
        literal_text(shortcut, theme::dim);
    }
    ImGui::EndTooltip();
    ImGui::PopStyleVar(3);
    ImGui::PopFont();
    probe_value("tooltip", text);
}

void empty_hint(const char* icon, std::string_view text) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 room = ImGui::GetContentRegionAvail();
    const float wrap = std::clamp(room.x - px(28), px(40), px(420));
    const float line = ImGui::GetTextLineHeight() + px(2);
    const float height = ImGui::CalcTextSize(text_begin(text), text_end(text), false, wrap).y;
    float y = corner.y + std::max((room.y - height - 1.5F * line) / 2, px(4));
    const auto centred = [&](std::string_view part, ImU32 color) {
        paint_text({corner.x + (room.x - text_width(part)) / 2, y}, part, color);
        y += line;
    };
    probe_value("hint", text);
    if (icon != nullptr) {
        centred(icon, theme::faint);
        y += line / 3;
    }
    while (!text.empty()) {
        std::string_view part = text.substr(0, text.find('\n'));
        while (text_width(part) > wrap && part.rfind(' ') != std::string_view::npos) {
            part = part.substr(0, part.rfind(' '));
        }
        centred(part, theme::dim);
        text.remove_prefix(std::min(part.size() + 1, text.size()));
    }
}

bool probing() {
    return ui_context().probe.has_value();
}

void landmark(std::string_view name) {
    if (probing() && ImGui::IsItemVisible()) {
        landmark(name, ImGui::GetItemRectMin(), ImGui::GetItemRectMax());
    }
}

void landmark(std::string_view name, ImVec2 min, ImVec2 max) {
    if (probing()) {
        *ui_context().probe +=
            fmt::format("at\t{}\t{} {} {} {}\n", printable(name), min.x, min.y, max.x, max.y);
    }
}

void landmark(std::string_view name, ImVec2 point) {
    landmark(name, point, point);
}

void probe_value(std::string_view name, std::string_view value) {
    if (probing()) {
        *ui_context().probe += fmt::format("is\t{}\t{}\n", printable(name), printable(value));
    }
}

}  // namespace keyline
