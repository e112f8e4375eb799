#include <keyline/analysis/fitting/stretches.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace keyline {
namespace {

/// Seconds. A shorter pause is what rounding makes of a turning point.
constexpr double shortest_hold = 0.1;
/// Values this part of their size apart are one float, or its neighbour.
constexpr double float_noise = 2e-7;
/// Seconds. A corner is judged against the bends this near it, and by how far its two sides part
/// in this time.
constexpr double corner_reach = 0.125;
/// Dense linear keys bend at every key; a corner bends this many times more than those around.
constexpr double corner_contrast = 4;
/// Of the speeds on its two sides: about 20 degrees at a steady speed.
constexpr double least_corner = 0.17;

/// The last station up to which all samples have the value at `first`.
std::size_t level_until(const MotionSamples& samples, std::size_t first) {
    const double* level = samples.station_value(first);
    const double noise =
        std::min(samples.tolerance / 100, float_noise * std::sqrt(samples.dot(level, level)));
    std::size_t i = first * station_steps;
    while (i + 1 < samples.times.size() && samples.distance(samples.value(i + 1), level) <= noise) {
        ++i;
    }
    return i / station_steps;
}

/// The holds that the motion really leaves. The treads of a slow, coarsely rounded motion are none.
std::vector<Stretch> find_holds(const MotionSamples& samples) {
    std::vector<Stretch> level;
    for (std::size_t first = 0; first + 1 < samples.stations();) {
        const std::size_t last = level_until(samples, first);
        if (samples.station_time(last) - samples.station_time(first) >= shortest_hold) {
            level.push_back({first, last, StretchKind::hold});
        }
        first = last + 1;
    }
    std::vector<Stretch> holds;
    for (std::size_t h = 0; h < level.size(); ++h) {
        const std::size_t from = h > 0 ? level[h - 1].last : 0;
        const std::size_t to = h + 1 < level.size() ? level[h + 1].first : samples.stations() - 1;
        const double* held = samples.station_value(level[h].first);
        for (std::size_t i = from * station_steps; i <= to * station_steps; ++i) {
            if (samples.distance(samples.value(i), held) > samples.tolerance) {
                holds.push_back(level[h]);
                break;
            }
        }
    }
    return holds;
}

/// How the velocity changes at a station.
struct Bend {
    std::size_t station = 0;
    double size = 0;
    bool sharp = false;  ///< beyond doubt, and against both the speed and the tolerance
};

Bend bend_at(const MotionSamples& samples, std::size_t station) {
    const auto at = static_cast<std::ptrdiff_t>(station * station_steps);
    // Of the cubic through four samples, `stride` apart.
    const auto slope = [&](std::ptrdiff_t stride, std::size_t c) {
        const auto index = [&](int n) { return static_cast<std::size_t>(at + n * stride); };
        const auto p = [&](int n) { return samples.value(index(n))[c]; };
        return (-11 * p(0) + 18 * p(1) - 9 * p(2) + 2 * p(3)) /
               (2 * (samples.times[index(3)] - samples.times[index(0)]));
    };
    double change = 0;
    double speed = 0;
    double doubt = 0;
    for (std::size_t c = 0; c < samples.width; ++c) {
        const double in = slope(-1, c);
        const double out = slope(1, c);
        const double unsure = std::abs(in - slope(-2, c)) + std::abs(out - slope(2, c));
        change += (out - in) * (out - in);
        speed += 2 * (in * in + out * out);
        doubt += unsure * unsure;
    }
    const double size = std::sqrt(change);
    return {station, size,
            size > std::max({least_corner * std::sqrt(speed), 2 * std::sqrt(doubt),
                             samples.tolerance / corner_reach})};
}

/// One flag a station.
std::vector<bool> find_corners(const MotionSamples& samples, std::span<const StationMark> marks) {
    std::vector<Bend> bends;
    for (std::size_t station = 1; station + 1 < marks.size(); ++station) {
        if (marks[station] == StationMark::given && marks[station + 1] != StationMark::after_jump) {
            bends.push_back(bend_at(samples, station));
        }
    }
    std::vector<bool> corners(marks.size());
    for (std::size_t i = 0; i < bends.size(); ++i) {
        const auto size_of = [&](std::size_t other) {
            const bool near = other < bends.size() &&
                              std::abs(samples.station_time(bends[other].station) -
                                       samples.station_time(bends[i].station)) < 2 * corner_reach;
            return near ? bends[other].size : 0.0;
        };
        // A corner between two frames is shared by both, so its contrast is with the next but one.
        corners[bends[i].station] =
            bends[i].sharp && bends[i].size >= std::max(size_of(i - 1), size_of(i + 1)) &&
            bends[i].size > corner_contrast * std::max({size_of(i - 2), size_of(i + 2),
                                                        size_of(i - 3), size_of(i + 3)});
    }
    return corners;
}

}  // namespace

void find_stretches(MotionSamples& samples, std::span<const StationMark> marks) {
    const std::vector<bool> corners = find_corners(samples, marks);
    std::vector<StretchKind> kinds(marks.size(), StretchKind::moving);  // up to each station
    for (const Stretch& hold : find_holds(samples)) {
        for (std::size_t i = hold.first * station_steps + 1; i <= hold.last * station_steps; ++i) {
            std::copy_n(samples.value(i - 1), samples.width, &samples.values[i * samples.width]);
            kinds[(i - 1) / station_steps + 1] = StretchKind::hold;
        }
    }
    for (std::size_t station = 1; station < marks.size(); ++station) {
        const StretchKind kind =
            marks[station] == StationMark::after_jump ? StretchKind::jump : kinds[station];
        const bool goes_on =
            station > 1 && samples.stretches.back().kind == kind &&
            (kind == StretchKind::hold || (kind == StretchKind::moving && !corners[station - 1]));
        if (goes_on) {
            samples.stretches.back().last = station;
        } else {
            samples.stretches.push_back({station - 1, station, kind});
        }
    }
}

void find_seam_slope(MotionSamples& samples) {
    constexpr std::size_t reach = 3;
    const std::size_t last = samples.stations() - 1;
    if (last < 2 * reach || samples.distance(samples.station_value(0),
                                             samples.station_value(last)) > samples.tolerance) {
        return;
    }
    // The chords on both sides of the seam, in the order in which they play.
    const std::size_t width = samples.width;
    std::vector<double> chords;
    for (std::size_t i = last - reach; i < last + reach; ++i) {
        const std::size_t from = i % last;
        const double length = samples.station_time(from + 1) - samples.station_time(from);
        for (std::size_t c = 0; c < width; ++c) {
            chords.push_back((samples.station_value(from + 1)[c] - samples.station_value(from)[c]) /
                             length);
        }
    }
    const auto bend = [&](std::size_t i) {
        return samples.distance(&chords[(i - 1) * width], &chords[i * width]);
    };
    const double around = std::max({bend(1), bend(2), bend(reach + 1), bend(reach + 2)});
    if (bend(reach) > std::max(corner_contrast * around, samples.tolerance / corner_reach)) {
        return;
    }
    const bool held = samples.stretches.front().kind != StretchKind::moving ||
                      samples.stretches.back().kind != StretchKind::moving;
    for (std::size_t c = 0; c < width; ++c) {
        const double mean = (chords[(reach - 1) * width + c] + chords[reach * width + c]) / 2;
        samples.seam_slope.push_back(held ? 0 : mean);
    }
}

}  // namespace keyline
