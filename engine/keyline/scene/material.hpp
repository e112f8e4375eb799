#pragma once

#include <cstdint>
#include <string>

#include <keyline/base/ids.hpp>
#include <keyline/base/math.hpp>
#include <keyline/base/shared.hpp>
#include <keyline/base/slice.hpp>

namespace keyline {

/// A picture as its file stores it. It is decoded only when something draws it.
struct Image {
    std::string name;  ///< for messages
    Bytes encoded;     ///< PNG, JPEG or WebP; empty if it is missing or in another format

    bool operator==(const Image&) const = default;
};

enum class Wrap : std::uint8_t { repeat, clamp, mirror };
enum class Filter : std::uint8_t { linear, nearest };
enum class Mipmaps : std::uint8_t { linear, nearest, none };

struct Texture {
    ImageId image = no_id;
    std::uint32_t uv_set = 0;
    Mat3 uv_transform{1};
    Wrap wrap_u = Wrap::repeat;
    Wrap wrap_v = Wrap::repeat;
    Filter magnify = Filter::linear;
    Filter minify = Filter::linear;
    Mipmaps mipmaps = Mipmaps::linear;

    bool operator==(const Texture&) const = default;
};

enum class AlphaMode : std::uint8_t { opaque, mask, blend };

/// glTF's metallic-roughness model, with colours in linear light. The defaults are those of a
/// scene file: a matt light grey that is blended when its alpha is below 1.
struct Material {
    std::string name;
    Vec4 color{0.6, 0.6, 0.6, 1};
    double metallic = 0;
    double roughness = 0.6;
    Vec3 emissive{0};
    double emissive_strength = 1;
    bool unlit = false;
    bool double_sided = false;

    /// The rest is set for a glTF's materials only.
    AlphaMode alpha_mode = AlphaMode::opaque;
    double alpha_cutoff = 0.5;
    double normal_scale = 1;
    double occlusion_strength = 1;
    Shared<Texture> color_map;
    Shared<Texture> metallic_roughness_map;
    Shared<Texture> normal_map;
    Shared<Texture> occlusion_map;
    Shared<Texture> emissive_map;
    Origin origin;

    Extras extras;

    bool operator==(const Material&) const = default;
};

/// Between the sRGB values of a screen or a `#rrggbb` colour and linear light, both from 0 to 1.
Vec3 srgb_to_linear(const Vec3& color);
Vec3 linear_to_srgb(const Vec3& color);

}  // namespace keyline
