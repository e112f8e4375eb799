// The buttons and read-outs that lie on the picture.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "viewer/render/renderer.hpp"
#include "viewer/ui/viewport/view_control.hpp"

namespace keyline {

/// "Free view", "Front" and the like, or the name of the camera that is looked through.
std::string view_title(Workspace& workspace);

class ViewportControls {
public:
    ViewportControls(ViewportState& state, ViewControl& control)
        : state_(state), control_(control) {}

    /// `options` are those of the main picture.
    void draw(const DrawOptions& options);
    /// Whether one of them took up that place on the last frame.
    [[nodiscard]] bool covers(ImVec2 place) const;

private:
    struct Area {
        ImVec2 min;
        ImVec2 max;
    };

    /// Lays a dark bar at `place`, and puts the cursor on its first item.
    void begin_bar(ImVec2 place, ImVec2 anchor, float content_width);
    /// A button that paints nothing. Returns whether it was clicked.
    bool bare_button(const char* id, const Area& area);
    void draw_tools();
    void draw_view_bar();
    void draw_drawing_bar();
    void draw_axes();
    void draw_inset(DrawOptions options);
    void draw_frame_time(Quality quality);

    ViewportState& state_;
    ViewControl& control_;
    std::vector<Area> areas_;
    Picture inset_;
    std::array<float, 90> frame_costs_{};  ///< seconds, the latest last
};

}  // namespace keyline
