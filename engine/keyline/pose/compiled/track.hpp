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
#include <cstdint>
#include <vector>

#include <keyline/anim/clip.hpp>
#include <keyline/pose/compiled/kernels.hpp>

namespace keyline {

struct Track {
    Slice<float> clock;  ///< when each row but the first starts
    std::vector<BlockNumber> table;
    LaneMask lanes = 0;
    SegmentForm form = SegmentForm::line3;
    std::uint8_t offset = 0;  ///< of its property in a BlockTransform
    bool staggered = false;

    [[nodiscard]] std::size_t row_size() const {
        return coefficient_count(form) + (staggered ? 2 : 0);
    }
};

/// The keys of each lane, or null. All must have the same form.
using LaneKeys = std::array<const PackedKeys*, block_lanes>;

/// Of keys three or four numbers wide.
SegmentForm form_of(const PackedKeys& keys);

/// Leaves out lanes so much denser than the others that a long table would be nearly all padding,
/// and all of them if the table would take more than `most_bytes`.
Track make_track(LaneKeys keys, std::uint8_t offset, std::size_t most_bytes);

/// Finds rows at one time. Successive tracks that share their key times share one search.
class RowFinder {
public:
    explicit RowFinder(double time);

    [[nodiscard]] SplitTime time() const { return time_; }

    TrackRow find(const Track& track) {
        if (track.clock.data() != clock_ || track.clock.size() != clock_size_) {
            search(track.clock);
        }
        const BlockNumber* row = track.table.data() + row_ * track.row_size();
        const BlockNumber* earlier = row_ == 0 ? row : row - track.row_size();
        return {row,        track.staggered ? earlier : nullptr,
                fraction_,  track.lanes,
                track.form, track.offset};
    }

private:
    void search(const Slice<float>& clock);

    SplitTime time_;
    const float* clock_ = nullptr;
    std::size_t clock_size_ = 0;
    std::size_t row_ = 0;
    float fraction_ = 0;
};

}  // namespace keyline
