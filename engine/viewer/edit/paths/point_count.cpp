// Adding, inserting and deleting the points of a path.
#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <keyline/base/error.hpp>

#include "viewer/edit/path_edits.hpp"
#include "viewer/edit/paths/bezier_joints.hpp"

namespace keyline {
namespace {

/// A new point must be at least this share of its segment away from the points at its ends.
constexpr double least_insert_fraction = 1e-6;

template <class T>
void insert_item(std::vector<T>& list, std::size_t index, const T& item) {
    list.insert(list.begin() + static_cast<std::ptrdiff_t>(index), item);
}

/// A list that is too short is one that the path does not use.
template <class T>
void erase_item(std::vector<T>& list, std::size_t index) {
    if (index < list.size()) {
        list.erase(list.begin() + static_cast<std::ptrdiff_t>(index));
    }
}

/// One more step at the end of a list of times or knots, as long as the mean of the others.
void add_mean_step(std::vector<double>& times) {
    const double range = times.back() - times.front();
    times.push_back(times.back() + (range > 0 ? range / static_cast<double>(times.size() - 1) : 1));
}

/// Cuts a segment in two, each with points of its own, and returns the joint between them.
std::size_t split_bezier_segment(Path& path, const SplinePlace& place) {
    const auto [left, right] = to_spline(path).piece(place.piece).split(place.fraction);
    const std::size_t degree = left.degree();
    const std::size_t first = place.piece * degree;
    for (std::size_t i = 1; i < 2 * degree; ++i) {
        const RationalBezier<Vec3>& half = i <= degree ? left : right;
        const std::size_t k = i <= degree ? i : i - degree;
        if (i >= degree) {
            insert_item(path.points, first + i, Vec3(0));
        }
        path.points[first + i] = half.point(k);
        if (!path.weights.empty()) {
            if (i >= degree) {
                insert_item(path.weights, first + i, 1.0);
            }
            path.weights[first + i] = half.weight(k);
        }
    }
    return first + degree;
}

std::size_t add_bezier_segment(Path& path, const Vec3& position) {
    wrap_closed_bezier(path);
    if (path.closed && path.points.size() > 1) {
        const std::size_t last = path.points.size() / static_cast<std::size_t>(path.degree) - 1;
        const auto joint = static_cast<std::uint32_t>(split_bezier_segment(path, {last, 0.5}));
        move_points(path, {&joint, 1}, position - path.points[joint]);
        path.points[joint] = position;
        return joint;
    }
    const Spline spline = to_spline(path);
    const Vec3 from = path.points.back();
    const Vec3 chord = position - from;
    const Vec3 heading = unit_or(spline.tangent(spline.end()), unit_or(chord, Vec3(0)));
    const Vec3 handle = from + heading * glm::length(chord) / static_cast<double>(path.degree);
    for (int k = 1; k < path.degree; ++k) {
        path.points.push_back(blend(handle, position, (k - 1.0) / (path.degree - 1)));
    }
    path.points.push_back(position);
    return path.points.size() - 1;
}

/// Lengthens the range by one span, and leaves the knots of the spans before it as they were.
void add_knot_span(Path& path) {
    const BSpline<Vec3> curve = to_bspline(path);
    path.knots =
        std::cmp_less(curve.degree(), path.degree) ? std::vector<double>() : to_path(curve).knots;
    if (path.knots.empty()) {
        return;
    }
    if (path.closed) {
        add_mean_step(path.knots);
        return;
    }
    const std::size_t count = curve.size();
    const double step = curve.range().size() / static_cast<double>(count - curve.degree());
    insert_item(path.knots, count, curve.range().end);
    for (double& knot : std::span(path.knots).subspan(count + 1)) {
        knot += step;
    }
}

/// The new point heads along its chord. The one before it, if it still does the same or has no
/// tangent, now turns towards the new one.
void add_hermite_tangent(Path& path) {
    const std::size_t last = path.points.size() - 1;
    const std::vector<double> times = point_parameters(path);
    const auto chord_to = [&](std::size_t i) {
        const double duration = times[i] - times[i - 1];
        return duration > 0 ? (path.points[i] - path.points[i - 1]) / duration : Vec3(0);
    };
    Vec3& before = path.tangents.back();
    if (last == 1 && before == Vec3(0)) {
        before = chord_to(last);
    } else if (last > 1 && before == chord_to(last - 1)) {
        before = (before + chord_to(last)) / 2.0;
    }
    path.tangents.push_back(chord_to(last));
    if (!path.accelerations.empty()) {
        path.accelerations.emplace_back(0);
    }
}

/// Pins the times of the points, so that a new one between them changes none.
std::size_t insert_waypoint(Path& path, const Spline& spline, double parameter) {
    if (path.type == PathType::catmull_rom) {
        set_type(path, PathType::hermite);
    }
    const Derivatives<Vec3> at = spline.derivatives(parameter);
    std::vector<double> times = point_parameters(path);
    const auto index =
        static_cast<std::size_t>(std::ranges::upper_bound(times, parameter) - times.begin());
    insert_item(path.points, index, at.position);
    if (path.type != PathType::linear) {
        insert_item(times, index, parameter);
        if (path.closed) {
            times.push_back(spline.end());
        }
        path.times = std::move(times);
    }
    if (path.type == PathType::hermite) {
        insert_item(path.tangents, index, at.velocity);
        if (!path.accelerations.empty()) {
            insert_item(path.accelerations, index, at.acceleration);
        }
    }
    return index;
}

/// Removes the knot that inserting the point would have added. With too few points left for the
/// degree, the knots give way to uniform ones.
void erase_knot_of(Path& path, std::size_t index) {
    const auto degree = static_cast<std::size_t>(path.degree);
    const std::size_t count = path.points.size();
    if (path.knots.empty() || count <= degree + 1) {
        path.knots.clear();
        return;
    }
    const std::size_t middle = index + (degree + 1) / 2;
    if (path.closed) {
        const std::size_t in_lap = (middle + count - degree) % count;
        erase_item(path.knots, std::max<std::size_t>(in_lap, 1));
    } else {
        erase_item(path.knots, std::clamp(middle, degree + 1, count - 1));
    }
}

/// Each joint that stays keeps the handles that belong to it.
void delete_bezier_points(Path& path, const std::vector<bool>& doomed) {
    const BezierJoints joints(path);
    const std::size_t count = path.points.size();
    const std::size_t degree = joints.degree();
    std::vector<std::size_t> kept;
    for (std::size_t i = 0; i < count; ++i) {
        if (joints.is_joint(i) && !doomed[i]) {
            kept.push_back(i);
        } else if (!joints.is_joint(i) && doomed[i]) {
            path.points[i] = path.points[joints.joint_of(i)];
        }
    }
    std::vector<std::size_t> sources;
    for (std::size_t i = 0; i < kept.size(); ++i) {
        sources.push_back(kept[i]);
        const bool leads_on = kept.size() > 1 && (i + 1 < kept.size() || joints.wraps());
        for (std::size_t k = 1; leads_on && k < degree; ++k) {
            const std::size_t next = kept[(i + 1) % kept.size()];
            sources.push_back(2 * k <= degree ? kept[i] + k : (next + count + k - degree) % count);
        }
    }
    const Path whole = path;
    path.points.clear();
    path.weights.clear();
    for (const std::size_t source : sources) {
        path.points.push_back(whole.points[source]);
        if (!whole.weights.empty()) {
            path.weights.push_back(whole.weights[source]);
        }
    }
}

}  // namespace

std::uint32_t add_point(Path& path, const Vec3& position) {
    std::size_t added = path.points.size();
    edit_checked(path, [&](Path& edited) {
        if (edited.points.empty()) {
            edited.points = {position};
            edited.tangents.resize(edited.type == PathType::hermite ? 1 : 0, Vec3(0));
        } else if (edited.type == PathType::bezier) {
            added = add_bezier_segment(edited, position);
        } else {
            if (edited.type == PathType::bspline) {
                add_knot_span(edited);
            } else if (!edited.times.empty()) {
                add_mean_step(edited.times);
            }
            edited.points.push_back(position);
            if (edited.type == PathType::hermite) {
                add_hermite_tangent(edited);
            }
        }
        if (!edited.weights.empty()) {
            edited.weights.resize(edited.points.size(), 1);
        }
    });
    return static_cast<std::uint32_t>(added);
}

std::uint32_t insert_point(Path& path, double parameter) {
    const Spline spline = to_spline(path);
    const SplinePlace place = spline.locate(parameter);
    parameter = spline.parameter(place);
    const bool at_break =
        place.fraction < least_insert_fraction || place.fraction > 1 - least_insert_fraction;
    if (spline.degree() == 0 || (at_break && path.type != PathType::bspline)) {
        throw Error("the path has a point there already");
    }
    std::size_t added = 0;
    edit_checked(path, [&](Path& edited) {
        if (edited.type == PathType::bspline) {
            BSpline<Vec3> curve = to_bspline(edited);
            added = curve.insert_knot(parameter);
            edited = to_path(curve);
        } else if (edited.type == PathType::bezier) {
            wrap_closed_bezier(edited);
            added = split_bezier_segment(edited, place);
        } else if (edited.type == PathType::catmull_rom && edited.tcb.y != 0) {
            edited = to_bezier_path(spline);
            added = split_bezier_segment(edited, place);
        } else {
            added = insert_waypoint(edited, spline, parameter);
        }
    });
    return static_cast<std::uint32_t>(added);
}

void delete_points(Path& path, std::span<const std::uint32_t> points) {
    edit_checked(path, [&](Path& edited) {
        if (edited.type == PathType::bezier) {
            wrap_closed_bezier(edited);
        }
        std::vector<bool> doomed(edited.points.size());
        for (const std::uint32_t point : points) {
            // Wrapping may have merged the last point with the first.
            doomed[point % doomed.size()] = true;
        }
        if (edited.type == PathType::bezier) {
            delete_bezier_points(edited, doomed);
        } else {
            if (edited.type == PathType::bspline) {
                edited.knots = to_path(to_bspline(edited)).knots;
            }
            for (std::size_t i = doomed.size(); i-- > 0;) {
                if (doomed[i]) {
                    erase_knot_of(edited, i);
                    erase_item(edited.points, i);
                    erase_item(edited.weights, i);
                    erase_item(edited.tangents, i);
                    erase_item(edited.accelerations, i);
                    erase_item(edited.times, i);
                }
            }
        }
        if (edited.points.empty()) {
            throw Error("a path needs at least one point: delete the node to remove it");
        }
    });
}

}  // namespace keyline
