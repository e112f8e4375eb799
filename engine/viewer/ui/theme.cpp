#include "viewer/ui/theme.hpp"

#include <initializer_list>
#include <utility>

#include "viewer/ui/window/ui_context.hpp"

namespace keyline {

float px(float length) {
    return length * ui_context().scale;
}

namespace theme {

ImFont* bold_font() {
    return ui_context().fonts.bold;
}

ImFont* small_font() {
    return ui_context().fonts.small;
}

void apply(float scale) {
    ImGuiStyle style;
    style.WindowPadding = {10, 8};
    style.FramePadding = {7, 3};
    style.ItemSpacing = {6, 5};
    style.ItemInnerSpacing = {5, 4};
    style.CellPadding = {6, 3};
    style.IndentSpacing = 14;
    style.ScrollbarSize = 10;
    style.GrabMinSize = 10;
    style.WindowMinSize = {8, 8};
    style.WindowRounding = 7;
    style.PopupRounding = 6;
    style.FrameRounding = 4;
    style.GrabRounding = 3;
    style.ScrollbarRounding = 5;
    style.ChildBorderSize = 0;
    style.WindowMenuButtonPosition = ImGuiDir_None;
    style.DisabledAlpha = 0.4F;
    style.ScaleAllSizes(scale);

    constexpr ImU32 none = 0;
    const std::initializer_list<std::pair<ImGuiCol, ImU32>> colors{
        {ImGuiCol_Text, text},
        {ImGuiCol_TextDisabled, faint},
        {ImGuiCol_TextSelectedBg, fade(accent, 0.4F)},
        {ImGuiCol_WindowBg, raised},
        {ImGuiCol_ChildBg, none},
        {ImGuiCol_PopupBg, raised},
        {ImGuiCol_Border, line},
        {ImGuiCol_FrameBg, control},
        {ImGuiCol_FrameBgHovered, hover},
        {ImGuiCol_FrameBgActive, hover},
        {ImGuiCol_TitleBg, raised},
        {ImGuiCol_TitleBgActive, raised},
        {ImGuiCol_MenuBarBg, gutter},
        {ImGuiCol_ScrollbarBg, none},
        {ImGuiCol_ScrollbarGrab, hover},
        {ImGuiCol_ScrollbarGrabHovered, faint},
        {ImGuiCol_ScrollbarGrabActive, dim},
        {ImGuiCol_CheckMark, accent},
        {ImGuiCol_SliderGrab, accent},
        {ImGuiCol_SliderGrabActive, accent},
        {ImGuiCol_Button, control},
        {ImGuiCol_ButtonHovered, hover},
        {ImGuiCol_ButtonActive, accent_fill},
        {ImGuiCol_Header, selected_row},
        {ImGuiCol_HeaderHovered, fade(bright, 0.08F)},
        {ImGuiCol_HeaderActive, selected_row},
        {ImGuiCol_Separator, line},
        {ImGuiCol_ResizeGrip, none},
        {ImGuiCol_PlotLines, accent},
        {ImGuiCol_PlotHistogram, accent_fill},
        {ImGuiCol_TableHeaderBg, raised},
        {ImGuiCol_TableBorderStrong, line},
        {ImGuiCol_TableBorderLight, faint_line},
        {ImGuiCol_TableRowBgAlt, fade(faint_line, 0.5F)},
        {ImGuiCol_DragDropTarget, accent},
        {ImGuiCol_NavHighlight, none},
        {ImGuiCol_ModalWindowDimBg, shade},
    };
    for (const auto& [slot, color] : colors) {
        style.Colors[slot] = ImGui::ColorConvertU32ToFloat4(color);
    }
    ImGui::GetStyle() = style;
}

}  // namespace theme
}  // namespace keyline
