#include <keyline/anim/compiled_curve.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

#include <keyline/curves/bspline.hpp>

namespace keyline {
namespace {

/// Inner points this close to thirds, as a fraction of the duration, are at thirds.
constexpr double near_third = 1e-13;

/// Where time moves slower than this along a segment, relative to its duration, derivatives by time
/// are infinite or 0 / 0. They are taken `upright_step` further along the parameter instead.
constexpr double upright_rate = 1e-10;
constexpr double upright_step = 1e-5;

/// Bisection alone would reach a double's precision in as many steps.
constexpr int most_newton_steps = 60;

/// One coordinate of a segment in monomial form, less its first value.
struct SegmentCubic {
    double a = 0;
    double b = 0;
    double c = 0;

    SegmentCubic(const std::array<Vec2, 4>& points, int axis) {
        const double p1 = points[1][axis] - points[0][axis];
        const double p2 = points[2][axis] - points[0][axis];
        a = 3 * p1;
        b = 3 * (p2 - 2 * p1);
        c = points[3][axis] - points[0][axis] - a - b;
    }

    [[nodiscard]] double at(double u) const { return u * (a + u * (b + u * c)); }
    [[nodiscard]] double slope(double u) const { return a + u * (2 * b + u * 3 * c); }
    [[nodiscard]] double bend(double u) const { return 2 * b + u * 6 * c; }
};

bool is_third(double reach, double duration) {
    return std::abs(reach - duration / 3) <= near_third * duration;
}

CurveSegment segment_between(const Key& from, const Key& to, const KeyHandles& leaving,
                             const KeyHandles& arriving) {
    const Vec2 start(from.time, from.value);
    const Vec2 end(to.time, from.interp == Interp::step ? from.value : to.value);
    const double duration = end.x - start.x;
    if (from.interp != Interp::cubic) {
        const Vec2 third = (end - start) / 3.0;
        return {.points = {start, start + third, end - third, end}, .interp = from.interp};
    }
    const Vec2 out = shortened_handle(leaving.out, duration);
    const Vec2 in = shortened_handle(arriving.in, duration);
    return {.points = {start, start + out, end + in, end},
            .hermite = is_third(out.x, duration) && is_third(-in.x, duration)};
}

std::vector<CurveSegment> bspline_segments(const std::vector<Key>& keys) {
    std::vector<Vec2> points;
    points.reserve(keys.size());
    for (const Key& key : keys) {
        points.emplace_back(key.time, key.value);
    }
    const BasicSpline<Vec2> spline = BSpline<Vec2>(points).to_spline();
    const auto pieces = static_cast<std::uint32_t>(spline.piece_count());

    std::vector<CurveSegment> segments;
    Vec2 start = points.front();
    for (std::uint32_t i = 0; i < pieces; ++i) {
        const RationalBezier<Vec2> piece = spline.piece(i).raised(3 - spline.degree());
        // Each starts exactly where the last ended, whatever rounding has done to the pieces.
        Vec2 end = i + 1 == pieces ? points.back() : piece.point(3);
        end.x = std::clamp(end.x, start.x, points.back().x);
        const double duration = end.x - start.x;
        if (duration > 0) {
            segments.push_back({.points = {start, piece.point(1), piece.point(2), end},
                                .key = i,
                                .hermite = is_third(piece.point(1).x - start.x, duration) &&
                                           is_third(end.x - piece.point(2).x, duration)});
        }
        start = end;
    }
    return segments;
}

CurveSample sample_segment(const CurveSegment& segment, double time) {
    const double duration = segment.end() - segment.start();
    const double value = segment.value_at(time);
    if (segment.interp != Interp::cubic) {
        return {value, (segment.points[3].y - segment.points[0].y) / duration, 0};
    }
    const SegmentCubic t(segment.points, 0);
    const SegmentCubic v(segment.points, 1);
    double u = segment.parameter_at(time);
    if (segment.hermite) {
        return {value, v.slope(u) / duration, v.bend(u) / duration / duration};
    }
    if (t.slope(u) < upright_rate * duration) {
        u += u < 0.5 ? upright_step : -upright_step;
    }
    const double rate = std::max(t.slope(u), upright_rate * duration);
    const double velocity = v.slope(u) / rate;
    return {value, velocity, (v.bend(u) - velocity * t.bend(u)) / rate / rate};
}

}  // namespace

double CurveSegment::parameter_at(double time) const {
    const double since = time - start();
    double u = std::clamp(since / (end() - start()), 0.0, 1.0);
    if (hermite || u == 0 || u == 1) {
        return u;
    }
    // Newton's method, falling back on bisection whenever it would leave the bracket.
    const SegmentCubic t(points, 0);
    double low = 0;
    double high = 1;
    for (int step = 0; step < most_newton_steps; ++step) {
        const double miss = t.at(u) - since;
        if (std::abs(miss) <= std::numeric_limits<double>::epsilon() * since) {
            break;
        }
        (miss < 0 ? low : high) = u;
        const double next = u - miss / t.slope(u);
        if (std::abs(next - u) <= 4 * std::numeric_limits<double>::epsilon() * u) {
            break;
        }
        u = next > low && next < high ? next : (low + high) / 2;
    }
    return u;
}

double CurveSegment::value_at(double time) const {
    const double u = parameter_at(time);
    if (interp != Interp::cubic || u == 1) {
        return blend(points[0].y, points[3].y, u);
    }
    return points[0].y + SegmentCubic(points, 1).at(u);
}

CompiledCurve::CompiledCurve(const Curve& curve) : before_(curve.before), after_(curve.after) {
    const std::vector<Key>& keys = curve.keys;
    if (keys.empty()) {
        return;
    }
    first_ = {keys.front().time, keys.front().value};
    last_ = {keys.back().time, keys.back().value};
    if (curve.basis == Basis::bspline) {
        handles_.resize(keys.size());
        if (last_.x > first_.x) {
            segments_ = bspline_segments(keys);
        }
    } else {
        handles_ = key_handles(keys);
        segments_.reserve(keys.size() - 1);
        for (std::uint32_t i = 0; i + 1 < keys.size(); ++i) {
            if (keys[i + 1].time > keys[i].time) {
                segments_.push_back(
                    segment_between(keys[i], keys[i + 1], handles_[i], handles_[i + 1]));
                segments_.back().key = i;
            }
        }
    }
    slope_before_ = before_ == Extrapolation::linear ? end_slope(curve, TimeSide::before) : 0;
    slope_after_ = after_ == Extrapolation::linear ? end_slope(curve, TimeSide::after) : 0;
}

double CompiledCurve::end_slope(const Curve& curve, TimeSide end) const {
    const bool first = end == TimeSide::before;
    if (!segments_.empty()) {
        const CurveSegment& segment = first ? segments_.front() : segments_.back();
        if (curve.basis == Basis::bspline || segment.interp != Interp::cubic) {
            return sample_segment(segment, first ? first_.x : last_.x).velocity;
        }
    }
    // The outer handle, so that a broken end key can set where the curve goes next.
    return first ? handles_.front().in_slope : handles_.back().out_slope;
}

std::size_t CompiledCurve::segment_at(double time) const {
    const auto later =
        std::ranges::upper_bound(segments_.begin() + 1, segments_.end(), time, {},
                                 [](const CurveSegment& segment) { return segment.start(); });
    return static_cast<std::size_t>(later - segments_.begin()) - 1;
}

RepeatedTime CompiledCurve::repeated(double time, TimeSide side) const {
    const bool from_after = side == TimeSide::after;
    const bool early = from_after ? time < first_.x : time <= first_.x;
    const bool late = from_after ? time >= last_.x : time > last_.x;
    const Extrapolation mode = early ? before_ : after_;
    if (!(early || late) || segments_.empty() || mode == Extrapolation::hold ||
        mode == Extrapolation::linear) {
        return {time, side};
    }
    const double period = last_.x - first_.x;
    const double turns = (time - first_.x) / period;
    const double lap = from_after ? std::floor(turns) : std::ceil(turns) - 1;
    const double into = std::clamp(time - first_.x - lap * period, 0.0, period);

    RepeatedTime at{first_.x + into, side};
    if (mode == Extrapolation::cycle_offset) {
        at.laps = lap;
    } else if (mode == Extrapolation::ping_pong && std::fmod(lap, 2) != 0) {
        at = {last_.x - into, from_after ? TimeSide::before : TimeSide::after, 0, true};
    }
    // Rounding must not carry the time off the end of the keys that it looks towards.
    at.time = at.side == TimeSide::after
                  ? std::clamp(at.time, first_.x, std::nextafter(last_.x, first_.x))
                  : std::clamp(at.time, std::nextafter(first_.x, last_.x), last_.x);
    return at;
}

double CompiledCurve::value(double time) const {
    if (time >= first_.x && time < last_.x) {
        return segments_[segment_at(time)].value_at(time);
    }
    return time == last_.x ? last_.y : sample(time).value;
}

CurveSample CompiledCurve::sample(double time, TimeSide side) const {
    const RepeatedTime at = repeated(time, side);
    const bool from_after = at.side == TimeSide::after;
    if (from_after ? at.time < first_.x : at.time <= first_.x) {
        return {first_.y + slope_before_ * (at.time - first_.x), slope_before_, 0};
    }
    if (segments_.empty() || (from_after ? at.time >= last_.x : at.time > last_.x)) {
        return {last_.y + slope_after_ * (at.time - last_.x), slope_after_, 0};
    }
    std::size_t index = segment_at(at.time);
    if (!from_after && index > 0 && segments_[index].start() == at.time) {
        --index;
    }
    CurveSample found = sample_segment(segments_[index], at.time);
    found.value += at.laps * (last_.y - first_.y);
    found.velocity = at.mirrored ? -found.velocity : found.velocity;
    return found;
}

ValueRange CompiledCurve::value_range() const {
    Extent<double> range;
    range.extend(first_.y);
    range.extend(last_.y);
    for (const CurveSegment& segment : segments_) {
        const auto& [a, b, c, d] = segment.points;
        range.extend(a.y);
        range.extend(d.y);
        if (std::min(b.y, c.y) < range.min || std::max(b.y, c.y) > range.max) {
            const Extent<double> own = Bezier<double>{a.y, b.y, c.y, d.y}.bounds();
            range.extend(own.min);
            range.extend(own.max);
        }
    }
    return {range.min, range.max};
}

}  // namespace keyline
