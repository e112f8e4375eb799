// Where a node that follows a path stands, and which way it faces.
#pragma once

#include <optional>

#include <keyline/base/transform.hpp>
#include <keyline/curves/frames.hpp>
#include <keyline/scene/parts.hpp>

namespace keyline {

/// What places a follower at one time.
struct FollowState {
    Mat4 path_world{1};
    double progress = 0;         ///< neither clamped nor wrapped
    std::optional<Vec3> target;  ///< the world position of the node that it looks at
};

/// The same at other times. It is asked only by a follower that banks, and by a level one whose
/// gaze is steep while it looks at a node or its path moves: then some fifty times.
class FollowMotion {
public:
    FollowMotion() = default;
    FollowMotion(const FollowMotion&) = delete;
    FollowMotion& operator=(const FollowMotion&) = delete;
    virtual ~FollowMotion() = default;

    [[nodiscard]] virtual FollowState at(double time) const = 0;
    /// Whether `path_world` can change with time.
    [[nodiscard]] virtual bool path_moves() const = 0;
};

/// The path's parameter at a progress, which wraps on a closed path and is clamped on an open one.
double follow_parameter(const ArcLength& path, FollowSpeed speed, double progress);

/// The frame that stands in for a follower's parent, in the world and with no scale. It does not
/// allocate. `follow` gives the speed, the up and the bank; `roll` is in degrees.
///
/// With no `motion` there is no bank, and a gaze at a node is level however steep it is. So a
/// `FollowMotion` that meets other followers on its way can place them at a bounded cost.
Transform follow_frame(const TransportFrames& path, const Follow& follow, const FollowState& now,
                       double roll, double time = 0, const FollowMotion* motion = nullptr);

}  // namespace keyline
