#include "viewer/edit/model_copy.hpp"

#include <utility>

#include <keyline/scene/material_maps.hpp>
#include <keyline/scene/model.hpp>

namespace keyline {
namespace {

/// The values of `edited`, in the place that `fresh` has in the scene.
Object3D with_values_of(const Object3D& fresh, Object3D edited) {
    edited.parent = fresh.parent;
    edited.children = fresh.children;
    edited.origin = fresh.origin;
    edited.mesh = edited.mesh == no_id ? no_id : fresh.mesh;
    edited.skin = edited.skin == no_id ? no_id : fresh.skin;
    return edited;
}

Material with_values_of(const Material& fresh, Material edited) {
    edited.origin = fresh.origin;
    for (const auto map : material_maps) {
        edited.*map = fresh.*map;
    }
    return edited;
}

Channel moving_copies(Channel channel, const SceneCopies& copies) {
    channel.target.node = copy_or_same(copies.nodes, channel.target.node);
    channel.target.material = copy_or_same(copies.materials, channel.target.material);
    return channel;
}

void add_copied_channels(Scene& scene, ClipId clip, const SceneCopies& copies) {
    const SharedList<Channel> channels = scene.clips[clip].channels;
    for (const Channel& channel : channels) {
        if (Channel copy = moving_copies(channel, copies); copy.target != channel.target) {
            copy.origin = {};
            scene.clips.edit(clip).channels.push_back(std::move(copy));
        }
    }
}

Clip clip_of_copies(Clip clip, const SceneCopies& copies) {
    clip.origin.holder = copies.nodes.at(clip.origin.holder);
    for (std::uint32_t index = 0; index < clip.channels.size(); ++index) {
        Channel& channel = clip.channels.edit(index);
        channel = moving_copies(channel, copies);
        channel.origin.holder = copy_or_same(copies.nodes, channel.origin.holder);
    }
    return clip;
}

}  // namespace

std::uint32_t copy_or_same(const Copies& copies, std::uint32_t id) {
    const auto found = copies.find(id);
    return found == copies.end() ? id : found->second;
}

void copy_model(Scene& scene, NodeId from, NodeId to, SceneCopies& copies) {
    const MaterialId first_material = scene.materials.size();
    const ClipId first_clip = scene.clips.size();
    const NodeId first_node = attach_model(scene, to, std::shared_ptr(scene.nodes[from].model));
    while (scene.clips.size() > first_clip) {
        scene.clips.erase(scene.clips.size() - 1);
    }
    for (NodeId id = 0; id < first_node; ++id) {
        if (const Origin origin = scene.nodes[id].origin; origin.holder == from) {
            const NodeId twin = copies.nodes[id] = first_node + origin.index;
            if (!scene.nodes[id].removed) {
                scene.nodes.edit(twin) = with_values_of(scene.nodes[twin], scene.nodes[id]);
            }
        }
    }
    for (MaterialId id = 0; id < first_material; ++id) {
        if (const Origin origin = scene.materials[id].origin; origin.holder == from) {
            const MaterialId twin = copies.materials[id] = first_material + origin.index;
            scene.materials.edit(twin) = with_values_of(scene.materials[twin], scene.materials[id]);
        }
    }
}

void copy_channels(Scene& scene, const SceneCopies& copies) {
    for (ClipId clip = 0, count = scene.clips.size(); clip < count; ++clip) {
        if (copies.nodes.contains(scene.clips[clip].origin.holder)) {
            scene.clips.push_back(clip_of_copies(scene.clips[clip], copies));
        } else {
            add_copied_channels(scene, clip, copies);
        }
    }
}

}  // namespace keyline
