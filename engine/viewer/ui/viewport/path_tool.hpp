// Drawing a path by clicking, and the commands that edit the selected one.
#pragma once

#include <functional>
#include <string>

#include "viewer/ui/viewport/view_control.hpp"

namespace keyline {

/// One undo step on the active node's path, which it must have.
void edit_active_path(Workspace& workspace, std::string label,
                      const std::function<void(Path&, Selection&)>& change);

/// Carries the selected path on to what shows at `pixel`, or if `extend` is false or no path is
/// selected, starts one there.
void add_point_at(ViewportState& state, const Vec2& pixel, bool extend);
/// Adds a point to the selected path without changing its shape, and selects it.
void insert_point_at(Workspace& workspace, double parameter);
/// What a click on a control point does while drawing: the first closes the path, and any ends it.
void finish_drawing(ViewportState& state, bool close);
/// Shows where the next click would put a point.
void paint_next_point(ViewportState& state);

/// Adds a camera that follows the selected path, looking at `target` or, with `no_id`, along it.
void add_camera_on_path(ViewportState& state, NodeId target);

/// Both must outlive the commands.
void add_path_commands(ViewportState& state, ViewControl& control);

}  // namespace keyline
