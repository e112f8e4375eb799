#pragma once

#include <functional>
#include <unordered_map>
#include <vector>

#include <keyline/pose/bounds.hpp>
#include <keyline/pose/pose.hpp>

#include "viewer/render/scene_parts.hpp"

namespace keyline {

/// All that differs between the copies of a primitive that one call draws. Mirrors the instance
/// attributes of mesh.vert.
struct InstanceData {
    AffineRows rows{};
    glm::vec4 color{1};
    glm::vec3 emission{0};
    float metallic = 0;
    float roughness = 1;
    float reveal = 1;
    float first_joint = 0;  ///< places in the pose table
    float first_weight = 0;

    bool operator==(const InstanceData&) const = default;
};

/// One copy of a part, as posed.
struct DrawItem {
    const ScenePart* part = nullptr;
    InstanceData instance;
    Box box;  ///< in the world, and never too small
    Features features = 0;
    bool two_sided = false;
    bool mirrored = false;
    bool moves = false;  ///< whether time can change its shape or place
};

/// What there is to draw in one pose, from wherever it is seen.
class DrawList {
public:
    /// Lists the parts of the nodes that `wanted` picks, or of all. The items are good until
    /// `parts` changes.
    void build(const SceneParts& parts, const Pose& pose, BoundsCache& bounds,
               const std::function<bool(NodeId)>& wanted = {});

    [[nodiscard]] const std::vector<DrawItem>& items() const { return items_; }
    [[nodiscard]] const Box& bounds() const { return bounds_; }
    /// The joint matrices and morph weights that the items point into.
    [[nodiscard]] const GlTexture& pose_table() const { return table_texture_; }

private:
    struct PlacedSkin {
        std::size_t first = 0;
        bool mirrored = false;
    };

    void add_part(const ScenePart& part, const Pose& pose, const Box& box);
    const PlacedSkin& place_skin(const Pose& pose, SkinId skin);
    void place_weights(DrawItem& item, std::span<const double> weights);

    std::vector<DrawItem> items_;
    Box bounds_;
    std::vector<glm::vec4> table_;
    GlTexture table_texture_;
    std::unordered_map<SkinId, PlacedSkin> skins_;
    std::vector<glm::mat4> joints_;
};

}  // namespace keyline
