#include "viewer/ui/viewport/view_commands.hpp"

#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <keyline/scene/names.hpp>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/viewport/screen_math.hpp"

namespace keyline {
namespace {

constexpr std::size_t most_listed_cameras = 40;

void add_switches(ViewportState& state, std::span<const OverlaySwitch> switches, const char* menu,
                  int group) {
    Settings& settings = state.workspace.settings;
    for (const OverlaySwitch& one : switches) {
        bool& flag = state.overlays.*one.flag;
        flag = settings.flag(one.setting, flag);
        state.workspace.commands.add({.name = one.command,
                                      .menu = menu,
                                      .label = one.label,
                                      .group = group,
                                      .icon = one.flag == &Overlays::inset ? icon::inset : nullptr,
                                      .help = one.help,
                                      .run =
                                          [&flag, &settings, &one] {
                                              flag = !flag;
                                              settings.set_flag(one.setting, flag);
                                          },
                                      .checked = [&flag] { return flag; }});
    }
}

void add_framing_commands(ViewportState& state, ViewControl& control) {
    Workspace& workspace = state.workspace;
    Commands& commands = workspace.commands;
    commands.add({.name = "Frame selection",
                  .menu = "View",
                  .group = 10,
                  .icon = icon::frame,
                  .help = "Fills the view with the selection, or with the whole scene",
                  .shortcut = "F",
                  .run = [&] { control.frame_selection(); }});
    commands.add({.name = "Frame all",
                  .menu = "View",
                  .group = 10,
                  .icon = icon::fit,
                  .help = "Fills the view with the scene, and with all its motion",
                  .shortcut = "Shift+F",
                  .run = [&] { control.frame_all(); }});
    commands.add(
        {.name = "Go to start view", .menu = "View", .group = 10, .icon = icon::home, .run = [&] {
             control.go_to_start();
         }});
    commands.add({.name = "Make this the start view",
                  .menu = "View",
                  .group = 10,
                  .help = "A scene file then opens in this view, or through this camera",
                  .run = [&] {
                      const Viewpoint& now = workspace.viewpoint;
                      workspace.edit("Set start view", [&](Scene& scene, Selection&) {
                          scene.stage.edit().view = StartView{now.free.eye, now.pivot};
                          scene.stage.edit().camera = now.camera;
                      });
                  }});
    const auto add_axis = [&](const char* name, const char* shortcut, AxisView axis) {
        commands.add({.name = name,
                      .menu = "View",
                      .group = 14,
                      .help = "A flat view along an axis. Again, from the opposite side",
                      .shortcut = shortcut,
                      .run = [&control, axis] { control.look_along(axis); }});
    };
    add_axis("Front view", "1", AxisView::front);
    add_axis("Side view", "3", AxisView::right);
    add_axis("Top view", "7", AxisView::top);
    commands.add({.name = "Orthographic",
                  .menu = "View",
                  .group = 14,
                  .help = "A view with no perspective",
                  .shortcut = "5",
                  .run = [&] { control.toggle_projection(); },
                  .checked = [&] { return !workspace.view().perspective(); }});
}

void move_camera_to_view(Workspace& workspace) {
    const NodeId camera = workspace.selection().active();
    const View& view = workspace.viewpoint.free;
    const Mat4 parent = workspace.pose().parent_world(camera);
    Transform local = workspace.pose().local(camera);
    local.translation = untransform_point(parent, view.eye).value_or(local.translation);
    local.rotation = glm::conjugate(decompose(parent).rotation) * view.rotation;
    const Keying keying = workspace.keying();
    workspace.edit("Move camera", [&](Scene& scene, Selection& selection) {
        set_local_transform(scene, selection, keying, camera, local);
    });
}

void add_camera_commands(ViewportState& state, ViewControl& control) {
    Workspace& workspace = state.workspace;
    const auto any_camera = [&state] { return !state.index().cameras.empty(); };
    const auto in_camera = [&workspace] { return workspace.viewpoint.camera != no_id; };
    workspace.commands.add({.name = "Look through camera",
                            .menu = "View",
                            .group = 12,
                            .icon = icon::camera,
                            .help = "Switches between the free view and a camera of the scene",
                            .shortcut = "C or 0",
                            .run =
                                [&, in_camera] {
                                    control.look_through(in_camera() ? no_id
                                                                     : control.favoured_camera());
                                },
                            .enabled = any_camera,
                            .checked = in_camera});
    workspace.commands.add({.name = "Next camera",
                            .menu = "View",
                            .group = 12,
                            .help = "Each camera in turn, and then the free view",
                            .shortcut = "Shift+C",
                            .run = [&] { control.next_camera(); },
                            .enabled = any_camera});
    workspace.commands.add(
        {.name = "Move camera to view",
         .menu = "View",
         .group = 12,
         .help = "Puts the selected camera where the free view is, unless it follows a path",
         .run = [&] { move_camera_to_view(workspace); },
         .enabled =
             [&state, in_camera] {
                 return state.active().camera && !state.active().follow && !in_camera();
             }});
    workspace.commands.add_list([&] {
        std::vector<Command> list;
        for (const NodeId camera : state.index().cameras) {
            const std::string name = display_name(workspace.scene(), camera);
            list.push_back(
                {.name = "Look through " + name,
                 .menu = "View/Cameras",
                 .label = name,
                 .group = 12,
                 .run = [&control, camera] { control.look_through(camera); },
                 .checked = [&workspace, camera] { return workspace.viewpoint.camera == camera; }});
            if (list.size() == most_listed_cameras) {
                break;
            }
        }
        return list;
    });
}

void add_tool_commands(ViewportState& state) {
    Workspace& workspace = state.workspace;
    const auto add_tool = [&](const char* name, const char* symbol, const char* shortcut,
                              const char* help, ViewportTool tool) {
        workspace.commands.add({.name = name,
                                .menu = "Edit/Viewport tool",
                                .group = 60,
                                .icon = symbol,
                                .help = help,
                                .shortcut = shortcut,
                                .scope = Panel::viewport,
                                .run = [&state, tool] { state.tool = tool; },
                                .checked = [&state, tool] { return state.tool == tool; }});
    };
    add_tool("Box select tool", icon::pointer, "B",
             "Drag a box round nodes, or round a path's points", ViewportTool::select);
    add_tool("Move tool", icon::move, "G", "Drag an arrow or a square. Ctrl moves in round steps",
             ViewportTool::move);
    add_tool("Rotate tool", icon::rotate, "R", "Drag a ring. Ctrl turns by 15 degrees",
             ViewportTool::rotate);
    add_tool("Scale tool", icon::scale, "T", "Drag an axis, or the middle for all three",
             ViewportTool::scale);
    workspace.commands.add({.name = "Use the node's axes",
                            .menu = "Edit/Viewport tool",
                            .group = 60,
                            .icon = icon::cube,
                            .help = "Moves and rotates by the node's own axes, not the world's",
                            .shortcut = "L",
                            .scope = Panel::viewport,
                            .run = [&state] { state.own_axes = !state.own_axes; },
                            .checked = [&state] { return state.own_axes; }});
}

void add_mouse_hints(Commands& commands) {
    for (const auto& [input, effect] : {
             std::pair{"Drag", "Orbit"},
             {"Right drag or Shift+drag", "Pan"},
             {"Wheel or Ctrl+drag", "Zoom"},
             {"W, A, S, D, Q, E", "Fly; Shift is faster, and a drag looks around"},
             {"Click", "Select; Shift adds"},
             {"Double-click", "Orbit about that spot, or insert a point in the selected path"},
             {"Ctrl+click", "Add a point to the selected path"},
             {"Alt+drag a handle", "Move it alone, to make a corner"},
             {"Right-click", "The menu for what is there"},
         }) {
        commands.add_hint({Panel::viewport, input, effect});
    }
}

}  // namespace

void add_view_commands(ViewportState& state, ViewControl& control) {
    add_framing_commands(state, control);
    add_camera_commands(state, control);
    add_tool_commands(state);
    add_switches(state, scene_switches, "View/Overlays", 16);
    add_switches(state, frame_switches, "View", 16);
    add_switches(state, path_switches, "Path", 60);
    add_mouse_hints(state.workspace.commands);
}

}  // namespace keyline
