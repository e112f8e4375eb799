#include <algorithm>
#include <numeric>
#include <optional>
#include <unordered_map>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/limits.hpp>
#include <keyline/base/text.hpp>
#include <keyline/io/gltf/extensions.hpp>
#include <keyline/io/gltf/read/parts.hpp>
#include <keyline/scene/properties.hpp>

namespace keyline {
namespace {

/// In the order of `Interp`.
constexpr auto gltf_interpolations = word_list("STEP", "LINEAR", "CUBICSPLINE");

PackedKeys sorted_by_time(const PackedKeys& keys) {
    std::vector<std::size_t> order(keys.times.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t key) { return keys.times[key]; });
    const std::size_t stride = keys.values.size() / keys.times.size();
    std::vector<float> times;
    std::vector<float> values;
    for (const std::size_t key : order) {
        times.push_back(keys.times[key]);
        const std::span<const float> numbers = keys.values.span().subspan(key * stride, stride);
        values.insert(values.end(), numbers.begin(), numbers.end());
    }
    return {keys.interp, keys.width, Slice(std::move(times)), Slice(std::move(values))};
}

class AnimationReader {
public:
    AnimationReader(GltfReader& reader, Accessors& accessors, const PartUsers& users,
                    const Scene& scene)
        : reader_(reader), accessors_(accessors), users_(users), scene_(scene) {}

    /// Adds the channel to the clip, unless it moves nothing that Keyline knows.
    void read_channel(Json animation, std::uint32_t index, Clip& clip,
                      std::vector<ChannelUse>& played) {
        const Json json = animation["channels"][index];
        const std::optional<PointerTarget> pointer = read_target(json.at("target"));
        if (!pointer) {
            return;
        }
        find_targets(json["target"], *pointer);
        if (targets_.empty()) {
            return;
        }
        const std::uint32_t width = width_of(scene_, targets_.front());
        if (pointer->weight.value_or(0) >= width) {
            reader_.warn(json, "a channel for morph targets that its node lacks is not played");
            return;
        }
        const Json samplers = animation["samplers"];
        const Json sampler = samplers[json.at("sampler").index(samplers.size(), "samplers")];
        PackedKeys keys = read_keys(sampler, pointer->property, pointer->weight ? 1 : width);
        const bool reordered = !std::ranges::is_sorted(keys.times.span());
        if (reordered) {
            reader_.warn(sampler, "the key times are out of order, and are sorted");
            reader_.allow(sampler, keys.times.size() + keys.values.size(), sizeof(float));
            keys = sorted_by_time(keys);
        }
        for (const Target& target : targets_) {
            key_count_ += keys.times.size();
            GltfReader::enforce(json, key_count_, limits::keys, "keys");
            reader_.allow(json, 1, sizeof(Channel));
            Channel& channel = channel_for(json, target, pointer->weight.has_value(), clip);
            channel.origin.index = index;
            if (pointer->weight) {
                set_one_weight(json, channel, *pointer->weight, keys);
            } else {
                channel.keys = keys;
            }
            played.push_back({index, target, reordered});
        }
    }

    void begin_clip(std::size_t channels) {
        slots_ = {};
        slots_.reserve(channels);
    }

private:
    std::optional<PointerTarget> read_target(Json target) {
        const Json path = target.at("path");
        if (const Json pointer = target["extensions"][extension::animation_pointer]["pointer"]) {
            const std::optional<PointerTarget> parsed = parse_pointer(pointer.string());
            if (!parsed) {
                reader_.warn(pointer, fmt::format("the motion of {} is not played; saving keeps it",
                                                  pointer.string()));
            }
            return parsed;
        }
        const Json node = target["node"];
        if (!node) {
            return std::nullopt;  // the specification leaves these to extensions
        }
        const std::optional<Property> property = parse_channel_path(path.string());
        if (!property) {
            reader_.warn(path, fmt::format("the motion of \"{}\" is not played; saving keeps it",
                                           path.string()));
            return std::nullopt;
        }
        return PointerTarget{*property, node.index(scene_.nodes.size(), "nodes")};
    }

    void find_targets(Json place, const PointerTarget& pointer) {
        const auto require = [&](std::size_t count, std::string_view what) {
            if (pointer.index >= count) {
                place.fail(fmt::format("there is no {} {}", what, pointer.index));
            }
        };
        targets_.clear();
        const PropertyGroup group = group_of(pointer.property);
        if (group == PropertyGroup::material) {
            require(scene_.materials.size(), "material");
            targets_.push_back({no_id, pointer.property, pointer.index});
        } else if (group == PropertyGroup::camera || group == PropertyGroup::light) {
            const bool camera = group == PropertyGroup::camera;
            const auto& users = camera ? users_.cameras : users_.lights;
            require(users.size(), camera ? "camera" : "light");
            for (const NodeId node : users[pointer.index]) {
                targets_.push_back({node, pointer.property});
            }
        } else {
            require(scene_.nodes.size(), "node");
            targets_.push_back({pointer.index, pointer.property});
        }
    }

    Interp read_interpolation(Json value) {
        if (!value) {
            return Interp::linear;
        }
        const auto word =
            value.is_string() ? find_word(value.string(), gltf_interpolations) : std::nullopt;
        if (!word) {
            reader_.warn(value,
                         "the interpolation should be LINEAR, STEP or CUBICSPLINE; "
                         "LINEAR is used");
        }
        return word ? static_cast<Interp>(*word) : Interp::linear;
    }

    PackedKeys read_keys(Json sampler, Property property, std::uint32_t width) {
        PackedKeys keys{read_interpolation(sampler["interpolation"]), width,
                        accessors_.floats(sampler.at("input")),
                        accessors_.floats(sampler.at("output"))};
        const std::size_t count = keys.times.size();
        const std::size_t needed = count * width * (keys.interp == Interp::cubic ? 3 : 1);
        if (count == 0) {
            sampler.fail("the sampler has no keys");
        }
        if (keys.values.size() != needed) {
            sampler.fail(fmt::format("the sampler's {} keys need {} numbers, but its output has {}",
                                     count, needed, keys.values.size()));
        }
        if (const double units = units_per_gltf_unit(property); units != 1) {
            reader_.allow(sampler, needed, sizeof(float));
            std::vector<float> values(keys.values.begin(), keys.values.end());
            for (float& value : values) {
                value = static_cast<float>(value * units);
            }
            keys.values = Slice(std::move(values));
        }
        return keys;
    }

    Channel& channel_for(Json json, const Target& target, bool partial, Clip& clip) {
        const std::uint64_t key = std::uint64_t{std::min(target.node, target.material)} << 8 |
                                  static_cast<std::uint8_t>(target.property);
        const auto [slot, added] = slots_.try_emplace(key, clip.channels.size());
        if (added) {
            clip.channels.push_back(Channel{target});
        } else if (!partial) {
            reader_.warn(json, "two channels of one clip move the same thing; the later one plays");
        }
        return clip.channels.edit(slot->second);
    }

    void set_one_weight(Json json, Channel& channel, std::uint32_t weight, const PackedKeys& keys) {
        const PackedKeys* whole = channel.packed();
        reader_.allow(json, keys.times.size() + (whole != nullptr ? whole->values.size() : 0),
                      sizeof(Key));
        reader_.allow(json, weight + std::size_t{1}, sizeof(Curve));
        Curves& curves = edit_curves(channel);
        curves.resize(std::max(curves.size(), weight + std::size_t{1}));
        curves[weight] = std::move(unpack(keys).front());
    }

    GltfReader& reader_;
    Accessors& accessors_;
    const PartUsers& users_;
    const Scene& scene_;
    std::vector<Target> targets_;                             ///< of the channel being read
    std::unordered_map<std::uint64_t, std::uint32_t> slots_;  ///< the clip's channels, by target
    std::size_t key_count_ = 0;
};

}  // namespace

void read_gltf_animations(GltfReader& reader, Accessors& accessors, const PartUsers& users,
                          Scene& scene, GltfSource& source) {
    const Json animations = reader.root()["animations"];
    const auto channels_of = [](Json animation) {
        return animation.is_object() && animation["channels"].is_array()
                   ? animation["channels"].size()
                   : 0;
    };
    std::size_t total = 0;
    for (const Json animation : animations) {
        total += channels_of(animation);
    }
    AnimationReader channels(reader, accessors, users, scene);
    std::optional<Message> first_fault;
    std::size_t done = 0;
    bool plays = false;
    for (const Json animation : animations) {
        Clip clip{.name = animation.is_object() ? reader.name(animation) : "",
                  .origin = {.index = scene.clips.size()}};
        std::vector<ChannelUse>& played = source.played.emplace_back();
        const std::size_t count = channels_of(animation);
        if (count == 0) {
            reader.warn(animation, "a clip has no channels");
        }
        channels.begin_clip(count);
        for (std::uint32_t index = 0; index < count; ++index) {
            reader.tick(done++, total);
            try {
                channels.read_channel(animation, index, clip, played);
            } catch (const Error& error) {
                first_fault = first_fault.value_or(error.message());
                reader.forgive(
                    error, clip.name.empty()
                               ? "this channel is not played"
                               : fmt::format("this channel of \"{}\" is not played", clip.name));
            }
        }
        plays = plays || !clip.channels.empty();
        scene.clips.push_back(std::move(clip));
    }
    // With nothing left to play, a still model would only hide the fault.
    if (first_fault && !plays) {
        throw Error(*first_fault);
    }
}

}  // namespace keyline
