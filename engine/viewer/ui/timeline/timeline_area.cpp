#include "viewer/ui/timeline/timeline_area.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/timeline/clip_controls.hpp"
#include "viewer/ui/timeline/dope_sheet.hpp"
#include "viewer/ui/timeline/graph_editor.hpp"
#include "viewer/ui/timeline/key_commands.hpp"
#include "viewer/ui/timeline/key_fields.hpp"
#include "viewer/ui/timeline/playback.hpp"
#include "viewer/ui/timeline/ruler.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

/// Says in the middle of an empty editor what to do next.
void paint_hint(const Strip& area, std::string_view first, std::string_view second) {
    const float room = area.width() - px(16);
    float top = std::round(area.center().y - ImGui::GetTextLineHeightWithSpacing());
    for (const std::string_view line : {first, second}) {
        paint_text({std::round(area.center().x - std::min(text_width(line), room) / 2), top}, line,
                   theme::dim, room);
        top += ImGui::GetTextLineHeightWithSpacing();
    }
}

}  // namespace

struct TimelineArea::Parts {
    explicit Parts(Workspace& shared);

    void add_switch(Command command, TimelineOption option);
    void add_view_commands();
    void add_hints();

    void draw_toolbar(const Strip& bar, float list_width);
    void draw_auto_key_button();
    void draw_tabs();
    void draw_view_controls(const Strip& column);
    void draw_editor(const Strip& area);
    void draw_list_splitter(const Strip& list);

    [[nodiscard]] bool graph_shown() const { return !state.option(TimelineOption::dope_sheet); }

    Workspace& workspace;
    TimelineState state{workspace};
    ClipControls clips{state};
    Ruler ruler{state};
    KeyPointer pointer{state};
    GraphEditor graph{state, pointer};
    DopeSheet dope_sheet{state, pointer};
};

TimelineArea::Parts::Parts(Workspace& shared) : workspace(shared) {
    add_playback_commands(state);
    add_key_commands(state);
    add_view_commands();
    add_hints();
}

void TimelineArea::Parts::add_switch(Command command, TimelineOption option) {
    command.menu = "View/Timeline";
    command.run = [this, option] {
        state.update();
        state.set_option(option, !state.option(option));
    };
    command.checked = [this, option] { return state.option(option); };
    workspace.commands.add(std::move(command));
}

void TimelineArea::Parts::add_view_commands() {
    const auto has_keys = [this] { return !state.selected().empty(); };
    const auto frame_selected = [this] {
        state.update();
        const Strip box = graph.selection_box();
        if (graph_shown() && box.height() >= 0) {
            graph.values.frame_between(box.min.y, box.max.y);
        }
        if (const auto range = time_range_of(workspace.scene(), state.selected())) {
            state.axis.frame(*range);
        }
    };
    const auto frame_all = [this] {
        state.update();
        state.axis.frame(state.whole_range());
        graph.values.frame_all();
    };
    Commands& commands = workspace.commands;
    commands.add({.name = "Frame selected keys",
                  .menu = "View/Timeline",
                  .icon = icon::frame,
                  .shortcut = "F",
                  .scope = Panel::timeline,
                  .run = frame_selected,
                  .enabled = has_keys});
    commands.add({.name = "Frame all keys",
                  .menu = "View/Timeline",
                  .icon = icon::fit,
                  .help = "Fit the whole clip, and every curve in the graph.",
                  .shortcut = "A or F",
                  .scope = Panel::timeline,
                  .run = frame_all});
    commands.add({.name = "Scale each curve to fit",
                  .menu = "View/Timeline",
                  .icon = icon::fit_height,
                  .help = "Give each curve the graph's whole height, however little it moves.",
                  .shortcut = "N",
                  .scope = Panel::timeline,
                  .run =
                      [this] {
                          state.update();
                          graph.values.set_fit_each(!graph.values.fits_each());
                      },
                  .checked = [this] { return graph.values.fits_each(); }});
    commands.add({.name = "Type exact numbers",
                  .menu = "Keys",
                  .label = "Type exact numbers…",
                  .group = 30,
                  .icon = icon::pencil,
                  .help = "The selected keys' time, value, slopes and handle lengths.",
                  .shortcut = "Enter",
                  .scope = Panel::timeline,
                  .run = [this] { pointer.open_numbers(); },
                  .enabled = has_keys});
    add_switch({.name = "Show dope sheet",
                .icon = icon::dope_sheet,
                .help = "Switch between the graph editor and the dope sheet.",
                .shortcut = "Tab",
                .scope = Panel::timeline},
               TimelineOption::dope_sheet);
    add_switch(
        {.name = "Show seconds", .icon = icon::clock, .help = "Count in seconds, not frames."},
        TimelineOption::seconds);
    add_switch({.name = "Snap to frames",
                .icon = icon::magnet,
                .help = "Dragged keys and the playhead land on whole frames."},
               TimelineOption::snap);
    add_switch({.name = "Show velocity", .help = "Of the selected key's curve, scaled to fit."},
               TimelineOption::velocity);
    add_switch({.name = "Show acceleration", .help = "Of the selected key's curve, scaled to fit."},
               TimelineOption::acceleration);
    add_switch({.name = "Show continuity at keys",
                .help = "C0: a corner. C1: smooth velocity. C2: smooth acceleration too."},
               TimelineOption::continuity);
}

void TimelineArea::Parts::add_hints() {
    for (const auto& [input, effect] : {
             std::pair("Drag in the ruler", "Scrub; with Shift, between frames"),
             std::pair("Wheel", "Zoom time; with Ctrl, values; with Shift, pan"),
             std::pair("Right, middle or Alt drag", "Pan"),
             std::pair("Double-click", "Add a key, or type a key's numbers"),
             std::pair("Drag a box", "Select keys; Shift adds, Ctrl takes away"),
             std::pair("Drag a key", "Move; Shift locks an axis, Ctrl copies"),
             std::pair("Drag a handle", "Shape; Shift breaks, Ctrl frees its length"),
         }) {
        workspace.commands.add_hint({Panel::timeline, input, effect});
    }
}

void TimelineArea::Parts::draw_view_controls(const Strip& column) {
    ImGui::SetCursorScreenPos(column.min + px(2, 3));
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, px(0, 3));
    ImGui::BeginGroup();
    command_button(workspace, "Frame all keys");
    command_button(workspace, "Snap to frames");
    if (graph_shown()) {
        command_button(workspace, "Scale each curve to fit");
    }
    const bool overlays =
        graph_shown() && icon_button(icon::layers, "Velocity, acceleration and continuity");
    command_button(workspace, "Show seconds");
    ImGui::EndGroup();
    ImGui::PopStyleVar();
    if (overlays) {
        ImGui::OpenPopup("timeline overlays");
    }
    if (ImGui::BeginPopup("timeline overlays")) {
        for (const char* name : {"Show velocity", "Show acceleration", "Show continuity at keys"}) {
            command_item(workspace, name);
        }
        ImGui::EndPopup();
    }
}

void TimelineArea::Parts::draw_auto_key_button() {
    const bool on = workspace.auto_key;
    if (icon_button(" ", "Auto-key: while it is on, changing a value keys it at the playhead")) {
        workspace.auto_key = !on;
    }
    landmark("Auto-key");
    const ImVec2 middle = Strip{ImGui::GetItemRectMin(), ImGui::GetItemRectMax()}.center();
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    draw.AddCircle(middle - px(0.5F, 0.5F), px(7.5F), on ? theme::error : theme::dim, 0, px(1.2F));
    draw.AddCircleFilled(middle - px(0.5F, 0.5F), px(on ? 5 : 3.5F),
                         on ? theme::error : theme::dim);
}

void TimelineArea::Parts::draw_toolbar(const Strip& bar, float list_width) {
    const float top = std::round(bar.center().y - ImGui::GetFrameHeight() / 2);
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, ImVec2(px(6), ImGui::GetStyle().ItemSpacing.y));
    ImGui::SetCursorScreenPos({bar.min.x + px(6), top});
    ImGui::PushItemWidth(list_width - px(10));
    clips.draw_picker();
    ImGui::PopItemWidth();
    ImGui::SameLine();
    const float button = ImGui::GetFrameHeight() + px(2);
    const bool wide = bar.width() - list_width > px(590);
    const float tabs =
        wide ? text_width("Graph") + text_width("Dope sheet") + px(42) : button + px(2);
    draw_transport(state, bar.width() - list_width - tabs - 2 * button - px(20));

    ImGui::SameLine(0, px(10));
    draw_auto_key_button();
    ImGui::SameLine(0, px(2));
    command_button(workspace, "Key transform");

    const float left = ImGui::GetItemRectMax().x + px(14);
    const float right = std::max(bar.max.x - tabs, left - px(8));
    state.update();
    ImGui::SetCursorScreenPos({left, top});
    draw_key_fields(state, right - left - px(6));
    ImGui::SetCursorScreenPos({right, top});
    if (wide) {
        draw_tabs();
    } else {
        command_button(workspace, "Show dope sheet");
    }
    ImGui::PopStyleVar();
}

void TimelineArea::Parts::draw_tabs() {
    if (tab_button("Graph", graph_shown(), "Curves, to shape the motion")) {
        state.set_option(TimelineOption::dope_sheet, false);
    }
    ImGui::SameLine(0, px(2));
    if (tab_button("Dope sheet", !graph_shown(), "Keys in rows, to retime many at once")) {
        state.set_option(TimelineOption::dope_sheet, true);
    }
}

void TimelineArea::Parts::draw_editor(const Strip& area) {
    if (graph_shown()) {
        graph.draw(area);
    } else {
        dope_sheet.draw(area);
    }
    const std::string_view advice = graph_shown() ? graph.advice() : pointer.advice();
    const bool low = ImGui::GetIO().MousePos.y > area.max.y - px(30);
    if (!advice.empty() && area.height() > px(60)) {
        paint_plate({area.max.x - px(6), low ? area.min.y + px(24) : area.max.y - px(3)},
                    {1, low ? 0.0F : 1.0F}, advice, theme::dim);
    }
    if (state.list().curves().empty() && !state.filter.empty()) {
        paint_hint(area, "No curve matches the filter.", "Clear it to see them all.");
    } else if (state.list().curves().empty() && workspace.selection().nodes.empty()) {
        paint_hint(area, "No keys yet.",
                   "Select a node, then click the diamond beside a value in the inspector.");
    } else if (state.list().curves().empty()) {
        paint_hint(area, "Click the diamond beside a value in the inspector to key it.",
                   "Then move the playhead and change the value.");
    } else if (graph_shown() && state.graphed().empty()) {
        paint_hint(area, "These curves are hidden.", "Click an eye in the list to show one.");
    }
}

void TimelineArea::Parts::draw_list_splitter(const Strip& list) {
    const Strip grip{{list.max.x, list.min.y}, {list.max.x + px(3), list.max.y}};
    if (grip.take_pointer("channel list edge") || ImGui::IsItemActive()) {
        ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeEW);
    }
    if (ImGui::IsItemActive() && ImGui::IsMouseDragging(ImGuiMouseButton_Left)) {
        workspace.settings.set_number("timeline.list_width",
                                      double{(ImGui::GetIO().MousePos.x - list.min.x) / px(1)});
    }
}

TimelineArea::TimelineArea(Workspace& workspace) : parts_(std::make_unique<Parts>(workspace)) {}

TimelineArea::~TimelineArea() = default;

void TimelineArea::draw() {
    Parts& parts = *parts_;
    TimelineState& state = parts.state;
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const Strip all{corner, corner + ImGui::GetContentRegionAvail()};
    const auto asked =
        static_cast<float>(parts.workspace.settings.number("timeline.list_width", 200));
    const float list_width = std::round(std::max(std::min(px(asked), all.width() * 0.3F), px(130)));
    const float left = all.min.x + list_width;
    const float ruler_top = all.min.y + ImGui::GetFrameHeight() + px(8);
    const float body_top = ruler_top + px(30);
    const float body_bottom = std::max(all.max.y - px(10), body_top);
    const float right = all.max.x - ImGui::GetFrameHeight() - px(6);
    const Strip ruler{{left, ruler_top}, {right, body_top}};
    const Strip list{{all.min.x, body_top}, {left, std::max(all.max.y, body_top)}};
    const Strip editor{{left, body_top}, {right, body_bottom}};
    state.axis.left = left;
    state.axis.width = std::max(editor.width(), px(40));
    state.update();

    ImDrawList& draw = *ImGui::GetWindowDrawList();
    draw.AddRectFilled(all.min, {all.max.x, ruler_top}, theme::raised);
    draw.AddRectFilled(editor.min, {right, all.max.y}, theme::canvas);
    parts.draw_toolbar({all.min, {all.max.x, ruler_top}}, list_width);
    ImGui::SetCursorScreenPos(
        {all.min.x + px(6), std::round(ruler.center().y - ImGui::GetFrameHeight() / 2) + px(1)});
    ImGui::SetNextItemWidth(list_width - px(12));
    filter_field("curve filter", state.filter, "Filter curves");
    state.update();

    parts.ruler.take_input(ruler);
    parts.draw_list_splitter(list);
    parts.ruler.draw_scroll_bar({{left, body_bottom}, {right, all.max.y}});
    parts.draw_view_controls({{right, ruler_top}, all.max});
    state.update();
    draw_channel_list(state, list);
    parts.draw_editor(editor);
    parts.ruler.paint(ruler);
    parts.clips.draw_dialog();
    probe_value("selected keys", std::to_string(state.selected().size()));
    probe_value("graphed curves", std::to_string(state.graphed().size()));
}

}  // namespace keyline
