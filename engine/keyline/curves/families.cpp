#include <keyline/curves/families.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/curves/checks.hpp>
#include <keyline/curves/forms.hpp>
#include <keyline/curves/slopes.hpp>

namespace keyline {
namespace {

/// Points nearer than this are one point even at the origin, where rounding hides nothing.
constexpr double least_point_spacing = 1e-30;

/// The points that a curve visits, each at a time of its own.
template <class P>
struct Waypoints {
    Waypoints(const std::vector<P>& all, std::span<const double> given, bool is_closed)
        : closed(is_closed) {
        check_point_count(all.size());
        const std::size_t count = all.size() + (closed ? 1 : 0);
        if (!given.empty()) {
            check_list_size("times", given.size(), count,
                            closed ? "one for each point and one for the return to the first"
                                   : "one for each point");
            check_rising("times", given);
        }
        for (std::size_t i = 0; i < count; ++i) {
            const double time = given.empty() ? static_cast<double>(i) : given[i];
            if (i == 0 || time > times.back()) {
                times.push_back(time);
                sources.push_back(i);
            }
        }
        if (closed && sources.size() > 1) {
            sources.pop_back();
        }
        for (const std::size_t source : sources) {
            points.push_back(all[source]);
        }
    }

    [[nodiscard]] std::size_t segments() const { return times.size() - 1; }
    [[nodiscard]] std::size_t next(std::size_t i) const { return (i + 1) % points.size(); }
    [[nodiscard]] double duration(std::size_t i) const { return times[i + 1] - times[i]; }
    [[nodiscard]] P chord(std::size_t i) const {
        return (points[next(i)] - points[i]) / duration(i);
    }

    /// The spline whose piece i is `make_piece(i)`.
    template <class MakePiece>
    [[nodiscard]] BasicSpline<P> spline(MakePiece make_piece) const {
        if (segments() == 0) {
            return {{to_homogeneous(points[0])}, {0, 1}, closed};
        }
        std::vector<Homogeneous<P>> lifted;
        for (std::size_t i = 0; i < segments(); ++i) {
            const Bezier<P> piece = make_piece(i);
            for (const P& point : piece.points()) {
                lifted.push_back(to_homogeneous(point));
            }
        }
        return {std::move(lifted), times, closed};
    }

    /// The cubic of segment i, with slopes per unit of time.
    [[nodiscard]] Bezier<P> cubic(std::size_t i, const P& leaving, const P& arriving) const {
        return to_bezier(CubicHermite<P>{points[i], leaving * duration(i), points[next(i)],
                                         arriving * duration(i)});
    }

    bool closed;
    std::vector<P> points;
    std::vector<double> times;
    std::vector<std::size_t> sources;  ///< where each point stood among those given
};

/// Aitken's recurrence (see `lagrange_value`) on whole polynomials, in Bezier form over `span`.
/// Each round blends two of them by a ramp, and so raises the degree by one.
template <class P>
Bezier<P> lagrange_piece(const Waypoints<P>& way, Interval span) {
    std::vector<Bezier<P>> curves;
    curves.reserve(way.times.size());
    for (std::size_t i = 0; i < way.times.size(); ++i) {
        curves.push_back({way.points[i % way.points.size()]});
    }
    for (std::size_t round = 1; round < curves.size(); ++round) {
        for (std::size_t i = 0; i + round < curves.size(); ++i) {
            const auto mixed = [&](std::size_t k, double t) {
                return blend(curves[i][k], curves[i + 1][k],
                             (t - way.times[i]) / (way.times[i + round] - way.times[i]));
            };
            Bezier<P> wider = curves[i].raised();
            wider[0] = mixed(0, span.start);
            for (std::size_t k = 1; k < round; ++k) {
                wider[k] = blend(mixed(k, span.start), mixed(k - 1, span.end),
                                 static_cast<double>(k) / static_cast<double>(round));
            }
            wider[round] = mixed(round - 1, span.end);
            curves[i] = wider;
        }
    }
    return curves[0];
}

}  // namespace

template <class P>
std::vector<double> spaced_times(const std::vector<P>& points, double alpha, bool closed) {
    check_point_count(points.size());
    if (!(alpha >= 0 && alpha <= 1)) {
        throw Error(fmt::format("\"alpha\" is {}, and must be from 0 to 1", alpha));
    }
    std::vector<double> times{0};
    for (std::size_t i = 1; i < points.size() + (closed ? 1 : 0); ++i) {
        const double distance = glm::distance(points[i - 1], points[i % points.size()]);
        const bool repeated =
            distance <= least_point_spacing + rounding_noise * glm::length(points[i - 1]);
        times.push_back(times.back() + std::pow(repeated ? 0 : distance, alpha));
    }
    return times;
}

template <class P>
BasicSpline<P> linear_spline(const std::vector<P>& points, bool closed) {
    return bezier_spline(points, 1, {}, closed);
}

template <class P>
BasicSpline<P> bezier_spline(const std::vector<P>& points, std::size_t degree,
                             std::span<const double> weights, bool closed) {
    const std::size_t count = points.size();
    check_point_count(count);
    check_weights(weights, count);
    checked_degree(static_cast<int>(std::min(degree, limits::control_points)));
    if (count == 1) {
        return {{to_homogeneous(points[0])}, {0, 1}, closed};
    }
    const bool wraps = closed && count % degree == 0;
    if (!wraps && (count - 1) % degree != 0) {
        const std::size_t fewer = count - (closed ? count : count - 1) % degree;
        throw Error(
            fmt::format("\"points\" has {} items, but Bezier segments of degree {} need a count "
                        "such as {} or {}",
                        count, degree, fewer < 2 ? fewer + 2 * degree : fewer, fewer + degree));
    }
    std::vector<Homogeneous<P>> lifted;
    for (std::size_t first = 0; first + degree < count + (wraps ? 1 : 0); first += degree) {
        for (std::size_t i = first; i <= first + degree; ++i) {
            lifted.push_back(
                to_homogeneous(points[i % count], weights.empty() ? 1 : weights[i % count]));
        }
    }
    if (closed && !wraps && points.back() != points.front()) {
        for (std::size_t i = 0; i <= degree; ++i) {
            lifted.push_back(
                to_homogeneous(blend(points.back(), points.front(),
                                     static_cast<double>(i) / static_cast<double>(degree))));
        }
    }
    std::vector<double> breaks(lifted.size() / (degree + 1) + 1);
    std::iota(breaks.begin(), breaks.end(), 0.0);
    return {std::move(lifted), std::move(breaks), closed};
}

template <class P>
BasicSpline<P> hermite_spline(const std::vector<P>& points, const std::vector<P>& velocities,
                              const std::vector<P>& accelerations, std::span<const double> times,
                              bool closed) {
    const Waypoints way(points, times, closed);
    check_list_size("tangents", velocities.size(), points.size(), "one for each point");
    if (!accelerations.empty()) {
        check_list_size("accelerations", accelerations.size(), points.size(), "one for each point");
    }
    return way.spline([&](std::size_t i) {
        const std::size_t from = way.sources[i];
        const std::size_t to = way.sources[way.next(i)];
        if (accelerations.empty()) {
            return way.cubic(i, velocities[from], velocities[to]);
        }
        const double h = way.duration(i);
        const auto at = [&](std::size_t k) {
            return Derivatives<P>{points[k], velocities[k] * h, accelerations[k] * (h * h)};
        };
        return to_bezier(QuinticHermite<P>{at(from), at(to)});
    });
}

template <class P>
BasicSpline<P> catmull_rom_spline(const std::vector<P>& points, std::span<const double> times,
                                  bool closed, const Vec3& tcb) {
    const Waypoints way(points, times, closed);
    const auto slope = [&](std::size_t i, Approach side) {
        if (!closed && (i == 0 || i == way.segments())) {
            return way.chord(i == 0 ? 0 : i - 1) * (1 - tcb.x);
        }
        const std::size_t before = (i == 0 ? way.segments() : i) - 1;
        return tcb_slope(way.duration(before), way.chord(before), way.duration(i), way.chord(i),
                         tcb, side);
    };
    return way.spline([&](std::size_t i) {
        return way.cubic(i, slope(i, Approach::after), slope(way.next(i), Approach::before));
    });
}

template <class P>
BasicSpline<P> natural_spline(const std::vector<P>& points, std::span<const double> times,
                              bool closed) {
    const Waypoints way(points, times, closed);
    const std::vector<P> slopes = natural_slopes(way.points, way.times, closed);
    return way.spline([&](std::size_t i) { return way.cubic(i, slopes[i], slopes[way.next(i)]); });
}

/// One piece from each point to the next. A single piece would do, but its control points would lie
/// thousands of times further out than the curve, at the cost of as many digits.
template <class P>
BasicSpline<P> lagrange_spline(const std::vector<P>& points, std::span<const double> times,
                               bool closed) {
    limits::enforce(points.size(), limits::lagrange_points, "points on a Lagrange curve");
    const Waypoints way(points, times, closed);
    return way.spline(
        [&](std::size_t i) { return lagrange_piece(way, {way.times[i], way.times[i + 1]}); });
}

/// Two polynomials that each miss one end of a run of points agree on those between. So blending
/// from one to the other across the run gives the polynomial through them all (Aitken, 1932).
template <class P>
P lagrange_value(std::span<const P> points, std::span<const double> times, double t) {
    Bezier<P> work(points);
    for (std::size_t round = 1; round < points.size(); ++round) {
        for (std::size_t i = 0; i + round < points.size(); ++i) {
            work[i] = blend(work[i], work[i + 1], (t - times[i]) / (times[i + round] - times[i]));
        }
    }
    return work[0];
}

double lagrange_basis(std::span<const double> times, std::size_t index, double t) {
    double value = 1;
    for (std::size_t i = 0; i < times.size(); ++i) {
        if (i != index) {
            value *= (t - times[i]) / (times[index] - times[i]);
        }
    }
    return value;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define KEYLINE_FAMILIES(P)                                                                        \
    template std::vector<double> spaced_times(const std::vector<P>&, double, bool);                \
    template BasicSpline<P> linear_spline(const std::vector<P>&, bool);                            \
    template BasicSpline<P> bezier_spline(const std::vector<P>&, std::size_t,                      \
                                          std::span<const double>, bool);                          \
    template BasicSpline<P> hermite_spline(const std::vector<P>&, const std::vector<P>&,           \
                                           const std::vector<P>&, std::span<const double>, bool);  \
    template BasicSpline<P> catmull_rom_spline(const std::vector<P>&, std::span<const double>,     \
                                               bool, const Vec3&);                                 \
    template BasicSpline<P> natural_spline(const std::vector<P>&, std::span<const double>, bool);  \
    template BasicSpline<P> lagrange_spline(const std::vector<P>&, std::span<const double>, bool); \
    template P lagrange_value(std::span<const P>, std::span<const double>, double);
// NOLINTEND(bugprone-macro-parentheses)
KEYLINE_FOR_EACH_POINT_TYPE(KEYLINE_FAMILIES)

}  // namespace keyline
