// A motion sampled closely enough to stand in for it while keys are fitted.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <keyline/analysis/fit.hpp>

namespace keyline {

/// What a motion does from one station to the next.
enum class StretchKind : std::uint8_t { moving, hold, jump };

/// A run of stations, with a key at each end whose value is the motion's own.
struct Stretch {
    std::size_t first = 0;
    std::size_t last = 0;
    StretchKind kind = StretchKind::moving;
};

/// Samples from one station up to the next: more than a cubic has numbers, so that any
/// segment's fit is settled and its error is seen.
inline constexpr std::size_t station_steps = 6;

/// Stations are the times at which a key may stand, and each is a float. From one to the next the
/// motion is all but a cubic, and is sampled at even steps.
struct MotionSamples {
    std::size_t width = 1;
    bool rotation = false;       ///< unit quaternions, each of the sign nearer to the one before
    double tolerance = 0;        ///< as a distance between values, for rotations too
    std::vector<double> times;   ///< station i is sample `i * station_steps`
    std::vector<double> values;  ///< `width` a sample
    std::vector<Stretch> stretches;
    /// The slope with which it leaves its first value and comes back to it; empty if it does not.
    std::vector<double> seam_slope;

    [[nodiscard]] std::size_t stations() const { return times.size() / station_steps + 1; }
    [[nodiscard]] double station_time(std::size_t station) const {
        return times[station * station_steps];
    }
    [[nodiscard]] const double* value(std::size_t sample) const { return &values[sample * width]; }
    [[nodiscard]] const double* station_value(std::size_t station) const {
        return value(station * station_steps);
    }

    [[nodiscard]] double distance(const double* a, const double* b) const;
    [[nodiscard]] double dot(const double* a, const double* b) const;
    /// Whether one segment may join two values: a rotation must turn less than half way round.
    [[nodiscard]] bool may_join(const double* a, const double* b) const;

    /// Whether `evaluate(fraction, out)` stays within `share` of the tolerance between two
    /// stations. `out` is room for one value. A rotation need not be of unit length.
    template <class Evaluate>
    [[nodiscard]] bool followed_by(std::size_t first, std::size_t last, double share, double* out,
                                   Evaluate evaluate) const {
        const double start = station_time(first);
        const double rate = 1 / (station_time(last) - start);
        // A miss shows soonest if the first pass already crosses the whole segment.
        for (const std::size_t step : {3U, 0U, 1U, 4U, 2U, 5U}) {
            for (std::size_t i = first * station_steps + step; i <= last * station_steps;
                 i += station_steps) {
                evaluate((times[i] - start) * rate, out);
                if (!is_near(out, value(i), share * tolerance)) {
                    return false;
                }
            }
        }
        return true;
    }

private:
    [[nodiscard]] bool is_near(const double* fitted, const double* sample, double limit) const;
};

/// Throws an Error if a sample is not finite. `tolerance` is as for `fit_keys`.
MotionSamples sample_motion(const Signal& motion, double tolerance);

/// The furthest station, from `first + 1` to `last`, for which `reaches(station)` holds; the
/// nearest is taken on trust. Costs about as much as a few tries at the answer.
template <class Reaches>
std::size_t furthest_station(std::size_t first, std::size_t last, Reaches reaches) {
    std::size_t good = first + 1;
    std::size_t bad = last + 1;
    while (good + 1 < bad) {
        const std::size_t doubled = std::min(last, first + 2 * (good - first));
        const std::size_t next = bad > last ? doubled : (good + bad) / 2;
        (reaches(next) ? good : bad) = next;
    }
    return good;
}

}  // namespace keyline
