#include <algorithm>
#include <optional>

#include <fmt/core.h>

#include <keyline/io/files.hpp>
#include <keyline/io/gltf/extensions.hpp>
#include <keyline/io/gltf/write/baking.hpp>
#include <keyline/io/gltf/write/exact_keys.hpp>
#include <keyline/io/gltf/write/export.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/properties.hpp>

namespace keyline {
namespace {

/// A target of the file as the scene has it. Both ids are `no_id` if its node was removed.
Target in_scene(const GltfPart& part, Target target) {
    if (target.material != no_id) {
        target.material = part.materials[target.material];
    } else {
        target.node = part.nodes[target.node];
    }
    return target;
}

bool moves_anything(const Channel& channel) {
    return channel.packed() != nullptr || std::ranges::any_of(*channel.curves(), &Curve::active);
}

bool same_keys(const Channel& now, const Channel& before) {
    return now.keys == before.keys || (now.curves() != nullptr && before.packed() != nullptr &&
                                       *now.curves() == unpack(*before.packed()));
}

bool has_cubic_keys(const Channel& channel) {
    if (const PackedKeys* packed = channel.packed()) {
        return packed->interp == Interp::cubic;
    }
    return std::ranges::any_of(*channel.curves(), [](const Curve& curve) {
        return std::ranges::count(curve.keys, Interp::cubic, &Key::interp) > 0;
    });
}

ClipPlan plan_gltf_clip(GltfExport& job, const Clip& clip,
                        std::set<std::pair<NodeId, std::uint32_t>>& claimed) {
    ClipPlan plan;
    for (const Channel& channel : clip.channels) {
        if (moves_anything(channel) && width_of(job.scene, channel.target) > 0) {
            plan.channels[gltf_target(channel.target)].push_back(&channel);
        }
    }
    const auto part = job.parts.find(clip.origin.holder);
    if (clip.origin.imported() && part != job.parts.end() &&
        claimed.emplace(clip.origin.holder, clip.origin.index).second) {
        plan.part = &part->second;
        plan.index = clip.origin.index;
        const auto end = static_cast<float>(duration_of(clip));
        for (const Channel& before : plan.part->model->original.clips[plan.index].channels) {
            const Target target = in_scene(*plan.part, before.target);
            plan.originals[target] = &before;
            const auto now = plan.channels.find(target);
            if (now != plan.channels.end() && now->second.size() == 1 &&
                now->second.front()->target == target && same_keys(*now->second.front(), before) &&
                keyed_range(before)->end <= end && !(job.linear_keys && has_cubic_keys(before))) {
                plan.unchanged.insert(target);
            }
        }
    }
    const auto note_changes = [&](const auto& by_target) {
        for (const auto& entry : by_target) {
            if (!plan.unchanged.contains(entry.first)) {
                job.rekeyed.emplace(entry.first.node, group_of(entry.first.property));
            }
        }
    };
    note_changes(plan.channels);
    note_changes(plan.originals);
    return plan;
}

/// The accessors of key times that were added, so that channels keyed together share one.
using TimeAccessors = std::map<std::vector<float>, std::uint32_t>;

class AnimationWriter {
public:
    AnimationWriter(GltfExport& job, ClipId clip, JsonValue animation, TimeAccessors& times)
        : job_(job),
          document_(job.document),
          clip_(job.scene.clips[clip]),
          plan_(job.clips[clip]),
          baker_(job.scene, clip, job.geometry, job.linear_keys),
          animation_(std::move(animation)),
          times_(times),
          kept_(plan_.unchanged) {
        std::erase_if(kept_, [&](const Target& target) {
            return job.detached.contains({target.node, group_of(target.property)}) ||
                   is_followed(target);
        });
    }

    /// Null if there is nothing that a channel could move.
    JsonValue write(const Progress& progress) {
        bake(progress);
        const bool renamed = plan_.part == nullptr ||
                             clip_.name != plan_.part->model->original.clips[plan_.index].name;
        if (renamed && !animation_.is_object()) {
            animation_ = JsonValue::object();
        }
        if (renamed) {
            put_unless(animation_, "name", clip_.name, "");
        }
        keep_duration();
        if (plan_.part != nullptr && baked_.empty() && kept_.size() == plan_.originals.size()) {
            return std::move(animation_);
        }
        find_free_channels();
        if (baked_.empty() && std::ranges::count(gone_, false) == 0) {
            add_still_channel();
        }
        for (auto& [target, keys] : baked_) {
            write_channel(target, keys);
        }
        remove_channels(animation_, gone_);
        return value_at(animation_, "channels").empty() ? JsonValue() : std::move(animation_);
    }

private:
    [[nodiscard]] bool is_followed(const Target& target) const {
        return (target.property == Property::translation ||
                target.property == Property::quaternion) &&
               job_.followers.contains(target.node);
    }

    /// Nothing if a glTF has no way to move the target.
    std::optional<PointerTarget> pointer_to(const Target& target) {
        const auto index_at = [&](std::string_view path) {
            return as_index(
                       value_at(document_.item(GltfList::nodes, job_.nodes[target.node]), path))
                .value_or(no_id);
        };
        PointerTarget pointer{target.property, no_id};
        if (target.material != no_id) {
            pointer.index = job_.materials[target.material];
        } else if (const PropertyGroup group = group_of(target.property);
                   group == PropertyGroup::material) {
            const auto found = job_.node_materials.find(target.node);
            pointer.index = found == job_.node_materials.end() ? no_id : found->second;
        } else if (group == PropertyGroup::camera) {
            pointer.index = index_at("camera");
            pointer.orthographic =
                job_.scene.nodes[target.node].camera->projection == Projection::orthographic;
        } else if (group == PropertyGroup::light) {
            const LightType type = job_.scene.nodes[target.node].light->type;
            const bool suits =
                target.property < Property::light_range || type == LightType::spot ||
                (target.property == Property::light_range && type == LightType::point);
            pointer.index = suits ? index_at("extensions/KHR_lights_punctual/light") : no_id;
        } else {
            pointer.index = job_.nodes[target.node];
        }
        return pointer.index == no_id || pointer_text(pointer).empty() ? std::nullopt
                                                                       : std::optional(pointer);
    }

    void bake(const Progress& progress) {
        const auto total = static_cast<double>(plan_.channels.size() + job_.followers.size());
        double done = 0;
        for (const auto& [target, channels] : plan_.channels) {
            report(progress, done++ / total);
            if (!kept_.contains(target) && !is_followed(target) && pointer_to(target)) {
                baked_[target] = baker_.keys(target, channels);
            }
        }
        for (const auto& [node, follower] : job_.followers) {
            report(progress, done++ / total);
            for (const Target& target :
                 {Target{node, Property::translation}, Target{node, Property::quaternion}}) {
                FittedKeys keys = baker_.follower_keys(target, follower.from_world);
                // A file's own clip gains no channel for a follower that rests in it.
                if (plan_.part == nullptr || !keys_rest_at(keys, follower.rest)) {
                    baked_[target] = std::move(keys);
                }
            }
        }
    }

    /// A glTF's clip ends with its last key, so one channel is held until the clip's duration.
    void keep_duration() {
        const auto end = static_cast<float>(duration_of(clip_));
        const auto reaches = [&](const Target& target) {
            return keyed_range(*plan_.originals.at(target))->end >= end;
        };
        if (end == 0 || std::ranges::any_of(kept_, reaches) ||
            std::ranges::any_of(
                baked_, [&](const auto& entry) { return entry.second.times.back() >= end; })) {
            return;
        }
        if (baked_.empty() && !kept_.empty()) {
            const Target target = *kept_.begin();
            const std::optional<PointerTarget> pointer = pointer_to(target);
            if (!pointer) {
                return;
            }
            baked_[target] = baker_.keys(target, plan_.channels.at(target));
            // Nodes that share a camera or a light share its channel too.
            std::erase_if(kept_, [&](const Target& other) {
                return other.property == target.property &&
                       pointer_to(other).value_or(PointerTarget{.index = no_id}).index ==
                           pointer->index;
            });
        } else if (baked_.empty()) {
            add_still_channel();
        }
        if (!baked_.empty()) {
            hold_keys_until(baked_.begin()->second, end);
        }
    }

    /// A glTF's clip has to have a channel.
    void add_still_channel() {
        const auto node =
            std::ranges::find_if(job_.nodes, [](std::uint32_t index) { return index != no_id; });
        if (node != job_.nodes.end()) {
            const auto id = static_cast<NodeId>(node - job_.nodes.begin());
            const glm::vec3 place = job_.scene.nodes[id].translation;
            baked_[{id, Property::translation}] = {
                Interp::linear, 3, {0}, {place.x, place.y, place.z}};
        }
    }

    /// Finds the file's channels that no longer say the right thing.
    void find_free_channels() {
        gone_.assign(value_at(animation_, "channels").size(), false);
        sampler_uses_.assign(value_at(animation_, "samplers").size(), 0);
        for (const JsonValue& channel : value_at(animation_, "channels")) {
            if (const std::uint32_t sampler =
                    as_index(value_at(channel, "sampler")).value_or(no_id);
                sampler < sampler_uses_.size()) {
                ++sampler_uses_[sampler];
            }
        }
        if (plan_.part == nullptr) {
            return;
        }
        const std::vector<ChannelUse>& uses = plan_.part->model->gltf->played[plan_.index];
        for (const ChannelUse& use : uses) {
            gone_[use.channel] = true;
            sources_[in_scene(*plan_.part, use.target)] = use;
        }
        // Of two channels with one target the later plays, so both stay or both go.
        for (const ChannelUse& use : uses) {
            if (kept_.contains(in_scene(*plan_.part, use.target))) {
                gone_[use.channel] = false;
            }
        }
    }

    /// A pointer may lead only to a property that the file defines.
    void define_pointed(const std::string& pointer, const Target& target, const FittedKeys& keys) {
        const JsonValue::json_pointer place(pointer);
        if (!document_.root.contains(place)) {
            JsonValue numbers;
            for (std::uint32_t i = 0; i < keys.width; ++i) {
                numbers.push_back(rest_value(job_.scene, target, i) /
                                  units_per_gltf_unit(target.property));
            }
            // To Keyline a camera's or a light's distance of 0 means that it has none.
            if (numbers[0] == 0 && (group_of(target.property) == PropertyGroup::camera ||
                                    target.property == Property::light_range)) {
                numbers[0] = keys.values[keys.interp == Interp::cubic ? 1 : 0];
            }
            document_.root[place] = keys.width == 1 ? numbers[0] : numbers;
        }
        document_.use_extension(extension::animation_pointer);
        if (target.property == Property::material_emissive_strength) {
            document_.use_extension(extension::emissive_strength);
        }
    }

    void write_target(JsonValue& json, const Target& target, const FittedKeys& keys) {
        const PointerTarget pointer = *pointer_to(target);
        if (const std::string_view path = channel_path(target.property); !path.empty()) {
            spell_out_transform(job_, target.node);
            erase_path(json, "extensions/KHR_animation_pointer");
            json["node"] = pointer.index;
            json["path"] = path;
        } else {
            define_pointed(pointer_text(pointer), target, keys);
            json["path"] = "pointer";
            make_path(json, "extensions/KHR_animation_pointer/pointer") = pointer_text(pointer);
        }
    }

    /// The channel to write to, with a sampler of its own: the one that the target had, if that
    /// is free, so that its place and its extras stay. Sets `same_times` if its input will do.
    JsonValue& claim_channel(const Target& target, const FittedKeys& keys, bool& same_times) {
        make_path(animation_, "channels");
        JsonValue& samplers = make_path(animation_, "samplers");
        JsonValue& channels = animation_["channels"];
        const auto source = sources_.find(target);
        if (source == sources_.end() || !gone_[source->second.channel]) {
            channels.push_back({{"sampler", samplers.size()}});
            samplers.push_back(JsonValue::object());
            gone_.push_back(false);
            return channels.back();
        }
        gone_[source->second.channel] = false;
        const PackedKeys* before = plan_.originals.at(target)->packed();
        same_times = before != nullptr && !source->second.reordered &&
                     std::ranges::equal(before->times.span(), keys.times);
        JsonValue& channel = channels.at(source->second.channel);
        if (const std::uint32_t sampler = *as_index(channel["sampler"]);
            sampler_uses_[sampler] > 1) {
            --sampler_uses_[sampler];
            channel["sampler"] = samplers.size();
            samplers.push_back(JsonValue(samplers.at(sampler)));
        }
        return channel;
    }

    void write_channel(const Target& target, FittedKeys& keys) {
        constexpr auto interpolations = word_list("STEP", "LINEAR", "CUBICSPLINE");
        const double factor =
            brightness_factor(job_, target) / units_per_gltf_unit(target.property);
        for (float& value : keys.values) {
            value = static_cast<float>(value * factor);
        }
        bool same_times = false;
        JsonValue& channel = claim_channel(target, keys, same_times);
        write_target(channel["target"], target, keys);
        JsonValue& sampler = animation_["samplers"].at(*as_index(channel["sampler"]));
        if (!same_times) {
            if (!times_.contains(keys.times)) {
                times_[keys.times] = document_.add_bounded(keys.times, 1);
            }
            sampler["input"] = times_.at(keys.times);
        }
        sampler["output"] =
            document_.add_accessor(std::as_bytes(std::span(keys.values)), ComponentType::float32,
                                   target.property == Property::weights ? 1 : keys.width);
        if (keys.interp != Interp::linear || sampler.contains("interpolation")) {
            sampler["interpolation"] = interpolations.at(static_cast<std::size_t>(keys.interp));
        }
    }

    GltfExport& job_;
    GltfDocument& document_;
    const Clip& clip_;
    const ClipPlan& plan_;
    ClipBaker baker_;
    JsonValue animation_;
    TimeAccessors& times_;
    std::set<Target> kept_;  ///< those whose channels stay as the file has them
    std::map<Target, FittedKeys> baked_;
    std::map<Target, ChannelUse> sources_;
    std::vector<bool> gone_;  ///< for each of the animation's channels
    std::vector<std::uint32_t> sampler_uses_;
};

}  // namespace

void plan_gltf_clips(GltfExport& job) {
    std::set<std::pair<NodeId, std::uint32_t>> claimed;
    for (const Clip& clip : job.scene.clips) {
        job.clips.push_back(plan_gltf_clip(job, clip, claimed));
    }
}

void write_gltf_animations(GltfExport& job, const Progress& progress) {
    JsonValue animations = JsonValue::array();
    TimeAccessors times;
    for (ClipId clip = 0; clip < job.clips.size(); ++clip) {
        const ClipPlan& plan = job.clips[clip];
        JsonValue old;
        if (plan.part != nullptr) {
            old = std::move(job.document.item(GltfList::animations,
                                              plan.part->first[GltfList::animations] + plan.index));
        }
        const auto count = static_cast<double>(job.clips.size());
        JsonValue animation = AnimationWriter(job, clip, std::move(old), times)
                                  .write(part_of(progress, clip / count, (clip + 1) / count));
        if (animation.is_null()) {
            job.document.warnings.push_back(
                {.cause = fmt::format("the clip \"{}\" is left out, as it has nothing to move",
                                      clip_name(job.scene, clip))});
        } else {
            animations.push_back(std::move(animation));
        }
    }
    if (!animations.empty() || job.document.size(GltfList::animations) > 0) {
        put_unless(job.document.root, "animations", std::move(animations), JsonValue::array());
    }
}

}  // namespace keyline
