// What a scene has that only lines can show: thin paths and text, control nets and skeletons.
#pragma once

#include <functional>
#include <unordered_map>
#include <utility>
#include <vector>

#include <keyline/pose/pose.hpp>

#include "viewer/render/draw_options.hpp"
#include "viewer/render/scene_parts.hpp"

namespace keyline {

class SceneLines {
public:
    /// Appends the lines that `options` asks for.
    void add(const SceneParts& parts, const Pose& pose, const DrawOptions& options,
             std::vector<GuideLine>& lines);

private:
    /// A curve as straight pieces, in its node's space.
    struct Flattened {
        std::vector<std::pair<Vec3, Vec3>> pieces;
        double length = 0;
        bool used = false;
    };

    void add_path(const Pose& pose, NodeId node, std::vector<GuideLine>& lines);

    std::unordered_map<Revision, Flattened> flattened_;
};

/// Appends the bones that move no mesh, of the joints that `wanted` picks.
void add_ghost_bones(const SceneParts& parts, const Pose& pose, const glm::vec4& color,
                     const std::function<bool(NodeId)>& wanted, std::vector<GuideLine>& lines);

}  // namespace keyline
