#pragma once

#include <array>
#include <map>
#include <optional>
#include <utility>

#include <keyline/base/error.hpp>
#include <keyline/scene/scene.hpp>

#include "viewer/render/gl/objects.hpp"
#include "viewer/render/gl/programs.hpp"

namespace keyline {

/// Decodes and uploads each image once, when a material that is drawn first needs it.
class TextureStore {
public:
    /// An image that cannot be shown adds to `warnings`, which must outlive this.
    explicit TextureStore(Warnings& warnings);

    /// Loads the maps of these materials, decoding several at once, and frees all others.
    void keep_for(const Scene& scene, std::span<const MaterialId> materials);

    /// Those of a kept material's maps that can be shown.
    [[nodiscard]] Features maps_of(const Scene& scene, const Material& material) const;
    /// Binds `maps`, and gives `program` their transforms. `quick` reads one mipmap, not two.
    void bind(const Scene& scene, const Material& material, Features maps, bool quick,
              Program& program);

private:
    /// An image's revision, and whether it holds sRGB colours or plain numbers.
    using Key = std::pair<Revision, bool>;

    static std::optional<Key> key_of(const Scene& scene, const Material& material, std::size_t map);
    const GlSampler& sampler(const Texture& texture, bool quick);

    Warnings& warnings_;
    float anisotropy_ = 1;
    std::map<Key, std::optional<GlTexture>> textures_;
    std::map<std::array<GLint, 4>, GlSampler> samplers_;
};

}  // namespace keyline
