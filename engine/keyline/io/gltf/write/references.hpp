// Where a glTF refers to the items of its lists. Joining two files and removing an item both come
// down to renumbering these.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include <keyline/io/json.hpp>

namespace keyline {

/// An item refers only to those of later lists, but for the joints of a skin.
enum class GltfList : std::uint8_t {
    animations,
    nodes,
    skins,
    meshes,
    cameras,
    lights,
    materials,
    variants,
    packets,
    textures,
    samplers,
    images,
    accessors,
    views,
    buffers,
};

inline constexpr std::array gltf_lists = [] {
    std::array<GltfList, static_cast<std::size_t>(GltfList::buffers) + 1> lists{};
    for (std::size_t i = 0; i < lists.size(); ++i) {
        lists[i] = static_cast<GltfList>(i);
    }
    return lists;
}();

/// One value for each list.
template <class T>
struct PerList {
    std::array<T, gltf_lists.size()> values{};

    T& operator[](GltfList list) { return values[static_cast<std::size_t>(list)]; }
    const T& operator[](GltfList list) const { return values[static_cast<std::size_t>(list)]; }
};

/// Where the list stands in the file, such as `bufferViews`.
std::string_view path_of(GltfList list);

/// How many times each item of the list is used. Moving it by an animation is no use of it.
std::vector<std::uint32_t> count_uses(JsonValue& root, GltfList list);

/// Passes each index into the list, animation pointers included, through `renumber`.
void renumber_list(JsonValue& root, GltfList list,
                   const std::function<std::uint32_t(std::uint32_t)>& renumber);

/// The item of the list that an animation's channel moves, if it moves one.
std::optional<std::uint32_t> moved_item(const JsonValue& channel, GltfList list);

/// Removes these channels of an animation, and the samplers that only they used.
void remove_channels(JsonValue& animation, const std::vector<bool>& gone);

}  // namespace keyline
