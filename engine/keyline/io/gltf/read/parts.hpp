// The stages of reading a glTF, in the order that they run. Each adds to the scene, and throws an
// Error for a fault that leaves no sensible way to go on.
#pragma once

#include <cstdint>
#include <vector>

#include <keyline/io/gltf/read/accessors.hpp>
#include <keyline/io/gltf/read/reader.hpp>
#include <keyline/io/gltf/source.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

/// The nodes that use each camera and each light, which is what a pointer to one of them moves.
struct PartUsers {
    std::vector<std::vector<NodeId>> cameras;
    std::vector<std::vector<NodeId>> lights;
};

void read_gltf_images(GltfReader& reader, Accessors& accessors, Scene& scene, GltfSource& source);
void read_gltf_materials(GltfReader& reader, Scene& scene);
void read_gltf_meshes(GltfReader& reader, Accessors& accessors, Scene& scene);
void read_gltf_skins(GltfReader& reader, Accessors& accessors, Scene& scene);
PartUsers read_gltf_nodes(GltfReader& reader, Accessors& accessors, Scene& scene);
/// Links the nodes into a tree, and opens the default scene.
void read_gltf_scenes(GltfReader& reader, Model& model, GltfSource& source);
void read_gltf_animations(GltfReader& reader, Accessors& accessors, const PartUsers& users,
                          Scene& scene, GltfSource& source);

}  // namespace keyline
