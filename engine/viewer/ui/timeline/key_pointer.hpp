#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "viewer/edit/keys/key_edits.hpp"
#include "viewer/ui/timeline/timeline_state.hpp"

namespace keyline {

/// Where an editor has put the keys. Only keys that may be edited count.
class KeyLayout {
public:
    virtual ~KeyLayout() = default;

    /// Asked on every frame, so it must not cost as much as the keys that a mark stands for.
    [[nodiscard]] virtual bool has_key_at(ImVec2 point) const = 0;
    /// Those that a click at `point` is on.
    [[nodiscard]] virtual std::vector<KeyRef> keys_at(ImVec2 point) const = 0;
    /// Those that a click picks if it is on none, such as the key that shapes the curve there.
    [[nodiscard]] virtual std::vector<KeyRef> keys_near(ImVec2 point) const = 0;
    [[nodiscard]] virtual std::vector<KeyRef> keys_in(const Strip& box) const = 0;
    /// The curves that a key added at `point` goes on.
    [[nodiscard]] virtual std::vector<CurveRef> curves_at(ImVec2 point) const = 0;
    /// The box around the selected keys. It has no height in an editor that shows no values.
    [[nodiscard]] virtual Strip selection_box() const = 0;
    /// The value of a curve that lies at the height `y`, in an editor that shows values.
    [[nodiscard]] virtual std::optional<double> value_at(const CurveRef& curve, float y) const = 0;
};

/// Selecting, moving, scaling and adding keys with the mouse, alike in both editors.
class KeyPointer {
public:
    explicit KeyPointer(TimelineState& state) : state_(state) {}

    /// Call after the editor's item. A press counts if it is `hovered`; `menu` opens the menu.
    void take_input(const KeyLayout& layout, bool hovered, bool menu);
    /// The box being dragged out, and the grips that scale the selection.
    void paint(const KeyLayout& layout) const;

    [[nodiscard]] bool dragging() const { return action_ != Action::none && started_; }
    /// Whether the pointer rests on a key.
    [[nodiscard]] bool on_key() const { return on_key_; }
    /// What can be done just now, for the editor to show; may be empty.
    [[nodiscard]] const char* advice() const;

    /// Asks for the window in which the selected keys' numbers are typed.
    void open_numbers() { numbers_wanted_ = true; }

private:
    enum class Action : std::uint8_t { none, box, move, left, right, top, bottom };

    [[nodiscard]] std::optional<Strip> grip(const Strip& box, Action side) const;
    [[nodiscard]] Action grip_at(const KeyLayout& layout, ImVec2 point) const;
    void press(const KeyLayout& layout);
    void double_click(const KeyLayout& layout);
    void release(const KeyLayout& layout);
    /// Whether the drag asks for something other than on its last frame.
    bool asks_anew(double in_time, double in_value);
    void move(const KeyLayout& layout);
    void scale_time();
    void scale_values(const KeyLayout& layout);
    void draw_menu(const KeyLayout& layout, bool open);
    void add_keys(std::span<const CurveRef> curves, float x);

    TimelineState& state_;
    Action action_ = Action::none;
    Action pointed_grip_ = Action::none;
    bool started_ = false;  ///< the pointer has left the place where it was pressed
    bool copying_ = false;
    bool was_selected_ = false;
    bool numbers_wanted_ = false;
    bool numbers_on_release_ = false;
    bool on_key_ = false;
    std::vector<KeyRef> pressed_;
    std::optional<std::array<double, 2>> asked_;

    // As they were at the press.
    ImVec2 press_point_;
    double press_time_ = 0;
    double key_time_ = 0;
    TimeRange range_;
    Strip box_;

    ImVec2 menu_point_;
    std::vector<CurveRef> menu_curves_;
};

}  // namespace keyline
