#pragma once

#include <filesystem>

#include "viewer/ui/window/ui_context.hpp"
#include "viewer/ui/window/window.hpp"

namespace keyline {

/// Dear ImGui in a window: its context, fonts and input, and the start and end of each frame.
///
/// If `KEYLINE_PROBE` names a file, each frame's landmarks are written there for a test to read.
class Gui {
public:
    explicit Gui(Window& window);
    ~Gui();
    Gui(const Gui&) = delete;
    Gui& operator=(const Gui&) = delete;

    /// `scale` is 1 for 100%.
    void begin_frame(double clock, float scale);
    /// Turns the frame into OpenGL calls.
    void draw();
    /// After the frame is shown. Returns the seconds until another is wanted, or infinity.
    double end_frame();

private:
    Window& window_;
    UiContext context_;
    double clock_ = 0;

    std::filesystem::path probe_file_;
    int probe_marks_ = 0;
};

}  // namespace keyline
