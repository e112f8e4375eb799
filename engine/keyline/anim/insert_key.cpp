// A new key changes the durations and chords that its neighbours' tangent modes go by. So the
// handles that would keep the shape are worked out first, and a key whose mode then fails to give
// them is handed them explicitly.
#include <keyline/anim/insert_key.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include <keyline/anim/compiled_curve.hpp>
#include <keyline/anim/sampler.hpp>
#include <keyline/curves/bezier.hpp>

namespace keyline {
namespace {

/// Slopes or durations this close, relative to their size, differ by rounding alone.
constexpr double insertion_noise = 1e-11;

/// What keeps the shape at a key. A side with nothing may take any handle.
struct NeededHandles {
    std::optional<Handle> in;
    std::optional<Handle> out;
};

/// Those of the key before the new one, the new one, and the one after.
using NeededAround = std::array<NeededHandles, 3>;

bool has_own_handles(const Key& key) {
    return key.tangent == Tangent::matched || key.tangent == Tangent::broken;
}

bool same_slope(double a, double b) {
    return std::abs(a - b) <= insertion_noise * std::max(std::abs(a), std::abs(b));
}

bool slope_suits(double slope, const std::optional<Handle>& needed) {
    return !needed || (std::holds_alternative<double>(*needed) &&
                       same_slope(slope, std::get<double>(*needed)));
}

bool handles_in_line(const Key& key) {
    const auto direction = [](const Handle& handle) {
        const double* slope = std::get_if<double>(&handle);
        return slope != nullptr ? Vec2(1, *slope) : std::get<Vec2>(handle);
    };
    const Vec2 in = direction(key.in);
    const Vec2 out = direction(key.out);
    return same_slope(in.y * out.x, out.y * in.x);
}

std::size_t keys_up_to(const Curve& curve, double time) {
    return static_cast<std::size_t>(std::ranges::upper_bound(curve.keys, time, {}, &Key::time) -
                                    curve.keys.begin());
}

void replace_bspline_by_keys(Curve& curve) {
    const CompiledCurve compiled(curve);
    curve.basis = Basis::keys;
    if (compiled.segments().empty()) {
        return;
    }
    std::vector<Key> keys;
    const auto arrive = [&](const Vec2& point, const Handle& handle) {
        const double* slope = std::get_if<double>(&handle);
        keys.push_back({.time = point.x, .value = point.y, .tangent = Tangent::matched});
        keys.back().in = handle;
        keys.back().out = slope != nullptr ? handle : Handle(-std::get<Vec2>(handle));
    };
    for (const CurveSegment& segment : compiled.segments()) {
        const auto handle = [&](const Vec2& offset) {
            return segment.hermite ? Handle(offset.y / offset.x) : Handle(offset);
        };
        const auto& [start, out, in, end] = segment.points;
        if (keys.empty() || keys.back().value != start.y) {
            arrive(start, handle(start - out));
        }
        keys.back().out = handle(out - start);
        arrive(end, handle(in - end));
    }
    curve.keys = std::move(keys);
}

std::pair<Bezier<Vec2>, Bezier<Vec2>> split_segment(const CurveSegment& segment, double time) {
    return Bezier<Vec2>(segment.points).split(segment.parameter_at(time));
}

/// Where handles overlap in time, a part of the segment can have a handle that outlasts it, and so
/// would be shortened. No part has once the segment is split where time runs slowest.
std::optional<double> split_needed_first(const CompiledCurve& curve, double time) {
    const auto [start, end] = curve.keyed_range();
    if (time <= start || time >= end) {
        return std::nullopt;
    }
    const CurveSegment& segment = curve.segments()[curve.segment_at(time)];
    const auto& [a, b, c, d] = segment.points;
    const auto outlasts = [&](const Bezier<Vec2>& part) {
        return std::max(part[1].x - part[3].x, part[0].x - part[2].x) >
               insertion_noise * (d.x - a.x);
    };
    const auto [left, right] = split_segment(segment, time);
    if (!outlasts(left) && !outlasts(right)) {
        return std::nullopt;
    }
    const double slowest = (a.x - 2 * b.x + c.x) / (a.x - 3 * b.x + 3 * c.x - d.x);
    return Bezier<Vec2>(segment.points).position(slowest).x;
}

/// What the old key `i` has on the sides where its handle shapes the curve.
NeededHandles handles_in_use(const Curve& curve, const CompiledCurve& compiled, std::size_t i) {
    const std::vector<Key>& keys = curve.keys;
    const auto cubic = [&](std::size_t from) {
        return keys[from].interp == Interp::cubic && keys[from + 1].time > keys[from].time;
    };
    const bool in_used = i > 0 ? cubic(i - 1) : curve.before == Extrapolation::linear;
    const bool out_used = i + 1 < keys.size() ? cubic(i) : curve.after == Extrapolation::linear;
    const bool own = has_own_handles(keys[i]);
    NeededHandles needed;
    if (in_used) {
        needed.in = own ? keys[i].in : compiled.handles()[i].in_slope;
    }
    if (out_used) {
        needed.out = own ? keys[i].out : compiled.handles()[i].out_slope;
    }
    return needed;
}

/// Puts the key in at `index`, with its neighbour's modes.
NeededAround add_key_on_curve(Curve& curve, std::size_t index, double time) {
    const CompiledCurve compiled(curve);
    const CurveSample there = compiled.sample(time);
    const Key& like = curve.keys[std::max(index, std::size_t{1}) - 1];
    Key key{time, there.value, like.interp, like.tangent, there.velocity, there.velocity, like.tcb};
    key.tangent = has_own_handles(like) ? Tangent::matched : like.tangent;

    NeededAround needed;
    if (index > 0) {
        needed[0] = handles_in_use(curve, compiled, index - 1);
    }
    if (index < curve.keys.size()) {
        needed[2] = handles_in_use(curve, compiled, index);
    }
    if (index > 0 && index < curve.keys.size() && key.interp == Interp::cubic) {
        needed[1] = {key.in, key.out};
        if (std::holds_alternative<Vec2>(*needed[0].out) ||
            std::holds_alternative<Vec2>(*needed[2].in)) {
            const auto [left, right] =
                split_segment(compiled.segments()[compiled.segment_at(time)], time);
            needed[0].out = left[1] - left[0];
            needed[1] = {left[2] - left[3], right[1] - right[0]};
            needed[2].in = right[2] - right[3];
        }
    }
    curve.keys.insert(curve.keys.begin() + static_cast<std::ptrdiff_t>(index), std::move(key));
    return needed;
}

/// Gives key `index` of every curve explicit handles, unless its mode suits them all.
void keep_handles(std::span<Curve> curves, std::size_t index, std::span<const NeededAround> needed,
                  std::size_t place) {
    const bool own = has_own_handles(curves[0].keys[index]);
    bool suits = !own;
    for (std::size_t c = 0; suits && c < curves.size(); ++c) {
        const KeyHandles has = key_handles(curves[c].keys)[index];
        suits = slope_suits(has.in_slope, needed[c][place].in) &&
                slope_suits(has.out_slope, needed[c][place].out);
    }
    if (suits) {
        return;
    }
    bool in_line = true;
    for (std::size_t c = 0; c < curves.size(); ++c) {
        Key& key = curves[c].keys[index];
        const auto& [in, out] = needed[c][place];
        if (!own) {
            const KeyHandles has = key_handles(curves[c].keys)[index];
            const Handle& either = in ? *in : out.value_or(has.out_slope);
            const Vec2* offset = std::get_if<Vec2>(&either);
            key.in = key.out = offset == nullptr ? either : Handle(offset->y / offset->x);
        }
        key.in = in.value_or(key.in);
        key.out = out.value_or(key.out);
        in_line = in_line && handles_in_line(key);
    }
    for (Curve& curve : own ? curves.first(0) : curves) {
        curve.keys[index].tangent = in_line || place == 1 ? Tangent::matched : Tangent::broken;
    }
}

/// The curves have the same times and modes, and keep them. `values` stand in for their own.
std::size_t split_together(std::span<Curve> curves, double time,
                           const std::optional<Vec4>& values) {
    const std::size_t index = keys_up_to(curves[0], time);
    if (index > 0 && curves[0].keys[index - 1].time == time) {
        return index - 1;
    }
    std::vector<NeededAround> needed;
    for (Curve& curve : curves) {
        needed.push_back(add_key_on_curve(curve, index, time));
        if (values) {
            curve.keys[index].value = (*values)[static_cast<int>(needed.size()) - 1];
        }
    }
    // A natural key goes by its neighbours' handles, so it is judged once those are settled.
    const std::vector<Key>& keys = curves[0].keys;
    for (const bool natural : {false, true}) {
        for (const std::size_t place : {1, 0, 2}) {
            const std::size_t at = index + place - 1;
            if (at < keys.size() && (keys[at].tangent == Tangent::natural) == natural) {
                keep_handles(curves, at, needed, place);
            }
        }
    }
    return index;
}

std::size_t insert_together(std::span<Curve> curves, double time,
                            const std::optional<Vec4>& values = std::nullopt) {
    if (std::ranges::binary_search(curves[0].keys, time, {}, &Key::time)) {
        return keys_up_to(curves[0], time) - 1;
    }
    for (Curve& curve : curves) {
        if (curve.basis == Basis::bspline) {
            replace_bspline_by_keys(curve);
        }
    }
    for (const Curve& curve : curves) {
        if (const std::optional<double> first = split_needed_first(CompiledCurve(curve), time)) {
            split_together(curves, *first, std::nullopt);
        }
    }
    return split_together(curves, time, values);
}

bool keyed_alike(const Curves& curves) {
    return curves.size() == 4 && std::ranges::all_of(curves, [&](const Curve& curve) {
               return !curve.keys.empty() && curve.basis == curves[0].basis &&
                      std::ranges::equal(curve.keys, curves[0].keys, [](auto& a, auto& b) {
                          return a.time == b.time && a.interp == b.interp;
                      });
           });
}

/// The rotation at `time`, where it is not what the four curves give number by number.
std::optional<Vec4> rotation_numbers(Channel channel, double time) {
    Curves& curves = edit_curves(channel);
    const std::size_t index = keys_up_to(curves[0], time);
    const std::size_t near = std::max(index, std::size_t{1}) - 1;
    if (index > 0 && index < curves[0].keys.size() &&
        (curves[0].basis == Basis::bspline || curves[0].keys[near].interp != Interp::linear)) {
        return std::nullopt;
    }
    Vec4 neighbour(0);
    for (std::size_t i = 0; i < 4; ++i) {
        curves[i].muted = false;
        neighbour[static_cast<int>(i)] = curves[i].keys[near].value;
    }
    const Vec4 numbers = xyzw(ChannelSampler(channel).rotation(time));
    return glm::dot(numbers, neighbour) < 0 ? -numbers : numbers;
}

}  // namespace

std::size_t insert_key(Curve& curve, double time) {
    if (curve.keys.empty()) {
        curve.keys.push_back({.time = time});
        return 0;
    }
    return insert_together({&curve, 1}, time);
}

void insert_key(Channel& channel, double time) {
    Curves& curves = edit_curves(channel);
    if (channel.target.property == Property::quaternion && keyed_alike(curves)) {
        insert_together(curves, time, rotation_numbers(channel, time));
        return;
    }
    for (Curve& curve : curves) {
        if (!curve.keys.empty()) {
            insert_key(curve, time);
        }
    }
}

}  // namespace keyline
