// A glTF keys all the numbers of a property at the same times and in one mode. Step, linear and
// Hermite segments are all cubics in time, so splitting each curve at the keys of the others, and
// raising them all to the highest mode, changes nothing. A jump is two keys on neighbouring floats.
#include <keyline/io/gltf/write/exact_keys.hpp>

#include <algorithm>
#include <cmath>

#include <keyline/analysis/common/key_times.hpp>
#include <keyline/anim/compiled_curve.hpp>
#include <keyline/base/limits.hpp>
#include <keyline/base/transform.hpp>

namespace keyline {
namespace {

/// Of one channel, with its cycles unrolled.
constexpr std::size_t most_unrolled_keys = 1'000'000;
/// Of a time: enough to be on the wanted side of a cycle's seam despite rounding.
constexpr double seam_nudge = 1e-12;
/// Of a value: a jump this small is lost in a float anyway.
constexpr double least_jump = 1e-7;
/// How far the length of a quaternion key may be from 1. The Khronos validator allows 0.0077.
constexpr double unit_slack = 1e-3;

bool repeats(Extrapolation mode) {
    return mode != Extrapolation::hold && mode != Extrapolation::linear;
}

struct ActiveCurve {
    std::size_t component;
    Extrapolation before;
    Extrapolation after;
    CompiledCurve compiled;

    [[nodiscard]] CurveSample limit(double time, TimeSide side) const {
        const auto [start, end] = compiled.keyed_range();
        const bool early = side == TimeSide::before;
        const bool wraps = (repeats(before) && (early ? time <= start : time < start)) ||
                           (repeats(after) && (early ? time > end : time >= end));
        const double nudge = wraps ? seam_nudge * std::max({1.0, time, std::abs(start)}) : 0;
        return compiled.sample(early ? time - nudge : time + nudge, side);
    }
};

std::vector<ActiveCurve> active_curves(const Channel& channel) {
    const Curves unpacked = channel.packed() != nullptr ? unpack(*channel.packed()) : Curves();
    const Curves& curves = channel.packed() != nullptr ? unpacked : *channel.curves();
    std::vector<ActiveCurve> active;
    for (std::size_t i = 0; i < curves.size(); ++i) {
        if (curves[i].active()) {
            active.push_back({i, curves[i].before, curves[i].after, CompiledCurve(curves[i])});
        }
    }
    return active;
}

void add_curve_bounds(const ActiveCurve& curve, double end, std::vector<double>& times) {
    const TimeRange keyed = curve.compiled.keyed_range();
    if (curve.before != Extrapolation::hold) {
        times.push_back(0);
    }
    if (curve.after != Extrapolation::hold) {
        times.push_back(end);
    }
    const double period = keyed.length();
    const auto lap_at = [&](double time) {
        return period > 0 ? std::floor((time - keyed.start) / period) : 0;
    };
    const double first = repeats(curve.before) ? std::min(lap_at(0), 0.0) : 0;
    const double last = repeats(curve.after) ? std::max(lap_at(end), 0.0) : 0;
    const double count = (last - first + 1) * static_cast<double>(curve.compiled.segments().size());
    if (last > first) {
        limits::enforce(static_cast<std::size_t>(std::min(count, limits::magnitude)),
                        most_unrolled_keys, "keys in the cycles of one channel");
    }
    for (auto lap = static_cast<std::int64_t>(first); lap <= static_cast<std::int64_t>(last);
         ++lap) {
        const bool mirrored =
            lap % 2 != 0 && (lap < 0 ? curve.before : curve.after) == Extrapolation::ping_pong;
        const auto add = [&](double time) {
            times.push_back((mirrored ? keyed.start + keyed.end - time : time) +
                            static_cast<double>(lap) * period);
        };
        add(keyed.start);
        for (const CurveSegment& segment : curve.compiled.segments()) {
            add(segment.end());
        }
    }
}

std::vector<double> bounds_of_curves(const std::vector<ActiveCurve>& curves, double end) {
    std::vector<double> times;
    for (const ActiveCurve& curve : curves) {
        add_curve_bounds(curve, end, times);
    }
    for (double& time : times) {
        time = std::clamp(time, 0.0, end);
    }
    sort_unique(times);
    return times;
}

/// The one mode that can hold all the segments, if there is one.
std::optional<Interp> common_mode(const std::vector<ActiveCurve>& curves, bool rotation,
                                  double end) {
    Interp highest = Interp::step;
    bool segments = false;
    bool slerps = false;
    for (const ActiveCurve& curve : curves) {
        for (const CurveSegment& segment : curve.compiled.segments()) {
            // Part of a turn is not given by the same part of its four curves.
            const bool cut =
                segment.start() < 0 || static_cast<float>(segment.end()) > static_cast<float>(end);
            if (!segment.hermite || (rotation && cut && segment.interp != Interp::step)) {
                return std::nullopt;
            }
            highest = std::max(highest, segment.interp);
            segments = true;
            slerps = slerps || (rotation && segment.interp == Interp::linear);
        }
        if (rotation &&
            (curve.before != Extrapolation::hold || curve.after != Extrapolation::hold)) {
            return std::nullopt;
        }
        if (curve.before == Extrapolation::linear || curve.after == Extrapolation::linear) {
            highest = std::max(highest, Interp::linear);
        }
    }
    if (slerps && highest == Interp::cubic) {
        return std::nullopt;
    }
    return segments ? highest : Interp::linear;
}

using Limits = std::vector<CurveSample>;

void push_exact_key(FittedKeys& keys, float time, const Limits* in, const Limits& at,
                    const Limits* out) {
    const auto push_slopes = [&](const Limits* side) {
        for (std::size_t i = 0; keys.interp == Interp::cubic && i < keys.width; ++i) {
            keys.values.push_back(side != nullptr ? static_cast<float>((*side)[i].velocity) : 0);
        }
    };
    keys.times.push_back(time);
    push_slopes(in);
    for (const CurveSample& number : at) {
        keys.values.push_back(static_cast<float>(number.value));
    }
    push_slopes(out);
}

bool jumps_between(const Limits& left, const Limits& right, double time) {
    return !std::ranges::equal(left, right, [&](const CurveSample& a, const CurveSample& b) {
        const double drift =
            4 * seam_nudge * std::max(1.0, time) * (std::abs(a.velocity) + std::abs(b.velocity));
        return std::abs(a.value - b.value) <= least_jump * std::abs(a.value) + drift;
    });
}

/// False if the keys are cubic and not of unit length, as scaling them would bend the motion.
bool make_unit_rotations(FittedKeys& keys) {
    const bool cubic = keys.interp == Interp::cubic;
    for (std::size_t key = 0; key < keys.size(); ++key) {
        float* numbers = &keys.values[cubic ? 12 * key + 4 : 4 * key];
        const Vec4 given(numbers[0], numbers[1], numbers[2], numbers[3]);
        if (std::abs(glm::length(given) - 1) > (cubic ? unit_slack : 10 * least_jump)) {
            if (cubic) {
                return false;
            }
            const glm::vec4 unit = xyzw(unit_rotation(quat_from_xyzw(given)));
            std::copy_n(&unit[0], 4, numbers);
        }
    }
    return true;
}

}  // namespace

std::vector<double> segment_bounds(const Channel& channel, double end) {
    return bounds_of_curves(active_curves(channel), end);
}

std::optional<FittedKeys> exact_keys(const Channel& channel, std::span<const double> rest,
                                     double end) {
    std::vector<ActiveCurve> curves = active_curves(channel);
    std::erase_if(curves, [&](const ActiveCurve& curve) { return curve.component >= rest.size(); });
    const bool rotation = channel.target.property == Property::quaternion;
    const std::optional<Interp> mode = common_mode(curves, rotation, end);
    if (!mode || curves.empty()) {
        return std::nullopt;
    }
    const std::vector<double> times = bounds_of_curves(curves, end);
    FittedKeys keys{.interp = times.size() > 1 ? *mode : std::min(*mode, Interp::linear),
                    .width = static_cast<std::uint32_t>(rest.size())};
    Limits left(rest.size());
    std::ranges::transform(rest, left.begin(), [](double value) { return CurveSample{value}; });
    Limits right = left;
    for (std::size_t first = 0, last = 0; first < times.size(); first = ++last) {
        const auto time = static_cast<float>(times[first]);
        while (last + 1 < times.size() && static_cast<float>(times[last + 1]) == time) {
            ++last;
        }
        for (const ActiveCurve& curve : curves) {
            left[curve.component] = curve.limit(times[first], TimeSide::before);
            right[curve.component] = curve.limit(times[last], TimeSide::after);
            if (times[last] == end) {
                right[curve.component].value = curve.compiled.value(end);
            }
        }
        // The slopes beyond the ends play no part, so they are made those within.
        const Limits* in = first == 0 ? &right : &left;
        const Limits* out = last + 1 == times.size() ? &left : &right;
        if (time > 0 && (keys.interp != Interp::step || first == 0) &&
            jumps_between(left, right, time)) {
            if (const float leaving = std::nextafter(time, 0.0F);
                first == 0 || leaving > keys.times.back()) {
                push_exact_key(keys, leaving, &left, left, nullptr);
            }
            in = nullptr;
        }
        push_exact_key(keys, time, in, right, out);
    }
    if ((keys.interp == Interp::cubic && keys.size() < 2) ||
        (rotation && !make_unit_rotations(keys))) {
        return std::nullopt;
    }
    return keys;
}

void hold_keys_until(FittedKeys& keys, float time) {
    const bool cubic = keys.interp == Interp::cubic;
    const std::size_t stride = std::size_t{keys.width} * (cubic ? 3 : 1);
    if (cubic) {
        std::fill(keys.values.end() - keys.width, keys.values.end(), 0);
    }
    std::vector<float> held(keys.values.end() - static_cast<std::ptrdiff_t>(stride),
                            keys.values.end());
    if (cubic) {
        std::fill_n(held.begin(), keys.width, 0);
    }
    keys.times.push_back(time);
    keys.values.insert(keys.values.end(), held.begin(), held.end());
}

}  // namespace keyline
