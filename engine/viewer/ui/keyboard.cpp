#include "viewer/ui/keyboard.hpp"

#include <keyline/base/words.hpp>

namespace keyline {

std::optional<Chord> parse_chord(std::string_view text) {
    static constexpr auto named_keys =
        word_list("Space", "Enter", "Escape", "Tab", "Backspace", "Delete", "Insert", "Left",
                  "Right", "Up", "Down", "Home", "End", "PageUp", "PageDown", "F1", "F2", "F3",
                  "F4", "F5", "F6", "F7", "F8", "F9", "F10", "F11", "F12");
    const auto take = [&](std::string_view prefix) {
        const bool found = text.starts_with(prefix);
        text.remove_prefix(found ? prefix.size() : 0);
        return found;
    };
    Chord chord;
    for (std::size_t before = 0; before != text.size();) {
        before = text.size();
        chord.ctrl |= take("Ctrl+");
        chord.shift |= take("Shift+");
        chord.alt |= take("Alt+");
    }
    const bool printed =
        text.size() == 1 && text[0] > ' ' && text[0] <= '~' && (text[0] < 'a' || text[0] > 'z');
    if (!printed && std::ranges::count(named_keys, text) == 0) {
        return std::nullopt;
    }
    chord.key = text;
    return chord;
}

}  // namespace keyline
