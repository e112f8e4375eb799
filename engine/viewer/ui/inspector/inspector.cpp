#include "viewer/ui/inspector/inspector.hpp"

#include <string>
#include <utility>

#include <fmt/core.h>

#include "viewer/ui/analysis/analysis_tools.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/inspector/pages.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {

Inspector::Inspector(Workspace& workspace, AnalysisTools& analysis)
    : workspace_(workspace), analysis_(analysis) {
    workspace.on_open([this](Opening how) { tab_ = how == Opening::fresh ? Tab::scene : tab_; });
    workspace.commands.add_hint(
        {Panel::inspector, "Drag a number", "Change it; with Shift, finely. Click it to type"});
}

void Inspector::draw_tabs() {
    // A click on a problem selects its node, and the list has to stay for the next click.
    const NodeId active = workspace_.selection().active();
    if (std::exchange(last_active_, active) != active && tab_ != Tab::problems) {
        tab_ = active == no_id ? Tab::scene : Tab::node;
    }
    if (std::exchange(workspace_.show_problems, false)) {
        tab_ = Tab::problems;
    }
    const std::size_t problems = analysis_.problem_count();
    const std::string badged = problems == 0 ? "Problems" : fmt::format("Problems ({})", problems);
    const auto offer = [&](Tab tab, const std::string& label, const char* tip) {
        tab_ = tab_button(label.c_str(), tab_ == tab, tip) ? tab : tab_;
        ImGui::SameLine(0, px(2));
    };
    ImGui::SetCursorPos(px(8, 6));
    offer(Tab::node, "Node", "The selected node's properties");
    offer(Tab::scene, "Scene", "The frame rate and the surroundings");
    offer(Tab::problems, badged + "###problems", "Faults found in the motion");
    landmark("Problems tab");
    ImGui::NewLine();
}

void Inspector::draw() {
    draw_tabs();
    ImGui::PushID(static_cast<int>(tab_));
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, px(8, 4));
    ImGui::BeginChild("page", {0, 0}, false, ImGuiWindowFlags_AlwaysUseWindowPadding);
    ImGui::PopStyleVar();
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, px(4, 4));
    if (tab_ == Tab::problems) {
        analysis_.draw_problems();
    } else if (tab_ == Tab::scene) {
        draw_scene_page(workspace_);
    } else if (last_active_ == no_id) {
        empty_hint(icon::pointer,
                   "Click something in the viewport or the outliner to see and "
                   "animate its properties.");
    } else {
        draw_node_page(workspace_, last_active_);
    }
    ImGui::PopStyleVar();
    ImGui::EndChild();
    ImGui::PopID();
}

}  // namespace keyline
