// One node's place in the world at any time, in double precision.
#pragma once

#include <keyline/pose/compiled/motion.hpp>

namespace keyline {

/// Costs as much as the nodes that place this one. It allocates only if dozens of followers are
/// among them.
Mat4 world_matrix(const Motion& motion, NodeId node, double time);

/// The frame that stands in for a follower's parent, given the world matrices of its path and of
/// what it looks at, if anything.
Mat4 follower_frame(const Motion& motion, NodeId follower, double time, const Mat4& path_world,
                    const Mat4& target_world);

}  // namespace keyline
