#include "viewer/ui/analysis/problems_panel.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include <keyline/base/text.hpp>
#include <keyline/scene/names.hpp>

#include "viewer/ui/analysis/background_edit.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

/// Seconds with no edit before the next check starts.
constexpr double check_pause = 0.3;
/// A list or a ruler with more than these tells no more, and costs each frame.
constexpr std::size_t most_rows = 60;
constexpr std::size_t most_marks = 400;

/// In the order of FaultKind, and of Severity.
constexpr std::array kind_titles{"Pops",         "Loop seams",        "Long ways round",
                                 "Camera jolts", "Camera collisions", "Idle channels"};
constexpr std::array severity_icons{icon::error, icon::warning, icon::info};
constexpr std::array severity_colors{theme::error, theme::warning, theme::faint};

ImU32 color_of(const Finding& finding) {
    return severity_colors.at(static_cast<std::size_t>(finding.severity));
}

}  // namespace

ProblemsPanel::ProblemsPanel(Workspace& workspace) : workspace_(workspace) {
    workspace.commands.add(
        {.name = "Check for problems",
         .menu = "Tools",
         .group = 10,
         .icon = icon::warning,
         .help = "List the pops, loop seams, spins, camera faults and idle keys, with fixes.",
         .run = [this] { workspace_.show_problems = true; }});
    workspace.on_open([this](Opening) {
        checking_.cancel();
        fixing_.cancel();
        take({}, 0, {});
    });
}

void ProblemsPanel::update() {
    const Revision revision = workspace_.document.revision();
    if (revision != seen_) {
        seen_ = revision;
        seen_at_ = workspace_.now();
        started_ = 0;
        checking_.cancel();
    }
    if (!fresh() && started_ != revision && !workspace_.document.in_gesture()) {
        if (const double wait = seen_at_ + check_pause - workspace_.now(); wait > 0) {
            workspace_.request_frame(wait);
        } else {
            started_ = revision;
            checking_ = workspace_.jobs.start(
                "",
                [this, revision,
                 scene = workspace_.scene()](const Progress& progress) -> JobFinish {
                    return [this, revision, scene, findings = check(scene, progress)] {
                        take(scene, revision, findings);
                    };
                });
        }
    }
    if (marked_ != workspace_.clips()) {
        mark_timeline();
    }
}

void ProblemsPanel::take(const Scene& scene, Revision revision,
                         const std::vector<Finding>& findings) {
    scene_ = scene;
    checked_ = revision;
    groups_.clear();
    count_ = 0;
    for (const Finding& finding : findings) {
        auto group = std::ranges::find(groups_, finding.kind, &Group::kind);
        if (group == groups_.end()) {
            group = groups_.insert(group, {finding.kind});
        }
        group->findings.push_back(finding);
        group->fixable = group->fixable || !finding.fix.empty();
        count_ += finding.severity == Severity::info ? 0 : 1;
    }
    mark_timeline();
}

void ProblemsPanel::mark_timeline() {
    marked_ = workspace_.clips();
    workspace_.marks.clear();
    for (const Group& group : groups_) {
        for (const Finding& finding : group.findings) {
            if (finding.severity != Severity::info &&
                std::ranges::count(*marked_, finding.clip) > 0 &&
                workspace_.marks.size() < most_marks) {
                workspace_.marks.push_back(
                    {finding.time, color_of(finding),
                     display_name(scene_, finding.target) + ": " + finding.message,
                     finding.target.node});
            }
        }
    }
    workspace_.request_frame();
}

void ProblemsPanel::go_to(const Finding& finding) {
    picked_ = finding;
    const Scene& scene = workspace_.scene();
    if (finding.clip < scene.clips.size() &&
        std::ranges::count(workspace_.clips(), finding.clip) == 0) {
        workspace_.set_clips({finding.clip});
    }
    if (finding.target.node < scene.nodes.size() && !scene.nodes[finding.target.node].removed) {
        workspace_.selection().select(finding.target.node);
    }
    workspace_.timeline.pause();
    workspace_.timeline.seek(finding.time);
    workspace_.request_frame();
}

void ProblemsPanel::fix(const std::string& label, std::span<const Finding> findings) {
    fixing_ = edit_in_background(workspace_, label,
                                 [chosen = std::vector(findings.begin(), findings.end())](
                                     Scene& scene, const Progress& progress) {
                                     apply_fixes(scene, chosen, progress);
                                     return JobFinish();
                                 });
}

void ProblemsPanel::draw_finding(const Finding& finding) {
    ImDrawList& paint = *ImGui::GetWindowDrawList();
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const float width = ImGui::GetContentRegionAvail().x;
    const float indent = px(26);
    const float pad = px(5);
    const std::string name = display_name(scene_, finding.target);
    std::string when = fmt::format("{:.2f} s", finding.time);
    if (scene_.clips.size() > 1) {
        when = clip_name(scene_, finding.clip) + " · " + when;
    }

    // The row's height is known only once its message has been wrapped.
    paint.ChannelsSplit(2);
    paint.ChannelsSetCurrent(1);
    paint_text(corner + ImVec2(pad, pad),
               severity_icons.at(static_cast<std::size_t>(finding.severity)), color_of(finding));
    const float when_width = std::min(text_width(when), (width - indent) * 0.55F);
    paint_text(corner + ImVec2(width - pad - when_width, pad), when, theme::dim, when_width + 1);
    paint_text(corner + ImVec2(indent, pad), name, theme::bright,
               width - indent - when_width - 2 * pad);
    ImGui::SetCursorScreenPos(corner + ImVec2(indent, pad + ImGui::GetTextLineHeight() + px(2)));
    ImGui::PushFont(theme::small_font());
    wrapped_text(finding.message, theme::dim);
    bool on_button = false;
    if (!finding.fix.empty()) {
        ImGui::SetCursorScreenPos({corner.x + indent, ImGui::GetCursorScreenPos().y});
        ImGui::BeginDisabled(!can_fix());
        if (text_button(finding.fix.c_str(), "Fix this, as one undo step.")) {
            go_to(finding);
            fix(finding.fix, {&finding, 1});
        }
        on_button = ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled);
        ImGui::EndDisabled();
    }
    ImGui::PopFont();

    const ImVec2 size{std::max(width, 1.0F), ImGui::GetCursorScreenPos().y - corner.y + px(2)};
    ImGui::SetCursorScreenPos(corner);
    if (ImGui::InvisibleButton("row", size)) {
        go_to(finding);
    }
    landmark(fmt::format("{} of {}", word_for(finding.kind), name));
    paint.ChannelsSetCurrent(0);
    const bool hovered = ImGui::IsItemHovered() && !on_button;
    if (hovered || finding == picked_) {
        paint.AddRectFilled(corner, corner + size,
                            finding == picked_ ? theme::selected_row : theme::faint_line, px(4));
    }
    paint.ChannelsMerge();
}

void ProblemsPanel::draw_group(const Group& group) {
    const char* title = kind_titles.at(static_cast<std::size_t>(group.kind));
    const std::vector<Finding>& findings = group.findings;
    const bool open = section(title, findings.front().severity != Severity::info);
    const std::string number = std::to_string(findings.size());
    paint_text({ImGui::GetItemRectMax().x - text_width(number) - px(8),
                ImGui::GetItemRectMin().y + ImGui::GetStyle().FramePadding.y},
               number, theme::dim);
    if (!open) {
        return;
    }
    ImGui::PushID(title);
    if (group.fixable && findings.size() > 1) {
        ImGui::BeginDisabled(!can_fix());
        if (text_button("Fix all", "Fix all of this kind, in every clip, as one undo step.")) {
            fix("Fix " + lower_case(title), findings);
        }
        ImGui::EndDisabled();
    }
    for (std::size_t i = 0; i < std::min(findings.size(), most_rows); ++i) {
        ImGui::PushID(static_cast<int>(i));
        draw_finding(findings[i]);
        ImGui::PopID();
    }
    if (findings.size() > most_rows) {
        literal_text(fmt::format("and {} more", findings.size() - most_rows), theme::dim);
    }
    ImGui::PopID();
}

void ProblemsPanel::draw() {
    if (fresh()) {
        probe_value("problems", std::to_string(count_));
    }
    if (groups_.empty()) {
        if (checked_ == 0) {
            empty_hint(icon::clock, "Checking the motion…");
        } else if (scene_.clips.empty()) {
            empty_hint(
                icon::key,
                "Nothing moves yet. Key a property, and any fault in its motion is listed here.");
        } else {
            empty_hint(icon::done, "No problems. The motion is checked again after each edit.");
        }
        return;
    }
    if (count_ == 0) {
        wrapped_text("No errors or warnings. What is below does no harm.", theme::dim);
    }
    for (const Group& group : groups_) {
        draw_group(group);
    }
}

}  // namespace keyline
