#include <algorithm>
#include <optional>

#include <fmt/core.h>

#include <keyline/io/gltf/write/baking.hpp>
#include <keyline/io/gltf/write/export.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

/// Writes those parts of `now` that differ from `before`; all, if the node has a matrix.
void put_gltf_transform(JsonValue& json, const Transform& now, Transform before) {
    if (json.erase("matrix") > 0) {
        before = {Vec3(infinity), Quat(infinity, 0, 0, 0), Vec3(infinity)};
    }
    if (now.translation != before.translation) {
        put_unless(json, "translation", json_list(now.translation), json_list(Vec3(0)));
    }
    if (now.rotation != before.rotation) {
        put_unless(json, "rotation", json_list(xyzw(now.rotation)), json_list(xyzw(no_rotation)));
    }
    if (now.scale != before.scale) {
        put_unless(json, "scale", json_list(now.scale), json_list(Vec3(1)));
    }
}

/// A follower's parent does not move it, but in a glTF it would. Keys can undo a parent that stands
/// still and has no scale. Below any other they cannot do so exactly, so the follower is made a
/// root.
class FollowerPlacer {
public:
    explicit FollowerPlacer(GltfExport& job) : job_(job) {}

    /// Returns the follower's rest transform.
    Transform place(NodeId node) {
        const Scene& scene = job_.scene;
        if (!rest_) {
            rest_.emplace(scene, std::vector<ClipId>());
            find_moving();
        }
        const NodeId parent = scene.nodes[node].parent;
        NodeId above = parent;
        while (above != no_id && !moving_.contains(above) && !scene.nodes[above].follow &&
               scene.nodes[above].scale == Vec3(1)) {
            above = scene.nodes[above].parent;
        }
        if (above != no_id) {
            lifted_.insert(node);
        }
        const Mat4 from_world =
            above != no_id || parent == no_id ? Mat4(1) : glm::inverse(rest_->world_at(parent, 0));
        job_.followers[node] = {from_world, follower_transform(*rest_, node, 0, from_world)};
        return job_.followers[node].rest;
    }

    [[nodiscard]] const std::set<NodeId>& lifted() const { return lifted_; }

private:
    void find_moving() {
        for (const ClipPlan& clip : job_.clips) {
            for (const auto& [target, channels] : clip.channels) {
                if (group_of(target.property) == PropertyGroup::transform) {
                    moving_.insert(target.node);
                }
            }
        }
    }

    GltfExport& job_;
    std::optional<Evaluator> rest_;
    std::set<NodeId> moving_;
    std::set<NodeId> lifted_;
};

using GltfIndices = std::vector<std::uint32_t>;

/// The file's scene that has most of these roots. It is the one that was opened, unless the user
/// went to another.
std::uint32_t scene_on_show(const Model& model, GltfIndices roots) {
    std::ranges::sort(roots);
    const auto likeness = [&](std::size_t scene) {
        const std::vector<NodeId>& listed = model.scene_roots[scene];
        const auto common = std::ranges::count_if(
            listed, [&](NodeId id) { return std::ranges::binary_search(roots, id); });
        return std::pair(common, common > 0 && std::cmp_equal(common, listed.size()));
    };
    std::uint32_t best = model.gltf->scene;
    for (std::uint32_t scene = 0; scene < model.scene_roots.size(); ++scene) {
        best = likeness(scene) > likeness(best) ? scene : best;
    }
    return best;
}

void write_gltf_scenes(GltfExport& job, const GltfIndices& roots) {
    JsonValue& root = job.document.root;
    const Model* opened = job.scene.source.get();
    if (opened == nullptr || opened->scene_roots.empty()) {
        if (opened == nullptr || roots != *opened->original.roots) {
            JsonValue scene = JsonValue::object();
            put_unless(scene, "name", job.scene.title, "");
            put_unless(scene, "nodes", roots, JsonValue::array());
            make_path(root, "scene") = 0;
            make_path(root, "scenes") = JsonValue::array({std::move(scene)});
        }
        return;
    }
    const std::uint32_t shown = scene_on_show(*opened, roots);
    if (shown != opened->gltf->scene) {
        make_path(root, "scene") = shown;
    }
    const std::vector<NodeId>& ids = job.parts.at(no_id).nodes;
    for (std::uint32_t scene = 0; scene < opened->scene_roots.size(); ++scene) {
        GltfIndices listed = opened->scene_roots[scene];
        std::erase_if(listed, [&](std::uint32_t index) {
            return ids[index] == no_id || job.scene.nodes[ids[index]].parent != no_id;
        });
        if (const GltfIndices& now = scene == shown ? roots : listed;
            now != opened->scene_roots[scene]) {
            put_unless(root["scenes"].at(scene), "nodes", now, JsonValue::array());
        }
    }
}

/// Keyline plays a skin whose joints hang from different roots, but the specification forbids it.
void warn_of_split_skins(GltfExport& job, const std::set<NodeId>& lifted) {
    const Scene& scene = job.scene;
    const std::vector<NodeId> order = tree_order(scene);
    std::vector<NodeId> tops(scene.nodes.size(), no_id);
    for (const NodeId id : order) {
        const NodeId parent = scene.nodes[id].parent;
        tops[id] = parent == no_id || lifted.contains(id) ? id : tops[parent];
    }
    std::set<SkinId> seen{no_id};
    for (const NodeId id : order) {
        if (!seen.insert(scene.nodes[id].skin).second) {
            continue;
        }
        const std::vector<NodeId>& joints = scene.skins[scene.nodes[id].skin].joints;
        if (std::ranges::any_of(joints,
                                [&](NodeId joint) { return tops[joint] != tops[joints[0]]; })) {
            job.document.warnings.push_back(
                {.cause = fmt::format("the joints of \"{}\" have no common root, so other programs "
                                      "may refuse the file; "
                                      "put them below one node",
                                      display_name(scene, id))});
        }
    }
}

}  // namespace

void write_gltf_nodes(GltfExport& job) {
    const Scene& scene = job.scene;
    FollowerPlacer followers(job);
    for (NodeId id = 0; id < scene.nodes.size(); ++id) {
        if (job.nodes[id] == no_id) {
            continue;
        }
        const Object3D& node = scene.nodes[id];
        const Object3D& before = *job.original_nodes[id];
        JsonValue& json = job.document.item(GltfList::nodes, job.nodes[id]);
        if (node.name != before.name) {
            put_unless(json, "name", node.name, "");
        }
        if (const Transform now = node.follow ? followers.place(id) : node.transform();
            now != before.transform()) {
            put_gltf_transform(json, now, before.transform());
        }
    }
    const auto indices_of = [&](const std::vector<NodeId>& ids) {
        GltfIndices indices;
        for (const NodeId id : ids) {
            if (!followers.lifted().contains(id)) {
                indices.push_back(job.nodes[id]);
            }
        }
        return indices;
    };
    for (NodeId id = 0; id < scene.nodes.size(); ++id) {
        if (job.nodes[id] == no_id) {
            continue;
        }
        const Object3D& before = *job.original_nodes[id];
        GltfIndices old = before.children;
        for (std::uint32_t& index : old) {
            index += job.nodes[id] - before.origin.index;
        }
        if (const GltfIndices now = indices_of(scene.nodes[id].children); now != old) {
            put_unless(job.document.item(GltfList::nodes, job.nodes[id]), "children", now,
                       JsonValue::array());
        }
    }
    GltfIndices roots = indices_of(*scene.roots);
    for (const NodeId id : tree_order(scene)) {
        if (followers.lifted().contains(id)) {
            roots.push_back(job.nodes[id]);
        }
    }
    write_gltf_scenes(job, roots);
    warn_of_split_skins(job, followers.lifted());
}

void spell_out_transform(GltfExport& job, NodeId node) {
    if (JsonValue& json = job.document.item(GltfList::nodes, job.nodes[node]);
        json.contains("matrix")) {
        put_gltf_transform(json, job.scene.nodes[node].transform(), {});
    }
}

}  // namespace keyline
