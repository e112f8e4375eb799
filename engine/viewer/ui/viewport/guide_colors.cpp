#include "viewer/ui/viewport/guide_colors.hpp"

#include <algorithm>
#include <cmath>

#include "viewer/render/lighting.hpp"

namespace keyline {

void suit_to_stage(std::span<GuideLine> lines, const Stage& stage) {
    const StageColors colors(stage);
    if (glm::dot(stage.floor ? colors.ground : colors.horizon, Vec3(0.3, 0.6, 0.1)) < 0.55) {
        return;
    }
    for (GuideLine& line : lines) {
        const float white = std::min({line.color.r, line.color.g, line.color.b});
        const float peak = std::max({line.color.r, line.color.g, line.color.b});
        // A strong hue reads well already, so it loses less.
        const float taken = white > 0 ? 0.78F * white * std::sqrt(white / peak) : 0;
        line.color -= glm::vec4(taken, taken, taken, 0);
    }
}

}  // namespace keyline
