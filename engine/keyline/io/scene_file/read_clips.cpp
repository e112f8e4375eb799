#include <keyline/io/scene_file/read.hpp>

#include <algorithm>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include <keyline/base/limits.hpp>
#include <keyline/scene/properties.hpp>

namespace keyline {
namespace {

constexpr std::size_t quaternion_width = 4;

/// `side` is -1 for the handle before a key and 1 for the one after.
Handle read_handle(Json json, double side) {
    if (!json.is_array()) {
        return value_of<double>(json);
    }
    if (json.size() != 2) {
        json.fail("expected a slope, or a handle [dt, dv]");
    }
    const Vec2 offset(value_of<double>(json[0]), value_of<double>(json[1]));
    if (offset.x * side < 0) {
        json.fail(side < 0 ? "the \"in\" handle points back in time, so its dt is 0 or less"
                           : "the \"out\" handle points ahead in time, so its dt is 0 or more");
    }
    return offset;
}

Handle mirrored(const Handle& handle) {
    const Vec2* offset = std::get_if<Vec2>(&handle);
    return offset != nullptr ? Handle(-*offset) : handle;
}

/// One number's share of a key's field: all of it, but for a quaternion.
Json share(Json json, std::size_t index, std::size_t width) {
    if (width == 1 || !json) {
        return json;
    }
    if (!json.is_array() || json.size() != width) {
        json.fail("expected a list of 4, one for each number of the quaternion");
    }
    return json[index];
}

/// Adds a key to each of `curves`.
void read_key(Json json, Key key, Curves& curves, SceneReading& reading) {
    Json value;
    Json in;
    Json out;
    if (json.is_object()) {
        FieldReader fields(json, reading);
        key.time = value_of<double>(fields.require("t"));
        value = fields.require("v");
        in = fields["in"];
        out = fields["out"];
        if ((in || out) && key.tangent != Tangent::matched && key.tangent != Tangent::broken) {
            key.tangent = in && out ? Tangent::broken : Tangent::matched;
        }
        fields.read(key);
        key.extras = fields.unknown();
    } else if (json.is_array() && json.size() == 2) {
        key.time = value_of<double>(json[0]);
        value = json[1];
    } else {
        json.fail(R"(expected a key: [time, value] or {"t": time, "v": value})");
    }

    const std::size_t width = curves.size();
    if (width == quaternion_width) {
        value_of<Quat>(value);
    }
    for (std::size_t i = 0; i < width; ++i) {
        key.value = value_of<double>(share(value, i, width));
        key.in = in ? read_handle(share(in, i, width), -1) : Handle();
        key.out = out ? read_handle(share(out, i, width), 1) : mirrored(key.in);
        key.in = in ? key.in : mirrored(key.out);
        curves[i].keys.push_back(key);
    }
}

class ClipReader {
public:
    ClipReader(const Scene& scene, const NodeNames& names, SceneReading& reading)
        : scene_(scene), names_(names), reading_(reading) {}

    SharedList<Clip> read(Json clips) {
        SharedList<Clip> all;
        std::set<ClipId> listed;
        for (const Json json : clips) {
            FieldReader fields(json, reading_);
            Clip clip;
            if (const Json holder = fields["model"]) {
                const ClipId id = model_clip(holder, fields.require("clip"));
                if (!listed.insert(id).second) {
                    json.fail("this clip of the model is listed twice");
                }
                if (fields["removed"].boolean(false)) {
                    continue;
                }
                clip = scene_.clips[id];
            }
            read_clip(fields, clip);
            all.push_back(std::move(clip));
        }
        for (ClipId id = 0; id < scene_.clips.size(); ++id) {
            if (!listed.contains(id)) {
                all.push_back(scene_.clips.shared(id));
            }
        }
        return all;
    }

private:
    const Model& model_of(Json holder, NodeId id) const {
        if (!scene_.nodes[id].model) {
            holder.fail(fmt::format("node \"{}\" has no model", holder.string()));
        }
        return *scene_.nodes[id].model;
    }

    [[nodiscard]] ClipId model_clip(Json holder, Json clip) const {
        const NodeId id = read_reference(holder, names_, scene_);
        const Scene& original = model_of(holder, id).original;
        Origin origin{id};
        if (clip.is_string()) {
            const ClipId named = located(clip, [&] { return find_clip(original, clip.string()); });
            origin.index = original.clips[named].origin.index;
        } else {
            origin.index = static_cast<std::uint32_t>(value_of<int>(clip));
        }
        for (ClipId found = 0; found < scene_.clips.size(); ++found) {
            if (scene_.clips[found].origin == origin) {
                return found;
            }
        }
        clip.fail(fmt::format("the model has no clip {}", origin.index));
    }

    void read_clip(FieldReader& fields, Clip& clip) {
        fields.read(clip);
        if (clip.duration.value_or(0) < 0) {
            fields["duration"].fail("a duration cannot be negative");
        }
        slots_.clear();
        written_.clear();
        for (std::uint32_t index = 0; index < clip.channels.size(); ++index) {
            slots_[clip.channels[index].target] = index;
        }
        for (const Json channel : fields["channels"]) {
            read_channel(channel, clip);
        }
        // A channel with no keys is how a file takes away one that a model brought.
        clip.channels.erase_if([](const Channel& channel) { return key_count(channel) == 0; });
        clip.extras = fields.unknown();
    }

    void read_channel(Json json, Clip& clip) {
        FieldReader fields(json, reading_);
        const Json name = fields.require("property");
        const std::string_view word = name.string();
        const PropertyComponent number = located(name, [&] { return parse_property(word); });
        const std::vector<Target> targets = read_targets(fields, number);
        const Curves curves = read_curves(fields, number.property);

        for (const Target& target : targets) {
            if (!written_.emplace(target, number.component).second) {
                reading_.warn(
                    json, fmt::format("{} of \"{}\" has two channels; the later one holds", word,
                                      display_name(scene_, target)));
            }
            const auto [slot, added] = slots_.try_emplace(target, clip.channels.size());
            if (added) {
                clip.channels.push_back(Channel{.target = target});
            }
            Curves& all = edit_curves(clip.channels.edit(slot->second));
            all.resize(width_of(scene_, target));
            std::ranges::copy(curves, all.begin() + number.component);
        }
    }

    /// One target, but for a material property of a model's mesh, which has one for each material.
    std::vector<Target> read_targets(FieldReader& fields, PropertyComponent number) const {
        const Json reference = fields.require("node");
        const NodeId id = read_reference(reference, names_, scene_);
        const Property property = number.property;
        std::set<Target> targets;
        if (const Json material = fields["material"]) {
            if (group_of(property) != PropertyGroup::material) {
                material.fail("only a material property can name a material");
            }
            targets.insert({no_id, property, model_material(id, material)});
        } else if (number.component < width_of(scene_, {id, property})) {
            targets.insert({id, property});
        } else if (group_of(property) == PropertyGroup::material &&
                   scene_.nodes[id].mesh != no_id) {
            for (const Primitive& primitive : scene_.meshes[scene_.nodes[id].mesh].primitives) {
                if (primitive.material != no_id) {
                    targets.insert({no_id, property, primitive.material});
                }
            }
        }
        if (targets.empty()) {
            const std::string name = property_name(property, number.component);
            reference.fail(fmt::format("node \"{}\" has no {} for {} to move", reference.string(),
                                       property == Property::weights
                                           ? "such morph target"
                                           : name.substr(0, name.find('.')),
                                       name));
        }
        return {targets.begin(), targets.end()};
    }

    [[nodiscard]] MaterialId model_material(NodeId holder, Json index) const {
        const Origin origin{holder, static_cast<std::uint32_t>(value_of<int>(index))};
        for (MaterialId id = 0; id < scene_.materials.size(); ++id) {
            if (scene_.materials[id].origin == origin) {
                return id;
            }
        }
        index.fail(fmt::format("the node has no model with a material {}", origin.index));
    }

    Curves read_curves(FieldReader& fields, Property property) {
        Key defaults;
        fields.read(defaults);
        Curve blank;
        fields.read(blank);
        const Json keys = fields.require("keys");
        blank.extras = fields.unknown();

        keys_read_ += keys.size();
        located(keys, [&] { limits::enforce(keys_read_, limits::keys, "keys"); });
        Curves curves(property == Property::quaternion ? quaternion_width : 1, blank);
        for (const Json key : keys) {
            read_key(key, defaults, curves, reading_);
        }
        for (Curve& curve : curves) {
            std::ranges::stable_sort(curve.keys, {}, &Key::time);
        }
        return curves;
    }

    const Scene& scene_;
    const NodeNames& names_;
    SceneReading& reading_;
    std::size_t keys_read_ = 0;
    std::map<Target, std::uint32_t> slots_;               ///< of the clip being read
    std::set<std::pair<Target, std::uint32_t>> written_;  ///< the numbers that it has given keys
};

}  // namespace

void read_clips(Json clips, Scene& scene, const NodeNames& names, SceneReading& reading) {
    scene.clips = ClipReader(scene, names, reading).read(clips);
}

}  // namespace keyline
