// Input in the order that it happened, handed out a frame's worth at a time. ImGui sees one state
// of the mouse and keys for each frame, so without this a click or a keystroke within one slow
// frame would be lost, or land where the pointer went next.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include <keyline/base/math.hpp>

#include "viewer/ui/keyboard.hpp"

namespace keyline {

struct InputEvent {
    enum class Kind : std::uint8_t { move, leave, button, wheel, key, modifiers, text, blur };

    Kind kind = Kind::move;
    double time = 0;  ///< seconds
    Vec2 amount{0};   ///< where the pointer is, in pixels, or the turn of the wheel
    int button = 0;   ///< left, right, middle
    bool down = false;
    bool repeat = false;
    Chord chord;        ///< a key, and the modifiers of a key, button or change of modifiers
    std::string place;  ///< the key's name on a US keyboard
    char32_t character = 0;
};

struct FrameInput {
    std::optional<Vec2> pointer;  ///< nothing while it is outside the window
    std::array<bool, 3> buttons{};
    bool double_click = false;  ///< a press on this frame came quickly after the last
    Vec2 wheel{0};
    Chord modifiers;
    Keyboard keyboard;
    std::string text;
    bool any = false;  ///< whether any event went into it
};

class InputQueue {
public:
    void push(InputEvent event);
    [[nodiscard]] bool empty() const { return events_.empty(); }

    /// The events up to the first that must wait for a frame of its own. While `typing`, a run of
    /// letters goes into one frame. While `hold` is set, only the pointer's movement goes on.
    const FrameInput& next_frame(bool typing, bool hold = false);

private:
    void apply(const InputEvent& event);

    std::deque<InputEvent> events_;
    FrameInput frame_;
    std::vector<std::string> held_;
    double last_press_ = -infinity;
    bool settling_ = false;  ///< the last frame's click or key may open something on this one
};

}  // namespace keyline
