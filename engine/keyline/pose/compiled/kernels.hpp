// The vector code of a pose. It works on blocks of 16 nodes, one to a lane, whatever the width of
// the machine's vectors, so the compiled data is the same for every instruction set.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace keyline {

inline constexpr std::size_t block_lanes = 16;

/// One bit for each lane of a block.
using LaneMask = std::uint32_t;

/// One number of each node of a block: a cache line.
struct alignas(64) BlockNumber {
    std::array<float, block_lanes> lanes{};
};

/// Translation, quaternion and scale. The quaternion need not be of unit length.
using BlockTransform = std::array<BlockNumber, 10>;
inline constexpr std::uint8_t translation_offset = 0;
inline constexpr std::uint8_t rotation_offset = 3;
inline constexpr std::uint8_t scale_offset = 7;

/// How the coefficients of a segment give its value at the fraction u.
enum class SegmentForm : std::uint8_t {
    line3,   ///< a + u b
    cubic3,  ///< a + u b + u^2 c + u^3 d
    cubic4,
    arc,  ///< a cos(u |b|) + (b / |b|) sin(u |b|), which is slerp; |b| is at most pi / 2
};

/// The coefficients, after a start and a rate if the track is staggered.
constexpr std::size_t numbers_in_row(SegmentForm form, bool staggered) {
    constexpr std::array<std::size_t, 4> coefficients{6, 12, 16, 8};
    return coefficients[static_cast<std::size_t>(form)] + (staggered ? 2 : 0);
}

/// A time as the sum of two floats, so that late in a long clip no digits of a fraction are lost.
struct SplitTime {
    float high = 0;
    float low = 0;
};

/// The row of a track that a time falls in.
struct TrackRow {
    const BlockNumber* row;
    /// Null if all lanes are at `fraction` of the row's segments. Otherwise both rows begin with
    /// each lane's start and 1 / length, and a lane that has not reached its start is in this one.
    const BlockNumber* earlier;
    float fraction;
    LaneMask lanes;
    SegmentForm form;
    std::uint8_t offset;  ///< of its property in a BlockTransform
};

/// Where the nodes of a block and their parents are among the world matrices.
struct BlockLinks {
    std::array<std::uint32_t, block_lanes> spaces{};
    std::uint32_t first = 0;  ///< the matrices of its own nodes follow one another
    std::uint32_t count = 0;
};

struct PoseKernels {
    /// Overwrites the lanes that each row has keys for.
    void (*sample)(std::span<const TrackRow> rows, SplitTime time, BlockTransform& local) = nullptr;
    /// Lane by lane, so that a parent may be in the same block. `world` has 12 floats a matrix.
    void (*compose)(const BlockTransform& local, const BlockLinks& links, float* world) = nullptr;
    const char* instruction_set = "";
};

/// Those for the best instruction set that the machine has.
PoseKernels best_pose_kernels();

}  // namespace keyline
