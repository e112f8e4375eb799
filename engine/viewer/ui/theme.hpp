// Every colour, font and size of the window.
#pragma once

#include <array>
#include <cstdint>

#include <imgui.h>

#include <keyline/base/math.hpp>

namespace keyline {

namespace theme {

constexpr ImU32 rgb(std::uint32_t hex, std::uint32_t alpha = 255) {
    return IM_COL32(hex >> 16, (hex >> 8) & 0xFF, hex & 0xFF, alpha);
}

// Surfaces, from the deepest up.
inline constexpr ImU32 gutter = rgb(0x101114);  ///< between panels, and the menu bar
inline constexpr ImU32 canvas = rgb(0x17191d);  ///< graphs and lists
inline constexpr ImU32 panel = rgb(0x1e2025);
inline constexpr ImU32 raised = rgb(0x26292f);  ///< headers, toolbars and popups
inline constexpr ImU32 control = rgb(0x30343c);
inline constexpr ImU32 hover = rgb(0x3c414b);
inline constexpr ImU32 overlay = rgb(0x17191d, 215);  ///< behind text or buttons on the picture
inline constexpr ImU32 shade = rgb(0x000000, 90);     ///< over what is out of range
inline constexpr ImU32 line = rgb(0xffffff, 30);
inline constexpr ImU32 faint_line = rgb(0xffffff, 12);

inline constexpr ImU32 bright = rgb(0xffffff);
inline constexpr ImU32 text = rgb(0xdfe2e8);
inline constexpr ImU32 dim = rgb(0x99a0ac);
inline constexpr ImU32 faint = rgb(0x666d79);

inline constexpr ImU32 accent = rgb(0x5b9dff);       ///< the playhead, and what is switched on
inline constexpr ImU32 accent_fill = rgb(0x2f5ea8);  ///< the same behind text
inline constexpr ImU32 selected_row = rgb(0x5b9dff, 56);
inline constexpr ImU32 selected = rgb(0xffb347);  ///< picked keys, points and outlines
inline constexpr ImU32 keyed = rgb(0xf2c94c);
inline constexpr ImU32 good = rgb(0x62c98d);
inline constexpr ImU32 warning = rgb(0xf0b04f);
inline constexpr ImU32 error = rgb(0xf26d6d);  ///< and recording

/// X, Y, Z and W, or red, green, blue and alpha.
inline constexpr std::array<ImU32, 4> axes{rgb(0xf0656b), rgb(0x84cc5c), rgb(0x5aa2f5),
                                           rgb(0xd9c36a)};
/// For curves and guides that have no axis.
inline constexpr std::array<ImU32, 6> series{rgb(0x4fd1c5), rgb(0xc792ea), rgb(0xf78c6c),
                                             rgb(0xf48fb1), rgb(0xc3e88d), rgb(0x89ddff)};

/// `color` with its alpha multiplied by `opacity`.
constexpr ImU32 fade(ImU32 color, float opacity) {
    const auto alpha = static_cast<ImU32>(static_cast<float>(color >> IM_COL32_A_SHIFT) * opacity);
    return (color & ~IM_COL32_A_MASK) | (alpha << IM_COL32_A_SHIFT);
}

/// sRGB and alpha from 0 to 1, as guide lines take them.
inline glm::vec4 floats(ImU32 color) {
    const ImVec4 parts = ImGui::ColorConvertU32ToFloat4(color);
    return {parts.x, parts.y, parts.z, parts.w};
}

/// For `ImGui::PushFont`, good for this frame. All have the icons.
ImFont* bold_font();
ImFont* small_font();

/// Sets ImGui's style for a scale, where 1 is 100%.
void apply(float scale);

}  // namespace theme

/// A length given at 100%, at the window's scale. ImGui's units are framebuffer pixels.
float px(float length);

inline ImVec2 px(float x, float y) {
    return {px(x), px(y)};
}

inline ImVec2 to_imgui(const Vec2& v) {
    return {static_cast<float>(v.x), static_cast<float>(v.y)};
}

inline Vec2 from_imgui(const ImVec2& v) {
    return {v.x, v.y};
}

inline ImVec2 operator+(const ImVec2& a, const ImVec2& b) {
    return {a.x + b.x, a.y + b.y};
}

inline ImVec2 operator-(const ImVec2& a, const ImVec2& b) {
    return {a.x - b.x, a.y - b.y};
}

inline ImVec2 operator*(const ImVec2& a, float factor) {
    return {a.x * factor, a.y * factor};
}

}  // namespace keyline
