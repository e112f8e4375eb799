#include <keyline/curves/spline.hpp>

#include <algorithm>
#include <cmath>

#include <keyline/base/error.hpp>

namespace keyline {
namespace {

/// Derivatives divide by the square of a piece's duration, and lengths square those again. Within
/// these two, all of that stays finite.
constexpr double shortest_piece = 1e-40;
constexpr double largest_coordinate = 1e30;

}  // namespace

template <class P>
BasicSpline<P>::BasicSpline(std::vector<Homogeneous<P>> points, std::vector<double> breaks,
                            bool closed)
    : points_(std::move(points)), breaks_(std::move(breaks)), closed_(closed) {
    if (breaks_.size() < 2 || points_.empty() || points_.size() % piece_count() != 0) {
        throw Error("a spline needs a piece, and the same number of points for each piece");
    }
    order_ = points_.size() / piece_count();
    limits::enforce(order_, max_order, "points in one piece");
    for (std::size_t i = 0; i < piece_count(); ++i) {
        const double duration = breaks_[i + 1] - breaks_[i];
        if (!(duration >= shortest_piece && duration < infinity)) {
            throw Error(
                "two knots or times of the curve are out of order, or too close to tell apart");
        }
    }
    for (const Homogeneous<P>& point : points_) {
        const double size = glm::length(from_homogeneous(point));
        if (!(weight_of(point) > 0 && size < largest_coordinate)) {
            throw Error(
                "the curve has points that are not finite, or weights that are not positive");
        }
        noise_ = std::max(noise_, size * rounding_noise);
    }
}

template <class P>
std::span<const Homogeneous<P>> BasicSpline<P>::points_of(std::size_t index) const {
    return std::span(points_).subspan(index * order_, order_);
}

template <class P>
RationalBezier<P> BasicSpline<P>::piece(std::size_t index) const {
    return RationalBezier<P>(Bezier<Homogeneous<P>>(points_of(index)));
}

template <class P>
SplinePlace BasicSpline<P>::locate(double t, Approach side) const {
    if (closed_) {
        if (t < start() || t > end()) {
            t -= std::floor((t - start()) / (end() - start())) * (end() - start());
        }
        if (t == (side == Approach::after ? end() : start())) {
            t = side == Approach::after ? start() : end();
        }
    }
    t = t > start() ? std::min(t, end()) : start();
    const auto inner = breaks().subspan(1, piece_count() - 1);
    const auto next = side == Approach::after ? std::ranges::upper_bound(inner, t)
                                              : std::ranges::lower_bound(inner, t);
    const auto index = static_cast<std::size_t>(next - inner.begin());
    return {index, (t - breaks_[index]) / (breaks_[index + 1] - breaks_[index])};
}

template <class P>
double BasicSpline<P>::parameter(const SplinePlace& place) const {
    return blend(breaks_[place.piece], breaks_[place.piece + 1], place.fraction);
}

template <class P>
Derivatives<P> BasicSpline<P>::derivatives(const SplinePlace& place) const {
    Derivatives<P> result = from_homogeneous(de_casteljau(points_of(place.piece), place.fraction));
    const double duration = breaks_[place.piece + 1] - breaks_[place.piece];
    result.velocity /= duration;
    result.acceleration /= duration * duration;
    return result;
}

/// A Bezier curve leaves its first point towards the first control point that differs from it,
/// however many derivatives vanish. Pieces that stand still are passed over.
template <class P>
P BasicSpline<P>::limit_direction(const SplinePlace& place, Approach side) const {
    const bool forwards = side == Approach::after;
    const std::size_t count = piece_count();
    const std::size_t to_the_end = forwards ? count - place.piece : place.piece + 1;
    for (std::size_t step = 0; step < (closed_ ? count + 1 : to_the_end); ++step) {
        const std::size_t index = (place.piece + (forwards ? step : count - step)) % count;
        const double far_end = forwards ? 1 : 0;
        const RationalBezier<P> rest =
            piece(index).part(step == 0 ? place.fraction : 1 - far_end, far_end);
        for (std::size_t i = 1; i < order_; ++i) {
            const P leg = rest.point(i) - rest.point(0);
            if (const double length = glm::length(leg); length > noise_) {
                return leg / (forwards ? length : -length);
            }
        }
    }
    return P(0);
}

template <class P>
P BasicSpline<P>::tangent(double t, Approach side) const {
    const SplinePlace place = locate(t, side);
    const P velocity = derivatives(place).velocity;
    const double speed = glm::length(velocity);
    if (speed * (breaks_[place.piece + 1] - breaks_[place.piece]) > noise_) {
        return velocity / speed;
    }
    const P limit = limit_direction(place, side);
    return limit != P(0) ? limit
                         : limit_direction(
                               place, side == Approach::after ? Approach::before : Approach::after);
}

/// What is left of the acceleration across the direction of travel is speed^2 / radius.
template <class P>
P BasicSpline<P>::curvature_vector(double t, Approach side) const {
    const SplinePlace place = locate(t, side);
    const auto [position, velocity, acceleration] = derivatives(place);
    const double speed = glm::length(velocity);
    if (!(speed * (breaks_[place.piece + 1] - breaks_[place.piece]) > noise_)) {
        return P(0);
    }
    const P direction = velocity / speed;
    return (acceleration - direction * glm::dot(acceleration, direction)) / speed / speed;
}

template <class P>
BasicSpline<P> BasicSpline<P>::part(double from, double to) const {
    if (!(start() <= from && from < to && to <= end())) {
        throw Error("a part of a spline must have length and lie within its range");
    }
    const SplinePlace first = locate(from, Approach::after);
    const SplinePlace last = locate(to, Approach::before);
    std::vector<Homogeneous<P>> points;
    std::vector<double> breaks{from};
    for (std::size_t i = first.piece; i <= last.piece; ++i) {
        const RationalBezier<P> kept = piece(i).part(i == first.piece ? first.fraction : 0,
                                                     i == last.piece ? last.fraction : 1);
        points.insert(points.end(), kept.lifted().points().begin(), kept.lifted().points().end());
        breaks.push_back(i == last.piece ? to : breaks_[i + 1]);
    }
    return {std::move(points), std::move(breaks)};
}

template <class P>
Extent<P> BasicSpline<P>::bounds() const {
    Extent<P> all;
    for (std::size_t i = 0; i < piece_count(); ++i) {
        const Extent<P> one = piece(i).bounds();
        all.extend(one.min);
        all.extend(one.max);
    }
    return all;
}

template class BasicSpline<double>;
template class BasicSpline<Vec2>;
template class BasicSpline<Vec3>;

}  // namespace keyline
