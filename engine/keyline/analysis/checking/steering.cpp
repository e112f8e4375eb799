// Steering a camera clear of a mesh: its path or its keys are given a smooth bulge, in each of
// eight directions and ever larger, until a check finds that the collision has gone.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include <fmt/core.h>

#include <keyline/analysis/checking/faults.hpp>
#include <keyline/analysis/common/key_times.hpp>
#include <keyline/analysis/common/reshape.hpp>
#include <keyline/anim/compiled_curve.hpp>
#include <keyline/anim/insert_key.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/properties.hpp>

namespace keyline {
namespace {

constexpr int bulge_sizes = 12;
constexpr double bulge_growth = 1.6;
/// Eighths of a turn from straight up. Over is tried first, and under last.
constexpr std::array<int, 8> bulge_turns{0, 2, -2, 1, -1, 3, -3, 4};

/// The cubic B-spline's bump, which is C2: 1 at 0 and nothing beyond 2, with its slope.
Vec2 bump_at(double x) {
    const double a = std::max(0.0, 2 - std::abs(x));
    const double b = std::max(0.0, 1 - std::abs(x));
    return {a * a * a / 4 - b * b * b, std::copysign(1.0, x) * (3 * b * b - 0.75 * a * a)};
}

void bulge_path(Path& path, const Vec3& center, double reach, const Vec3& offset) {
    double nearest = infinity;
    for (const Vec3& point : path.points) {
        nearest = std::min(nearest, glm::distance(point, center));
    }
    // The nearest points move the whole way, however far off they are.
    for (Vec3& point : path.points) {
        point +=
            offset * bump_at((glm::distance(point, center) - nearest) / std::max(reach, nearest)).x;
    }
}

/// Between keys that are not baked, the bulge needs keys with slopes of their own.
void make_room_for_bulge(Curve& curve, double middle, double reach) {
    for (int knot = -2; knot <= 2; ++knot) {
        insert_key(curve, middle + knot * reach);
    }
    const CompiledCurve compiled(curve);
    for (Key& key : curve.keys) {
        if (std::abs(key.time - middle) > 2.001 * reach) {
            continue;
        }
        const double in = compiled.sample(key.time, TimeSide::before).velocity;
        const double out = compiled.sample(key.time, TimeSide::after).velocity;
        key.tangent = std::abs(in - out) < 1e-9 ? Tangent::matched : Tangent::broken;
        key.in = in;
        key.out = out;
        if (key.interp == Interp::linear && key.time < middle + 1.999 * reach) {
            key.interp = Interp::cubic;
        }
    }
}

void bulge_keys(Scene& scene, const Finding& finding, double middle, double reach,
                const Vec3& offset) {
    Clip& clip = scene.clips.edit(finding.clip);
    const Target target{.node = finding.target.node, .property = Property::translation};
    const std::optional<std::uint32_t> found = find_channel(clip, target);
    Channel& channel =
        clip.channels.edit(found ? *found : clip.channels.push_back(Channel{.target = target}));
    const bool baked = usual_spacing(keyed_times(channel)) <= baked_spacing;
    Curves& curves = edit_curves(channel);
    curves.resize(3);
    for (std::uint32_t c = 0; c < 3; ++c) {
        if (!curves[c].active()) {
            curves[c] = {.keys = {{.time = middle, .value = rest_value(scene, target, c)}}};
        }
        if (!baked || curves[c].keys.size() == 1) {
            make_room_for_bulge(curves[c], middle, reach);
        }
        for (Key& key : curves[c].keys) {
            add_to_key(key, offset[static_cast<int>(c)] * bump_at((key.time - middle) / reach) /
                                Vec2(1, reach));
        }
    }
}

class Steerer {
public:
    Steerer(const Scene& scene, const Finding& finding, const Progress& progress)
        : scene_(scene), finding_(finding), progress_(progress), evaluator_(scene, {finding.clip}) {
        const NodeId camera = finding.target.node;
        middle_ = (finding.span.start + finding.span.end) / 2;
        center_ = eye_at(middle_);
        const Vec3 travel = eye_at(middle_ + 0.05) - eye_at(middle_ - 0.05);
        size_ = std::max(glm::distance(eye_at(finding.span.start), eye_at(finding.span.end)),
                         glm::length(travel));
        ahead_ = size_ > 0 && glm::length(travel) > 0 ? glm::normalize(travel) : Vec3(0, 0, -1);
        const Object3D& node = scene.nodes[camera];
        path_ = node.follow ? node.follow->path : no_id;
        const NodeId space = path_ != no_id ? path_ : node.parent;
        to_local_ = space == no_id ? Mat4(1) : glm::inverse(evaluator_.world_at(space, middle_));
        size_ = size_ > 0 ? size_ : 0.1;
    }

    Scene run() {
        const std::vector<Finding> before = collisions_in(scene_);
        if (std::ranges::none_of(before, [&](const Finding& other) { return overlaps(other); })) {
            return scene_;  // an earlier fix saw to it
        }
        const Vec3 side = glm::normalize(
            glm::cross(ahead_, std::abs(ahead_.y) < 0.95 ? Vec3(0, 1, 0) : Vec3(1, 0, 0)));
        const Vec3 up = glm::cross(side, ahead_);
        const auto clears = [&](const Scene& trial) {
            const std::vector<Finding> after = collisions_in(trial);
            return after.size() < before.size() &&
                   std::ranges::none_of(
                       after, [&](const Finding& other) { return overlaps(other); });
        };
        for (int step = 0; step < bulge_sizes; ++step) {
            for (const int turn : bulge_turns) {
                const double angle = turn * std::numbers::pi / 4;
                const Vec3 offset = size_ / 4 * std::pow(bulge_growth, step) *
                                    (std::cos(angle) * up + std::sin(angle) * side);
                if (clears(bulged(offset))) {
                    // A little further, if there is room, so that it does not just scrape by.
                    const Scene roomy = bulged(1.3 * offset);
                    return clears(roomy) ? roomy : bulged(offset);
                }
            }
        }
        throw Error(fmt::format("{} cannot be steered clear at {:.2f} s; move it by hand",
                                display_name(scene_, finding_.target), finding_.time));
    }

private:
    [[nodiscard]] Vec3 eye_at(double time) const {
        return evaluator_.world_at(finding_.target.node, time)[3];
    }

    [[nodiscard]] bool overlaps(const Finding& other) const {
        return other.message == finding_.message && other.span.start < finding_.span.end + 0.5 &&
               other.span.end > finding_.span.start - 0.5;
    }

    std::vector<Finding> collisions_in(const Scene& scene) {
        return find_collisions(scene, {finding_.clip}, finding_.target.node, geometry_,
                               [&](double) { report(progress_, 0); });
    }

    [[nodiscard]] Scene bulged(const Vec3& offset) const {
        Scene scene = scene_;
        const Vec3 local = Mat3(to_local_) * offset;
        if (path_ != no_id) {
            bulge_path(scene.nodes.edit(path_).path.edit().curve,
                       transform_point(to_local_, center_),
                       glm::length(local) * (1 + size_ / glm::length(offset)), local);
            return scene;
        }
        // Keys outside the clip would lengthen it.
        const double room = std::min(middle_, evaluator_.duration() - middle_) / 2;
        const double wanted = std::max(0.5, finding_.span.length());
        bulge_keys(scene, finding_, middle_, std::max(std::min(wanted, room), 1e-3), local);
        return scene;
    }

    const Scene& scene_;
    const Finding& finding_;
    const Progress& progress_;
    Evaluator evaluator_;
    GeometryCache geometry_;
    double middle_ = 0;
    Vec3 center_{0};
    Vec3 ahead_{0};
    double size_ = 0;  ///< about that of the mesh, going by how far the camera travels in it
    NodeId path_ = no_id;
    Mat4 to_local_{1};
};

}  // namespace

void fix_collision(Scene& scene, const Finding& finding, const Progress& progress) {
    Scene steered = Steerer(scene, finding, progress).run();
    scene = std::move(steered);
}

}  // namespace keyline
