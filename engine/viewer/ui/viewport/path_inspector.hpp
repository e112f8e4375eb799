#pragma once

#include <keyline/base/ids.hpp>

namespace keyline {

class Workspace;

/// The inspector's sections for the node's path or surface, and for its selected control points.
/// Draws nothing if the node has neither.
void draw_path_inspector(Workspace& workspace, NodeId node);

}  // namespace keyline
