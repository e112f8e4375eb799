#include <keyline/pose/compiled/shelf.hpp>

#include <algorithm>
#include <bit>
#include <functional>
#include <numeric>

namespace keyline {
namespace {

static_assert(sizeof(AffineRows) == 12 * sizeof(float));

constexpr std::array<Property, 3> transform_properties{Property::translation, Property::rotation,
                                                       Property::scale};
constexpr std::array<std::uint8_t, 3> transform_offsets{translation_offset, rotation_offset,
                                                        scale_offset};

/// What a property that is sampled by curve costs, in nodes with packed keys.
constexpr std::size_t curve_work = 16;

/// How many blocks ahead rows are fetched. Left to the processor, scrubbing takes twice as long.
constexpr std::size_t fetch_ahead = 2;

/// Inlined by force, since a compiler may otherwise drop the call as one that does nothing.
[[gnu::always_inline]] inline void fetch_rows(std::span<const TrackRow> rows) {
    for (const TrackRow& row : rows) {
        const std::size_t size = numbers_in_row(row.form, row.earlier != nullptr);
        for (std::size_t i = 0; i < size; i += 2) {
            __builtin_prefetch(row.row + i);
            __builtin_prefetch(row.row + i + 1);
        }
        for (std::size_t i = 0; row.earlier != nullptr && i < size; i += 2) {
            __builtin_prefetch(row.earlier + i);
            __builtin_prefetch(row.earlier + i + 1);
        }
    }
}

template <glm::length_t Width>
void set_lane(BlockTransform& local, std::size_t offset, std::size_t lane,
              const glm::vec<Width, double>& value) {
    for (int i = 0; i < Width; ++i) {
        local[offset + static_cast<std::size_t>(i)].lanes[lane] = static_cast<float>(value[i]);
    }
}

PoseChanges compose_and_compare(const PoseKernels& kernels, const BlockTransform& local,
                                const BlockLinks& links, LaneMask solid,
                                std::span<AffineRows> world) {
    const std::span<const AffineRows> own = world.subspan(links.first, links.count);
    std::array<AffineRows, block_lanes> before;
    std::ranges::copy(own, before.begin());
    kernels.compose(local, links, &world[0][0].x);
    PoseChanges changes;
    for (std::size_t lane = 0; lane < own.size(); ++lane) {
        if (before[lane] != own[lane]) {
            changes.add({.picture = true, .geometry = (solid >> lane & 1) != 0});
        }
    }
    return changes;
}

}  // namespace

const PackedKeys* packed_transform_keys(const Motion& motion, NodeId node, Property property) {
    const Binding* binding = motion.last_binding(node, property);
    if (binding == nullptr || binding->target.property == Property::rotation) {
        return nullptr;
    }
    const PackedKeys* keys = motion.sampler(*binding).packed();
    return keys != nullptr && keys->width == width_of(binding->target.property) ? keys : nullptr;
}

void Shelf::add(NodeId node, std::uint32_t space, const Transform& rest) {
    const auto matrix = first_matrix_ + static_cast<std::uint32_t>(nodes_.size());
    if (nodes_.size() % block_lanes == 0) {
        blocks_.push_back({.links = {.first = matrix}});
        rests_.emplace_back();
    }
    nodes_.push_back(node);
    BlockLinks& links = blocks_.back().links;
    links.spaces[links.count++] = space;
    set_rest(matrix, rest);
}

void Shelf::set_rest(std::uint32_t matrix, const Transform& rest) {
    BlockTransform& block = rests_[(matrix - first_matrix_) / block_lanes];
    const std::size_t lane = (matrix - first_matrix_) % block_lanes;
    set_lane(block, translation_offset, lane, rest.translation);
    set_lane(block, rotation_offset, lane, xyzw(rest.rotation));
    set_lane(block, scale_offset, lane, rest.scale);
}

void Shelf::set_solid(std::uint32_t matrix, bool solid) {
    Block& block = blocks_[(matrix - first_matrix_) / block_lanes];
    const LaneMask lane = 1U << (matrix - block.links.first);
    block.solid = solid ? block.solid | lane : block.solid & ~lane;
}

void Shelf::sample_by_curve(std::uint32_t matrix, Property property) {
    Block& block = blocks_[(matrix - first_matrix_) / block_lanes];
    const LaneMask lane = 1U << (matrix - block.links.first);
    for (std::size_t part = 0; part < transform_properties.size(); ++part) {
        if (!share_numbers(transform_properties[part], property)) {
            continue;
        }
        block.by_curve[part] |= lane;
        for (std::size_t i = block.first_track; i < block.end_track; ++i) {
            tracks_[i].lanes &= tracks_[i].offset == transform_offsets[part] ? ~lane : ~0U;
        }
    }
    block.all_in_tracks = false;
}

void Shelf::compile(const Motion& motion, std::size_t& bytes_left) {
    bytes_left += table_.size() * sizeof(BlockNumber);
    tracks_.clear();
    clocks_.clear();
    std::vector<Track> plans;
    for (Block& block : blocks_) {
        plan_block(motion, block, plans, bytes_left);
    }
    fill_table(plans);
}

void Shelf::plan_block(const Motion& motion, Block& block, std::vector<Track>& plans,
                       std::size_t& bytes_left) {
    block.first_track = static_cast<std::uint16_t>(tracks_.size());
    int in_tracks = 0;
    for (std::size_t part = 0; part < transform_properties.size(); ++part) {
        std::array<LaneKeys, 2> linear_and_cubic{};
        block.by_curve[part] = 0;
        for (std::size_t lane = 0; lane < block.links.count; ++lane) {
            const NodeId node = nodes_[block.links.first - first_matrix_ + lane];
            if (motion.last_binding(node, transform_properties[part]) != nullptr) {
                block.by_curve[part] |= 1U << lane;
            }
            if (const auto* keys =
                    packed_transform_keys(motion, node, transform_properties[part])) {
                linear_and_cubic[keys->interp == Interp::cubic ? 1 : 0][lane] = keys;
            }
        }
        for (const LaneKeys& keys : linear_and_cubic) {
            Track plan = plan_track(keys);
            const std::size_t bytes = plan.rows() * plan.row_size() * sizeof(BlockNumber);
            if (plan.lanes == 0 || bytes > bytes_left) {
                continue;
            }
            bytes_left -= bytes;
            block.by_curve[part] &= ~plan.lanes;
            in_tracks += std::popcount(plan.lanes);
            if (plans.empty() || plans.back().clock != plan.clock) {
                clocks_.insert(clocks_.end(), plan.clock.begin(), plan.clock.end());
            }
            tracks_.push_back(
                {.clock = static_cast<std::uint32_t>(clocks_.size() - plan.clock.size()),
                 .clock_size = static_cast<std::uint32_t>(plan.clock.size()),
                 .lanes = plan.lanes,
                 .form = plan.form,
                 .offset = transform_offsets[part],
                 .staggered = plan.staggered});
            plans.push_back(std::move(plan));
        }
    }
    block.end_track = static_cast<std::uint16_t>(tracks_.size());
    block.all_in_tracks = in_tracks == static_cast<int>(3 * block.links.count);
}

void Shelf::fill_table(std::span<const Track> plans) {
    std::vector<std::size_t> longest_first(plans.size());
    std::iota(longest_first.begin(), longest_first.end(), 0);
    std::ranges::stable_sort(longest_first, std::greater(),
                             [&](std::size_t i) { return plans[i].rows(); });

    // Each row's size is first noted at the start of the next, and then summed.
    row_starts_.assign(plans.empty() ? 1 : plans[longest_first[0]].rows() + 1, 0);
    for (const std::size_t i : longest_first) {
        tracks_[i].column = static_cast<std::uint32_t>(row_starts_[1]);
        for (std::size_t row = 1; row <= plans[i].rows(); ++row) {
            row_starts_[row] += plans[i].row_size();
        }
    }
    std::partial_sum(row_starts_.begin(), row_starts_.end(), row_starts_.begin());
    table_.assign(row_starts_.back(), {});
    for (std::size_t i = 0; i < plans.size(); ++i) {
        fill_track(plans[i], row_starts_, &table_[tracks_[i].column]);
    }
}

std::size_t Shelf::work() const {
    std::size_t work = nodes_.size();
    for (const Block& block : blocks_) {
        for (const LaneMask lanes : block.by_curve) {
            work += lanes == 0 ? 0 : curve_work * static_cast<std::size_t>(std::popcount(lanes));
        }
    }
    return work;
}

void Shelf::find_rows(SplitTime time, std::span<TrackRow> rows) const {
    std::uint32_t searched = no_id;
    std::uint32_t measured = no_id;
    std::size_t row = 0;
    float fraction = 0;
    for (std::size_t i = 0; i < tracks_.size(); ++i) {
        const ShelvedTrack track = tracks_[i];
        const std::span clock(&clocks_[track.clock], track.clock_size);
        if (track.clock != searched) {
            searched = track.clock;
            row = find_row(clock, time);
        }
        if (!track.staggered && track.clock != measured) {
            measured = track.clock;
            fraction = fraction_of_row(clock, row, time);
        }
        const BlockNumber* column = &table_[track.column];
        const BlockNumber* earlier = column + row_starts_[row == 0 ? 0 : row - 1];
        rows[i] = {column + row_starts_[row],
                   track.staggered ? earlier : nullptr,
                   fraction,
                   track.lanes,
                   track.form,
                   track.offset};
    }
}

void Shelf::sample_curves(const Motion& motion, const Block& block, double time,
                          BlockTransform& local) const {
    const auto [translated, turned, scaled] = block.by_curve;
    for (LaneMask left = translated | turned | scaled; left != 0; left &= left - 1) {
        const auto lane = static_cast<std::size_t>(std::countr_zero(left));
        const NodeId node = nodes_[block.links.first - first_matrix_ + lane];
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

void Shelf::pose(const Motion& motion, const PoseKernels& kernels, double time,
                 std::span<AffineRows> world, PoseChanges& changes) const {
    const SplitTime split = split_time(time);
    std::array<TrackRow, most_blocks * most_block_tracks> rows;
    find_rows(split, rows);

    const auto rows_of = [&](const Block& block) {
        return std::span(rows.data() + block.first_track, rows.data() + block.end_track);
    };

    BlockTransform local;
    std::size_t fetched = 0;
    for (std::size_t i = 0; i < blocks_.size(); ++i) {
        const Block& block = blocks_[i];
        if (!block.all_in_tracks) {
            local = rests_[i];
            sample_curves(motion, block, time, local);
        }
        for (; fetched < std::min(i + fetch_ahead + 1, blocks_.size()); ++fetched) {
            fetch_rows(rows_of(blocks_[fetched]));
        }
        kernels.sample(rows_of(block), split, local);

        // Once a change is known there is nothing to look for, so a playing crowd pays only once.
        if (changes.picture && (changes.geometry || block.solid == 0)) {
            kernels.compose(local, block.links, &world[0][0].x);
        } else {
            changes.add(compose_and_compare(kernels, local, block.links, block.solid, world));
        }
    }
}

}  // namespace keyline
