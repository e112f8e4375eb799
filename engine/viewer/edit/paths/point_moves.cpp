// Moving the points and handles of paths and surfaces.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include <keyline/base/error.hpp>

#include "viewer/edit/path_edits.hpp"
#include "viewer/edit/paths/bezier_joints.hpp"

namespace keyline {
namespace {

/// Handles within about a degree of a straight line count as matched, and within this share of one
/// length as equal. A font's, which are rounded to whole units, then do.
constexpr double matched_slack = 0.02;

Mat4 offset_matrix(const Vec3& offset) {
    return Transform{.translation = offset}.matrix();
}

/// A joint of a Bezier path with the point on each side of it.
struct HandlePair {
    std::size_t before = 0;
    std::size_t joint = 0;
    std::size_t after = 0;

    [[nodiscard]] Vec3 arriving(const Path& path) const {
        return path.points[joint] - path.points[before];
    }
    [[nodiscard]] Vec3 leaving(const Path& path) const {
        return path.points[after] - path.points[joint];
    }
    [[nodiscard]] bool in_line(const Path& path) const {
        const Vec3 in = unit_or(arriving(path), Vec3(0));
        const Vec3 out = unit_or(leaving(path), Vec3(0));
        return in != Vec3(0) && out != Vec3(0) && radians_between(in, out) < matched_slack;
    }
};

std::optional<HandlePair> handles_at(const Path& path, std::size_t index) {
    if (path.type != PathType::bezier || path.degree < 2) {
        return std::nullopt;
    }
    const BezierJoints joints(path);
    const std::size_t joint = joints.joint_of(index);
    const auto before = joints.beside(joint, Approach::before);
    const auto after = joints.beside(joint, Approach::after);
    return before && after ? std::optional(HandlePair{*before, joint, *after}) : std::nullopt;
}

/// Brings a joint that was smooth in `old` back in line, after one of its handles has moved.
void realign(Path& path, const Path& old, const HandlePair& pair, const std::vector<bool>& moved) {
    const double in = glm::length(pair.arriving(old));
    const double out = glm::length(pair.leaving(old));
    Vec3& joint = path.points[pair.joint];
    if (path.degree == 2) {
        // Each handle serves two joints, so it is the joint that gives way.
        joint = blend(path.points[pair.before], path.points[pair.after], in / (in + out));
    } else if (moved[pair.before] != moved[pair.after]) {
        const bool after_leads = moved[pair.after];
        const Vec3 away = joint - path.points[after_leads ? pair.after : pair.before];
        Vec3& other = path.points[after_leads ? pair.before : pair.after];
        const bool equal = std::abs(in - out) < matched_slack * out;
        other = joint +
                (equal ? away
                       : unit_or(away, glm::normalize(other - joint)) * (after_leads ? in : out));
    }
}

/// From a Hermite point's tangent to the offset of its handle on one side.
double handle_reach(const Path& path, std::size_t index, Approach side) {
    const Spline spline = to_spline(path);
    const std::size_t piece = spline.locate(point_parameters(path)[index], side).piece;
    const double duration = spline.breaks()[piece + 1] - spline.breaks()[piece];
    return (side == Approach::after ? duration : -duration) / (path.accelerations.empty() ? 3 : 5);
}

/// The chosen points of a surface, with those that coincide with them, as pairs of row and column.
std::vector<std::pair<std::size_t, std::size_t>> welded_points(
    const Surface& surface, std::span<const std::uint32_t> points) {
    const auto by_coordinates = [](const Vec3& a, const Vec3& b) {
        return std::tie(a.x, a.y, a.z) < std::tie(b.x, b.y, b.z);
    };
    std::vector<Vec3> places;
    for (const std::uint32_t point : points) {
        places.push_back(surface_point(surface, point));
    }
    std::ranges::sort(places, by_coordinates);
    std::vector<std::pair<std::size_t, std::size_t>> found;
    for (std::size_t i = 0; i < surface.points.size(); ++i) {
        for (std::size_t j = 0; j < surface.points[i].size(); ++j) {
            if (std::ranges::binary_search(places, surface.points[i][j], by_coordinates)) {
                found.emplace_back(i, j);
            }
        }
    }
    return found;
}

}  // namespace

bool is_on_curve(const Path& path, std::uint32_t index) {
    if (path.type == PathType::bezier) {
        return BezierJoints(path).is_joint(index);
    }
    if (path.type != PathType::bspline) {
        return true;
    }
    // A point is on the curve where its blossom's arguments are all one parameter.
    const auto degree = std::min(static_cast<std::size_t>(path.degree), path.points.size() - 1);
    if (degree <= 1 || (path.knots.empty() && !path.closed)) {
        return degree <= 1 || index == 0 || index + 1 == path.points.size();
    }
    if (path.knots.empty()) {
        return false;
    }
    if (!path.closed) {
        return path.knots[index + 1] == path.knots[index + degree];
    }
    const BSpline<Vec3> curve = to_bspline(path);
    return curve.knots()[index + 1] == curve.knots()[index + degree];
}

void transform_points(Path& path, std::span<const std::uint32_t> points, const Mat4& change,
                      bool keep_matched) {
    std::vector<bool> moved(path.points.size());
    for (const std::uint32_t point : points) {
        moved.at(point) = true;
        if (path.type == PathType::bezier && path.degree > 2 && is_on_curve(path, point)) {
            for (const Approach side : {Approach::before, Approach::after}) {
                moved[BezierJoints(path).beside(point, side).value_or(point)] = true;
            }
        }
    }
    edit_checked(path, [&](Path& edited) {
        for (std::size_t i = 0; i < moved.size(); ++i) {
            if (!moved[i]) {
                continue;
            }
            edited.points[i] = transform_point(change, path.points[i]);
            for (std::vector<Vec3>* list : {&edited.tangents, &edited.accelerations}) {
                if (i < list->size()) {
                    (*list)[i] = Mat3(change) * (*list)[i];
                }
            }
        }
        for (std::size_t i = 0; keep_matched && i < moved.size(); ++i) {
            const std::optional<HandlePair> pair = handles_at(path, i);
            if (pair && pair->joint == i && !moved[i] &&
                (moved[pair->before] || moved[pair->after]) && pair->in_line(path)) {
                realign(edited, path, *pair, moved);
            }
        }
    });
}

void move_points(Path& path, std::span<const std::uint32_t> points, const Vec3& offset,
                 bool keep_matched) {
    transform_points(path, points, offset_matrix(offset), keep_matched);
}

Vec3 tangent_handle(const Path& path, std::uint32_t index, Approach side) {
    return path.points.at(index) + path.tangents.at(index) * handle_reach(path, index, side);
}

void move_tangent_handle(Path& path, std::uint32_t index, Approach side, const Vec3& position) {
    edit_checked(path, [&](Path& edited) {
        edited.tangents.at(index) =
            (position - path.points[index]) / handle_reach(path, index, side);
    });
}

bool can_match(const Path& path, std::uint32_t index) {
    if (path.type == PathType::hermite) {
        return path.points.size() > 1 &&
               (path.closed || (index > 0 && index + 1 < path.points.size()));
    }
    return handles_at(path, index).has_value();
}

bool is_matched(const Path& path, std::uint32_t index) {
    const std::optional<HandlePair> pair = handles_at(path, index);
    return pair ? pair->in_line(path) : can_match(path, index);
}

std::uint32_t set_matched(Path& path, std::uint32_t index, bool matched) {
    if (!can_match(path, index)) {
        throw Error("only a point between two Bezier or Hermite segments has handles to match");
    }
    if (path.type == PathType::hermite) {
        if (matched) {
            return index;
        }
        const Spline spline = to_spline(path);
        const std::size_t piece = spline.locate(point_parameters(path)[index]).piece;
        Path converted = to_bezier_path(spline);
        index = set_matched(converted, static_cast<std::uint32_t>(piece * spline.degree()), false);
        path = std::move(converted);
        return index;
    }
    const HandlePair pair = *handles_at(path, index);
    const BezierJoints joints(path);
    const Vec3 joint = path.points[pair.joint];
    const auto towards = [&](Approach side) {
        const std::size_t neighbour = *joints.beside(pair.joint, side, joints.degree());
        return (path.points[neighbour] - joint) / static_cast<double>(path.degree);
    };
    if (!matched) {
        path.points[pair.before] = joint + towards(Approach::before);
        path.points[pair.after] = joint + towards(Approach::after);
    } else if (path.degree == 2) {
        path.points[pair.joint] = blend(path.points[pair.before], path.points[pair.after], 0.5);
    } else {
        Vec3 mean = (pair.arriving(path) + pair.leaving(path)) / 2.0;
        if (mean == Vec3(0)) {
            mean = (towards(Approach::after) - towards(Approach::before)) / 2.0;
        }
        path.points[pair.before] = joint - mean;
        path.points[pair.after] = joint + mean;
    }
    return index;
}

Vec3 surface_point(const Surface& surface, std::uint32_t index) {
    const std::size_t columns = surface.points.at(0).size();
    return surface.points.at(index / columns)[index % columns];
}

void transform_points(Surface& surface, std::span<const std::uint32_t> points, const Mat4& change) {
    edit_checked(surface, [&](Surface& edited) {
        for (const auto& [i, j] : welded_points(surface, points)) {
            edited.points[i][j] = transform_point(change, surface.points[i][j]);
        }
    });
}

void move_points(Surface& surface, std::span<const std::uint32_t> points, const Vec3& offset) {
    transform_points(surface, points, offset_matrix(offset));
}

void set_weight(Surface& surface, std::span<const std::uint32_t> points, double weight) {
    edit_checked(surface, [&](Surface& edited) {
        const std::vector<double> ones(surface.points[0].size(), 1);
        edited.weights.resize(surface.points.size(), ones);
        for (const auto& [i, j] : welded_points(surface, points)) {
            edited.weights[i][j] = weight;
        }
        if (std::ranges::count(edited.weights, ones) == std::ssize(edited.weights)) {
            edited.weights.clear();
        }
    });
}

}  // namespace keyline
