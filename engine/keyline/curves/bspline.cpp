#include <keyline/curves/bspline.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/curves/checks.hpp>

namespace keyline {
namespace {

/// The functions of one degree that act on a span, from those of the degree below: each of those
/// hands a share of itself to two neighbours. The shares are the ramps of the recurrence or, to
/// differentiate, the ramps' slopes times the degree.
void raise_basis(std::array<double, max_order>& values, std::span<const double> knots,
                 std::size_t span, std::size_t degree, double t, bool differentiate) {
    const auto factor = static_cast<double>(degree);
    double handed_on = 0;
    for (std::size_t i = 0; i < degree; ++i) {
        const double low = knots[span + 1 + i - degree];
        const double high = knots[span + 1 + i];
        const double share = values[i] / (high - low);
        values[i] = handed_on + share * (differentiate ? -factor : high - t);
        handed_on = share * (differentiate ? factor : t - low);
    }
    values[degree] = handed_on;
}

/// The knots of a closed curve: its lap, with the end of the lap before and the start of the next.
std::vector<double> wrapped_knots(std::span<const double> lap, std::size_t degree) {
    const std::size_t count = lap.size() - 1;
    std::vector<double> knots;
    knots.reserve(lap.size() + 2 * degree);
    for (std::size_t i = count - degree; i < count; ++i) {
        knots.push_back(lap.front() - (lap.back() - lap[i]));
    }
    knots.insert(knots.end(), lap.begin(), lap.end());
    for (std::size_t i = 1; i <= degree; ++i) {
        knots.push_back(lap.back() + (lap[i] - lap.front()));
    }
    return knots;
}

}  // namespace

std::vector<double> unclamped_knots(std::size_t count, std::size_t degree) {
    std::vector<double> knots(count + degree + 1);
    for (std::size_t i = 0; i < knots.size(); ++i) {
        knots[i] = static_cast<double>(i) - static_cast<double>(degree);
    }
    return knots;
}

std::vector<double> clamped_knots(std::size_t count, std::size_t degree) {
    std::vector<double> knots = unclamped_knots(count, degree);
    for (double& knot : knots) {
        knot = std::clamp(knot, 0.0, static_cast<double>(count - degree));
    }
    return knots;
}

void check_knots(std::span<const double> knots, std::size_t count, std::size_t degree,
                 const char* field) {
    check_list_size(field, knots.size(), count + degree + 1,
                    fmt::format("{} points, plus degree {}, plus 1", count, degree).c_str());
    check_rising(field, knots);
    if (!(knots[degree] < knots[count])) {
        throw Error(fmt::format("{0}[{1}] and {0}[{2}] are equal, which leaves the curve no range",
                                field, degree, count));
    }
}

std::size_t find_span(std::span<const double> knots, std::size_t degree, double t, Approach side) {
    const auto range = knots.subspan(degree, knots.size() - 2 * degree);
    t = t > range.front() ? std::min(t, range.back()) : range.front();
    const bool from_before = t == range.back() || (side == Approach::before && t > range.front());
    const auto next =
        from_before ? std::ranges::lower_bound(range, t) : std::ranges::upper_bound(range, t);
    return degree + static_cast<std::size_t>(next - range.begin()) - 1;
}

BasisFunctions basis_functions(std::span<const double> knots, std::size_t degree, double t,
                               Approach side) {
    const std::size_t span = find_span(knots, degree, t, side);
    t = std::clamp(t, knots[span], knots[span + 1]);
    BasisFunctions basis{.first = span - degree, .value = {1}};
    // A derivative is the same recurrence with its last round differentiated, and the second with
    // its last two.
    for (std::size_t round = 1; round <= degree; ++round) {
        if (round + 1 >= degree) {
            basis.second = basis.slope;
            raise_basis(basis.second, knots, span, round, t, true);
            basis.slope = basis.value;
            raise_basis(basis.slope, knots, span, round, t, true);
        }
        raise_basis(basis.value, knots, span, round, t, false);
    }
    return basis;
}

double basis_function(std::span<const double> knots, std::size_t degree, std::size_t index,
                      double t) {
    const BasisFunctions basis = basis_functions(knots, degree, t);
    return index >= basis.first && index <= basis.first + degree ? basis.value[index - basis.first]
                                                                 : 0;
}

template <class P>
BSpline<P>::BSpline(const std::vector<P>& points, std::size_t degree, std::vector<double> knots,
                    std::span<const double> weights)
    : knots_(std::move(knots)) {
    check_point_count(points.size());
    check_weights(weights, points.size());
    limits::enforce(degree, limits::degree, "degrees");
    degree_ = std::min(degree, points.size() - 1);
    if (knots_.empty()) {
        knots_ = clamped_knots(points.size(), degree_);
    }
    check_knots(knots_, points.size(), degree_);
    points_.reserve(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
        points_.push_back(to_homogeneous(points[i], weights.empty() ? 1 : weights[i]));
    }
}

template <class P>
BSpline<P> BSpline<P>::periodic(const std::vector<P>& points, std::size_t degree,
                                std::vector<double> lap, std::span<const double> weights) {
    BSpline curve(points, degree, {}, weights);
    if (lap.empty()) {
        lap = unclamped_knots(points.size(), 0);
    }
    check_list_size("knots", lap.size(), points.size() + 1,
                    "on a closed curve, one more than the points");
    check_knots(lap, points.size(), 0);
    curve.knots_ = wrapped_knots(lap, curve.degree_);
    curve.closed_ = true;
    return curve;
}

template <class P>
Interval BSpline<P>::range() const {
    return {knots_[degree_], knots_[knots_.size() - 1 - degree_]};
}

/// De Boor's algorithm, with a parameter of its own for each round. Neighbouring points differ in
/// one argument of the blossom, so a blend of the two puts the parameter in that place.
template <class P>
Homogeneous<P> BSpline<P>::blossom(std::size_t span, std::span<const double> at) const {
    const std::size_t first = span - degree_;
    std::array<Homogeneous<P>, max_order> work;
    for (std::size_t i = 0; i <= degree_; ++i) {
        work[i] = points_[(first + i) % size()];
    }
    for (std::size_t round = 1; round <= degree_; ++round) {
        for (std::size_t i = 0; i + round <= degree_; ++i) {
            const double low = knots_[first + i + round];
            const double high = knots_[span + i + 1];
            work[i] = blend(work[i], work[i + 1], (at[round - 1] - low) / (high - low));
        }
    }
    return work[0];
}

template <class P>
P BSpline<P>::position(double t) const {
    std::array<double, max_order> at{};
    at.fill(std::clamp(t, range().start, range().end));
    return from_homogeneous(blossom(find_span(knots_, degree_, t), at));
}

/// Boehm (1980): `degree - 1` points give way to `degree` new ones, each on a leg of the polygon.
template <class P>
std::size_t BSpline<P>::insert_knot(double t) {
    const auto [start, end] = range();
    if (!(t > start && t < end) || std::cmp_greater_equal(std::ranges::count(knots_, t), degree_)) {
        throw Error(
            fmt::format("no knot can be inserted at {}: it must lie between {} and {}, and "
                        "not be a knot {} times already",
                        t, start, end, degree_));
    }
    const std::size_t span = find_span(knots_, degree_, t);
    const std::size_t first_new = span + 1 - degree_;
    const auto old = [&](std::size_t i) { return points_[i % size()]; };
    const auto refined = [&](std::size_t i) {
        if (i < first_new || i > span) {
            return old(i > span ? i - 1 : i);
        }
        return blend(old(i - 1), old(i), (t - knots_[i]) / (knots_[i + degree_] - knots_[i]));
    };
    // On a closed curve the new points may run past the last and replace the first.
    std::vector<Homogeneous<P>> points(size() + 1);
    const std::size_t first = closed_ ? first_new : 0;
    for (std::size_t i = first; i < first + points.size(); ++i) {
        points[i % points.size()] = refined(i);
    }
    points_ = std::move(points);
    knots_.insert(knots_.begin() + static_cast<std::ptrdiff_t>(span) + 1, t);
    if (closed_) {
        knots_ = wrapped_knots(knots().subspan(degree_, size() + 1), degree_);
    }
    return (first_new + degree_ / 2) % size();
}

template <class P>
BasicSpline<P> BSpline<P>::to_spline() const {
    std::vector<Homogeneous<P>> points;
    std::vector<double> breaks{range().start};
    for (std::size_t span = degree_; span + degree_ + 1 < knots_.size(); ++span) {
        if (knots_[span] == knots_[span + 1]) {
            continue;
        }
        std::array<double, max_order> at{};
        at.fill(knots_[span]);
        for (std::size_t i = 0; i <= degree_; ++i) {
            points.push_back(blossom(span, at));
            at[i] = knots_[span + 1];
        }
        breaks.push_back(knots_[span + 1]);
    }
    return {std::move(points), std::move(breaks), closed_};
}

/// A quadratic arc through an angle a is circular if its middle point weighs cos(a / 2).
template <class P>
BSpline<P> nurbs_circle(const P& center, const P& x, const P& y) {
    const double corner = std::numbers::sqrt2 / 2;
    const std::array<double, 9> weights{1, corner, 1, corner, 1, corner, 1, corner, 1};
    std::vector<P> points{x, x + y, y, y - x, -x, -x - y, -y, x - y, x};
    for (P& point : points) {
        point += center;
    }
    return BSpline<P>(points, 2, {0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4}, weights);
}

template class BSpline<double>;
template class BSpline<Vec2>;
template class BSpline<Vec3>;
template BSpline<Vec2> nurbs_circle(const Vec2&, const Vec2&, const Vec2&);
template BSpline<Vec3> nurbs_circle(const Vec3&, const Vec3&, const Vec3&);

}  // namespace keyline
