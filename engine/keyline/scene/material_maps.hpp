#pragma once

#include <array>

#include <keyline/scene/material.hpp>

namespace keyline {

/// Each texture of a material, in the order in which shaders number them.
inline constexpr std::array material_maps{&Material::color_map, &Material::metallic_roughness_map,
                                          &Material::normal_map, &Material::occlusion_map,
                                          &Material::emissive_map};

}  // namespace keyline
