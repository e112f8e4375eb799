#include "viewer/ui/timeline/clip_controls.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include <keyline/scene/names.hpp>

#include "viewer/edit/clip_edits.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/timeline/playback.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

/// Another clip has another length, which the old loop range and playhead need not suit.
void switch_clips(Workspace& workspace, std::vector<ClipId> clips) {
    workspace.set_clips(std::move(clips));
    workspace.timeline.set_loop_range(std::nullopt);
    if (workspace.timeline.time() > workspace.evaluator().duration()) {
        workspace.timeline.seek(0);
    }
}

}  // namespace

ClipControls::ClipControls(TimelineState& state) : state_(state), workspace_(state.workspace) {
    add_commands();
    workspace_.commands.add_list([this] {
        std::vector<Command> commands;
        commands.reserve(workspace_.scene().clips.size());
        for (ClipId clip = 0; clip < workspace_.scene().clips.size(); ++clip) {
            commands.push_back({.name = "Play clip " + clip_name(workspace_.scene(), clip),
                                .icon = icon::film,
                                .run = [this, clip] { switch_clips(workspace_, {clip}); }});
        }
        return commands;
    });
}

ClipId ClipControls::current() const {
    return workspace_.clips().empty() ? no_id : workspace_.clips().back();
}

void ClipControls::add_commands() {
    const auto has_clip = [this] { return current() != no_id; };
    const auto add = [&](const char* name, const char* icon, const char* help,
                         std::function<void()> run, std::function<bool()> enabled) {
        workspace_.commands.add({.name = name,
                                 .menu = "Play/Clips",
                                 .group = 40,
                                 .icon = icon,
                                 .help = help,
                                 .run = std::move(run),
                                 .enabled = std::move(enabled)});
    };
    const auto play_new = [this](const char* label, const Document::Change& change) {
        if (workspace_.edit(label, change)) {
            switch_clips(workspace_, {workspace_.scene().clips.size() - 1});
        }
    };
    add(
        "Play all clips", icon::film, "Where two move the same property, the later one wins.",
        [this] {
            std::vector<ClipId> all(workspace_.scene().clips.size());
            std::iota(all.begin(), all.end(), 0);
            switch_clips(workspace_, std::move(all));
        },
        [this] { return workspace_.scene().clips.size() > 1; });
    add("New clip", icon::plus, "Start an empty clip.",
        [play_new] {
            play_new("New clip", [](Scene& scene, Selection&) { add_clip(scene, "clip"); });
        },
        {});
    add(
        "Rename clip or set its length", icon::pencil,
        "A clip ends with its last key unless it is given a length.",
        [this] { dialog_open_ = true; }, has_clip);
    add(
        "Duplicate clip", icon::duplicate, "Copy the clip, and play the copy.",
        [this, play_new] {
            play_new("Duplicate clip",
                     [clip = current()](Scene& scene, Selection&) { duplicate_clip(scene, clip); });
        },
        has_clip);
    add(
        "Trim clip to loop range", icon::crop,
        "Keep only the loop range, which is set by dragging its ends in the ruler.",
        [this] { trim(); },
        [this] { return current() != no_id && workspace_.timeline.loop_range().has_value(); });
    add(
        "Delete clip", icon::trash, "Remove the clip with all its keys.",
        [this] {
            const ClipId clip = current();
            if (workspace_.edit("Delete clip", [clip](Scene& scene, Selection& selection) {
                    delete_clip(scene, selection, clip);
                })) {
                switch_clips(workspace_, {std::max(clip, 1U) - 1});
            }
        },
        has_clip);
}

void ClipControls::trim() {
    const TimeRange range = workspace_.timeline.range();
    const std::vector<ClipId> clips = workspace_.clips();
    if (workspace_.edit("Trim clip", [&](Scene& scene, Selection& selection) {
            for (const ClipId clip : clips) {
                trim_clip(scene, selection, clip, range);
            }
        })) {
        Timeline& timeline = workspace_.timeline;
        timeline.set_loop_range(std::nullopt);
        timeline.seek(std::clamp(timeline.time() - range.start, 0.0, range.length()));
    }
}

void ClipControls::draw_choices() {
    const Scene& scene = workspace_.scene();
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(scene.clips.size()));
    while (clipper.Step()) {
        for (int index = clipper.DisplayStart; index < clipper.DisplayEnd; ++index) {
            const auto clip = static_cast<ClipId>(index);
            std::vector<ClipId> clips = workspace_.clips();
            bool playing = std::ranges::count(clips, clip) > 0;
            ImGui::PushID(index);
            if (scene.clips.size() > 1) {
                if (ImGui::Checkbox("##together", &playing)) {
                    if (std::erase(clips, clip) == 0) {
                        clips.push_back(clip);
                    }
                    switch_clips(workspace_, clips.empty() ? std::vector{clip} : clips);
                }
                landmark("with " + clip_name(scene, clip));
                tooltip("Play it together with the others that are ticked");
                ImGui::SameLine();
                ImGui::AlignTextToFramePadding();
            }
            if (literal_selectable(clip_name(scene, clip), false)) {
                switch_clips(workspace_, {clip});
            }
            ImGui::PopID();
        }
    }
}

void ClipControls::draw_picker() {
    const std::size_t playing = workspace_.clips().size();
    const std::string preview = playing == 0   ? "No clip yet"
                                : playing == 1 ? clip_name(workspace_.scene(), current())
                                               : counted(playing, "clip");
    probe_value("clips", preview);
    ImGui::SetNextItemWidth(ImGui::CalcItemWidth() - ImGui::GetFrameHeight() - px(2));
    if (begin_choice("clip", preview)) {
        if (workspace_.scene().clips.size() != 1) {
            command_item(workspace_, playing == 0 ? "New clip" : "Play all clips");
        }
        draw_choices();
        ImGui::EndCombo();
    }
    tooltip("Which clips play");
    ImGui::SameLine(0, px(2));
    if (icon_button(icon::more, "Add, rename, copy, trim or delete a clip")) {
        ImGui::OpenPopup("clip commands");
    }
    if (ImGui::BeginPopup("clip commands")) {
        for (const char* name : {"New clip", "Rename clip or set its length", "Duplicate clip",
                                 "Trim clip to loop range", "Delete clip"}) {
            command_item(workspace_, name);
        }
        ImGui::EndPopup();
    }
}

void ClipControls::draw_dialog() {
    const ClipId id = current();
    dialog_open_ = dialog_open_ && id != no_id;
    if (!begin_dialog("Clip", dialog_open_, 360)) {
        return;
    }
    const Clip& clip = workspace_.scene().clips[id];
    std::string name = clip.name;
    field_label("Name");
    if (text_field("clip name", name, ImGui::IsWindowAppearing())) {
        workspace_.edit("Rename clip",
                        [&](Scene& scene, Selection&) { rename_clip(scene, id, name); });
    }

    const double frame = 1 / workspace_.scene().fps;
    double length = duration_of(clip);
    bool to_last_key = !clip.duration;
    field_label(state_.option(TimelineOption::seconds) ? "Length" : "Frames");
    if (time_field(state_, "clip length", length)) {
        workspace_.edit_live("Set clip length", [&](Scene& scene, Selection&) {
            set_clip_duration(scene, id, length > 0 ? length : frame);
        });
        state_.axis.frame(state_.whole_range());
    }
    field_label("");
    if (check_field("End with the last key", to_last_key)) {
        workspace_.edit("Set clip length", [&](Scene& scene, Selection&) {
            set_clip_duration(scene, id,
                              to_last_key ? std::nullopt : std::optional(std::max(length, frame)));
        });
    }
    if (dialog_buttons(std::array{"Done"})) {
        dialog_open_ = false;
    }
    end_dialog();
}

}  // namespace keyline
