#include "viewer/ui/shell/layout.hpp"

#include <algorithm>
#include <cmath>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/window/ui_context.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {

/// Sizes are at 100%.
struct Layout::Splitter {
    const char* setting;
    float usual;
    float least;
    float most_of_window;
    ImVec2 growth;  ///< the way to drag it to make its panel larger

    static const Splitter outliner;
    static const Splitter inspector;
    static const Splitter timeline;
};

const Layout::Splitter Layout::Splitter::outliner{"layout.outliner", 200, 110, 0.3F, {1, 0}};
const Layout::Splitter Layout::Splitter::inspector{"layout.inspector", 290, 210, 0.4F, {-1, 0}};
const Layout::Splitter Layout::Splitter::timeline{"layout.timeline", 262, 66, 0.8F, {0, -1}};

Layout::Layout(Workspace& workspace) : workspace_(workspace) {
    workspace.commands.add({.name = "Viewport fills the window",
                            .menu = "View",
                            .group = 90,
                            .shortcut = "Ctrl+Space",
                            .run = [this] { viewport_alone_ = !viewport_alone_; },
                            .checked = [this] { return viewport_alone_; }});
    const auto zoom_by = [this](double step) {
        return [this, step] {
            const double zoom = workspace_.settings.number("layout.zoom", 1) + step;
            workspace_.settings.set_number("layout.zoom", std::clamp(zoom, 0.75, 3.0));
        };
    };
    workspace.commands.add({.name = "Larger interface",
                            .menu = "View/Interface",
                            .label = "Larger",
                            .group = 90,
                            .icon = icon::zoom_in,
                            .shortcut = "Ctrl++ or Ctrl+=",
                            .run = zoom_by(0.125)});
    workspace.commands.add({.name = "Smaller interface",
                            .menu = "View/Interface",
                            .label = "Smaller",
                            .group = 90,
                            .icon = icon::zoom_out,
                            .shortcut = "Ctrl+-",
                            .run = zoom_by(-0.125)});
    workspace.commands.add(
        {.name = "Reset the interface",
         .menu = "View/Interface",
         .label = "Reset",
         .group = 90,
         .help = "Give the text and the panels their usual sizes",
         .run = [this] {
             Settings& settings = workspace_.settings;
             for (const Splitter& splitter :
                  {Splitter::outliner, Splitter::inspector, Splitter::timeline}) {
                 settings.set_number(splitter.setting, splitter.usual);
             }
             settings.set_number("layout.zoom", 1);
             viewport_alone_ = false;
         }});
}

float Layout::scale(float monitor_scale) const {
    const auto zoom = static_cast<float>(workspace_.settings.number("layout.zoom", 1));
    return std::clamp(monitor_scale * zoom, 0.5F, 4.0F);
}

float Layout::size_of(const Splitter& splitter, float room) const {
    // In a small window the usual size would leave the viewport too little.
    const float usual = std::min(splitter.usual, room / px(1) * splitter.most_of_window * 0.65F);
    const auto wanted = static_cast<float>(workspace_.settings.number(splitter.setting, usual));
    return std::round(
        std::min(px(std::max(wanted, splitter.least)), room * splitter.most_of_window));
}

void Layout::draw_splitter(const Splitter& splitter, ImVec2 min, ImVec2 max, float size) {
    ImGui::SetCursorScreenPos(min);
    ImGui::InvisibleButton(splitter.setting, max - min);
    landmark(splitter.setting);
    const bool lit = ImGui::IsItemHovered() || ImGui::IsItemActive();
    ImGui::GetWindowDrawList()->AddRectFilled(min, max, lit ? theme::accent_fill : theme::gutter);
    if (lit) {
        ImGui::SetMouseCursor(splitter.growth.y != 0 ? ImGuiMouseCursor_ResizeNS
                                                     : ImGuiMouseCursor_ResizeEW);
    }
    if (ImGui::IsItemActivated()) {
        dragged_from_ = size;
    }
    if (ImGui::IsItemActive()) {
        const ImVec2 moved = ImGui::GetMouseDragDelta(ImGuiMouseButton_Left, 0);
        const float dragged =
            dragged_from_ + moved.x * splitter.growth.x + moved.y * splitter.growth.y;
        workspace_.settings.set_number(splitter.setting, std::round(dragged / px(1)));
    }
}

void Layout::draw(const std::function<void(Panel)>& fill) {
    const ImVec2 start{0, ImGui::GetCursorStartPos().y};
    const ImVec2 end = ImGui::GetIO().DisplaySize;
    Panel hovered = Panel::anywhere;
    const auto place = [&](Panel panel, const char* name, ImVec2 min, ImVec2 max) {
        landmark(name, min, max);
        ImGui::SetCursorScreenPos(min);
        if (ImGui::BeginChild(name, max - min, false,
                              ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse)) {
            if (ImGui::IsWindowHovered(ImGuiHoveredFlags_ChildWindows |
                                       ImGuiHoveredFlags_AllowWhenBlockedByActiveItem)) {
                hovered = panel;
            }
            fill(panel);
        }
        ImGui::EndChild();
    };

    UiContext& context = ui_context();
    context.viewport_min = start;
    context.viewport_max = end;
    if (!viewport_alone_) {
        const float gap = std::round(px(4));
        const float left = size_of(Splitter::outliner, end.x);
        const float right = end.x - size_of(Splitter::inspector, end.x);
        const float low = end.y - size_of(Splitter::timeline, end.y - start.y);
        context.viewport_min.x = left + gap;
        context.viewport_max = {right - gap, low - gap};
        draw_splitter(Splitter::outliner, {left, start.y}, {left + gap, low - gap}, left);
        draw_splitter(Splitter::inspector, {right - gap, start.y}, {right, end.y}, end.x - right);
        draw_splitter(Splitter::timeline, {0, low - gap}, {right - gap, low}, end.y - low);
        // The inspector goes first, so that a click elsewhere commits its typed text before that
        // click changes the selection.
        place(Panel::inspector, "inspector", {right, start.y}, end);
        place(Panel::outliner, "outliner", start, {left, low - gap});
        place(Panel::timeline, "timeline", {0, low}, {right - gap, end.y});
    }
    place(Panel::viewport, "viewport", context.viewport_min, context.viewport_max);
    workspace_.hovered = hovered;
}

}  // namespace keyline
