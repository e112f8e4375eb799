#include <keyline/analysis/common/key_times.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace keyline {
namespace {

constexpr std::size_t fewest_baked_keys = 8;

/// The end times of the segments that `wanted(start, end, interp)` picks.
template <class Wanted>
std::vector<double> segment_ends(const Channel& channel, Wanted wanted) {
    std::vector<double> ends;
    const auto offer = [&](double start, double end, Interp interp) {
        if (wanted(start, end, interp)) {
            ends.push_back(end);
        }
    };
    if (const PackedKeys* packed = channel.packed()) {
        for (std::size_t k = 1; k < packed->times.size(); ++k) {
            offer(packed->times[k - 1], packed->times[k], packed->interp);
        }
    } else {
        for (const Curve& curve : *channel.curves()) {
            for (std::size_t k = 1; curve.active() && k < curve.keys.size(); ++k) {
                offer(curve.keys[k - 1].time, curve.keys[k].time,
                      curve.basis == Basis::keys ? curve.keys[k - 1].interp : Interp::cubic);
            }
        }
    }
    sort_unique(ends);
    return ends;
}

}  // namespace

std::vector<double> keyed_times(const Channel& channel) {
    std::vector<double> times;
    if (const PackedKeys* packed = channel.packed()) {
        times.assign(packed->times.begin(), packed->times.end());
    } else {
        for (const Curve& curve : *channel.curves()) {
            for (std::size_t k = 0; curve.active() && k < curve.keys.size(); ++k) {
                times.push_back(curve.keys[k].time);
            }
        }
    }
    sort_unique(times);
    return times;
}

void sort_unique(std::vector<double>& times) {
    if (!std::ranges::is_sorted(times)) {
        std::ranges::sort(times);
    }
    times.erase(std::unique(times.begin(), times.end()), times.end());
}

double usual_spacing(std::span<const double> times) {
    if (times.size() < fewest_baked_keys) {
        return infinity;
    }
    std::vector<double> gaps;
    for (std::size_t k = 1; k < times.size(); ++k) {
        gaps.push_back(times[k] - times[k - 1]);
    }
    const auto middle = gaps.begin() + static_cast<std::ptrdiff_t>(gaps.size() / 2);
    std::ranges::nth_element(gaps, middle);
    return *middle;
}

bool same_instant(double a, double b) {
    constexpr double few_floats = 3 * double{std::numeric_limits<float>::epsilon()};
    return std::abs(a - b) <= few_floats * std::max(std::abs(a), std::abs(b));
}

std::vector<double> step_times(const Channel& channel) {
    return segment_ends(channel, [](double start, double end, Interp interp) {
        return interp == Interp::step || (start != end && same_instant(start, end));
    });
}

std::vector<double> doubled_times(const Channel& channel) {
    return segment_ends(channel, [](double start, double end, Interp) { return start == end; });
}

double just_before(double time) {
    return time - 1e-6 * std::max(1.0, std::abs(time));
}

bool has_interp(const Channel& channel, Interp interp) {
    return !segment_ends(channel, [=](double, double, Interp its) {
                return its == interp;
            }).empty();
}

bool keyed_together(const Curves& curves) {
    return std::ranges::all_of(curves, [&](const Curve& curve) {
        return curve.active() &&
               std::ranges::equal(curve.keys, curves.front().keys, {}, &Key::time, &Key::time);
    });
}

Channel held_outside(Channel channel) {
    for (Curve& curve : edit_curves(channel)) {
        curve.before = Extrapolation::hold;
        curve.after = Extrapolation::hold;
    }
    return channel;
}

Channel lone_curve(const Channel& channel, std::uint32_t component) {
    Curves curves(component + 1);
    curves.back() = (*channel.curves())[component];
    return {.target = channel.target, .keys = std::move(curves)};
}

}  // namespace keyline
