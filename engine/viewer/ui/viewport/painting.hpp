// What is painted flat over the picture, so that the pointer can light it up without the scene
// being drawn again.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "viewer/render/renderer.hpp"
#include "viewer/ui/viewport/manipulation.hpp"
#include "viewer/ui/viewport/path_guides.hpp"
#include "viewer/ui/viewport/viewport_state.hpp"

namespace keyline {

void paint_picture(const Picture& picture, ImVec2 min, ImVec2 max);

/// A line of text on a dark pill. `anchor` is the part of the pill, from (0, 0) at its top left to
/// (1, 1), that goes at `place`.
void paint_pill(ImVec2 place, ImVec2 anchor, std::string_view text, ImU32 color = theme::text);

/// With `dragging`, only the part that is lit shows.
void paint_gizmo(const ViewportState& state, GizmoMode mode, std::span<const GizmoShape> shapes,
                 std::optional<GizmoPart> lit, bool dragging);
/// Says beside the pointer how far the drag has gone.
void paint_drag_reading(const GizmoDrag& drag, const View& view);

void paint_knobs(const ViewportState& state, const View& view, std::span<const Knob> knobs,
                 const Knob* lit);
/// A dot for each. Many that are alike share one label, and where labels would overlap, the rougher
/// joint keeps its own.
void paint_joints(const ViewportState& state, const View& view,
                  std::vector<PathGuides::Joint> joints);

}  // namespace keyline
