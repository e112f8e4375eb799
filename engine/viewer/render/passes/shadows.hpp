#pragma once

#include <optional>
#include <vector>

#include "viewer/render/passes/mesh_pass.hpp"

namespace keyline {

/// Where a shadow map lies.
struct ShadowFrame {
    View view;  ///< from the sun; its `near` and `far` are set
    Box casters;

    bool operator==(const ShadowFrame&) const = default;
};

/// One map for the whole scene, so that it is good for every view. The depths of what stands still
/// are kept apart, and only what moves is drawn again.
class ShadowMap {
public:
    /// Draws the map of `list` for a sun in the direction `toward`, and binds it. `floor` is the
    /// height of the stage's floor, and `parts` the revision of those that the list was made from.
    void draw(MeshPass& meshes, const DrawList& list, const Pose& pose, const Vec3& toward,
              double floor, int side, Revision parts);
    void bind() const;

    /// Nothing if nothing casts a shadow.
    [[nodiscard]] const std::optional<ShadowFrame>& frame() const { return frame_; }

private:
    /// What the still layer shows.
    struct Stills {
        View view;
        Revision parts = 0;
        std::vector<std::pair<const ScenePart*, InstanceData>> items;

        bool operator==(const Stills&) const = default;
    };

    std::optional<ShadowFrame> frame_;
    Canvas map_;
    Canvas still_layer_;
    Stills stills_;
    GlBuffer lens_block_;
};

}  // namespace keyline
