#include <keyline/analysis/fitting/motion_samples.hpp>

#include <cmath>
#include <limits>
#include <utility>

#include <keyline/analysis/fitting/stretches.hpp>
#include <keyline/base/error.hpp>

namespace keyline {
namespace {

/// The part of the tolerance that samples are held to. The rest is for what lies between them.
constexpr double sampled_share = 0.92;
/// Of the tolerance: how near a cubic the motion must be between stations.
constexpr double cubic_share = 0.1;
/// Of a value's size: what evaluating in floats adds to it.
constexpr double value_noise = 1e-6;
/// Bounds the work on a motion that is rough at every scale.
constexpr int most_splits = 4096;
/// So that a short motion still leaves a choice of key times, and a long one fits in memory.
constexpr double fewest_stations = 32;
constexpr double most_stations = 250'000;
/// The cosine of half of 170 degrees. Nearer half a turn, readers may disagree on the way round.
constexpr double widest_turn = 0.087;

double to_float(double time) {
    return static_cast<float>(time);
}

double float_before(double time) {
    return std::nextafter(static_cast<float>(time), -std::numeric_limits<float>::infinity());
}

class Sampler {
public:
    Sampler(const Signal& motion, double tolerance) : motion_(motion) {
        samples_.width = motion.width;
        samples_.rotation = motion.rotation;
        // Unit quaternions an angle apart are joined by a chord of 2 sin(angle / 4).
        samples_.tolerance =
            sampled_share * (motion.rotation
                                 ? 2 * std::sin(glm::radians(std::min(tolerance, 90.0)) / 4)
                                 : tolerance);
        if (std::isfinite(motion.spacing)) {
            const double length = motion.range.length();
            spacing_ = std::max(std::min(motion.spacing, length / fewest_stations),
                                length / most_stations);
        }
    }

    MotionSamples run() && {
        std::vector<double> breaks = motion_.breaks;
        std::erase_if(breaks, [&](double time) {
            return !(time > motion_.range.start && time < motion_.range.end);
        });
        breaks.push_back(motion_.range.end);
        std::ranges::sort(breaks);

        earliest_ = motion_.range.start;
        push(to_float(earliest_), earliest_);
        marks_.push_back(StationMark::plain);
        for (const double time : breaks) {
            if (time > earliest_) {
                go_to_break(time);
                earliest_ = time;
            }
        }
        find_stretches(samples_, marks_);
        if (motion_.may_loop) {
            find_seam_slope(samples_);
        }
        return std::move(samples_);
    }

private:
    [[nodiscard]] double now() const { return samples_.times.back(); }
    [[nodiscard]] std::size_t count() const { return samples_.times.size(); }

    /// Adds, as the sample at `time`, the value at `source`, which is within rounding of it.
    void push(double time, double source) {
        const std::size_t width = samples_.width;
        samples_.times.push_back(time);
        samples_.values.resize(count() * width);
        double* value = &samples_.values[(count() - 1) * width];
        motion_.sample(std::clamp(source, earliest_, std::max(earliest_, motion_.range.end)),
                       {value, width});
        const double length = std::sqrt(samples_.dot(value, value));
        if (!std::isfinite(length) || (samples_.rotation && length == 0)) {
            throw Error("a motion has a value that is not a finite number, so no keys can fit it");
        }
        if (samples_.rotation) {
            const bool flip = count() > 1 && samples_.dot(value, value - width) < 0;
            for (std::size_t c = 0; c < width; ++c) {
                value[c] /= flip ? -length : length;
            }
        }
    }

    void truncate(std::size_t kept) {
        samples_.times.resize(kept);
        samples_.values.resize(kept * samples_.width);
    }

    /// From one sample to the one before it.
    [[nodiscard]] double stride(std::size_t sample) const {
        return samples_.distance(samples_.value(sample), samples_.value(sample - 1));
    }

    [[nodiscard]] double noise_at(std::size_t sample) const {
        return value_noise *
               std::sqrt(samples_.dot(samples_.value(sample), samples_.value(sample)));
    }

    void go_to_break(double time) {
        // A jump is put at or just before its time, so that at that time the later value shows.
        const double landing = to_float(time) <= time ? to_float(time) : float_before(time);
        const double leaving = float_before(landing);
        if (landing > now() && jumps(leaving, time)) {
            go_to(leaving, leaving);
            for (std::size_t step = 1; step <= station_steps; ++step) {
                push(step < station_steps ? leaving : landing,
                     step < station_steps ? leaving : time);
            }
            marks_.push_back(StationMark::after_jump);
        } else if (to_float(time) > now()) {
            go_to(to_float(time), time);
            if (marks_.back() == StationMark::plain) {
                marks_.back() = StationMark::given;
            }
        }
    }

    bool jumps(double leaving, double time) {
        const std::size_t kept = count();
        for (const double probe : {float_before(leaving), leaving, time}) {
            push(probe, probe);
        }
        const bool jump = stride(kept + 2) > 4 * stride(kept + 1) + noise_at(kept + 2) +
                                                 cubic_share * samples_.tolerance / 2;
        truncate(kept);
        return jump;
    }

    void go_to(double time, double source) {
        const double start = now();
        const auto parts = static_cast<std::size_t>(std::ceil((time - start) / spacing_ - 1e-3));
        for (std::size_t part = 1; part < parts; ++part) {
            const double next = to_float(
                std::lerp(start, time, static_cast<double>(part) / static_cast<double>(parts)));
            if (next < time) {
                refine_to(next, next);
            }
        }
        refine_to(time, source);
    }

    /// Adds stations up to `time`, halving each interval until the motion is a cubic across it.
    void refine_to(double time, double source) {
        ends_.assign(time > now() ? 1 : 0, time);
        for (int splits = 0; !ends_.empty();) {
            const std::size_t kept = count();
            const double start = now();
            const double end = ends_.back();
            for (std::size_t step = 1; step < station_steps; ++step) {
                const double between =
                    start + (end - start) * static_cast<double>(step) / station_steps;
                push(between, between);
            }
            push(end, end == time ? source : end);

            const double middle = to_float((start + end) / 2);
            const bool divisible = middle > start && middle < end;
            const bool smooth = is_cubic(kept - 1);
            if (!smooth && divisible && splits++ < most_splits) {
                truncate(kept);
                ends_.push_back(middle);
            } else {
                marks_.push_back(smooth || divisible ? StationMark::plain
                                                     : StationMark::after_jump);
                ends_.pop_back();
            }
        }
    }

    /// Whether the cubic through every other sample from `first` predicts those near its ends.
    [[nodiscard]] bool is_cubic(std::size_t first) const {
        if (!samples_.may_join(samples_.value(first), samples_.value(first + station_steps))) {
            return false;
        }
        double miss = 0;
        for (std::size_t c = 0; c < samples_.width; ++c) {
            const auto p = [&](std::size_t step) { return samples_.value(first + step)[c]; };
            const double early = (5 * p(0) + 15 * p(2) - 5 * p(4) + p(6)) / 16 - p(1);
            const double late = (5 * p(6) + 15 * p(4) - 5 * p(2) + p(0)) / 16 - p(5);
            miss += std::max(early * early, late * late);
        }
        // A motion may round its time to a float. The slower end is the one with no jump in it.
        const double end = samples_.times[first + station_steps];
        const double speed = std::min(stride(first + 1), stride(first + station_steps)) *
                             station_steps / (end - samples_.times[first]);
        return std::sqrt(miss) <= cubic_share * samples_.tolerance + noise_at(first) +
                                      speed * (end - float_before(end));
    }

    const Signal& motion_;
    MotionSamples samples_;
    std::vector<StationMark> marks_;
    std::vector<double> ends_;
    double spacing_ = infinity;
    double earliest_ = 0;  ///< the last break passed: rounding must not take a sample back over it
};

}  // namespace

double MotionSamples::distance(const double* a, const double* b) const {
    double sum = 0;
    for (std::size_t c = 0; c < width; ++c) {
        sum += (a[c] - b[c]) * (a[c] - b[c]);
    }
    return std::sqrt(sum);
}

double MotionSamples::dot(const double* a, const double* b) const {
    double sum = 0;
    for (std::size_t c = 0; c < width; ++c) {
        sum += a[c] * b[c];
    }
    return sum;
}

bool MotionSamples::may_join(const double* a, const double* b) const {
    return !rotation || dot(a, b) > widest_turn;
}

bool MotionSamples::is_near(const double* fitted, const double* sample, double limit) const {
    const double scale = rotation ? 1 / std::sqrt(dot(fitted, fitted)) : 1;
    double sum = 0;
    for (std::size_t c = 0; c < width; ++c) {
        const double miss = scale * fitted[c] - sample[c];
        sum += miss * miss;
    }
    return sum <= limit * limit;
}

MotionSamples sample_motion(const Signal& motion, double tolerance) {
    return Sampler(motion, tolerance).run();
}

}  // namespace keyline
