#pragma once

#include "viewer/ui/timeline/timeline_state.hpp"

namespace keyline {

/// Choosing which clips play, and the commands that add, rename, copy, trim and delete them.
class ClipControls {
public:
    explicit ClipControls(TimelineState& state);

    /// A combo box of ImGui's item width.
    void draw_picker();
    void draw_dialog();

private:
    /// The clip that commands act on and new channels go to: the last of those playing.
    [[nodiscard]] ClipId current() const;
    void add_commands();
    void draw_choices();
    void trim();

    TimelineState& state_;
    Workspace& workspace_;
    bool dialog_open_ = false;
};

}  // namespace keyline
