#include "viewer/edit/follow_edits.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <utility>

#include <keyline/scene/tree.hpp>

#include "viewer/edit/node_edits.hpp"

namespace keyline {
namespace {

constexpr double default_lap_seconds = 8;

NodeId add_named_root(Scene& scene, const std::string& name, Object3D node) {
    node.name = unique_name(scene, name);
    return add_node(scene, std::move(node));
}

void give_time_to_follow(Scene& scene, const Keying& keying) {
    const auto lasts = [&](ClipId clip) { return duration_of(scene.clips[clip]) > 0; };
    if (std::ranges::any_of(keying.clips, lasts)) {
        return;
    }
    if (scene.clips.empty()) {
        scene.clips.push_back(Clip{.name = "main"});
    }
    const ClipId clip = keying.clips.empty() ? 0 : keying.clips.back();
    if (!lasts(clip)) {
        scene.clips.edit(clip).duration = default_lap_seconds;
    }
}

/// Evenly spaced in its parameter, so that two such paths reach their points together.
NodeId add_stop_path(Scene& scene, const std::string& name, const Vec3& first) {
    const Path path{.type = PathType::natural, .points = {first}, .alpha = 0};
    return add_named_root(scene, name, {.path = PathPart{.curve = path}});
}

}  // namespace

NodeId add_path_node(Scene& scene, Path path, const Vec3& origin) {
    return add_named_root(scene, "path",
                          {.translation = origin, .path = PathPart{.curve = std::move(path)}});
}

Path circle_path(double radius) {
    constexpr int count = 8;
    constexpr double step = 2 * std::numbers::pi / count;
    // At a knot, a uniform cubic B-spline is at (previous + 4 this + next) / 6.
    const double reach = radius * 6 / (4 + 2 * std::cos(step));
    const auto tidy = [](double unit) { return std::abs(unit) < 1e-9 ? 0 : unit; };
    Path path{.closed = true};
    for (int i = -1; i < count - 1; ++i) {
        path.points.push_back(reach * Vec3(tidy(std::sin(i * step)), 0, tidy(std::cos(i * step))));
    }
    return path;
}

void follow_path(Scene& scene, const Keying& keying, NodeId node, NodeId path) {
    Object3D& follower = scene.nodes.edit(node);
    if (!follower.follow) {
        follower.set_transform({.scale = follower.scale});
    }
    follower.follow.edit().path = path;
    give_time_to_follow(scene, keying);
}

NodeId add_path_camera(Scene& scene, const Keying& keying, NodeId path, NodeId target) {
    const NodeId camera = add_named_root(
        scene, "camera", {.camera = Camera{}, .follow = Follow{.path = path, .look_at = target}});
    give_time_to_follow(scene, keying);
    return camera;
}

NodeId start_camera_move(Scene& scene, const Keying& keying, const CameraStop& stop) {
    const NodeId eye_path = add_stop_path(scene, "camera path", stop.eye);
    const NodeId aim_path = add_stop_path(scene, "aim path", stop.target);
    const NodeId aim = add_named_root(
        scene, "aim", {.follow = Follow{.path = aim_path, .speed = FollowSpeed::parametric}});
    const NodeId camera = add_path_camera(scene, keying, eye_path, aim);
    Object3D& node = scene.nodes.edit(camera);
    node.follow.edit().speed = FollowSpeed::parametric;
    node.camera.edit().focal_length = stop.focal_length;
    return camera;
}

NodeId aim_path_of(const Scene& scene, NodeId path) {
    const auto stops = [&](NodeId id) { return scene.nodes[id].path->curve.points.size(); };
    for (const Object3D& node : scene.nodes) {
        if (node.removed || node.follow->path != path || node.follow->look_at == no_id) {
            continue;
        }
        const Follow& aim = *scene.nodes[node.follow->look_at].follow;
        if (aim.path != no_id && aim.path != path && aim.speed == FollowSpeed::parametric &&
            stops(aim.path) == stops(path)) {
            return aim.path;
        }
    }
    return no_id;
}

}  // namespace keyline
