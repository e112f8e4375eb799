// What the widgets keep from frame to frame. It hangs on ImGui's own context, so that they can be
// called as plainly as ImGui's.
#pragma once

#include <optional>
#include <string>

#include <imgui.h>

#include <keyline/base/math.hpp>

#include "viewer/ui/keyboard.hpp"
#include "viewer/ui/window/fonts.hpp"

namespace keyline {

/// The one number field that is being dragged or typed into.
struct NumberEntry {
    double dragged_to = 0;
    bool dragged = false;

    ImGuiID typing = 0;
    int typing_since = 0;  ///< ImGui's frame count
    std::string text;
    std::string first_text;

    ImGuiID previous = 0;     ///< the field drawn last, where Shift+Tab goes
    ImGuiID wanted = 0;       ///< starts typing when it is next drawn
    bool wants_next = false;  ///< so does the next field on this frame
};

struct UiContext {
    float scale = 0;
    Fonts fonts;
    Keyboard keys;  ///< also while text is typed or a dialog is open

    int settling_frames = 0;
    double wanted_in = infinity;  ///< seconds until a widget wants another frame
    /// Frames for which keys and clicks stay queued, because a field is about to take the focus.
    int input_hold = 0;
    double pointer_still_since = 0;
    int tooltip_frame = -1;  ///< when one was last shown

    NumberEntry number;
    ImGuiID draft_field = 0;  ///< the text field that is being typed into
    std::string draft;
    bool committed_text = false;  ///< a field gave up typed text on this frame

    ImVec2 viewport_min;
    ImVec2 viewport_max;
    std::string front_dialog;  ///< while set, other modal dialogs stand back
    int modal_frame = -1;      ///< when one was last shown
    double modal_since = 0;
    bool in_modal = false;  ///< between `begin_dialog` and `end_dialog`

    std::optional<std::string> probe;  ///< this frame's landmarks, under a window test

    /// ImGui lays out from the sizes of the frame before, so a change takes a few frames to show.
    void unsettle() { settling_frames = 3; }

    /// Gives the keyboard to the next item, and loses nothing that is typed meanwhile.
    void focus_next_item() {
        ImGui::SetKeyboardFocusHere();
        input_hold = 3;
    }
};

inline UiContext& ui_context() {
    return *static_cast<UiContext*>(ImGui::GetIO().UserData);
}

}  // namespace keyline
