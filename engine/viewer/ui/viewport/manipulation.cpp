#include "viewer/ui/viewport/manipulation.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <unordered_set>
#include <utility>

#include "viewer/edit/path_edits.hpp"
#include "viewer/ui/viewport/screen_math.hpp"

namespace keyline {
namespace {

std::string drag_label(GizmoMode mode, std::size_t count, const std::string& noun) {
    const char* verb = mode == GizmoMode::move     ? "Move "
                       : mode == GizmoMode::rotate ? "Rotate "
                                                   : "Scale ";
    return verb + noun + (count == 1 ? "" : "s");
}

Approach side_of(const Knob& knob) {
    return knob.kind == Knob::Kind::tangent_before ? Approach::before : Approach::after;
}

void add_tangent_knobs(std::vector<Knob>& knobs, const Path& path, const Mat4& world) {
    const auto count = static_cast<std::uint32_t>(path.points.size());
    for (std::uint32_t i = 0; i < count; ++i) {
        for (const Knob::Kind kind : {Knob::Kind::tangent_before, Knob::Kind::tangent_after}) {
            const bool beyond = kind == Knob::Kind::tangent_before ? i == 0 : i + 1 == count;
            if (path.closed || !beyond) {
                Knob knob{.kind = kind, .index = i};
                knob.position = transform_point(world, tangent_handle(path, i, side_of(knob)));
                knobs.push_back(knob);
            }
        }
    }
}

/// The selected nodes that no other selected node carries.
std::vector<NodeId> topmost_selected(const Scene& scene, const std::vector<NodeId>& nodes) {
    const std::unordered_set<NodeId> selected(nodes.begin(), nodes.end());
    const auto carrier = [&](NodeId id) {
        return scene.nodes[id].follow ? scene.nodes[id].follow->path : scene.nodes[id].parent;
    };
    std::vector<NodeId> topmost;
    for (const NodeId node : nodes) {
        NodeId above = carrier(node);
        while (above != no_id && !selected.contains(above)) {
            above = carrier(above);
        }
        if (above == no_id) {
            topmost.push_back(node);
        }
    }
    return topmost;
}

/// A skinned mesh goes where its joints go, so the node that holds those has to move with it.
std::vector<NodeId> with_armatures(const Scene& scene, const std::vector<NodeId>& selected) {
    std::vector<NodeId> nodes = selected;
    for (const NodeId node : selected) {
        const SkinId skin = scene.nodes[node].skin;
        if (skin == no_id || scene.skins[skin].joints.empty()) {
            continue;
        }
        const std::vector<NodeId>& joints = scene.skins[skin].joints;
        NodeId armature = joints.front();
        while (scene.nodes[armature].parent != no_id && std::ranges::count(joints, armature) > 0) {
            armature = scene.nodes[armature].parent;
        }
        if (!scene.nodes[armature].removed && std::ranges::count(nodes, armature) == 0) {
            nodes.push_back(armature);
        }
    }
    return nodes;
}

void remove_noise(const std::vector<Vec3>& before, std::vector<Vec3>& after) {
    std::ranges::transform(before, after, after.begin(), without_noise);
}

/// The axes of a node's own space, as unit vectors even where it is scaled to nothing.
Mat3 unit_axes(const Mat4& world) {
    const Transform parts = decompose(world);
    Mat3 axes = glm::mat3_cast(parts.rotation);
    axes[0] *= parts.scale.x < 0 ? -1 : 1;
    return axes;
}

}  // namespace

std::vector<Vec3> control_points(const Object3D& node) {
    if (node.path) {
        return node.path->curve.points;
    }
    std::vector<Vec3> points;
    for (const std::vector<Vec3>& row : node.surface->patch.points) {
        points.insert(points.end(), row.begin(), row.end());
    }
    return points;
}

std::vector<Knob> control_knobs(const Pose& pose, const Selection& selection) {
    std::vector<Knob> knobs;
    if (selection.active() == no_id) {
        return knobs;
    }
    const Object3D& node = pose.scene().nodes[selection.active()];
    const Mat4 world = pose.world(selection.active());
    const Path& path = node.path->curve;
    for (const Vec3& point : control_points(node)) {
        const auto index = static_cast<std::uint32_t>(knobs.size());
        const bool handle = path.type == PathType::bezier && !is_on_curve(path, index);
        knobs.push_back({.kind = handle ? Knob::Kind::handle : Knob::Kind::point,
                         .position = transform_point(world, point),
                         .index = index});
    }
    for (const std::uint32_t index : selection.points) {
        if (index < knobs.size()) {
            knobs[index].selected = true;
        }
    }
    if (path.type == PathType::hermite) {
        add_tangent_knobs(knobs, path, world);
    }
    return knobs;
}

const Knob* knob_at(std::span<const Knob> knobs, const View& view, const Vec2& pixel, double reach,
                    double time) {
    const Knob* nearest = nullptr;
    double best = infinity;
    for (const Knob& knob : knobs) {
        const auto place = view.project(knob.position);
        const double distance = place ? glm::distance(*place, pixel) : infinity;
        // Ties are broken by less than a pixel.
        const double apart = std::abs(knob.time - time);
        const double rank = distance - (knob.selected ? 0.5 : 0) + 0.4 * apart / (1 + apart);
        if (distance <= reach && rank < best) {
            best = rank;
            nearest = &knob;
        }
    }
    return nearest;
}

std::optional<Gizmo> selection_gizmo(const Pose& pose, const Selection& selection, GizmoMode mode,
                                     bool own_axes) {
    const NodeId node = selection.active();
    if (node == no_id) {
        return std::nullopt;
    }
    Gizmo gizmo{.mode = mode};
    if (own_axes || mode == GizmoMode::scale) {
        gizmo.axes = unit_axes(pose.world(node));
    }
    if (selection.points.empty()) {
        gizmo.origin = transform_point(pose.parent_world(node), pose.local(node).translation);
        return gizmo;
    }
    const std::vector<Vec3> points = control_points(pose.scene().nodes[node]);
    Box box;
    for (const std::uint32_t index : selection.points) {
        if (index < points.size()) {
            box.extend(points[index]);
        }
    }
    if (box.empty()) {
        return std::nullopt;
    }
    gizmo.origin = transform_point(pose.world(node), box.center());
    return gizmo;
}

Manipulation manipulate_nodes(const Pose& pose, const Selection& selection, const Keying& keying,
                              const Gizmo& gizmo) {
    struct Held {
        NodeId node;
        Transform local;
        Mat4 parent;
    };
    std::vector<Held> held;
    for (const NodeId node :
         topmost_selected(pose.scene(), with_armatures(pose.scene(), selection.nodes))) {
        held.push_back({node, pose.local(node), pose.parent_world(node)});
    }
    return {drag_label(gizmo.mode, selection.nodes.size(), "node"),
            [held, keying, gizmo](Scene& scene, Selection& picked, const GizmoChange& change) {
                // Euler angles go to the nearest that fit, so a long turn is taken in short steps.
                const int steps = 1 + static_cast<int>(std::abs(change.degrees) / 60);
                for (int step = 1; step <= steps; ++step) {
                    GizmoChange part = change;
                    part.degrees = change.degrees * step / steps;
                    for (const Held& one : held) {
                        set_local_transform(scene, picked, keying, one.node,
                                            changed_local(one.local, one.parent, gizmo, part));
                    }
                }
            }};
}

Manipulation manipulate_points(const Pose& pose, const Selection& selection, const Gizmo& gizmo,
                               bool keep_matched) {
    const NodeId node = selection.active();
    const Mat4 world = pose.world(node);
    return {drag_label(gizmo.mode, selection.points.size(), "point"),
            [=](Scene& scene, Selection& picked, const GizmoChange& change) {
                Mat4 local = Transform{local_offset(world, change.offset)}.matrix();
                const bool reshapes = change.degrees != 0 || change.factors != Vec3(1);
                if (reshapes && untransform_vector(world, Vec3(1))) {
                    local = glm::inverse(world) * change.matrix(gizmo) * world;
                }
                Object3D& owner = scene.nodes.edit(node);
                if (owner.path) {
                    Path& path = owner.path.edit().curve;
                    const std::vector<Vec3> before = path.points;
                    transform_points(path, picked.points, local, keep_matched);
                    remove_noise(before, path.points);
                    return;
                }
                Surface& patch = owner.surface.edit().patch;
                const std::vector<std::vector<Vec3>> before = patch.points;
                transform_points(patch, picked.points, local);
                for (std::size_t row = 0; row < before.size(); ++row) {
                    remove_noise(before[row], patch.points[row]);
                }
            }};
}

Manipulation manipulate_tangent(const Pose& pose, NodeId node, const Knob& knob) {
    const Mat4 world = pose.world(node);
    return {"Move tangent", [=](Scene& scene, Selection&, const GizmoChange& change) {
                Path& path = scene.nodes.edit(node).path.edit().curve;
                const Vec3 tip = tangent_handle(path, knob.index, side_of(knob));
                move_tangent_handle(path, knob.index, side_of(knob),
                                    tip + local_offset(world, change.offset));
            }};
}

Manipulation manipulate_key(const Evaluator& evaluator, NodeId node, double time) {
    const Object3D& object = evaluator.scene().nodes[node];
    const Transform local = evaluator.local_at(node, time);
    Mat4 parent(1);
    if (object.follow) {
        // A follower's frame has no scale, so only its turn matters to an offset.
        const Quat turn = decompose(evaluator.world_at(node, time)).rotation;
        parent = glm::mat4_cast(turn * glm::conjugate(decompose(local.matrix()).rotation));
    } else if (object.parent != no_id) {
        parent = evaluator.world_at(object.parent, time);
    }
    const std::vector<ClipId> clips(evaluator.clips().begin(), evaluator.clips().end());
    return {"Move translation key",
            [=](Scene& scene, Selection& picked, const GizmoChange& change) {
                const Vec3 moved = local.translation + local_offset(parent, change.offset);
                move_translation_key(scene, picked, clips, node, time,
                                     without_noise(local.translation, moved));
            }};
}

GizmoDrag drag_knob(const View& view, const Vec2& pixel, const Vec3& position, const Mat4& space,
                    std::span<const Knob> neighbours) {
    const Mat3 axes = unit_axes(space);
    Vec3 spread(0);
    for (const Knob& knob : neighbours) {
        spread = glm::max(spread, glm::abs(glm::transpose(axes) * (knob.position - position)));
    }
    // Knobs in a line lie in two planes, and then the one that faces the view better is taken.
    double best_facing = 0.25;
    GizmoPart part = GizmoPart::middle;
    for (int i = 0; i < 3; ++i) {
        const double facing = std::abs(glm::dot(axes[i], view.ray(pixel).direction));
        if (spread[i] <= 1e-6 * glm::length(spread) && facing > best_facing) {
            best_facing = facing;
            part = static_cast<GizmoPart>(static_cast<int>(GizmoPart::yz) + i);
        }
    }
    return {{.origin = position, .axes = axes}, part, view, pixel};
}

}  // namespace keyline
