#include <keyline/curves/arc_length.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace keyline {
namespace {

/// Of each stretch, as a share of its piece's control polygon. Steps of a thousandth of a path then
/// keep their speed to seven digits.
constexpr double length_tolerance = 1e-11;
/// Only a cusp, or weights that differ a billionfold, halve a piece this often.
constexpr int deepest_length_split = 44;
/// Bounds the work on a piece whose speed is mostly rounding error.
constexpr std::size_t most_stretches_a_piece = 512;
/// Enough for bisection alone to use up a double. Newton's method takes three or four.
constexpr int most_inverse_steps = 60;
/// Each step of Newton's method doubles the digits, so after one this small all are right.
constexpr double last_newton_step = 1e-7;

struct QuadratureNode {
    double offset;  ///< from the middle of -1 to 1, each way
    double weight;
};

/// The nine-point Gauss-Lobatto rule, exact to degree 15. It is preferred to Gauss-Legendre for
/// sampling the ends, so that a cusp close to one cannot hide from the test of convergence.
constexpr double lobatto_middle_weight = 4096.0 / 11025;
constexpr std::array<QuadratureNode, 4> lobatto_nodes{{
    {0.3631174638261781587, 0.3464285109730463451},
    {0.6771862795107377534, 0.2745387125001617353},
    {0.8997579954114601573, 0.1654953615608055250},
    {1, 1.0 / 36},
}};

}  // namespace

template <class P>
BasicArcLength<P>::BasicArcLength(BasicSpline<P> spline) : spline_(std::move(spline)) {
    for (std::size_t i = 0; i < spline_.piece_count(); ++i) {
        const double tolerance =
            length_tolerance * spline_.piece(i).polygon_length() + spline_.noise();
        measure(i, {0, 1}, integrate(i, 0, 1), tolerance, 0);
    }
}

/// Per unit of the piece's own parameter.
template <class P>
double BasicArcLength<P>::speed(std::size_t piece, double fraction) const {
    return glm::length(spline_.derivatives(SplinePlace{piece, fraction}).velocity) *
           (spline_.breaks()[piece + 1] - spline_.breaks()[piece]);
}

template <class P>
double BasicArcLength<P>::integrate(std::size_t piece, double from, double to) const {
    const double middle = (from + to) / 2;
    const double half = (to - from) / 2;
    double sum = lobatto_middle_weight * speed(piece, middle);
    for (const auto& [offset, weight] : lobatto_nodes) {
        sum +=
            weight * (speed(piece, middle - half * offset) + speed(piece, middle + half * offset));
    }
    return sum * half;
}

template <class P>
void BasicArcLength<P>::measure(std::size_t piece, Interval fractions, double estimate,
                                double tolerance, int depth) {
    const double middle = (fractions.start + fractions.end) / 2;
    const double left = integrate(piece, fractions.start, middle);
    const double right = integrate(piece, middle, fractions.end);
    const bool spent = depth == deepest_length_split ||
                       (stretches_.size() >= most_stretches_a_piece &&
                        stretches_[stretches_.size() - most_stretches_a_piece].piece == piece);
    if (std::abs(left + right - estimate) > tolerance && !spent) {
        measure(piece, {fractions.start, middle}, left, tolerance, depth + 1);
        measure(piece, {middle, fractions.end}, right, tolerance, depth + 1);
        return;
    }
    // The estimate is kept rather than its halves, since a query at the stretch's end repeats it.
    stretches_.push_back(
        {piece, fractions, spline_.parameter({piece, fractions.start}), length_, estimate});
    length_ += estimate;
}

template <class P>
double BasicArcLength<P>::length_at(double t) const {
    if (!(t > spline_.start() && t < spline_.end())) {
        return t >= spline_.end() ? length_ : 0;
    }
    const Stretch& stretch = *(std::ranges::upper_bound(stretches_, t, {}, &Stretch::start) - 1);
    return stretch.before +
           integrate(stretch.piece, stretch.fractions.start, spline_.locate(t).fraction);
}

template <class P>
double BasicArcLength<P>::parameter_at(double distance) const {
    if (!(distance > 0 && distance < length_)) {
        return distance > 0 ? spline_.end() : spline_.start();
    }
    const Stretch& stretch =
        *(std::ranges::upper_bound(stretches_, distance, {}, &Stretch::before) - 1);
    const double wanted = std::min(distance - stretch.before, stretch.length);
    Interval bracket = stretch.fractions;
    double fraction = blend(bracket.start, bracket.end, wanted / stretch.length);
    for (int step = 0; step < most_inverse_steps; ++step) {
        const double excess = integrate(stretch.piece, stretch.fractions.start, fraction) - wanted;
        if (std::abs(excess) <= rounding_noise * stretch.length) {
            break;
        }
        (excess > 0 ? bracket.end : bracket.start) = fraction;
        // Where the speed is near 0 Newton's step flies off, and bisection takes over.
        const double newton = fraction - excess / speed(stretch.piece, fraction);
        const bool inside = newton >= bracket.start && newton <= bracket.end;
        const bool settled =
            std::abs(newton - fraction) <= last_newton_step * stretch.fractions.size();
        fraction = inside ? newton : (bracket.start + bracket.end) / 2;
        if (inside && settled) {
            break;
        }
    }
    return spline_.parameter({stretch.piece, fraction});
}

template class BasicArcLength<double>;
template class BasicArcLength<Vec2>;
template class BasicArcLength<Vec3>;

}  // namespace keyline
