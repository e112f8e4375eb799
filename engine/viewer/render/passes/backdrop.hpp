#pragma once

#include <optional>

#include <keyline/scene/scene.hpp>

#include "viewer/render/draw_options.hpp"
#include "viewer/render/passes/shadows.hpp"

namespace keyline {

/// What lies behind all else in one picture.
struct Backdrop {
    const Stage& stage;
    const DrawOptions& options;
    const Lens& lens;
    const std::optional<ShadowFrame>& shadows;
    double floor = 0;  ///< its height
    Box subject;       ///< what stands on it, which the grid is scaled to
    ShaderVariant lighting;

    /// Whether the floor hides what is below it.
    [[nodiscard]] bool solid() const;

    /// Fills `tile`, whose first pixel is the framebuffer's. It has no depth, and needs no vertices
    /// but a bound vertex array. The sky, the floor and the floor's shaded part each get the
    /// cheapest shader that will do.
    void draw(ProgramCache& programs, const PixelRect& tile) const;
};

}  // namespace keyline
