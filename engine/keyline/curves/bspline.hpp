// B-splines and NURBS of any degree up to `limits::degree`.
//
// A B-spline of degree p weighs its n points by basis functions on n + p + 1 knots that never
// decrease. Those of degree 0 are 1 on one span and 0 elsewhere, and each degree ramps between two
// of the degree below (Cox, 1972; de Boor, 1972):
//
//     N(i, p) = r(i, p) N(i, p-1) + (1 - r(i+1, p)) N(i+1, p-1)
//     r(i, p) = (t - k[i]) / (k[i+p] - k[i])
//
// So point i acts only from k[i] to k[i+p+1], the functions sum to 1 from k[p] to k[n], which is
// the curve's range, and at a knot that stands m times p - m derivatives are continuous.
//
// In terms of the blossom (see bezier.hpp), point i is b(k[i+1], ..., k[i+p]). Asking the blossom
// for other arguments gives the curve's value, the points for a finer list of knots, and the
// Bezier points of each span.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include <keyline/curves/spline.hpp>

namespace keyline {

/// For `count` points, with spans of length 1 and a range from 0. Clamped knots repeat at each
/// end, so that the curve starts and ends on a point. `count` must be above the degree.
std::vector<double> clamped_knots(std::size_t count, std::size_t degree);
std::vector<double> unclamped_knots(std::size_t count, std::size_t degree);

/// Throws an Error, which calls the list `field`, unless it suits that many points.
void check_knots(std::span<const double> knots, std::size_t count, std::size_t degree,
                 const char* field = "knots");

/// The i for which the span from knot i to knot i + 1 has length and holds `t`, clamped to the
/// range. At a knot `side` picks the span, and each end of the range belongs to the span inside.
std::size_t find_span(std::span<const double> knots, std::size_t degree, double t,
                      Approach side = Approach::after);

/// The degree + 1 basis functions that act at one parameter, with their derivatives.
struct BasisFunctions {
    std::size_t first = 0;  ///< the point that item 0 of each list weighs
    std::array<double, max_order> value{};
    std::array<double, max_order> slope{};
    std::array<double, max_order> second{};
};

/// `t` is clamped to the range.
BasisFunctions basis_functions(std::span<const double> knots, std::size_t degree, double t,
                               Approach side = Approach::after);
/// The one that weighs point `index`.
double basis_function(std::span<const double> knots, std::size_t degree, std::size_t index,
                      double t);

/// A B-spline, or with weights a NURBS. The constructors throw an Error that names what does not
/// fit, and lower a degree that the points are too few for.
template <class P>
class BSpline {
public:
    /// No knots stands for clamped uniform ones, and no weights for all 1.
    explicit BSpline(const std::vector<P>& points, std::size_t degree = 3,
                     std::vector<double> knots = {}, std::span<const double> weights = {});

    /// A closed curve whose first span is on points 0 to `degree`. `lap` holds the knots of one
    /// lap, one more than the points; none stands for 0, 1, 2 and so on.
    static BSpline periodic(const std::vector<P>& points, std::size_t degree = 3,
                            std::vector<double> lap = {}, std::span<const double> weights = {});

    [[nodiscard]] std::size_t degree() const { return degree_; }
    [[nodiscard]] bool closed() const { return closed_; }
    [[nodiscard]] std::size_t size() const { return points_.size(); }
    [[nodiscard]] P point(std::size_t index) const { return from_homogeneous(points_[index]); }
    [[nodiscard]] double weight(std::size_t index) const { return weight_of(points_[index]); }
    /// Those of a closed curve run on for `degree` more on each side of its lap.
    [[nodiscard]] std::span<const double> knots() const { return knots_; }
    [[nodiscard]] Interval range() const;

    /// By de Boor's algorithm, with `t` clamped to the range.
    [[nodiscard]] P position(double t) const;

    /// Adds a knot and a point and leaves the curve as it is. Returns the point that acts nearest
    /// to `t`. Throws an Error if `t` is not inside the range, or is a knot `degree` times already.
    std::size_t insert_knot(double t);

    /// The same curve with the same parameter.
    [[nodiscard]] BasicSpline<P> to_spline() const;

private:
    [[nodiscard]] Homogeneous<P> blossom(std::size_t span, std::span<const double> at) const;

    std::vector<Homogeneous<P>> points_;
    std::vector<double> knots_;
    std::size_t degree_ = 0;
    bool closed_ = false;
};

/// An exact circle in four quadratic arcs, from `center + x` by way of `center + y`. Axes that
/// differ in length, or are not square to each other, make an ellipse.
template <class P>
BSpline<P> nurbs_circle(const P& center, const P& x, const P& y);

}  // namespace keyline
