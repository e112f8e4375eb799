#include <keyline/pose/compiled/block.hpp>

#include <algorithm>
#include <bit>

namespace keyline {
namespace {

static_assert(sizeof(AffineRows) == 12 * sizeof(float));

constexpr std::array<std::uint8_t, 3> transform_offsets{translation_offset, rotation_offset,
                                                        scale_offset};

/// How many blocks ahead rows are found and fetched, to cover the latency of main memory.
constexpr std::size_t fetch_ahead = 3;

std::size_t transform_part(Property property) {
    return property == Property::translation ? 0 : (property == Property::scale ? 2 : 1);
}

template <glm::length_t Width>
void set_lane(BlockTransform& local, std::size_t offset, std::size_t lane,
              const glm::vec<Width, double>& value) {
    for (int i = 0; i < Width; ++i) {
        local[offset + static_cast<std::size_t>(i)].lanes[lane] = static_cast<float>(value[i]);
    }
}

void sample_curve_lanes(const Block& block, const Motion& motion, double time,
                        BlockTransform& local) {
    const auto [translated, turned, scaled] = block.by_curve;
    for (LaneMask left = translated | turned | scaled; left != 0; left &= left - 1) {
        const auto lane = static_cast<std::size_t>(std::countr_zero(left));
        const NodeId node = block.links.nodes[lane];
        if ((translated >> lane & 1) != 0) {
            set_lane(local, translation_offset, lane, motion.translation(node, time));
        }
        if ((turned >> lane & 1) != 0) {
            set_lane(local, rotation_offset, lane, xyzw(motion.rotation(node, time)));
        }
        if ((scaled >> lane & 1) != 0) {
            set_lane(local, scale_offset, lane, motion.scale(node, time));
        }
    }
}

using BlockRows = std::array<TrackRow, Block::most_tracks>;

void find_and_fetch(const Block& block, RowFinder& finder, BlockRows& rows) {
    for (std::size_t i = 0; i < block.track_count; ++i) {
        const TrackRow row = finder.find(block.tracks[i]);
        const BlockNumber* end = row.row + block.tracks[i].row_size();
        for (const auto* line = row.earlier != nullptr ? row.earlier : row.row; line < end;
             ++line) {
            __builtin_prefetch(line);
        }
        rows[i] = row;
    }
}

void compose_and_compare(const Block& block, const BlockTransform& local,
                         const PoseKernels& kernels, std::span<AffineRows> world,
                         PoseChanges& changes) {
    std::array<AffineRows, block_lanes> before;
    for (std::size_t lane = 0; lane < block.links.count; ++lane) {
        before[lane] = world[block.links.nodes[lane]];
    }
    kernels.compose(local, block.links, &world[0][0].x);
    for (std::size_t lane = 0; lane < block.links.count; ++lane) {
        if (before[lane] != world[block.links.nodes[lane]]) {
            changes.add({.picture = true, .geometry = (block.solid >> lane & 1) != 0});
        }
    }
}

}  // namespace

void Block::compile(const Motion& motion, Property property, std::size_t& bytes_left) {
    const std::size_t part = transform_part(property);
    const std::uint8_t offset = transform_offsets[part];
    for (std::size_t i = track_count; i-- > 0;) {
        if (tracks[i].offset == offset) {
            bytes_left += tracks[i].table.size() * sizeof(BlockNumber);
            std::swap(tracks[i], tracks[--track_count]);
            tracks[track_count] = {};
        }
    }

    std::array<LaneKeys, 2> linear_and_cubic{};
    by_curve[part] = 0;
    for (std::size_t lane = 0; lane < links.count; ++lane) {
        if (const Binding* binding = motion.last_binding(links.nodes[lane], property)) {
            by_curve[part] |= 1U << lane;
            const PackedKeys* keys = motion.sampler(*binding).packed();
            const Property keyed = binding->target.property;
            if (keys != nullptr && keyed != Property::rotation && keys->width == width_of(keyed)) {
                linear_and_cubic[keys->interp == Interp::cubic ? 1 : 0][lane] = keys;
            }
        }
    }
    for (const LaneKeys& keys : linear_and_cubic) {
        if (Track track = make_track(keys, offset, bytes_left); track.lanes != 0) {
            bytes_left -= track.table.size() * sizeof(BlockNumber);
            by_curve[part] &= ~track.lanes;
            tracks[track_count++] = std::move(track);
        }
    }

    int numbers_keyed = 0;
    for (const Track& track : tracks) {
        numbers_keyed += std::popcount(track.lanes);
    }
    needs_rest = numbers_keyed < static_cast<int>(3 * links.count);
}

void Block::set_rest(std::size_t lane, const Transform& transform) {
    set_lane(rest, translation_offset, lane, transform.translation);
    set_lane(rest, rotation_offset, lane, xyzw(transform.rotation));
    set_lane(rest, scale_offset, lane, transform.scale);
}

void pose_blocks(std::span<const Block> blocks, const Motion& motion, const PoseKernels& kernels,
                 double time, std::span<AffineRows> world, PoseChanges& changes) {
    RowFinder finder(time);
    std::array<BlockRows, fetch_ahead + 1> found;
    for (std::size_t i = 0; i < std::min(fetch_ahead, blocks.size()); ++i) {
        find_and_fetch(blocks[i], finder, found[i]);
    }

    BlockTransform local;
    for (std::size_t i = 0; i < blocks.size(); ++i) {
        if (const std::size_t ahead = i + fetch_ahead; ahead < blocks.size()) {
            find_and_fetch(blocks[ahead], finder, found[ahead % found.size()]);
        }
        const Block& block = blocks[i];
        if (block.needs_rest) {
            local = block.rest;
            sample_curve_lanes(block, motion, time, local);
        }
        kernels.sample({found[i % found.size()].data(), block.track_count}, finder.time(), local);

        // Once a change is known there is nothing to look for, so a playing crowd pays only once.
        if (changes.picture && (changes.geometry || block.solid == 0)) {
            kernels.compose(local, block.links, &world[0][0].x);
        } else {
            compose_and_compare(block, local, kernels, world, changes);
        }
    }
}

}  // namespace keyline
