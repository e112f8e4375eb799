#include "viewer/ui/window/input_queue.hpp"

#include <algorithm>
#include <utility>

#include <keyline/base/text.hpp>

namespace keyline {
namespace {

constexpr double double_click_seconds = 0.35;

/// Whether the event only adds to text that is being typed.
bool is_typing_event(const InputEvent& event, bool typing) {
    const Chord& chord = event.chord;
    return event.kind == InputEvent::Kind::text ||
           (typing && event.kind == InputEvent::Kind::key && !chord.ctrl &&
            (chord.key.size() == 1 || chord.key == "Space"));
}

}  // namespace

void InputQueue::push(InputEvent event) {
    // Repeats that pile up behind slow frames would go on after the key is let go.
    if (event.repeat && std::ranges::any_of(events_, &InputEvent::repeat)) {
        return;
    }
    events_.push_back(std::move(event));
}

void InputQueue::apply(const InputEvent& event) {
    using Kind = InputEvent::Kind;
    switch (event.kind) {
        case Kind::move:
            frame_.pointer = event.amount;
            break;
        case Kind::leave:
            if (frame_.buttons == std::array<bool, 3>{}) {
                frame_.pointer.reset();
            }
            break;
        case Kind::button:
            frame_.buttons.at(static_cast<std::size_t>(event.button)) = event.down;
            frame_.modifiers = event.chord;
            if (event.down) {
                frame_.double_click =
                    event.time - std::exchange(last_press_, event.time) < double_click_seconds;
            }
            break;
        case Kind::wheel:
            frame_.wheel += event.amount;
            break;
        case Kind::key:
            std::erase(held_, event.place);
            if (event.down) {
                last_press_ =
                    event.repeat ? last_press_ : -infinity;  // no double click spans a key
                held_.push_back(event.place);
                frame_.modifiers = event.chord;
                frame_.keyboard.presses.push_back({event.chord, event.repeat});
                frame_.keyboard.down.push_back(event.place);
            }
            break;
        case Kind::modifiers:
            frame_.modifiers = event.chord;
            break;
        case Kind::text:
            append_utf8(frame_.text, event.character);
            break;
        case Kind::blur:
            held_.clear();
            frame_.modifiers = {};
            break;
    }
    frame_.any = true;
}

const FrameInput& InputQueue::next_frame(bool typing, bool hold) {
    using Kind = InputEvent::Kind;
    frame_ = {.pointer = frame_.pointer, .buttons = frame_.buttons, .modifiers = frame_.modifiers};
    hold |= std::exchange(settling_, false);
    bool moved = false;
    bool scrolled = false;
    bool typed = false;
    bool acted = false;
    for (; !events_.empty() && !acted; events_.pop_front()) {
        const InputEvent& event = events_.front();
        const bool pointing = event.kind == Kind::move || event.kind == Kind::leave;
        const bool text = is_typing_event(event, typing);
        const bool act =
            event.kind == Kind::button || (event.kind == Kind::key && event.down && !text);
        // A click or a key acts on what the last frame showed under the pointer.
        if (pointing ? scrolled
                     : hold || (act && (moved || typed || scrolled)) ||
                           (event.kind == Kind::wheel && moved) ||
                           (event.kind == Kind::modifiers && (moved || scrolled || typed))) {
            break;
        }
        apply(event);
        moved |= pointing;
        scrolled |= event.kind == Kind::wheel;
        typed |= text && typing;
        acted = act;
        settling_ = act && (event.kind == Kind::key ? typing || !event.repeat : !event.down);
    }
    // The character that a key gave belongs to the same frame, or a field that the key opens would
    // get it.
    if (acted && !events_.empty() && events_.front().kind == Kind::text) {
        apply(events_.front());
        events_.pop_front();
    }
    std::vector<std::string>& down = frame_.keyboard.down;
    down.insert(down.end(), held_.begin(), held_.end());
    return frame_;
}

}  // namespace keyline
