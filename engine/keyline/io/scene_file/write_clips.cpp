#include <keyline/io/scene_file/write.hpp>

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <utility>

#include <keyline/io/scene_file/field_writer.hpp>
#include <keyline/scene/properties.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

/// The curves that one channel of the file holds: one, or the four of a quaternion.
using CurveGroup = std::span<const Curve>;

std::string handle_text(const Handle& handle) {
    const Vec2* offset = std::get_if<Vec2>(&handle);
    return offset != nullptr ? value_text(std::vector{offset->x, offset->y})
                             : value_text(std::get<double>(handle));
}

/// What `text_of` gives for a key: as it is for one curve, and as a list for four.
std::string group_text(CurveGroup curves, std::size_t index, auto text_of) {
    std::vector<std::string> items;
    for (const Curve& curve : curves) {
        items.push_back(text_of(curve.keys.at(index)));
    }
    return items.size() == 1 ? items[0] : row_text(items);
}

std::string key_text(CurveGroup curves, std::size_t index, Key defaults) {
    const Key& key = curves[0].keys[index];
    const std::string time = value_text(key.time);
    const auto number = [&](std::size_t of) { return curves[of].keys.at(index).value; };
    const std::string value =
        curves.size() == 1
            ? value_text(key.value)
            : value_text(quat_from_xyzw(Vec4(number(0), number(1), number(2), number(3))));
    FieldWriter fields;
    fields.add("t", time);
    fields.add("v", value);
    const bool has_handles = std::ranges::any_of(curves, [&](const Curve& curve) {
        return curve.keys[index].in != Handle() || curve.keys[index].out != Handle();
    });
    if (has_handles) {
        fields.add("in", group_text(curves, index, [](const Key& k) { return handle_text(k.in); }));
        fields.add("out",
                   group_text(curves, index, [](const Key& k) { return handle_text(k.out); }));
        defaults.tangent =
            defaults.tangent == Tangent::matched ? Tangent::matched : Tangent::broken;
    }
    fields.write(key, defaults);
    fields.add_unknown(key.extras);
    return fields.size() == 2 ? row_text({time, value}) : fields.one_line();
}

/// The modes that all the keys share, which the channel then states once.
Key shared_modes(const std::vector<Key>& keys) {
    Key modes;
    for_each_field(FieldsOf<Key>(), [&](std::string_view /*name*/, auto member) {
        const auto as_first = [&](const Key& key) { return key.*member == keys[0].*member; };
        if (!keys.empty() && std::ranges::all_of(keys, as_first)) {
            modes.*member = keys[0].*member;
        }
    });
    return modes;
}

/// A channel's curves, one for each number of its target. `channel` may be null.
Curves curves_of(const Channel* channel, std::uint32_t width) {
    Curves curves;
    if (channel != nullptr) {
        curves = channel->packed() != nullptr ? unpack(*channel->packed()) : *channel->curves();
    }
    curves.resize(width);
    return curves;
}

class ClipWriter {
public:
    ClipWriter(const Scene& scene, const NodeNames& names) : scene_(scene), names_(names) {
        for (NodeId id = 0; id < scene.nodes.size(); ++id) {
            first_node_.emplace(scene.nodes[id].origin.holder, id);
        }
        for (MaterialId id = 0; id < scene.materials.size(); ++id) {
            first_material_.emplace(scene.materials[id].origin.holder, id);
        }
    }

    /// The reader puts the models' unlisted clips last, in order, so those that are there already
    /// and are unchanged need no entry.
    std::vector<std::string> clips_text() {
        std::vector<std::string> items;
        std::pair<NodeId, std::uint32_t> next{no_id, no_id};
        for (ClipId id = scene_.clips.size(); id-- > 0;) {
            const Clip& clip = scene_.clips[id];
            const std::pair place{clip.origin.holder, clip.origin.index};
            const FieldWriter fields = clip_fields(clip);
            if (items.empty() && clip.origin.imported() && fields.size() == 2 && place < next) {
                next = place;
            } else {
                items.push_back(fields.text());
            }
        }
        std::ranges::reverse(items);
        add_removed_clips(items);
        return items;
    }

private:
    [[nodiscard]] FieldWriter origin_fields(const Origin& origin) const {
        FieldWriter fields;
        fields.add("model", value_text(names_.reference(origin.holder)));
        fields.add("clip", std::to_string(origin.index));
        return fields;
    }

    void add_removed_clips(std::vector<std::string>& items) const {
        std::set<std::pair<NodeId, std::uint32_t>> present;
        for (const Clip& clip : scene_.clips) {
            present.emplace(clip.origin.holder, clip.origin.index);
        }
        for (const NodeId holder : tree_order(scene_)) {
            if (!scene_.nodes[holder].model) {
                continue;
            }
            for (const Clip& clip : scene_.nodes[holder].model->original.clips) {
                if (!present.contains({holder, clip.origin.index})) {
                    FieldWriter fields = origin_fields({holder, clip.origin.index});
                    fields.add("removed", "true");
                    items.push_back(fields.text());
                }
            }
        }
    }

    FieldWriter clip_fields(const Clip& clip) {
        FieldWriter fields;
        Clip base;
        if (clip.origin.imported()) {
            fields = origin_fields(clip.origin);
            const SharedList<Clip>& clips = scene_.nodes[clip.origin.holder].model->original.clips;
            base = *std::ranges::find(clips, clip.origin.index,
                                      [](const Clip& other) { return other.origin.index; });
        }
        fields.write(clip, base);
        fields.add_unknown(clip.extras);

        std::map<Target, const Channel*> originals;
        for (const Channel& channel : base.channels) {
            originals[held_target(channel.target, clip.origin.holder)] = &channel;
        }
        std::vector<std::string> items;
        for (const Channel& channel : clip.channels) {
            const auto original = originals.extract(channel.target);
            add_changes(items, channel.target, &channel, original ? original.mapped() : nullptr);
        }
        for (const auto& [target, original] : originals) {
            if (target.node == no_id || !scene_.nodes[target.node].removed) {
                add_changes(items, target, nullptr, original);
            }
        }
        fields.add_column("channels", items);
        return fields;
    }

    /// A target of the model's own file, as it is numbered in the scene.
    Target held_target(Target target, NodeId holder) {
        if (target.material != no_id) {
            target.material += first_material_[holder];
        } else {
            target.node += first_node_[holder];
        }
        return target;
    }

    void add_changes(std::vector<std::string>& items, const Target& target, const Channel* now,
                     const Channel* before) {
        if (now != nullptr && before != nullptr && now->keys == before->keys) {
            return;
        }
        const std::uint32_t width = width_of(scene_, target);
        const Curves curves = curves_of(now, width);
        const Curves old_curves = curves_of(before, width);
        const std::uint32_t step = target.property == Property::quaternion ? width : 1;
        for (std::uint32_t first = 0; first < width; first += step) {
            const CurveGroup group = CurveGroup(curves).subspan(first, step);
            const CurveGroup old_group = CurveGroup(old_curves).subspan(first, step);
            const bool keyed = !group[0].keys.empty() || !old_group[0].keys.empty();
            if (keyed && !std::ranges::equal(group, old_group)) {
                items.push_back(channel_text(target, first, group));
            }
        }
    }

    std::string channel_text(const Target& target, std::uint32_t component, CurveGroup curves) {
        FieldWriter fields;
        if (target.material == no_id) {
            fields.add("node", reference_text(target.node));
        } else {
            const Origin& origin = scene_.materials[target.material].origin;
            fields.add("node", reference_text(origin.holder));
            fields.add("material", std::to_string(origin.index));
        }
        fields.add("property", value_text(property_name(target.property, component)));
        const Key modes = shared_modes(curves[0].keys);
        fields.write(modes);
        fields.write(curves[0]);
        fields.add_unknown(curves[0].extras);
        std::vector<std::string> keys;
        keys.reserve(curves[0].keys.size());
        for (std::size_t index = 0; index < curves[0].keys.size(); ++index) {
            keys.push_back(key_text(curves, index, modes));
        }
        fields.add("keys", column_text(keys));
        return fields.text();
    }

    const std::string& reference_text(NodeId node) {
        std::string& text = references_[node];
        if (text.empty()) {
            text = value_text(names_.reference(node));
        }
        return text;
    }

    const Scene& scene_;
    const NodeNames& names_;
    std::map<NodeId, NodeId> first_node_;  ///< of each holder's model
    std::map<NodeId, MaterialId> first_material_;
    std::map<NodeId, std::string> references_;
};

}  // namespace

std::vector<std::string> clips_text(const Scene& scene, const NodeNames& names) {
    return ClipWriter(scene, names).clips_text();
}

}  // namespace keyline
