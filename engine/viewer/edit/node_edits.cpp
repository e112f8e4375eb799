#include "viewer/edit/node_edits.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <glm/matrix.hpp>

#include <keyline/base/limits.hpp>
#include <keyline/io/font_outlines.hpp>
#include <keyline/scene/model.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/edit/model_copy.hpp"

namespace keyline {
namespace {

/// Hands out names that no node has.
class FreeNames {
public:
    explicit FreeNames(const Scene& scene) {
        for (const Object3D& node : scene.nodes) {
            if (!node.removed) {
                taken_.insert(node.name);
            }
        }
    }

    std::string take(std::string name) {
        if (name.empty() || taken_.insert(name).second) {
            return name;
        }
        const std::size_t last = name.find_last_not_of("0123456789");
        if (last != std::string::npos && last + 1 < name.size() && name[last] == ' ') {
            name.erase(last);
        }
        int& number = next_.try_emplace(name, 2).first->second;
        while (!taken_.insert(fmt::format("{} {}", name, number)).second) {
            ++number;
        }
        return fmt::format("{} {}", name, number);
    }

private:
    std::unordered_set<std::string> taken_;
    std::unordered_map<std::string, int> next_;
};

/// The selected nodes that lie below no other selected node, in tree order.
std::vector<NodeId> topmost_selected(const Scene& scene, const Selection& selection) {
    const std::unordered_set<NodeId> selected(selection.nodes.begin(), selection.nodes.end());
    std::vector<bool> covered(scene.nodes.size());
    std::vector<NodeId> topmost;
    for (const NodeId id : tree_order(scene)) {
        const NodeId parent = scene.nodes[id].parent;
        covered[id] = parent != no_id && covered[parent];
        if (!covered[id] && selected.contains(id)) {
            covered[id] = true;
            topmost.push_back(id);
        }
    }
    return topmost;
}

void copy_subtree(Scene& scene, NodeId root, FreeNames& names, SceneCopies& copies) {
    const std::vector<NodeId> originals = subtree(scene, root);
    limits::enforce(scene.nodes.size() + originals.size(), limits::nodes, "nodes");
    for (const NodeId id : originals) {
        Object3D node = scene.nodes[id];
        const NodeId parent = copy_or_same(copies.nodes, node.parent);
        if (const auto twin = copies.nodes.find(id); twin != copies.nodes.end()) {
            if (scene.nodes[twin->second].parent != parent) {
                reparent(scene, twin->second, parent);
            }
            continue;
        }
        const bool holds_model = std::exchange(node.model, nullptr) != nullptr;
        node.name = names.take(node.name);
        node.origin = {};
        const NodeId copy = copies.nodes[id] = add_node(scene, std::move(node), parent);
        if (holds_model) {
            copy_model(scene, id, copy, copies);
        }
    }
}

/// A copied model brings back the nodes that were deleted from the original.
void remove_revived(Scene& scene, const Copies& copies) {
    std::vector<NodeId> revived;
    for (const auto& [original, copy] : copies) {
        if (scene.nodes[original].removed) {
            revived.push_back(copy);
        }
    }
    std::ranges::sort(revived);
    remove_nodes(scene, revived);
}

void redirect_copies(Scene& scene, const Copies& copies) {
    std::vector<NodeId> made;
    made.reserve(copies.size());
    for (const auto& [original, copy] : copies) {
        made.push_back(copy);
    }
    std::ranges::sort(made);
    for (const NodeId id : made) {
        Object3D& node = scene.nodes.edit(id);
        if (node.follow) {
            Follow& follow = node.follow.edit();
            follow.path = copy_or_same(copies, follow.path);
            follow.look_at = copy_or_same(copies, follow.look_at);
        }
        if (node.skin != no_id) {
            Skin skin = scene.skins[node.skin];
            for (NodeId& joint : skin.joints) {
                joint = copy_or_same(copies, joint);
            }
            if (skin != scene.skins[node.skin]) {
                node.skin = scene.skins.push_back(std::move(skin));
            }
        }
    }
}

std::unordered_set<NodeId> nodes_with_keyed_transforms(const Scene& scene) {
    std::unordered_set<NodeId> nodes;
    for (const Clip& clip : scene.clips) {
        for (const Channel& channel : clip.channels) {
            if (group_of(channel.target.property) == PropertyGroup::transform) {
                nodes.insert(channel.target.node);
            }
        }
    }
    return nodes;
}

Material fresh_material(const Vec3& srgb) {
    return {.color = Vec4(srgb_to_linear(srgb / 255.0), 1)};
}

}  // namespace

Placement placement_in_view(const Vec3& eye, const Vec3& pivot) {
    const double distance = std::max(glm::distance(eye, pivot), 1e-9);
    const double size = std::pow(10, std::floor(std::log10(distance / 3)));
    const auto rounded = [&](double value) { return std::round(value / size) * size + 0.0; };
    return {.ground = {rounded(pivot.x), 0, rounded(pivot.z)}, .size = size};
}

Object3D new_shape(Shape shape, const Placement& place) {
    // A plane is lifted a little, so that it does not flicker against the floor.
    const double lift = shape == Shape::plane ? 0.01 : 0.5;
    return {.name = std::string(word_for(shape)),
            .translation = place.ground + Vec3(0, lift * place.size, 0),
            .scale = Vec3(place.size),
            .shape = shape,
            .material = fresh_material({228, 132, 74})};
}

Object3D new_light(LightType type, const Placement& place) {
    const bool sun = type == LightType::directional;
    return {.name = sun ? "sun" : fmt::format("{} light", word_for(type)),
            .translation = place.ground + Vec3(0, 3 * place.size, 0),
            .rotation = sun ? Vec3(-50, 35, 0) : Vec3(-90, 0, 0),
            .light = Light{.type = type,
                           .intensity = sun ? 3 : 25 * place.size * place.size,
                           .inner_angle = 20,
                           .outer_angle = 35}};
}

Object3D new_text(const Placement& place) {
    Text text{.string = "Text",
              .size = place.size,
              .align = TextAlign::center,
              .stroke = {.thickness = 0.02 * place.size}};
    text.outlines = text_outlines(text);
    return {.name = "text",
            .translation = place.ground + Vec3(0, place.size / 4, 0),
            .text = std::move(text),
            .material = fresh_material({240, 240, 240})};
}

Object3D new_surface(const Placement& place) {
    SurfacePart part;
    for (int row = 0; row < 4; ++row) {
        part.patch.points.emplace_back();
        for (int column = 0; column < 4; ++column) {
            const bool inner = row % 3 != 0 && column % 3 != 0;
            part.patch.points.back().push_back(Vec3(row - 1.5, inner ? 1.5 : 0.25, 1.5 - column) *
                                               place.size);
        }
    }
    return {.name = "surface",
            .translation = place.ground,
            .surface = std::move(part),
            .material = fresh_material({92, 158, 173})};
}

std::string unique_name(const Scene& scene, std::string_view name) {
    return FreeNames(scene).take(std::string(name));
}

NodeId add_selected(Scene& scene, Selection& selection, Object3D node) {
    node.name = unique_name(scene, node.name);
    selection.select(add_node(scene, std::move(node)));
    return selection.active();
}

NodeId import_model(Scene& scene, Selection& selection, const std::shared_ptr<const Model>& model) {
    const NodeId holder = add_selected(scene, selection, {.name = model->file.stem().string()});
    attach_model(scene, holder, model);
    return holder;
}

void duplicate_selected(Scene& scene, Selection& selection) {
    FreeNames names(scene);
    SceneCopies copies;
    std::vector<NodeId> roots = topmost_selected(scene, selection);
    for (NodeId& root : roots) {
        copy_subtree(scene, root, names, copies);
        root = copies.nodes.at(root);
    }
    redirect_copies(scene, copies.nodes);
    copy_channels(scene, copies);
    remove_revived(scene, copies.nodes);
    selection = {.nodes = std::move(roots)};
}

void delete_selected(Scene& scene, Selection& selection) {
    remove_nodes(scene, topmost_selected(scene, selection));
    selection = {};
}

void reparent_selected(Scene& scene, const Selection& selection, const Pose& pose, NodeId parent,
                       NodeId before) {
    const std::unordered_set<NodeId> keyed = nodes_with_keyed_transforms(scene);
    const Mat4 space = parent == no_id ? Mat4(1) : pose.world(parent);
    for (const NodeId id : topmost_selected(scene, selection)) {
        if (id == before) {
            continue;
        }
        const bool stays = !keyed.contains(id) && !scene.nodes[id].follow &&
                           space != pose.parent_world(id) && glm::determinant(space) != 0;
        std::vector<NodeId> siblings = children_of(scene, parent);
        std::erase(siblings, id);
        const auto position = std::ranges::find(siblings, before) - siblings.begin();
        reparent(scene, id, parent, static_cast<std::size_t>(position));
        if (stays) {
            const Mat4 world = pose.parent_world(id) * scene.nodes[id].transform().matrix();
            scene.nodes.edit(id).set_transform(decompose(glm::inverse(space) * world));
        }
    }
}

void stop_following(Scene& scene, Selection& selection, NodeId node) {
    scene.nodes.edit(node).follow.reset();
    const auto of_part = [&](const Channel& channel) {
        return channel.target.node == node &&
               group_of(channel.target.property) == PropertyGroup::follow;
    };
    for (ClipId clip = 0; clip < scene.clips.size(); ++clip) {
        if (std::ranges::any_of(scene.clips[clip].channels, of_part)) {
            scene.clips.edit(clip).channels.erase_if(of_part);
            selection.keys.clear();
        }
    }
}

void set_text(Scene& scene, NodeId node, Text text) {
    text.outlines = text_outlines(text);
    scene.nodes.edit(node).text = std::move(text);
}

void show_gltf_scene(Scene& scene, Selection& selection, std::size_t index) {
    std::vector<NodeId> roots = scene.source->scene_roots.at(index);
    std::erase_if(roots, [&](NodeId id) {
        return scene.nodes[id].removed || scene.nodes[id].parent != no_id;
    });
    // What was added here belongs to none of the file's scenes, so it comes along.
    for (const NodeId id : *scene.roots) {
        if (id >= scene.source->original.nodes.size()) {
            roots.push_back(id);
        }
    }
    scene.roots = std::move(roots);
    selection = {};
}

std::size_t shown_gltf_scene(const Scene& scene) {
    const std::unordered_set<NodeId> shown(scene.roots->begin(), scene.roots->end());
    const auto likeness = [&](const std::vector<NodeId>& roots) {
        const auto shared =
            std::ranges::count_if(roots, [&](NodeId id) { return shown.contains(id); });
        return std::pair(shared, -std::ssize(roots));
    };
    const std::vector<std::vector<NodeId>>& all = scene.source->scene_roots;
    return static_cast<std::size_t>(std::ranges::max_element(all, {}, likeness) - all.begin());
}

}  // namespace keyline
