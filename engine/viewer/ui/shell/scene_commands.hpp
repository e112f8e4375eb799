#pragma once

namespace keyline {

class Workspace;

/// Undo and redo, and the commands that add, duplicate and delete nodes.
void add_scene_commands(Workspace& workspace);

}  // namespace keyline
