// World boxes of posed nodes: exact ones, and cheap ones that are never too small.
#pragma once

#include <memory>
#include <span>

#include <keyline/base/math.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/pose/pose.hpp>

namespace keyline {

class GeometryCache;

/// The exact box of all mesh and surface vertices in the scene, after morphing and skinning.
/// Tubes are left out. Empty if there are no such vertices.
Box exact_bounds(const Pose& pose, GeometryCache& geometry);

/// Boxes for culling and framing, whose cost does not grow with the vertices: it keeps a box for
/// each mesh, joint and morph target, and moves those. `geometry` must outlive it.
class BoundsCache {
public:
    explicit BoundsCache(GeometryCache& geometry);
    BoundsCache(BoundsCache&& other) noexcept;
    BoundsCache& operator=(BoundsCache&& other) noexcept;
    ~BoundsCache();

    /// Holds all that the node itself draws, skinned, morphed and instanced, and the whole of its
    /// path or text, however thin. Empty if it draws nothing.
    Box of_node(const Pose& pose, NodeId node);
    /// The same for several. If none of them draws anything, as in a bare skeleton, the box of
    /// their origins; so it is empty only if there are no nodes.
    Box of_nodes(const Pose& pose, std::span<const NodeId> nodes);
    /// Of all the nodes in the scene.
    Box of_scene(const Pose& pose);

    /// The same from time 0 to the duration, found by posing at up to 120 even times. It leaves
    /// the evaluator at the time that it had.
    Box over_clip(Evaluator& evaluator, std::span<const NodeId> nodes);
    Box over_clip(Evaluator& evaluator);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace keyline
