#pragma once

#include <cstdint>

#include "viewer/ui/timeline/timeline_state.hpp"

namespace keyline {

/// What the wheel and a panning drag asked of the vertical direction on this frame.
struct VerticalInput {
    float pan = 0;      ///< pixels
    float wheel = 0;    ///< clicks, with Ctrl
    bool menu = false;  ///< the right button was clicked, not dragged
};

/// Whether the mouse is down on the last item in order to pan: by the middle or right button, or
/// by the left with Alt.
bool is_panning();
/// Zooms and pans the time axis for the last item, and returns what is left for that item to do.
VerticalInput navigate_time(TimelineState& state, bool hovered);
/// While something is dragged beyond either side, moves the time axis on to follow it.
void follow_pointer(TimelineState& state);

/// The grid of times, with shade outside what is played, for behind the keys.
void paint_time_grid(const TimelineState& state, const Strip& area);
void paint_playhead_line(const TimelineState& state, const Strip& area);

/// The scale of times with its key marks, loop range and flags, and the bar that scrolls it.
class Ruler {
public:
    explicit Ruler(TimelineState& state) : state_(state) {}

    void take_input(const Strip& area);
    void paint(const Strip& area) const;
    void draw_scroll_bar(const Strip& area);

private:
    enum class Grip : std::uint8_t { none, playhead, start, end, whole };

    [[nodiscard]] Grip grip_at(const Strip& area, ImVec2 point) const;
    [[nodiscard]] const TimeMark* mark_at(const Strip& area, ImVec2 point) const;
    void drag(double time);
    void draw_menu();
    void paint_ticks(const Strip& area) const;
    void paint_loop_range(const Strip& area) const;
    void paint_playhead(const Strip& area) const;

    TimelineState& state_;
    Grip held_ = Grip::none;
    Grip pointed_ = Grip::none;
    double menu_time_ = 0;
    Grip bar_held_ = Grip::none;
    TimeRange bar_extent_;
    TimeRange bar_shown_;
};

}  // namespace keyline
