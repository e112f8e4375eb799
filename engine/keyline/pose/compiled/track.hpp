// The packed keys of one property of a block's nodes, laid out for vectors.
//
// A track is a table with a row for each stretch of time and a column for each lane. A cell holds
// the coefficients of a whole segment, so sampling is one search for all the lanes and then
// contiguous loads, with no state: scrubbing costs the same as playing.
//
// If the lanes share their key times, a row is a segment. If not, the track is *staggered*: a row
// lasts for as long as no lane passes two keys, and holds the segment that each lane is in by its
// end. At any time in a row, a lane is thus in that row's segment or in that of the row before.
#pragma once

#include <array>
#include <cstddef>
#include <span>

#include <keyline/anim/clip.hpp>
#include <keyline/pose/compiled/kernels.hpp>

namespace keyline {

/// The keys of each lane, or null. All must have the same form.
using LaneKeys = std::array<const PackedKeys*, block_lanes>;

/// The shape of a track's table.
struct Track {
    LaneKeys keys{};
    LaneMask lanes = 0;
    Slice<float> clock;  ///< when each row but the first starts
    SegmentForm form = SegmentForm::line3;
    bool staggered = false;

    [[nodiscard]] std::size_t rows() const { return clock.size() + 1; }
    [[nodiscard]] std::size_t row_size() const { return numbers_in_row(form, staggered); }
};

/// The keys are three or four numbers wide. It leaves out lanes so much denser than the others that
/// a long table would be nearly all padding.
Track plan_track(LaneKeys keys);

/// Writes row r at `column + row_starts[r]`, which must be all zeros.
void fill_track(const Track& track, std::span<const std::size_t> row_starts, BlockNumber* column);

SplitTime split_time(double time);

/// A binary search that needs no branches, which random times would mispredict at every step.
inline std::size_t find_row(std::span<const float> clock, SplitTime time) {
    std::size_t row = 0;
    for (std::size_t left = clock.size(); left > 1; left -= left / 2) {
        row += left / 2 * static_cast<std::size_t>(clock[row + left / 2 - 1] <= time.high);
    }
    return row + static_cast<std::size_t>(clock[row] <= time.high);
}

/// How far through its segments a row is, in a track that is not staggered.
float fraction_of_row(std::span<const float> clock, std::size_t row, SplitTime time);

}  // namespace keyline
