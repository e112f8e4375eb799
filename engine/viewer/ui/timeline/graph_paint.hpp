// What the graph editor paints for one curve, besides its line.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "viewer/ui/timeline/value_axis.hpp"

namespace keyline {

/// A curve with all that it takes to place it on the screen. It is good for one frame's state.
struct PlottedCurve {
    const TimelineState& state;
    ListedCurve curve;
    const ShownChannel& channel;
    ValueScale scale;

    [[nodiscard]] std::uint32_t component() const { return curve.ref.component; }
    [[nodiscard]] KeyTimes times() const { return channel.times(component()); }
    [[nodiscard]] ImVec2 place(const Vec2& point) const {
        return {state.axis.x_of(point.x), scale.y_of(point.y)};
    }
    [[nodiscard]] ImVec2 key_place(std::uint32_t key) const {
        return place(channel.point(component(), key));
    }
};

struct HandleTip {
    KeyRef key;
    TimeSide side = TimeSide::after;
    ImVec2 place;
};

/// The handles of the selected keys that are in view; none if those are too many to tell apart.
std::vector<HandleTip> handle_tips(const PlottedCurve& plotted);
/// A slope ends in a square and a free handle in a circle. A broken key's are hollow.
void paint_handle(const PlottedCurve& plotted, const HandleTip& tip, bool lit);

/// The keys in view, as far as they can be told apart, and a B-spline's control polygon.
void paint_keys(const PlottedCurve& plotted, ImU32 color, bool small);
void paint_selected_keys(const PlottedCurve& plotted);

/// C0, C1, C2 or "jump" by each inner key that has room for it.
void paint_continuity(const PlottedCurve& plotted, const Strip& area);
/// Velocity and acceleration, as far as they are switched on, each scaled to fill `area`.
void paint_derivatives(const PlottedCurve& plotted, const Strip& area);

/// Lines at round values, and apart from them their labels, which go over the curves.
void paint_value_grid(const ValueScale& scale, const Strip& area);
void paint_value_labels(const ValueScale& scale, const Strip& area, ImU32 color, const char* unit);

/// Small text on a plate, with one corner at `anchor`: (0, 0) is its top left, (1, 1) its bottom
/// right. Returns the plate.
Strip paint_plate(ImVec2 anchor, ImVec2 corner, std::string_view text, ImU32 color);

}  // namespace keyline
