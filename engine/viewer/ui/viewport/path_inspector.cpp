#include "viewer/ui/viewport/path_inspector.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include <fmt/core.h>

#include <keyline/curves/continuity.hpp>
#include <keyline/scene/geometry.hpp>

#include "viewer/edit/path_edits.hpp"
#include "viewer/ui/viewport/manipulation.hpp"
#include "viewer/ui/viewport/overlays.hpp"
#include "viewer/ui/viewport/screen_math.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

/// Finding the continuity on every frame is free for a path up to this long.
constexpr std::size_t most_pieces_judged = 500;
constexpr int highest_degree = static_cast<int>(limits::degree);

/// The path or surface that the inspector shows.
struct InspectedCurve {
    Workspace& workspace;
    NodeId id;
    const Object3D& node;
    std::vector<Vec3> points;

    void edit_path(const char* label, const std::function<void(Path&)>& change) const {
        workspace.edit_live(label, [&](Scene& scene, Selection& selection) {
            Path& path = scene.nodes.edit(id).path.edit().curve;
            const std::size_t count = path.points.size();
            change(path);
            if (path.points.size() != count) {
                selection.points.clear();
            }
        });
    }

    void edit_surface(const char* label, const std::function<void(SurfacePart&)>& change) const {
        workspace.edit_live(
            label, [&](Scene& scene, Selection&) { change(scene.nodes.edit(id).surface.edit()); });
    }

    /// For lengths, so that a drag suits the size of the shape.
    [[nodiscard]] NumberStyle length_style(double share) const {
        Box box;
        for (const Vec3& point : points) {
            box.extend(point);
        }
        const double size = box.empty() ? 0 : glm::length(box.size());
        return {.step = size > 0 ? round_length(size * share) : 0.01, .decimals = size < 1 ? 5 : 3};
    }
};

/// A check box for a command that is a switch.
void command_check(Workspace& workspace, const char* name) {
    const Command& command = workspace.commands.named(name);
    bool on = command.checked();
    if (check_field(command.label.c_str(), on, command.help)) {
        workspace.run(name);
    }
}

void draw_path_shape(const InspectedCurve& curve) {
    const Path& path = curve.node.path->curve;
    field_label("Type", "A B-spline is drawn towards its points; the others pass through theirs");
    if (PathType type = path.type; word_field("##path type", type)) {
        curve.edit_path("Set path type", [&](Path& edited) { set_type(edited, type); });
    }
    if (path.type == PathType::bspline || path.type == PathType::bezier) {
        field_label("Degree", "Higher is smoother, and each point then reaches further");
        if (int degree = path.degree; integer_field("##path degree", degree, 1, highest_degree)) {
            curve.edit_path("Set degree", [&](Path& edited) { set_degree(edited, degree); });
        }
    }
    if (path.type == PathType::catmull_rom || path.type == PathType::natural ||
        path.type == PathType::lagrange) {
        field_label("Alpha", "Knot spacing: 0 is uniform, 0.5 centripetal and 1 chord length");
        if (double alpha = path.alpha; number_field("##path alpha", alpha, {0.005, 0, 1})) {
            curve.edit_path("Set alpha", [&](Path& edited) { set_alpha(edited, alpha); });
        }
    }
    if (path.type == PathType::catmull_rom) {
        field_label("T, C, B", "Tension, continuity and bias, each from -1 to 1");
        if (Vec3 tcb = path.tcb; vector_field("path tcb", tcb, {0.005, -1, 1, 2})) {
            curve.edit_path("Set tension", [&](Path& edited) { edited.tcb = tcb; });
        }
    }
    field_label("");
    command_check(curve.workspace, "Close path");
}

void draw_path_stroke(const InspectedCurve& curve) {
    Workspace& workspace = curve.workspace;
    NumberStyle style = curve.length_style(2e-4);
    style.min = 0;
    double thickness = curve.node.path->stroke.thickness;
    field_label("Thickness", "The diameter of a tube along the path. At 0 it is a thin line");
    if (number_field("##path thickness", thickness, style)) {
        workspace.edit_live("Set thickness", [&](Scene& scene, Selection&) {
            scene.nodes.edit(curve.id).path.edit().stroke.thickness = thickness;
        });
    }
    const Target target{curve.id, Property::path_reveal};
    const Keying keying = workspace.keying();
    double reveal = shown_value(workspace.scene(), keying, target, 0);
    field_label("Reveal", "How much of its length is drawn, from 0 to 1");
    if (number_field("##path reveal", reveal, {0.005, 0, 1})) {
        workspace.edit_live("Set reveal", [&](Scene& scene, Selection& selection) {
            set_value(scene, selection, keying, target, 0, reveal);
        });
    }
    ImGui::SameLine();
    key_button(workspace, target);
}

void draw_path_summary(const InspectedCurve& curve) {
    Workspace& workspace = curve.workspace;
    const auto path = workspace.geometry().path(workspace.scene(), curve.id);
    const std::size_t count = workspace.scene().nodes[curve.id].path->curve.points.size();
    std::string text = fmt::format("{}, {:.4g} long", counted(count, "point"), path->length());
    if (path->spline().piece_count() <= most_pieces_judged) {
        const Continuity continuity = continuity_of(path->spline());
        text += fmt::format(", {}",
                            continuity == Continuity::none ? "with gaps" : word_for(continuity));
    }
    wrapped_text(text, theme::dim);
    probe_value("path summary", text);
    command_button(workspace, "Extend path", "Extend");
    ImGui::SameLine();
    command_button(workspace, "Add camera on path", "Add camera");
}

void draw_surface_shape(const InspectedCurve& curve) {
    const SurfacePart& part = *curve.node.surface;
    const auto degree_row = [&](const char* label, const char* id, int Surface::* degree,
                                std::vector<double> Surface::* knots) {
        field_label(label, "Changing it makes the knots uniform");
        if (int value = part.patch.*degree; integer_field(id, value, 1, highest_degree)) {
            curve.edit_surface("Set degree", [&](SurfacePart& edited) {
                if (edited.patch.*degree != value) {
                    edited.patch.*degree = value;
                    (edited.patch.*knots).clear();
                }
            });
        }
    };
    degree_row("Degree u", "##degree u", &Surface::degree_u, &Surface::knots_u);
    degree_row("Degree v", "##degree v", &Surface::degree_v, &Surface::knots_v);
    field_label("");
    if (bool shown = part.show_net; check_field(
            "Always show net", shown, "Draws the control net when it is not selected too")) {
        curve.edit_surface("Show net", [&](SurfacePart& edited) { edited.show_net = shown; });
    }
    wrapped_text(
        fmt::format("{} by {} points", part.patch.points.size(), part.patch.points.front().size()),
        theme::dim);
}

/// Puts the last of `picked` at `position` exactly, and moves the others as far.
void place_points(const InspectedCurve& curve, const std::vector<std::uint32_t>& picked,
                  const Vec3& position) {
    const std::uint32_t last = picked.back();
    if (curve.node.path) {
        curve.edit_path("Move point", [&](Path& path) {
            move_points(path, picked, position - path.points[last]);
            path.points[last] = position;
        });
        return;
    }
    curve.edit_surface("Move point", [&](SurfacePart& part) {
        move_points(part.patch, picked, position - surface_point(part.patch, last));
        const Vec3 rounded = surface_point(part.patch, last);
        for (std::vector<Vec3>& row : part.patch.points) {
            std::ranges::replace(row, rounded, position);
        }
    });
}

void draw_point_weight(const InspectedCurve& curve, const std::vector<std::uint32_t>& picked) {
    const Path& path = curve.node.path->curve;
    const Surface& patch = curve.node.surface->patch;
    double weight = 1;
    if (curve.node.path && !path.weights.empty()) {
        weight = path.weights[picked.back()];
    } else if (!curve.node.path && !patch.weights.empty()) {
        const std::size_t columns = patch.weights.front().size();
        weight = patch.weights[picked.back() / columns][picked.back() % columns];
    }
    field_label("Weight", "Above 1 it pulls the curve towards the point");
    if (!number_field("##point weight", weight, {0.01, 0.001, 1000})) {
        return;
    }
    if (curve.node.path) {
        curve.edit_path("Set weight", [&](Path& edited) { set_weight(edited, picked, weight); });
    } else {
        curve.edit_surface("Set weight",
                           [&](SurfacePart& edited) { set_weight(edited.patch, picked, weight); });
    }
}

void draw_point_fields(const InspectedCurve& curve) {
    Workspace& workspace = curve.workspace;
    const std::vector<std::uint32_t> picked = workspace.selection().points;
    if (picked.empty() || std::ranges::max(picked) >= curve.points.size()) {
        wrapped_text("Click a point in the viewport to move it or to set its numbers.", theme::dim);
        return;
    }
    const std::uint32_t last = picked.back();
    const Path& path = curve.node.path->curve;
    wrapped_text(picked.size() == 1 ? fmt::format("Point {} of {}", last + 1, curve.points.size())
                                    : counted(picked.size(), "point"),
                 theme::dim);
    const NumberStyle style = curve.length_style(2e-3);
    field_label("Position", "In the node's own space");
    if (Vec3 position = curve.points[last]; vector_field("point position", position, style)) {
        place_points(curve, picked, position);
    }
    if (path.type == PathType::bspline || path.type == PathType::bezier) {
        draw_point_weight(curve, picked);
    } else if (path.type == PathType::hermite) {
        field_label("Tangent", "The velocity at the point");
        if (Vec3 tangent = path.tangents[last]; vector_field("point tangent", tangent, style)) {
            curve.edit_path("Set tangent", [&](Path& edited) { edited.tangents[last] = tangent; });
        }
    }
    if (workspace.commands.named("Match handles").available()) {
        field_label("");
        command_check(workspace, "Match handles");
    }
    if (curve.node.path) {
        command_button(workspace, "Insert point", "Insert");
        ImGui::SameLine();
        command_button(workspace, "Delete points", "Delete");
    }
}

}  // namespace

void draw_path_inspector(Workspace& workspace, NodeId node) {
    const Object3D& object = workspace.scene().nodes[node];
    if (!object.path && !object.surface) {
        return;
    }
    const InspectedCurve curve{workspace, node, object, control_points(object)};
    if (object.path && section("Path")) {
        draw_path_shape(curve);
        draw_path_stroke(curve);
        draw_path_summary(curve);
    }
    if (object.surface && section("Surface")) {
        draw_surface_shape(curve);
    }
    if (section("Control points")) {
        draw_point_fields(curve);
    }
    if (object.path && section("Path guides")) {
        for (const OverlaySwitch& guide : path_switches) {
            command_check(workspace, guide.command);
        }
    }
}

}  // namespace keyline
