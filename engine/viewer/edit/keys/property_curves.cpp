#include "viewer/edit/keys/property_curves.hpp"

#include <algorithm>
#include <array>

#include <keyline/anim/insert_key.hpp>
#include <keyline/scene/properties.hpp>

#include "viewer/edit/clip_edits.hpp"
#include "viewer/edit/keys/angles.hpp"
#include "viewer/edit/keys/channel_access.hpp"
#include "viewer/edit/keys/handles.hpp"
#include "viewer/edit/keys/key_times.hpp"

namespace keyline {
namespace {

/// The other property that can hold the same motion.
Property other_form(Property property) {
    return property == Property::rotation              ? Property::quaternion
           : property == Property::camera_focal_length ? Property::camera_fov
                                                       : property;
}

/// The clip's channels for `target`, in either form.
std::vector<std::uint32_t> channels_for(const Clip& clip, const Target& target) {
    const Target other{target.node, other_form(target.property), target.material};
    std::vector<std::uint32_t> found;
    std::uint32_t index = 0;
    for (const Channel& channel : clip.channels) {
        if (channel.target == target || channel.target == other) {
            found.push_back(index);
        }
        ++index;
    }
    return found;
}

/// The key at `time`. A new one has its neighbour's modes, but no handles that were shaped for
/// another place.
std::uint32_t key_to_set(Curve& curve, double time) {
    curve.muted = false;
    if (curve.basis == Basis::bspline && !curve.keys.empty()) {
        return static_cast<std::uint32_t>(insert_key(curve, time));
    }
    const KeyTimes times(curve);
    if (const auto found = times.find(time)) {
        return *found;
    }
    Key key{.time = time};
    if (!curve.keys.empty()) {
        const Key& neighbour = curve.keys[times.last_until(time)];
        key.interp = neighbour.interp;
        key.tangent = has_own_handles(neighbour) ? Tangent::automatic : neighbour.tangent;
        key.tcb = neighbour.tcb;
    }
    return merge_keys(curve, {key}).front();
}

}  // namespace

std::vector<std::optional<CurveRef>> moving_curves(const Scene& scene,
                                                   const std::vector<ClipId>& clips,
                                                   const Target& target) {
    std::vector<std::optional<CurveRef>> curves(width_of(scene, target));
    for (const ClipId clip : clips) {
        if (clip >= scene.clips.size()) {
            continue;
        }
        for (const std::uint32_t index : channels_for(scene.clips[clip], target)) {
            const Channel& channel = scene.clips[clip].channels[index];
            for (std::uint32_t component = 0; component < curves.size(); ++component) {
                if (!KeyTimes(channel, component).empty() && !is_muted(channel, component)) {
                    curves[component] = CurveRef{clip, index, component};
                }
            }
        }
    }
    return curves;
}

CurveRef curve_to_start(Scene& scene, const std::vector<ClipId>& clips, Target target,
                        std::uint32_t component) {
    if (scene.clips.empty()) {
        add_clip(scene, "main");
    }
    const ClipId clip = clips.empty() || clips.back() >= scene.clips.size() ? 0 : clips.back();
    if (const auto found = channels_for(scene.clips[clip], target); !found.empty()) {
        return {clip, found.back(), component};
    }
    if (target.property == Property::rotation && scene.nodes[target.node].quaternion) {
        target.property = Property::quaternion;
    }
    return {clip, channel_for(scene, clip, target), component};
}

void write_key(Scene& scene, const CurveRef& curve, double time, const Vec3& shown) {
    const Channel& channel = channel_of(scene, curve);
    const EulerOrder order = euler_order_of(scene, channel);
    change_channel(scene, curve.clip, curve.channel, [&](Curves& curves) {
        if (!holds_quaternions(channel)) {
            curves.resize(std::max<std::size_t>(curves.size(), curve.component + 1));
            const std::uint32_t key = key_to_set(curves[curve.component], time);
            curves[curve.component].keys[key].value =
                channel.target.property == Property::camera_fov ? glm::degrees(yfov_of(shown.x))
                                                                : shown.x;
            return;
        }
        const KeyTimes times(channel, 0);
        const Vec3 old = times.empty() ? shown : angles_at(channel, order, time);
        const Vec4 near = xyzw(times.empty() ? from_euler(shown, order)
                                             : unmuted_sampler(channel).rotation(time));
        std::array<Key, 4> stored;
        std::uint32_t key = 0;
        for (int number = 0; number < 4; ++number) {
            key = key_to_set(curves[number], time);
            if (!times.find(time)) {
                curves[number].keys[key].value = near[number];
            }
            stored[number] = curves[number].keys[key];
        }
        std::array<Key, 3> angles = to_angle_keys(stored, old, order);
        for (int axis = 0; axis < 3; ++axis) {
            angles[axis].value = shown[axis];
        }
        write_angle_keys(curves, key, angles, order);
    });
}

}  // namespace keyline
