#include "viewer/ui/timeline/ruler.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/timeline/playback.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

/// Calls `visit(time, x, labelled)` for each line of the grid that is in view.
template <class Visit>
void for_each_time_line(const TimelineState& state, const Visit& visit) {
    const TimeAxis& axis = state.axis;
    const TimeGrid grid =
        axis.grid(state.option(TimelineOption::seconds) ? 0 : state.workspace.scene().fps);
    const double step = grid.major / grid.parts;
    const double first = std::floor(axis.shown.start / grid.major) * grid.parts;
    const auto count = static_cast<int>(axis.shown.length() / step) + grid.parts + 2;
    for (int line = 0; line < count; ++line) {
        const double time = (first + line) * step;
        visit(time, std::floor(axis.x_of(time)), line % grid.parts == 0);
    }
}

bool has_moved(ImGuiMouseButton button) {
    return ImGui::GetIO().MouseDragMaxDistanceSqr[button] > px(4) * px(4);
}

/// The top of the ruler belongs to the loop range and the flags, and the rest to the playhead.
float loop_band_bottom(const Strip& area) {
    return area.min.y + px(11);
}

}  // namespace

bool is_panning() {
    return ImGui::IsItemActive() &&
           (ImGui::IsMouseDown(ImGuiMouseButton_Middle) ||
            ImGui::IsMouseDown(ImGuiMouseButton_Right) ||
            (ImGui::IsMouseDown(ImGuiMouseButton_Left) && ImGui::GetIO().KeyAlt));
}

VerticalInput navigate_time(TimelineState& state, bool hovered) {
    const ImGuiIO& io = ImGui::GetIO();
    VerticalInput vertical;
    if (is_panning() && !ImGui::IsItemActivated() && !state.workspace.document.in_gesture() &&
        (!ImGui::IsMouseDown(ImGuiMouseButton_Right) || has_moved(ImGuiMouseButton_Right))) {
        state.axis.pan(io.MouseDelta.x);
        vertical.pan = io.MouseDelta.y;
        ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeAll);
    }
    if (hovered) {
        state.axis.pan((io.MouseWheelH + (io.KeyShift ? io.MouseWheel : 0)) * px(60));
        if (io.KeyCtrl) {
            vertical.wheel = io.MouseWheel;
        } else if (!io.KeyShift && io.MouseWheel != 0) {
            state.axis.zoom(std::pow(1.2, double{-io.MouseWheel}), io.MousePos.x);
        }
        vertical.menu = ImGui::IsMouseReleased(ImGuiMouseButton_Right) &&
                        !has_moved(ImGuiMouseButton_Right) &&
                        !state.workspace.document.in_gesture();
    }
    return vertical;
}

void follow_pointer(TimelineState& state) {
    TimeAxis& axis = state.axis;
    const float x = ImGui::GetIO().MousePos.x;
    const float beyond = x - std::clamp(x, axis.left, axis.left + axis.width);
    if (ImGui::IsMousePosValid() && (beyond > 0 || (beyond < 0 && axis.shown.start > 0))) {
        const auto seconds = static_cast<float>(std::min(state.workspace.frame_interval(), 0.1));
        axis.pan(-std::clamp(beyond, -px(12), px(12)) * 40 * seconds);
        state.workspace.request_frame();
    }
}

void paint_time_grid(const TimelineState& state, const Strip& area) {
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    const TimeRange played = state.workspace.timeline.range();
    if (played.length() > 0) {
        const float start = std::clamp(state.axis.x_of(played.start), area.min.x, area.max.x);
        const float end = std::clamp(state.axis.x_of(played.end), area.min.x, area.max.x);
        draw.AddRectFilled(area.min, {start, area.max.y}, theme::fade(theme::shade, 0.7F));
        draw.AddRectFilled({end, area.min.y}, area.max, theme::fade(theme::shade, 0.7F));
    }
    for_each_time_line(state, [&](double, float x, bool labelled) {
        if (labelled) {
            draw.AddRectFilled({x, area.min.y}, {x + px(1), area.max.y}, theme::faint_line);
        }
    });
}

void paint_playhead_line(const TimelineState& state, const Strip& area) {
    const float x = std::floor(state.axis.x_of(state.workspace.timeline.time()));
    ImGui::GetWindowDrawList()->AddRectFilled({x, area.min.y}, {x + px(1), area.max.y},
                                              theme::accent);
}

Ruler::Grip Ruler::grip_at(const Strip& area, ImVec2 point) const {
    const TimeRange played = state_.workspace.timeline.range();
    if (point.y < loop_band_bottom(area) && played.length() > 0) {
        const float to_start = std::abs(point.x - state_.axis.x_of(played.start));
        const float to_end = std::abs(point.x - state_.axis.x_of(played.end));
        if (std::min(to_start, to_end) < px(8)) {
            return to_start < to_end ? Grip::start : Grip::end;
        }
    }
    return Grip::playhead;
}

const TimeMark* Ruler::mark_at(const Strip& area, ImVec2 point) const {
    const TimeMark* nearest = nullptr;
    float least = point.y > area.max.y - px(10) ? px(6) : 0;
    for (const TimeMark& mark : state_.workspace.marks) {
        if (const float away = std::abs(state_.axis.x_of(mark.time) - point.x); away < least) {
            least = away;
            nearest = &mark;
        }
    }
    return nearest;
}

void Ruler::drag(double time) {
    follow_pointer(state_);
    if (held_ == Grip::playhead) {
        Timeline& timeline = state_.workspace.timeline;
        timeline.pause();
        timeline.seek(std::max(ImGui::GetIO().KeyShift ? time : state_.snapped(time),
                               state_.whole_range().start));
    } else {
        set_loop_end(state_, held_ == Grip::start ? TimeSide::before : TimeSide::after,
                     state_.snapped(time));
    }
}

void Ruler::take_input(const Strip& area) {
    Workspace& workspace = state_.workspace;
    const ImVec2 mouse = ImGui::GetIO().MousePos;
    const bool hovered = area.take_pointer("ruler");
    const TimeMark* mark = hovered && held_ == Grip::none ? mark_at(area, mouse) : nullptr;
    pointed_ = held_ != Grip::none ? held_ : hovered ? grip_at(area, mouse) : Grip::none;
    if (hovered && ImGui::IsMouseClicked(ImGuiMouseButton_Left) && !is_panning()) {
        held_ = mark ? Grip::none : pointed_;
        if (mark) {
            workspace.timeline.pause();
            workspace.timeline.seek(mark->time);
            if (mark->node < workspace.scene().nodes.size()) {
                workspace.selection().select(mark->node);
            }
            workspace.show_problems = true;
        }
    }
    if (held_ != Grip::none) {
        drag(state_.axis.time_at(mouse.x));
        held_ = ImGui::IsMouseDown(ImGuiMouseButton_Left) ? held_ : Grip::none;
    } else if (mark) {
        tooltip_here(mark->text);
    } else if (pointed_ == Grip::start || pointed_ == Grip::end) {
        tooltip("Drag to set the loop range");
    }
    if (pointed_ == Grip::start || pointed_ == Grip::end) {
        ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeEW);
    }
    if (navigate_time(state_, hovered).menu) {
        menu_time_ = state_.snapped(state_.axis.time_at(mouse.x));
        ImGui::OpenPopup("ruler menu");
    }
    draw_menu();
}

void Ruler::draw_menu() {
    if (!ImGui::BeginPopup("ruler menu")) {
        return;
    }
    if (menu_item("Start loop range here")) {
        set_loop_end(state_, TimeSide::before, menu_time_);
    }
    if (menu_item("End loop range here")) {
        set_loop_end(state_, TimeSide::after, menu_time_);
    }
    for (const char* name :
         {"Set loop range to the keyed part", "Set loop range to the selected keys",
          "Clear loop range", "Trim clip to loop range"}) {
        command_item(state_.workspace, name);
    }
    ImGui::Separator();
    for (const char* name : {"Show seconds", "Snap to frames", "Frame all keys"}) {
        command_item(state_.workspace, name);
    }
    ImGui::EndPopup();
}

void Ruler::paint_ticks(const Strip& area) const {
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    const bool seconds = state_.option(TimelineOption::seconds);
    const double units = state_.units_per_second();
    const double step = state_.axis.grid(seconds ? 0 : units).major * units;
    const float playhead =
        std::clamp(state_.axis.x_of(state_.workspace.timeline.time()), area.min.x + px(14),
                   std::max(area.max.x - px(14), area.min.x + px(14)));
    for_each_time_line(state_, [&](double time, float x, bool labelled) {
        draw.AddRectFilled({x, area.max.y - px(labelled ? 8 : 3)}, {x + px(1), area.max.y},
                           theme::line);
        if (labelled) {
            const std::string label = format_to_step(time * units, step) + (seconds ? " s" : "");
            const float half = text_width(label) / 2;
            if (std::abs(x - playhead) > half + px(seconds ? 26 : 16) && x - half > area.min.x &&
                x + half < area.max.x) {
                paint_text({std::round(x - half), area.min.y + px(7)}, label,
                           time < -1e-9 ? theme::faint : theme::dim);
            }
        }
    });
}

void Ruler::paint_loop_range(const Strip& area) const {
    const Timeline& timeline = state_.workspace.timeline;
    if (timeline.range().length() <= 0) {
        return;
    }
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    const float start = state_.axis.x_of(timeline.range().start);
    const float end = state_.axis.x_of(timeline.range().end);
    const ImU32 color = timeline.loop_range() ? theme::accent : theme::faint;
    const float top = area.min.y;
    draw.AddRectFilled({start, top + px(2)}, {end, top + px(4)}, theme::fade(color, 0.6F));
    for (const Grip grip : {Grip::start, Grip::end}) {
        const float x = grip == Grip::start ? start : end;
        draw.AddRectFilled({x - px(4), top}, {x + px(5), top + px(6)},
                           pointed_ == grip ? theme::bright : color, px(2));
        landmark(grip == Grip::start ? "loop start" : "loop end", ImVec2(x, top + px(3)));
    }
}

void Ruler::paint_playhead(const Strip& area) const {
    const Timeline& timeline = state_.workspace.timeline;
    const bool whole_frames = timeline.playing() && !state_.option(TimelineOption::seconds);
    const double fps = state_.workspace.scene().fps;
    const std::string label = state_.format_time(
        whole_frames ? std::floor(timeline.time() * fps) / fps : timeline.time());
    const float line = std::floor(state_.axis.x_of(timeline.time())) + px(0.5F);
    const float half = std::max(text_width(label) / 2 + px(5), px(10));
    // Out of view, its label waits at the side where it went, and is darker.
    const bool in_view = line >= area.min.x && line <= area.max.x;
    const float x = std::max(std::min(line, area.max.x - half), area.min.x + half);
    paint_playhead_line(state_, {{area.min.x, area.min.y + px(8)}, area.max});
    ImGui::GetWindowDrawList()->AddRectFilled({x - half, area.min.y + px(6)},
                                              {x + half, area.min.y + px(21)},
                                              in_view ? theme::accent : theme::accent_fill, px(4));
    paint_text({std::round(x - text_width(label) / 2), area.min.y + px(7)}, label,
               in_view ? theme::gutter : theme::text);
    probe_value("playhead label", label);
}

void Ruler::paint(const Strip& area) const {
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    const TimeAxis& axis = state_.axis;
    draw.PushClipRect(area.min, area.max, true);
    ImGui::PushFont(theme::small_font());
    paint_ticks(area);
    paint_loop_range(area);

    const auto tallies = state_.list().times();
    const auto selected = state_.selected_times();
    const float y = area.max.y - px(4.5F);
    std::vector<float> places;
    axis.add_places(places, tallies.size(), [&](std::size_t index) { return tallies[index].time; });
    paint_key_marks(places, y, px(3), theme::dim);
    places.clear();
    axis.add_places(places, selected.size(), [&](std::size_t index) { return selected[index]; });
    paint_key_marks(places, y, px(3), theme::selected);

    for (const TimeMark& mark : state_.workspace.marks) {
        const ImVec2 foot(axis.x_of(mark.time), area.max.y);
        if (area.holds(foot)) {
            draw.AddTriangleFilled(foot + px(-5.5F, 0), foot + px(0, -10), foot + px(5.5F, 0),
                                   mark.color);
        }
    }
    paint_playhead(area);
    ImGui::PopFont();
    draw.PopClipRect();
    if (probing()) {
        probe_value("time axis", fmt::format("{} {}", axis.x_of(0), 1 / axis.seconds_per_pixel()));
    }
}

void Ruler::draw_scroll_bar(const Strip& area) {
    TimeAxis& axis = state_.axis;
    const bool hovered = area.take_pointer("time scroll bar");
    if (!ImGui::IsItemActive()) {
        bar_held_ = Grip::none;
        const TimeRange whole = state_.whole_range();
        bar_extent_ = {std::min(whole.start - whole.length() / 8, axis.shown.start),
                       std::max(whole.end + whole.length() / 2, axis.shown.end)};
    }
    const TimeAxis bar{area.min.x + px(4), area.width() - px(8), bar_extent_};
    const float mouse = ImGui::GetIO().MousePos.x;
    const float middle = bar.x_of((axis.shown.start + axis.shown.end) / 2);
    const float half = std::max(bar.x_of(axis.shown.end) - middle, px(16));
    const Grip pointed = std::abs(std::abs(mouse - middle) - half) > px(7) ? Grip::whole
                         : mouse < middle                                  ? Grip::start
                                                                           : Grip::end;
    if (ImGui::IsItemActivated()) {
        bar_held_ = pointed;
        if (pointed == Grip::whole && std::abs(mouse - middle) > half) {
            axis.pan(axis.x_of((axis.shown.start + axis.shown.end) / 2) -
                     axis.x_of(bar.time_at(mouse)));
        }
        bar_shown_ = axis.shown;
    }
    if (bar_held_ != Grip::none) {
        const double moved =
            double{ImGui::GetMouseDragDelta(ImGuiMouseButton_Left, 0).x} * bar.seconds_per_pixel();
        const double most = bar_shown_.length() * 0.98;
        axis.show({bar_shown_.start + (bar_held_ == Grip::start ? std::min(moved, most)
                                       : bar_held_ == Grip::end ? 0
                                                                : moved),
                   bar_shown_.end + (bar_held_ == Grip::end     ? std::max(moved, -most)
                                     : bar_held_ == Grip::start ? 0
                                                                : moved)});
    }
    if ((bar_held_ == Grip::none ? (hovered ? pointed : Grip::whole) : bar_held_) != Grip::whole) {
        ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeEW);
    }
    tooltip("Drag to pan, or drag an end to zoom");

    ImDrawList& draw = *ImGui::GetWindowDrawList();
    const float y = area.center().y;
    const bool lit = hovered || bar_held_ != Grip::none;
    draw.AddRectFilled({middle - half, y - px(2.5F)}, {middle + half, y + px(2.5F)},
                       lit ? theme::hover : theme::control, px(2.5F));
    for (const float x : {middle - half + px(2), middle + half - px(2)}) {
        draw.AddCircleFilled({x, y}, px(3), lit ? theme::dim : theme::faint);
    }
}

}  // namespace keyline
