#include "viewer/edit/keys/easing.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "viewer/edit/keys/angles.hpp"
#include "viewer/edit/keys/channel_access.hpp"
#include "viewer/edit/keys/handles.hpp"
#include "viewer/edit/keys/key_times.hpp"

namespace keyline {
namespace {

Key shape_key(double time, double value, const Handle& in, const Handle& out) {
    return {.time = time,
            .value = value,
            .tangent = in == out ? Tangent::matched : Tangent::broken,
            .in = in,
            .out = out};
}

Curve one_segment(const Handle& out, const Handle& in) {
    return {.keys = {shape_key(0, 0, 0.0, out), shape_key(1, 1, in, 0.0)}};
}

Curve plain_segment(Interp interp) {
    return {.keys = {{.interp = interp}, {.time = 1, .value = 1}}};
}

/// A fall under gravity and three rebounds, each at half the speed of the landing before it. Every
/// piece is a parabola, which a cubic holds exactly.
Curve bounce_shape() {
    const double fall = 1 / (1 + 2 * (0.5 + 0.25 + 0.125));
    Curve shape{.keys = {shape_key(0, 0, 0.0, 0.0)}};
    double time = fall;
    double speed = 2 / fall;
    for (int rebound = 0; rebound < 3; ++rebound) {
        shape.keys.push_back(shape_key(time, 1, speed, -speed / 2));
        speed /= 2;
        time += speed * fall * fall;
    }
    shape.keys.push_back(shape_key(1, 1, speed, 0.0));
    return shape;
}

Curve spring_shape() {
    Curve shape{.keys = {shape_key(0, 0, 0.0, 0.0)}};
    for (int swing = 1; swing < 5; ++swing) {
        shape.keys.push_back(shape_key(swing / 5.0, 1 - std::pow(-0.35, swing), 0.0, 0.0));
    }
    shape.keys.push_back(shape_key(1, 1, 0.0, 0.0));
    return shape;
}

/// A handle of the unit square, on a segment of this duration and rise.
Handle fitted_handle(const Handle& handle, const Vec2& size) {
    const Vec2* offset = std::get_if<Vec2>(&handle);
    return offset ? Handle(*offset * size)
                  : Handle(within_limits(std::get<double>(handle) * size.y / size.x));
}

/// The keys that the eased segments leave.
std::vector<std::uint32_t> eased_segments(const Curve& curve,
                                          std::span<const std::uint32_t> picked) {
    std::vector<std::uint32_t> segments;
    for (std::size_t i = 0; i < picked.size() && curve.keys.size() > 1; ++i) {
        const std::uint32_t key = picked[i];
        const bool follows = i > 0 && picked[i - 1] + 1 == key;
        if ((i + 1 < picked.size() && picked[i + 1] == key + 1) || !follows) {
            const std::uint32_t segment = key + 1 < curve.keys.size() ? key : key - 1;
            if (curve.keys[segment].time < curve.keys[segment + 1].time) {
                segments.push_back(segment);
            }
        }
    }
    return segments;
}

void ease_curve(Curve& curve, std::span<const std::uint32_t> picked, const Curve& shape) {
    if (curve.basis == Basis::bspline) {
        return;
    }
    const CompiledCurve before(curve);
    const auto freeze = [&](std::size_t key) {
        freeze_handles(curve.keys[key], before.handles()[key]);
    };
    std::vector<Key> inner;
    for (const std::uint32_t segment : eased_segments(curve, picked)) {
        Key& from = curve.keys[segment];
        Key& to = curve.keys[segment + 1];
        from.interp = shape.keys.front().interp;
        if (from.interp != Interp::cubic) {
            continue;
        }
        const Vec2 size(to.time - from.time, to.value - from.value);
        freeze(segment);
        freeze(segment + 1);
        from.out = fitted_handle(shape.keys.front().out, size);
        to.in = fitted_handle(shape.keys.back().in, size);
        from.tangent = to.tangent = Tangent::broken;
        for (Key key : std::span(shape.keys).subspan(1, shape.keys.size() - 2)) {
            key.time = from.time + key.time * size.x;
            key.value = within_limits(from.value + key.value * size.y);
            key.in = fitted_handle(key.in, size);
            key.out = fitted_handle(key.out, size);
            if (key.time - from.time > 10 * time_slack(key.time)) {
                inner.push_back(key);
            }
        }
    }
    merge_keys(curve, std::move(inner));
}

/// Easing breaks the keys that it shapes. One whose sides came out in line is matched again, unless
/// it was broken before.
void match_smooth_keys(Curve& curve, const Curve& before) {
    const std::vector<KeyHandles> handles = key_handles(curve.keys);
    const KeyTimes old_times(before);
    for (std::size_t index = 1; index + 1 < curve.keys.size(); ++index) {
        Key& key = curve.keys[index];
        const std::optional<std::uint32_t> old = old_times.find(key.time);
        if (key.tangent == Tangent::broken && old && before.keys[*old].tangent != Tangent::broken &&
            handles[index].in_slope == handles[index].out_slope) {
            key.tangent = Tangent::matched;
        }
    }
}

/// Easing blends the four numbers, so each eased segment must join quaternions of like sign.
void align_eased_quaternions(Curves& curves, std::span<const std::uint32_t> picked) {
    for (const std::uint32_t segment : eased_segments(curves.front(), picked)) {
        for (Curve& curve : curves) {
            curve.keys[segment].interp = Interp::cubic;
        }
    }
    take_the_short_way(curves);
}

}  // namespace

std::vector<Easing> easing_presets() {
    return {
        {"Linear", plain_segment(Interp::linear)},
        {"Ease in", one_segment(0.0, 2.0)},
        {"Ease out", one_segment(2.0, 0.0)},
        {"Ease both", one_segment(0.0, 0.0)},
        {"Hold", plain_segment(Interp::step)},
        {"Strong in", one_segment(Vec2(0.7, 0), Vec2(-0.15, -0.9))},
        {"Strong out", one_segment(Vec2(0.15, 0.9), Vec2(-0.7, 0))},
        {"Strong both", one_segment(Vec2(0.8, 0), Vec2(-0.8, 0))},
        {"Anticipate", one_segment(Vec2(0.45, -0.6), Vec2(-0.3, 0))},
        {"Overshoot", one_segment(Vec2(0.3, 0), Vec2(-0.45, 0.6))},
        {"Bounce", bounce_shape()},
        {"Spring", spring_shape()},
    };
}

void apply_easing(Scene& scene, Selection& selection, const Curve& shape) {
    std::vector<KeyRef> selected;
    for (const auto run : by_channel(selection.keys)) {
        const CurveRef where = run.front().curve;
        const Shared<Channel> before = scene.clips[where.clip].channels.shared(where.channel);
        const std::vector<PickedKeys> picks = stored_picks(*before, run);
        change_channel(scene, where.clip, where.channel, [&](Curves& curves) {
            if (holds_quaternions(*before) && shape.keys.front().interp == Interp::cubic) {
                align_eased_quaternions(curves, picks.front().keys);
            }
            for (const PickedKeys& picked : picks) {
                Curve& curve = curves[picked.component];
                const Curve uneased = curve;
                ease_curve(curve, picked.keys, shape);
                if (!holds_quaternions(*before)) {  // whose four numbers share one mode
                    match_smooth_keys(curve, uneased);
                }
            }
        });
        for (const KeyRef& ref : run) {
            const KeyTimes old_times(*before, ref.curve.component);
            const KeyTimes times(scene, ref.curve);
            const bool next_too = std::ranges::binary_search(run, KeyRef{ref.curve, ref.key + 1});
            const std::uint32_t first = times.first_from(old_times[ref.key]) + ref.key -
                                        old_times.first_from(old_times[ref.key]);
            const std::uint32_t end = next_too ? times.first_from(old_times[ref.key + 1]) : 0;
            for (std::uint32_t key = first; key < std::max(end, first + 1); ++key) {
                selected.push_back({ref.curve, key});
            }
        }
    }
    selection.keys = std::move(selected);
}

}  // namespace keyline
