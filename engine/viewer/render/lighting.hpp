// The light of one pose: the scene's own lights or a key light, and the stage's surroundings.
#pragma once

#include <array>
#include <optional>
#include <span>

#include <keyline/pose/pose.hpp>

#include "viewer/render/passes/shadows.hpp"

namespace keyline {

/// A Stage's colours, in sRGB, with the studio's for those that it leaves unset.
struct StageColors {
    explicit StageColors(const Stage& stage);

    Vec3 zenith;
    Vec3 horizon;
    Vec3 ground;
};

/// The direction toward the light that casts shadows; nothing if there is no such light.
std::optional<Vec3> shadow_sun(const Pose& pose, std::span<const NodeId> lights);

/// Gives the lights to the shaders, as `view` sees them. Returns a variant with their counts.
ShaderVariant bind_lighting(const GlBuffer& buffer, const Pose& pose,
                            std::span<const NodeId> lights, const View& view,
                            const std::optional<ShadowFrame>& shadows);

}  // namespace keyline
