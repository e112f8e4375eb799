// What a node draws, and which nodes decide where it is.
#pragma once

#include <array>
#include <vector>

#include <keyline/scene/geometry.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

/// Its parent, or the path that it follows and the node that it looks at; `no_id` fills the rest.
std::array<NodeId, 2> placers_of(const Object3D& node);
/// `node` and all the nodes that place it, however indirectly.
std::vector<NodeId> all_placing(const Scene& scene, NodeId node);
/// Whether a channel of this property moves its node.
bool places_node(Property property);

/// All that the node draws. They last as long as the scene and the cache stay as they are.
std::vector<const Primitive*> primitives_of(const Scene& scene, NodeId node,
                                            GeometryCache& geometry);
/// Whether it draws more than a guide line.
bool is_solid(const Object3D& node);
bool is_skinned(const Object3D& node, const Primitive& primitive);

}  // namespace keyline
