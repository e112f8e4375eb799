#include "viewer/ui/viewport/path_tool.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "viewer/edit/follow_edits.hpp"
#include "viewer/edit/path_edits.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/viewport/manipulation.hpp"
#include "viewer/ui/viewport/path_guides.hpp"
#include "viewer/ui/viewport/screen_math.hpp"

namespace keyline {
namespace {

/// The last point of the selected path, in the world.
Vec3 path_end(ViewportState& state) {
    const Mat4 world = state.workspace.pose().world(state.workspace.selection().active());
    return transform_point(world, state.active().path->curve.points.back());
}

/// A path goes on in the plane of its last point. It starts on the floor, or in a flat view on the
/// upright plane through the origin or, in perspective, through the pivot.
std::optional<Vec3> clicked_place(ViewportState& state, const Vec2& pixel, bool extend) {
    const View view = state.workspace.view();
    const Vec3 normal = drawing_plane_normal(view);
    const Vec3& pivot = state.workspace.viewpoint.pivot;
    const Vec3 start = normal.y == 0 && view.perspective() ? pivot : Vec3(0);
    const auto place = point_on_plane(view, pixel, extend ? path_end(state) : start, normal);
    if (!place) {
        return std::nullopt;
    }
    return glm::mix(to_resolution(*place, view.pixel_length(*place) / 2), *place,
                    glm::notEqual(normal, Vec3(0)));
}

std::uint32_t add_world_point(Scene& scene, NodeId node, const Mat4& world, const Vec3& point) {
    const auto local = untransform_point(world, point);
    if (!local) {
        throw Error("The path is scaled to nothing, so no point can be placed on it.");
    }
    return add_point(scene.nodes.edit(node).path.edit().curve, *local);
}

/// Turns the last joint of an open cubic Bezier path halfway to its new end, so that a row of
/// clicks gives a curve that does not overshoot them.
void round_last_joint(Path& path) {
    const std::size_t end = path.points.size() - 1;
    const auto joint = static_cast<std::uint32_t>(end - 3);
    set_matched(path, joint, false);
    set_matched(path, joint, true);
    path.points[end - 1] = (path.points[end - 2] + path.points[end]) / 2.0;
}

void add_point_from_view(ViewportState& state, ViewControl& control) {
    Workspace& workspace = state.workspace;
    const OrbitView shown = control.shown();
    const double resolution = shown.view.pixel_length(shown.pivot) / 2;
    const CameraStop stop{to_resolution(shown.view.eye, resolution),
                          to_resolution(shown.pivot, resolution),
                          std::round(focal_length_of(shown.view.yfov))};
    const Object3D& active = state.active();
    const NodeId path = active.path     ? workspace.selection().active()
                        : active.camera ? active.follow->path
                                        : no_id;
    if (path == no_id) {
        const Keying keying = workspace.keying();
        workspace.edit("Start camera move", [&](Scene& scene, Selection& selection) {
            const NodeId camera = start_camera_move(scene, keying, stop);
            selection.select(scene.nodes[camera].follow->path);
        });
        state.overlays.inset = true;
        workspace.notify("Started a camera move here. Go to the next view, and press K again.");
        return;
    }
    const NodeId aim = aim_path_of(workspace.scene(), path);
    const Mat4 path_world = workspace.pose().world(path);
    const Mat4 aim_world = aim == no_id ? Mat4(1) : workspace.pose().world(aim);
    workspace.edit("Add point from view", [&](Scene& scene, Selection& selection) {
        add_world_point(scene, path, path_world, stop.eye);
        if (aim != no_id) {
            add_world_point(scene, aim, aim_world, stop.target);
        }
        selection.select(path);
    });
}

void add_circle_round_selection(ViewportState& state, ViewControl& control) {
    const Box box = control.selection_box();
    const double size = box.empty() ? 0 : glm::length(box.size());
    const double step = size > 0 ? round_length(size / 4) : 1;
    const double radius = size > 0 ? std::round(1.8 * size / step) * step : 3;
    Vec3 origin = box.empty() ? Vec3(0) : box.center();
    origin = glm::round((origin + Vec3(0, size * 0.4, 0)) / step) * step;
    state.workspace.edit("Add circle path", [&](Scene& scene, Selection& selection) {
        selection.select(add_path_node(scene, circle_path(radius), origin));
    });
    control.frame_selection();
}

/// A camera on the floor sees only the horizon. This is the move that raises the selected path if
/// it lies there, unless it shows as a tube or something follows it already.
Vec3 lift_for_camera(ViewportState& state) {
    Workspace& workspace = state.workspace;
    const NodeId path = workspace.selection().active();
    Box box;
    for (const Vec3& point : state.active().path->curve.points) {
        box.extend(transform_point(workspace.pose().world(path), point));
    }
    const double size = glm::length(box.size());
    const bool on_floor = std::max(-box.min.y, box.max.y) < size * 1e-3;
    if (!on_floor || !workspace.scene().stage->floor || state.active().path->stroke.thickness > 0 ||
        follower_of(workspace.scene(), state.index(), path) != no_id) {
        return Vec3(0);
    }
    return local_offset(workspace.pose().parent_world(path), {0, round_length(size / 4), 0});
}

/// Halfway from the last selected point to the next that the curve passes or is drawn to.
void insert_after_selected(ViewportState& state) {
    Workspace& workspace = state.workspace;
    const Path& path = state.active().path->curve;
    const Spline spline = to_spline(path);
    const double from = point_parameters(path).at(workspace.selection().points.back());
    const std::size_t piece = spline.locate(from).piece;
    insert_point_at(workspace, spline.parameter({piece, 0.5}));
}

void start_drawing(ViewportState& state, bool extending) {
    const bool again = state.tool == ViewportTool::draw && !extending;
    state.tool = again ? ViewportTool::move : ViewportTool::draw;
    state.extending = extending;
}

void add_making_commands(ViewportState& state, ViewControl& control) {
    Commands& commands = state.workspace.commands;
    const auto has_path = [&state] { return static_cast<bool>(state.active().path); };
    commands.add({.name = "Draw path",
                  .menu = "Add",
                  .label = "Path, by clicking",
                  .group = 25,
                  .icon = icon::pencil,
                  .help = "Each click in the viewport adds a point",
                  .shortcut = "P",
                  .run = [&state] { start_drawing(state, false); },
                  .checked = [&state] { return state.tool == ViewportTool::draw; }});
    commands.add({.name = "Add circle path",
                  .menu = "Add",
                  .label = "Circle path",
                  .group = 25,
                  .icon = icon::circle,
                  .help = "A closed B-spline round the selection, or round the whole scene",
                  .run = [&] { add_circle_round_selection(state, control); }});
    commands.add({.name = "Finish drawing",
                  .label = "Finish",
                  .shortcut = "Enter",
                  .run = [&state] { finish_drawing(state, false); },
                  .enabled = [&state] { return state.tool == ViewportTool::draw; }});
    commands.add({.name = "Extend path",
                  .menu = "Path",
                  .group = 10,
                  .icon = icon::pencil,
                  .help = "Each click in the viewport adds a point after the last",
                  .run = [&state] { start_drawing(state, true); },
                  .enabled = has_path});
    commands.add({.name = "Add camera point from view",
                  .menu = "Path",
                  .group = 10,
                  .icon = icon::pin,
                  .help = "Carries the selected path on to where you are looking from. With no "
                          "path selected, it starts a camera that goes from view to view",
                  .shortcut = "K",
                  .run = [&] { add_point_from_view(state, control); }});
    commands.add({.name = "Add camera on path",
                  .menu = "Path",
                  .group = 30,
                  .icon = icon::camera,
                  .help = "A camera that follows the selected path, looking along it",
                  .run = [&state] { add_camera_on_path(state, no_id); },
                  .enabled = has_path});
    commands.add({.name = "Convert text to paths",
                  .menu = "Path",
                  .group = 30,
                  .icon = icon::text,
                  .help = "Each contour of the selected text becomes a path that can be edited",
                  .run =
                      [&state] {
                          state.workspace.edit("Convert text", [](Scene& scene, Selection& picked) {
                              const auto paths = text_to_paths(scene, picked.active());
                              picked.select(paths.empty() ? picked.active() : paths.front());
                          });
                      },
                  .enabled = [&state] { return static_cast<bool>(state.active().text); }});
}

void toggle_closed(Path& path, Selection& selection) {
    set_closed(path, !path.closed);
    selection.points.clear();
}

void toggle_matched(Path& path, Selection& selection) {
    const bool matched = !is_matched(path, selection.points.back());
    // Breaking a Hermite point renumbers the rest, so one is done at a time.
    if (path.type == PathType::hermite && !matched) {
        selection.points = {set_matched(path, selection.points.back(), false)};
        return;
    }
    for (const std::uint32_t index : selection.points) {
        if (can_match(path, index)) {
            set_matched(path, index, matched);
        }
    }
}

void add_point_commands(ViewportState& state) {
    Workspace& workspace = state.workspace;
    const auto has_points = [&] {
        const std::vector<std::uint32_t>& points = workspace.selection().points;
        return !points.empty() && points.back() < state.active().path->curve.points.size();
    };
    const auto matchable = [&, has_points] {
        return has_points() &&
               can_match(state.active().path->curve, workspace.selection().points.back());
    };
    const auto editing = [&](const char* label, void (*change)(Path&, Selection&)) {
        return [&workspace, label, change] { edit_active_path(workspace, label, change); };
    };
    workspace.commands.add({.name = "Insert point",
                            .menu = "Path",
                            .group = 20,
                            .icon = icon::plus,
                            .help = "Splits the piece at the selected point, and keeps the shape",
                            .run = [&state] { insert_after_selected(state); },
                            .enabled = has_points});
    workspace.commands.add({.name = "Delete points",
                            .menu = "Path",
                            .group = 20,
                            .icon = icon::trash,
                            .shortcut = "Delete or Backspace",
                            .scope = Panel::viewport,
                            .run = editing("Delete points",
                                           [](Path& path, Selection& selection) {
                                               delete_points(path, selection.points);
                                               selection.points.clear();
                                           }),
                            .enabled = has_points});
    workspace.commands.add(
        {.name = "Match handles",
         .menu = "Path",
         .label = "Matched handles",
         .group = 20,
         .help = "Matched, the path runs smoothly through the point. Broken, it has a corner",
         .shortcut = "M",
         .scope = Panel::viewport,
         .run = editing("Match or break handles", toggle_matched),
         .enabled = matchable,
         .checked = [&, matchable] {
             return matchable() &&
                    is_matched(state.active().path->curve, workspace.selection().points.back());
         }});
    workspace.commands.add({.name = "Close path",
                            .menu = "Path",
                            .label = "Closed",
                            .group = 20,
                            .run = editing("Open or close path", toggle_closed),
                            .enabled = [&state] { return static_cast<bool>(state.active().path); },
                            .checked = [&state] { return state.active().path->curve.closed; }});
    workspace.commands.add(
        {.name = "Select all points",
         .menu = "Path",
         .group = 20,
         .shortcut = "Ctrl+A",
         .scope = Panel::viewport,
         .run =
             [&] {
                 std::vector<std::uint32_t>& points = workspace.selection().points;
                 points.resize(control_points(state.active()).size());
                 std::iota(points.begin(), points.end(), 0U);
             },
         .enabled = [&state] { return state.active().path || state.active().surface; }});
}

}  // namespace

void edit_active_path(Workspace& workspace, std::string label,
                      const std::function<void(Path&, Selection&)>& change) {
    workspace.edit(std::move(label), [&](Scene& scene, Selection& selection) {
        change(scene.nodes.edit(selection.active()).path.edit().curve, selection);
    });
}

void add_point_at(ViewportState& state, const Vec2& pixel, bool extend) {
    Workspace& workspace = state.workspace;
    extend = extend && state.active().path;
    const auto place = clicked_place(state, pixel, extend);
    if (!place) {
        workspace.notify("That is beyond the horizon. Click nearer, or look from above.");
        return;
    }
    const Mat4 world = extend ? workspace.pose().world(workspace.selection().active()) : Mat4(1);
    workspace.edit(extend ? "Add point" : "Draw path", [&](Scene& scene, Selection& selection) {
        if (!extend) {
            selection.select(add_path_node(scene, {.type = state.drawn_type}));
        }
        const std::uint32_t added = add_world_point(scene, selection.active(), world, *place);
        Path& path = scene.nodes.edit(selection.active()).path.edit().curve;
        // The point that the click before added is still selected; any other has been shaped.
        if (state.tool == ViewportTool::draw && path.type == PathType::bezier && path.degree == 3 &&
            !path.closed && added > 3 && selection.points == std::vector{added - 3}) {
            round_last_joint(path);
        }
        selection.points = {added};
    });
    state.extending = true;
}

void insert_point_at(Workspace& workspace, double parameter) {
    edit_active_path(workspace, "Insert point", [parameter](Path& path, Selection& selection) {
        selection.points = {insert_point(path, parameter)};
    });
}

void finish_drawing(ViewportState& state, bool close) {
    const Path& path = state.active().path->curve;
    if (close && !path.closed && path.points.size() > 2) {
        edit_active_path(state.workspace, "Close path", toggle_closed);
    }
    state.workspace.selection().points.clear();
    state.tool = ViewportTool::move;
}

void paint_next_point(ViewportState& state) {
    const bool extend = state.extending && state.active().path;
    const auto place = clicked_place(state, state.pointer(), extend);
    if (!place) {
        return;
    }
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    if (const auto ends = extend ? project_segment(state.workspace.view(), path_end(state), *place)
                                 : std::nullopt) {
        canvas.AddLine(state.to_screen((*ends)[0]), state.to_screen((*ends)[1]),
                       theme::fade(theme::accent, 0.7F), px(1));
    }
    canvas.AddCircle(ImGui::GetMousePos(), px(5), theme::accent, 16, px(2));
}

void add_camera_on_path(ViewportState& state, NodeId target) {
    Workspace& workspace = state.workspace;
    const Keying keying = workspace.keying();
    const Vec3 lift = lift_for_camera(state);
    const bool added =
        workspace.edit("Add camera on path", [&](Scene& scene, Selection& selection) {
            if (lift != Vec3(0)) {
                scene.nodes.edit(selection.active()).translation += lift;
            }
            selection.select(add_path_camera(scene, keying, selection.active(), target));
        });
    state.overlays.inset = state.overlays.inset || added;
    if (added && lift != Vec3(0)) {
        workspace.notify("Lifted the path off the floor, so that the camera has a view.");
    }
}

void add_path_commands(ViewportState& state, ViewControl& control) {
    add_making_commands(state, control);
    add_point_commands(state);
}

}  // namespace keyline
