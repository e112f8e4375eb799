// Errors add up along a chain of joints, and no formula says by how much. So each channel is fitted
// to a share of the tolerance, the whole clip is measured in the world, and the shares are
// corrected: down for the channels that place something which strayed too far, and for a few rounds
// up for the others. Only keys that have been measured and have passed are ever returned.
#include <keyline/analysis/simplify.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>
#include <optional>
#include <thread>
#include <vector>

#include <keyline/analysis/common/levers.hpp>
#include <keyline/analysis/common/placing.hpp>
#include <keyline/analysis/simplifying/refit.hpp>
#include <keyline/analysis/simplifying/stray_meter.hpp>

namespace keyline {
namespace {

/// Of the tolerance. The rest is for what lies between the times measured, and for the rounding of
/// other programs.
constexpr double measured_share = 0.98;
/// In these rounds shares may also grow.
constexpr int growing_rounds = 4;
/// After these, a channel that is still to blame gets its own keys back.
constexpr int fitting_rounds = 14;
/// Levers are guessed on the long side, so a share may be above 1; but a camera's is not measured.
constexpr double greatest_share = 1.5;
/// A colour, a zoom or a reveal stays within this part of its range: half an 8-bit step.
constexpr double unplaced_share = 1.0 / 512;
/// Fewer keys than this are fitted sooner than a thread starts.
constexpr std::size_t keys_for_a_thread = 500;

struct ChannelFit {
    Lever lever;
    double share = 1;
    std::size_t keys = 0;
    Shared<Channel> fitted;  ///< unset: the channel stays as it is
    bool stale = true;
};

class ClipSimplifier {
public:
    ClipSimplifier(const Scene& scene, ClipId clip, double tolerance, GeometryCache& geometry)
        : scene_(scene),
          id_(clip),
          clip_(scene.clips[clip]),
          tolerance_(tolerance),
          limit_(measured_share * tolerance),
          meter_(scene, clip, limit_, geometry) {
        for (const Lever& lever : levers_of(scene, clip, geometry)) {
            fits_.push_back({lever, std::min(1.0, 2 / std::sqrt(lever.chain))});
        }
    }

    /// Returns the best clip that passed, and fills in `result`.
    Shared<Clip> run(SimplifyReport& result, const Progress& progress) {
        Shared<Clip> best = scene_.clips.shared(id_);
        result = {count_keys(*best), count_keys(*best), 0};
        for (int round = 0;; ++round) {
            // The rounds are not known beforehand, and later ones refit less.
            const auto stage = [&](double from, double to) -> Progress {
                return [=, &progress](double fraction) {
                    report(progress, 1 - std::pow(0.7, round + std::lerp(from, to, fraction)));
                };
            };
            refit_stale(result.keys_before, stage(0, 0.7));
            Scene trial = scene_;
            trial.clips.set(id_, assemble());
            const Strays strays = meter_.measure(trial, stage(0.7, 1));
            const bool passed = strays.worst <= limit_;
            if (const std::size_t keys = count_keys(trial.clips[id_]);
                passed && keys < result.keys_after) {
                best = trial.clips.shared(id_);
                result.keys_after = keys;
                result.error = strays.worst;
            }
            if ((passed && round >= growing_rounds) || !correct_shares(strays, round)) {
                return best;
            }
        }
    }

private:
    static std::size_t count_keys(const Clip& clip) {
        std::size_t count = 0;
        for (const Channel& channel : clip.channels) {
            count += timed_key_count(channel);
        }
        return count;
    }

    void refit(std::size_t index) {
        ChannelFit& fit = fits_[index];
        const Channel& channel = clip_.channels[index];
        const double tolerance = fit.lever.length > 0 || tolerance_ == 0
                                     ? fit.share * tolerance_ / std::max(fit.lever.length, 1e-30)
                                     : unplaced_share * value_spread(channel);
        fit.stale = false;
        fit.fitted.reset();
        try {
            if (std::optional<Channel> fitted = refit_channel(channel, tolerance)) {
                fit.keys = timed_key_count(*fitted);
                fit.fitted = std::move(*fitted);
            }
        } catch (const Error&) {
            return;  // values that are not finite stay as they are
        }
    }

    void refit_stale(std::size_t keys, const Progress& progress) {
        std::atomic<std::size_t> next = 0;
        const auto refit_next = [&] {
            const std::size_t index = next++;
            if (index < fits_.size() && fits_[index].stale) {
                refit(index);
            }
            return index < fits_.size();
        };
        const std::size_t threads =
            std::min<std::size_t>(std::thread::hardware_concurrency(), keys / keys_for_a_thread);
        std::vector<std::jthread> others;
        for (std::size_t i = 1; i < threads; ++i) {
            others.emplace_back([&](const std::stop_token& stop) {
                while (!stop.stop_requested() && refit_next()) {
                }
            });
        }
        while (refit_next()) {
            report(progress,
                   std::min(1.0, static_cast<double>(next) / static_cast<double>(fits_.size())));
        }
    }

    [[nodiscard]] Clip assemble() const {
        Clip clip = clip_;
        for (std::size_t index = 0; index < fits_.size(); ++index) {
            if (fits_[index].fitted) {
                clip.channels.set(index, fits_[index].fitted);
            }
        }
        // A glTF has no duration but its last key's time.
        const double end = keyed_range(clip_).value_or(TimeRange{}).end;
        if (keyed_range(clip).value_or(TimeRange{}).end < end) {
            std::size_t last = 0;
            while (keyed_range(clip_.channels[last]).value_or(TimeRange{0, -infinity}).end < end) {
                ++last;
            }
            hold_until(clip.channels.edit(last), end);
        }
        return clip;
    }

    /// Returns whether any channel is to change.
    bool correct_shares(const Strays& strays, int round) {
        bool changed = false;
        for (std::size_t index = 0; index < fits_.size(); ++index) {
            ChannelFit& fit = fits_[index];
            const Target& target = clip_.channels[index].target;
            if (!places_node(target.property) && target.property != Property::weights) {
                continue;
            }
            const double room = limit_ / std::max(strays.by_node[target.node], 1e-30);
            const double old_share = fit.share;
            if (room < 1 && fit.fitted) {
                changed = true;
                if (round >= fitting_rounds || fit.lever.length == 0 || tolerance_ == 0) {
                    fit.fitted.reset();
                    continue;
                }
                const double margin = std::pow(0.93, std::max(1, round - growing_rounds + 2));
                fit.share *= std::max(0.2, margin * room);
            } else if (room > 1.15 && round < growing_rounds && (!fit.fitted || fit.keys > 2)) {
                fit.share =
                    std::min(greatest_share, fit.share * std::min(2.0, std::pow(room, 0.7)));
            }
            fit.stale = fit.share != old_share;
            changed = changed || fit.stale;
        }
        return changed;
    }

    const Scene& scene_;
    ClipId id_;
    const Clip& clip_;
    double tolerance_;
    double limit_;
    StrayMeter meter_;
    std::vector<ChannelFit> fits_;
};

}  // namespace

SimplifyReport simplify_clips(Scene& scene, std::span<const ClipId> clips, double tolerance,
                              const Progress& progress) {
    if (!(tolerance >= 0) || !std::isfinite(tolerance)) {
        throw Error("the tolerance must be a number that is not negative");
    }
    Scene result = scene;
    GeometryCache geometry;
    SimplifyReport total;
    double done = 0;
    const Progress part = [&](double fraction) {
        report(progress, (done + fraction) / static_cast<double>(clips.size()));
    };
    for (const ClipId clip : clips) {
        SimplifyReport one;
        result.clips.set(clip, ClipSimplifier(scene, clip, tolerance, geometry).run(one, part));
        total.keys_before += one.keys_before;
        total.keys_after += one.keys_after;
        total.error = std::max(total.error, one.error);
        ++done;
    }
    scene = std::move(result);
    return total;
}

SimplifyReport simplify(Scene& scene, double tolerance, const Progress& progress) {
    std::vector<ClipId> clips(scene.clips.size());
    std::iota(clips.begin(), clips.end(), 0U);
    return simplify_clips(scene, clips, tolerance, progress);
}

}  // namespace keyline
