#include "viewer/ui/analysis/simplify_dialog.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <string>

#include <fmt/core.h>

#include <keyline/base/text.hpp>
#include <keyline/pose/bounds.hpp>
#include <keyline/scene/names.hpp>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

/// Powers of ten of the scene's size: the slider's ends, and where it starts, at two pixels or so.
constexpr float finest_power = -5;
constexpr float coarsest_power = -1.5F;
constexpr double first_power = -2.3;
/// Seconds. While the slider is dragged, a result that is this quick is still worth showing.
constexpr double worth_waiting = 0.4;

double two_digits(double number) {
    return parse_number(fmt::format("{:.2g}", number)).value_or(number);
}

}  // namespace

SimplifyDialog::SimplifyDialog(Workspace& workspace) : workspace_(workspace) {
    workspace.commands.add(
        {.name = "Simplify keys",
         .menu = "Tools",
         .label = "Simplify keys…",
         .group = 10,
         .icon = icon::magic,
         .help = "Fit few keys to dense ones, so that nothing strays further than you allow.",
         .run = [this] { open(); },
         .enabled = [this] { return !open_ && !workspace_.scene().clips.empty(); }});
    workspace.on_open([this](Opening) { close(false); });
}

void SimplifyDialog::open() {
    const Box box = workspace_.bounds().of_scene(workspace_.pose());
    size_ = box.empty() || box.size() == Vec3(0) ? 1 : glm::length(box.size());
    tolerance_ = two_digits(size_ * std::pow(10, first_power));
    workspace_.document.begin_gesture("Simplify keys");
    original_ = workspace_.scene();
    revision_ = workspace_.document.revision();
    open_ = true;
}

void SimplifyDialog::close(bool keep) {
    // Any other edit has ended the gesture, and kept what it showed.
    if (workspace_.document.revision() == revision_ && workspace_.document.in_gesture()) {
        if (keep) {
            workspace_.document.end_gesture();
            workspace_.notify(fmt::format("Simplified {} to {}.",
                                          counted(report_.keys_before, "key"),
                                          counted(report_.keys_after, "key")));
        } else {
            workspace_.cancel_gesture();
        }
    }
    job_.cancel();
    open_ = false;
    applying_ = false;
    revision_ = 0;
    original_ = {};
    started_.reset();
    shown_.reset();
    workspace_.request_frame();
}

SimplifyDialog::Request SimplifyDialog::wanted() {
    Request request{workspace_.clips(), tolerance_};
    if (all_clips_) {
        request.clips.resize(original_.clips.size());
        std::iota(request.clips.begin(), request.clips.end(), 0U);
    }
    return request;
}

void SimplifyDialog::keep_up() {
    if (job_.running()) {
        workspace_.request_frame(0.1);
    }
    const Request request = wanted();
    if (request == started_ || (job_.running() && job_.elapsed() < worth_waiting)) {
        return;
    }
    job_.cancel();
    started_ = request;
    job_ = workspace_.jobs.start(
        "", [this, request, original = original_](const Progress& progress) -> JobFinish {
            Scene scene = original;
            const SimplifyReport report =
                simplify_clips(scene, request.clips, request.tolerance, progress);
            return [this, request, scene, report] { show(request, scene, report); };
        });
    workspace_.request_frame(0.1);
}

void SimplifyDialog::show(const Request& request, const Scene& simplified,
                          const SimplifyReport& report) {
    if (workspace_.document.revision() != revision_ || !workspace_.document.in_gesture()) {
        return;
    }
    const std::vector<NodeId> selected = workspace_.selection().nodes;
    workspace_.update_gesture([&](Scene& scene, Selection& selection) {
        scene = simplified;
        selection = {.nodes = selected};
    });
    revision_ = workspace_.document.revision();
    shown_ = request;
    report_ = report;
}

/// A clip that is chosen here also plays, so that the preview shows it.
void SimplifyDialog::draw_clip_choice() {
    const std::vector<ClipId> playing = workspace_.clips();
    const bool one = !all_clips_ && playing.size() == 1;
    const std::string several = all_clips_ ? "All clips" : "Those playing";
    field_label("Clip");
    ImGui::SetNextItemWidth(-1);
    if (!begin_choice("##simplified clips", one ? clip_name(original_, playing[0]) : several)) {
        return;
    }
    all_clips_ = literal_selectable("All clips", all_clips_) || all_clips_;
    for (ClipId clip = 0; clip < original_.clips.size(); ++clip) {
        ImGui::PushID(static_cast<int>(clip));
        if (literal_selectable(clip_name(original_, clip), one && clip == playing[0])) {
            all_clips_ = false;
            workspace_.set_clips({clip});
        }
        ImGui::PopID();
    }
    ImGui::EndCombo();
}

void SimplifyDialog::draw_tolerance() {
    field_label(
        "Tolerance",
        "The furthest that any node or vertex may stray at any time, in the scene's units.");
    ImGui::SetNextItemWidth(-1);
    number_field("##tolerance", tolerance_,
                 {.step = std::max(tolerance_, size_ * 1e-5) / 100,
                  .min = 0,
                  .decimals = std::clamp(7 - static_cast<int>(std::log10(size_)), 2, 12)});
    float power = std::max(finest_power, static_cast<float>(std::log10(tolerance_ / size_)));
    ImGui::SetNextItemWidth(-1);
    if (ImGui::SliderFloat("##power", &power, finest_power, coarsest_power, "",
                           ImGuiSliderFlags_NoInput | ImGuiSliderFlags_NoRoundToFormat)) {
        tolerance_ = two_digits(size_ * std::pow(10, power));
    }
    landmark("tolerance slider");
    ImGui::PushFont(theme::small_font());
    const float right = ImGui::GetCursorPosX() + ImGui::GetContentRegionAvail().x;
    literal_text("Closer", theme::faint);
    ImGui::SameLine(right - text_width("Fewer keys"));
    literal_text("Fewer keys", theme::faint);
    ImGui::PopFont();
}

void SimplifyDialog::draw_result(bool fresh) {
    const auto row = [&](std::string_view label, const std::string& text, std::string_view tip) {
        field_label(label, tip);
        ImGui::AlignTextToFramePadding();
        literal_text(shown_ ? text : "…", fresh ? theme::bright : theme::faint);
    };
    const double kept = static_cast<double>(report_.keys_after) /
                        static_cast<double>(std::max<std::size_t>(report_.keys_before, 1));
    row("Keys",
        fmt::format("{} of {} ({:.0f}%)", report_.keys_after, report_.keys_before, 100 * kept),
        "Counted as in a glTF: one for each time at which a property is keyed.");
    row("Error", fmt::format("{:.3g}", report_.error),
        "The furthest that any node or vertex strays, measured through the hierarchy and the "
        "skin.");
    if (fresh) {
        probe_value("simplified keys", std::to_string(report_.keys_after));
    }
    if (!fresh && job_.elapsed() > worth_waiting) {
        progress_bar(job_.progress());
    } else {
        ImGui::Dummy(px(1, 6));
    }
}

void SimplifyDialog::draw() {
    if (!open_) {
        return;
    }
    bool stays = workspace_.document.in_gesture() && workspace_.document.revision() == revision_;
    if (begin_dialog("Simplify keys", stays, 290, false)) {
        draw_clip_choice();
        draw_tolerance();
        draw_result(shown_ == wanted());
        constexpr std::array labels{"Apply", "Cancel"};
        const std::optional<std::size_t> pressed = dialog_buttons(labels, !applying_);
        applying_ = applying_ || pressed == 0;
        stays = stays && pressed != 1;
        end_dialog();
    }
    if (!stays || (applying_ && shown_ == wanted())) {
        close(stays);
    } else {
        keep_up();
    }
}

}  // namespace keyline
