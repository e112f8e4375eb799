// Morphing and skinning on the CPU, and what a shader needs to do the same.
#pragma once

#include <vector>

#include <keyline/pose/pose.hpp>

namespace keyline {

/// For each joint of the skin, the matrix that takes a vertex to the world. Replaces what
/// `matrices` held, and reuses its storage.
void joint_matrices(const Pose& pose, SkinId skin, std::vector<glm::mat4>& matrices);

/// Where the vertices of a primitive that `node` draws are in the world, after morphing and
/// skinning. An instanced node gives them once for each instance in turn. Replaces what
/// `positions` held, and reuses its storage.
void posed_positions(const Pose& pose, NodeId node, const Primitive& primitive,
                     std::vector<Vec3>& positions);

}  // namespace keyline
