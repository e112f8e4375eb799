#include "viewer/render/scene_lines.hpp"

#include <keyline/curves/path_spline.hpp>
#include <keyline/curves/queries.hpp>

namespace keyline {
namespace {

constexpr glm::vec4 thin_path_color{0.33, 0.58, 0.95, 1};
constexpr glm::vec4 control_net_color{0.9, 0.52, 0.1, 0.9};
constexpr glm::vec4 bone_color{0.42, 0.88, 0.82, 1};
constexpr glm::vec4 joint_color{0.92, 1, 0.98, 1};

/// How far a thin path may stray from its curve, as a share of its size, and turn at a point.
constexpr double thin_path_tolerance = 3e-4;
constexpr double thin_path_turn = 0.12;

void add_control_net(const Surface& surface, const Mat4& world, std::vector<GuideLine>& lines) {
    const auto at = [&](std::size_t u, std::size_t v) {
        return transform_point(world, surface.points[u][v]);
    };
    for (std::size_t u = 0; u < surface.points.size(); ++u) {
        for (std::size_t v = 0; v < surface.points[u].size(); ++v) {
            if (u > 0) {
                lines.push_back({at(u - 1, v), at(u, v), control_net_color, 1});
            }
            if (v > 0) {
                lines.push_back({at(u, v - 1), at(u, v), control_net_color, 1});
            }
            lines.push_back({at(u, v), at(u, v), control_net_color, 5});
        }
    }
}

/// Joints go last, to lie over the ends of the bones.
void add_skeleton(const SceneParts& parts, const Pose& pose,
                  const std::function<bool(const Bone&)>& wanted, const glm::vec4& of_bones,
                  const glm::vec4& of_joints, std::vector<GuideLine>& lines) {
    const auto place = [&](NodeId node) { return Vec3(pose.world(node)[3]); };
    for (const Bone& bone : parts.bones) {
        if (bone.parent != no_id && wanted(bone)) {
            lines.push_back({place(bone.parent), place(bone.joint), of_bones, 2.5F, 1});
        }
    }
    for (const Bone& bone : parts.bones) {
        if (wanted(bone)) {
            lines.push_back({place(bone.joint), place(bone.joint), of_joints, 6, 1});
        }
    }
}

}  // namespace

void SceneLines::add_path(const Pose& pose, NodeId node, std::vector<GuideLine>& lines) {
    const Object3D& object = pose.scene().nodes[node];
    const auto [entry, added] = flattened_.try_emplace(object.path.revision());
    Flattened& flat = entry->second;
    flat.used = true;
    if (added) {
        const Path& path = object.path->curve;
        Box box;
        for (const Vec3& point : path.points) {
            box.extend(point);
        }
        const auto points =
            flatten(to_spline(path), thin_path_tolerance * glm::length(box.size()), thin_path_turn);
        for (std::size_t i = 1; i < points.size(); ++i) {
            const double length = glm::distance(points[i - 1].position, points[i].position);
            if (length > 0) {
                flat.pieces.emplace_back(points[i - 1].position, points[i].position);
                flat.length += length;
            }
        }
    }

    const Mat4 world = pose.world(node);
    const glm::vec4 color = object.material
                                ? glm::vec4(linear_to_srgb(Vec3(pose.material(node).color)),
                                            pose.material(node).color.a)
                                : thin_path_color;
    double left = pose.reveal(node) * flat.length;
    for (const auto& [from, to] : flat.pieces) {
        if (left <= 0) {
            break;
        }
        const double length = glm::distance(from, to);
        const Vec3 end = left < length ? glm::mix(from, to, left / length) : to;
        lines.push_back({transform_point(world, from), transform_point(world, end), color, 2});
        left -= length;
    }
}

void SceneLines::add(const SceneParts& parts, const Pose& pose, const DrawOptions& options,
                     std::vector<GuideLine>& lines) {
    if (options.thin_paths) {
        for (const NodeId node : parts.curved) {
            const Object3D& object = pose.scene().nodes[node];
            if (object.path && object.path->stroke.thickness <= 0) {
                add_path(pose, node, lines);
            }
            if (object.surface && object.surface->show_net) {
                add_control_net(object.surface->patch, pose.world(node), lines);
            }
        }
        std::erase_if(flattened_, [](const auto& entry) { return !entry.second.used; });
        for (auto& [revision, flat] : flattened_) {
            flat.used = false;
        }
    }
    add_skeleton(
        parts, pose, [&](const Bone& bone) { return bone.bare || options.skeleton; }, bone_color,
        joint_color, lines);
}

void add_ghost_bones(const SceneParts& parts, const Pose& pose, const glm::vec4& color,
                     const std::function<bool(NodeId)>& wanted, std::vector<GuideLine>& lines) {
    add_skeleton(
        parts, pose, [&](const Bone& bone) { return bone.bare && wanted(bone.joint); }, color,
        color, lines);
}

}  // namespace keyline
