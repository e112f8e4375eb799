#include "viewer/ui/viewport/path_guides.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include <keyline/curves/path_spline.hpp>
#include <keyline/pose/follow.hpp>

#include "viewer/ui/theme.hpp"
#include "viewer/ui/viewport/screen_math.hpp"

namespace keyline {
namespace {

constexpr double comb_teeth = 180;
/// All but the longest tenth of the teeth stay within this much of the path's size.
constexpr double comb_reach = 0.07;
constexpr int time_mark_count = 48;
/// With more selected points than this, their influence tells nothing and is slow to find.
constexpr std::size_t most_influences = 32;

double diagonal_of(const Spline& spline) {
    const Extent<Vec3> extent = spline.bounds();
    return glm::distance(extent.min, extent.max);
}

}  // namespace

std::vector<SplinePoint<Vec3>> drawn_outline(const Spline& spline) {
    // A path of very many pieces has few pixels for each.
    const double turn = spline.piece_count() < 500 ? 0.06 : infinity;
    return flatten(spline, std::max(diagonal_of(spline) * 2e-4, spline.noise()), turn);
}

std::vector<CombTooth> curvature_comb(const ArcLength& path) {
    const Spline& spline = path.spline();
    std::vector<CombTooth> teeth;
    if (!(path.length() > 0)) {
        return teeth;
    }
    std::vector<Vec3> bends;
    std::vector<double> sizes;
    for (std::size_t piece = 0; piece < spline.piece_count(); ++piece) {
        const double start = spline.breaks()[piece];
        const double end = spline.breaks()[piece + 1];
        const double before = path.length_at(start);
        const double length = path.length_at(end) - before;
        const int gaps = 1 + static_cast<int>(comb_teeth * length / path.length());
        for (int i = 0; i <= gaps; ++i) {
            const double t = i == 0      ? start
                             : i == gaps ? end
                                         : path.parameter_at(before + length * i / gaps);
            const Approach side = i == gaps ? Approach::before : Approach::after;
            teeth.push_back({.root = spline.position(t, side)});
            bends.push_back(spline.curvature_vector(t, side));
            sizes.push_back(glm::length(bends.back()));
        }
    }
    const auto typical = sizes.begin() + static_cast<std::ptrdiff_t>(sizes.size() * 9 / 10);
    std::ranges::nth_element(sizes, typical);
    const double size = diagonal_of(spline);
    // The floor keeps a nearly straight path from looking tightly curved.
    const double usual = std::max(*typical, 1 / size);
    for (std::size_t i = 0; i < teeth.size(); ++i) {
        const double divisor = std::max(usual, glm::length(bends[i]) / 3);
        teeth[i].tip = teeth[i].root - bends[i] * (comb_reach * size / divisor);
    }
    return teeth;
}

std::vector<std::vector<Vec3>> construction_at(const Spline& spline, double parameter) {
    const SplinePlace place = spline.locate(parameter);
    std::vector<std::vector<Vec3>> rounds;
    for (RationalBezier<Vec3> curve = spline.piece(place.piece);;
         curve = curve.blended(place.fraction)) {
        std::vector<Vec3>& points = rounds.emplace_back();
        for (std::size_t i = 0; i <= curve.degree(); ++i) {
            points.push_back(curve.point(i));
        }
        if (curve.degree() == 0) {
            return rounds;
        }
    }
}

double parameter_at_time(const ArcLength& path, const Evaluator& evaluator, NodeId follower,
                         double time) {
    if (follower == no_id) {
        const double progress = evaluator.duration() > 0 ? time / evaluator.duration() : 0.5;
        return follow_parameter(path, FollowSpeed::parametric, progress);
    }
    return follow_parameter(path, evaluator.scene().nodes[follower].follow->speed,
                            evaluator.value_at({follower, Property::follow_progress}, 0, time));
}

NodeId follower_of(const Scene& scene, const SceneIndex& index, NodeId path) {
    NodeId found = no_id;
    for (const NodeId id : index.followers) {
        const Object3D& node = scene.nodes[id];
        if (node.follow->path == path && node.camera) {
            return id;
        }
        if (node.follow->path == path && found == no_id) {
            found = id;
        }
    }
    return found;
}

void PathGuides::update(const GuideScene& scene, GeometryCache& geometry) {
    const NodeId node = scene.selection.active();
    auto path = node == no_id ? nullptr : geometry.path(scene.pose.scene(), node);
    if (!path) {
        *this = {};
        return;
    }
    if (path == path_ && scene.pose.world(node) == world_) {
        return;
    }
    if (path != path_) {
        path_ = std::move(path);
        outline_ = drawn_outline(path_->spline());
        joints_ = joints_of(path_->spline());
        comb_.clear();
    }
    world_ = scene.pose.world(node);
    world_outline_.clear();
    for (const SplinePoint<Vec3>& point : outline_) {
        world_outline_.push_back(transform_point(world_, point.position));
    }
}

void PathGuides::draw(std::vector<GuideLine>& lines, const GuideScene& scene,
                      const Evaluator& evaluator) {
    if (!path_) {
        return;
    }
    const NodeId node = scene.selection.active();
    const PathPart& part = *scene.pose.scene().nodes[node].path;
    // The line runs inside a tube, so it has to show through.
    const float hidden = part.stroke.thickness > 0 ? 1 : 0.4F;
    const glm::vec4 grey = theme::floats(theme::fade(theme::text, 0.55F));
    draw_control_polygon({lines, {.color = grey, .width = 1, .hidden = 0.5F}}, part.curve, world_);
    if (scene.overlays.comb) {
        draw_comb(lines);
    }
    GuidePen{lines, {.color = theme::floats(theme::accent), .width = 2.25F, .hidden = hidden}}
        .polyline(world_outline_);
    if (scene.overlays.influence) {
        draw_influence(lines, scene);
    }
    const NodeId follower = follower_of(scene.pose.scene(), scene.index, node);
    if (scene.overlays.time_marks) {
        const GuidePen pen{lines, {.color = theme::floats(theme::bright), .width = 5, .hidden = 1}};
        for (int i = 0; i <= time_mark_count; ++i) {
            const double share = static_cast<double>(i) / time_mark_count;
            pen.dot(position(follower == no_id
                                 ? follow_parameter(*path_, FollowSpeed::parametric, share)
                                 : parameter_at_time(*path_, evaluator, follower,
                                                     share * evaluator.duration())));
        }
    }
    if (scene.overlays.construction) {
        draw_construction(lines, parameter_at_time(*path_, evaluator, follower, scene.pose.time()));
    }
}

std::vector<PathGuides::Joint> PathGuides::joints() const {
    std::vector<Joint> joints;
    joints.reserve(joints_.size());
    for (const SplineJoint& joint : joints_) {
        joints.push_back({position(joint.parameter), joint.continuity});
    }
    return joints;
}

std::optional<PathGuides::Place> PathGuides::place_at(const View& view, const Vec2& pixel,
                                                      double reach) const {
    const LineHit hit = nearest_on_polyline(view, world_outline_, pixel);
    if (hit.pixels > reach) {
        return std::nullopt;
    }
    const auto index = std::min(static_cast<std::size_t>(hit.position), outline_.size() - 2);
    double from = outline_[index].parameter;
    double to = outline_[index + 1].parameter;
    // The parameter need not run evenly along a line of the outline, least of all a straight one.
    const Vec3 along = world_outline_[index + 1] - world_outline_[index];
    for (int i = 0; i < 24; ++i) {
        const double middle = (from + to) / 2;
        (glm::dot(position(middle) - hit.point, along) < 0 ? from : to) = middle;
    }
    return Place{position(from), from};
}

Vec3 PathGuides::position(double parameter) const {
    return transform_point(world_, path_->spline().position(parameter));
}

void PathGuides::draw_influence(std::vector<GuideLine>& lines, const GuideScene& scene) const {
    if (scene.selection.points.size() > most_influences) {
        return;
    }
    const Path& path = scene.pose.scene().nodes[scene.selection.active()].path->curve;
    const GuidePen pen{lines, {.color = theme::floats(theme::selected), .width = 3, .hidden = 1}};
    for (const std::uint32_t index : scene.selection.points) {
        if (index >= path.points.size()) {
            continue;
        }
        for (const Interval& stretch : influence_of_point(path, index)) {
            for (std::size_t i = 1; i < outline_.size(); ++i) {
                const double middle = (outline_[i - 1].parameter + outline_[i].parameter) / 2;
                if (middle > stretch.start && middle < stretch.end) {
                    pen.line(world_outline_[i - 1], world_outline_[i]);
                }
            }
        }
    }
}

void PathGuides::draw_comb(std::vector<GuideLine>& lines) {
    if (comb_.empty()) {
        comb_ = curvature_comb(*path_);
    }
    const ImU32 color = theme::series[1];
    const GuidePen teeth{lines, {.color = theme::floats(theme::fade(color, 0.5F)), .width = 1}};
    std::vector<Vec3> tips;
    for (const CombTooth& tooth : comb_) {
        tips.push_back(transform_point(world_, tooth.tip));
        teeth.line(transform_point(world_, tooth.root), tips.back());
    }
    GuidePen{lines, {.color = theme::floats(color), .width = 1.25F}}.polyline(tips);
}

void PathGuides::draw_construction(std::vector<GuideLine>& lines, double parameter) const {
    std::size_t round = 0;
    for (std::vector<Vec3>& points : construction_at(path_->spline(), parameter)) {
        const bool last = points.size() == 1;
        // Every second colour of the series, so that neighbouring rounds are told apart.
        const ImU32 color =
            last ? theme::bright : theme::series[round++ * 2 % theme::series.size()];
        GuidePen pen{lines, {.color = theme::floats(color), .width = 1.5F, .hidden = 1}};
        for (Vec3& point : points) {
            point = transform_point(world_, point);
        }
        pen.polyline(points);
        pen.look.width = last ? 9 : 6;
        for (const Vec3& point : points) {
            pen.dot(point);
        }
    }
}

}  // namespace keyline
