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

/// Up to 16 moving nodes that are posed together. Each number of a local transform comes from the
/// rest value, from a track, or, for curves that no track holds, from the Motion one by one.
struct Block {
    /// A linear and a cubic one for each of translation, rotation and scale.
    static constexpr std::size_t most_tracks = 6;

    BlockLinks links;
    LaneMask solid = 0;  ///< nodes that shadows and bounds depend on
    /// For translation, rotation and scale, the lanes that are keyed and in no track.
    std::array<LaneMask, 3> by_curve{};
    bool needs_rest = true;
    std::uint8_t track_count = 0;
    std::array<Track, most_tracks> tracks;
    BlockTransform rest;

    /// Makes the tracks of `property` anew: translation, scale, or either form of rotation. Their
    /// size is taken from `bytes_left`, and that of the old ones given back.
    void compile(const Motion& motion, Property property, std::size_t& bytes_left);
    void set_rest(std::size_t lane, const Transform& transform);
};

/// Writes the world matrices of the blocks' nodes, in order, and adds to `changes` what they alter.
void pose_blocks(std::span<const Block> blocks, const Motion& motion, const PoseKernels& kernels,
                 double time, std::span<AffineRows> world, PoseChanges& changes);

}  // namespace keyline
