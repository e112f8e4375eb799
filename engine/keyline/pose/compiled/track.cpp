#include <keyline/pose/compiled/track.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include <keyline/base/transform.hpp>

namespace keyline {
namespace {

constexpr float largest_float = std::numeric_limits<float>::max();

/// A table of more rows than this must have a key in at least one cell of every `cells_per_key`.
constexpr std::size_t short_table_rows = 256;
constexpr std::size_t cells_per_key = 8;

/// How many keys each lane has passed, which is the index of the segment that it is in: segment 0
/// holds the first value, and the one after the last key holds the last.
using KeysPassed = std::array<std::size_t, block_lanes>;

float segment_rate(float start, float end) {
    return std::min(1 / (end - start), largest_float);
}

SegmentForm form_of(const PackedKeys& keys) {
    if (keys.interp == Interp::cubic) {
        return keys.width == 4 ? SegmentForm::cubic4 : SegmentForm::cubic3;
    }
    return keys.width == 4 ? SegmentForm::arc : SegmentForm::line3;
}

/// Moves on to the next row of a staggered track, and gives its start; nothing after the last.
std::optional<float> next_row(const LaneKeys& keys, KeysPassed& passed) {
    constexpr float never = std::numeric_limits<float>::infinity();
    float start = never;
    float end = never;
    KeysPassed next = passed;
    for (std::size_t lane = 0; lane < block_lanes; ++lane) {
        if (keys[lane] == nullptr || passed[lane] == keys[lane]->times.size()) {
            continue;
        }
        const Slice<float>& times = keys[lane]->times;
        start = std::min(start, times[passed[lane]]);
        while (next[lane] < times.size() && times[next[lane]] == times[passed[lane]]) {
            ++next[lane];
        }
        if (next[lane] < times.size()) {
            end = std::min(end, times[next[lane]]);
        }
    }
    for (std::size_t lane = 0; lane < block_lanes; ++lane) {
        if (next[lane] != passed[lane] && keys[lane]->times[passed[lane]] < end) {
            passed[lane] = next[lane];
        }
    }
    return start < never ? std::optional(start) : std::nullopt;
}

Track plan_rows(const LaneKeys& keys) {
    Track track{.keys = keys};
    for (std::size_t lane = 0; lane < block_lanes; ++lane) {
        if (keys[lane] == nullptr) {
            continue;
        }
        if (track.lanes == 0) {
            track.clock = keys[lane]->times;
            track.form = form_of(*keys[lane]);
        }
        track.staggered = track.staggered || keys[lane]->times != track.clock;
        track.lanes |= 1U << lane;
    }
    if (track.staggered) {
        std::vector<float> starts;
        KeysPassed passed{};
        while (const std::optional<float> start = next_row(keys, passed)) {
            starts.push_back(*start);
        }
        track.clock = Slice(std::move(starts));
    }
    return track;
}

Vec4 packed_item(const PackedKeys& keys, std::size_t index) {
    const float* numbers = &keys.values[index * keys.width];
    return {numbers[0], numbers[1], numbers[2], keys.width == 4 ? numbers[3] : 0};
}

/// The direction in which slerp leaves unit `a`, times the angle between the two.
Vec4 arc_towards(const Vec4& a, const Vec4& b) {
    const double cosine = glm::dot(a, b);
    const Vec4 across = (b - a * cosine) * (cosine < 0 ? -1.0 : 1.0);
    const double sine = glm::length(across);
    return sine > 0 ? across * (std::atan2(sine, std::abs(cosine)) / sine) : Vec4(0);
}

std::array<Vec4, 4> segment_coefficients(const PackedKeys& keys, std::size_t segment) {
    const std::size_t from = std::max(segment, std::size_t{1}) - 1;
    const bool holds = segment == 0 || segment == keys.times.size() || keys.interp == Interp::step;
    const std::size_t to = holds ? from : segment;
    if (keys.interp == Interp::cubic) {
        const double length = double{keys.times[to]} - keys.times[from];
        const Vec4 a = packed_item(keys, 3 * from + 1);
        const Vec4 rise = packed_item(keys, 3 * to + 1) - a;
        const Vec4 out = packed_item(keys, 3 * from + 2) * length;
        const Vec4 in = packed_item(keys, 3 * to) * length;
        return {a, out, 3.0 * rise - 2.0 * out - in, out + in - 2.0 * rise};
    }
    if (keys.width == 3) {
        return {packed_item(keys, from), packed_item(keys, to) - packed_item(keys, from)};
    }
    const auto unit = [&](std::size_t key) {
        return xyzw(unit_rotation(quat_from_xyzw(packed_item(keys, key))));
    };
    const Vec4 a = unit(from);
    return {a, holds ? Vec4(0) : arc_towards(a, unit(to))};
}

void fill_cell(const Track& track, const PackedKeys& keys, std::size_t segment, BlockNumber* row,
               std::size_t lane) {
    if (track.staggered) {
        if (segment > 0) {
            row[0].lanes[lane] = keys.times[segment - 1];
        }
        if (segment > 0 && segment < keys.times.size()) {
            row[1].lanes[lane] = segment_rate(keys.times[segment - 1], keys.times[segment]);
        }
        row += 2;
    }
    const std::array<Vec4, 4> coefficients = segment_coefficients(keys, segment);
    const std::size_t terms = keys.interp == Interp::cubic ? 4 : 2;
    for (std::size_t term = 0; term < terms; ++term) {
        for (std::uint32_t i = 0; i < keys.width; ++i, ++row) {
            row->lanes[lane] = static_cast<float>(coefficients[term][static_cast<int>(i)]);
        }
    }
}

std::size_t lane_key_count(const PackedKeys* keys) {
    return keys != nullptr ? keys->times.size() : 0;
}

bool mostly_padding(const Track& track) {
    std::size_t key_total = 0;
    for (const PackedKeys* lane : track.keys) {
        key_total += lane_key_count(lane);
    }
    const std::size_t rows = track.clock.size();
    return rows > short_table_rows && rows * block_lanes > key_total * cells_per_key;
}

}  // namespace

Track plan_track(LaneKeys keys) {
    Track track = plan_rows(keys);
    while (mostly_padding(track)) {
        *std::ranges::max_element(keys, {}, lane_key_count) = nullptr;
        track = plan_rows(keys);
    }
    return track;
}

void fill_track(const Track& track, std::span<const std::size_t> row_starts, BlockNumber* column) {
    KeysPassed passed{};
    for (std::size_t row = 0; row < track.rows(); ++row) {
        for (std::size_t lane = 0; lane < block_lanes; ++lane) {
            if (track.keys[lane] != nullptr) {
                fill_cell(track, *track.keys[lane], track.staggered ? passed[lane] : row,
                          column + row_starts[row], lane);
            }
        }
        if (track.staggered) {
            next_row(track.keys, passed);
        }
    }
}

SplitTime split_time(double time) {
    const double finite = std::clamp<double>(time, -largest_float, largest_float);
    const auto high = static_cast<float>(finite);
    return {high, static_cast<float>(finite - high)};
}

float fraction_of_row(std::span<const float> clock, std::size_t row, SplitTime time) {
    if (row == 0 || row == clock.size()) {
        return 0;
    }
    const float since = time.high - clock[row - 1] + time.low;
    return std::min(std::max(0.0F, since * segment_rate(clock[row - 1], clock[row])), 1.0F);
}

}  // namespace keyline
