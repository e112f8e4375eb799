// Every scalar curve, however it was written, is evaluated as cubic Bezier segments in the
// (time, value) plane.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <keyline/anim/clip.hpp>
#include <keyline/anim/curve.hpp>
#include <keyline/base/math.hpp>

namespace keyline {

/// A stretch of a curve that lasts some time. A step is flat, and a line has its inner points at
/// thirds. Where one segment's last value is not the next one's first, the curve jumps.
struct CurveSegment {
    std::array<Vec2, 4> points;  ///< (time, value); time never runs backwards along the segment
    std::uint32_t key = 0;       ///< the key that it leaves; for a B-spline, the span's first point
    Interp interp = Interp::cubic;
    bool hermite = true;  ///< the inner points are at thirds in time, so value is a cubic in time

    [[nodiscard]] double start() const { return points[0].x; }
    [[nodiscard]] double end() const { return points[3].x; }
    /// The Bezier parameter, from 0 to 1, at a time within the segment.
    [[nodiscard]] double parameter_at(double time) const;
    [[nodiscard]] double value_at(double time) const;
};

/// Where a key's handles lie once its tangent mode has had its say.
struct KeyHandles {
    Vec2 in{0};  ///< offsets (dt, dv) from the key, not shortened if they outreach their segment
    Vec2 out{0};
    double in_slope = 0;  ///< value per second; 0 for a handle with no length in time
    double out_slope = 0;
};

/// A value with its first two derivatives by time. They are finite even at an upright handle.
struct CurveSample {
    double value = 0;
    double velocity = 0;
    double acceleration = 0;
};

struct ValueRange {
    double min = 0;
    double max = 0;
};

/// Which side of a time to look from, where a curve or its derivatives jump.
enum class TimeSide : std::uint8_t { before, after };

/// The time among a curve's keys that another time repeats.
struct RepeatedTime {
    double time = 0;
    TimeSide side = TimeSide::after;
    double laps = 0;  ///< of `cycle-offset`; negative before the keys
    bool mirrored = false;
};

/// One for each key of a curve that passes through its keys.
std::vector<KeyHandles> key_handles(std::span<const Key> keys);
/// A handle as it acts on a segment: no longer in time than that lasts, and with the same slope.
Vec2 shortened_handle(const Vec2& offset, double duration);

/// A Curve made ready to evaluate, in time proportional to its keys. Evaluating takes a binary
/// search and no allocation. It ignores `muted`, and with no keys it is 0 everywhere.
class CompiledCurve {
public:
    CompiledCurve() = default;
    explicit CompiledCurve(const Curve& curve);

    /// At any time in seconds, following `before` and `after` outside the keys.
    [[nodiscard]] double value(double time) const;
    /// The limit from one side. It differs from `value` only at a jump: seen from before, or from
    /// after the last key of a curve that repeats.
    [[nodiscard]] CurveSample sample(double time, TimeSide side = TimeSide::after) const;

    /// In order, covering `keyed_range` with no gaps. None if all the keys are at one time.
    [[nodiscard]] std::span<const CurveSegment> segments() const { return segments_; }
    /// The index of the segment that holds `time`, or of the nearest. There must be one.
    [[nodiscard]] std::size_t segment_at(double time) const;
    /// One for each key. Those of a B-spline's control points have no length.
    [[nodiscard]] std::span<const KeyHandles> handles() const { return handles_; }

    [[nodiscard]] TimeRange keyed_range() const { return {first_.x, last_.x}; }
    /// The least and greatest value from the first key to the last, overshoot included.
    [[nodiscard]] ValueRange value_range() const;

    /// Where the curve does not repeat, the time itself.
    [[nodiscard]] RepeatedTime repeated(double time, TimeSide side = TimeSide::after) const;
    /// Value per second, before the first key or after the last; 0 unless it is `linear` there.
    [[nodiscard]] double outside_slope(TimeSide end) const {
        return end == TimeSide::before ? slope_before_ : slope_after_;
    }

private:
    [[nodiscard]] double end_slope(const Curve& curve, TimeSide end) const;

    std::vector<CurveSegment> segments_;
    std::vector<KeyHandles> handles_;
    Vec2 first_{0};
    Vec2 last_{0};
    double slope_before_ = 0;
    double slope_after_ = 0;
    Extrapolation before_ = Extrapolation::hold;
    Extrapolation after_ = Extrapolation::hold;
};

}  // namespace keyline
