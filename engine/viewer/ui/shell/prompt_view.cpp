#include "viewer/ui/shell/prompt_view.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/window/ui_context.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

constexpr std::size_t most_notices_shown = 4;
/// A job that ends sooner than this is not worth a flash of a progress bar.
constexpr double seconds_before_progress = 0.25;

double notice_lifetime(const Notice& notice) {
    switch (notice.level) {
        case NoticeLevel::info:
            return 3 + static_cast<double>(notice.text.size()) / 30;
        case NoticeLevel::warning:
            return 10;
        default:
            return infinity;
    }
}

void draw_job_progress(const Job& job, float width) {
    std::string text = job.label();
    if (const std::optional<double> left = job.seconds_left()) {
        text += fmt::format(", {:.0f} s left", std::ceil(*left));
    }
    const float left = ImGui::GetCursorPosX();
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 padding = ImGui::GetStyle().FramePadding;
    const float room = width - text_width("Cancel") - 2 * padding.x;
    paint_text(corner + ImVec2(0, padding.y), text, theme::text, room - px(8));
    probe_value("job", job.label());
    ImGui::SetCursorPosX(left + room);
    if (text_button("Cancel")) {
        job.cancel();
    }
    landmark("Cancel this job");
    progress_bar(job.progress());
}

void draw_notice(Notice& notice, float width) {
    const float left = ImGui::GetCursorPosX();
    ImGui::AlignTextToFramePadding();
    draw_notice_icon(notice.level);
    ImGui::PushTextWrapPos(left + width - px(30));
    literal_text(notice.text);
    ImGui::PopTextWrapPos();
    probe_value("notice", notice.text);
    if (notice.level != NoticeLevel::info) {
        ImGui::SameLine(left + width - ImGui::GetFrameHeight());
        notice.dismissed |= icon_button(icon::close, "Dismiss");
    }
}

}  // namespace

void draw_notice_icon(NoticeLevel level) {
    if (level == NoticeLevel::info) {
        literal_text(icon::info, theme::accent);
    } else if (level == NoticeLevel::warning) {
        literal_text(icon::warning, theme::warning);
    } else {
        literal_text(icon::error, theme::error);
    }
    ImGui::SameLine();
}

void PromptView::draw_dialogs() {
    const std::deque<Question>& questions = workspace_.prompts().questions;
    const std::optional<std::string> browsing = browser_.prepare();
    ui_context().front_dialog = !questions.empty() ? questions.front().title + "###question"
                                : browsing         ? *browsing + "###files"
                                                   : "";
    draw_question();
    browser_.draw();
}

void PromptView::draw_question() {
    std::deque<Question>& questions = workspace_.prompts().questions;
    bool open = !questions.empty();
    const std::string title = open ? questions.front().title : "";
    if (!begin_dialog((title + "###question").c_str(), open, 460)) {
        return;
    }
    const Question& question = questions.front();
    wrapped_text(question.text);
    probe_value("question", question.text);
    ImGui::Spacing();
    std::vector<const char*> labels;
    labels.reserve(question.answers.size());
    for (const Answer& answer : question.answers) {
        labels.push_back(answer.label.c_str());
    }
    const std::optional<std::size_t> chosen = dialog_buttons(labels);
    end_dialog();
    if (chosen || !open) {
        workspace_.later(question.answers.at(chosen.value_or(labels.size() - 1)).action);
        questions.pop_front();
    }
}

void PromptView::draw_notices() {
    const UiContext& context = ui_context();
    std::vector<Job> jobs = workspace_.jobs.running();
    std::erase_if(jobs, [](const Job& job) { return job.label().empty(); });
    if (!jobs.empty()) {
        workspace_.request_frame(0.1);
    }
    std::erase_if(jobs, [](const Job& job) { return job.elapsed() < seconds_before_progress; });

    std::vector<Notice*> shown;
    for (Notice& notice : workspace_.prompts().notices) {
        if (!notice.dismissed) {
            notice.shown_at = notice.shown_at.value_or(workspace_.now());
            const double left = *notice.shown_at + notice_lifetime(notice) - workspace_.now();
            notice.dismissed = left <= 0;
            workspace_.request_frame(left);
            shown.push_back(&notice);
        }
    }
    shown.erase(shown.begin(),
                shown.end() - std::min<std::ptrdiff_t>(std::ssize(shown), most_notices_shown));
    if (shown.empty() && jobs.empty()) {
        return;
    }

    float width = jobs.empty() ? 0 : px(320);
    for (const Notice* notice : shown) {
        width = std::max(width, text_width(notice->text) + px(56));
    }
    const float room = context.viewport_max.x - context.viewport_min.x;
    width = std::min(width, std::clamp(room - px(60), px(240), px(560)));
    ImGui::SetNextWindowPos({context.viewport_min.x + px(10), context.viewport_max.y - px(10)},
                            ImGuiCond_Always, {0, 1});
    const float outer = width + 2 * ImGui::GetStyle().WindowPadding.x;
    ImGui::SetNextWindowSizeConstraints({outer, 0}, {outer, ImGui::GetIO().DisplaySize.y});
    // Mere news must not get in the way of a click on the picture.
    const bool passive = jobs.empty() && std::ranges::all_of(shown, [](const Notice* notice) {
                             return notice->level == NoticeLevel::info;
                         });
    ImGui::Begin("notices", nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_AlwaysAutoResize |
                     ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoFocusOnAppearing |
                     (passive ? ImGuiWindowFlags_NoInputs : 0));
    int row = 0;
    for (Notice* notice : shown) {
        ImGui::PushID(row++);
        draw_notice(*notice, width);
        ImGui::PopID();
    }
    for (const Job& job : jobs) {
        ImGui::PushID(row++);
        draw_job_progress(job, width);
        ImGui::PopID();
    }
    // The window takes its size and place from the frame before.
    const float height = ImGui::GetCursorPosY();
    if (height != notices_height_ || ImGui::IsWindowAppearing()) {
        notices_height_ = height;
        ui_context().unsettle();
    }
    ImGui::End();
}

void PromptView::dismiss_notices() {
    for (Notice& notice : workspace_.prompts().notices) {
        notice.dismissed = true;
    }
}

}  // namespace keyline
