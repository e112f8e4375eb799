#include <keyline/io/gltf/write/baking.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

#include <keyline/analysis/common/placing.hpp>
#include <keyline/io/gltf/write/exact_keys.hpp>
#include <keyline/io/gltf/write/linear_keys.hpp>
#include <keyline/scene/properties.hpp>

namespace keyline {
namespace {

/// The promise is 1 mm and 0.05 degrees. Levers are estimates, so only part of it is shared out.
constexpr double baking_metres = 0.0007;
constexpr double baking_degrees = 0.04;
/// Of a value that moves nothing, such as a colour, or of 1 if that is more.
constexpr double baking_fraction = 0.0005;
/// Below these, floats could not hold the keys any better.
constexpr double finest_baking_degrees = 1e-4;
constexpr double finest_baking_value = 1e-6;

void copy_rotation(const Quat& rotation, std::span<double> out) {
    const Vec4 numbers = xyzw(rotation);
    std::copy_n(&numbers[0], 4, out.begin());
}

void add_motion_breaks(Signal& motion, const Channel& channel) {
    const std::vector<double> bounds = segment_bounds(channel, motion.range.end);
    motion.breaks.insert(motion.breaks.end(), bounds.begin(), bounds.end());
}

}  // namespace

Target gltf_target(Target target) {
    if (target.property == Property::rotation) {
        target.property = Property::quaternion;
    } else if (target.property == Property::camera_focal_length) {
        target.property = Property::camera_fov;
    }
    return target;
}

Transform follower_transform(const Evaluator& evaluator, NodeId node, double time,
                             const Mat4& from_world) {
    // The frame has no scale, so the node's own is all there is. Its signs are taken out, as a
    // matrix cannot tell them from a turn.
    Mat4 matrix = from_world * evaluator.world_at(node, time);
    const Vec3 scale = evaluator.local_at(node, time).scale;
    for (int axis = 0; axis < 3; ++axis) {
        matrix[axis] /= scale[axis] == 0 ? 1 : scale[axis];
    }
    Transform transform = decompose(matrix);
    transform.scale = scale;
    return transform;
}

bool keys_rest_at(const FittedKeys& keys, const Transform& rest) {
    if (keys.values.size() != keys.width) {
        return false;
    }
    const std::vector<float>& v = keys.values;
    if (keys.width == 3) {
        return glm::distance(Vec3(v[0], v[1], v[2]), Vec3(glm::vec3(rest.translation))) <=
               finest_baking_value;
    }
    return degrees_between(unit_rotation(quat_from_xyzw({v[0], v[1], v[2], v[3]})),
                           rest.rotation) <= finest_baking_degrees;
}

ClipBaker::ClipBaker(const Scene& scene, ClipId clip, GeometryCache& geometry, bool linear_keys)
    : scene_(scene),
      clip_(clip),
      geometry_(geometry),
      end_(duration_of(scene.clips[clip])),
      linear_keys_(linear_keys) {}

const Evaluator& ClipBaker::evaluator() {
    if (!evaluator_) {
        evaluator_.emplace(scene_, std::vector{clip_});
    }
    return *evaluator_;
}

/// Fitting and cutting into lines each get half of the tolerance, if both are done.
FittedKeys ClipBaker::fit(const Signal& motion, const Target& target) {
    return finish(fit_keys(motion, tolerance(target) / (linear_keys_ ? 2 : 1)), target);
}

FittedKeys ClipBaker::finish(FittedKeys keys, const Target& target) {
    return linear_keys_ ? as_linear_keys(keys, target.property, tolerance(target) / 2)
                        : std::move(keys);
}

void ClipBaker::find_levers() {
    // A follower gets a translation and a rotation in the glTF, whether or not it has any here.
    Scene baked = scene_;
    Clip& clip = baked.clips.edit(clip_);
    for (NodeId node = 0; node < scene_.nodes.size(); ++node) {
        for (const Property property : {Property::translation, Property::rotation}) {
            if (scene_.nodes[node].follow && !scene_.nodes[node].removed &&
                !find_channel(clip, {node, property})) {
                clip.channels.push_back(Channel{{node, property}});
            }
        }
    }
    const std::vector<Lever> levers = levers_of(baked, clip_, geometry_);
    for (std::uint32_t i = 0; i < levers.size(); ++i) {
        levers_.emplace(gltf_target(clip.channels[i].target), levers[i]);
    }
}

double ClipBaker::tolerance(const Target& target) {
    if (target.property == Property::camera_fov) {
        return baking_degrees / 2;
    }
    if (group_of(target.property) > PropertyGroup::weights) {
        return baking_fraction * std::max(1.0, std::abs(rest_value(scene_, target, 0)));
    }
    if (levers_.empty()) {
        find_levers();
    }
    const Lever lever = levers_.at(target);
    const double moving = baking_metres / (lever.length * lever.chain);
    if (target.property != Property::quaternion) {
        return std::clamp(
            moving, finest_baking_value,
            target.property == Property::translation ? baking_metres : baking_fraction);
    }
    const Object3D& node = scene_.nodes[target.node];
    const bool carries = !node.children.empty() || is_solid(node);
    return std::clamp(carries ? moving : infinity, finest_baking_degrees,
                      std::max(finest_baking_degrees, baking_degrees / lever.chain));
}

FittedKeys ClipBaker::keys(const Target& target, std::span<const Channel* const> channels) {
    const std::uint32_t width = width_of(scene_, target);
    if (channels.size() == 1 && channels.front()->target == target) {
        std::vector<double> rest(width);
        for (std::uint32_t i = 0; i < width; ++i) {
            rest[i] = rest_value(scene_, target, i);
        }
        if (std::optional<FittedKeys> exact = exact_keys(*channels.front(), rest, end_)) {
            return finish(std::move(*exact), target);
        }
    }
    Signal motion{
        .width = width, .rotation = target.property == Property::quaternion, .range = {0, end_}};
    for (const Channel* channel : channels) {
        add_motion_breaks(motion, *channel);
    }
    const Evaluator& poses = evaluator();
    motion.sample = [&](double time, std::span<double> value) {
        if (motion.rotation) {
            copy_rotation(poses.local_at(target.node, time).rotation, value);
            return;
        }
        for (std::uint32_t i = 0; i < width; ++i) {
            value[i] = poses.value_at(target, i, time);
        }
    };
    return fit(motion, target);
}

FittedKeys ClipBaker::follower_keys(const Target& target, const Mat4& from_world) {
    const bool rotation = target.property == Property::quaternion;
    Signal motion{.width = width_of(target.property), .rotation = rotation, .range = {0, end_}};
    std::vector<NodeId> placing = all_placing(scene_, target.node);
    std::ranges::sort(placing);
    for (const Channel& channel : scene_.clips[clip_].channels) {
        if (places_node(channel.target.property) &&
            std::ranges::binary_search(placing, channel.target.node)) {
            add_motion_breaks(motion, channel);
        }
    }
    const Evaluator& poses = evaluator();
    motion.sample = [&](double time, std::span<double> value) {
        const Transform transform = follower_transform(poses, target.node, time, from_world);
        if (rotation) {
            copy_rotation(transform.rotation, value);
        } else {
            std::copy_n(&transform.translation[0], 3, value.begin());
        }
    };
    return fit(motion, target);
}

}  // namespace keyline
