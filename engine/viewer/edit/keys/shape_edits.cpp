#include "viewer/edit/keys/shape_edits.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "viewer/edit/keys/angles.hpp"
#include "viewer/edit/keys/channel_access.hpp"
#include "viewer/edit/keys/handles.hpp"
#include "viewer/edit/keys/key_times.hpp"

namespace keyline {
namespace {

/// A dragged handle reaches at least this share of its usual length in time, so that its slope is
/// steep but finite.
constexpr double shortest_reach = 1e-3;

void change_each_key(Scene& scene, std::span<const KeyRef> keys,
                     const std::function<void(Key&, const KeyHandles&)>& change) {
    change_stored_keys(scene, keys, [&](Curve& curve, std::span<const std::uint32_t> picked) {
        if (curve.basis == Basis::bspline) {
            return;
        }
        const CompiledCurve compiled(curve);
        for (const std::uint32_t key : picked) {
            change(curve.keys[key], compiled.handles()[key]);
        }
    });
}

void change_each_curve(Scene& scene, std::span<const CurveRef> curves,
                       const std::function<void(Curve&)>& change) {
    std::vector<KeyRef> first_keys;
    for (const CurveRef& curve : curves) {
        first_keys.push_back({curve, 0});
    }
    change_stored_keys(scene, first_keys,
                       [&](Curve& curve, std::span<const std::uint32_t>) { change(curve); });
}

/// Slopes shape only cubic segments, so a key with none beside it has its straight ones made cubic.
void give_slopes_effect(Scene& scene, std::span<const KeyRef> keys) {
    change_stored_keys(scene, keys, [](Curve& curve, std::span<const std::uint32_t> picked) {
        std::vector<Key*> straight;
        for (const std::uint32_t key : picked) {
            const std::size_t first = key - std::min(key, 1U);
            const std::size_t end = std::min<std::size_t>(key + 1, curve.keys.size() - 1);
            const auto beside = std::span(curve.keys).subspan(first, end - first);
            if (std::ranges::count(beside, Interp::cubic, &Key::interp) > 0) {
                continue;
            }
            for (Key& from : beside) {
                if (from.interp == Interp::linear && curve.basis == Basis::keys) {
                    straight.push_back(&from);
                }
            }
        }
        for (Key* from : straight) {
            from->interp = Interp::cubic;
        }
    });
}

/// A side with no segment, as at either end, keeps its slope: it has no length to give a handle.
void free_handles(Key& key, const KeyHandles& handles) {
    freeze_handles(key, handles);
    if (handles.in.x != 0) {
        key.in = handles.in;
    }
    if (handles.out.x != 0) {
        key.out = handles.out;
    }
}

Curves euler_curves(const Channel& channel, EulerOrder order) {
    Channel unpacked = channel;
    Curves& stored = edit_curves(unpacked);
    for (Curve& curve : stored) {
        const CompiledCurve compiled(curve);
        for (std::size_t key = 0; key < curve.keys.size(); ++key) {
            if (curve.keys[key].interp == Interp::cubic ||
                (key > 0 && curve.keys[key - 1].interp == Interp::cubic)) {
                freeze_handles(curve.keys[key], compiled.handles()[key]);
            }
        }
    }
    const std::vector<Vec3> angles = key_angles(channel, order, 0, KeyTimes(channel, 0).size());
    Curves euler(stored.begin(), stored.begin() + 3);
    for (std::uint32_t key = 0; key < angles.size(); ++key) {
        const auto keys = to_angle_keys(quaternion_keys(unpacked, key), angles[key], order);
        for (std::size_t axis = 0; axis < 3; ++axis) {
            Key& converted = euler[axis].keys[key] = keys[axis];
            if (has_own_handles(converted) && !has_free_handles(converted)) {
                converted.tangent =
                    converted.in == converted.out ? Tangent::matched : Tangent::broken;
            }
        }
    }
    return euler;
}

}  // namespace

void set_interp(Scene& scene, std::span<const KeyRef> keys, Interp interp) {
    change_each_key(scene, keys, [&](Key& key, const KeyHandles&) { key.interp = interp; });
}

void set_tangent(Scene& scene, std::span<const KeyRef> keys, Tangent tangent) {
    give_slopes_effect(scene, keys);
    change_each_key(scene, keys, [&](Key& key, const KeyHandles& handles) {
        freeze_handles(key, handles);
        key.tangent = tangent;
        if (tangent != Tangent::tcb) {
            key.tcb = Vec3(0);
        }
        if (!has_own_handles(key)) {
            key.in = key.out = 0.0;
        } else if (tangent == Tangent::matched && handles.in_slope != handles.out_slope) {
            const double slope = (handles.in_slope + handles.out_slope) / 2;
            set_slope(key.in, slope);
            set_slope(key.out, slope);
        }
    });
}

void set_tcb(Scene& scene, std::span<const KeyRef> keys, const Vec3& tcb) {
    change_each_key(scene, keys, [&](Key& key, const KeyHandles&) {
        key.tangent = Tangent::tcb;
        key.in = key.out = 0.0;
        key.tcb = {within_limits(tcb.x), within_limits(tcb.y), within_limits(tcb.z)};
    });
}

void set_free_handles(Scene& scene, std::span<const KeyRef> keys, bool free) {
    give_slopes_effect(scene, keys);
    change_each_key(scene, keys, [&](Key& key, const KeyHandles& handles) {
        if (free) {
            free_handles(key, handles);
        } else if (has_free_handles(key)) {
            key.in = handles.in_slope;
            key.out = handles.out_slope;
        }
    });
}

void move_handle(Scene& scene, const HandleMove& move) {
    const bool out = move.side == TimeSide::after;
    Handle Key::* const moved = out ? &Key::out : &Key::in;
    Handle Key::* const other = out ? &Key::in : &Key::out;

    const KeyTimes times(scene, move.key.curve);
    const std::uint32_t index = move.key.key;
    if (out ? index + 1 >= times.size() : index == 0) {
        return;
    }
    const double segment = std::abs(times[out ? index + 1 : index - 1] - times[index]);
    if (segment == 0) {
        return;
    }
    const double way = out ? 1 : -1;
    const double reach = way * std::max(way * move.offset.x, shortest_reach * segment / 3);
    const double slope = within_limits(move.offset.y / reach);

    // Modes and lengths are shared by the numbers of a quaternion; only the slope is one angle's.
    change_each_key(scene, {&move.key, 1}, [&](Key& key, const KeyHandles& handles) {
        const bool broken = move.break_tangent || key.tangent == Tangent::broken ||
                            (key.tangent == Tangent::tcb && key.tcb.y != 0);
        freeze_handles(key, handles);
        key.tangent = broken ? Tangent::broken : Tangent::matched;
        if (move.free_length || has_free_handles(key)) {
            free_handles(key, handles);
            key.*moved = Vec2(within_limits(reach), 0);
            set_slope(key.*moved, out ? handles.out_slope : handles.in_slope);
        }
    });
    change_shown_keys(scene, {&move.key, 1}, [&](Key& key, const CurveRef&) {
        if (has_own_handles(key)) {
            set_slope(key.*moved, slope);
        }
        if (key.tangent == Tangent::matched) {
            set_slope(key.*other, slope);
        }
    });
}

void set_extrapolation(Scene& scene, std::span<const CurveRef> curves, TimeSide side,
                       Extrapolation extrapolation) {
    change_each_curve(scene, curves, [&](Curve& curve) {
        (side == TimeSide::before ? curve.before : curve.after) = extrapolation;
    });
}

void set_basis(Scene& scene, std::span<const CurveRef> curves, Basis basis) {
    std::vector<CurveRef> numbers(curves.begin(), curves.end());
    std::erase_if(numbers, [&](const CurveRef& curve) {
        return holds_quaternions(channel_of(scene, curve));
    });
    change_each_curve(scene, numbers, [&](Curve& curve) { curve.basis = basis; });
}

void set_muted(Scene& scene, std::span<const CurveRef> curves, bool muted) {
    change_each_curve(scene, curves, [&](Curve& curve) { curve.muted = muted; });
}

void convert_to_euler(Scene& scene, std::span<const CurveRef> curves) {
    for (const CurveRef& curve : curves) {
        const Channel& channel = channel_of(scene, curve);
        const Target target{channel.target.node, Property::rotation};
        if (holds_quaternions(channel) && !find_channel(scene.clips[curve.clip], target)) {
            Channel euler{.target = target,
                          .keys = euler_curves(channel, euler_order_of(scene, channel))};
            scene.clips.edit(curve.clip).channels.set(curve.channel, std::move(euler));
        }
    }
}

}  // namespace keyline
