// With its key times chosen, a Hermite curve is linear in its values and slopes, so the best of
// them come from least squares. The times are found by local search, in which every accepted step
// has been checked against the samples:
//
// 1. Seed: the longest segments that stay within a third of the tolerance, each on its own, so
//    with a corner at every key.
// 2. Smooth: join the two slopes of each key, wherever refitting its neighbourhood allows.
// 3. Thin: take keys out, spreading the neighbours over the gap if that helps.
//
// A smooth spline on the same keys errs about three times as much as one with corners (the leading
// terms are h^4/720 and h^4/2240), which is why the seed aims at a third.
#include <keyline/analysis/fitting/cubic_fit.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include <keyline/analysis/fitting/least_squares.hpp>

namespace keyline {
namespace {

constexpr double seed_share = 1.0 / 3;
/// How many keys on each side of one that is taken out may move.
constexpr std::size_t widest_window = 3;
/// More samples of a segment than this no longer change its fit.
constexpr std::size_t samples_to_fit = 20;
constexpr std::size_t fixed = ~std::size_t{0};

/// The three values of a key, in the order that glTF stores them.
enum Slot : std::uint8_t { in_slope, key_value, out_slope, slots };

struct Knot {
    std::size_t station = 0;
    bool corner = true;    ///< its slopes are free of each other
    bool settled = false;  ///< it could not be taken out, and nothing near it has changed since
};

/// The weights of a segment's start value, start slope, end slope and end value.
std::array<double, 4> hermite_weights(double u, double length) {
    const double v = 1 - u;
    return {v * v * (1 + 2 * u), length * u * v * v, -length * u * u * v, u * u * (1 + 2 * v)};
}

class CubicFitter {
public:
    explicit CubicFitter(const MotionSamples& samples)
        : samples_(samples),
          width_(samples.width),
          keys_(samples.stations() * slots * width_),
          scratch_(width_) {}

    FittedKeys run() {
        for (std::size_t station = 0; station < samples_.stations(); ++station) {
            std::copy_n(samples_.station_value(station), width_, key(station, key_value));
        }
        std::vector<std::size_t> stations{0};
        const std::vector<Stretch>& stretches = samples_.stretches;
        std::ranges::copy(samples_.seam_slope, key(0, in_slope));
        std::ranges::copy(samples_.seam_slope, key(samples_.stations() - 1, out_slope));
        // A hold gives its neighbours a slope to meet, and so does the other end of a loop.
        const auto gives_slope = [&](std::size_t i) {
            return i < stretches.size() ? stretches[i].kind == StretchKind::hold
                                        : !samples_.seam_slope.empty();
        };
        for (std::size_t i = 0; i < stretches.size(); ++i) {
            if (stretches[i].kind == StretchKind::moving) {
                fit_stretch(stretches[i], gives_slope(i - 1), gives_slope(i + 1));
                for (std::size_t k = 1; k + 1 < knots_.size(); ++k) {
                    stations.push_back(knots_[k].station);
                }
            }
            stations.push_back(stretches[i].last);
        }
        FittedKeys fitted{.interp = Interp::cubic, .width = static_cast<std::uint32_t>(width_)};
        for (const std::size_t station : stations) {
            fitted.times.push_back(static_cast<float>(samples_.station_time(station)));
            for (const double number : std::span(key(station, in_slope), slots * width_)) {
                fitted.values.push_back(static_cast<float>(number));
            }
        }
        return fitted;
    }

private:
    double* key(std::size_t station, Slot slot) {
        return &keys_[(station * slots + slot) * width_];
    }
    double* trial_key(std::size_t knot, Slot slot) {
        return &trial_keys_[(knot * slots + slot) * width_];
    }

    void fit_stretch(const Stretch& stretch, bool smooth_start, bool smooth_end) {
        seed(stretch);
        if (smooth_start) {
            smooth(0);
        }
        if (smooth_end) {
            smooth(knots_.size() - 1);
        }
        const auto smooth_all = [&] {
            for (std::size_t i = 1; i + 1 < knots_.size(); ++i) {
                smooth(i);
            }
        };
        smooth_all();
        while (thin()) {
        }
        smooth_all();
    }

    void seed(const Stretch& stretch) {
        knots_.assign(1, {stretch.first});
        while (knots_.back().station < stretch.last) {
            const std::size_t first = knots_.back().station;
            const auto reaches = [&](std::size_t last) {
                trial_ = {{first}, {last}};
                return try_window(seed_share);
            };
            const std::size_t last = furthest_station(first, stretch.last, reaches);
            reaches(last);
            store_window();
            knots_.push_back({last});
        }
    }

    /// Makes `trial_` the knots within `reach` of one, and returns the index of the first.
    std::size_t open_window(std::size_t knot, std::size_t reach) {
        const std::size_t first = knot - std::min(knot, reach);
        const std::size_t count = std::min(knots_.size(), knot + reach + 1) - first;
        const std::span<const Knot> window = std::span(knots_).subspan(first, count);
        trial_.assign(window.begin(), window.end());
        return first;
    }

    void smooth(std::size_t knot) {
        if (!knots_[knot].corner) {
            return;
        }
        const std::size_t first = open_window(knot, 2);
        trial_[knot - first].corner = false;
        if (try_window(1)) {
            store_window();
            knots_[knot].corner = false;
        }
    }

    /// One pass that takes out what it can. Knots are fed in just ahead of the place of work, so
    /// that taking one out moves only a few.
    bool thin() {
        const std::vector<Knot> all = std::move(knots_);
        knots_.clear();
        std::size_t fed = 0;
        for (std::size_t knot = 1;; ++knot) {
            while (fed < all.size() && knots_.size() <= knot + widest_window + 1) {
                knots_.push_back(all[fed++]);
            }
            if (knot + 1 >= knots_.size()) {
                return knots_.size() < all.size();
            }
            if (!knots_[knot].settled && !remove(knot, 2, false) && !remove(knot, 2, true) &&
                !remove(knot, widest_window + 1, true)) {
                knots_[knot].settled = true;
            }
        }
    }

    bool remove(std::size_t knot, std::size_t reach, bool spread) {
        const std::size_t first = open_window(knot, reach);
        trial_.erase(trial_.begin() + static_cast<std::ptrdiff_t>(knot - first));
        if ((spread && !spread_window(first)) || !try_window(1)) {
            return false;
        }
        store_window();
        knots_.erase(knots_.begin() + static_cast<std::ptrdiff_t>(knot));
        for (std::size_t i = 0; i < trial_.size(); ++i) {
            knots_[first + i] = {trial_[i].station, trial_[i].corner};
        }
        return true;
    }

    /// Spaces the window's knots as the one more that it had were spaced. False if that would move
    /// none, or a corner.
    bool spread_window(std::size_t first) {
        const std::size_t segments = trial_.size() - 1;
        bool moved = false;
        for (std::size_t i = 1; i < segments; ++i) {
            const std::size_t from = knots_[first + i].station;
            const std::size_t gap = knots_[first + i + 1].station - from;
            const std::size_t station = from + (gap * i + segments / 2) / segments;
            if (trial_[i].corner || station <= trial_[i - 1].station) {
                return false;
            }
            moved = moved || station != trial_[i].station;
            trial_[i].station = station;
        }
        return moved;
    }

    /// Fits the knots of `trial_`, and says whether they stay within `share` of the tolerance. The
    /// two at its ends keep their values, and their slopes too unless they are corners.
    bool try_window(double share) {
        solver_.reset(number_unknowns(), slots, width_);
        for (std::size_t segment = 0; segment + 1 < trial_.size(); ++segment) {
            add_equations(segment);
        }
        if (!solver_.solve()) {
            return false;
        }
        for (std::size_t i = 0; i < unknowns_.size(); ++i) {
            if (unknowns_[i] != fixed) {
                std::ranges::copy(solver_.solution(unknowns_[i]), &trial_keys_[i * width_]);
            }
        }
        for (std::size_t knot = 1; samples_.rotation && knot + 1 < trial_.size(); ++knot) {
            const double* value = trial_key(knot, key_value);
            const double length = std::sqrt(samples_.dot(value, value));
            for (double& number : std::span(trial_key(knot, in_slope), slots * width_)) {
                number /= length;
            }
        }
        for (std::size_t segment = 0; segment + 1 < trial_.size(); ++segment) {
            if (!follows(segment, share)) {
                return false;
            }
        }
        return true;
    }

    /// Fills in what is fixed, and returns how many values are not.
    std::size_t number_unknowns() {
        const std::size_t last = trial_.size() - 1;
        unknowns_.assign(trial_.size() * slots, fixed);
        trial_keys_.resize(unknowns_.size() * width_);
        std::size_t count = 0;
        for (std::size_t knot = 0; knot <= last; ++knot) {
            std::size_t* unknown = &unknowns_[knot * slots];
            const Knot& at = trial_[knot];
            if (knot > 0 && knot < last) {
                unknown[in_slope] = count++;
                unknown[key_value] = count++;
                unknown[out_slope] = at.corner ? count++ : unknown[in_slope];
                continue;
            }
            const Slot inward = knot == 0 ? out_slope : in_slope;
            const Slot outward = knot == 0 ? in_slope : out_slope;
            std::copy_n(key(at.station, in_slope), slots * width_, trial_key(knot, in_slope));
            std::copy_n(key(at.station, outward), width_, trial_key(knot, inward));
            unknown[inward] = at.corner ? count++ : fixed;
        }
        return count;
    }

    /// A segment's four values lie side by side, from its first knot's `key_value`.
    void add_equations(std::size_t segment) {
        const std::size_t first = trial_[segment].station * station_steps;
        const std::size_t last = trial_[segment + 1].station * station_steps;
        const double length = samples_.times[last] - samples_.times[first];
        const std::size_t count = std::min(last - first + 1, samples_to_fit);
        const std::size_t* unknown = &unknowns_[segment * slots + key_value];
        const double* known = trial_key(segment, key_value);
        double* target = scratch_.data();
        for (std::size_t n = 0; n < count; ++n) {
            const std::size_t i = first + ((last - first) * n + count / 2 - 1) / (count - 1);
            const std::array<double, 4> weights =
                hermite_weights((samples_.times[i] - samples_.times[first]) / length, length);
            std::copy_n(samples_.value(i), width_, target);
            std::array<BandedLeastSquares::Term, 4> terms;
            std::size_t used = 0;
            for (std::size_t k = 0; k < 4; ++k) {
                if (unknown[k] != fixed) {
                    terms[used++] = {unknown[k], weights[k]};
                    continue;
                }
                for (std::size_t c = 0; c < width_; ++c) {
                    target[c] -= weights[k] * known[k * width_ + c];
                }
            }
            // Each segment weighs the same, since it is the worst error that counts.
            solver_.add({terms.data(), used}, scratch_, 1 / static_cast<double>(count));
        }
    }

    bool follows(std::size_t segment, double share) {
        const std::size_t first = trial_[segment].station;
        const std::size_t last = trial_[segment + 1].station;
        const double length = samples_.station_time(last) - samples_.station_time(first);
        const double* p = trial_key(segment, key_value);
        const std::size_t width = width_;
        const auto hermite = [=](double u, double* out) {
            const auto [a, b, c, d] = hermite_weights(u, length);
            for (std::size_t i = 0; i < width; ++i) {
                out[i] = a * p[i] + b * p[width + i] + c * p[2 * width + i] + d * p[3 * width + i];
            }
        };
        return samples_.may_join(p, p + 3 * width) &&
               samples_.followed_by(first, last, share, scratch_.data(), hermite);
    }

    void store_window() {
        for (std::size_t knot = 0; knot < trial_.size(); ++knot) {
            std::copy_n(trial_key(knot, in_slope), slots * width_,
                        key(trial_[knot].station, in_slope));
        }
    }

    const MotionSamples& samples_;
    std::size_t width_;
    std::vector<double> keys_;  ///< for every station, though only those of knots mean anything
    std::vector<Knot> knots_;   ///< of the stretch in hand

    std::vector<Knot> trial_;
    std::vector<double> trial_keys_;
    std::vector<std::size_t> unknowns_;  ///< for each slot of `trial_`
    std::vector<double> scratch_;
    BandedLeastSquares solver_;
};

}  // namespace

FittedKeys fit_cubic_keys(const MotionSamples& samples) {
    return CubicFitter(samples).run();
}

}  // namespace keyline
