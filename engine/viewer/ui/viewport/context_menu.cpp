#include "viewer/ui/viewport/context_menu.hpp"

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/edit/follow_edits.hpp"
#include "viewer/edit/node_edits.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/viewport/path_tool.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

/// A longer list is for the inspector, which can search it.
constexpr std::size_t most_menu_nodes = 24;

/// Returns the node that was clicked, if one was.
std::optional<NodeId> node_menu_items(const Scene& scene, std::span<const NodeId> nodes,
                                      NodeId ticked, NodeId left_out) {
    std::optional<NodeId> chosen;
    for (const NodeId node : nodes.first(std::min(nodes.size(), most_menu_nodes))) {
        ImGui::PushID(static_cast<int>(node));
        if (node != left_out && menu_item(display_name(scene, node), node == ticked)) {
            chosen = node;
        }
        ImGui::PopID();
    }
    return chosen;
}

/// The same for things to look at, the top of the tree first, after an item for `no_id`.
std::optional<NodeId> gaze_menu_items(const Scene& scene, NodeId ticked, NodeId left_out) {
    std::vector<NodeId> nodes;
    const auto offer_children = [&](NodeId parent) {
        for (const NodeId id : children_of(scene, parent)) {
            const Object3D& node = scene.nodes[id];
            if (nodes.size() == most_menu_nodes) {
                break;
            }
            if (!node.path && !node.camera && !node.light && id != left_out) {
                nodes.push_back(id);
            }
        }
    };
    offer_children(no_id);
    for (std::size_t next = 0; next < nodes.size();) {
        offer_children(nodes[next++]);
    }
    const bool along = menu_item("Along the path", left_out != no_id && ticked == no_id);
    ImGui::Separator();
    const std::optional<NodeId> chosen = node_menu_items(scene, nodes, ticked, left_out);
    return along ? std::optional(no_id) : chosen;
}

void set_gaze(Workspace& workspace, NodeId follower, NodeId target) {
    workspace.edit("Look at", [&](Scene& scene, Selection&) {
        scene.nodes.edit(follower).follow.edit().look_at = target;
    });
}

void path_menu_items(ViewportState& state, const MenuSubject& subject) {
    Workspace& workspace = state.workspace;
    if (subject.parameter && menu_item("Insert point here", false, true, {}, icon::plus)) {
        insert_point_at(workspace, *subject.parameter);
    }
    command_item(workspace, "Extend path");
    command_item(workspace, "Close path");
    if (begin_submenu("Add camera, looking")) {
        if (const auto target = gaze_menu_items(workspace.scene(), no_id, no_id)) {
            add_camera_on_path(state, *target);
        }
        ImGui::EndMenu();
    }
    if (begin_submenu("Path guides")) {
        for (const OverlaySwitch& guide : path_switches) {
            command_item(workspace, guide.command);
        }
        ImGui::EndMenu();
    }
}

void follow_menu_items(ViewportState& state, NodeId node) {
    Workspace& workspace = state.workspace;
    const Shared<Follow> follow = state.active().follow;
    if (begin_submenu("Follow path", !state.index().paths.empty())) {
        const Keying keying = workspace.keying();
        if (const auto path =
                node_menu_items(workspace.scene(), state.index().paths, follow->path, node)) {
            workspace.edit("Follow path", [&](Scene& scene, Selection&) {
                follow_path(scene, keying, node, *path);
            });
        }
        if (follow && menu_item("Stop following", false, true, {}, icon::unlink)) {
            workspace.edit("Stop following", [&](Scene& scene, Selection& selection) {
                stop_following(scene, selection, node);
            });
        }
        ImGui::EndMenu();
    }
    if (follow && begin_submenu("Look at")) {
        if (const auto target = gaze_menu_items(workspace.scene(), follow->look_at, node)) {
            set_gaze(workspace, node, *target);
        }
        ImGui::EndMenu();
    }
}

void node_menu(ViewportState& state, ViewControl& control, const MenuSubject& subject) {
    Workspace& workspace = state.workspace;
    const Object3D& node = state.active();
    if (node.path) {
        path_menu_items(state, subject);
    } else if (node.camera) {
        if (menu_item("Look through it", false, true, {}, icon::camera)) {
            control.look_through(subject.node);
        }
        command_item(workspace, "Move camera to view");
        follow_menu_items(state, subject.node);
    } else {
        if (node.text) {
            command_item(workspace, "Convert text to paths");
        }
        command_item(workspace, "Key transform");
        if (menu_item("Add circle path round it", false, true, {}, icon::circle)) {
            workspace.run("Add circle path");
        }
        follow_menu_items(state, subject.node);
        const NodeId camera = control.favoured_camera();
        if (camera != no_id && workspace.scene().nodes[camera].follow &&
            menu_item("Make " + display_name(workspace.scene(), camera) + " look at it", false,
                      true, {}, icon::target)) {
            set_gaze(workspace, camera, subject.node);
        }
    }
    ImGui::Separator();
    command_item(workspace, "Frame selection");
    command_item(workspace, "Duplicate nodes");
    command_item(workspace, "Delete nodes");
    ImGui::Separator();
}

}  // namespace

void fill_context_menu(ViewportState& state, ViewControl& control, const MenuSubject& subject) {
    Workspace& workspace = state.workspace;
    const bool on_node = subject.node != no_id && subject.node == workspace.selection().active();
    if (on_node && subject.on_point) {
        for (const char* name :
             {"Match handles", "Insert point", "Delete points", "Select all points"}) {
            command_item(workspace, name);
        }
        return;
    }
    if (on_node) {
        node_menu(state, control, subject);
    }
    if (begin_submenu("Add")) {
        command_menu_items(workspace, "Add");
        ImGui::EndMenu();
    }
    if (!on_node) {
        command_item(workspace, "Add camera point from view");
        ImGui::Separator();
        for (const char* name : {"Frame all", "Go to start view", "Look through camera"}) {
            command_item(workspace, name);
        }
    }
}

}  // namespace keyline
