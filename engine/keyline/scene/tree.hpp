// Walking and reshaping the node tree. Nothing here recurses, so a tree may be of any depth.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <keyline/scene/scene.hpp>

namespace keyline {

/// The nodes of the scene, depth first, each parent before its children.
std::vector<NodeId> tree_order(const Scene& scene);
/// `root` and all below it, in the same order.
std::vector<NodeId> subtree(const Scene& scene, NodeId root);

/// The children of `parent`, or the roots if it is `no_id`.
const std::vector<NodeId>& children_of(const Scene& scene, NodeId parent);

/// Whether `node` is `ancestor` or lies below it.
bool is_within(const Scene& scene, NodeId node, NodeId ancestor);

/// Every node that is not removed, in the scene or not, each after those that place it: its parent,
/// or the path that it follows and the node that it looks at. Throws an Error naming a node that
/// depends on itself.
std::vector<NodeId> dependency_order(const Scene& scene);

/// The scene's cameras, in tree order.
std::vector<NodeId> cameras_of(const Scene& scene);

/// Adds `node`, without children, as the last child of `parent` or as the last root.
NodeId add_node(Scene& scene, Object3D node, NodeId parent = no_id);

/// Moves `node` to `position` among the children of `parent` (at the end if that is beyond them),
/// keeping its local transform. Throws an Error if `parent` lies within `node`, or if a node
/// would leave the model that brought it.
void reparent(Scene& scene, NodeId node, NodeId parent, std::size_t position = no_id);

/// Removes `node` and all below it, with their channels and their models' clips. Followers that
/// relied on them stop doing so. Throws an Error if a node that stays needs one as a joint, or
/// draws a mesh of its model.
void remove_node(Scene& scene, NodeId node);
void remove_nodes(Scene& scene, std::span<const NodeId> nodes);

}  // namespace keyline
