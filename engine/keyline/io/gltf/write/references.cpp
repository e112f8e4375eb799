#include <keyline/io/gltf/write/references.hpp>

#include <algorithm>
#include <charconv>
#include <string>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/ids.hpp>
#include <keyline/base/words.hpp>
#include <keyline/io/gltf/write/json_tree.hpp>

namespace keyline {
namespace {

constexpr auto gltf_list_paths = word_list(
    "animations", "nodes", "skins", "meshes", "cameras", "extensions/KHR_lights_punctual/lights",
    "materials", "extensions/KHR_materials_variants/variants", "extensions/KHR_xmp_json_ld/packets",
    "textures", "samplers", "images", "accessors", "bufferViews", "buffers");
static_assert(gltf_list_paths.size() == gltf_lists.size());

constexpr auto gltf_references = std::to_array<std::pair<GltfList, std::string_view>>({
    {GltfList::nodes, "nodes/*/children/*"},
    {GltfList::nodes, "scenes/*/nodes/*"},
    {GltfList::nodes, "skins/*/joints/*"},
    {GltfList::nodes, "skins/*/skeleton"},
    {GltfList::nodes, "animations/*/channels/*/target/node"},
    {GltfList::skins, "nodes/*/skin"},
    {GltfList::meshes, "nodes/*/mesh"},
    {GltfList::cameras, "nodes/*/camera"},
    {GltfList::lights, "nodes/*/extensions/KHR_lights_punctual/light"},
    {GltfList::materials, "meshes/*/primitives/*/material"},
    {GltfList::materials, "meshes/*/primitives/*/extensions/*/mappings/*/material"},
    {GltfList::variants, "meshes/*/primitives/*/extensions/*/mappings/*/variants/*"},
    {GltfList::packets, "*/*/extensions/KHR_xmp_json_ld/packet"},
    {GltfList::textures, "materials/*/*/index"},
    {GltfList::textures, "materials/*/pbrMetallicRoughness/*/index"},
    {GltfList::textures, "materials/*/extensions/*/*/index"},
    {GltfList::samplers, "textures/*/sampler"},
    {GltfList::images, "textures/*/source"},
    {GltfList::images, "textures/*/extensions/*/source"},
    {GltfList::accessors, "meshes/*/primitives/*/attributes/*"},
    {GltfList::accessors, "meshes/*/primitives/*/indices"},
    {GltfList::accessors, "meshes/*/primitives/*/targets/*/*"},
    {GltfList::accessors, "meshes/*/primitives/*/extensions/CESIUM_primitive_outline/indices"},
    {GltfList::accessors, "skins/*/inverseBindMatrices"},
    {GltfList::accessors, "animations/*/samplers/*/input"},
    {GltfList::accessors, "animations/*/samplers/*/output"},
    {GltfList::accessors, "nodes/*/extensions/EXT_mesh_gpu_instancing/attributes/*"},
    {GltfList::views, "accessors/*/bufferView"},
    {GltfList::views, "accessors/*/sparse/*/bufferView"},
    {GltfList::views, "images/*/bufferView"},
    {GltfList::views, "meshes/*/primitives/*/extensions/KHR_draco_mesh_compression/bufferView"},
    {GltfList::buffers, "bufferViews/*/buffer"},
    {GltfList::buffers, "bufferViews/*/extensions/*/buffer"},
});

constexpr std::string_view pointer_of_channel = "target/extensions/KHR_animation_pointer/pointer";

void visit_references(JsonValue& root, GltfList list,
                      const std::function<void(JsonValue&, std::uint32_t)>& visit) {
    for (const auto& [referred, path] : gltf_references) {
        if (referred == list) {
            visit_path(root, path, [&](JsonValue& value) {
                if (const auto index = as_index(value)) {
                    visit(value, *index);
                }
            });
        }
    }
}

struct PointerIntoList {
    std::uint32_t index = 0;
    std::string rest;
};

std::optional<PointerIntoList> split_pointer(const JsonValue& pointer, GltfList list) {
    if (!pointer.is_string()) {
        return std::nullopt;
    }
    const auto& text = pointer.get_ref<const std::string&>();
    const std::string lead = fmt::format("/{}/", path_of(list));
    if (!text.starts_with(lead)) {
        return std::nullopt;
    }
    std::uint32_t index = 0;
    const char* end = text.data() + text.size();
    const auto [stop, fault] = std::from_chars(text.data() + lead.size(), end, index);
    return fault == std::errc() ? std::optional(PointerIntoList{index, {stop, end}}) : std::nullopt;
}

}  // namespace

std::string_view path_of(GltfList list) {
    return gltf_list_paths.at(static_cast<std::size_t>(list));
}

std::vector<std::uint32_t> count_uses(JsonValue& root, GltfList list) {
    std::vector<std::uint32_t> uses(value_at(root, path_of(list)).size());
    visit_references(root, list, [&](const JsonValue&, std::uint32_t index) {
        if (index < uses.size()) {
            ++uses[index];
        }
    });
    return uses;
}

void renumber_list(JsonValue& root, GltfList list,
                   const std::function<std::uint32_t(std::uint32_t)>& renumber) {
    visit_references(root, list,
                     [&](JsonValue& value, std::uint32_t index) { value = renumber(index); });
    visit_path(root, fmt::format("animations/*/channels/*/{}", pointer_of_channel),
               [&](JsonValue& pointer) {
                   if (const auto parts = split_pointer(pointer, list)) {
                       pointer = fmt::format("/{}/{}{}", path_of(list), renumber(parts->index),
                                             parts->rest);
                   }
               });
}

std::optional<std::uint32_t> moved_item(const JsonValue& channel, GltfList list) {
    if (const auto parts = split_pointer(value_at(channel, pointer_of_channel), list)) {
        return parts->index;
    }
    return list == GltfList::nodes ? as_index(value_at(channel, "target/node")) : std::nullopt;
}

void remove_channels(JsonValue& animation, const std::vector<bool>& gone) {
    if (std::ranges::count(gone, true) == 0) {
        return;
    }
    enum class Use : std::uint8_t { never, no_longer, still };
    std::vector<Use> uses(value_at(animation, "samplers").size());
    JsonValue channels = JsonValue::array();
    for (std::size_t i = 0; i < gone.size(); ++i) {
        JsonValue& channel = animation["channels"][i];
        if (const std::uint32_t sampler = as_index(value_at(channel, "sampler")).value_or(no_id);
            sampler < uses.size()) {
            uses[sampler] = std::max(uses[sampler], gone[i] ? Use::no_longer : Use::still);
        }
        if (!gone[i]) {
            channels.push_back(std::move(channel));
        }
    }
    JsonValue samplers = JsonValue::array();
    std::vector<std::size_t> numbers;
    for (std::size_t i = 0; i < uses.size(); ++i) {
        numbers.push_back(samplers.size());
        if (uses[i] != Use::no_longer) {
            samplers.push_back(std::move(animation["samplers"][i]));
        }
    }
    visit_path(channels, "*/sampler", [&](JsonValue& sampler) {
        if (const std::uint32_t index = as_index(sampler).value_or(no_id); index < numbers.size()) {
            sampler = numbers[index];
        }
    });
    animation["channels"] = std::move(channels);
    animation["samplers"] = std::move(samplers);
}

}  // namespace keyline
