// What a click or a box in the viewport selects.
#pragma once

#include <optional>
#include <vector>

#include <keyline/scene/geometry.hpp>

#include "viewer/render/renderer.hpp"
#include "viewer/ui/viewport/guides.hpp"

namespace keyline {

/// The node that shows at `pixel`, or `no_id`. `surface` is the mesh there, if any. Markers and
/// drawn bones win over it, and so does a thin path in front of it.
NodeId node_at(const GuideScene& scene, GeometryCache& geometry, const Vec2& pixel,
               const std::optional<PickedSurface>& surface);

/// A click on part of an imported model takes the whole model first, and the part once the model or
/// another of its parts is the active node.
NodeId whole_or_part(const Scene& scene, NodeId clicked, NodeId active);

/// Whether `point` shows in the box between two pixels.
bool is_in_box(const View& view, const Vec3& point, const Vec2& corner, const Vec2& opposite);
/// The nodes that draw something or have a marker, and whose origins show in that box. A model
/// counts as one.
std::vector<NodeId> nodes_in_box(const GuideScene& scene, const Vec2& corner, const Vec2& opposite);

}  // namespace keyline
