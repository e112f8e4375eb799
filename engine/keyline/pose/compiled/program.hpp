// The order in which world matrices are made.
//
// Still nodes are placed once, after an update. The others go into batches of whole subtrees,
// which need nothing from each other: a batch is what a thread takes, and what an edit makes stale.
// Within one, nodes stand by depth, so that no product waits for the one just before it.
// A follower needs its path and its target first, so batches come in stages, with each follower one
// stage later than those.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include <keyline/pose/compiled/motion.hpp>
#include <keyline/pose/compiled/shelf.hpp>

namespace keyline {

class PoseWorkers;

/// A node's indices among the world matrices.
struct MatrixPlace {
    std::uint32_t matrix = 0;
    /// That which its local transform is in: its parent's, its frame on a path, or the identity.
    std::uint32_t space = 0;
    bool moves = false;
};

Mat4 from_rows(const AffineRows& rows);

class PoseProgram {
public:
    PoseProgram();
    /// Throws an Error if a node depends on itself.
    explicit PoseProgram(const Motion& motion);
    PoseProgram(PoseProgram&& other) noexcept;
    PoseProgram& operator=(PoseProgram&& other) noexcept;
    ~PoseProgram();

    /// After `Motion::revise`.
    void revise(const Motion& motion, const SceneEdits& edits);
    /// After the joints of a skin have changed.
    void find_solid_nodes(const Scene& scene);

    /// Brings `world`, which must be as the last call left it, to `time`.
    PoseChanges run(const Motion& motion, double time, unsigned most_threads,
                    std::vector<AffineRows>& world);

    /// One for each node.
    [[nodiscard]] const Shared<std::vector<MatrixPlace>>& placements() const { return placements_; }
    [[nodiscard]] unsigned threads_used() const { return threads_used_; }

private:
    struct Batch {
        std::uint32_t stage = 0;
        std::size_t first_shelf = 0;
        std::size_t end_shelf = 0;
        std::vector<NodeId> followers;
        bool stale = true;
        PoseChanges changes;
    };

    void add_batch(const Scene& scene, std::uint32_t stage, std::span<const NodeId> nodes);
    /// The shelf of a moving node, whose batch is then stale.
    Shelf& touch(NodeId node);
    void place_still_nodes(const Scene& scene, std::vector<AffineRows>& world);
    void run_batch(Batch& batch, const Motion& motion, std::span<AffineRows> world) const;
    void start_workers(unsigned most_threads);

    PoseKernels kernels_;
    Shared<std::vector<MatrixPlace>> placements_;
    std::vector<Shelf> shelves_;
    std::vector<Batch> batches_;
    std::vector<bool> joints_;
    std::vector<NodeId> unplaced_;  ///< still nodes to place again, with the still ones below them
    std::uint32_t matrix_count_ = 1;  ///< the first is the identity
    std::size_t table_bytes_left_ = 0;
    std::size_t work_ = 0;  ///< of a pose, where a node with packed keys counts as one
    bool still_stale_ = true;
    double time_ = 0;
    double duration_ = 0;
    std::unique_ptr<PoseWorkers> workers_;
    std::size_t threads_asked_ = 1;
    unsigned threads_used_ = 1;
};

}  // namespace keyline
