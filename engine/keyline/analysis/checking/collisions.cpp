// From each sampled time to the next, the camera's eye draws a line, which is tested against the
// triangles of the meshes whose boxes it touches. A rigid mesh is met in its own space, where its
// triangles stand still; a skinned, morphed or instanced one is posed at both times.
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <unordered_map>

#include <fmt/core.h>

#include <keyline/analysis/checking/faults.hpp>
#include <keyline/analysis/common/clumps.hpp>
#include <keyline/analysis/common/placing.hpp>
#include <keyline/pose/bounds.hpp>
#include <keyline/pose/skinning.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

constexpr double looks_per_second = 60;
constexpr double most_collision_looks = 36'000;
constexpr std::size_t clump_triangles = 96;

using Corners = std::array<Vec3, 3>;

struct Crossing {
    double fraction = 0;  ///< of the step
    bool inward = false;
};

bool boxes_touch(const Box& a, const Box& b) {
    return glm::all(glm::lessThanEqual(a.min, b.max)) && glm::all(glm::lessThanEqual(b.min, a.max));
}

Box box_of_line(const Vec3& a, const Vec3& b) {
    return {glm::min(a, b), glm::max(a, b)};
}

/// Where a point that goes from `from` to `to` passes through a triangle that moves meanwhile.
std::optional<Crossing> cross_triangle(const Vec3& from, const Vec3& to, const Corners& before,
                                       const Corners& after) {
    const auto normal_of = [](const Corners& c) { return glm::cross(c[1] - c[0], c[2] - c[0]); };
    const double height_before = glm::dot(from - before[0], normal_of(before));
    const double height_after = glm::dot(to - after[0], normal_of(after));
    if ((height_before > 0) == (height_after > 0)) {
        return std::nullopt;
    }
    const double fraction = height_before / (height_before - height_after);
    const Corners now{glm::mix(before[0], after[0], fraction),
                      glm::mix(before[1], after[1], fraction),
                      glm::mix(before[2], after[2], fraction)};
    const Vec3 normal = normal_of(now);
    const double area = glm::length(normal);
    // Gliding along a face, or riding on one, only rounding decides the side.
    const double travel = glm::distance(to - after[0], from - before[0]);
    if (!(std::abs(height_before - height_after) >
          area * (1e-3 * travel + 1e-6 * glm::length(from))) ||
        area == 0) {
        return std::nullopt;
    }
    const Vec3 point = glm::mix(from, to, fraction);
    for (std::size_t i = 0; i < 3; ++i) {
        if (glm::dot(glm::cross(now[(i + 1) % 3] - now[i], point - now[i]), normal) <
            -1e-9 * area * area) {
            return std::nullopt;
        }
    }
    return Crossing{fraction, height_before > 0};
}

template <class Point>
Corners corners_of(const Primitive& primitive, std::size_t triangle, const Point* points) {
    const std::uint32_t* index = &primitive.indices[3 * triangle];
    return {Vec3(points[index[0]]), Vec3(points[index[1]]), Vec3(points[index[2]])};
}

class CollisionFinder {
public:
    CollisionFinder(const Scene& scene, const std::vector<ClipId>& clips, NodeId camera,
                    GeometryCache& geometry)
        : scene_(scene),
          camera_(camera),
          clip_(clips.back()),
          geometry_(geometry),
          bounds_(geometry),
          evaluators_{Evaluator(scene, clips), Evaluator(scene, clips)} {}

    std::vector<Finding> run(const Progress& progress) {
        const Pose* before = &evaluators_[0].evaluate(0);
        const std::vector<NodeId> carried = subtree(scene_, camera_);
        std::vector<Obstacle> obstacles;
        for (const NodeId node : tree_order(scene_)) {
            const Object3D& object = scene_.nodes[node];
            if (is_solid(object) && std::ranges::count(carried, node) == 0) {
                const bool deforms = object.skin != no_id || !object.weights.empty();
                obstacles.push_back({node, deforms || before->moves(node),
                                     deforms || object.instances, bounds_.of_node(*before, node)});
            }
        }
        const double duration = evaluators_[0].duration();
        const auto looks = static_cast<std::size_t>(std::clamp(
            std::ceil(duration * looks_per_second), looks_per_second, most_collision_looks));
        for (std::size_t i = 1; i <= looks && !obstacles.empty() && duration > 0; ++i) {
            const double fraction = static_cast<double>(i) / static_cast<double>(looks);
            report(progress, fraction);
            const Pose& after = evaluators_[i % 2].evaluate(duration * fraction);
            const Box line = box_of_line(before->world(camera_)[3], after.world(camera_)[3]);
            for (Obstacle& obstacle : obstacles) {
                Box swept = obstacle.box;
                if (obstacle.moves) {
                    obstacle.box = bounds_.of_node(after, obstacle.node);
                    swept.extend(obstacle.box);
                }
                if (boxes_touch(swept, line)) {
                    meet(obstacle, *before, after);
                }
            }
            before = &after;
        }
        std::ranges::stable_sort(findings_, {}, &Finding::time);
        return std::move(findings_);
    }

private:
    struct Obstacle {
        NodeId node = no_id;
        bool moves = false;
        bool posed = false;  ///< its vertices have to be posed one by one
        Box box;
        std::optional<std::size_t> last;  ///< its latest finding
        bool inside = false;
    };
    struct TriangleClump {
        Box box;
        std::vector<std::uint32_t> triangles;
    };

    const std::vector<TriangleClump>& clumps_of(const Primitive& primitive) {
        const auto [entry, added] = clumps_.try_emplace(&primitive);
        if (added) {
            std::vector<glm::vec3> centers;
            for (std::size_t i = 0; i < primitive.indices.size() / 3; ++i) {
                const Corners c = corners_of(primitive, i, primitive.positions.data());
                centers.emplace_back((c[0] + c[1] + c[2]) / 3.0);
            }
            for (std::vector<std::uint32_t>& triangles : clump_points(centers, clump_triangles)) {
                Box box;
                for (const std::uint32_t triangle : triangles) {
                    for (const Vec3& corner :
                         corners_of(primitive, triangle, primitive.positions.data())) {
                        box.extend(corner);
                    }
                }
                entry->second.push_back({box, std::move(triangles)});
            }
        }
        return entry->second;
    }

    void cross_rigid(const Primitive& primitive, const Vec3& from, const Vec3& to, double reveal) {
        const Box line = box_of_line(from, to);
        for (const TriangleClump& clump : clumps_of(primitive)) {
            for (std::size_t i = 0;
                 i < clump.triangles.size() && (i > 0 || boxes_touch(clump.box, line)); ++i) {
                const std::size_t triangle = clump.triangles[i];
                const Corners corners = corners_of(primitive, triangle, primitive.positions.data());
                const std::optional<Crossing> crossing = cross_triangle(from, to, corners, corners);
                if (crossing && (primitive.along.empty() ||
                                 primitive.along[primitive.indices[3 * triangle]] < reveal)) {
                    crossings_.push_back(*crossing);
                }
            }
        }
    }

    void cross_posed(const Primitive& primitive, NodeId node, const Pose& before,
                     const Pose& after) {
        posed_positions(before, node, primitive, points_before_);
        posed_positions(after, node, primitive, points_after_);
        const Vec3 from = before.world(camera_)[3];
        const Vec3 to = after.world(camera_)[3];
        for (std::size_t first = 0; first < points_before_.size();
             first += primitive.positions.size()) {
            for (std::size_t i = 0; i < primitive.indices.size() / 3; ++i) {
                if (const std::optional<Crossing> crossing =
                        cross_triangle(from, to, corners_of(primitive, i, &points_before_[first]),
                                       corners_of(primitive, i, &points_after_[first]))) {
                    crossings_.push_back(*crossing);
                }
            }
        }
    }

    /// Whether the eye gets from one place to the next by a cut, or the node does.
    [[nodiscard]] bool is_cut(NodeId node, double start, double end) const {
        const auto eye = [&](double time) {
            return Vec3(glm::inverse(evaluators_[0].world_at(node, time)) *
                        evaluators_[0].world_at(camera_, time)[3]);
        };
        const Vec3 from = eye(start);
        const Vec3 to = eye(end);
        return !(glm::distance(eye((start + end) / 2), (from + to) / 2.0) <=
                 0.4 * glm::distance(from, to));
    }

    void meet(Obstacle& obstacle, const Pose& before, const Pose& after) {
        const NodeId node = obstacle.node;
        crossings_.clear();
        for (const Primitive* primitive : primitives_of(scene_, node, geometry_)) {
            if (primitive->topology != Topology::triangles) {
                continue;
            }
            if (obstacle.posed) {
                cross_posed(*primitive, node, before, after);
            } else {
                cross_rigid(*primitive, glm::inverse(before.world(node)) * before.world(camera_)[3],
                            glm::inverse(after.world(node)) * after.world(camera_)[3],
                            after.reveal(node));
            }
        }
        if (crossings_.empty() || is_cut(node, before.time(), after.time())) {
            return;
        }
        std::ranges::sort(crossings_, {}, &Crossing::fraction);
        for (const Crossing& crossing : crossings_) {
            record(obstacle, std::lerp(before.time(), after.time(), crossing.fraction),
                   crossing.inward);
        }
    }

    /// Such as water, a cloud or leaves, which a camera may be meant to pass through.
    [[nodiscard]] bool is_see_through(NodeId node) {
        return std::ranges::all_of(
            primitives_of(scene_, node, geometry_), [&](const Primitive* part) {
                return part->material == no_id
                           ? scene_.nodes[node].material->color.a < 1
                           : scene_.materials[part->material].alpha_mode != AlphaMode::opaque;
            });
    }

    /// Going in and coming out are one finding, as are the faces that meet at an edge.
    void record(Obstacle& obstacle, double time, bool inward) {
        const bool goes_on =
            obstacle.last && (obstacle.inside || time - findings_[*obstacle.last].span.end < 0.25);
        if (!goes_on) {
            obstacle.last = findings_.size();
            findings_.push_back(
                {.kind = FaultKind::camera_collision,
                 .severity = is_see_through(obstacle.node) ? Severity::warning : Severity::error,
                 .clip = clip_,
                 .target = {.node = camera_},
                 .time = time,
                 .message = fmt::format("The camera passes through {}.",
                                        display_name(scene_, obstacle.node)),
                 .fix = "Steer clear",
                 .span = {time, time}});
        }
        findings_[*obstacle.last].span.end = time;
        obstacle.inside = inward;
    }

    const Scene& scene_;
    NodeId camera_;
    ClipId clip_;
    GeometryCache& geometry_;
    BoundsCache bounds_;
    std::array<Evaluator, 2> evaluators_;  ///< in turn, so that the last pose need not be copied
    std::unordered_map<const Primitive*, std::vector<TriangleClump>> clumps_;
    std::vector<Crossing> crossings_;
    std::vector<Vec3> points_before_;
    std::vector<Vec3> points_after_;
    std::vector<Finding> findings_;
};

}  // namespace

std::vector<Finding> find_collisions(const Scene& scene, const std::vector<ClipId>& clips,
                                     NodeId camera, GeometryCache& geometry,
                                     const Progress& progress) {
    return CollisionFinder(scene, clips, camera, geometry).run(progress);
}

}  // namespace keyline
