// Moving keys in time, in curves or, where there are many channels, in their packed form.
#include <algorithm>
#include <cmath>
#include <utility>

#include <keyline/base/error.hpp>

#include "viewer/edit/keys/channel_access.hpp"
#include "viewer/edit/keys/handles.hpp"
#include "viewer/edit/keys/key_edits.hpp"
#include "viewer/edit/keys/key_times.hpp"

namespace keyline {
namespace {

using TimeMap = std::function<double(double)>;

/// Up to this many channels are unpacked, since the evaluator takes in a few changed curves more
/// cheaply than changed packed keys. More stay packed: as curves they take 30 times the memory.
constexpr std::size_t most_unpacked = 16;

void scale_in_time(Key& key, double scale) {
    for (Handle* handle : {&key.in, &key.out}) {
        if (Vec2* offset = std::get_if<Vec2>(handle)) {
            offset->x = within_limits(offset->x * scale);
        } else {
            rise_of(*handle) = within_limits(rise_of(*handle) / scale);
        }
    }
    if (scale < 0) {
        std::swap(key.in, key.out);
        key.tcb.z = 0 - key.tcb.z;
    }
}

/// Returns the new index of each picked key.
std::vector<std::uint32_t> retime_curve(Curve& curve, std::span<const std::uint32_t> picked,
                                        const TimeMap& map, double scale) {
    std::vector<Key> moved;
    std::vector<std::uint32_t> slots(picked.size());
    double last_time = 0;
    for (std::size_t step = 0; step < picked.size(); ++step) {
        const std::size_t index = scale < 0 ? picked.size() - 1 - step : step;
        Key key = curve.keys[picked[index]];
        if (scale < 0) {
            // A segment's shape is kept by the key that it leaves, which is now its other end.
            key.interp = curve.keys[picked[(index + picked.size() - 1) % picked.size()]].interp;
        }
        scale_in_time(key, scale);
        const bool was_jump = std::exchange(last_time, key.time) == key.time;
        key.time = within_limits(map(key.time));
        if (!moved.empty() && !was_jump && moved.back().time == key.time) {
            moved.pop_back();
        }
        slots[index] = static_cast<std::uint32_t>(moved.size());
        moved.push_back(std::move(key));
    }
    erase_picked(curve, picked);
    const std::vector<std::uint32_t> places = merge_keys(curve, std::move(moved));
    for (std::uint32_t& slot : slots) {
        slot = places[slot];
    }
    return slots;
}

/// What retiming does to packed keys, which is the same for all channels with the same times.
struct PackedRetiming {
    Slice<float> old_times;
    std::vector<std::uint32_t> picked;
    std::vector<std::uint32_t> places;   ///< where each picked key goes
    std::vector<std::uint32_t> sources;  ///< the old index of each key
    std::vector<bool> moved;
    Slice<float> times;
    bool same_order = true;
};

/// Retimes a curve whose values are its keys' indices, to see where each goes.
PackedRetiming plan_retiming(const Slice<float>& old_times,
                             const std::vector<std::uint32_t>& picked, const TimeMap& map,
                             double scale) {
    Curve numbered{.keys = std::vector<Key>(old_times.size())};
    for (std::uint32_t key = 0; key < old_times.size(); ++key) {
        numbered.keys[key] = {.time = old_times[key], .value = static_cast<double>(key)};
    }
    PackedRetiming plan{old_times, picked, retime_curve(numbered, picked, map, scale)};
    std::vector<float> times(numbered.keys.size());
    for (std::size_t key = 0; key < times.size(); ++key) {
        times[key] = static_cast<float>(numbered.keys[key].time);
        plan.sources.push_back(static_cast<std::uint32_t>(numbered.keys[key].value));
        plan.moved.push_back(std::ranges::binary_search(picked, plan.sources.back()));
    }
    plan.same_order = times.size() == old_times.size() && std::ranges::is_sorted(plan.sources);
    plan.times = Slice(std::move(times));
    return plan;
}

PackedKeys retimed(const PackedKeys& packed, const PackedRetiming& plan, double scale) {
    const bool slopes_change = packed.interp == Interp::cubic && scale != 1;
    if (plan.same_order && !slopes_change) {
        return {packed.interp, packed.width, plan.times, packed.values};
    }
    const std::size_t stride = packed.values.size() / packed.times.size();
    std::vector<float> values(stride * plan.sources.size());
    for (std::size_t key = 0; key < plan.sources.size(); ++key) {
        const auto row = std::span(values).subspan(key * stride, stride);
        std::copy_n(&packed.values[plan.sources[key] * stride], stride, row.begin());
        for (std::size_t number = 0; slopes_change && plan.moved[key] && number < packed.width;
             ++number) {
            float& in = row.first(packed.width)[number];
            float& out = row.last(packed.width)[number];
            in = static_cast<float>(within_limits(double{in} / scale));
            out = static_cast<float>(within_limits(double{out} / scale));
            if (scale < 0) {
                std::swap(in, out);
            }
        }
    }
    return {packed.interp, packed.width, plan.times, Slice(std::move(values))};
}

/// Returns false, with nothing changed, if the channel cannot stay packed. `plan` is that of the
/// channel before, and is made anew if it does not fit this one.
bool retime_packed(Scene& scene, const CurveRef& where, std::span<const PickedKeys> picks,
                   PackedRetiming& plan, const TimeMap& map, double scale) {
    const Channel& channel = channel_of(scene, where);
    const PackedKeys* packed = channel.packed();
    const std::vector<std::uint32_t>& picked = picks.front().keys;
    if (!packed || std::ranges::count(picks, picked, &PickedKeys::keys) != packed->width) {
        return false;
    }
    if (plan.old_times != packed->times || plan.picked != picked) {
        plan = plan_retiming(packed->times, picked, map, scale);
    }
    // Cubic quaternions that get new neighbours may have to change their signs.
    if (!plan.same_order && packed->interp == Interp::cubic && holds_quaternions(channel)) {
        return false;
    }
    if (PackedKeys keys = retimed(*packed, plan, scale); keys != *packed) {
        scene.clips.edit(where.clip).channels.edit(where.channel).keys = std::move(keys);
    }
    return true;
}

void retime_selection(Scene& scene, Selection& selection, const TimeMap& map, double scale) {
    std::vector<KeyRef> moved;
    moved.reserve(selection.keys.size());
    const auto follow = [&](std::span<const KeyRef> refs, const std::vector<std::uint32_t>& picked,
                            const std::vector<std::uint32_t>& places) {
        for (const KeyRef& ref : refs) {
            const auto slot = std::ranges::lower_bound(picked, ref.key) - picked.begin();
            moved.push_back({ref.curve, places[static_cast<std::size_t>(slot)]});
        }
    };
    const std::vector<std::span<const KeyRef>> runs = by_channel(selection.keys);
    PackedRetiming plan;
    for (const auto run : runs) {
        const CurveRef where = run.front().curve;
        const bool joined = holds_quaternions(channel_of(scene, where));
        const std::vector<PickedKeys> picks = stored_picks(channel_of(scene, where), run);
        if (runs.size() > most_unpacked && retime_packed(scene, where, picks, plan, map, scale)) {
            follow(run, plan.picked, plan.places);
            continue;
        }
        change_channel(scene, where.clip, where.channel, [&](Curves& curves) {
            for (const auto& [component, keys] : picks) {
                follow(joined ? run.first(component == 0 ? run.size() : 0)
                              : keys_on(run, {where.clip, where.channel, component}),
                       keys, retime_curve(curves[component], keys, map, scale));
            }
        });
    }
    sort_key_refs(moved);
    selection.keys = std::move(moved);
}

}  // namespace

void retime_keys(Scene& scene, Selection& selection, const KeyStretch& stretch) {
    if (stretch.scale == 0) {
        throw Error("keys cannot be scaled to no time at all");
    }
    if (stretch.scale != 1 || stretch.shift != 0) {
        // A key that is meant for a frame goes exactly there, whatever rounding it has been
        // through.
        const auto onto_frames = [&stretch, fps = scene.fps](double time) {
            const double moved = stretch(time);
            const double frame = std::round(moved * fps) / fps;
            return std::abs(frame - moved) < 1e-6 ? frame : moved;
        };
        retime_selection(scene, selection, onto_frames, stretch.scale);
    }
}

void snap_keys(Scene& scene, Selection& selection) {
    const auto nearest_frame = [fps = scene.fps](double time) {
        return std::round(time * fps) / fps;
    };
    retime_selection(scene, selection, nearest_frame, 1);
}

}  // namespace keyline
