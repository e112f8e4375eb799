#include <keyline/io/gltf/extensions.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <numbers>

#include <fmt/core.h>

#include <keyline/base/text.hpp>
#include <keyline/base/words.hpp>

namespace keyline {
namespace {

constexpr auto supported_extensions = word_list(
    extension::animation_pointer, extension::draco, extension::emissive_strength,
    extension::instancing, extension::lights, extension::meshopt, extension::texture_transform,
    extension::unlit, extension::webp, "KHR_mesh_quantization");

/// These refer to nothing but textures, images and materials.
constexpr auto surface_extensions =
    word_list(extension::specular_glossiness, "KHR_materials_anisotropy", "KHR_materials_clearcoat",
              "KHR_materials_diffuse_transmission", "KHR_materials_dispersion", "KHR_materials_ior",
              "KHR_materials_iridescence", "KHR_materials_sheen", "KHR_materials_specular",
              "KHR_materials_transmission", "KHR_materials_variants", "KHR_materials_volume",
              "KHR_node_visibility", "KHR_texture_basisu", "EXT_materials_bump", "EXT_texture_astc",
              "EXT_texture_avif", "MSFT_texture_dds", "MSFT_packing_normalRoughnessMetallic",
              "MSFT_packing_occlusionRoughnessMetallic", "ADOBE_materials_clearcoat_specular",
              "ADOBE_materials_clearcoat_tint", "ADOBE_materials_thin_transparency");

constexpr auto other_look_extensions =
    word_list("CESIUM_primitive_outline", "EXT_lights_ies", "EXT_lights_image_based",
              "EXT_mesh_primitive_edge_visibility", "KHR_materials_common", "KHR_techniques_webgl",
              "NV_materials_mdl");

struct PointerRow {
    Property property;
    std::string_view member;
    bool orthographic = false;
};

constexpr std::array pointer_rows = std::to_array<PointerRow>({
    {Property::translation, "translation"},
    {Property::quaternion, "rotation"},
    {Property::scale, "scale"},
    {Property::weights, "weights"},
    {Property::camera_fov, "perspective/yfov"},
    {Property::camera_aspect, "perspective/aspectRatio"},
    {Property::camera_near, "perspective/znear"},
    {Property::camera_far, "perspective/zfar"},
    {Property::camera_near, "orthographic/znear", true},
    {Property::camera_far, "orthographic/zfar", true},
    {Property::camera_xmag, "orthographic/xmag", true},
    {Property::camera_ymag, "orthographic/ymag", true},
    {Property::light_intensity, "intensity"},
    {Property::light_color, "color"},
    {Property::light_range, "range"},
    {Property::light_inner_angle, "spot/innerConeAngle"},
    {Property::light_outer_angle, "spot/outerConeAngle"},
    {Property::material_color, "pbrMetallicRoughness/baseColorFactor"},
    {Property::material_metallic, "pbrMetallicRoughness/metallicFactor"},
    {Property::material_roughness, "pbrMetallicRoughness/roughnessFactor"},
    {Property::material_emissive, "emissiveFactor"},
    {Property::material_emissive_strength,
     "extensions/KHR_materials_emissive_strength/emissiveStrength"},
});

bool lists_extension(const auto& names, std::string_view name) {
    return std::ranges::find(names, name) != names.end();
}

std::string_view pointer_list(Property property) {
    switch (group_of(property)) {
        case PropertyGroup::camera:
            return "/cameras/";
        case PropertyGroup::light:
            return "/extensions/KHR_lights_punctual/lights/";
        case PropertyGroup::material:
            return "/materials/";
        default:
            return "/nodes/";
    }
}

/// Takes `lead` and the index after it off the front of `text`, if they are there.
std::optional<std::uint32_t> take_pointer_index(std::string_view& text, std::string_view lead) {
    if (!text.starts_with(lead)) {
        return std::nullopt;
    }
    std::uint32_t index = 0;
    const char* end = text.data() + text.size();
    const auto [stop, fault] = std::from_chars(text.data() + lead.size(), end, index);
    if (fault != std::errc()) {
        return std::nullopt;
    }
    text = {stop, end};
    return index;
}

}  // namespace

ExtensionSupport support_for(std::string_view name) {
    if (lists_extension(supported_extensions, name)) {
        return ExtensionSupport::full;
    }
    return lists_extension(surface_extensions, name) || lists_extension(other_look_extensions, name)
               ? ExtensionSupport::look_only
               : ExtensionSupport::unknown;
}

bool indices_are_known(std::string_view name) {
    return lists_extension(supported_extensions, name) ||
           lists_extension(surface_extensions, name) || name == "KHR_xmp_json_ld";
}

std::optional<PointerTarget> parse_pointer(std::string_view pointer) {
    for (const PointerRow& row : pointer_rows) {
        std::string_view rest = pointer;
        const auto index = take_pointer_index(rest, pointer_list(row.property));
        if (!index || !rest.starts_with('/') || !rest.substr(1).starts_with(row.member)) {
            continue;
        }
        rest.remove_prefix(1 + row.member.size());
        PointerTarget target{row.property, *index, row.orthographic};
        if (row.property == Property::weights) {
            target.weight = take_pointer_index(rest, "/");
        }
        if (rest.empty()) {
            return target;
        }
    }
    return std::nullopt;
}

std::string pointer_text(const PointerTarget& target) {
    for (const PointerRow& row : pointer_rows) {
        if (row.property == target.property && row.orthographic == target.orthographic) {
            return fmt::format("{}{}/{}", pointer_list(row.property), target.index, row.member);
        }
    }
    return {};
}

std::string_view channel_path(Property property) {
    const auto row = std::ranges::find(pointer_rows, property, &PointerRow::property);
    return row != pointer_rows.end() && group_of(property) <= PropertyGroup::weights ? row->member
                                                                                     : "";
}

std::optional<Property> parse_channel_path(std::string_view path) {
    const std::string word = lower_case(path);
    const auto row = std::ranges::find(pointer_rows, word, &PointerRow::member);
    return row != pointer_rows.end() && group_of(row->property) <= PropertyGroup::weights
               ? std::optional(row->property)
               : std::nullopt;
}

double units_per_gltf_unit(Property property) {
    const bool angle = property == Property::camera_fov ||
                       property == Property::light_inner_angle ||
                       property == Property::light_outer_angle;
    return angle ? 180 / std::numbers::pi : 1;
}

}  // namespace keyline
