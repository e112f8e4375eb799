#include <keyline/curves/path_spline.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <keyline/curves/checks.hpp>
#include <keyline/curves/families.hpp>

namespace keyline {
namespace {

/// The parameter at each point of a path that passes them all, and at the return if it is closed.
std::vector<double> waypoint_times(const Path& path) {
    if (!path.times.empty() && path.type != PathType::linear) {
        return path.times;
    }
    const bool even = path.type == PathType::hermite || path.type == PathType::linear;
    return spaced_times(path.points, even ? 0 : path.alpha, path.closed);
}

/// The part of `stretch` that lies in the range; on a closed curve, the rest comes round again.
std::vector<Interval> within_range(Interval stretch, Interval range, bool closed) {
    if (closed && stretch.size() >= range.size()) {
        return {range};
    }
    std::vector<Interval> parts;
    for (const double lap : {0.0, -range.size(), range.size()}) {
        const Interval part{std::max(stretch.start + lap, range.start),
                            std::min(stretch.end + lap, range.end)};
        if (part.size() > 0 && (closed || lap == 0)) {
            parts.push_back(part);
        }
    }
    return parts;
}

/// From `reach` distinct times before that of a point to as many after it.
Interval neighbourhood(std::vector<double> times, std::size_t index, int reach, bool closed) {
    const double own = times[index];
    times.erase(std::unique(times.begin(), times.end()), times.end());
    const auto last = std::ssize(times) - 1;
    const auto at = std::ranges::lower_bound(times, own) - times.begin();
    const auto time = [&](std::ptrdiff_t i) {
        if (!closed || last == 0) {
            return times[static_cast<std::size_t>(std::clamp<std::ptrdiff_t>(i, 0, last))];
        }
        const double laps = std::floor(static_cast<double>(i) / static_cast<double>(last));
        return times[static_cast<std::size_t>((i % last + last) % last)] +
               laps * (times.back() - times.front());
    };
    return {time(at - reach), time(at + reach)};
}

void drop_unit_weights(Path& path) {
    if (std::ranges::all_of(path.weights, [](double weight) { return weight == 1; })) {
        path.weights.clear();
    }
}

}  // namespace

void validate(const Path& path) {
    static_cast<void>(to_spline(path));
}

Spline to_spline(const Path& path) {
    switch (path.type) {
        case PathType::bspline:
            return to_bspline(path).to_spline();
        case PathType::bezier:
            return bezier_spline(path.points, checked_degree(path.degree), path.weights,
                                 path.closed);
        case PathType::hermite:
            return hermite_spline(path.points, path.tangents, path.accelerations, path.times,
                                  path.closed);
        case PathType::catmull_rom:
            return catmull_rom_spline(path.points, waypoint_times(path), path.closed, path.tcb);
        case PathType::natural:
            return natural_spline(path.points, waypoint_times(path), path.closed);
        case PathType::lagrange:
            return lagrange_spline(path.points, waypoint_times(path), path.closed);
        case PathType::linear:
            break;
    }
    return linear_spline(path.points, path.closed);
}

BSpline<Vec3> to_bspline(const Path& path) {
    const std::size_t degree = checked_degree(path.degree);
    if (!path.closed) {
        return BSpline<Vec3>(path.points, degree, path.knots, path.weights);
    }
    // Knots that were written for the open curve do not stand in the way of closing it.
    const std::size_t count = path.points.size();
    const bool open_knots = path.knots.size() == count + std::min(degree, count - 1) + 1;
    return BSpline<Vec3>::periodic(path.points, degree,
                                   open_knots ? std::vector<double>() : path.knots, path.weights);
}

Path to_path(const BSpline<Vec3>& curve) {
    Path path{.closed = curve.closed(), .degree = std::max(static_cast<int>(curve.degree()), 1)};
    for (std::size_t i = 0; i < curve.size(); ++i) {
        path.points.push_back(curve.point(i));
        path.weights.push_back(curve.weight(i));
    }
    drop_unit_weights(path);
    const auto knots =
        curve.closed() ? curve.knots().subspan(curve.degree(), curve.size() + 1) : curve.knots();
    if (!std::ranges::equal(knots,
                            clamped_knots(curve.size(), curve.closed() ? 0 : curve.degree()))) {
        path.knots.assign(knots.begin(), knots.end());
    }
    return path;
}

Path to_bezier_path(const Spline& spline) {
    Path path{.type = PathType::bezier, .closed = spline.closed()};
    const RationalBezier<Vec3> first = spline.piece(0);
    path.points = {first.point(0)};
    if (spline.degree() == 0) {
        return path;
    }
    path.degree = static_cast<int>(spline.degree());
    path.weights = {first.weight(0)};
    const auto bridge_to = [&](const Vec3& point) {
        const Vec3 from = path.points.back();
        if (glm::distance(from, point) > spline.noise()) {
            for (int k = 1; k <= path.degree; ++k) {
                path.points.push_back(blend(from, point, 1.0 * k / path.degree));
                path.weights.push_back(path.weights.back());
            }
        }
    };
    for (std::size_t i = 0; i < spline.piece_count(); ++i) {
        const RationalBezier<Vec3> piece = spline.piece(i);
        bridge_to(piece.point(0));
        // Scaling all the weights of a piece changes nothing, and lets it share its first point.
        const double scale = path.weights.back() / piece.weight(0);
        for (std::size_t k = 1; k <= piece.degree(); ++k) {
            path.points.push_back(piece.point(k));
            path.weights.push_back(piece.weight(k) * scale);
        }
    }
    if (path.closed) {
        bridge_to(first.point(0));
        // Nor does scaling weight k by r^k change the shape, which lets the last piece share both.
        const double ratio = std::pow(first.weight(0) / path.weights.back(), 1.0 / path.degree);
        for (std::size_t k = 1; k < spline.degree(); ++k) {
            path.weights[path.weights.size() - 1 - spline.degree() + k] *=
                std::pow(ratio, static_cast<double>(k));
        }
        path.points.pop_back();
        path.weights.pop_back();
    }
    drop_unit_weights(path);
    return path;
}

std::vector<double> point_parameters(const Path& path) {
    std::vector<double> parameters(path.points.size());
    if (path.type == PathType::bspline) {
        // Greville's abscissae: the mean of the blossom's arguments for each point.
        const BSpline<Vec3> curve = to_bspline(path);
        const Interval range = curve.range();
        for (std::size_t i = 0; i < parameters.size() && curve.degree() > 0; ++i) {
            const auto knots = curve.knots().subspan(i + 1, curve.degree());
            const double mean = std::accumulate(knots.begin(), knots.end(), 0.0) /
                                static_cast<double>(knots.size());
            parameters[i] = path.closed && mean < range.start
                                ? mean + range.size()
                                : std::clamp(mean, range.start, range.end);
        }
    } else if (path.type == PathType::bezier) {
        for (std::size_t i = 0; i < parameters.size(); ++i) {
            parameters[i] = static_cast<double>(i) / path.degree;
        }
    } else {
        parameters = waypoint_times(path);
        parameters.resize(path.points.size());
    }
    return parameters;
}

std::vector<Interval> influence_of_point(const Path& path, std::size_t index) {
    const Spline spline = to_spline(path);
    const Interval range{spline.start(), spline.end()};
    Interval stretch = range;
    if (path.type == PathType::bspline) {
        const BSpline<Vec3> curve = to_bspline(path);
        stretch = {curve.knots()[index], curve.knots()[index + curve.degree() + 1]};
    } else if (path.type == PathType::bezier) {
        const double at = static_cast<double>(index) / path.degree;
        stretch = {std::ceil(at) - 1, std::floor(at) + 1};
    } else if (path.type != PathType::natural && path.type != PathType::lagrange) {
        stretch = neighbourhood(waypoint_times(path), index,
                                path.type == PathType::catmull_rom ? 2 : 1, path.closed);
    }
    return within_range(stretch, range, path.closed);
}

}  // namespace keyline
