#include "viewer/render/scene_parts.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include <fmt/core.h>

#include <keyline/scene/geometry.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

/// Keeps the first lights of each kind. Returns how many it took out.
std::size_t drop_excess_lights(const Scene& scene, std::vector<NodeId>& lights) {
    std::size_t suns = 0;
    std::size_t lamps = 0;
    return std::erase_if(lights, [&](NodeId node) {
        return scene.nodes[node].light->type == LightType::directional ? ++suns > most_suns
                                                                       : ++lamps > most_lamps;
    });
}

}  // namespace

SceneParts::SceneParts(GeometryCache& geometry, Warnings& warnings)
    : textures(warnings), geometry_(geometry), warnings_(warnings) {}

const GpuMesh& SceneParts::hold(const Shared<Mesh>& mesh) {
    return *held_.emplace_back(meshes.get(mesh));
}

void SceneParts::add_generated(const Scene& scene, NodeId node) {
    std::optional<Shape> shape = scene.nodes[node].shape;
    for (const GeneratedMesh& generated : geometry_.meshes(scene, node)) {
        for (const GpuPrimitive& primitive : hold(generated.mesh)) {
            parts.push_back({.node = node,
                             .primitive = &primitive,
                             .shape = shape,
                             .features = primitive.features(),
                             .two_sided = generated.two_sided,
                             .tube = !generated.mesh->primitives.front().along.empty()});
        }
        shape.reset();  // it comes first
    }
}

void SceneParts::add_imported(const Scene& scene, NodeId node) {
    const Object3D& object = scene.nodes[node];
    const Mesh& mesh = scene.meshes[object.mesh];
    const GpuMesh& uploaded = hold(scene.meshes.shared(object.mesh));
    const Features unused =
        features_if(object.skin == no_id, feature::skinned | feature::eight_joints);
    for (std::size_t i = 0; i < uploaded.size(); ++i) {
        const Primitive& primitive = mesh.primitives[i];
        if (!primitive.indices.empty()) {
            parts.push_back(
                {.node = node,
                 .primitive = &uploaded[i],
                 .material = primitive.material,
                 .features = uploaded[i].features() & ~unused,
                 .morph_targets = static_cast<std::uint32_t>(primitive.morph_targets.size())});
        }
    }
}

void SceneParts::settle_materials(const Scene& scene) {
    std::map<std::pair<const GpuPrimitive*, MaterialId>, std::uint32_t> groups;
    std::vector<MaterialId> used;
    for (ScenePart& part : parts) {
        const auto [entry, added] = groups.try_emplace({part.primitive, part.material},
                                                       static_cast<std::uint32_t>(groups.size()));
        part.group = entry->second;
        if (added && part.material != no_id) {
            used.push_back(part.material);
        }
    }
    textures.keep_for(scene, used);
    for (ScenePart& part : parts) {
        if (part.material != no_id) {
            part.features |= textures.maps_of(scene, scene.materials[part.material]);
        }
    }
}

void SceneParts::find_bones(const Scene& scene, const std::vector<NodeId>& order) {
    enum class Role : std::uint8_t { none, bare, skinning };
    std::vector<bool> skin_used(scene.skins.size());
    for (const ScenePart& part : parts) {
        if ((part.features & feature::skinned) != 0) {
            skin_used[scene.nodes[part.node].skin] = true;
        }
    }
    std::vector<Role> roles(scene.nodes.size());
    for (SkinId skin = 0; skin < scene.skins.size(); ++skin) {
        for (const NodeId joint : scene.skins[skin].joints) {
            roles[joint] = std::max(roles[joint], skin_used[skin] ? Role::skinning : Role::bare);
        }
    }
    // Motion capture often comes as a tree of empty nodes, with no skin to call them joints.
    if (scene.source && scene.skins.empty() && parts.empty()) {
        for (const NodeId node : order) {
            const Object3D& object = scene.nodes[node];
            roles[node] = object.camera || object.light || object.path ? Role::none : Role::bare;
        }
    }
    for (const NodeId node : order) {
        if (roles[node] != Role::none) {
            const NodeId parent = scene.nodes[node].parent;
            const bool joined = parent != no_id && roles[parent] != Role::none;
            bones.push_back({node, joined ? parent : no_id, roles[node] == Role::bare});
        }
    }
}

void SceneParts::update(const Scene& scene) {
    const std::array now{scene.nodes.revision(),  scene.roots.revision(),
                         scene.meshes.revision(), scene.materials.revision(),
                         scene.images.revision(), scene.skins.revision()};
    if (listed_ == now) {
        return;
    }
    const std::size_t lights_before = lights.size();
    listed_.reset();
    revision_ = next_revision();
    parts.clear();
    lights.clear();
    curved.clear();
    bones.clear();
    held_.clear();

    const std::vector<NodeId> order = tree_order(scene);
    for (const NodeId node : order) {
        const Object3D& object = scene.nodes[node];
        const bool has_curves = object.path || object.surface;
        if (has_curves) {
            curved.push_back(node);
        }
        if (has_curves || object.text || object.shape) {
            add_generated(scene, node);
        }
        if (object.mesh != no_id) {
            add_imported(scene, node);
        }
        if (object.light) {
            lights.push_back(node);
        }
    }
    meshes.drop_unused();
    settle_materials(scene);
    find_bones(scene, order);
    if (drop_excess_lights(scene, lights) > 0 && lights.size() != lights_before) {
        warnings_.push_back({.cause = fmt::format("only the first {} directional lights and the "
                                                  "first {} point or spot lights shine",
                                                  most_suns, most_lamps)});
    }
    listed_ = now;
}

}  // namespace keyline
