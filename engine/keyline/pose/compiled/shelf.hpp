// A shelf holds the blocks of up to a thousand moving nodes, and the tables of their tracks.
//
// The tables are interleaved: row 0 of every track, then row 1 of every track, and so on. Tracks
// with much the same key times are in much the same row at any time, so a pose reads one run of
// memory rather than a little from each of hundreds of pages. The longest tracks come first in a
// row, so that the short ones can end without leaving gaps.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <keyline/pose/compiled/kernels.hpp>
#include <keyline/pose/compiled/motion.hpp>
#include <keyline/pose/compiled/track.hpp>
#include <keyline/pose/pose.hpp>

namespace keyline {

/// Each number of a node's local transform comes from its rest value, from a track, or, where no
/// track can hold the keys, from the Motion one by one. A node is named by its world matrix's
/// index.
class Shelf {
public:
    explicit Shelf(std::uint32_t first_matrix) : first_matrix_(first_matrix) {}

    /// Its matrix is the one after the last node's, and `space` is that of its parent.
    void add(NodeId node, std::uint32_t space, const Transform& rest);
    [[nodiscard]] bool full() const { return nodes_.size() == most_blocks * block_lanes; }
    [[nodiscard]] std::uint32_t first_matrix() const { return first_matrix_; }
    [[nodiscard]] std::span<const NodeId> nodes() const { return nodes_; }

    /// Makes the tracks anew. Their size is taken from `bytes_left`, and that of the old ones given
    /// back; those that do not fit are sampled by curve.
    void compile(const Motion& motion, std::size_t& bytes_left);
    /// Takes a node's translation, rotation or scale out of its track, if it is in one.
    void sample_by_curve(std::uint32_t matrix, Property property);
    void set_rest(std::uint32_t matrix, const Transform& rest);
    /// Whether shadows and bounds depend on where the node is.
    void set_solid(std::uint32_t matrix, bool solid);

    /// What a pose costs, where a node with packed keys counts as one.
    [[nodiscard]] std::size_t work() const;

    /// Writes its nodes' world matrices in order, and adds to `changes` what that alters.
    void pose(const Motion& motion, const PoseKernels& kernels, double time,
              std::span<AffineRows> world, PoseChanges& changes) const;

private:
    static constexpr std::size_t most_blocks = 64;
    /// A linear and a cubic one for each of translation, rotation and scale.
    static constexpr std::size_t most_block_tracks = 6;

    struct Block {
        BlockLinks links;
        LaneMask solid = 0;
        /// For translation, rotation and scale, the lanes that are keyed and in no track.
        std::array<LaneMask, 3> by_curve{};
        std::uint16_t first_track = 0;
        std::uint16_t end_track = 0;
        bool all_in_tracks = false;
    };

    /// Where a track's clock is in `clocks_`, and its numbers in each row of `table_`.
    struct ShelvedTrack {
        std::uint32_t clock = 0;
        std::uint32_t clock_size = 0;
        std::uint32_t column = 0;
        LaneMask lanes = 0;
        SegmentForm form = SegmentForm::line3;
        std::uint8_t offset = 0;  ///< of its property in a BlockTransform
        bool staggered = false;
    };

    void plan_block(const Motion& motion, Block& block, std::vector<Track>& plans,
                    std::size_t& bytes_left);
    void fill_table(std::span<const Track> plans);
    void find_rows(SplitTime time, std::span<TrackRow> rows) const;
    void sample_curves(const Motion& motion, const Block& block, double time,
                       BlockTransform& local) const;

    std::uint32_t first_matrix_ = 0;
    std::vector<NodeId> nodes_;
    std::vector<Block> blocks_;
    std::vector<BlockTransform> rests_;
    std::vector<ShelvedTrack> tracks_;
    std::vector<float> clocks_;
    std::vector<std::size_t> row_starts_;
    std::vector<BlockNumber> table_;
};

/// The keys that move a node's translation, rotation or scale, if a track can hold them.
const PackedKeys* packed_transform_keys(const Motion& motion, NodeId node, Property property);

}  // namespace keyline
