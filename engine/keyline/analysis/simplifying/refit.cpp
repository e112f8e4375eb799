#include <keyline/analysis/simplifying/refit.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <vector>

#include <keyline/analysis/common/key_times.hpp>
#include <keyline/analysis/fit.hpp>
#include <keyline/anim/sampler.hpp>

namespace keyline {
namespace {

FittedKeys fit_channel(const Channel& channel, std::uint32_t first, std::uint32_t width,
                       double tolerance) {
    const ChannelSampler sampler(channel);
    Signal motion{.width = width,
                  .rotation = channel.target.property == Property::quaternion,
                  .breaks = keyed_times(channel),
                  .spacing = infinity,
                  .may_loop = true};
    motion.range = {motion.breaks.front(), motion.breaks.back()};
    motion.sample = [&](double time, std::span<double> value) {
        if (motion.rotation) {
            const Vec4 numbers = xyzw(sampler.rotation(time));
            std::copy_n(&numbers.x, 4, value.begin());
        } else if (first == 0) {
            sampler.sample(time, value);
        } else {
            value[0] = sampler.value(first, time);
        }
    };
    return fit_keys(motion, tolerance);
}

/// The shortest decimal that is the same float, so that a scene file reads 0.3 for 0.3.
double shortest_decimal(double number) {
    std::array<char, 32> text{};
    const auto end =
        std::to_chars(text.data(), text.data() + text.size(), static_cast<float>(number));
    std::from_chars(text.data(), end.ptr, number);
    return number;
}

/// Puts fitted keys in a curve. Those on its old key times get those very times, which also makes
/// a jump two keys at one time again.
void replace_keys(Curve& curve, std::vector<Key> keys) {
    for (Key& key : keys) {
        auto near = std::ranges::lower_bound(curve.keys, key.time, {}, &Key::time);
        if (near == curve.keys.end() ||
            (near != curve.keys.begin() && key.time - near[-1].time < near->time - key.time)) {
            --near;
        }
        key.time = same_instant(near->time, key.time) ? near->time : key.time;
        key.value = shortest_decimal(key.value);
        key.in = shortest_decimal(std::get<double>(key.in));
        key.out = shortest_decimal(std::get<double>(key.out));
    }
    curve.keys = std::move(keys);
    curve.basis = Basis::keys;
}

/// What a curve does along its end slopes cannot be kept within any tolerance for ever.
bool may_refit(const Curve& curve) {
    return curve.active() && curve.before != Extrapolation::linear &&
           curve.after != Extrapolation::linear;
}

}  // namespace

std::optional<Channel> refit_channel(const Channel& channel, double tolerance) {
    if (timed_key_count(channel) < 2) {
        return std::nullopt;
    }
    Channel result = channel;
    if (const PackedKeys* packed = channel.packed()) {
        result.keys = fit_channel(channel, 0, packed->width, tolerance).packed();
    } else if (Curves& curves = edit_curves(result);
               keyed_together(curves) && std::ranges::all_of(curves, may_refit)) {
        const auto width = static_cast<std::uint32_t>(curves.size());
        Curves fitted = fit_channel(held_outside(channel), 0, width, tolerance).curves();
        for (std::uint32_t c = 0; c < width; ++c) {
            replace_keys(curves[c], std::move(fitted[c].keys));
        }
    } else if (channel.target.property != Property::quaternion) {
        for (std::uint32_t c = 0; c < curves.size(); ++c) {
            if (!may_refit(curves[c])) {
                continue;
            }
            const FittedKeys fitted =
                fit_channel(held_outside(lone_curve(channel, c)), c, 1, tolerance);
            if (fitted.size() < curves[c].keys.size()) {
                replace_keys(curves[c], std::move(fitted.curves().front().keys));
            }
        }
    }
    const bool gains = key_count(result) < key_count(channel) &&
                       timed_key_count(result) <= timed_key_count(channel);
    return gains ? std::optional(std::move(result)) : std::nullopt;
}

std::size_t timed_key_count(const Channel& channel) {
    if (channel.packed() != nullptr) {
        return channel.packed()->times.size();
    }
    std::size_t count = keyed_times(channel).size();
    for (const Curve& curve : *channel.curves()) {
        count = std::max(count, curve.keys.size());
    }
    return count;
}

double value_spread(const Channel& channel) {
    const ChannelSampler sampler(channel);
    const std::vector<double> times = keyed_times(channel);
    double spread = 0;
    for (std::uint32_t c = 0; c < sampler.width(); ++c) {
        ValueRange range{infinity, -infinity};
        for (std::size_t k = 0; sampler.moves(c) && k < times.size(); ++k) {
            const double value = sampler.value(c, times[k]);
            range = {std::min(range.min, value), std::max(range.max, value)};
        }
        spread = std::max(spread, range.max - range.min);
    }
    return spread;
}

void hold_until(Channel& channel, double time) {
    if (const PackedKeys* packed = channel.packed()) {
        std::vector<float> values(packed->values.begin(), packed->values.end());
        values.insert(values.end(), packed->values.begin(), packed->values.end());
        channel.keys = FittedKeys{packed->interp,
                                  packed->width,
                                  {packed->times.front(), static_cast<float>(time)},
                                  std::move(values)}
                           .packed();
        return;
    }
    for (Curve& curve : edit_curves(channel)) {
        if (curve.keys.size() == 1) {
            curve.keys.push_back(curve.keys.front());
            curve.keys.back().time = time;
        }
    }
}

}  // namespace keyline
