// A second instance of a model that has the edits of the first.
#pragma once

#include <unordered_map>

#include <keyline/scene/scene.hpp>

namespace keyline {

/// From a node or a material to its copy.
using Copies = std::unordered_map<std::uint32_t, std::uint32_t>;

/// Its copy, or itself if it has none.
std::uint32_t copy_or_same(const Copies& copies, std::uint32_t id);

struct SceneCopies {
    Copies nodes;
    Copies materials;
};

/// Attaches the model of `from` to `to`, gives its nodes and materials the values that they have
/// below `from`, and adds them to `copies`. The new tree is still shaped as in the file, and
/// has no clips yet.
void copy_model(Scene& scene, NodeId from, NodeId to, SceneCopies& copies);

/// Gives each copy the channels of its original. A copied model gets copies of its clips, and any
/// other clip moves both.
void copy_channels(Scene& scene, const SceneCopies& copies);

}  // namespace keyline
