#include "viewer/ui/viewport/scene_index.hpp"

#include <array>
#include <cstddef>
#include <cstdint>

#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

constexpr std::array index_lists{&SceneIndex::cameras, &SceneIndex::lights,    &SceneIndex::paths,
                                 &SceneIndex::texts,   &SceneIndex::followers, &SceneIndex::skinned,
                                 &SceneIndex::empties};

/// Which of those lists a node belongs in.
std::array<bool, index_lists.size()> listings_of(const Object3D& node) {
    const bool holds = node.camera || node.light || node.path || node.text || node.surface ||
                       node.shape || node.model || node.mesh != no_id;
    return {static_cast<bool>(node.camera),
            static_cast<bool>(node.light),
            static_cast<bool>(node.path),
            static_cast<bool>(node.text),
            static_cast<bool>(node.follow),
            node.skin != no_id,
            !holds && node.children.empty() && !node.origin.imported()};
}

}  // namespace

void SceneIndex::update(const Scene& scene) {
    bool stale = scene.nodes.size() != nodes_.size() || scene.roots.revision() != roots_;
    if (!stale) {
        scene.nodes.for_each_changed(nodes_, [&](std::uint32_t id) {
            const Object3D& before = nodes_[id];
            const Object3D& now = scene.nodes[id];
            stale =
                stale || before.children != now.children || listings_of(before) != listings_of(now);
        });
    }
    nodes_ = scene.nodes;
    roots_ = scene.roots.revision();
    if (!stale) {
        return;
    }
    for (const auto list : index_lists) {
        (this->*list).clear();
    }
    for (const NodeId id : tree_order(scene)) {
        const auto listings = listings_of(scene.nodes[id]);
        for (std::size_t i = 0; i < listings.size(); ++i) {
            if (listings[i]) {
                (this->*index_lists[i]).push_back(id);
            }
        }
    }
}

}  // namespace keyline
