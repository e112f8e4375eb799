#include <keyline/analysis/fit.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include <keyline/analysis/fitting/cubic_fit.hpp>
#include <keyline/analysis/fitting/motion_samples.hpp>

namespace keyline {
namespace {

/// Radians. Below this a slerp is its chord, to far less than a float can tell.
constexpr double straight_turn = 1e-4;

/// Keys with the motion's own values.
FittedKeys keys_at(const MotionSamples& samples, const std::vector<std::size_t>& stations,
                   Interp interp) {
    FittedKeys keys{.interp = interp, .width = static_cast<std::uint32_t>(samples.width)};
    for (const std::size_t station : stations) {
        keys.times.push_back(static_cast<float>(samples.station_time(station)));
        for (const double number : std::span(samples.station_value(station), samples.width)) {
            keys.values.push_back(static_cast<float>(number));
        }
    }
    return keys;
}

/// For a motion that does nothing but stand and jump.
std::optional<FittedKeys> fit_steps(const MotionSamples& samples) {
    std::vector<std::size_t> stations{0};
    const auto stands = [&](std::size_t first, std::size_t last) {
        const double* level = samples.station_value(stations.back());
        for (std::size_t i = first * station_steps; i <= last * station_steps; ++i) {
            if (samples.distance(samples.value(i), level) > samples.tolerance) {
                return false;
            }
        }
        return true;
    };
    std::size_t landed = 0;
    for (const Stretch& stretch : samples.stretches) {
        const bool jump = stretch.kind == StretchKind::jump;
        landed = jump ? stretch.last : landed;
        if (stands(jump ? landed : stretch.first, stretch.last)) {
            continue;
        }
        if (landed == stations.back()) {
            return std::nullopt;
        }
        stations.push_back(landed);
        if (!stands(landed, stretch.last)) {
            return std::nullopt;
        }
    }
    if (stations.size() == 1) {
        return keys_at(samples, stations, Interp::linear);
    }
    if (stations.back() + 1 < samples.stations()) {
        stations.push_back(samples.stations() - 1);
    }
    return keys_at(samples, stations, Interp::step);
}

bool line_follows(const MotionSamples& samples, std::size_t first, std::size_t last,
                  double* scratch) {
    const double* from = samples.station_value(first);
    const double* to = samples.station_value(last);
    const double turn = samples.rotation ? std::acos(std::min(1.0, samples.dot(from, to))) : 0;
    const auto line = [&](double u, double* out) {
        const double a = turn < straight_turn ? 1 - u : std::sin((1 - u) * turn);
        const double b = turn < straight_turn ? u : std::sin(u * turn);
        for (std::size_t c = 0; c < samples.width; ++c) {
            out[c] = a * from[c] + b * to[c];
        }
    };
    return samples.may_join(from, to) && samples.followed_by(first, last, 1, scratch, line);
}

/// Nothing if it takes more than `most` keys.
std::optional<FittedKeys> fit_lines(const MotionSamples& samples, std::size_t most) {
    std::vector<double> scratch(samples.width);
    std::vector<std::size_t> stations{0};
    for (const Stretch& stretch : samples.stretches) {
        while (stations.back() < stretch.last) {
            const std::size_t first = stations.back();
            const auto reaches = [&](std::size_t last) {
                return stretch.kind != StretchKind::moving ||
                       line_follows(samples, first, last, scratch.data());
            };
            if (stations.size() == most || !reaches(first + 1)) {
                return std::nullopt;
            }
            stations.push_back(furthest_station(first, stretch.last, reaches));
        }
    }
    return keys_at(samples, stations, Interp::linear);
}

}  // namespace

PackedKeys FittedKeys::packed() const {
    return {interp, width, Slice<float>(times), Slice<float>(values)};
}

Curves FittedKeys::curves() const {
    Curves curves = unpack(packed());
    for (std::size_t k = 0; interp == Interp::cubic && k < size(); ++k) {
        const float* in = &values[k * 3 * width];
        const float* out = in + std::size_t{2} * width;
        const bool smooth = k == 0 || k + 1 == size() || std::equal(in, in + width, out);
        for (std::size_t c = 0; c < width; ++c) {
            Key& key = curves[c].keys[k];
            key.tangent = smooth ? Tangent::matched : Tangent::broken;
            key.in = double{k == 0 ? out[c] : in[c]};
            key.out = double{k + 1 == size() ? in[c] : out[c]};
        }
    }
    return curves;
}

FittedKeys fit_keys(const Signal& motion, double tolerance) {
    const MotionSamples samples = sample_motion(motion, tolerance);
    if (std::optional<FittedKeys> steps = fit_steps(samples)) {
        return std::move(*steps);
    }
    FittedKeys cubic = fit_cubic_keys(samples);
    std::optional<FittedKeys> lines = fit_lines(samples, cubic.size());
    return lines ? std::move(*lines) : std::move(cubic);
}

}  // namespace keyline
