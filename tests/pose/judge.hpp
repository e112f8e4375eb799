// The plain, slow evaluator that the fast one is held to, and seeded scenes to try them on.
#pragma once

#include <cstddef>
#include <vector>

#include <keyline/scene/scene.hpp>

#include "support/random_keys.hpp"

namespace keyline::test {

/// The world matrix of each node, straight from the definitions and in double precision. It takes
/// scalar curves and frames on paths from the library, where they have tests of their own.
std::vector<Mat4> judged_world(const Scene& scene, const std::vector<ClipId>& clips, double time);

/// A channel of any form that moves `node`. Packed keys use `shared_times` half of the time.
Channel random_channel(RandomKeys& random, NodeId node, Property property,
                       const Slice<float>& shared_times);

/// A forest with still and keyed nodes, followers, and two clips that share some properties.
/// Children may come before their parents.
Scene random_scene(RandomKeys& random, std::size_t nodes);

/// Rigs of 50 nodes, each node keyed in translation, rotation and scale, in one clip.
Scene random_crowd(RandomKeys& random, std::size_t nodes, Interp interp, bool ragged);

}  // namespace keyline::test
