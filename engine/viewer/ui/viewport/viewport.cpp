#include "viewer/ui/viewport/viewport.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>

#include <fmt/core.h>

#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/ui/viewport/controls.hpp"
#include "viewer/ui/viewport/guide_colors.hpp"
#include "viewer/ui/viewport/painting.hpp"
#include "viewer/ui/viewport/path_tool.hpp"
#include "viewer/ui/viewport/pointer_input.hpp"
#include "viewer/ui/viewport/quality_governor.hpp"
#include "viewer/ui/viewport/view_commands.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

constexpr std::size_t most_probed_nodes = 64;

/// Darkens what lies outside the frame of a camera that has a shape of its own.
void shade_beyond_frame(const ViewportState& state, double aspect) {
    const Vec2 size = from_imgui(state.size());
    const Vec2 frame = glm::min(size, Vec2(size.y * aspect, size.x / aspect));
    const Vec2 margin = glm::round((size - frame) / 2.0);
    const Vec2 band = margin.x > margin.y ? Vec2(margin.x, size.y) : Vec2(size.x, margin.y);
    for (const Vec2& corner : {Vec2(0), size - band}) {
        ImGui::GetWindowDrawList()->AddRectFilled(state.to_screen(corner),
                                                  state.to_screen(corner + band), theme::overlay);
    }
}

}  // namespace

struct Viewport::Parts {
    explicit Parts(Workspace& workspace) : state{workspace} {}

    ViewportState state;
    ViewControl control{state};
    Handles handles{state};
    PointerInput pointer{state, control, handles};
    ViewportControls controls{state, control};
    GhostPoses ghosts;
    QualityGovernor governor;
    Picture picture;
    DrawOptions options;

    View last_view;
    Revision last_pose = 0;
    std::size_t pictures_drawn = 0;

    /// Returns whether the pointer is on the picture, and on nothing that lies over it.
    bool claim_pointer();
    Quality choose_quality(const GuideScene& scene);
    void draw_picture();
    void tell_probe();
};

bool Viewport::Parts::claim_pointer() {
    if (!pointer.pressed() && controls.covers(ImGui::GetMousePos())) {
        return false;
    }
    ImGui::InvisibleButton("picture", state.size(),
                           ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight |
                               ImGuiButtonFlags_MouseButtonMiddle);
    return ImGui::IsItemHovered();
}

Quality Viewport::Parts::choose_quality(const GuideScene& scene) {
    Workspace& workspace = state.workspace;
    // The construction moves with the playhead, even where nothing in the scene does.
    const bool changed =
        scene.view != last_view || scene.pose.revision() != last_pose ||
        (workspace.timeline.playing() && state.overlays.construction && state.active().path);
    last_view = scene.view;
    last_pose = scene.pose.revision();
    const Quality quality = governor.choose(changed, workspace.now(), workspace.frame_cost());
    if (!state.overlays.adaptive) {
        return Quality::high;
    }
    if (quality != Quality::high) {
        workspace.request_frame(QualityGovernor::settling_time);
    }
    return quality;
}

void Viewport::Parts::draw_picture() {
    Workspace& workspace = state.workspace;
    const Overlays& overlays = state.overlays;
    const GuideScene scene = state.guide_scene();
    options.quality = choose_quality(scene);
    options.grid = overlays.grid;
    options.thin_paths = overlays.paths && scene.camera == no_id;
    options.wireframe = overlays.wireframe;
    options.skeleton = overlays.skeleton;
    options.line_scale = px(1);
    options.highlighted = scene.selection.nodes;
    // A path has a line of its own, and an outline round its tube would hide the handles.
    if (state.active().path) {
        options.highlighted.pop_back();
    }
    options.ghosts.clear();
    if (overlays.ghosts && !workspace.timeline.playing()) {
        options.ghosts = ghosts.update(scene, workspace.evaluator());
    }
    options.lines.clear();
    if (overlays.grid && axis_of(scene.view) && std::abs(scene.view.forward().y) < 0.5) {
        draw_upright_grid(options.lines, scene.view, scene.scale);
    }
    draw_scene_guides(options.lines, scene);
    handles.draw_guides(options.lines);
    suit_to_stage(options.lines, *workspace.scene().stage);

    Renderer& renderer = workspace.renderer();
    if (renderer.draw(picture, workspace.scene(), scene.pose, scene.view, options)) {
        ++pictures_drawn;
    }
    workspace.warn(renderer.take_warnings());
    paint_picture(picture, state.corner, state.corner + state.size());
    if (scene.camera != no_id && scene.pose.camera(scene.camera).aspect > 0) {
        shade_beyond_frame(state, scene.pose.camera(scene.camera).aspect);
    }
}

void Viewport::Parts::tell_probe() {
    Workspace& workspace = state.workspace;
    const Scene& scene = workspace.scene();
    const View view = workspace.view();
    probe_value("viewport view", view_title(workspace));
    probe_value("viewport eye", fmt::format("{} {} {}", view.eye.x, view.eye.y, view.eye.z));
    probe_value("viewport gliding", control.gliding() ? "yes" : "no");
    probe_value("viewport quality", options.quality == Quality::high ? "high" : "lowered");
    probe_value("viewport pictures", std::to_string(pictures_drawn));
    probe_value("viewport ghosts", std::to_string(options.ghosts.size()));
    if (scene.nodes.size() > most_probed_nodes) {
        return;
    }
    for (const NodeId node : tree_order(scene)) {
        if (const auto at = state.to_screen(view, Vec3(workspace.pose().world(node)[3]))) {
            landmark("origin of " + display_name(scene, node), *at);
        }
    }
}

Viewport::Viewport(Workspace& workspace) : parts_(std::make_unique<Parts>(workspace)) {
    add_view_commands(parts_->state, parts_->control);
    add_path_commands(parts_->state, parts_->control);
    workspace.on_open([&parts = *parts_](Opening how) {
        parts.pointer.reset();
        parts.control.opened(how);
        if (how == Opening::fresh) {
            parts.governor = {};
            parts.state.tool = ViewportTool::move;
        }
    });
}

Viewport::~Viewport() = default;

void Viewport::draw() {
    Parts& parts = *parts_;
    ViewportState& state = parts.state;
    const ImVec2 room = ImGui::GetContentRegionAvail();
    if (room.x < 1 || room.y < 1) {
        return;
    }
    state.corner = ImGui::GetCursorScreenPos();
    const PixelSize size{static_cast<int>(room.x), static_cast<int>(room.y)};
    parts.control.update(size, ImGui::IsWindowHovered() || parts.pointer.pressed());
    const bool hovered = parts.claim_pointer();

    // The menu comes before the picture, so that its edits show on this frame.
    parts.handles.update();
    parts.pointer.update(hovered);
    parts.pointer.draw_menu();
    parts.handles.update();

    state.workspace.attempt([&] { parts.draw_picture(); });
    const bool pointing = hovered && !parts.pointer.pressed() && !parts.control.flying();
    parts.handles.paint(pointing);
    if (pointing && state.tool == ViewportTool::draw) {
        paint_next_point(state);
    }
    parts.pointer.paint();
    parts.controls.draw(parts.options);
    if (probing()) {
        parts.tell_probe();
    }
}

}  // namespace keyline
