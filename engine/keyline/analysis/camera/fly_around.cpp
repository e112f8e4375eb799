// The path is a ring that rises and dips, about the box that the subject fills during the clip. It
// is scaled until that box is in the picture from all the way round, which also puts it outside.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include <keyline/analysis/camera/rig.hpp>
#include <keyline/analysis/camera_moves.hpp>
#include <keyline/analysis/checking/faults.hpp>
#include <keyline/analysis/common/placing.hpp>
#include <keyline/curves/path_spline.hpp>
#include <keyline/pose/bounds.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

constexpr int ring_points = 8;
constexpr int ring_looks = 96;
/// Seconds for a lap: any quicker than the first is dizzying, and a new clip takes the second.
constexpr double shortest_lap = 4;
constexpr double new_lap = 6;
constexpr double narrowest_picture = 4.0 / 3;
/// Of the picture. The margin also covers what moves between the times at which the box is taken.
constexpr double filled_share = 0.94;

struct Ring {
    double focal_length = 35;
    double elevation = 16;  ///< degrees
};

/// Where other things stand around the subject: over them, then inside them, then outside.
constexpr std::array<Ring, 14> rings{{{35, 16},
                                      {35, 30},
                                      {24, 16},
                                      {24, 30},
                                      {35, 48},
                                      {24, 48},
                                      {14, 16},
                                      {14, 40},
                                      {60, 30},
                                      {100, 30},
                                      {200, 30},
                                      {600, 30},
                                      {3000, 30},
                                      {30000, 30}}};

/// Meshes if there are any, and otherwise whatever there is but cameras, lights and guides.
Box subject_box(const Scene& scene, const std::vector<ClipId>& clips, NodeId subject,
                GeometryCache& geometry) {
    std::vector<NodeId> nodes = subject == no_id ? tree_order(scene) : subtree(scene, subject);
    const auto solid = [&](NodeId node) { return is_solid(scene.nodes[node]); };
    const bool any_solid = std::ranges::any_of(nodes, solid);
    std::erase_if(nodes, [&](NodeId id) {
        const Object3D& node = scene.nodes[id];
        return any_solid ? !solid(id) : id != subject && (node.camera || node.light || node.path);
    });
    Evaluator evaluator(scene, clips);
    const Box box = BoundsCache(geometry).over_clip(evaluator, nodes);
    if (box.empty() || box.size() == Vec3(0)) {
        const Vec3 center = box.empty() ? Vec3(0) : box.center();
        return {center - 1.0, center + 1.0};
    }
    return box;
}

/// About the origin, for a box of this size there.
Path ring_path(const Ring& ring, const Vec3& size) {
    Path path{.closed = true};
    for (int i = 0; i < ring_points; ++i) {
        // The curve starts beside its second point: in front, and to the right.
        const double angle = 2 * std::numbers::pi * (i - 0.3) / ring_points;
        const double rise =
            std::tan(glm::radians(ring.elevation * (1 - 0.35 * std::cos(angle - 0.55))));
        path.points.emplace_back(std::sin(angle), rise, std::cos(angle));
    }
    const double half_height = filled_share * std::tan(yfov_of(ring.focal_length) / 2);
    const Spline spline = to_spline(path);
    const Box box{-size / 2.0, size / 2.0};
    double scale = 0;
    for (int look = 0; look < ring_looks; ++look) {
        const Vec3 eye = spline.position(
            std::lerp(spline.start(), spline.end(), static_cast<double>(look) / ring_looks));
        const Vec3 back = glm::normalize(eye);
        const Vec3 right = glm::normalize(glm::cross(Vec3(0, 1, 0), back));
        const Vec3 up = glm::cross(back, right);
        for (int corner = 0; corner < 8; ++corner) {
            const Vec3 point = box.corner(corner);
            const double off_axis = std::max(std::abs(glm::dot(point, up)),
                                             std::abs(glm::dot(point, right)) / narrowest_picture);
            const double distance =
                glm::dot(point, back) + std::max(off_axis / half_height, 0.1 * glm::length(size));
            scale = std::max(scale, distance / glm::length(eye));
        }
    }
    for (Vec3& point : path.points) {
        point *= scale;
    }
    return path;
}

}  // namespace

CameraMove add_fly_around(Scene& scene, std::span<const ClipId> clips, NodeId subject,
                          const Progress& progress) {
    Scene staged = scene;
    const std::string name = unused_name(scene, "Fly-around");
    const double lap = longest_duration(scene, clips);
    CameraMove move;
    move.clip = clips.size() == 1 && lap >= shortest_lap
                    ? clips.front()
                    : add_repeating_clip(staged, clips, name,
                                         lap > 0 ? lap * std::ceil(new_lap / lap) : new_lap);
    GeometryCache geometry;
    // One lap of the given clips is seen more closely than many, and the new clip may go further.
    Box box = subject_box(staged, {move.clip}, subject, geometry);
    if (!clips.empty()) {
        box.extend(subject_box(scene, {clips.begin(), clips.end()}, subject, geometry));
    }

    move.path = add_node(staged, {.name = name, .translation = box.center()});
    const NodeId target = add_node(staged, {.name = name + " target"}, move.path);
    move.camera = add_runner(staged, {.name = name + " camera"},
                             {.path = move.path, .look_at = target}, move.clip);
    for (const Ring& ring : rings) {
        staged.nodes.edit(move.path).path = PathPart{.curve = ring_path(ring, box.size())};
        staged.nodes.edit(move.camera).camera = Camera{.focal_length = ring.focal_length};
        if (subject == no_id ||
            find_collisions(staged, {move.clip}, move.camera, geometry, progress).empty()) {
            scene = std::move(staged);
            return move;
        }
    }
    throw Error("there is no room to fly around it without passing through something");
}

}  // namespace keyline
