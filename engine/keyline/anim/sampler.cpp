#include <keyline/anim/sampler.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

#include <keyline/base/transform.hpp>
#include <keyline/curves/point.hpp>

namespace keyline {
namespace {

float nearest_float(double time) {
    constexpr double largest = std::numeric_limits<float>::max();
    return static_cast<float>(std::clamp(time, -largest, largest));
}

/// The packed keys on each side of a time; the same one twice where the value holds.
struct PackedSpan {
    std::size_t from = 0;
    std::size_t to = 0;
    double fraction = 0;
    double duration = 0;
};

PackedSpan find_packed_span(const PackedKeys& keys, double time) {
    const auto passed =
        static_cast<std::size_t>(std::ranges::upper_bound(keys.times.span(), nearest_float(time)) -
                                 keys.times.span().begin());
    const std::size_t from = std::max(passed, std::size_t{1}) - 1;
    if (passed == 0 || passed == keys.times.size() || keys.interp == Interp::step) {
        return {from, from};
    }
    const double duration = double{keys.times[passed]} - keys.times[from];
    return {from, passed, std::max(time - keys.times[from], 0.0) / duration, duration};
}

double packed_value(const PackedKeys& keys, const PackedSpan& span, std::uint32_t component) {
    const auto number = [&](std::size_t item) -> double {
        return keys.values[item * keys.width + component];
    };
    const double u = span.fraction;
    if (keys.interp != Interp::cubic) {
        return blend(number(span.from), number(span.to), u);
    }
    const double leaving = number(3 * span.from + 2) * (1 - u);
    const double arriving = number(3 * span.to) * u;
    return blend(number(3 * span.from + 1), number(3 * span.to + 1), u * u * (3 - 2 * u)) +
           (leaving - arriving) * u * (1 - u) * span.duration;
}

Quat rotation_from_numbers(auto number) {
    return unit_rotation(quat_from_xyzw({number(0), number(1), number(2), number(3)}));
}

}  // namespace

ChannelSampler::ChannelSampler(const Channel& channel)
    : quaternion_(channel.target.property == Property::quaternion),
      imported_(channel.origin.imported()) {
    if (const PackedKeys* keys = channel.packed()) {
        packed_ = *keys;
        return;
    }
    curves_.reserve(channel.curves()->size());
    for (const Curve& curve : *channel.curves()) {
        curves_.emplace_back(curve);
        active_.push_back(curve.active() ? 1 : 0);
    }
    // Three numbers of a quaternion mean nothing without the fourth.
    if (quaternion_ && std::ranges::count(active_, 1) != 4) {
        active_.clear();
    }
}

std::uint32_t ChannelSampler::width() const {
    return packed_ ? packed_->width : static_cast<std::uint32_t>(curves_.size());
}

bool ChannelSampler::moves(std::uint32_t component) const {
    if (packed_) {
        return component < packed_->width && (!quaternion_ || packed_->width == 4);
    }
    return component < active_.size() && active_[component] != 0;
}

double ChannelSampler::value(std::uint32_t component, double time) const {
    if (quaternion_) {
        return xyzw(rotation(time))[static_cast<int>(component)];
    }
    if (packed_) {
        return packed_value(*packed_, find_packed_span(*packed_, time), component);
    }
    return curves_[component].value(reached_time(curves_[component], time));
}

void ChannelSampler::sample(double time, std::span<double> values) const {
    const auto count = static_cast<std::uint32_t>(std::min<std::size_t>(width(), values.size()));
    if (quaternion_) {
        const Vec4 numbers = moves(0) ? xyzw(rotation(time)) : Vec4(0);
        for (std::uint32_t i = 0; i < count && moves(i); ++i) {
            values[i] = numbers[static_cast<int>(i)];
        }
    } else if (packed_) {
        const PackedSpan span = find_packed_span(*packed_, time);
        for (std::uint32_t i = 0; i < count; ++i) {
            values[i] = packed_value(*packed_, span, i);
        }
    } else {
        for (std::uint32_t i = 0; i < count; ++i) {
            values[i] = moves(i) ? value(i, time) : values[i];
        }
    }
}

Quat ChannelSampler::rotation(double time) const {
    return packed_ ? packed_rotation(time) : curve_rotation(reached_time(curves_[0], time));
}

double ChannelSampler::reached_time(const CompiledCurve& curve, double time) const {
    const double rounded = nearest_float(time);
    if (!imported_ || rounded <= time) {
        return time;
    }
    const bool on_key =
        rounded == curve.keyed_range().start ||
        (!curve.segments().empty() && rounded == curve.segments()[curve.segment_at(time)].end());
    return on_key ? rounded : time;
}

Quat ChannelSampler::packed_rotation(double time) const {
    const auto rotation_in = [&](const PackedSpan& span) {
        return rotation_from_numbers(
            [&](std::uint32_t i) { return packed_value(*packed_, span, i); });
    };
    const PackedSpan span = find_packed_span(*packed_, time);
    if (packed_->interp == Interp::cubic || span.fraction == 0) {
        return rotation_in(span);
    }
    return slerp(rotation_in({span.from, span.from}), rotation_in({span.to, span.to}),
                 span.fraction);
}

/// Outside its keys a rotation carries on as a rotation, which number by number it would not.
Quat ChannelSampler::curve_rotation(double time) const {
    const CompiledCurve& lead = curves_[0];
    const auto [start, end] = lead.keyed_range();
    if (time == end) {
        return rotation_from_numbers([&](std::size_t i) { return curves_[i].value(end); });
    }
    const RepeatedTime at = lead.repeated(time);
    if (at.time < start || at.time > end) {
        return steady_turn(time, at.time < start ? TimeSide::before : TimeSide::after);
    }
    const Quat within = keyed_rotation(at.time, at.side);
    if (at.laps == 0) {
        return within;
    }
    const Quat lap = curve_rotation(end) * glm::conjugate(keyed_rotation(start, TimeSide::after));
    return unit_rotation(slerp(no_rotation, lap, at.laps) * within);
}

Quat ChannelSampler::keyed_rotation(double time, TimeSide side) const {
    const auto from_side = [&](double at, TimeSide seen_from) {
        return rotation_from_numbers(
            [&](std::size_t i) { return curves_[i].sample(at, seen_from).value; });
    };
    const CurveSegment& segment = curves_[0].segments()[curves_[0].segment_at(time)];
    if (segment.interp != Interp::linear || (side == TimeSide::before && time == segment.start())) {
        return from_side(time, side);
    }
    return slerp(from_side(segment.start(), TimeSide::after),
                 from_side(segment.end(), TimeSide::before), segment.parameter_at(time));
}

/// Holds the first or last rotation, or turns on from it at the rate that it had.
Quat ChannelSampler::steady_turn(double time, TimeSide end) const {
    const bool first = end == TimeSide::before;
    const auto [start, stop] = curves_[0].keyed_range();
    const double edge = first ? start : stop;
    Vec4 numbers(0);
    Vec4 slopes(0);
    for (int i = 0; i < 4; ++i) {
        const CompiledCurve& curve = curves_[static_cast<std::size_t>(i)];
        numbers[i] = first ? curve.sample(edge, TimeSide::before).value : curve.value(edge);
        slopes[i] = curve.outside_slope(end);
    }
    const Quat held = unit_rotation(quat_from_xyzw(numbers));
    if (slopes == Vec4(0) || numbers == Vec4(0)) {
        return held;
    }

    // Radians a second about the axis, from q' = w q / 2.
    Vec3 spin =
        2.0 * Vec3(xyzw(quat_from_xyzw(slopes) * glm::conjugate(held))) / glm::length(numbers);
    if (const auto segments = curves_[0].segments(); !segments.empty()) {
        const CurveSegment& segment = first ? segments.front() : segments.back();
        if (segment.interp == Interp::linear) {
            const Quat a = keyed_rotation(segment.start(), TimeSide::after);
            const Quat b = keyed_rotation(segment.end(), TimeSide::before);
            spin = unit_or(Vec3(xyzw(b * glm::conjugate(a))), Vec3(0)) *
                   (glm::radians(degrees_between(a, b)) / (segment.end() - segment.start()));
        }
    }
    return glm::angleAxis(glm::length(spin) * (time - edge), unit_or(spin, Vec3(0, 1, 0))) * held;
}

}  // namespace keyline
