#include "viewer/ui/analysis/camera_tools.hpp"

#include <array>
#include <string>

#include <fmt/core.h>

#include <keyline/scene/names.hpp>

#include "viewer/ui/analysis/background_edit.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {

CameraTools::CameraTools(Workspace& workspace) : workspace_(workspace) {
    const auto idle = [this] { return !job_.running() && !recording_; };
    workspace.commands.add(
        {.name = "Create fly-around",
         .menu = "Tools",
         .group = 20,
         .icon = icon::camera,
         .help = "Add a camera on a smooth closed path that keeps the whole scene in the picture.",
         .run = [this] { fly_around(no_id); },
         .enabled = idle});
    workspace.commands.add(
        {.name = "Create fly-around of selection",
         .menu = "Tools",
         .group = 20,
         .icon = icon::target,
         .help = "The same about the selected node, clear of all that stands around it.",
         .run = [this] { fly_around(workspace_.selection().active()); },
         .enabled = [=, this] { return idle() && workspace_.selection().active() != no_id; }});
    workspace.commands.add(
        {.name = "Record flight",
         .menu = "Tools",
         .label = "Record flight…",
         .group = 20,
         .icon = icon::plane,
         .help = "Fly the view by hand, and get a camera that repeats the flight smoothly.",
         .run = [this] { start_recording(); },
         .enabled = idle});
    workspace.commands.add(
        {.name = "Smooth to C2",
         .menu = "Tools",
         .group = 20,
         .icon = icon::road,
         .help = "Fit a B-spline to the selected path or moving camera, so that nothing jolts.",
         .run = [this] { smooth(); },
         .enabled = [this] { return smoothed_node() != no_id; }});
    workspace.on_open([this](Opening) {
        job_.cancel();
        recording_ = false;
    });
}

void CameraTools::present(const CameraMove& move) {
    workspace_.selection().select(move.camera);
    workspace_.set_clips({move.clip});
    workspace_.viewpoint.camera = move.camera;
    workspace_.timeline.set_loop_range(std::nullopt);
    workspace_.timeline.seek(0);
    workspace_.timeline.play();
    const Scene& scene = workspace_.scene();
    workspace_.notify(
        fmt::format("Added a camera on a path of {}, in the clip {}.",
                    counted(scene.nodes[move.path].path->curve.points.size(), "point"),
                    clip_name(scene, move.clip)));
}

void CameraTools::fly_around(NodeId subject) {
    job_ = edit_in_background(workspace_, "Create fly-around",
                              [this, subject, clips = workspace_.clips()](
                                  Scene& scene, const Progress& progress) -> JobFinish {
                                  return [this, move = add_fly_around(scene, clips, subject,
                                                                      progress)] { present(move); };
                              });
}

NodeId CameraTools::smoothed_node() {
    const Scene& scene = workspace_.scene();
    for (const NodeId node : {workspace_.selection().active(), workspace_.viewpoint.camera}) {
        if (node < scene.nodes.size() && (scene.nodes[node].path || scene.nodes[node].camera)) {
            return node;
        }
    }
    return no_id;
}

void CameraTools::smooth() {
    const NodeId node = smoothed_node();
    const std::vector<ClipId> clips = workspace_.clips();
    const std::string name = display_name(workspace_.scene(), node);
    if (!can_smooth(workspace_.scene(), clips, node)) {
        workspace_.notify(name + " has no path, and no keys in this clip, to smooth.");
        return;
    }
    bool changed = false;
    const bool done = workspace_.edit("Smooth to C2", [&](Scene& scene, Selection& selection) {
        changed = smooth_to_c2(scene, clips, node);
        selection = {.nodes = selection.nodes};
    });
    if (done) {
        workspace_.notify(name + (changed ? " is now C2." : " is C2 already."));
    }
}

void CameraTools::start_recording() {
    Viewpoint& viewpoint = workspace_.viewpoint;
    viewpoint.camera = no_id;
    workspace_.timeline.pause();
    workspace_.timeline.seek(0);
    flight_ = {{0, viewpoint.free.eye, viewpoint.free.forward()}};
    recording_ = true;
}

/// The clock starts with the first move, and the scene's own motion with it.
void CameraTools::record() {
    const View& view = workspace_.viewpoint.free;
    const FlightSample last = flight_.back();
    if (flight_.size() > 1) {
        workspace_.request_frame(0.1);
    }
    if (view.eye == last.eye && view.forward() == last.gaze) {
        return;
    }
    const double frame = workspace_.frame_interval();
    if (flight_.size() == 1) {
        started_at_ = workspace_.now() - frame;
        workspace_.timeline.seek(0);
        workspace_.timeline.play();
    }
    const double time = workspace_.now() - started_at_;
    if (time - last.time > 2 * frame) {
        flight_.push_back({time - frame, last.eye, last.gaze});  // the end of a pause
    }
    if (time > flight_.back().time) {
        flight_.push_back({time, view.eye, view.forward()});
    }
}

void CameraTools::finish_recording() {
    const std::vector<ClipId> clips = workspace_.clips();
    const double focal_length = focal_length_of(workspace_.viewpoint.free.yfov);
    CameraMove move;
    if (workspace_.edit("Record flight", [&](Scene& scene, Selection&) {
            move = add_flight(scene, clips, flight_, focal_length);
        })) {
        present(move);
    }
}

void CameraTools::draw() {
    if (!begin_dialog("Record flight", recording_, 290, false)) {
        return;
    }
    record();
    const bool flying = flight_.size() > 1;
    if (flying) {
        literal_text(icon::record, theme::error);
        ImGui::SameLine();
        literal_text(fmt::format("Recording {:.1f} s", workspace_.now() - started_at_),
                     theme::bright);
    } else {
        literal_text("Starts when you move the view.", theme::bright);
    }
    wrapped_text(
        "With the pointer over the viewport, fly with W, A, S and D, and drag to turn. Enter "
        "finishes.",
        theme::dim);
    constexpr std::array labels{"Finish", "Cancel"};
    const std::optional<std::size_t> pressed = dialog_buttons(labels, flying);
    end_dialog();
    // The viewport has the keys while it is flown.
    if (recording_ && flying && (pressed == 0 || workspace_.keyboard.pressed("Enter"))) {
        recording_ = false;
        finish_recording();
    }
    recording_ = recording_ && pressed != 1 && !workspace_.keyboard.pressed("Escape");
}

}  // namespace keyline
