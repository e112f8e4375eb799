#include <keyline/analysis/common/placing.hpp>

#include <unordered_set>

namespace keyline {

std::array<NodeId, 2> placers_of(const Object3D& node) {
    if (node.follow) {
        return {node.follow->path, node.follow->look_at};
    }
    return {node.parent, no_id};
}

std::vector<NodeId> all_placing(const Scene& scene, NodeId node) {
    std::vector<NodeId> nodes{node};
    std::unordered_set<NodeId> seen{node, no_id};
    for (std::size_t next = 0; next < nodes.size(); ++next) {
        for (const NodeId placer : placers_of(scene.nodes[nodes[next]])) {
            if (seen.insert(placer).second) {
                nodes.push_back(placer);
            }
        }
    }
    return nodes;
}

bool places_node(Property property) {
    const PropertyGroup group = group_of(property);
    return group == PropertyGroup::transform || group == PropertyGroup::follow;
}

std::vector<const Primitive*> primitives_of(const Scene& scene, NodeId node,
                                            GeometryCache& geometry) {
    std::vector<const Primitive*> primitives;
    const auto add = [&](const Mesh& mesh) {
        for (const Primitive& primitive : mesh.primitives) {
            primitives.push_back(&primitive);
        }
    };
    if (scene.nodes[node].mesh != no_id) {
        add(scene.meshes[scene.nodes[node].mesh]);
    }
    for (const GeneratedMesh& generated : geometry.meshes(scene, node)) {
        add(*generated.mesh);
    }
    return primitives;
}

bool is_solid(const Object3D& node) {
    return node.mesh != no_id || node.shape || node.surface || node.text ||
           node.path->stroke.thickness > 0;
}

bool is_skinned(const Object3D& node, const Primitive& primitive) {
    return node.skin != no_id && primitive.influences > 0;
}

}  // namespace keyline
