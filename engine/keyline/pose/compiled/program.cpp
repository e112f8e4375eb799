#include <keyline/pose/compiled/program.hpp>

#include <algorithm>
#include <functional>
#include <iterator>
#include <thread>

#include <keyline/base/limits.hpp>
#include <keyline/pose/compiled/placing.hpp>
#include <keyline/pose/compiled/workers.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

/// A batch ends at the first chance after this many nodes. An edit poses all of it again.
constexpr std::size_t least_batch_nodes = 512;

/// What a follower costs, in nodes with packed keys.
constexpr std::size_t follower_work = 200;
/// Waking a thread takes tens of microseconds, so each must get a good deal more work than that.
constexpr std::size_t least_thread_work = 16'000;

AffineRows to_rows(const Mat4& matrix) {
    const Mat4 rows = glm::transpose(matrix);
    return {rows[0], rows[1], rows[2]};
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

/// The moving nodes that need no other of their stage, in order of stage.
std::vector<NodeId> heads_of(const Scene& scene, const std::vector<std::uint32_t>& stages) {
    std::vector<NodeId> heads;
    for (NodeId id = 0; id < stages.size(); ++id) {
        const Object3D& node = scene.nodes[id];
        if (stages[id] != no_id &&
            (node.follow || node.parent == no_id || stages[node.parent] == no_id)) {
            heads.push_back(id);
        }
    }
    std::ranges::stable_sort(heads, {}, [&](NodeId id) { return stages[id]; });
    return heads;
}

/// Appends, breadth first, each node below those in `nodes` that `belongs`, as do all in between.
void add_descendants(const Scene& scene, std::vector<NodeId>& nodes, auto belongs) {
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        std::ranges::copy_if(scene.nodes[nodes[i]].children, std::back_inserter(nodes), belongs);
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
      table_bytes_left_(limits::decoded_bytes),
      duration_(motion.duration()) {
    const Scene& scene = motion.scene();
    const std::vector<std::uint32_t> stages = stages_of(motion);
    std::vector<MatrixPlace>& placements = placements_.edit();
    placements.resize(stages.size());
    for (NodeId id = 0; id < stages.size(); ++id) {
        const Object3D& node = scene.nodes[id];
        if (stages[id] == no_id && !node.removed) {
            placements[id].matrix = matrix_count_++;
            if (node.parent == no_id) {
                unplaced_.push_back(id);
            }
        }
    }
    for (NodeId id = 0; id < stages.size(); ++id) {
        const NodeId parent = scene.nodes[id].parent;
        placements[id].space = parent == no_id ? 0 : placements[parent].matrix;
    }

    const auto rides = [&](NodeId child) { return !scene.nodes[child].follow; };
    const std::vector<NodeId> heads = heads_of(scene, stages);
    std::vector<NodeId> batch;
    std::vector<NodeId> below;
    std::size_t batch_nodes = 0;
    for (std::size_t i = 0; i < heads.size(); ++i) {
        const std::uint32_t stage = stages[heads[i]];
        batch.push_back(heads[i]);
        below.assign(1, heads[i]);
        add_descendants(scene, below, rides);
        batch_nodes += below.size();
        if (batch_nodes >= least_batch_nodes || i + 1 == heads.size() ||
            stages[heads[i + 1]] != stage) {
            add_descendants(scene, batch, rides);
            add_batch(scene, stage, batch);
            batch.clear();
            batch_nodes = 0;
        }
    }
    for (Shelf& shelf : shelves_) {
        shelf.compile(motion, table_bytes_left_);
        work_ += shelf.work();
    }
    find_solid_nodes(scene);
}

void PoseProgram::add_batch(const Scene& scene, std::uint32_t stage,
                            std::span<const NodeId> nodes) {
    std::vector<MatrixPlace>& placements = placements_.edit();
    Batch& batch = batches_.emplace_back(Batch{stage, shelves_.size()});
    std::uint32_t matrix = matrix_count_;
    matrix_count_ += static_cast<std::uint32_t>(nodes.size());
    for (const NodeId id : nodes) {
        const Object3D& node = scene.nodes[id];
        MatrixPlace& placement = placements[id];
        placement = {matrix++, node.parent == no_id ? 0 : placements[node.parent].matrix, true};
        if (node.follow) {
            placement.space = matrix_count_++;
            batch.followers.push_back(id);
            work_ += follower_work;
        }
        if (shelves_.size() == batch.first_shelf || shelves_.back().full()) {
            shelves_.emplace_back(placement.matrix);
        }
        shelves_.back().add(id, placement.space, node.transform());
    }
    batch.end_shelf = shelves_.size();
}

void PoseProgram::find_solid_nodes(const Scene& scene) {
    joints_.assign(scene.nodes.size(), false);
    for (const Skin& skin : scene.skins) {
        for (const NodeId joint : skin.joints) {
            joints_[joint] = true;
        }
    }
    for (Shelf& shelf : shelves_) {
        std::uint32_t matrix = shelf.first_matrix();
        for (const NodeId id : shelf.nodes()) {
            shelf.set_solid(matrix++, joints_[id] || shows_itself(scene.nodes[id]));
        }
    }
}

Shelf& PoseProgram::touch(NodeId node) {
    const auto shelf = std::prev(
        std::ranges::upper_bound(shelves_, (*placements_)[node].matrix, {}, &Shelf::first_matrix));
    const auto index = static_cast<std::size_t>(shelf - shelves_.begin());
    std::ranges::upper_bound(batches_, index, {}, &Batch::end_shelf)->stale = true;
    return *shelf;
}

void PoseProgram::revise(const Motion& motion, const SceneEdits& edits) {
    const Scene& scene = motion.scene();
    const std::vector<MatrixPlace>& placements = *placements_;
    for (const NodeId id : edits.nodes) {
        const Object3D& node = scene.nodes[id];
        if (placements[id].moves) {
            Shelf& shelf = touch(id);
            shelf.set_rest(placements[id].matrix, node.transform());
            shelf.set_solid(placements[id].matrix, joints_[id] || shows_itself(node));
        } else if (!node.removed) {
            unplaced_.push_back(id);
            still_stale_ = true;
        }
    }

    std::vector<Shelf*> to_compile;
    for (const auto& [target, packed] : edits.channels) {
        if (target.node >= placements.size() || !placements[target.node].moves) {
            continue;
        }
        Shelf& shelf = touch(target.node);
        if (group_of(target.property) != PropertyGroup::transform) {
            continue;
        }
        if (packed) {
            to_compile.push_back(&shelf);
        } else if (motion.last_binding(target.node, target.property) != nullptr &&
                   packed_transform_keys(motion, target.node, target.property) == nullptr) {
            work_ -= shelf.work();
            shelf.sample_by_curve(placements[target.node].matrix, target.property);
            work_ += shelf.work();
        }
    }
    std::ranges::sort(to_compile);
    to_compile.erase(std::unique(to_compile.begin(), to_compile.end()), to_compile.end());
    for (Shelf* shelf : to_compile) {
        work_ -= shelf->work();
        shelf->compile(motion, table_bytes_left_);
        work_ += shelf->work();
    }

    // An unkeyed follower's progress goes by the duration.
    for (Batch& batch : batches_) {
        batch.stale = batch.stale || (motion.duration() != duration_ && !batch.followers.empty());
    }
    duration_ = motion.duration();
}

void PoseProgram::place_still_nodes(const Scene& scene, std::vector<AffineRows>& world) {
    const std::vector<MatrixPlace>& placements = *placements_;
    world.resize(matrix_count_);
    world[0] = to_rows(Mat4(1));

    // A walk stops at another edited node whose own walk is yet to come.
    std::ranges::sort(unplaced_);
    std::vector<NodeId> nodes;
    for (const NodeId root : unplaced_) {
        nodes.assign(1, root);
        add_descendants(scene, nodes, [&](NodeId child) {
            return !placements[child].moves &&
                   (child < root || !std::ranges::binary_search(unplaced_, child));
        });
        for (const NodeId id : nodes) {
            world[placements[id].matrix] = to_rows(from_rows(world[placements[id].space]) *
                                                   scene.nodes[id].transform().matrix());
        }
    }
    unplaced_.clear();
}

void PoseProgram::run_batch(Batch& batch, const Motion& motion, std::span<AffineRows> world) const {
    const std::vector<MatrixPlace>& placements = *placements_;
    const auto world_of = [&](NodeId id) {
        return from_rows(world[id == no_id ? 0 : placements[id].matrix]);
    };
    for (const NodeId id : batch.followers) {
        const Follow& follow = *motion.scene().nodes[id].follow;
        world[placements[id].space] = to_rows(
            follower_frame(motion, id, time_, world_of(follow.path), world_of(follow.look_at)));
    }
    for (std::size_t i = batch.first_shelf; i < batch.end_shelf; ++i) {
        shelves_[i].pose(motion, kernels_, time_, world, batch.changes);
    }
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
    bool all_stale = time != time_ || still_stale_;
    if (still_stale_) {
        place_still_nodes(motion.scene(), world);
        still_stale_ = false;
    }
    start_workers(most_threads);
    threads_used_ = 1;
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
