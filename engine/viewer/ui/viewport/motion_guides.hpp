// The selected node at other times: its trail, and ghosts of it.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include <keyline/pose/evaluator.hpp>

#include "viewer/ui/viewport/guides.hpp"
#include "viewer/ui/viewport/manipulation.hpp"

namespace keyline {

/// All that a node's motion depends on, cheap to compare.
struct MotionSubject {
    NodeId node = no_id;
    Revision nodes = 0;
    Revision keys = 0;
    std::vector<ClipId> clips;
    double fps = 0;

    bool operator==(const MotionSubject&) const = default;
};

/// Where a node's origin goes over the clips playing.
class MotionTrail {
public:
    /// `node` may be `no_id`. Does nothing while it, the scene and the clips stay the same.
    void update(const Evaluator& evaluator, NodeId node);

    /// The past in one colour and the future in another, with a dot on each frame if they are few.
    void draw(std::vector<GuideLine>& lines, double time) const;

    /// One for each time at which the translation of `keyed_node` is keyed.
    [[nodiscard]] const std::vector<Knob>& keys() const { return keys_; }
    /// The node itself or, if it has no translation keys, the nearest above it that has. A click
    /// picks a mesh, and it is often a group that is animated.
    [[nodiscard]] NodeId keyed_node() const { return keyed_node_; }

private:
    MotionSubject subject_;
    std::vector<double> times_;
    std::vector<Vec3> points_;
    std::vector<Vec3> frames_;
    std::vector<Knob> keys_;
    NodeId keyed_node_ = no_id;
};

/// Two poses before the playhead and two after.
class GhostPoses {
public:
    /// Each ghost is a pose of the whole scene, so larger ones go without.
    static constexpr std::size_t most_nodes = 20'000;

    /// Of what the active node and those below it draw, or of the meshes that it is a joint of.
    /// There are none outside the clip, or where nothing has moved. Good until the next call.
    const std::vector<Ghost>& update(const GuideScene& scene, const Evaluator& playing);

private:
    Evaluator evaluator_;
    std::array<Pose, 4> poses_;
    MotionSubject subject_;
    double time_ = 0;
    std::vector<Ghost> ghosts_;
};

}  // namespace keyline
