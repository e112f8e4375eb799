// Bezier curves of any degree up to `limits::degree`.
//
// A curve of degree n weighs its points by the Bernstein polynomials:
//
//     B(t) = sum of P_i C(n, i) t^i (1 - t)^(n - i)
//
// They are positive between 0 and 1 and sum to 1, so the curve stays in the convex hull of its
// points and moves with them under any affine map.
//
// De Casteljau's algorithm blends each point with the next by t, n times over, until one is left.
// Giving each round a t of its own makes the blossom b(t_1, ..., t_n), which is symmetric and
// affine in each argument (Ramshaw, 1987). The rest follows from it: B(t) = b(t, ..., t), and the
// control points of the stretch from x to y are b(x, ..., x), b(x, ..., x, y), ..., b(y, ..., y).
#pragma once

#include <array>
#include <cstddef>
#include <initializer_list>
#include <span>
#include <utility>

#include <keyline/curves/point.hpp>

namespace keyline {

/// Bernstein polynomial `index` of a degree at `t`; 0 if `index` is above the degree.
double bernstein(std::size_t degree, std::size_t index, double t);

/// The curve on 1 to `max_order` points at `t`, which may lie outside 0 to 1.
template <class P>
Derivatives<P> de_casteljau(std::span<const P> points, double t);

/// A polynomial curve over 0 to 1, of `double`, `Vec2`, `Vec3` or `Vec4`. It holds its points in
/// place, so nothing that it does allocates.
template <class P>
class Bezier {
public:
    /// One point, at the origin.
    Bezier() { points_[0] = P(0); }
    /// Throws an Error unless there are 1 to `max_order` points.
    explicit Bezier(std::span<const P> points);
    Bezier(std::initializer_list<P> points) : Bezier(std::span(points.begin(), points.size())) {}

    [[nodiscard]] std::size_t degree() const { return order_ - 1; }
    [[nodiscard]] std::span<const P> points() const { return {points_.data(), order_}; }
    const P& operator[](std::size_t index) const { return points_[index]; }
    P& operator[](std::size_t index) { return points_[index]; }

    /// Outside 0 to 1, the same polynomial carries on.
    [[nodiscard]] P position(double t) const;
    [[nodiscard]] Derivatives<P> derivatives(double t) const { return de_casteljau(points(), t); }
    /// The velocity as a curve of one degree less: the hodograph.
    [[nodiscard]] Bezier derivative() const;
    /// One round of de Casteljau's construction: each point blended with the next by `t`.
    [[nodiscard]] Bezier blended(double t) const;

    /// The stretches from 0 to `t` and from `t` to 1.
    [[nodiscard]] std::pair<Bezier, Bezier> split(double t) const;
    /// The stretch between any two parameters. Beyond 0 and 1 it extends the curve, and with
    /// `to` below `from` it runs backwards.
    [[nodiscard]] Bezier part(double from, double to) const;
    /// The same curve with more points. Throws an Error above `limits::degree`.
    [[nodiscard]] Bezier raised(std::size_t by = 1) const;

    /// Of the curve itself from 0 to 1, which is tighter than the box of its points.
    [[nodiscard]] Extent<P> bounds() const;

private:
    std::array<P, max_order> points_{};
    std::size_t order_ = 1;
};

/// A Bezier curve whose points have weights, which pull it towards them. It can be any conic.
template <class P>
class RationalBezier {
public:
    RationalBezier() : lifted_{to_homogeneous(P(0))} {}
    explicit RationalBezier(const Bezier<Homogeneous<P>>& lifted) : lifted_(lifted) {}
    /// No weights stands for all 1. Throws an Error unless each point has a positive one.
    explicit RationalBezier(const Bezier<P>& curve, std::span<const double> weights = {});

    [[nodiscard]] const Bezier<Homogeneous<P>>& lifted() const { return lifted_; }
    [[nodiscard]] std::size_t degree() const { return lifted_.degree(); }
    [[nodiscard]] P point(std::size_t index) const { return from_homogeneous(lifted_[index]); }
    [[nodiscard]] double weight(std::size_t index) const { return weight_of(lifted_[index]); }

    /// As for `Bezier`. Outside 0 to 1, a rational curve may pass through infinity.
    [[nodiscard]] P position(double t) const { return from_homogeneous(lifted_.position(t)); }
    [[nodiscard]] Derivatives<P> derivatives(double t) const {
        return from_homogeneous(lifted_.derivatives(t));
    }
    [[nodiscard]] RationalBezier blended(double t) const {
        return RationalBezier(lifted_.blended(t));
    }
    [[nodiscard]] std::pair<RationalBezier, RationalBezier> split(double t) const {
        const auto [left, right] = lifted_.split(t);
        return {RationalBezier(left), RationalBezier(right)};
    }
    [[nodiscard]] RationalBezier part(double from, double to) const {
        return RationalBezier(lifted_.part(from, to));
    }
    [[nodiscard]] RationalBezier raised(std::size_t by = 1) const {
        return RationalBezier(lifted_.raised(by));
    }
    [[nodiscard]] Extent<P> bounds() const;

    /// The length of the control polygon, which the curve's never exceeds.
    [[nodiscard]] double polygon_length() const;
    /// The radians that the control polygon turns through, which the curve's tangent never
    /// exceeds. Legs no longer than `noise` have no direction and are passed over.
    [[nodiscard]] double polygon_turn(double noise = 0) const;
    /// How far the inner points lie from the chord, which the curve never exceeds.
    [[nodiscard]] double flatness() const;

private:
    Bezier<Homogeneous<P>> lifted_;
};

}  // namespace keyline
