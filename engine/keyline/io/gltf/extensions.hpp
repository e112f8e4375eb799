// The glTF extensions that Keyline knows, and the properties that KHR_animation_pointer can move.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <keyline/anim/property.hpp>

namespace keyline {

namespace extension {
inline constexpr const char* animation_pointer = "KHR_animation_pointer";
inline constexpr const char* draco = "KHR_draco_mesh_compression";
inline constexpr const char* emissive_strength = "KHR_materials_emissive_strength";
inline constexpr const char* instancing = "EXT_mesh_gpu_instancing";
inline constexpr const char* lights = "KHR_lights_punctual";
inline constexpr const char* meshopt = "EXT_meshopt_compression";
inline constexpr const char* specular_glossiness = "KHR_materials_pbrSpecularGlossiness";
inline constexpr const char* texture_transform = "KHR_texture_transform";
inline constexpr const char* unlit = "KHR_materials_unlit";
inline constexpr const char* webp = "EXT_texture_webp";
}  // namespace extension

enum class ExtensionSupport : std::uint8_t {
    full,
    look_only,  ///< it is not drawn, but shapes and motion are right without it
    unknown,
};
ExtensionSupport support_for(std::string_view name);

/// Whether the writer knows where the extension keeps any indices of nodes, accessors or buffer
/// views. If a file uses one for which it does not, those lists are never renumbered.
bool indices_are_known(std::string_view name);

/// A property of item `index` of the list that its group belongs to: nodes, cameras, lights or
/// materials.
struct PointerTarget {
    Property property = Property::translation;
    std::uint32_t index = 0;
    bool orthographic = false;            ///< of a camera's property
    std::optional<std::uint32_t> weight;  ///< if it is one morph weight alone
};

/// Nothing if the pointer is to something that Keyline does not move.
std::optional<PointerTarget> parse_pointer(std::string_view pointer);
/// The reverse. Empty if glTF has no such property.
std::string pointer_text(const PointerTarget& target);

/// The `path` of a plain channel, such as `rotation`; empty if the property takes a pointer.
std::string_view channel_path(Property property);
std::optional<Property> parse_channel_path(std::string_view path);

/// Keyline's value for each unit of glTF's: degrees a radian for angles, and otherwise 1.
double units_per_gltf_unit(Property property);

}  // namespace keyline
