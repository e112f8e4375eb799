#include <keyline/analysis/common/levers.hpp>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include <keyline/analysis/common/placing.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

constexpr int lever_poses = 9;
/// Of the scene's size.
constexpr double short_bone = 0.05;

/// The greatest of each over the clip.
struct NodeReach {
    double vertices = 0;  ///< to its own furthest vertex, in its own space
    double morph = 0;     ///< the longest offset of a morph target, likewise
    double reach = 0;     ///< to the furthest thing that it carries, in the world
    double scale = 0;     ///< of its own space in the world
    double parent_scale = 0;
    double channels = 0;
    double channels_above = 0;
    double channels_below = 0;
};

double longest_axis(const Mat4& m) {
    return std::max({glm::length(Vec3(m[0])), glm::length(Vec3(m[1])), glm::length(Vec3(m[2]))});
}

double longest_of(const std::vector<glm::vec3>& vectors) {
    float longest = 0;
    for (const glm::vec3& vector : vectors) {
        longest = std::max(longest, glm::dot(vector, vector));
    }
    return std::sqrt(double{longest});
}

class LeverFinder {
public:
    LeverFinder(const Scene& scene, ClipId clip, GeometryCache& geometry)
        : scene_(scene),
          geometry_(geometry),
          order_(dependency_order(scene)),
          nodes_(scene.nodes.size()) {
        for (const NodeId node : order_) {
            for (const Primitive* primitive : primitives_of(scene, node, geometry)) {
                add_vertices(node, *primitive);
            }
        }
        Evaluator evaluator(scene, {clip});
        for (int i = 0; i < lever_poses; ++i) {
            add_pose(evaluator.evaluate(evaluator.duration() * i / (lever_poses - 1)));
        }
        count_channels(scene.clips[clip]);
    }

    [[nodiscard]] Lever lever(const Target& target) {
        if (target.node == no_id) {
            return {};
        }
        const NodeReach& node = nodes_[target.node];
        return {length(target, node), node.channels + node.channels_above + node.channels_below,
                node.reach};
    }

private:
    void add_vertices(NodeId id, const Primitive& primitive) {
        const Object3D& node = scene_.nodes[id];
        for (const MorphTarget& target : primitive.morph_targets) {
            nodes_[id].morph = std::max(nodes_[id].morph, longest_of(target.positions));
        }
        if (!is_skinned(node, primitive)) {
            const auto [entry, added] = radii_.try_emplace(&primitive);
            if (added) {
                entry->second = longest_of(primitive.positions);
            }
            double& furthest = nodes_[id].vertices;
            furthest = std::max(furthest, node.instances ? 0 : entry->second);
            for (const glm::mat4& instance : *node.instances) {
                furthest = std::max(furthest, glm::length(Vec3(instance[3])) +
                                                  entry->second * longest_axis(instance));
            }
            return;
        }
        const Skin& skin = scene_.skins[node.skin];
        for (std::size_t i = 0; i < primitive.joints.size(); ++i) {
            const std::uint16_t joint = primitive.joints[i];
            const glm::vec3 arm = skin.inverse_binds[joint] *
                                  glm::vec4(primitive.positions[i / primitive.influences], 1);
            double& furthest = nodes_[skin.joints[joint]].vertices;
            furthest = std::max<double>(furthest, primitive.joint_weights[i] * glm::length(arm));
        }
    }

    void add_pose(const Pose& pose) {
        std::vector<double> reach(nodes_.size());
        Box box;
        for (const NodeId id : order_) {
            const Mat4 world = pose.world(id);
            NodeReach& node = nodes_[id];
            node.scale = std::max(node.scale, longest_axis(world));
            node.parent_scale = std::max(node.parent_scale, longest_axis(pose.parent_world(id)));
            reach[id] = node.vertices * node.scale;
            box.extend(Box{Vec3(world[3]) - reach[id], Vec3(world[3]) + reach[id]});
        }
        const double across = glm::length(box.size());
        const double size = across > 0 ? across : 1;
        for (std::size_t i = order_.size(); i-- > 0;) {
            const NodeId id = order_[i];
            const Object3D& node = scene_.nodes[id];
            const double least = node.camera || node.light ? size : short_bone * size;
            if (reach[id] == 0 || node.camera) {
                reach[id] = std::max(reach[id], least);
            }
            nodes_[id].reach = std::max(nodes_[id].reach, reach[id]);
            if (const NodeId carrier = placers_of(node)[0]; carrier != no_id) {
                const double gap = glm::distance(pose.world(id)[3], pose.world(carrier)[3]);
                reach[carrier] = std::max(reach[carrier], reach[id] + gap);
            }
        }
    }

    void count_channels(const Clip& clip) {
        for (const Channel& channel : clip.channels) {
            if (channel.target.node != no_id) {
                ++nodes_[channel.target.node].channels;
            }
        }
        for (std::size_t i = 0; i < order_.size(); ++i) {
            const NodeId down = order_[i];
            if (const NodeId above = placers_of(scene_.nodes[down])[0]; above != no_id) {
                nodes_[down].channels_above = nodes_[above].channels_above + nodes_[above].channels;
            }
            const NodeId up = order_[order_.size() - 1 - i];
            if (const NodeId above = placers_of(scene_.nodes[up])[0]; above != no_id) {
                double& below = nodes_[above].channels_below;
                below = std::max(below, nodes_[up].channels_below + nodes_[up].channels);
            }
        }
    }

    double length(const Target& target, const NodeReach& node) {
        switch (target.property) {
            case Property::translation:
                return node.parent_scale;
            case Property::rotation:
            case Property::quaternion:
            case Property::follow_roll:
                return glm::radians(node.reach);
            case Property::scale:
                return node.scale > 0 ? node.reach * node.parent_scale / node.scale : 0;
            case Property::weights:
                return node.morph * node.scale;
            case Property::follow_progress: {
                const NodeId path = scene_.nodes[target.node].follow->path;
                const auto curve = path == no_id ? nullptr : geometry_.path(scene_, path);
                return curve ? curve->length() * nodes_[path].scale + node.reach : 0;
            }
            default:
                return 0;
        }
    }

    const Scene& scene_;
    GeometryCache& geometry_;
    std::vector<NodeId> order_;
    std::vector<NodeReach> nodes_;
    std::unordered_map<const Primitive*, double> radii_;
};

}  // namespace

std::vector<Lever> levers_of(const Scene& scene, ClipId clip, GeometryCache& geometry) {
    LeverFinder finder(scene, clip, geometry);
    std::vector<Lever> levers;
    for (const Channel& channel : scene.clips[clip].channels) {
        levers.push_back(finder.lever(channel.target));
    }
    return levers;
}

}  // namespace keyline
