#include "viewer/render/gl/textures.hpp"

#include <algorithm>
#include <thread>
#include <vector>

#include <fmt/core.h>

#include <keyline/base/limits.hpp>
#include <keyline/io/images.hpp>
#include <keyline/scene/material_maps.hpp>

#include "viewer/render/gl/driver.hpp"
#include "viewer/render/gl/mipmaps.hpp"

namespace keyline {
namespace {

/// Bounds the memory that decoded images take while they wait to be uploaded.
constexpr unsigned most_decoders = 4;

struct DecodedImage {
    std::vector<Bitmap> levels;
    std::string problem;
};

DecodedImage decode_within(const Image& image, bool srgb, GLint longest_side) {
    try {
        Bitmap bitmap = decode_image(image.encoded.span());
        limits::enforce(static_cast<std::size_t>(std::max(bitmap.width, bitmap.height)),
                        static_cast<std::size_t>(longest_side), "pixels along a texture's side");
        return {.levels = mipmaps_of(std::move(bitmap), srgb)};
    } catch (const Error& error) {
        return {.problem = error.message().cause};
    } catch (const std::bad_alloc&) {
        return {.problem = "there is not enough memory for the image"};
    }
}

GlTexture upload_levels(std::span<const Bitmap> levels, bool srgb) {
    GlTexture texture;
    bind_texture(TextureUnit::spare, texture);
    for (GLint level = 0; const Bitmap& bitmap : levels) {
        glTexImage2D(GL_TEXTURE_2D, level++, srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8, bitmap.width,
                     bitmap.height, 0, GL_RGBA, GL_UNSIGNED_BYTE, bitmap.pixels.data());
    }
    return texture;
}

GLint wrap_mode(Wrap wrap) {
    constexpr std::array modes{GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT};
    return modes.at(static_cast<std::size_t>(wrap));
}

GLint filter_mode(Filter filter, Mipmaps mipmaps) {
    constexpr std::array linear{GL_LINEAR_MIPMAP_LINEAR, GL_LINEAR_MIPMAP_NEAREST, GL_LINEAR};
    constexpr std::array nearest{GL_NEAREST_MIPMAP_LINEAR, GL_NEAREST_MIPMAP_NEAREST, GL_NEAREST};
    return (filter == Filter::linear ? linear : nearest).at(static_cast<std::size_t>(mipmaps));
}

}  // namespace

TextureStore::TextureStore(Warnings& warnings) : warnings_(warnings) {
    // Anisotropic filtering is nearly free on a graphics card, and many times the cost without one.
    if (GLAD_GL_EXT_texture_filter_anisotropic != 0 && !draws_in_software()) {
        glGetFloatv(GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT, &anisotropy_);
    }
}

std::optional<TextureStore::Key> TextureStore::key_of(const Scene& scene, const Material& material,
                                                      std::size_t map) {
    const auto member = material_maps.at(map);
    const ImageId image = (material.*member)->image;
    // The reader has told of an image that is missing.
    if (image >= scene.images.size() || scene.images[image].encoded.empty()) {
        return std::nullopt;
    }
    return Key(scene.images.shared(image).revision(),
               member == &Material::color_map || member == &Material::emissive_map);
}

void TextureStore::keep_for(const Scene& scene, std::span<const MaterialId> materials) {
    std::map<Key, const Image*> wanted;
    for (const MaterialId id : materials) {
        const Material& material = scene.materials[id];
        for (std::size_t map = 0; map < material_maps.size(); ++map) {
            if (const auto key = key_of(scene, material, map)) {
                wanted.emplace(*key, &scene.images[(material.*material_maps[map])->image]);
            }
        }
    }
    std::erase_if(textures_, [&](const auto& entry) { return wanted.erase(entry.first) == 0; });

    const std::vector<std::pair<Key, const Image*>> missing(wanted.begin(), wanted.end());
    const std::size_t at_once = std::clamp(std::thread::hardware_concurrency(), 1U, most_decoders);
    const GLint longest_side = gl_integer(GL_MAX_TEXTURE_SIZE);
    for (std::size_t first = 0; first < missing.size(); first += at_once) {
        std::vector<DecodedImage> decoded(std::min(at_once, missing.size() - first));
        std::vector<std::jthread> decoders;
        decoders.reserve(decoded.size());
        for (std::size_t i = 0; i < decoded.size(); ++i) {
            decoders.emplace_back([&, i] {
                const auto& [key, image] = missing[first + i];
                decoded[i] = decode_within(*image, key.second, longest_side);
            });
        }
        for (std::size_t i = 0; i < decoded.size(); ++i) {
            decoders[i].join();
            const auto& [key, image] = missing[first + i];
            std::optional<GlTexture>& texture = textures_[key];
            if (decoded[i].problem.empty()) {
                texture = upload_levels(decoded[i].levels, key.second);
            } else {
                warnings_.push_back(
                    {.place = image->name, .cause = decoded[i].problem + ", so it is left out"});
            }
        }
    }
}

Features TextureStore::maps_of(const Scene& scene, const Material& material) const {
    Features maps = 0;
    for (std::size_t map = 0; map < material_maps.size(); ++map) {
        const auto key = key_of(scene, material, map);
        maps |= features_if(key && textures_.at(*key), 1U << map);
    }
    return maps;
}

const GlSampler& TextureStore::sampler(const Texture& texture, bool quick) {
    const Mipmaps mipmaps =
        quick && texture.mipmaps == Mipmaps::linear ? Mipmaps::nearest : texture.mipmaps;
    const std::array settings{wrap_mode(texture.wrap_u), wrap_mode(texture.wrap_v),
                              filter_mode(texture.magnify, Mipmaps::none),
                              filter_mode(texture.minify, mipmaps)};
    const auto [entry, added] = samplers_.try_emplace(settings);
    if (added) {
        const GLuint name = entry->second.name();
        glSamplerParameteri(name, GL_TEXTURE_WRAP_S, settings[0]);
        glSamplerParameteri(name, GL_TEXTURE_WRAP_T, settings[1]);
        glSamplerParameteri(name, GL_TEXTURE_MAG_FILTER, settings[2]);
        glSamplerParameteri(name, GL_TEXTURE_MIN_FILTER, settings[3]);
        if (anisotropy_ > 1 && settings[2] == GL_LINEAR && settings[3] == GL_LINEAR_MIPMAP_LINEAR) {
            glSamplerParameterf(name, GL_TEXTURE_MAX_ANISOTROPY_EXT, anisotropy_);
        }
    }
    return entry->second;
}

void TextureStore::bind(const Scene& scene, const Material& material, Features maps, bool quick,
                        Program& program) {
    std::array<glm::mat3, material_maps.size()> transforms{};
    std::array<int, material_maps.size()> sets{};
    for (GLuint map = 0; map < material_maps.size(); ++map) {
        if ((maps & (1U << map)) != 0) {
            const Texture& texture = *(material.*material_maps[map]);
            bind_texture(static_cast<TextureUnit>(map),
                         *textures_.at(*key_of(scene, material, map)));
            glBindSampler(map, sampler(texture, quick).name());
            transforms[map] = texture.uv_transform;
            sets[map] = static_cast<int>(texture.uv_set);
        }
    }
    program.set("map_transforms", transforms);
    program.set("map_sets", sets);
}

}  // namespace keyline
