// A camera's motion is sampled at even steps and differenced. Where a derivative jumps, the
// differences of the next order have a spike a few samples wide, which grows against those around
// it as the steps shrink; a smooth motion has none. So one test serves paths, keys and rigs alike.
#include <algorithm>
#include <cmath>
#include <optional>

#include <fmt/core.h>

#include <keyline/analysis/camera/smoothing.hpp>
#include <keyline/analysis/checking/faults.hpp>
#include <keyline/analysis/common/key_times.hpp>
#include <keyline/analysis/common/placing.hpp>
#include <keyline/pose/evaluator.hpp>

namespace keyline {
namespace {

/// Seconds between samples, unless the keys are baked or the clip is very long.
constexpr double jolt_step = 1.0 / 600;
constexpr double most_jolt_samples = 100'000;
/// A spike is this many times any difference beside it.
constexpr double spike_contrast = 4;
/// Samples on each side of a spike that it is compared with, and within which two jolts are one.
constexpr std::size_t spike_ring = 4;

std::vector<Vec3> differences_of(const std::vector<Vec3>& values) {
    std::vector<Vec3> differences;
    for (std::size_t i = 1; i < values.size(); ++i) {
        differences.push_back(values[i] - values[i - 1]);
    }
    return differences;
}

double mean_length(const std::vector<Vec3>& values) {
    double sum = 0;
    for (const Vec3& value : values) {
        sum += glm::length(value);
    }
    return sum / static_cast<double>(std::max<std::size_t>(1, values.size()));
}

/// The size of the jump that makes a spike at `i` in differences of this order; 0 if none does.
double spike_at(const std::vector<Vec3>& differences, std::size_t order, std::size_t i) {
    const double height = glm::length(differences[i]);
    const std::size_t reach = order - 1 + spike_ring;
    Vec3 jump(0);
    for (std::size_t k = i - std::min(i, reach); k < std::min(differences.size(), i + reach + 1);
         ++k) {
        const bool within = k + order > i && k < i + order;
        if (glm::length(differences[k]) * (within ? 1 : spike_contrast) > height) {
            return 0;
        }
        jump += within ? differences[k] : Vec3(0);
    }
    return glm::length(jump);
}

class JoltFinder {
public:
    JoltFinder(const Scene& scene, ClipId clip, NodeId camera)
        : scene_(scene), clip_(clip), camera_(camera) {}

    std::vector<Finding> run() {
        if (!choose_times()) {
            return {};
        }
        const Evaluator evaluator(scene_, {clip_});
        std::vector<Vec3> places;
        std::vector<Vec3> turns;
        std::vector<Vec3> gazes;
        Quat facing = no_rotation;
        // The joint at which a lap of a closed path starts is seen by running on into the next.
        const double run_on = ends_a_lap(evaluator) ? 3 * spike_ring : 0.01;
        for (std::size_t i = 0; time_of(static_cast<double>(i) - run_on) <= span_.end; ++i) {
            const double time = time_of(static_cast<double>(i));
            const Transform now = decompose(evaluator.world_at(
                camera_, time > span_.end + step_ / 50 ? time - span_.length() : time));
            places.push_back(now.translation);
            if (i > 0) {
                turns.push_back(turn_between(facing, now.rotation));
            }
            facing = now.rotation;
            gazes.push_back(facing * Vec3(0, 0, -glm::degrees(1.0)));
        }
        taken_.assign(places.size(), false);
        for (const double time : steps_) {
            take((time - span_.start) / step_);
        }
        scan_all(places, turns, differences_of(gazes));
        std::ranges::sort(findings_, {}, &Finding::time);
        return std::move(findings_);
    }

private:
    /// Baked linear keys bend at every key, so they are judged as the samples that they are.
    /// Returns whether the camera can move at all.
    bool choose_times() {
        std::vector<NodeId> placing = all_placing(scene_, camera_);
        std::ranges::sort(placing);
        bool moves = std::ranges::any_of(
            placing, [&](NodeId node) { return static_cast<bool>(scene_.nodes[node].follow); });
        span_ = {0, duration_of(scene_.clips[clip_])};
        step_ = span_.end / std::clamp(std::ceil(span_.end / jolt_step), 1.0, most_jolt_samples);
        for (const Channel& channel : scene_.clips[clip_].channels) {
            if (!places_node(channel.target.property) ||
                !std::ranges::binary_search(placing, channel.target.node)) {
                continue;
            }
            moves = true;
            const std::vector<double> steps = step_times(channel);
            steps_.insert(steps_.end(), steps.begin(), steps.end());
            const std::vector<double> times = keyed_times(channel);
            const double spacing = usual_spacing(times);
            if (spacing <= baked_spacing && spacing > step_ &&
                has_interp(channel, Interp::linear)) {
                const double length = times.back() - times.front();
                step_ = length / std::round(length / spacing);
                // Keys from frame 1 stand still for the frame before, which is no jolt.
                const double lead = std::floor(times.front() / step_ + 0.01);
                span_.start = times.front() - (lead == 1 ? 0 : lead * step_);
            }
        }
        return moves && span_.length() > 8 * step_;
    }

    [[nodiscard]] bool ends_a_lap(const Evaluator& evaluator) const {
        const NodeId path = scene_.nodes[camera_].follow->path;
        const auto eye = [&](double time) { return Vec3(evaluator.world_at(camera_, time)[3]); };
        return path != no_id && scene_.nodes[path].path->curve.closed &&
               glm::distance(eye(span_.start), eye(span_.end)) <
                   1e-3 * glm::distance(eye(span_.start), eye(span_.start + step_));
    }

    [[nodiscard]] double time_of(double sample) const { return span_.start + sample * step_; }

    void take(double sample) {
        const double ring = spike_ring;
        const auto clamped = [&](double index) {
            return static_cast<std::ptrdiff_t>(
                std::clamp(index, 0.0, static_cast<double>(taken_.size())));
        };
        std::fill(taken_.begin() + clamped(sample - ring),
                  taken_.begin() + clamped(sample + ring + 1), true);
    }

    /// `describe(jump, index)` gives the message for a spike, or nothing if it is too small.
    template <class Describe>
    void scan(const std::vector<Vec3>& differences, std::size_t order, Describe describe) {
        for (std::size_t i = 0; i < differences.size(); ++i) {
            const double jump = taken_[i + order / 2] ? 0 : spike_at(differences, order, i);
            const std::optional<std::string> message = jump > 0 ? describe(jump, i) : std::nullopt;
            if (!message) {
                continue;
            }
            const double sample = static_cast<double>(i) + static_cast<double>(order) / 2;
            const double time = std::min(time_of(sample), span_.end);
            take(sample);
            if (!message->empty()) {
                findings_.push_back({.kind = FaultKind::camera_jolt,
                                     .clip = clip_,
                                     .target = {.node = camera_},
                                     .time = time,
                                     .message = *message,
                                     .span = {time, time}});
            }
        }
    }

    /// `swings` are the turns of the gaze alone, in degrees. A camera that banks rolls with its
    /// acceleration, so on a C2 path its rate of roll may well jump.
    void scan_all(const std::vector<Vec3>& places, const std::vector<Vec3>& turns,
                  const std::vector<Vec3>& swings) {
        using Said = std::optional<std::string>;
        const std::vector<Vec3> moves = differences_of(places);
        const std::vector<Vec3> bends = differences_of(moves);
        const double noise = 2e-6 * mean_length(places) * step_ / baked_spacing + 1e-12;
        const double usual_move = mean_length(moves);
        const double usual_bend = mean_length(bends);
        const auto near = [](const std::vector<Vec3>& values, std::size_t i, double usual) {
            return std::max({glm::length(values[i - std::min<std::size_t>(i, 1)]),
                             glm::length(values[std::min(values.size() - 1, i + 2)]), usual});
        };
        // A jump in place is a cut or a pop, and what else jumps with it is no news.
        scan(moves, 1, [&](double jump, std::size_t) {
            return jump > std::max(spike_contrast * usual_move, noise) ? Said("") : Said();
        });
        scan(turns, 1, [](double jump, std::size_t) {
            return jump > 1 ? Said(fmt::format("The camera's direction jumps by {:.0f}°.", jump))
                            : Said();
        });
        scan(bends, 2, [&](double jump, std::size_t i) {
            const double share = jump / near(moves, i, usual_move);
            return share > 0.05 && jump > noise
                       ? Said(fmt::format("The camera's velocity jumps by {:.0f}% of its speed.",
                                          100 * share))
                       : Said();
        });
        scan(differences_of(bends), 3, [&](double jump, std::size_t i) {
            const double share = jump / near(bends, i, usual_bend);
            return share > 0.08 && jump > std::max(0.03 * usual_move * step_, noise)
                       ? Said(fmt::format("The camera's acceleration jumps by {:.0f}%, so its "
                                          "motion is below C2.",
                                          100 * share))
                       : Said();
        });
        const double usual_turn = mean_length(swings);
        scan(differences_of(swings), 2, [&](double jump, std::size_t i) {
            return jump / step_ > 3 && jump > 0.2 * near(swings, i, usual_turn)
                       ? Said(fmt::format("The camera's rate of turn jumps by {:.0f}° a second.",
                                          jump / step_))
                       : Said();
        });
    }

    const Scene& scene_;
    ClipId clip_;
    NodeId camera_;
    TimeRange span_;
    double step_ = jolt_step;
    std::vector<double> steps_;  ///< the times of step keys, which are meant
    std::vector<bool> taken_;    ///< for each sample: a jolt near it has been accounted for
    std::vector<Finding> findings_;
};

}  // namespace

std::vector<Finding> find_jolts(const Scene& scene, ClipId clip, NodeId camera) {
    std::vector<Finding> findings = JoltFinder(scene, clip, camera).run();
    if (!findings.empty() && has_rough_parts(scene, {&clip, 1}, camera)) {
        for (Finding& finding : findings) {
            finding.fix = "Smooth to C2";
        }
    }
    return findings;
}

}  // namespace keyline
