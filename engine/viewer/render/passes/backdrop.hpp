#pragma once

#include <optional>

#include <keyline/scene/scene.hpp>

#include "viewer/render/draw_options.hpp"
#include "viewer/render/passes/shadows.hpp"

namespace keyline {

/// The height below which a solid floor hides all from `view`; minus infinity if there is none.
double hidden_below(const Stage& stage, const View& view);

/// What lies behind all else in one picture.
struct Backdrop {
    const Stage& stage;
    const DrawOptions& options;
    const Lens& lens;
    const std::optional<ShadowFrame>& shadows;
    double floor = 0;  ///< its height
    Box subject;       ///< what stands on it, which the grid is scaled to
    ShaderVariant lighting;

    /// Fills the picture at the furthest depth. It needs no vertices but a bound vertex array. The
    /// sky, the floor and the floor's shaded part each get the cheapest shader that will do.
    void draw(ProgramCache& programs) const;
};

}  // namespace keyline
