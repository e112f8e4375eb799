#include <keyline/scene/model.hpp>

#include <functional>
#include <utility>

#include <keyline/base/error.hpp>
#include <keyline/base/limits.hpp>
#include <keyline/scene/material_maps.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

void shift(std::uint32_t& id, std::uint32_t offset) {
    if (id != no_id) {
        id += offset;
    }
}

/// Passes every reference to a node, wherever the scene has one, through `renumber`.
void renumber_nodes(Scene& scene, const std::function<NodeId(NodeId)>& renumber) {
    const auto update = [&](NodeId& id) { id = id == no_id ? no_id : renumber(id); };
    const auto update_all = [&](std::vector<NodeId>& ids) {
        for (NodeId& id : ids) {
            update(id);
        }
    };
    update_all(scene.roots.edit());
    for (NodeId id = 0; id < scene.nodes.size(); ++id) {
        Object3D& node = scene.nodes.edit(id);
        update(node.parent);
        update(node.origin.holder);
        update_all(node.children);
        if (node.follow) {
            update(node.follow.edit().path);
            update(node.follow.edit().look_at);
        }
    }
    for (SkinId id = 0; id < scene.skins.size(); ++id) {
        update_all(scene.skins.edit(id).joints);
    }
    for (MaterialId id = 0; id < scene.materials.size(); ++id) {
        update(scene.materials.edit(id).origin.holder);
    }
    for (ClipId id = 0; id < scene.clips.size(); ++id) {
        Clip& clip = scene.clips.edit(id);
        update(clip.origin.holder);
        for (std::uint32_t index = 0; index < clip.channels.size(); ++index) {
            Channel& channel = clip.channels.edit(index);
            update(channel.target.node);
            update(channel.origin.holder);
        }
    }
    if (scene.stage->camera != no_id) {
        update(scene.stage.edit().camera);
    }
}

template <class T>
void claim(SharedList<T>& list, NodeId holder) {
    for (std::uint32_t index = 0; index < list.size(); ++index) {
        if (const Origin& origin = list[index].origin;
            origin.imported() && origin.holder == no_id) {
            list.edit(index).origin.holder = holder;
        }
    }
}

/// Marks all that came from an opened glTF as brought by `holder`.
void claim(Scene& scene, NodeId holder) {
    claim(scene.nodes, holder);
    claim(scene.materials, holder);
    claim(scene.clips, holder);
    for (ClipId id = 0; id < scene.clips.size(); ++id) {
        claim(scene.clips.edit(id).channels, holder);
    }
    for (const NodeId root : *scene.roots) {
        scene.nodes.edit(root).parent = holder;
    }
}

/// Renumbers the meshes, materials, images and skins of `model` to follow those of `scene`.
void shift_resources(Scene& model, const Scene& scene) {
    for (NodeId id = 0; id < model.nodes.size(); ++id) {
        Object3D& node = model.nodes.edit(id);
        shift(node.mesh, scene.meshes.size());
        shift(node.skin, scene.skins.size());
    }
    for (MaterialId id = 0; id < model.materials.size(); ++id) {
        Material& material = model.materials.edit(id);
        for (const auto member : material_maps) {
            if (Shared<Texture>& map = material.*member) {
                shift(map.edit().image, scene.images.size());
            }
        }
    }
    if (scene.materials.empty()) {
        return;  // the vertices stay shared with the model
    }
    for (MeshId id = 0; id < model.meshes.size(); ++id) {
        for (Primitive& primitive : model.meshes.edit(id).primitives) {
            shift(primitive.material, scene.materials.size());
        }
    }
    for (ClipId id = 0; id < model.clips.size(); ++id) {
        SharedList<Channel>& channels = model.clips.edit(id).channels;
        for (std::uint32_t index = 0; index < channels.size(); ++index) {
            shift(channels.edit(index).target.material, scene.materials.size());
        }
    }
}

template <class T>
void append(SharedList<T>& list, const SharedList<T>& more) {
    for (std::uint32_t index = 0; index < more.size(); ++index) {
        list.push_back(more.shared(index));
    }
}

}  // namespace

NodeId attach_model(Scene& scene, NodeId holder, const std::shared_ptr<const Model>& model) {
    const NodeId first = scene.nodes.size();
    Scene part = model->original;
    limits::enforce(std::size_t{first} + part.nodes.size(), limits::nodes, "nodes");
    // The holder is not in the part, so until renumbering it goes by the first id that is free
    // there.
    const NodeId stand_in = part.nodes.size();
    claim(part, stand_in);
    renumber_nodes(part, [&](NodeId id) { return id == stand_in ? holder : first + id; });
    shift_resources(part, scene);

    append(scene.nodes, part.nodes);
    append(scene.clips, part.clips);
    append(scene.meshes, part.meshes);
    append(scene.materials, part.materials);
    append(scene.images, part.images);
    append(scene.skins, part.skins);
    Object3D& node = scene.nodes.edit(holder);
    node.model = model;
    node.children.insert(node.children.begin(), part.roots->begin(), part.roots->end());
    return first;
}

Scene refer_to_source(Scene scene) {
    if (!scene.source) {
        return scene;
    }
    claim(scene, scene.nodes.size());
    Object3D holder;
    holder.name = scene.source->file.stem().string();
    holder.children = *scene.roots;
    holder.model = std::exchange(scene.source, nullptr);
    scene.roots = std::vector{scene.nodes.push_back(std::move(holder))};
    return scene;
}

Scene open_held_model(const Scene& scene) {
    if (scene.source || *scene.roots != std::vector<NodeId>{0} || !scene.nodes[0].model) {
        throw Error("the scene is not one glTF model");
    }
    Scene opened = scene;
    opened.source = scene.nodes[0].model;
    opened.roots = scene.nodes[0].children;
    opened.nodes.erase(0);
    renumber_nodes(opened, [](NodeId id) { return id == 0 ? no_id : id - 1; });
    return opened;
}

}  // namespace keyline
