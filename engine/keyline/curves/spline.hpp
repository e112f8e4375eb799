// Many ways to write a curve, one way to evaluate it: every family converts exactly to a chain of
// rational Bezier pieces, so derivatives, length, drawing and the rest are written once.
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <keyline/curves/bezier.hpp>

namespace keyline {

/// A piece of a spline, and how far through its parameter, from 0 to 1.
struct SplinePlace {
    std::size_t piece = 0;
    double fraction = 0;
};

/// Rational Bezier pieces of one degree, laid end to end along a parameter. There is always at
/// least one. Evaluating takes a binary search and no allocation. Outside its range the parameter
/// wraps on a closed spline and is clamped on an open one.
template <class P>
class BasicSpline {
public:
    /// One point, at the origin.
    BasicSpline() : BasicSpline({to_homogeneous(P(0))}, {0, 1}) {}
    /// Piece i runs from `breaks[i]` to `breaks[i + 1]`, and has an equal share of `points`.
    /// Throws an Error unless the counts fit, the breaks increase and all is finite.
    BasicSpline(std::vector<Homogeneous<P>> points, std::vector<double> breaks,
                bool closed = false);

    [[nodiscard]] std::size_t piece_count() const { return breaks_.size() - 1; }
    [[nodiscard]] RationalBezier<P> piece(std::size_t index) const;
    [[nodiscard]] std::size_t degree() const { return order_ - 1; }
    [[nodiscard]] std::span<const double> breaks() const { return breaks_; }
    [[nodiscard]] double start() const { return breaks_.front(); }
    [[nodiscard]] double end() const { return breaks_.back(); }
    [[nodiscard]] bool closed() const { return closed_; }
    /// Distances below this are lost in the rounding of its coordinates.
    [[nodiscard]] double noise() const { return noise_; }

    /// At a break, `side` picks the piece.
    [[nodiscard]] SplinePlace locate(double t, Approach side = Approach::after) const;
    [[nodiscard]] double parameter(const SplinePlace& place) const;

    [[nodiscard]] Derivatives<P> derivatives(const SplinePlace& place) const;
    [[nodiscard]] Derivatives<P> derivatives(double t, Approach side = Approach::after) const {
        return derivatives(locate(t, side));
    }
    [[nodiscard]] P position(double t, Approach side = Approach::after) const {
        return derivatives(t, side).position;
    }
    [[nodiscard]] P velocity(double t, Approach side = Approach::after) const {
        return derivatives(t, side).velocity;
    }
    [[nodiscard]] P acceleration(double t, Approach side = Approach::after) const {
        return derivatives(t, side).acceleration;
    }

    /// The unit direction of travel. Where the velocity vanishes it is the limit from `side`, or
    /// from the other if the spline never moves on that one. It is 0 only if it never moves at all.
    [[nodiscard]] P tangent(double t, Approach side = Approach::after) const;
    /// Points to the centre of the turn, and is as long as one over its radius. It is 0 where the
    /// velocity vanishes.
    [[nodiscard]] P curvature_vector(double t, Approach side = Approach::after) const;
    [[nodiscard]] double curvature(double t, Approach side = Approach::after) const {
        return glm::length(curvature_vector(t, side));
    }

    /// The open stretch between two parameters, which keep their meaning. Throws an Error unless
    /// `start() <= from < to <= end()`.
    [[nodiscard]] BasicSpline part(double from, double to) const;
    [[nodiscard]] std::pair<BasicSpline, BasicSpline> split(double t) const {
        return {part(start(), t), part(t, end())};
    }

    /// Of the curve itself, which is tighter than the box of its points.
    [[nodiscard]] Extent<P> bounds() const;

private:
    [[nodiscard]] std::span<const Homogeneous<P>> points_of(std::size_t index) const;
    [[nodiscard]] P limit_direction(const SplinePlace& place, Approach side) const;

    std::vector<Homogeneous<P>> points_;
    std::vector<double> breaks_;
    std::size_t order_ = 1;
    double noise_ = 0;
    bool closed_ = false;
};

using Spline = BasicSpline<Vec3>;

}  // namespace keyline
