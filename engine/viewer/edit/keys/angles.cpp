#include "viewer/edit/keys/angles.hpp"

#include <algorithm>
#include <cmath>

#include "viewer/edit/keys/handles.hpp"
#include "viewer/edit/keys/key_times.hpp"

namespace keyline {
namespace {

/// Where neighbouring quaternions have a smaller dot product, the keys are over 45 degrees apart
/// and the motion between them is looked at, in `angle_steps` steps, to see which way it goes.
constexpr double close_keys = 0.924;
constexpr int angle_steps = 8;

/// How many keys back `angles_at` starts from. It runs for each frame, on channels of any length.
constexpr std::uint32_t angle_memory = 512;

/// The step of the central differences that carry a handle between angles and quaternions.
constexpr double handle_nudge = 1e-5;

Vec4 numbers_at(const Curves& curves, std::size_t key) {
    return {curves[0].keys[key].value, curves[1].keys[key].value, curves[2].keys[key].value,
            curves[3].keys[key].value};
}

Vec4 numbers_at(const Channel& channel, std::size_t key) {
    const PackedKeys* packed = channel.packed();
    if (!packed) {
        return numbers_at(*channel.curves(), key);
    }
    const float* numbers =
        &packed->values[packed->interp == Interp::cubic ? 12 * key + 4 : 4 * key];
    return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

/// The derivative of `map` at `at`, along `change`.
template <class Map, class Point>
auto carried(const Map& map, const Point& at, const Point& change) {
    const double step = handle_nudge / std::max(glm::length(change), handle_nudge);
    return (map(at + step * change) - map(at - step * change)) / (2 * step);
}

bool is_long_way(const Curves& curves, std::size_t key) {
    return curves[0].keys[key].interp == Interp::cubic &&
           glm::dot(numbers_at(curves, key), numbers_at(curves, key + 1)) < 0;
}

std::vector<Vec3> chained_angles(const Channel& channel, const ChannelSampler& sampler,
                                 EulerOrder order, std::uint32_t first, std::uint32_t end) {
    const KeyTimes times(channel, 0);
    std::vector<Vec3> angles;
    angles.reserve(end - first);
    Vec3 near(0);
    for (std::uint32_t key = first; key < end; ++key) {
        const Vec4 numbers = numbers_at(channel, key);
        if (key > first && glm::dot(numbers, numbers_at(channel, key - 1)) < close_keys) {
            for (int step = 1; step < angle_steps; ++step) {
                const double time = std::lerp(times[key - 1], times[key], 1.0 * step / angle_steps);
                near = to_euler(sampler.rotation(time), order, near);
            }
        }
        near = to_euler(quat_from_xyzw(numbers), order, near);
        angles.push_back(near);
    }
    return angles;
}

}  // namespace

EulerOrder euler_order_of(const Scene& scene, const Channel& channel) {
    const NodeId node = channel.target.node;
    return node == no_id ? EulerOrder::xyz : scene.nodes[node].rotation_order;
}

ChannelSampler unmuted_sampler(const Channel& channel) {
    if (channel.packed() || std::ranges::none_of(*channel.curves(), &Curve::muted)) {
        return ChannelSampler(channel);
    }
    Channel unmuted = channel;
    for (Curve& curve : edit_curves(unmuted)) {
        curve.muted = false;
    }
    return ChannelSampler(unmuted);
}

std::vector<Vec3> key_angles(const Channel& channel, EulerOrder order, std::uint32_t first,
                             std::uint32_t end) {
    return chained_angles(channel, unmuted_sampler(channel), order, first, end);
}

Vec3 angles_at(const Channel& channel, EulerOrder order, double time) {
    const ChannelSampler sampler = unmuted_sampler(channel);
    const KeyTimes times(channel, 0);
    const std::uint32_t key = times.last_until(time + time_slack(time));
    const std::uint32_t first = key - std::min(key, angle_memory);
    return to_euler(sampler.rotation(time), order,
                    chained_angles(channel, sampler, order, first, key + 1).back());
}

std::array<Key, 4> quaternion_keys(const Channel& channel, std::uint32_t key) {
    return {stored_key(channel, 0, key), stored_key(channel, 1, key), stored_key(channel, 2, key),
            stored_key(channel, 3, key)};
}

std::array<Key, 3> to_angle_keys(const std::array<Key, 4>& stored, const Vec3& angles,
                                 EulerOrder order) {
    const auto angles_of = [&](const Vec4& numbers) {
        return to_euler(quat_from_xyzw(numbers), order, angles);
    };
    const Vec4 at(stored[0].value, stored[1].value, stored[2].value, stored[3].value);
    std::array<Key, 3> keys{stored[0], stored[1], stored[2]};
    for (Handle Key::* side : {&Key::in, &Key::out}) {
        Vec4 change(0);
        for (int number = 0; number < 4; ++number) {
            Handle handle = stored[number].*side;
            change[number] = rise_of(handle);
        }
        const Vec3 rise = carried(angles_of, at, change);
        for (int axis = 0; axis < 3; ++axis) {
            keys[axis].value = angles[axis];
            rise_of(keys[axis].*side) = rise[axis];
        }
    }
    return keys;
}

void write_angle_keys(Curves& curves, std::uint32_t key, const std::array<Key, 3>& angles,
                      EulerOrder order) {
    const Vec3 at(angles[0].value, angles[1].value, angles[2].value);
    const double sign = glm::dot(xyzw(from_euler(at, order)), numbers_at(curves, key)) < 0 ? -1 : 1;
    const auto numbers_of = [&](const Vec3& degrees) {
        return sign * xyzw(from_euler(degrees, order));
    };
    for (Handle Key::* side : {&Key::in, &Key::out}) {
        Vec3 change(0);
        for (int axis = 0; axis < 3; ++axis) {
            Handle handle = angles[axis].*side;
            change[axis] = rise_of(handle);
        }
        const Vec4 rise = carried(numbers_of, at, change);
        for (int number = 0; number < 4; ++number) {
            curves[number].keys[key].value = numbers_of(at)[number];
            rise_of(curves[number].keys[key].*side) = rise[number];
        }
    }
}

void share_broken_keys(Curves& curves) {
    for (std::size_t key = 0; curves.size() == 4 && key < curves[0].keys.size(); ++key) {
        const auto mode = [key](const Curve& curve) { return curve.keys[key].tangent; };
        if (std::ranges::count(curves, Tangent::broken, mode) > 0) {
            for (Curve& curve : curves) {
                curve.keys[key].tangent = Tangent::broken;
            }
        }
    }
}

bool turns_the_long_way(const Curves& curves) {
    for (std::size_t key = 0; curves.size() == 4 && key + 1 < curves[0].keys.size(); ++key) {
        if (is_long_way(curves, key)) {
            return true;
        }
    }
    return false;
}

void take_the_short_way(Curves& curves) {
    for (std::size_t key = 0; curves.size() == 4 && key + 1 < curves[0].keys.size(); ++key) {
        if (!is_long_way(curves, key)) {
            continue;
        }
        for (Curve& curve : curves) {
            Key& next = curve.keys[key + 1];
            next.value = -next.value;
            rise_of(next.in) *= -1;
            rise_of(next.out) *= -1;
        }
    }
}

}  // namespace keyline
