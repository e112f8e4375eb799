#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <imgui.h>

#include "viewer/render/view.hpp"
#include "viewer/ui/window/input_queue.hpp"

struct GLFWcursor;
struct GLFWwindow;

namespace keyline {

/// The system's window, with a current OpenGL 3.3 context. There is at most one.
class Window {
public:
    /// Of a size that suits the monitor, at its scale unless one is given. Throws an Error that
    /// points to `keyline render` if there is no display or no such OpenGL.
    explicit Window(std::optional<float> scale);
    ~Window();
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;

    /// Gathers events, waiting up to `seconds` for the first, or for `wake`.
    void wait(double seconds);
    /// Any thread may call it.
    static void wake();
    /// Seconds on a steady clock.
    static double clock();
    void present(ImGuiMouseCursor cursor);
    void set_title(const std::string& title);

    [[nodiscard]] GLFWwindow* handle() const { return handle_; }
    [[nodiscard]] PixelSize pixels() const { return pixels_; }
    [[nodiscard]] bool minimised() const { return minimised_; }
    /// The monitor's, where 1 is 100%.
    [[nodiscard]] float content_scale() const;
    /// Seconds from one refresh of the monitor to the next.
    [[nodiscard]] double refresh_period() const { return refresh_period_; }
    /// Whether OpenGL draws on the processor.
    [[nodiscard]] bool software() const { return software_; }

    /// What has happened. The reader clears it.
    InputQueue input;
    std::vector<std::filesystem::path> dropped;
    bool close_asked = false;
    bool needs_frame = true;  ///< it was resized or uncovered, or got the focus

private:
    void create(std::optional<float> chosen_scale);
    void listen();
    void measure();

    GLFWwindow* handle_ = nullptr;
    std::array<GLFWcursor*, ImGuiMouseCursor_COUNT> cursors_{};
    ImGuiMouseCursor cursor_ = ImGuiMouseCursor_Arrow;
    std::string title_;
    double refresh_period_ = 1.0 / 60;
    PixelSize pixels_;
    double pixels_per_unit_ = 1;  ///< some systems measure windows in larger units
    bool minimised_ = false;
    bool software_ = false;
};

}  // namespace keyline
