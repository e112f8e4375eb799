// Writing a scene into a document that already holds the glTF files which it came from. Each step
// compares with what was read, and writes only what differs; for what was made here, that is all.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include <keyline/io/gltf/write/document.hpp>
#include <keyline/scene/geometry.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

/// A glTF file within the document: the opened one, or the model of a node.
struct GltfPart {
    const Model* model = nullptr;
    PerList<std::uint32_t> first;  ///< where each of its lists starts
    std::vector<NodeId> nodes;     ///< the scene's ids by the file's; `no_id` for a removed one
    std::vector<MaterialId> materials;  ///< likewise
};

struct ClipPlan {
    const GltfPart* part = nullptr;  ///< that it came from, as animation `index`
    std::uint32_t index = 0;
    /// The channels that move anything, by their `gltf_target`.
    std::map<Target, std::vector<const Channel*>> channels;
    /// The channels that were read, by their target in the scene.
    std::map<Target, const Channel*> originals;
    std::set<Target> unchanged;
};

using NodePart = std::pair<NodeId, PropertyGroup>;

struct GltfExport {
    const Scene& scene;
    GltfDocument document;
    bool linear_keys = false;          ///< as in `SaveOptions`
    std::map<NodeId, GltfPart> parts;  ///< by holder
    GeometryCache geometry;

    /// By the scene's ids: the index in the document, and what was read, if anything was.
    std::vector<std::uint32_t> nodes;
    std::vector<const Object3D*> original_nodes;
    std::vector<std::uint32_t> materials;

    std::vector<ClipPlan> clips;
    std::set<NodePart> rekeyed;   ///< some channel of it was added, changed or removed
    std::set<NodePart> detached;  ///< the file's channels no longer lead to it
    std::map<NodeId, std::uint32_t> node_materials;
    struct Follower {
        Mat4 from_world{1};  ///< to the space that its keys are in
        Transform rest;
    };
    std::map<NodeId, Follower> followers;
};

// The steps, in order.

/// Fills `clips` and `rekeyed`.
void plan_gltf_clips(GltfExport& job);
/// Names, transforms, the tree and the scenes. Fills `followers`.
void write_gltf_nodes(GltfExport& job);
/// Cameras, lights and the materials of the files. Fills `detached`.
void write_gltf_looks(GltfExport& job);
/// Meshes, skins and the materials of nodes. Fills `node_materials`.
void write_gltf_meshes(GltfExport& job, const Progress& progress);
void write_gltf_animations(GltfExport& job, const Progress& progress);

/// Replaces a node's `matrix`, which a channel may not move, by translation, rotation and scale.
void spell_out_transform(GltfExport& job, NodeId node);
/// What to multiply a target's keys by. A glTF's colours end at 1, so what a light's or a glow's
/// has beyond that goes into its strength.
double brightness_factor(const GltfExport& job, const Target& target);
/// The JSON of a node's own material.
JsonValue gltf_material(GltfExport& job, NodeId node, bool two_sided);

}  // namespace keyline
