// Keys by name. A letter, digit or sign is named by what the user's layout prints on it: "Z", "1",
// "[". The others are Space, Enter, Escape, Tab, Backspace, Delete, Insert, Left, Right, Up, Down,
// Home, End, PageUp, PageDown and F1 to F12. The keypad gives the same names.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace keyline {

struct Chord {
    std::string key;
    bool ctrl = false;
    bool shift = false;
    bool alt = false;

    bool operator==(const Chord&) const = default;
};

/// Reads "F", "Ctrl+Shift+Z" or "Alt+Left". Nothing if it names no key.
std::optional<Chord> parse_chord(std::string_view text);

struct KeyPress {
    Chord chord;
    bool repeat = false;
};

/// The keys of this frame, for tools that cannot be commands. It is empty while text is typed.
/// Shift, Ctrl and Alt on their own are in `ImGui::GetIO()`.
struct Keyboard {
    std::vector<KeyPress> presses;
    std::vector<std::string> down;  ///< named by place, as on a US keyboard

    /// Whether it went down since the last frame, with any modifiers.
    [[nodiscard]] bool pressed(std::string_view key) const {
        return std::ranges::any_of(presses, [key](const KeyPress& press) {
            return !press.repeat && press.chord.key == key;
        });
    }

    /// By place, so that W, A, S and D form a cross on every layout. A tap counts for one frame.
    /// Holding a key does not by itself bring more frames: ask for them.
    [[nodiscard]] bool held(std::string_view place) const {
        return std::ranges::count(down, place) > 0;
    }
};

}  // namespace keyline
