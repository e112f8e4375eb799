#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "viewer/render/draw_list.hpp"
#include "viewer/render/lens.hpp"

namespace keyline {

enum class MeshRole : std::uint8_t {
    shaded,  ///< in their materials: the opaque ones, then the blended ones from back to front
    shadow,
    pick,   ///< each pixel gets its position relative to the eye, and its node
    flat,   ///< in `ink`
    ghost,  ///< in `ink`, stronger at the rim
};

struct MeshStyle {
    MeshRole role = MeshRole::flat;
    ShaderVariant lighting;  ///< for `shaded`
    glm::vec4 ink{1};        ///< sRGB and alpha
    bool fine = false;       ///< rounder shapes, and maps that blend two mipmaps
    std::function<bool(const DrawItem&)> wanted;  ///< empty for all
};

/// Culls and sorts the items of a list, and draws like ones together as instances.
class MeshPass {
public:
    /// Both must outlive it.
    MeshPass(SceneParts& parts, ProgramCache& programs) : parts_(parts), programs_(programs) {}

    /// Draws into the bound framebuffer, through `lens`, which must be bound too. Sets the culling
    /// of faces; `shaded` also sets blending and depth writes, and leaves them on and off.
    void draw(const DrawList& list, const Pose& pose, const Lens& lens, const MeshStyle& style);

private:
    /// Items can share a call if all of this is the same.
    struct Batch {
        Features features = 0;
        std::uint32_t group = 0;
        std::uint8_t detail = 0;
        bool two_sided = false;
        bool mirrored = false;

        auto operator<=>(const Batch&) const = default;
    };
    struct Entry {
        Batch batch;
        float depth = 0;
        const DrawItem* item = nullptr;
    };

    void gather(const DrawList& list, const Lens& lens, const MeshStyle& style);
    void draw_run(std::size_t first, std::size_t count, const Pose& pose, const MeshStyle& style);

    SceneParts& parts_;
    ProgramCache& programs_;
    std::vector<Entry> entries_;
    std::vector<InstanceData> instances_;
    GlBuffer buffer_;
};

}  // namespace keyline
