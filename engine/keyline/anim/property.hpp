#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

#include <keyline/base/ids.hpp>
#include <keyline/base/words.hpp>

namespace keyline {

/// What a channel can move. Angles are degrees, and colours are linear.
enum class Property : std::uint8_t {
    translation,
    rotation,
    quaternion,
    scale,
    weights,
    follow_progress,
    follow_roll,
    path_reveal,  ///< of a path's tube or a text's
    camera_focal_length,
    camera_fov,  ///< the same zoom as a vertical angle, which is what a glTF keys
    camera_aspect,
    camera_near,
    camera_far,
    camera_xmag,
    camera_ymag,
    light_intensity,
    light_color,
    light_range,
    light_inner_angle,
    light_outer_angle,
    material_color,
    material_emissive,
    material_emissive_strength,
    material_metallic,
    material_roughness,
};
template <>
inline constexpr auto words_for<Property> = word_list(
    "translation", "rotation", "quaternion", "scale", "weights", "follow.progress", "follow.roll",
    "path.reveal", "camera.focal_length", "camera.fov", "camera.aspect", "camera.near",
    "camera.far", "camera.xmag", "camera.ymag", "light.intensity", "light.color", "light.range",
    "light.inner_angle", "light.outer_angle", "material.color", "material.emissive",
    "material.emissive_strength", "material.metallic", "material.roughness");

/// The part of a node that a property belongs to.
enum class PropertyGroup : std::uint8_t {
    transform,
    weights,
    follow,
    path,
    camera,
    light,
    material
};
PropertyGroup group_of(Property property);

/// How many numbers a property has; 0 for `weights`, where the mesh decides.
std::uint32_t width_of(Property property);

/// One number of a property.
struct PropertyComponent {
    Property property = Property::translation;
    std::uint32_t component = 0;

    bool operator==(const PropertyComponent&) const = default;
};

/// As a scene file writes it: `translation.x`, `weights.2`, `follow.roll`, or plain `quaternion`.
std::string property_name(Property property, std::uint32_t component);
/// The reverse, in any letter case. Throws an Error that names the nearest valid name.
PropertyComponent parse_property(std::string_view name);

/// A property of a node, or of a material that a glTF's meshes share.
struct Target {
    NodeId node = no_id;  ///< none if `material` is set
    Property property = Property::translation;
    MaterialId material = no_id;

    auto operator<=>(const Target&) const = default;
};

}  // namespace keyline
