#include "viewer/edit/keying.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <keyline/anim/sampler.hpp>
#include <keyline/scene/properties.hpp>

#include "viewer/edit/keys/angles.hpp"
#include "viewer/edit/keys/channel_access.hpp"
#include "viewer/edit/keys/key_edits.hpp"
#include "viewer/edit/keys/key_times.hpp"
#include "viewer/edit/keys/property_curves.hpp"

namespace keyline {
namespace {

/// A gizmo hands back every number of a transform, some of them through a float matrix. One that
/// differs by less than this share has not been changed.
constexpr double unchanged_share = 1e-6;

bool has_changed(double before, double after) {
    return std::abs(after - before) > unchanged_share * std::max(1.0, std::abs(before));
}

std::optional<CurveRef> moving_curve(const Scene& scene, const Keying& keying, const Target& target,
                                     std::uint32_t component) {
    const auto curves = moving_curves(scene, keying.clips, target);
    return component < curves.size() ? curves[component] : std::nullopt;
}

/// The numbers that an optional component stands for.
std::vector<std::uint32_t> components_of(const Scene& scene, const Target& target,
                                         std::optional<std::uint32_t> component) {
    std::vector<std::uint32_t> components;
    for (std::uint32_t index = 0; index < width_of(scene, target); ++index) {
        if (component.value_or(index) == index) {
            components.push_back(index);
        }
    }
    return components;
}

double unkeyed_value(const Scene& scene, const Keying& keying, const Target& target,
                     std::uint32_t component) {
    if (target.property != Property::follow_progress || scene.nodes[target.node].follow->progress) {
        return rest_value(scene, target, component);
    }
    double duration = 0;
    for (const ClipId clip : keying.clips) {
        duration =
            std::max(duration, clip < scene.clips.size() ? duration_of(scene.clips[clip]) : 0);
    }
    return duration > 0 ? keying.time / duration : 0;
}

Vec3 shown_vector(const Scene& scene, const Keying& keying, const Target& target) {
    return {shown_value(scene, keying, target, 0), shown_value(scene, keying, target, 1),
            shown_value(scene, keying, target, 2)};
}

void set_rest_angles(Scene& scene, NodeId id, const Vec3& degrees) {
    Object3D& node = scene.nodes.edit(id);
    if (node.quaternion) {
        node.quaternion = from_euler(degrees, node.rotation_order);
    } else {
        node.rotation = degrees;
    }
}

void set_rest_number(Scene& scene, const Target& target, std::uint32_t component, double value) {
    if (target.property == Property::rotation) {
        Vec3 degrees = scene.nodes[target.node].euler();
        degrees[static_cast<int>(component)] = value;
        set_rest_angles(scene, target.node, degrees);
    } else {
        set_rest_value(scene, target, component, value);
    }
}

/// Keeps the selection on the same keys after `curve`'s channel has gained or lost some.
void reselect_by_time(const Scene& before, const Scene& scene, Selection& selection,
                      const CurveRef& curve) {
    for (KeyRef& ref : selection.keys) {
        const KeyTimes old_times(before, ref.curve);
        const KeyTimes times(scene, ref.curve);
        if (ref.curve.clip == curve.clip && ref.curve.channel == curve.channel &&
            ref.key < old_times.size() && times.size() != old_times.size()) {
            ref.key = times.find(old_times[ref.key]).value_or(no_id);
        }
    }
    drop_missing_keys(scene, selection);
    selection.keys.erase(std::unique(selection.keys.begin(), selection.keys.end()),
                         selection.keys.end());
}

/// What `write_key` takes to give one number of a curve this value.
Vec3 key_numbers(const Scene& scene, const CurveRef& curve, Vec3 angles, double value) {
    angles[holds_quaternions(channel_of(scene, curve)) ? static_cast<int>(curve.component) : 0] =
        value;
    return angles;
}

/// Keys one number with a new value, or as it stands if there is none.
void key_number(Scene& scene, Selection& selection, const Keying& keying, const Target& target,
                std::uint32_t component, std::optional<double> value) {
    const Scene before = scene;
    const auto moving = moving_curve(scene, keying, target, component);
    const double old = shown_value(scene, keying, target, component);
    const Vec3 angles =
        target.property == Property::rotation ? shown_vector(scene, keying, target) : Vec3(0);
    const CurveRef curve =
        moving ? *moving : curve_to_start(scene, keying.clips, target, component);
    if (moving && !value) {
        Selection added;
        insert_keys(scene, added, {&curve, 1}, keying.time);
    } else {
        if (value && KeyTimes(scene, curve).empty() && keying.time > time_slack(0)) {
            const double at_start = shown_value(before, {keying.clips, 0}, target, component);
            write_key(scene, curve, 0, key_numbers(scene, curve, angles, at_start));
        }
        write_key(scene, curve, keying.time,
                  key_numbers(scene, curve, angles, value.value_or(old)));
    }
    reselect_by_time(before, scene, selection, curve);
}

void remove_key(Scene& scene, Selection& selection, const Keying& keying, const Target& target,
                std::uint32_t component) {
    const auto curve = moving_curve(scene, keying, target, component);
    const auto key = curve ? KeyTimes(scene, *curve).find(keying.time) : std::nullopt;
    if (!key) {
        return;
    }
    const Scene before = scene;
    if (KeyTimes(scene, *curve).size() == 1) {
        if (holds_quaternions(channel_of(scene, *curve))) {
            set_rest_angles(scene, target.node, shown_vector(scene, keying, target));
        } else {
            set_rest_number(scene, target, component,
                            shown_value(scene, keying, target, component));
        }
    }
    const KeyRef ref{*curve, *key};
    change_stored_keys(scene, {&ref, 1}, [](Curve& stored, std::span<const std::uint32_t> keys) {
        stored.keys.erase(stored.keys.begin() + keys.front());
    });
    reselect_by_time(before, scene, selection, *curve);
    drop_channel_if_empty(scene, selection, curve->clip, curve->channel);
}

void set_changed_numbers(Scene& scene, Selection& selection, const Keying& keying,
                         const Target& target, const Vec3& now, const Vec3& wanted) {
    for (int axis = 0; axis < 3; ++axis) {
        if (has_changed(now[axis], wanted[axis])) {
            set_value(scene, selection, keying, target, static_cast<std::uint32_t>(axis),
                      wanted[axis]);
        }
    }
}

/// A quaternion takes its three angles at once: one by one, each would be read back from a
/// rotation that is neither the old nor the new, perhaps as other angles.
void set_rotation(Scene& scene, Selection& selection, const Keying& keying, NodeId node,
                  const Quat& rotation) {
    const Target target{node, Property::rotation};
    const EulerOrder order = scene.nodes[node].rotation_order;
    const Vec3 now = shown_vector(scene, keying, target);
    if (degrees_between(from_euler(now, order), unit_rotation(rotation)) < 100 * unchanged_share) {
        return;
    }
    // Rounded, or 45 degrees would come back from the quaternion as 44.99999999999999.
    const Vec3 wanted = glm::round(to_euler(rotation, order, now) * 1e10) / 1e10;
    auto curves = moving_curves(scene, keying.clips, target);
    if (!curves[0] && !curves[1] && !curves[2] && scene.nodes[node].quaternion) {
        if (!keying.auto_key) {
            scene.nodes.edit(node).quaternion = unit_rotation(rotation);
            return;
        }
        set_value(scene, selection, keying, target, 0, now.x);
        curves = moving_curves(scene, keying.clips, target);
    }
    if (curves[0] && holds_quaternions(channel_of(scene, *curves[0]))) {
        const Scene before = scene;
        write_key(scene, *curves[0], keying.time, wanted);
        reselect_by_time(before, scene, selection, *curves[0]);
    } else {
        set_changed_numbers(scene, selection, keying, target, now, wanted);
    }
}

}  // namespace

double shown_value(const Scene& scene, const Keying& keying, const Target& target,
                   std::uint32_t component) {
    const auto curve = moving_curve(scene, keying, target, component);
    if (!curve) {
        return unkeyed_value(scene, keying, target, component);
    }
    const Channel& channel = channel_of(scene, *curve);
    if (holds_quaternions(channel) && target.property == Property::rotation) {
        return angles_at(channel, euler_order_of(scene, channel),
                         keying.time)[static_cast<int>(component)];
    }
    const double value = ChannelSampler(channel).value(component, keying.time);
    return channel.target.property == target.property ? value
                                                      : focal_length_of(glm::radians(value));
}

void set_value(Scene& scene, Selection& selection, const Keying& keying, const Target& target,
               std::uint32_t component, double value) {
    within_limits(value);
    if (keying.auto_key || moving_curve(scene, keying, target, component)) {
        key_number(scene, selection, keying, target, component, value);
    } else {
        set_rest_number(scene, target, component, value);
    }
}

void set_local_transform(Scene& scene, Selection& selection, const Keying& keying, NodeId node,
                         const Transform& local) {
    for (const auto& [property, wanted] : {std::pair(Property::translation, local.translation),
                                           std::pair(Property::scale, local.scale)}) {
        const Target target{node, property};
        set_changed_numbers(scene, selection, keying, target, shown_vector(scene, keying, target),
                            wanted);
    }
    set_rotation(scene, selection, keying, node, local.rotation);
}

KeyState key_state(const Scene& scene, const Keying& keying, const Target& target,
                   std::optional<std::uint32_t> component) {
    const auto curves = moving_curves(scene, keying.clips, target);
    KeyState state = KeyState::still;
    for (const std::uint32_t index : components_of(scene, target, component)) {
        if (const auto& curve = curves[index]) {
            const bool keyed = KeyTimes(scene, *curve).find(keying.time).has_value();
            state = std::max(state, keyed ? KeyState::keyed : KeyState::animated);
        }
    }
    return state;
}

void add_key(Scene& scene, Selection& selection, const Keying& keying, const Target& target,
             std::optional<std::uint32_t> component) {
    for (const std::uint32_t index : components_of(scene, target, component)) {
        key_number(scene, selection, keying, target, index, std::nullopt);
    }
}

void toggle_key(Scene& scene, Selection& selection, const Keying& keying, const Target& target,
                std::optional<std::uint32_t> component) {
    if (key_state(scene, keying, target, component) != KeyState::keyed) {
        add_key(scene, selection, keying, target, component);
        return;
    }
    for (const std::uint32_t index : components_of(scene, target, component)) {
        remove_key(scene, selection, keying, target, index);
    }
}

std::vector<double> translation_key_times(const Scene& scene, const std::vector<ClipId>& clips,
                                          NodeId node) {
    std::vector<double> all;
    for (const auto& curve : moving_curves(scene, clips, {node, Property::translation})) {
        const KeyTimes times = curve ? KeyTimes(scene, *curve) : KeyTimes();
        for (std::uint32_t key = 0; key < times.size(); ++key) {
            all.push_back(times[key]);
        }
    }
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end(), same_time), all.end());
    return all;
}

void move_translation_key(Scene& scene, Selection& selection, const std::vector<ClipId>& clips,
                          NodeId node, double time, const Vec3& position) {
    const Target target{node, Property::translation};
    const std::vector<double> times = translation_key_times(scene, clips, node);
    const Keying keying{clips, time, true};
    const Vec3 now = shown_vector(scene, keying, target);
    for (std::uint32_t axis = 0; axis < 3; ++axis) {
        if (!has_changed(now[static_cast<int>(axis)], position[static_cast<int>(axis)])) {
            continue;
        }
        // The trail's other keys are to stay where they are, on an axis with no key there too.
        const auto next = std::ranges::upper_bound(times, time + time_slack(time));
        const auto own = std::ranges::lower_bound(times, time - time_slack(time));
        if (own != times.begin()) {
            add_key(scene, selection, {clips, *(own - 1)}, target, axis);
        }
        if (next != times.end()) {
            add_key(scene, selection, {clips, *next}, target, axis);
        }
    }
    set_changed_numbers(scene, selection, keying, target, now, position);
}

}  // namespace keyline
