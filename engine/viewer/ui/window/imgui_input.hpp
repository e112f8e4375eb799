// Hands input to Dear ImGui. This is the only code that depends on its version.
#pragma once

#include "viewer/ui/window/input_queue.hpp"

struct GLFWwindow;

namespace keyline {

/// Once, after ImGui's context is made: the keys of text fields, and the clipboard.
void connect_imgui(GLFWwindow* window);

/// Before each `ImGui::NewFrame`. ImGui gets keys only while text is typed, each as a press that
/// lasts one frame, so that it neither moves the focus by itself nor repeats a key in a slow frame.
void feed_imgui(const FrameInput& input);

}  // namespace keyline
