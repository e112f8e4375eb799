#include "viewer/edit/keys/channel_access.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/base/limits.hpp>

#include "viewer/edit/keys/angles.hpp"
#include "viewer/edit/keys/key_times.hpp"

namespace keyline {

double within_limits(double number) {
    if (!(std::abs(number) <= limits::magnitude)) {
        throw Error(
            fmt::format("a key's numbers must lie between -{0:g} and {0:g}", limits::magnitude));
    }
    return number;
}

void change_channel(Scene& scene, ClipId clip, std::uint32_t channel,
                    const std::function<void(Curves&)>& change) {
    const Shared<Channel> before = scene.clips[clip].channels.shared(channel);
    Channel changed = *before;
    Curves& curves = edit_curves(changed);
    const bool keep_short = holds_quaternions(changed) && !turns_the_long_way(curves);
    const Curves unpacked = before->packed() ? curves : Curves();
    change(curves);
    if (curves == (before->packed() ? unpacked : *before->curves())) {
        return;
    }
    if (holds_quaternions(changed)) {
        share_broken_keys(curves);
    }
    if (keep_short) {
        take_the_short_way(curves);
    }
    scene.clips.edit(clip).channels.set(channel, std::move(changed));
}

std::vector<std::span<const KeyRef>> by_channel(std::span<const KeyRef> keys) {
    std::vector<std::span<const KeyRef>> runs;
    while (!keys.empty()) {
        const CurveRef next{keys.front().curve.clip, keys.front().curve.channel + 1, 0};
        const auto end = std::ranges::lower_bound(keys, next, {}, &KeyRef::curve);
        runs.emplace_back(keys.begin(), end);
        keys = keys.subspan(runs.back().size());
    }
    return runs;
}

std::vector<PickedKeys> stored_picks(const Channel& channel, std::span<const KeyRef> keys) {
    std::vector<PickedKeys> picks;
    for (const KeyRef& ref : keys) {
        const std::uint32_t component = holds_quaternions(channel) ? 0 : ref.curve.component;
        if (picks.empty() || picks.back().component != component) {
            picks.push_back({.component = component});
        }
        picks.back().keys.push_back(ref.key);
    }
    if (holds_quaternions(channel) && !picks.empty()) {
        std::vector<std::uint32_t> all = std::move(picks.front().keys);
        std::ranges::sort(all);
        all.erase(std::unique(all.begin(), all.end()), all.end());
        return {{0, all}, {1, all}, {2, all}, {3, all}};
    }
    return picks;
}

void change_stored_keys(Scene& scene, std::span<const KeyRef> keys,
                        const std::function<void(Curve&, std::span<const std::uint32_t>)>& change) {
    for (const auto run : by_channel(keys)) {
        const CurveRef where = run.front().curve;
        const std::vector<PickedKeys> picks = stored_picks(channel_of(scene, where), run);
        change_channel(scene, where.clip, where.channel, [&](Curves& curves) {
            for (const PickedKeys& picked : picks) {
                change(curves[picked.component], picked.keys);
            }
        });
    }
}

void change_shown_keys(Scene& scene, std::span<const KeyRef> keys,
                       const std::function<void(Key&, const CurveRef&)>& change) {
    for (const auto run : by_channel(keys)) {
        const CurveRef where = run.front().curve;
        const Channel& channel = channel_of(scene, where);
        change_channel(scene, where.clip, where.channel, [&](Curves& curves) {
            if (!holds_quaternions(channel)) {
                for (const KeyRef& ref : run) {
                    change(curves[ref.curve.component].keys[ref.key], ref.curve);
                }
                return;
            }
            const EulerOrder order = euler_order_of(scene, channel);
            const std::vector<std::uint32_t> picked = stored_picks(channel, run).front().keys;
            const std::vector<Vec3> angles = key_angles(channel, order, 0, picked.back() + 1);
            for (const std::uint32_t key : picked) {
                const auto shown = to_angle_keys(quaternion_keys(channel, key), angles[key], order);
                std::array<Key, 3> changed = shown;
                for (std::uint32_t axis = 0; axis < 3; ++axis) {
                    const CurveRef curve{where.clip, where.channel, axis};
                    if (std::ranges::binary_search(run, KeyRef{curve, key})) {
                        change(changed[axis], curve);
                    }
                }
                if (changed != shown) {
                    write_angle_keys(curves, key, changed, order);
                }
            }
        });
    }
}

std::uint32_t channel_for(Scene& scene, ClipId clip, const Target& target) {
    if (const auto found = find_channel(scene.clips[clip], target)) {
        return *found;
    }
    return scene.clips.edit(clip).channels.push_back(
        Channel{.target = target, .keys = Curves(width_of(target.property))});
}

void drop_channel_if_empty(Scene& scene, Selection& selection, ClipId clip, std::uint32_t channel) {
    if (key_count(scene.clips[clip].channels[channel]) > 0) {
        return;
    }
    scene.clips.edit(clip).channels.erase(channel);
    std::erase_if(selection.keys, [&](const KeyRef& ref) {
        return ref.curve.clip == clip && ref.curve.channel == channel;
    });
    for (KeyRef& ref : selection.keys) {
        if (ref.curve.clip == clip && ref.curve.channel > channel) {
            --ref.curve.channel;
        }
    }
}

void sort_key_refs(std::vector<KeyRef>& keys) {
    if (!std::ranges::is_sorted(keys)) {
        std::ranges::sort(keys);
    }
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
}

void erase_picked(Curve& curve, std::span<const std::uint32_t> picked) {
    std::size_t kept = 0;
    for (std::size_t key = 0; key < curve.keys.size(); ++key) {
        if (!picked.empty() && picked.front() == key) {
            picked = picked.subspan(1);
        } else {
            std::swap(curve.keys[kept++], curve.keys[key]);
        }
    }
    curve.keys.resize(kept);
}

std::vector<std::uint32_t> merge_keys(Curve& curve, std::vector<Key> added) {
    std::vector<Key> merged;
    merged.reserve(curve.keys.size() + added.size());
    std::vector<std::uint32_t> places;
    auto old = curve.keys.begin();
    for (Key& key : added) {
        for (; old != curve.keys.end() && old->time <= key.time + time_slack(key.time); ++old) {
            if (!same_time(key.time, old->time)) {
                merged.push_back(std::move(*old));
            }
        }
        places.push_back(static_cast<std::uint32_t>(merged.size()));
        merged.push_back(std::move(key));
    }
    std::move(old, curve.keys.end(), std::back_inserter(merged));
    curve.keys = std::move(merged);
    return places;
}

}  // namespace keyline
