#include "viewer/ui/timeline/playback.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

struct LoopChoice {
    const char* name;
    const char* icon;
    const char* help;
};

/// In the order of `LoopMode`.
constexpr std::array loop_choices{
    LoopChoice{"Loop", icon::loop, "At the end, start again."},
    LoopChoice{"Ping-pong", icon::ping_pong, "At each end, turn round."},
    LoopChoice{"Play once", icon::once, "At the end, stop."}};

void go_to(Timeline& timeline, double time) {
    timeline.pause();
    timeline.seek(time);
}

/// Stops on a frame if snapping is on, so that a key made next does not fall between two.
void stop_playing(TimelineState& state) {
    Timeline& timeline = state.workspace.timeline;
    const TimeRange range = timeline.range();
    go_to(timeline, std::max(std::min(state.snapped(timeline.time()), range.end), range.start));
}

/// To the nearest key of the curves in hand on one side of the playhead.
void go_to_key(TimelineState& state, TimeSide side) {
    state.update();
    const double now = state.workspace.timeline.time();
    const double way = side == TimeSide::after ? 1 : -1;
    double nearest = way * infinity;
    for (const ListedCurve& curve : state.subject()) {
        const KeyTimes times(state.workspace.scene(), curve.ref);
        const double from = now + way * time_slack(now);
        const std::uint32_t key = way > 0 ? times.first_from(from) : times.last_until(from);
        if (key < times.size() && way * times[key] >= way * from) {
            nearest = way * std::min(way * nearest, way * times[key]);
        }
    }
    go_to(state.workspace.timeline, nearest);
}

void add_stepping_commands(TimelineState& state) {
    Workspace& workspace = state.workspace;
    Timeline& timeline = workspace.timeline;
    const auto add = [&](const char* name, const char* icon, const char* shortcut, const char* help,
                         std::function<void()> run) {
        workspace.commands.add({.name = name,
                                .menu = "Play",
                                .group = 20,
                                .icon = icon,
                                .help = help,
                                .shortcut = shortcut,
                                .repeats = true,
                                .run = std::move(run)});
    };
    add("Previous frame", icon::chevron_left, "Left", "Step back one frame.",
        [&] { timeline.step_frames(-1, workspace.scene().fps); });
    add("Next frame", icon::chevron_right, "Right", "Step on one frame.",
        [&] { timeline.step_frames(1, workspace.scene().fps); });
    add("Previous key", icon::step_back, "Down",
        "Go to the previous key of the selected nodes, or of any.",
        [&] { go_to_key(state, TimeSide::before); });
    add("Next key", icon::step_forward, "Up",
        "Go to the next key of the selected nodes, or of any.",
        [&] { go_to_key(state, TimeSide::after); });
    add("Go to start", icon::to_start, "Home", "Go to the start of what is played.",
        [&] { go_to(timeline, timeline.range().start); });
    add("Go to end", icon::to_end, "End", "Go to the end of what is played.",
        [&] { go_to(timeline, timeline.range().end); });
}

void add_loop_commands(TimelineState& state) {
    Workspace& workspace = state.workspace;
    Timeline& timeline = workspace.timeline;
    for (std::size_t index = 0; index < loop_choices.size(); ++index) {
        const auto mode = static_cast<LoopMode>(index);
        workspace.commands.add({.name = loop_choices[index].name,
                                .menu = "Play",
                                .group = 30,
                                .icon = loop_choices[index].icon,
                                .help = loop_choices[index].help,
                                .run = [&timeline, mode] { timeline.set_mode(mode); },
                                .checked = [&timeline, mode] { return timeline.mode() == mode; }});
    }
    const auto add = [&](const char* name, const char* shortcut, std::function<void()> run,
                         std::function<bool()> enabled = {}) {
        workspace.commands.add({.name = name,
                                .menu = "Play/Loop range",
                                .group = 30,
                                .help = "Only the loop range is played.",
                                .shortcut = shortcut,
                                .run = std::move(run),
                                .enabled = std::move(enabled)});
    };
    add("Start loop range at playhead", "Ctrl+Home",
        [&] { set_loop_end(state, TimeSide::before, timeline.time()); });
    add("End loop range at playhead", "Ctrl+End",
        [&] { set_loop_end(state, TimeSide::after, timeline.time()); });
    add(
        "Set loop range to the keyed part", "",
        [&] { timeline.set_loop_range(workspace.evaluator().keyed_range()); },
        [&] { return state.list().times().size() > 1; });
    add(
        "Set loop range to the selected keys", "",
        [&] { timeline.set_loop_range(time_range_of(workspace.scene(), state.selected())); },
        [&] { return state.selected_times().size() > 1; });
    add(
        "Clear loop range", "", [&] { timeline.set_loop_range(std::nullopt); },
        [&] { return timeline.loop_range().has_value(); });
}

/// The icon font has no play sign that points left, so both signs are painted.
void play_button(TimelineState& state, PlayDirection direction, const char* tip) {
    Timeline& timeline = state.workspace.timeline;
    const bool running = timeline.playing() && timeline.direction() == direction;
    if (icon_button(running ? icon::pause : " ", tip, running)) {
        if (running) {
            stop_playing(state);
        } else {
            timeline.play(direction);
        }
    }
    if (!running) {
        const bool forward = direction == PlayDirection::forward;
        const float size = forward ? px(6.5F) : -px(5);
        const ImVec2 middle = (ImGui::GetItemRectMin() + ImGui::GetItemRectMax()) * 0.5F;
        ImGui::GetWindowDrawList()->AddTriangleFilled(
            middle + ImVec2(-0.7F * size, -size), middle + ImVec2(size, 0),
            middle + ImVec2(-0.7F * size, size), forward ? theme::text : theme::dim);
    }
}

void draw_length_button(TimelineState& state) {
    const std::string length = state.format_time(state.workspace.timeline.duration());
    if (tab_button(("/ " + length + "##length").c_str(), false,
                   "The clip's length: click to set it")) {
        state.workspace.run("Rename clip or set its length");
    }
    landmark("length");
    probe_value("length", length);
}

void draw_looping_button(TimelineState& state) {
    Timeline& timeline = state.workspace.timeline;
    const LoopChoice& choice = loop_choices.at(static_cast<std::size_t>(timeline.mode()));
    if (icon_button(choice.icon, "Looping", timeline.loop_range().has_value())) {
        ImGui::OpenPopup("looping");
    }
    if (ImGui::BeginPopup("looping")) {
        for (const LoopChoice& other : loop_choices) {
            command_item(state.workspace, other.name);
        }
        ImGui::Separator();
        command_item(state.workspace, "Set loop range to the keyed part");
        command_item(state.workspace, "Clear loop range");
        ImGui::EndPopup();
    }
}

void draw_speed_field(Timeline& timeline) {
    double speed = timeline.speed();
    ImGui::SetNextItemWidth(px(46));
    if (number_field("speed", speed, {.min = 0.01, .max = 100, .decimals = 2, .unit = "×"})) {
        timeline.set_speed(speed);
    }
    tooltip("Playback speed");
}

}  // namespace

void set_loop_end(TimelineState& state, TimeSide end, double time) {
    Timeline& timeline = state.workspace.timeline;
    const double frame = 1 / state.workspace.scene().fps;
    TimeRange range = timeline.range();
    if (end == TimeSide::before) {
        range.start = std::max(std::min(time, range.end - frame), 0.0);
    } else {
        range.end = std::max(time, range.start + frame);
    }
    const bool whole = range.start == 0 && std::abs(range.end - timeline.duration()) < frame / 2;
    timeline.set_loop_range(whole ? std::nullopt : std::optional(range));
}

void add_playback_commands(TimelineState& state) {
    Timeline& timeline = state.workspace.timeline;
    Commands& commands = state.workspace.commands;
    commands.add({.name = "Play or pause",
                  .menu = "Play",
                  .group = 10,
                  .icon = icon::play,
                  .help = "Playback follows the clock, however slow the frames are.",
                  .shortcut = "Space",
                  .run = [&] {
                      if (timeline.playing()) {
                          stop_playing(state);
                      } else {
                          timeline.toggle();
                      }
                  }});
    commands.add({.name = "Reverse playback",
                  .menu = "Play",
                  .group = 10,
                  .icon = icon::backward,
                  .help = "Play the other way.",
                  .shortcut = "Shift+Space",
                  .run = [&] {
                      const bool back = timeline.direction() == PlayDirection::reverse;
                      timeline.play(back ? PlayDirection::forward : PlayDirection::reverse);
                  }});
    add_stepping_commands(state);
    add_loop_commands(state);
    for (const double speed : {0.1, 0.25, 0.5, 1.0, 2.0, 4.0}) {
        commands.add({.name = fmt::format("Play at {:g}× speed", speed),
                      .menu = "Play/Speed",
                      .label = fmt::format("{:g}×", speed),
                      .group = 30,
                      .run = [&timeline, speed] { timeline.set_speed(speed); },
                      .checked = [&timeline, speed] { return timeline.speed() == speed; }});
    }
}

bool time_field(const TimelineState& state, const char* id, double& time) {
    const bool seconds = state.option(TimelineOption::seconds);
    const double units = state.units_per_second();
    double shown = time * units;
    if (!number_field(id, shown,
                      {.step = seconds ? 0.01 : 0.25,
                       .min = 0,
                       .max = 1e9,
                       .decimals = seconds ? 3 : 2,
                       .unit = seconds ? " s" : ""})) {
        return false;
    }
    const bool dragged = ImGui::IsItemActive() && ImGui::IsMouseDown(ImGuiMouseButton_Left);
    time = dragged && !seconds && !ImGui::GetIO().KeyShift ? state.snapped(shown / units)
                                                           : shown / units;
    return true;
}

void draw_transport(TimelineState& state, float room) {
    Workspace& workspace = state.workspace;
    Timeline& timeline = workspace.timeline;
    const auto step_button = [&](const char* command, float needs) {
        if (room >= px(needs)) {
            command_button(workspace, command);
            ImGui::SameLine(0, 0);
        }
    };
    step_button("Go to start", 360);
    step_button("Previous key", 260);
    play_button(state, PlayDirection::reverse, "Play in reverse");
    ImGui::SameLine(0, 0);
    play_button(state, PlayDirection::forward, "Play (Space)");
    ImGui::SameLine(0, 0);
    step_button("Next key", 260);
    step_button("Go to end", 360);

    ImGui::SameLine();
    const bool seconds = state.option(TimelineOption::seconds);
    const double tick = seconds ? 0.01 : 1 / workspace.scene().fps;
    double time = timeline.playing() ? std::floor(timeline.time() / tick) * tick : timeline.time();
    ImGui::SetNextItemWidth(px(60));
    if (time_field(state, "playhead", time)) {
        go_to(timeline, time);
    }
    tooltip(seconds ? "The playhead, in seconds" : "The playhead's frame");
    ImGui::SameLine(0, 0);
    if (room >= px(210)) {
        draw_length_button(state);
        ImGui::SameLine(0, 0);
    }
    draw_looping_button(state);
    if (room >= px(310)) {
        ImGui::SameLine();
        draw_speed_field(timeline);
    }
}

}  // namespace keyline
