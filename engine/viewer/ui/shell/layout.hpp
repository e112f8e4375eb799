#pragma once

#include <functional>

#include <imgui.h>

#include "viewer/ui/commands.hpp"

namespace keyline {

class Workspace;

/// Shares the window out among the panels, with splitters between them. Their sizes are settings.
class Layout {
public:
    /// Registers the commands for the layout and the scale.
    explicit Layout(Workspace& workspace);

    /// Calls `fill` in a child window for each panel that shows, the viewport last.
    void draw(const std::function<void(Panel)>& fill);

    /// 1 for 100%: the monitor's scale times the user's.
    [[nodiscard]] float scale(float monitor_scale) const;

private:
    struct Splitter;

    [[nodiscard]] float size_of(const Splitter& splitter, float room) const;
    void draw_splitter(const Splitter& splitter, ImVec2 min, ImVec2 max, float size);

    Workspace& workspace_;
    bool viewport_alone_ = false;
    float dragged_from_ = 0;
};

}  // namespace keyline
