#include <keyline/curves/bezier.hpp>

#include <algorithm>
#include <cmath>

#include <keyline/curves/checks.hpp>

namespace keyline {
namespace {

/// Halving this often takes a piece below the precision of its parameter.
constexpr int deepest_bounds_split = 52;

/// One round of de Casteljau's algorithm on the first `count` points, which leaves one fewer.
template <class P>
void blend_neighbours(std::array<P, max_order>& points, std::size_t count, double t) {
    for (std::size_t i = 0; i + 1 < count; ++i) {
        points[i] = blend(points[i], points[i + 1], t);
    }
}

template <class P>
P control_point(const Bezier<P>& curve, std::size_t index) {
    return curve[index];
}

template <class P>
P control_point(const RationalBezier<P>& curve, std::size_t index) {
    return curve.point(index);
}

/// A stretch whose control points lie in the box so far cannot leave it. Any other is halved, and
/// each halving brings its points four times closer to the curve.
template <class Curve, class P>
void grow_bounds(const Curve& curve, Extent<P>& bounds, int depth = 0) {
    bounds.extend(control_point(curve, 0));
    bounds.extend(control_point(curve, curve.degree()));
    double outside = 0;
    for (std::size_t i = 1; i < curve.degree(); ++i) {
        const P point = control_point(curve, i);
        outside =
            std::max(outside, glm::distance(point, glm::clamp(point, bounds.min, bounds.max)));
    }
    const double noise = rounding_noise * (glm::length(bounds.min) + glm::length(bounds.max));
    if (outside > noise && depth < deepest_bounds_split) {
        const auto [left, right] = curve.split(0.5);
        grow_bounds(left, bounds, depth + 1);
        grow_bounds(right, bounds, depth + 1);
    }
}

}  // namespace

double bernstein(std::size_t degree, std::size_t index, double t) {
    if (index > degree) {
        return 0;
    }
    double value = std::pow(1 - t, static_cast<double>(degree - index));
    for (std::size_t k = 0; k < index; ++k) {
        value *= t * static_cast<double>(degree - k) / static_cast<double>(k + 1);
    }
    return value;
}

template <class P>
Derivatives<P> de_casteljau(std::span<const P> points, double t) {
    // Working from the nearer end keeps the digits of a small curve that lies far from the origin.
    const P origin = t < 0.5 ? points.front() : points.back();
    std::array<P, max_order> work;
    for (std::size_t i = 0; i < points.size(); ++i) {
        work[i] = points[i] - origin;
    }
    const auto degree = static_cast<double>(points.size() - 1);
    Derivatives<P> result;
    for (std::size_t count = points.size(); count > 1; --count) {
        if (count == 3) {
            result.acceleration =
                ((work[2] - work[1]) - (work[1] - work[0])) * (degree * (degree - 1));
        } else if (count == 2) {
            result.velocity = (work[1] - work[0]) * degree;
        }
        blend_neighbours(work, count, t);
    }
    result.position = origin + work[0];
    return result;
}

template <class P>
Bezier<P>::Bezier(std::span<const P> points) : order_(points.size()) {
    check_point_count(order_);
    limits::enforce(order_, max_order, "points in one Bezier curve");
    std::ranges::copy(points, points_.begin());
}

template <class P>
P Bezier<P>::position(double t) const {
    return derivatives(t).position;
}

template <class P>
Bezier<P> Bezier<P>::derivative() const {
    Bezier result;
    result.order_ = std::max<std::size_t>(degree(), 1);
    for (std::size_t i = 0; i < degree(); ++i) {
        result[i] = (points_[i + 1] - points_[i]) * static_cast<double>(degree());
    }
    return result;
}

template <class P>
Bezier<P> Bezier<P>::blended(double t) const {
    Bezier result = *this;
    blend_neighbours(result.points_, order_, t);
    result.order_ = std::max<std::size_t>(degree(), 1);
    return result;
}

/// The first point of each round belongs to the left half, and the last, which later rounds leave
/// alone, to the right half.
template <class P>
std::pair<Bezier<P>, Bezier<P>> Bezier<P>::split(double t) const {
    std::pair halves{*this, *this};
    for (std::size_t round = 1; round < order_; ++round) {
        blend_neighbours(halves.second.points_, order_ + 1 - round, t);
        halves.first[round] = halves.second[0];
    }
    return halves;
}

template <class P>
Bezier<P> Bezier<P>::part(double from, double to) const {
    Bezier result = *this;
    for (std::size_t i = 0; i < order_; ++i) {
        std::array<P, max_order> work = points_;
        for (std::size_t round = 0; round < degree(); ++round) {
            blend_neighbours(work, order_ - round, round < i ? to : from);
        }
        result[i] = work[0];
    }
    return result;
}

/// Multiplying the curve by (1 - t) + t changes nothing but its degree.
template <class P>
Bezier<P> Bezier<P>::raised(std::size_t by) const {
    limits::enforce(std::max(by, degree() + by), limits::degree, "degrees");
    Bezier result = *this;
    for (; result.order_ < order_ + by; ++result.order_) {
        const std::size_t last = result.order_;
        result[last] = result[last - 1];
        for (std::size_t i = last - 1; i > 0; --i) {
            result[i] =
                blend(result[i], result[i - 1], static_cast<double>(i) / static_cast<double>(last));
        }
    }
    return result;
}

template <class P>
Extent<P> Bezier<P>::bounds() const {
    Extent<P> bounds;
    grow_bounds(*this, bounds);
    return bounds;
}

template <class P>
RationalBezier<P>::RationalBezier(const Bezier<P>& curve, std::span<const double> weights) {
    check_weights(weights, curve.points().size());
    std::array<Homogeneous<P>, max_order> points{};
    for (std::size_t i = 0; i <= curve.degree(); ++i) {
        points[i] = to_homogeneous(curve[i], weights.empty() ? 1 : weights[i]);
    }
    lifted_ = Bezier<Homogeneous<P>>(std::span(points).first(curve.degree() + 1));
}

template <class P>
Extent<P> RationalBezier<P>::bounds() const {
    Extent<P> bounds;
    grow_bounds(*this, bounds);
    return bounds;
}

template <class P>
double RationalBezier<P>::polygon_length() const {
    double length = 0;
    for (std::size_t i = 0; i < degree(); ++i) {
        length += glm::distance(point(i), point(i + 1));
    }
    return length;
}

template <class P>
double RationalBezier<P>::polygon_turn(double noise) const {
    double turn = 0;
    P heading(0);
    for (std::size_t i = 0; i < degree(); ++i) {
        const P leg = point(i + 1) - point(i);
        if (const double length = glm::length(leg); length > noise) {
            turn += heading == P(0) ? 0 : radians_between(heading, leg / length);
            heading = leg / length;
        }
    }
    return turn;
}

template <class P>
double RationalBezier<P>::flatness() const {
    const P first = point(0);
    const P last = point(degree());
    double furthest = 0;
    for (std::size_t i = 1; i < degree(); ++i) {
        furthest = std::max(furthest, distance_to_chord(point(i), first, last));
    }
    return furthest;
}

template Derivatives<double> de_casteljau(std::span<const double>, double);
template Derivatives<Vec2> de_casteljau(std::span<const Vec2>, double);
template Derivatives<Vec3> de_casteljau(std::span<const Vec3>, double);
template Derivatives<Vec4> de_casteljau(std::span<const Vec4>, double);
template class Bezier<double>;
template class Bezier<Vec2>;
template class Bezier<Vec3>;
template class Bezier<Vec4>;
template class RationalBezier<double>;
template class RationalBezier<Vec2>;
template class RationalBezier<Vec3>;

}  // namespace keyline
