#include <keyline/curves/queries.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>

#include <keyline/curves/frames.hpp>

namespace keyline {
namespace {

constexpr int deepest_flatten_split = 12;
constexpr int deepest_nearest_split = 52;
/// The search settles which stretch is nearest to this share of a piece's size, and Newton's method
/// then finds the point. A circle seen from its centre is halved eleven times all round.
constexpr double nearest_tolerance = 1e-7;
constexpr int nearest_newton_steps = 6;

template <class P>
struct Flattening {
    double tolerance;
    double max_turn;
    double noise;
    std::vector<SplinePoint<P>> points;

    /// Adds all of the stretch but its first point.
    void add(const RationalBezier<P>& curve, Interval span, int depth) {
        const bool flat = curve.flatness() <= std::max(tolerance, noise) &&
                          (max_turn == infinity || curve.polygon_turn(noise) <= max_turn);
        if (flat || depth == deepest_flatten_split) {
            points.push_back({span.end, curve.point(curve.degree())});
            return;
        }
        const double middle = (span.start + span.end) / 2;
        const auto [left, right] = curve.split(0.5);
        add(left, {span.start, middle}, depth + 1);
        add(right, {middle, span.end}, depth + 1);
    }
};

/// Branch and bound: a stretch lies within its flatness of its chord, so most are ruled out whole.
template <class P>
struct NearestSearch {
    P target;
    SplinePoint<P> best;
    double distance = infinity;

    void offer(double parameter, const P& position) {
        if (const double found = glm::distance(position, target); found < distance) {
            distance = found;
            best = {parameter, position};
        }
    }

    [[nodiscard]] double least_distance(const RationalBezier<P>& curve) const {
        return distance_to_chord(target, curve.point(0), curve.point(curve.degree())) -
               curve.flatness();
    }

    void search(const RationalBezier<P>& curve, Interval span, double tolerance, int depth) {
        if (depth == deepest_nearest_split || !(least_distance(curve) < distance - tolerance)) {
            return;
        }
        const double middle = (span.start + span.end) / 2;
        const auto [left, right] = curve.split(0.5);
        offer(middle, right.point(0));
        const bool left_first = least_distance(left) <= least_distance(right);
        for (const bool is_left : {left_first, !left_first}) {
            search(is_left ? left : right,
                   is_left ? Interval{span.start, middle} : Interval{middle, span.end}, tolerance,
                   depth + 1);
        }
    }

    /// At the nearest point the velocity is square to the way to the target.
    void polish(const BasicSpline<P>& spline, Approach side) {
        for (int step = 0; step < nearest_newton_steps; ++step) {
            const auto [position, velocity, acceleration] =
                spline.derivatives(best.parameter, side);
            const P away = position - target;
            const double slope = glm::dot(velocity, velocity) + glm::dot(acceleration, away);
            if (!(slope > 0)) {
                return;
            }
            const SplinePlace next =
                spline.locate(best.parameter - glm::dot(velocity, away) / slope, side);
            const P there = spline.derivatives(next).position;
            if (!(glm::distance(there, target) <= distance + spline.noise())) {
                return;
            }
            best = {spline.parameter(next), there};
            distance = glm::distance(there, target);
        }
    }
};

}  // namespace

template <class P>
std::vector<SplinePoint<P>> flatten(const BasicSpline<P>& spline, double tolerance,
                                    double max_turn) {
    Flattening<P> lines{tolerance, max_turn, spline.noise(), {}};
    for (std::size_t i = 0; i < spline.piece_count(); ++i) {
        const RationalBezier<P> piece = spline.piece(i);
        const Interval span{spline.breaks()[i], spline.breaks()[i + 1]};
        if (i == 0 ||
            glm::distance(lines.points.back().position, piece.point(0)) > spline.noise()) {
            lines.points.push_back({span.start, piece.point(0)});
        }
        lines.add(piece, span, 0);
    }
    return std::move(lines.points);
}

template <class P>
SplinePoint<P> nearest_point(const BasicSpline<P>& spline, const P& target) {
    NearestSearch<P> nearest{target, {spline.start(), spline.position(spline.start())}};
    for (std::size_t i = 0; i < spline.piece_count(); ++i) {
        for (const SplinePlace& end : {SplinePlace{i, 0}, SplinePlace{i, 1}}) {
            nearest.offer(spline.parameter(end), spline.derivatives(end).position);
        }
    }
    for (std::size_t i = 0; i < spline.piece_count(); ++i) {
        const RationalBezier<P> piece = spline.piece(i);
        nearest.search(piece, {spline.breaks()[i], spline.breaks()[i + 1]},
                       nearest_tolerance * piece.polygon_length() + spline.noise(), 0);
    }
    nearest.polish(spline, Approach::before);
    nearest.polish(spline, Approach::after);
    return nearest.best;
}

/// Seen along the line, the line is a point and the spline is a spline in the plane.
SplinePoint<Vec3> nearest_to_line(const Spline& spline, const Vec3& origin, const Vec3& direction) {
    const CurveFrame view = level_frame(origin, unit_or(direction, CurveFrame().forward));
    std::vector<Vec3> points;
    for (std::size_t i = 0; i < spline.piece_count(); ++i) {
        const RationalBezier<Vec3> piece = spline.piece(i);
        for (std::size_t k = 0; k <= piece.degree(); ++k) {
            const Vec3 offset = piece.point(k) - origin;
            const Vec2 seen(glm::dot(offset, view.right()), glm::dot(offset, view.up));
            points.push_back(to_homogeneous(seen, piece.weight(k)));
        }
    }
    const BasicSpline<Vec2> seen(std::move(points),
                                 {spline.breaks().begin(), spline.breaks().end()}, spline.closed());
    const double parameter = nearest_point(seen, Vec2(0)).parameter;
    return {parameter, spline.position(parameter)};
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define KEYLINE_QUERIES(P)                                                               \
    template std::vector<SplinePoint<P>> flatten(const BasicSpline<P>&, double, double); \
    template SplinePoint<P> nearest_point(const BasicSpline<P>&, const P&);
// NOLINTEND(bugprone-macro-parentheses)
KEYLINE_FOR_EACH_POINT_TYPE(KEYLINE_QUERIES)

}  // namespace keyline
