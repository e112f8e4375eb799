// An edit that takes too long to make while a frame waits.
#pragma once

#include <functional>
#include <string>

#include "viewer/ui/workspace.hpp"

namespace keyline {

/// Runs `change` on a copy of the scene in the background, and makes the result one undo step. What
/// `change` returns, which may be empty, is then called on the main thread. If the scene was edited
/// meanwhile, the result is dropped and the user is told.
Job edit_in_background(Workspace& workspace, const std::string& label,
                       std::function<JobFinish(Scene&, const Progress&)> change);

}  // namespace keyline
