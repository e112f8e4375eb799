#include <keyline/scene/tree.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <set>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/scene/names.hpp>

namespace keyline {
namespace {

std::vector<NodeId> depth_first(const Scene& scene, std::span<const NodeId> roots) {
    std::vector<NodeId> order;
    std::vector<NodeId> waiting(roots.rbegin(), roots.rend());
    while (!waiting.empty()) {
        order.push_back(waiting.back());
        waiting.pop_back();
        const std::vector<NodeId>& children = scene.nodes[order.back()].children;
        waiting.insert(waiting.end(), children.rbegin(), children.rend());
    }
    return order;
}

std::vector<NodeId>& edit_children(Scene& scene, NodeId parent) {
    return parent == no_id ? scene.roots.edit() : scene.nodes.edit(parent).children;
}

/// The nodes whose world matrices this one's is made from; either may be none.
std::array<NodeId, 2> placed_by(const Object3D& node) {
    if (node.follow) {
        return {node.follow->path, node.follow->look_at};
    }
    return {node.parent, no_id};
}

/// The nearest node with a model, from `node` upward.
NodeId enclosing_holder(const Scene& scene, NodeId node) {
    while (node != no_id && !scene.nodes[node].model) {
        node = scene.nodes[node].parent;
    }
    return node;
}

/// A scene file places a model's nodes by their indices in it, so they have to stay below it.
void require_same_model(const Scene& scene, NodeId node, NodeId parent) {
    const NodeId from = enclosing_holder(scene, scene.nodes[node].parent);
    const NodeId to = enclosing_holder(scene, parent);
    if (from == to) {
        return;
    }
    for (const NodeId id : subtree(scene, node)) {
        const Origin& origin = scene.nodes[id].origin;
        if (origin.imported() && origin.holder == from) {
            throw Error(fmt::format("\"{}\" is part of a glTF model, and has to stay within it",
                                    display_name(scene, id)));
        }
    }
}

void require_not_needed(const Scene& scene, const std::vector<bool>& going) {
    std::set<MeshId> meshes_going;
    for (const Object3D& node : scene.nodes) {
        if (node.mesh != no_id && node.origin.holder != no_id && going[node.origin.holder]) {
            meshes_going.insert(node.mesh);
        }
    }
    for (NodeId id = 0; id < scene.nodes.size(); ++id) {
        const Object3D& node = scene.nodes[id];
        if (going[id] || node.removed) {
            continue;
        }
        if (meshes_going.contains(node.mesh)) {
            throw Error(fmt::format("\"{}\" draws a mesh of this model; delete that first",
                                    display_name(scene, id)));
        }
        if (node.skin == no_id) {
            continue;
        }
        for (const NodeId joint : scene.skins[node.skin].joints) {
            if (going[joint]) {
                throw Error(fmt::format("\"{}\" is a joint of \"{}\"; delete that with it",
                                        display_name(scene, joint), display_name(scene, id)));
            }
        }
    }
}

void forget_references(Scene& scene, const std::vector<bool>& going) {
    const auto gone = [&](NodeId id) { return id != no_id && going[id]; };
    for (NodeId id = 0; id < scene.nodes.size(); ++id) {
        const Follow follow = *scene.nodes[id].follow;
        if (gone(follow.path)) {
            scene.nodes.edit(id).follow.reset();
        } else if (gone(follow.look_at)) {
            scene.nodes.edit(id).follow.edit().look_at = no_id;
        }
    }
    if (gone(scene.stage->camera)) {
        scene.stage.edit().camera = no_id;
    }

    const auto orphaned = [&](const Channel& channel) {
        const Target& target = channel.target;
        if (target.material != no_id) {
            return gone(scene.materials[target.material].origin.holder);
        }
        return gone(target.node) || (group_of(target.property) == PropertyGroup::follow &&
                                     !scene.nodes[target.node].follow);
    };
    scene.clips.erase_if([&](const Clip& clip) { return gone(clip.origin.holder); });
    for (ClipId clip = 0; clip < scene.clips.size(); ++clip) {
        if (std::ranges::any_of(scene.clips[clip].channels, orphaned)) {
            scene.clips.edit(clip).channels.erase_if(orphaned);
        }
    }
}

}  // namespace

std::vector<NodeId> tree_order(const Scene& scene) {
    return depth_first(scene, *scene.roots);
}

std::vector<NodeId> subtree(const Scene& scene, NodeId root) {
    return depth_first(scene, {&root, 1});
}

const std::vector<NodeId>& children_of(const Scene& scene, NodeId parent) {
    return parent == no_id ? *scene.roots : scene.nodes[parent].children;
}

bool is_within(const Scene& scene, NodeId node, NodeId ancestor) {
    while (node != no_id && node != ancestor) {
        node = scene.nodes[node].parent;
    }
    return node != no_id;
}

std::vector<NodeId> dependency_order(const Scene& scene) {
    enum class State : std::uint8_t { unseen, waiting, placed };
    std::vector<State> states(scene.nodes.size(), State::unseen);
    const auto unplaced = [&](NodeId id) { return id != no_id && states[id] != State::placed; };

    std::vector<NodeId> order;
    std::vector<NodeId> stack;
    for (NodeId start = 0; start < states.size(); ++start) {
        if (unplaced(start) && !scene.nodes[start].removed) {
            stack.push_back(start);
        }
        while (!stack.empty()) {
            const NodeId id = stack.back();
            states[id] = State::waiting;
            const std::array<NodeId, 2> needs = placed_by(scene.nodes[id]);
            const NodeId next = unplaced(needs[0]) ? needs[0] : needs[1];
            if (!unplaced(next)) {
                states[id] = State::placed;
                order.push_back(id);
                stack.pop_back();
            } else if (states[next] == State::waiting) {
                throw Error(
                    fmt::format("node \"{}\" depends on itself, through its parent, its path or "
                                "what it looks at",
                                display_name(scene, next)));
            } else {
                stack.push_back(next);
            }
        }
    }
    return order;
}

std::vector<NodeId> cameras_of(const Scene& scene) {
    std::vector<NodeId> cameras = tree_order(scene);
    std::erase_if(cameras, [&](NodeId id) { return !scene.nodes[id].camera; });
    return cameras;
}

NodeId add_node(Scene& scene, Object3D node, NodeId parent) {
    node.parent = parent;
    node.children.clear();
    const NodeId id = scene.nodes.push_back(std::move(node));
    edit_children(scene, parent).push_back(id);
    return id;
}

void reparent(Scene& scene, NodeId node, NodeId parent, std::size_t position) {
    if (is_within(scene, parent, node)) {
        throw Error(fmt::format("\"{}\" cannot be moved into itself", display_name(scene, node)));
    }
    require_same_model(scene, node, parent);
    std::erase(edit_children(scene, scene.nodes[node].parent), node);
    std::vector<NodeId>& siblings = edit_children(scene, parent);
    const auto offset = static_cast<std::ptrdiff_t>(std::min(position, siblings.size()));
    siblings.insert(siblings.begin() + offset, node);
    scene.nodes.edit(node).parent = parent;
}

void remove_node(Scene& scene, NodeId node) {
    remove_nodes(scene, {&node, 1});
}

void remove_nodes(Scene& scene, std::span<const NodeId> nodes) {
    std::vector<bool> going(scene.nodes.size());
    for (const NodeId node : nodes) {
        if (!going[node]) {
            for (const NodeId id : subtree(scene, node)) {
                going[id] = true;
            }
        }
    }
    // A model takes along the nodes of its other scenes.
    for (NodeId id = 0; id < going.size(); ++id) {
        const NodeId holder = scene.nodes[id].origin.holder;
        going[id] = going[id] || (holder != no_id && going[holder]);
    }
    require_not_needed(scene, going);

    for (const NodeId node : nodes) {
        std::erase(edit_children(scene, scene.nodes[node].parent), node);
    }
    for (NodeId id = 0; id < going.size(); ++id) {
        if (going[id]) {
            Object3D& node = scene.nodes.edit(id);
            node.removed = true;
            node.parent = no_id;
            node.children.clear();
        }
    }
    forget_references(scene, going);
}

}  // namespace keyline
