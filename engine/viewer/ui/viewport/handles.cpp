#include "viewer/ui/viewport/handles.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include <fmt/core.h>

#include <keyline/scene/names.hpp>

#include "viewer/ui/viewport/painting.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

/// In pixels at 100%.
constexpr float gizmo_length = 72;
constexpr float grabbing_reach = 8;

}  // namespace

void Handles::update() {
    Workspace& workspace = state_.workspace;
    const GuideScene scene = state_.guide_scene();
    const NodeId node = scene.selection.active();
    const bool in_sight = node != no_id && node != scene.camera;
    view_ = scene.view;

    path_.update(scene, workspace.geometry());
    const bool trailed = in_sight && state_.overlays.trail && scene.pose.moves(node);
    trail_.update(workspace.evaluator(), trailed ? node : no_id);
    knobs_ = control_knobs(scene.pose, scene.selection);
    knobs_.insert(knobs_.end(), trail_.keys().begin(), trail_.keys().end());

    gizmo_.reset();
    shapes_.clear();
    if (in_sight && state_.tool <= ViewportTool::scale) {
        gizmo_ = selection_gizmo(scene.pose, scene.selection, static_cast<GizmoMode>(state_.tool),
                                 state_.own_axes);
    }
    if (gizmo_) {
        gizmo_->pixels = px(gizmo_length);
        shapes_ = gizmo_shapes(*gizmo_, view_);
    }
}

void Handles::draw_guides(std::vector<GuideLine>& lines) {
    const GuideScene scene = state_.guide_scene();
    path_.draw(lines, scene, state_.workspace.evaluator());
    trail_.draw(lines, scene.pose.time());
}

void Handles::paint(bool hovered) {
    const Vec2 pointer = state_.pointer();
    const Knob* knob = hovered && !held_ ? find_knob(pointer) : nullptr;
    std::optional<GizmoPart> part;
    if (held_ && !held_->knob) {
        part = held_->drag.part();
    } else if (hovered && !held_ && knob == nullptr) {
        part = find_part(pointer);
    }
    if (state_.overlays.continuity) {
        paint_joints(state_, view_, path_.joints());
    }
    if (gizmo_) {
        paint_gizmo(state_, gizmo_->mode, shapes_, part, dragging());
    }
    paint_knobs(state_, view_, knobs_, knob);
    if (dragging()) {
        paint_drag_reading(held_->drag, view_);
    } else if (knob != nullptr) {
        explain(*knob);
    } else if (const auto place = hovered && !part ? path_under(pointer) : std::nullopt) {
        if (const auto at = state_.to_screen(view_, place->position)) {
            ImGui::GetWindowDrawList()->AddCircle(*at, px(4.5F), theme::bright, 12, px(1.5F));
        }
        tooltip_here("Double-click to insert a point");
    }
}

bool Handles::grab(const Vec2& pixel, bool toggling) {
    Workspace& workspace = state_.workspace;
    const Knob* knob = find_knob(pixel);
    if (knob == nullptr) {
        const auto part = find_part(pixel);
        if (part) {
            held_ = Held{GizmoDrag(*gizmo_, *part, view_, pixel)};
        }
        return part.has_value();
    }
    Selection& selection = workspace.selection();
    if (knob->is_control_point() && toggling && knob->selected) {
        std::erase(selection.points, knob->index);
        return true;
    }
    if (knob->is_control_point() && !knob->selected) {
        selection.points.resize(toggling ? selection.points.size() : 0);
        selection.points.push_back(knob->index);
    }
    const bool key = knob->kind == Knob::Kind::key;
    const std::span kin =
        key ? std::span(trail_.keys())
            : std::span<const Knob>(knobs_).first(knobs_.size() - trail_.keys().size());
    const Mat4 space = key ? Mat4(1) : workspace.pose().world(selection.active());
    held_ = Held{drag_knob(view_, pixel, knob->position, space, kin), *knob};
    return true;
}

void Handles::drag_to(const Vec2& pixel) {
    Workspace& workspace = state_.workspace;
    if (!held_) {
        return;
    }
    const GizmoChange before = held_->drag.change();
    const GizmoChange& change = held_->drag.update(pixel, ImGui::GetIO().KeyCtrl);
    if (!held_->edit) {
        held_->edit = manipulation();
        workspace.document.begin_gesture(held_->edit->label);
    } else if (!workspace.document.in_gesture()) {
        held_.reset();
        return;
    } else if (change == before) {
        return;
    }
    workspace.update_gesture(
        [&](Scene& scene, Selection& selection) { held_->edit->apply(scene, selection, change); });
}

void Handles::let_go(bool keep) {
    Document& document = state_.workspace.document;
    if (dragging()) {
        keep ? document.end_gesture() : document.cancel_gesture();
    }
    held_.reset();
}

std::optional<Knob> Handles::knob_under(const Vec2& pixel) const {
    const Knob* knob = find_knob(pixel);
    return knob == nullptr ? std::nullopt : std::optional(*knob);
}

std::optional<PathGuides::Place> Handles::path_under(const Vec2& pixel) const {
    return state_.tool == ViewportTool::draw ? std::nullopt
                                             : path_.place_at(view_, pixel, px(grabbing_reach - 2));
}

const Knob* Handles::find_knob(const Vec2& pixel) const {
    const Knob* knob =
        knob_at(knobs_, view_, pixel, px(grabbing_reach), state_.workspace.timeline.time());
    // A key that happens to lie under the middle of the gizmo belongs to another time, and the
    // middle is the only way to scale evenly.
    const bool shadowed = knob != nullptr && find_part(pixel) == GizmoPart::middle &&
                          gizmo_->mode != GizmoMode::rotate &&
                          (knob->kind == Knob::Kind::key || gizmo_->mode == GizmoMode::scale);
    return shadowed ? nullptr : knob;
}

std::optional<GizmoPart> Handles::find_part(const Vec2& pixel) const {
    return gizmo_part_at(shapes_, pixel, px(grabbing_reach));
}

Manipulation Handles::manipulation() const {
    Workspace& workspace = state_.workspace;
    const Selection& selection = workspace.selection();
    const std::optional<Knob>& knob = held_->knob;
    if (knob && knob->kind == Knob::Kind::key) {
        return manipulate_key(workspace.evaluator(), trail_.keyed_node(), knob->time);
    }
    if (knob && !knob->is_control_point()) {
        return manipulate_tangent(workspace.pose(), selection.active(), *knob);
    }
    const Gizmo& gizmo = held_->drag.gizmo();
    return selection.points.empty()
               ? manipulate_nodes(workspace.pose(), selection, workspace.keying(), gizmo)
               : manipulate_points(workspace.pose(), selection, gizmo, !ImGui::GetIO().KeyAlt);
}

void Handles::explain(const Knob& knob) const {
    if (knob.kind == Knob::Kind::key) {
        const Scene& scene = state_.workspace.scene();
        tooltip_here(
            fmt::format("Key of {} at frame {:g}\nDrag to move it, or click to go to its time",
                        display_name(scene, trail_.keyed_node()),
                        std::round(knob.time * scene.fps * 100) / 100));
    } else if (state_.tool == ViewportTool::draw && state_.extending && knob.index == 0 &&
               knobs_.size() > 2) {
        tooltip_here("Click to close the path");
    }
}

}  // namespace keyline
