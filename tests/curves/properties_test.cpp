// What holds of every spline, whichever family it came from.
#include <algorithm>
#include <cmath>
#include <vector>

#include <keyline/base/transform.hpp>
#include <keyline/curves/continuity.hpp>
#include <keyline/curves/families.hpp>
#include <keyline/curves/frames.hpp>
#include <keyline/curves/path_spline.hpp>
#include <keyline/curves/queries.hpp>

#include "support/checks.hpp"
#include "support/random_paths.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

std::vector<double> spread_over(const Spline& spline, int count) {
    std::vector<double> parameters;
    parameters.reserve(static_cast<std::size_t>(count));
    for (int i = 0; i < count; ++i) {
        parameters.push_back(blend(spline.start(), spline.end(), (i + 0.37) / count));
    }
    return parameters;
}

/// Fixes the times of a path that would take them from its points' distances.
Path with_fixed_times(Path path) {
    if (path.type != PathType::hermite) {
        path.times = spaced_times(path.points, path.alpha, path.closed);
    }
    return path;
}

}  // namespace

TEST_CASE("B-splines and Bezier curves stay in the convex hull of their points") {
    RandomPaths random(11);
    for (int trial = 0; trial < 40; ++trial) {
        const Path path = random.path(trial % 2 == 0 ? PathType::bspline : PathType::bezier);
        const Spline spline = to_spline(path);
        for (const double t : spread_over(spline, 40)) {
            const Vec3 direction = random.point();
            CHECK(std::ranges::any_of(path.points, [&](const Vec3& point) {
                return glm::dot(point - spline.position(t), direction) > -1e-12;
            }));
        }
    }
}

TEST_CASE("an affine map of the points is that map of the curve") {
    RandomPaths random(12);
    for (const Path& path : random.paths(6)) {
        const Mat3 linear(random.point(), random.point(), random.point());
        const Vec3 offset = random.point();
        Path moved = with_fixed_times(path);
        for (std::vector<Vec3>* list : {&moved.points, &moved.tangents, &moved.accelerations}) {
            for (Vec3& item : *list) {
                item = linear * item + (list == &moved.points ? offset : Vec3(0));
            }
        }
        const Spline before = to_spline(path);
        const Spline after = to_spline(moved);
        for (const double t : spread_over(before, 10)) {
            CHECK(gap(after.position(t), linear * before.position(t) + offset) < 1e-9);
        }
    }
}

TEST_CASE("a point moves the curve where it has influence, and nowhere else") {
    RandomPaths random(13);
    for (const Path& path : random.paths(8)) {
        CAPTURE(word_for(path.type));
        Path nudged = with_fixed_times(path);
        const std::size_t index = random.below(path.points.size());
        nudged.points[index].y += 1;
        const std::vector<Interval> reach = influence_of_point(path, index);
        const Spline before = to_spline(path);
        const Spline after = to_spline(nudged);
        for (const double t : spread_over(before, 50)) {
            const bool inside = std::ranges::any_of(
                reach, [t](const Interval& part) { return t > part.start && t < part.end; });
            CHECK((after.position(t) != before.position(t)) == inside);
        }
    }
}

TEST_CASE("each family passes the points that it promises to, as smoothly as it promises") {
    for (const Path& path : RandomPaths(14).paths(10)) {
        CAPTURE(word_for(path.type));
        const Spline spline = to_spline(path);
        const std::vector<double> parameters = point_parameters(path);
        const std::size_t step = path.type == PathType::bezier ? spline.degree() : 1;
        for (std::size_t i = 0; path.type != PathType::bspline && i < parameters.size();
             i += step) {
            CHECK(gap(spline.position(parameters[i]), path.points[i]) < 1e-10);
        }
        Continuity promised = Continuity::c0;
        if (path.type == PathType::bspline) {
            promised = path.degree == 2 ? Continuity::c1 : Continuity::c2;
        } else if (path.type == PathType::hermite) {
            promised = path.accelerations.empty() ? Continuity::c1 : Continuity::c2;
        } else if (path.type == PathType::catmull_rom && path.tcb.y == 0) {
            promised = Continuity::c1;
        } else if (path.type == PathType::natural ||
                   (path.type == PathType::lagrange && !path.closed)) {
            promised = Continuity::c2;
        }
        CHECK(word_for(continuity_of(spline)) == word_for(promised));

        Path far = with_fixed_times(path);
        for (Vec3& point : far.points) {
            point += Vec3(1e6);
        }
        CHECK(word_for(continuity_of(to_spline(far))) == word_for(promised));
        if (path.type == PathType::natural && !path.closed) {
            CHECK(gap(spline.acceleration(spline.end()), Vec3(0)) < 1e-11);
        }
    }
}

TEST_CASE("velocity, acceleration and curvature are the derivatives of position") {
    for (const Path& path : RandomPaths(15).paths(4)) {
        const Spline spline = to_spline(path);
        const double t = spline.parameter({1, 0.4});
        const double h = 1e-6;
        const Derivatives<Vec3> at = spline.derivatives(t);
        CHECK(gap((spline.position(t + h) - spline.position(t - h)) / (2 * h), at.velocity) < 1e-6);
        CHECK(gap((spline.velocity(t + h) - spline.velocity(t - h)) / (2 * h), at.acceleration) <
              1e-6);
        const double speed = glm::length(at.velocity);
        CHECK(gap(spline.curvature(t), glm::length(glm::cross(at.velocity, at.acceleration)) /
                                           std::pow(speed, 3)) < 1e-9);
    }
}

TEST_CASE("splitting a spline, or making Bezier segments of it, changes nothing") {
    RandomPaths random(16);
    for (const Path& path : random.paths(4)) {
        const ArcLength whole(to_spline(path));
        const Spline& spline = whole.spline();
        const double cut = random.number(spline.start(), spline.end());
        const auto [left, right] = spline.split(cut);
        const ArcLength bezier(to_spline(to_bezier_path(spline)));
        const double slack = 1e-9 * whole.length();
        for (const double t : spread_over(spline, 10)) {
            CHECK(gap((t < cut ? left : right).position(t), spline.position(t)) < slack);
            CHECK(gap(bezier.spline().position(bezier.parameter_at(whole.length_at(t))),
                      spline.position(t)) < slack);
        }
        CHECK(gap(ArcLength(left).length(), whole.length_at(cut)) < slack);
        CHECK(gap(ArcLength(right).length(), whole.length() - whole.length_at(cut)) < slack);
    }
}

TEST_CASE("a closed spline wraps and an open one holds its ends") {
    const std::vector<double> values{0, 4, 2};
    CHECK(linear_spline(values, true).position(-2.5) == 2);
    CHECK(linear_spline(values, true).position(7) == 4);
    CHECK(linear_spline(values, true).velocity(0, Approach::before) == -2);
    CHECK(linear_spline(values).position(7) == 2);
    CHECK(linear_spline(values).velocity(0, Approach::before) == 4);
}

TEST_CASE("degenerate paths give finite results") {
    const Vec3 a(1, 2, 3);
    const Vec3 b(4, 2, 3);
    const Vec3 far(1e6);
    const std::vector<std::vector<Vec3>> lists{{a},
                                               {a, a},
                                               {a, a, a, a},
                                               {Vec3(0), Vec3(0), Vec3(0)},
                                               {a, a, b, b},
                                               {a, b, a, b},
                                               {a, b, b, a},
                                               {far, far + a, far + b, far},
                                               {far, far + a * 1e-9, far + b * 1e-9, far + a},
                                               {a * 1e-200, b * 1e-200, Vec3(0)},
                                               {a * 1e11, b * 1e11, a * -1e11}};
    for (std::size_t kind = 0; kind < 2 * words_for<PathType>.size(); ++kind) {
        for (const std::vector<Vec3>& points : lists) {
            const Path path{.type = static_cast<PathType>(kind / 2),
                            .points = points,
                            .closed = kind % 2 == 1,
                            .degree = std::max(static_cast<int>(points.size()) - 1, 1),
                            .tangents = std::vector(points.size(), Vec3(0))};
            CAPTURE(kind);
            CAPTURE(&points - lists.data());
            const TransportFrames frames(to_spline(path));
            const Spline& spline = frames.spline();
            double sum = glm::length(spline.bounds().max) +
                         glm::length(nearest_point(spline, b).position) +
                         glm::length(flatten(spline, 0.01).back().position);
            for (int step = 0; step <= 8; ++step) {
                const double t =
                    frames.lengths().parameter_at(frames.lengths().length() * step / 8);
                const CurveFrame frame = frames.at(t);
                sum += glm::length(frame.position) + spline.curvature(t);
                CHECK(gap(glm::length(frame.right()), 1) < 1e-9);
            }
            CHECK(std::isfinite(sum));
            CHECK(continuity_of(spline) >= Continuity::c0);
            CHECK(influence_of_point(path, 0).size() <= 2);
        }
    }
}
