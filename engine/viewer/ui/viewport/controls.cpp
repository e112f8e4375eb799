#include "viewer/ui/viewport/controls.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

#include <fmt/core.h>

#include <keyline/scene/names.hpp>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/viewport/painting.hpp"
#include "viewer/ui/viewport/quality_governor.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

/// In pixels at 100%.
constexpr float control_margin = 8;
constexpr float bar_padding = 3;
constexpr float bar_gap = 2;
constexpr float axes_radius = 36;

constexpr std::array axis_view_titles{"Right", "Top", "Front", "Left", "Bottom", "Back"};
constexpr std::array quality_titles{"lowest", "low", "medium", "high"};

float icon_room() {
    return ImGui::GetFrameHeight() + px(2 + bar_gap);
}

void next_in_bar() {
    ImGui::SameLine(0, px(bar_gap));
}

/// Opens a popup below the last item, with their right edges in line.
bool begin_dropdown(const char* id, bool clicked) {
    if (clicked) {
        ImGui::OpenPopup(id);
    }
    ImGui::SetNextWindowPos(ImGui::GetItemRectMax() + px(bar_padding, 6), ImGuiCond_Always, {1, 0});
    return ImGui::BeginPopup(id);
}

void switch_items(Workspace& workspace, std::span<const OverlaySwitch> switches) {
    for (const OverlaySwitch& one : switches) {
        command_item(workspace, one.command);
    }
}

}  // namespace

std::string view_title(Workspace& workspace) {
    const Viewpoint& viewpoint = workspace.viewpoint;
    if (viewpoint.camera != no_id) {
        return display_name(workspace.scene(), viewpoint.camera);
    }
    if (const auto axis = axis_of(viewpoint.free)) {
        return axis_view_titles.at(static_cast<std::size_t>(*axis));
    }
    return viewpoint.free.perspective() ? "Free view" : "Orthographic";
}

void ViewportControls::draw(const DrawOptions& options) {
    areas_.clear();
    const ImVec2 size = state_.size();
    const bool free = state_.workspace.viewpoint.camera == no_id;
    const bool roomy = size.x > px(260) && size.y > px(170);
    if (roomy && free && state_.overlays.inset) {
        draw_inset(options);
    }
    if (roomy && free) {
        draw_axes();
    }
    if (state_.overlays.frame_time) {
        draw_frame_time(options.quality);
    }
    if (size.x > px(400)) {
        draw_tools();
    }
    draw_view_bar();
    if (state_.tool == ViewportTool::draw) {
        draw_drawing_bar();
    } else if (state_.workspace.scene().roots->empty()) {
        paint_pill(state_.corner + ImVec2(size.x / 2, size.y * 0.3F), {0.5F, 0.5F},
                   "Right-click to add something, or drop a glTF file here");
    }
}

bool ViewportControls::covers(ImVec2 place) const {
    return std::ranges::any_of(areas_, [place](const Area& area) {
        return place.x >= area.min.x && place.y >= area.min.y && place.x < area.max.x &&
               place.y < area.max.y;
    });
}

void ViewportControls::begin_bar(ImVec2 place, ImVec2 anchor, float content_width) {
    const ImVec2 padding = px(bar_padding, bar_padding);
    const ImVec2 size = ImVec2(content_width, ImGui::GetFrameHeight()) + padding * 2;
    const ImVec2 min(std::round(place.x - size.x * anchor.x), place.y - size.y * anchor.y);
    areas_.push_back({min, min + size});
    ImGui::GetWindowDrawList()->AddRectFilled(min, min + size, theme::overlay, px(6));
    ImGui::SetCursorScreenPos(min + padding);
}

bool ViewportControls::bare_button(const char* id, const Area& area) {
    areas_.push_back(area);
    ImGui::SetCursorScreenPos(area.min);
    const bool clicked = ImGui::InvisibleButton(id, area.max - area.min);
    landmark(id);
    return clicked;
}

void ViewportControls::draw_tools() {
    constexpr std::array tools{"Box select tool", "Move tool",           "Rotate tool",
                               "Scale tool",      "Use the node's axes", "Draw path"};
    begin_bar(state_.corner + px(control_margin, control_margin), {0, 0},
              icon_room() * tools.size() - px(bar_gap));
    for (const char* tool : tools) {
        command_button(state_.workspace, tool);
        next_in_bar();
    }
    ImGui::NewLine();
}

void ViewportControls::draw_view_bar() {
    Workspace& workspace = state_.workspace;
    const std::string title = view_title(workspace);
    const float title_width = std::min(text_width(title), px(130));
    const float chooser = title_width + px(30);
    const bool cameras = !state_.index().cameras.empty();
    begin_bar(state_.corner + ImVec2(state_.size().x, 0) + px(-control_margin, control_margin),
              {1, 0}, chooser + icon_room() * (cameras ? 4.0F : 2.0F));

    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const bool choosing =
        bare_button("Choose view", {corner, corner + ImVec2(chooser, ImGui::GetFrameHeight())});
    if (ImGui::IsItemHovered()) {
        ImGui::GetWindowDrawList()->AddRectFilled(corner, ImGui::GetItemRectMax(), theme::hover,
                                                  ImGui::GetStyle().FrameRounding);
    }
    tooltip("Choose a view or a camera");
    const ImVec2 text_corner = corner + ImGui::GetStyle().FramePadding;
    paint_text(text_corner, title, theme::text, title_width);
    paint_text(text_corner + ImVec2(title_width + px(3), 0), icon::caret_down, theme::dim);
    if (begin_dropdown("views", choosing)) {
        if (menu_item("Free view", workspace.viewpoint.camera == no_id)) {
            control_.look_through(no_id);
        }
        command_menu_items(workspace, "View/Cameras");
        ImGui::Separator();
        for (const char* name : {"Front view", "Side view", "Top view", "Orthographic"}) {
            command_item(workspace, name);
        }
        ImGui::EndPopup();
    }
    if (cameras) {
        next_in_bar();
        command_button(workspace, "Look through camera");
        next_in_bar();
        command_button(workspace, "Show camera inset");
    }
    next_in_bar();
    command_button(workspace, "Frame selection");
    next_in_bar();
    if (begin_dropdown("overlays", icon_button(icon::layers, "Overlays"))) {
        switch_items(workspace, scene_switches);
        ImGui::Separator();
        switch_items(workspace, frame_switches);
        ImGui::EndPopup();
    }
}

void ViewportControls::draw_drawing_bar() {
    Workspace& workspace = state_.workspace;
    const bool begun = state_.extending && state_.active().path;
    const std::string_view hint = !begun ? "Click to start a path of type"
                                  : state_.size().x > px(560)
                                      ? "Click to add points, or on the first to close the path"
                                      : "Click to add points";
    const float chooser = begun ? 0 : px(110 + bar_gap);
    const float room = text_width(hint) + px(14);
    begin_bar(state_.corner + ImVec2(state_.size().x / 2, px(44)), {0.5F, 0},
              room + chooser + text_width("Finish") + 2 * ImGui::GetStyle().FramePadding.x);
    paint_text(ImGui::GetCursorScreenPos() + ImGui::GetStyle().FramePadding, hint);
    ImGui::SetCursorScreenPos(ImGui::GetCursorScreenPos() + ImVec2(room, 0));
    if (!begun) {
        ImGui::SetNextItemWidth(px(110));
        word_field("##drawn type", state_.drawn_type);
        next_in_bar();
    }
    command_button(workspace, "Finish drawing");
}

void ViewportControls::draw_axes() {
    const ImVec2 reach = px(axes_radius, axes_radius);
    const ImVec2 center =
        state_.corner + ImVec2(state_.size().x - reach.x, reach.y) + px(-control_margin, 42);
    const bool clicked = bare_button("axes", {center - reach, center + reach});
    const bool hovered = ImGui::IsItemHovered();
    const bool dragged = ImGui::GetIO().MouseDragMaxDistanceSqr[0] > px(4) * px(4);
    if (ImGui::IsItemActive() && dragged) {
        control_.orbit(from_imgui(ImGui::GetIO().MouseDelta));
        state_.workspace.request_frame();
    }
    tooltip("Click an axis for a flat view along it, or drag to orbit");

    const Quat to_view = glm::conjugate(state_.workspace.viewpoint.free.rotation);
    const auto seen = [&](int axis) { return to_view * direction_of(static_cast<AxisView>(axis)); };
    const auto tip = [&](int axis) {
        return center + to_imgui(Vec2(seen(axis).x, -seen(axis).y)) * px(axes_radius - 11);
    };
    std::array order{0, 1, 2, 3, 4, 5};
    std::ranges::sort(order, {}, [&](int axis) { return seen(axis).z; });
    int lit = -1;
    for (const int axis : order) {
        if (hovered && glm::length(from_imgui(ImGui::GetMousePos() - tip(axis))) < px(10)) {
            lit = axis;
        }
    }
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    if (hovered) {
        canvas.AddCircleFilled(center, reach.x, theme::fade(theme::overlay, 0.5F));
    }
    ImGui::PushFont(theme::small_font());
    for (const int axis : order) {
        const ImU32 color =
            axis == lit ? theme::bright : theme::axes.at(static_cast<std::size_t>(axis % 3));
        if (axis < 3) {
            const std::string_view letter = std::string_view("XYZ").substr(axis % 3U, 1);
            canvas.AddLine(center, tip(axis), color, px(2));
            canvas.AddCircleFilled(tip(axis), px(8), color);
            paint_text(tip(axis) - ImVec2(text_width(letter), ImGui::GetFontSize()) * 0.5F, letter,
                       theme::gutter);
        } else {
            canvas.AddCircleFilled(tip(axis), px(4.5F), theme::fade(color, 0.6F));
        }
    }
    ImGui::PopFont();
    if (clicked && !dragged && lit >= 0) {
        control_.look_along(static_cast<AxisView>(lit));
    }
}

void ViewportControls::draw_inset(DrawOptions options) {
    Workspace& workspace = state_.workspace;
    const NodeId camera = control_.favoured_camera();
    if (camera == no_id) {
        return;
    }
    const Pose& pose = workspace.pose();
    const Camera& lens = pose.camera(camera);
    const double aspect = lens.aspect > 0 ? std::clamp(lens.aspect, 0.25, 4.0) : 16.0 / 9;
    const double height = std::min(state_.size().x * 0.34 / aspect, state_.size().y * 0.36);
    const PixelSize pixels{static_cast<int>(height * aspect), static_cast<int>(height)};
    options.lines.clear();
    options.ghosts.clear();
    options.highlighted.clear();
    options.skeleton = options.wireframe = options.thin_paths = false;
    workspace.renderer().draw(inset_, workspace.scene(), pose,
                              camera_view(lens, pose.world(camera), pixels), options);

    const ImVec2 max = state_.corner + state_.size() - px(control_margin, control_margin);
    const ImVec2 min = max - to_imgui(Vec2(pixels.width, pixels.height));
    if (bare_button("camera inset", {min, max})) {
        control_.look_through(camera);
    }
    tooltip("Click to look through this camera");
    paint_picture(inset_, min, max);
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddRect(min - px(1, 1), max + px(1, 1),
                   ImGui::IsItemHovered() ? theme::accent : theme::gutter, px(2), 0, px(2));
    canvas.PushClipRect(min, max, true);
    ImGui::PushFont(theme::small_font());
    paint_pill(min + px(4, 4), {0, 0}, display_name(workspace.scene(), camera));
    ImGui::PopFont();
    canvas.PopClipRect();
}

void ViewportControls::draw_frame_time(Quality quality) {
    std::shift_left(frame_costs_.begin(), frame_costs_.end(), 1);
    frame_costs_.back() = static_cast<float>(state_.workspace.frame_cost());
    // The middle of the latest few is steady enough to read.
    std::array<float, 9> latest{};
    std::ranges::copy(std::span(frame_costs_).last(latest.size()), latest.begin());
    std::ranges::sort(latest);
    const float typical = latest[4] > 0 ? latest[4] : frame_costs_.back();

    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const ImVec2 min = state_.corner + px(control_margin, 42);
    const float step = px(2);
    const ImVec2 max = min + ImVec2(step * static_cast<float>(frame_costs_.size()), 0) + px(12, 58);
    canvas.AddRectFilled(min, max, theme::overlay, px(6));
    const std::string text = fmt::format("{:.1f} ms, {} quality", typical * 1000,
                                         quality_titles.at(static_cast<std::size_t>(quality)));
    paint_text(min + px(6, 4), text);
    landmark("frame time", min, max);

    // The line is at the budget, half way up.
    constexpr auto budget = static_cast<float>(QualityGovernor::budget);
    const float half = px(14);
    ImVec2 foot(min.x + px(6), max.y - px(6));
    canvas.AddLine(foot - ImVec2(0, half), {max.x - px(6), foot.y - half}, theme::faint);
    for (const float cost : frame_costs_) {
        canvas.AddRectFilled(foot - ImVec2(0, half * std::min(cost / budget, 2.0F)),
                             foot + ImVec2(step - px(0.5F), 0),
                             cost > budget ? theme::warning : theme::good);
        foot.x += step;
    }
}

}  // namespace keyline
