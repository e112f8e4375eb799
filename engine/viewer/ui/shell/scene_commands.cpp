#include "viewer/ui/shell/scene_commands.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "viewer/edit/node_edits.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

using NodeMaker = std::function<Object3D(const Placement&)>;

/// A scene camera has no pivot: it looks at the floor, or as far ahead as the free view does.
Placement placement_in_viewport(Workspace& workspace) {
    const Viewpoint& viewpoint = workspace.viewpoint;
    if (viewpoint.camera == no_id) {
        return placement_in_view(viewpoint.free.eye, viewpoint.pivot);
    }
    const View view = workspace.view();
    const Vec3 ahead = view.forward();
    double distance = glm::distance(viewpoint.free.eye, viewpoint.pivot);
    if (ahead.y < 0 && view.eye.y > 0) {
        distance = std::min(distance, view.eye.y / -ahead.y);
    }
    return placement_in_view(view.eye, view.eye + ahead * distance);
}

/// `command.label` names what `make` makes.
void add_node_command(Workspace& workspace, Command command, NodeMaker make) {
    command.name = "Add " + command.label;
    command.label[0] = static_cast<char>(command.label[0] - 'a' + 'A');
    command.menu = "Add" + command.menu;
    command.run = [&workspace, name = command.name, make = std::move(make)] {
        const Object3D node = make(placement_in_viewport(workspace));
        workspace.edit(name, [&](Scene& scene, Selection& selection) {
            add_selected(scene, selection, node);
        });
    };
    workspace.commands.add(std::move(command));
}

Object3D camera_from_view(const View& view) {
    Object3D node{.name = "camera",
                  .camera = Camera{.focal_length = std::round(focal_length_of(view.yfov))}};
    node.set_transform({.translation = view.eye, .rotation = view.rotation});
    return node;
}

void add_adding_commands(Workspace& workspace) {
    constexpr std::array shape_icons{icon::cube, icon::circle, icon::cylinder,
                                     icon::cone, icon::torus,  icon::square};
    for (std::size_t index = 0; index < words_for<Shape>.size(); ++index) {
        const auto shape = static_cast<Shape>(index);
        add_node_command(
            workspace,
            {.label = std::string(word_for(shape)), .group = 10, .icon = shape_icons.at(index)},
            [shape](const Placement& place) { return new_shape(shape, place); });
    }
    add_node_command(workspace,
                     {.label = "surface",
                      .group = 20,
                      .icon = icon::surface,
                      .help = "A B-spline patch whose control points can be dragged"},
                     new_surface);
    add_node_command(workspace,
                     {.label = "text",
                      .group = 20,
                      .icon = icon::text,
                      .help = "The outlines of letters, as curves"},
                     new_text);
    add_node_command(workspace,
                     {.label = "camera",
                      .group = 60,
                      .icon = icon::camera,
                      .help = "A camera that sees what the viewport shows now"},
                     [&workspace](const Placement&) { return camera_from_view(workspace.view()); });
    for (const LightType type : {LightType::directional, LightType::point, LightType::spot}) {
        add_node_command(workspace,
                         {.label = fmt::format("{} light", word_for(type)),
                          .group = 60,
                          .icon = type == LightType::directional ? icon::sun : icon::light},
                         [type](const Placement& place) { return new_light(type, place); });
    }
    add_node_command(workspace,
                     {.label = "empty node",
                      .group = 70,
                      .icon = icon::node,
                      .help = "It draws nothing: a parent for others, or something to look at"},
                     [](const Placement& place) {
                         return Object3D{.name = "empty", .translation = place.ground};
                     });
}

}  // namespace

void add_scene_commands(Workspace& workspace) {
    Commands& commands = workspace.commands;
    Document& document = workspace.document;
    commands.add({.name = "Undo",
                  .menu = "Edit",
                  .group = 10,
                  .icon = icon::undo,
                  .shortcut = "Ctrl+Z",
                  .repeats = true,
                  .run = [&document] { document.undo(); },
                  .enabled = [&document] { return !document.undo_label().empty(); }});
    commands.add({.name = "Redo",
                  .menu = "Edit",
                  .group = 10,
                  .icon = icon::redo,
                  .shortcut = "Ctrl+Shift+Z or Ctrl+Y",
                  .repeats = true,
                  .run = [&document] { document.redo(); },
                  .enabled = [&document] { return !document.redo_label().empty(); }});

    const auto any_selected = [&document] { return !document.selection().nodes.empty(); };
    // Over the timeline these keys are for keys, and a slip there must not cost a node.
    const auto nodes_meant = [&workspace, any_selected] {
        return any_selected() && workspace.hovered != Panel::timeline;
    };
    commands.add({.name = "Duplicate nodes",
                  .menu = "Edit",
                  .group = 20,
                  .icon = icon::duplicate,
                  .help = "Copy the selected nodes, with their children and keys",
                  .shortcut = "Ctrl+D",
                  .run = [&workspace] { workspace.edit("Duplicate nodes", duplicate_selected); },
                  .enabled = nodes_meant});
    commands.add({.name = "Delete nodes",
                  .menu = "Edit",
                  .group = 20,
                  .icon = icon::trash,
                  .help = "Remove the selected nodes, with their children and keys",
                  .shortcut = "Delete",
                  .run = [&workspace] { workspace.edit("Delete nodes", delete_selected); },
                  .enabled = nodes_meant});
    commands.add({.name = "Move nodes to the top level",
                  .menu = "Edit",
                  .group = 20,
                  .icon = icon::up,
                  .help = "Take the selected nodes from their parents. To give one a parent, drag "
                          "it in the outliner",
                  .run =
                      [&workspace] {
                          const Pose pose = workspace.pose();
                          workspace.edit("Move nodes", [&](Scene& scene, Selection& selection) {
                              reparent_selected(scene, selection, pose, no_id);
                          });
                      },
                  .enabled = any_selected});
    commands.add({.name = "Select nothing",
                  .menu = "Edit",
                  .group = 30,
                  .help = "The inspector then shows the scene's own settings",
                  .shortcut = "Alt+A",
                  .run = [&document] { document.selection() = {}; },
                  .enabled = any_selected});
    commands.add_hint({.input = "Escape", .effect = "Cancel a drag, or dismiss messages"});
    add_adding_commands(workspace);
}

}  // namespace keyline
