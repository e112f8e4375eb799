#include <keyline/pose/compiled/program.hpp>

#include <algorithm>
#include <bit>
#include <functional>
#include <iterator>
#include <thread>

#include <keyline/base/limits.hpp>
#include <keyline/pose/compiled/placing.hpp>
#include <keyline/pose/compiled/workers.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

/// A batch ends at the first chance after this many blocks. Its last block is on average half
/// empty, and an edit poses all of it again.
constexpr std::uint32_t least_batch_blocks = 32;

/// What a property sampled from curves and a follower cost, in nodes with packed keys.
constexpr std::size_t curve_work = 16;
constexpr std::size_t follower_work = 200;
/// Waking a thread takes tens of microseconds, so each must get a good deal more work than that.
constexpr std::size_t least_thread_work = 16'000;

constexpr std::array<Property, 3> transform_properties{Property::translation, Property::rotation,
                                                       Property::scale};

AffineRows to_rows(const Mat4& matrix) {
    const Mat4 rows = glm::transpose(matrix);
    return {rows[0], rows[1], rows[2]};
}

std::size_t work_of(const Block& block) {
    std::size_t work = block.links.count;
    for (const LaneMask lanes : block.by_curve) {
        work += curve_work * static_cast<std::size_t>(std::popcount(lanes));
    }
    return work;
}

bool shows_itself(const Object3D& node) {
    return node.shape || node.mesh != no_id || node.path || node.text || node.surface || node.light;
}

/// For each node its stage, or none if it is still or removed.
std::vector<std::uint32_t> stages_of(const Motion& motion) {
    const Scene& scene = motion.scene();
    std::vector<std::uint32_t> stages(scene.nodes.size(), no_id);
    const auto after = [&](NodeId id) {
        return id == no_id || stages[id] == no_id ? 0 : stages[id] + 1;
    };
    for (const NodeId id : dependency_order(scene)) {
        const Object3D& node = scene.nodes[id];
        if (node.follow) {
            stages[id] = std::max(after(node.follow->path), after(node.follow->look_at));
        } else if (after(node.parent) > 0) {
            stages[id] = stages[node.parent];
        } else if (motion.moves_itself(id)) {
            stages[id] = 0;
        }
    }
    return stages;
}

/// Visits `root` and, depth first, each node below it that `belongs`, as does all between them.
void walk_down(const Scene& scene, NodeId root, std::vector<NodeId>& waiting, auto belongs,
               auto visit) {
    waiting.push_back(root);
    while (!waiting.empty()) {
        const NodeId id = waiting.back();
        waiting.pop_back();
        visit(id);
        const std::vector<NodeId>& children = scene.nodes[id].children;
        std::copy_if(children.rbegin(), children.rend(), std::back_inserter(waiting), belongs);
    }
}

}  // namespace

Mat4 from_rows(const AffineRows& rows) {
    return glm::transpose(Mat4(rows[0], rows[1], rows[2], Vec4(0, 0, 0, 1)));
}

PoseProgram::PoseProgram() = default;
PoseProgram::PoseProgram(PoseProgram&& other) noexcept = default;
PoseProgram& PoseProgram::operator=(PoseProgram&& other) noexcept = default;
PoseProgram::~PoseProgram() = default;

PoseProgram::PoseProgram(const Motion& motion)
    : kernels_(best_pose_kernels()),
      identity_(motion.scene().nodes.size()),
      matrix_count_(identity_ + 1),
      table_bytes_left_(limits::decoded_bytes),
      duration_(motion.duration()) {
    const Scene& scene = motion.scene();
    const std::vector<std::uint32_t> stages = stages_of(motion);

    // A head is a moving node that needs no other of its stage.
    std::vector<NodeId> heads;
    std::vector<Placement>& placements = placements_.edit();
    placements.assign(identity_, {.space = identity_});
    for (NodeId id = 0; id < identity_; ++id) {
        const Object3D& node = scene.nodes[id];
        if (node.removed) {
            continue;
        }
        if (node.follow || node.parent != no_id) {
            placements[id].space = node.follow ? matrix_count_++ : node.parent;
        }
        if (stages[id] == no_id && node.parent == no_id) {
            unplaced_.push_back(id);
        } else if (stages[id] != no_id &&
                   (placements[id].space >= identity_ || stages[node.parent] == no_id)) {
            heads.push_back(id);
        }
    }
    std::ranges::stable_sort(heads, {}, [&](NodeId id) { return stages[id]; });

    std::vector<NodeId> waiting;
    for (const NodeId head : heads) {
        const auto block_count = static_cast<std::uint32_t>(blocks_.size());
        if (batches_.empty() || batches_.back().stage != stages[head] ||
            block_count - batches_.back().first_block >= least_batch_blocks) {
            batches_.push_back({stages[head], block_count, block_count});
        }
        walk_down(
            scene, head, waiting, [&](NodeId child) { return !scene.nodes[child].follow; },
            [&](NodeId id) { add_moving_node(scene, id, placements[id]); });
    }
    for (Block& block : blocks_) {
        for (const Property property : transform_properties) {
            block.compile(motion, property, table_bytes_left_);
        }
        work_ += work_of(block);
    }
    find_solid_nodes(scene);
}

void PoseProgram::add_moving_node(const Scene& scene, NodeId node, Placement& placement) {
    Batch& batch = batches_.back();
    if (batch.first_block == batch.end_block || blocks_.back().links.count == block_lanes) {
        blocks_.emplace_back();
        ++batch.end_block;
    }
    Block& block = blocks_.back();
    const std::uint32_t lane = block.links.count++;
    block.links.nodes[lane] = node;
    block.links.spaces[lane] = placement.space;
    block.set_rest(lane, scene.nodes[node].transform());
    placement.slot = (batch.end_block - 1) * std::uint32_t{block_lanes} + lane;
    if (scene.nodes[node].follow) {
        batch.followers.push_back(node);
        work_ += follower_work;
    }
}

void PoseProgram::find_solid_nodes(const Scene& scene) {
    joints_.assign(scene.nodes.size(), false);
    for (const Skin& skin : scene.skins) {
        for (const NodeId joint : skin.joints) {
            joints_[joint] = true;
        }
    }
    for (Block& block : blocks_) {
        find_solid_lanes(scene, block);
    }
}

void PoseProgram::find_solid_lanes(const Scene& scene, Block& block) const {
    block.solid = 0;
    for (std::size_t lane = 0; lane < block.links.count; ++lane) {
        const NodeId id = block.links.nodes[lane];
        block.solid |= (joints_[id] || shows_itself(scene.nodes[id]) ? 1U : 0U) << lane;
    }
}

void PoseProgram::revise(const Motion& motion, const SceneEdits& edits) {
    const Scene& scene = motion.scene();
    const std::vector<Placement>& placements = *placements_;
    // An unkeyed follower's progress goes by the duration.
    const bool followers_stale = motion.duration() != duration_;
    bool all_stale = false;
    duration_ = motion.duration();
    for (const NodeId id : edits.nodes) {
        if (const std::uint32_t slot = placements[id].slot; slot != no_id) {
            blocks_[slot / block_lanes].set_rest(slot % block_lanes, scene.nodes[id].transform());
            find_solid_lanes(scene, blocks_[slot / block_lanes]);
            make_stale(slot / block_lanes);
        } else if (!scene.nodes[id].removed) {
            unplaced_.push_back(id);
            all_stale = true;
        }
    }

    std::vector<std::pair<std::size_t, Property>> tracks;
    for (const auto& [target, packed] : edits.channels) {
        if (target.node >= identity_ || placements[target.node].slot == no_id) {
            continue;
        }
        const std::size_t block = placements[target.node].slot / block_lanes;
        make_stale(block);
        if (packed && group_of(target.property) == PropertyGroup::transform) {
            tracks.emplace_back(block, target.property);
        }
    }
    std::ranges::sort(tracks);
    tracks.erase(std::unique(tracks.begin(), tracks.end()), tracks.end());
    for (const auto& [block, property] : tracks) {
        work_ -= work_of(blocks_[block]);
        blocks_[block].compile(motion, property, table_bytes_left_);
        work_ += work_of(blocks_[block]);
    }
    for (Batch& batch : batches_) {
        batch.stale = batch.stale || all_stale || (followers_stale && !batch.followers.empty());
    }
}

void PoseProgram::make_stale(std::size_t block) {
    std::ranges::upper_bound(batches_, block, {}, &Batch::end_block)->stale = true;
}

void PoseProgram::place_still_nodes(const Scene& scene, std::vector<AffineRows>& world) {
    const std::vector<Placement>& placements = *placements_;
    world.resize(matrix_count_, to_rows(Mat4(1)));
    world[identity_] = to_rows(Mat4(1));

    // A walk goes no further than another edited node, unless that has had its own walk already.
    std::ranges::sort(unplaced_);
    std::vector<NodeId> waiting;
    for (const NodeId root : unplaced_) {
        const auto belongs = [&](NodeId child) {
            return placements[child].slot == no_id &&
                   (child < root || !std::ranges::binary_search(unplaced_, child));
        };
        walk_down(scene, root, waiting, belongs, [&](NodeId id) {
            world[id] = to_rows(from_rows(world[placements[id].space]) *
                                scene.nodes[id].transform().matrix());
        });
    }
    unplaced_.clear();
}

void PoseProgram::run_batch(Batch& batch, const Motion& motion, std::span<AffineRows> world) const {
    for (const NodeId id : batch.followers) {
        const Follow& follow = *motion.scene().nodes[id].follow;
        const AffineRows& target = world[follow.look_at == no_id ? identity_ : follow.look_at];
        world[(*placements_)[id].space] = to_rows(
            follower_frame(motion, id, time_, from_rows(world[follow.path]), from_rows(target)));
    }
    pose_blocks(std::span(blocks_).subspan(batch.first_block, batch.end_block - batch.first_block),
                motion, kernels_, time_, world, batch.changes);
}

void PoseProgram::start_workers(unsigned most_threads) {
    std::size_t threads = std::min(work_ / least_thread_work, batches_.size());
    if (threads > 1) {
        static const unsigned cores = std::thread::hardware_concurrency();
        threads = std::min<std::size_t>(threads, most_threads == 0 ? cores : most_threads);
    }
    if (threads <= 1) {
        workers_.reset();
    } else if (!workers_ || threads != threads_asked_) {
        workers_ = std::make_unique<PoseWorkers>(static_cast<unsigned>(threads) - 1);
    }
    threads_asked_ = threads;
}

PoseChanges PoseProgram::run(const Motion& motion, double time, unsigned most_threads,
                             std::vector<AffineRows>& world) {
    if (!started_ || !unplaced_.empty()) {
        place_still_nodes(motion.scene(), world);
        started_ = true;
    }
    start_workers(most_threads);
    threads_used_ = 1;

    bool all_stale = time != time_;
    time_ = time;
    PoseChanges changes;
    for (auto first = batches_.begin(); first != batches_.end();) {
        const std::span stage(first, std::ranges::upper_bound(first, batches_.end(), first->stage,
                                                              {}, &Batch::stage));
        const auto run_if_stale = [&](std::size_t i) {
            Batch& batch = stage[i];
            batch.changes = changes;
            if (batch.stale || all_stale) {
                run_batch(batch, motion, world);
            }
        };
        if (workers_ && all_stale && stage.size() > 1) {
            workers_->run(stage.size(), std::cref(run_if_stale));
            threads_used_ = workers_->threads();
        } else {
            for (std::size_t i = 0; i < stage.size(); ++i) {
                run_if_stale(i);
                changes = stage[i].changes;
            }
        }
        for (Batch& batch : stage) {
            changes.add(batch.changes);
            all_stale = all_stale || batch.stale;
            batch.stale = false;
        }
        first += std::ssize(stage);
    }
    return changes;
}

}  // namespace keyline
