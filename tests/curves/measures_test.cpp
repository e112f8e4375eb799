// Length, continuity, drawing, nearest points and frames.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include <keyline/curves/continuity.hpp>
#include <keyline/curves/families.hpp>
#include <keyline/curves/forms.hpp>
#include <keyline/curves/frames.hpp>
#include <keyline/curves/path_spline.hpp>
#include <keyline/curves/queries.hpp>

#include "support/checks.hpp"
#include "support/random_paths.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

/// The graph of y = x^2 from 0 to 1.
BasicSpline<Vec2> parabola() {
    return bezier_spline<Vec2>({{0, 0}, {0.5, 0}, {1, 1}}, 2);
}

}  // namespace

TEST_CASE("the length of a parabola has its closed form, and inverts") {
    const BasicArcLength<Vec2> curve(parabola());
    for (const double x : {0.0, 0.2, 0.77, 1.0}) {
        const double length = x * std::sqrt(1 + 4 * x * x) / 2 + std::asinh(2 * x) / 4;
        CHECK(gap(curve.length_at(x), length) < 1e-10);
        CHECK(gap(curve.parameter_at(length), x) < 1e-10);
    }
}

TEST_CASE("length is exact across a cusp, wherever that lies") {
    for (const double cusp : {0.5, 0.3, 0.004, 0.9999}) {
        // (s^2, s^3) for s = t - cusp.
        const Bezier<Vec2> cubic =
            from_monomial<Vec2>({{0, 0}, {0, 0}, {1, 0}, {0, 1}}).part(-cusp, 1 - cusp);
        const BasicArcLength<Vec2> curve(
            bezier_spline<Vec2>({cubic.points().begin(), cubic.points().end()}));
        const auto from_cusp = [](double s) { return (std::pow(4 + 9 * s * s, 1.5) - 8) / 27; };
        CHECK(gap(curve.length(), from_cusp(cusp) + from_cusp(1 - cusp)) < 1e-9);
        CHECK(gap(curve.spline().position(curve.parameter_at(from_cusp(cusp))), Vec2(0)) < 1e-9);
    }
}

TEST_CASE("the length of a curve of numbers is how far it goes up and down") {
    CHECK(gap(BasicArcLength(bezier_spline<double>({0, 1, -1, 0})).length(),
              4 * std::numbers::sqrt3 / 6) < 1e-9);
}

TEST_CASE("a heavy weight takes a curve into the corner of its polygon") {
    for (const double weight : {1e6, 1e9}) {
        const auto spline =
            bezier_spline<Vec2>({{0, 0}, {3, 0}, {3, 4}}, 2, std::array{1.0, weight, 1.0});
        CHECK(gap(BasicArcLength(spline).length(), 7) < 1e-4);
    }
}

TEST_CASE("the inverse of length is exact on every family") {
    RandomPaths random(17);
    for (const Path& path : random.paths(4)) {
        const ArcLength curve(to_spline(path));
        for (int i = 0; i < 10; ++i) {
            const double distance = random.number(0, curve.length());
            CHECK(gap(curve.length_at(curve.parameter_at(distance)), distance) <
                  1e-11 * curve.length());
        }
    }
}

TEST_CASE("quadratics that meet with slopes -2 and -1 are C0 only") {
    const BasicSpline<double> spline({{1, 1}, {5, 1}, {4, 1}, {4, 1}, {3, 1}, {0, 1}}, {0, 1, 3});
    CHECK(spline.velocity(1, Approach::before) == -2);
    CHECK(spline.velocity(1, Approach::after) == -1);
    CHECK(continuity_of(spline) == Continuity::c0);
}

TEST_CASE("every kind of joint is told apart") {
    // The first half of a cubic, and then the second as it is or changed.
    const Bezier<Vec2> cubic{{0, 0}, {1, 2}, {4, 3}, {6, 0}};
    const auto joined = [&](double duration, std::size_t point, const Vec2& offset) {
        auto [left, right] = cubic.split(0.5);
        right[point] += offset;
        std::vector<Vec3> points;
        for (const Bezier<Vec2>& half : {left, right}) {
            for (const Vec2& one : half.points()) {
                points.push_back(to_homogeneous(one));
            }
        }
        return word_for(continuity_of(BasicSpline<Vec2>(points, {0, 1, 1 + duration})));
    };
    const Vec2 aside(0, 1e-4);
    CHECK(joined(1, 3, aside) == "C2");
    CHECK(joined(2, 3, aside) == "G2");
    CHECK(joined(1, 2, aside) == "C1");
    CHECK(joined(2, 2, aside) == "G1");
    CHECK(joined(1, 1, aside) == "C0");
    CHECK(joined(1, 0, aside) == "none");
}

TEST_CASE("a path with a C1 joint and a G2 joint that is not C1 is G1") {
    const auto spline =
        bezier_spline<Vec2>({{0, 0}, {1, 0}, {2, 0}, {4, 0}, {6, 0}, {8, 0}, {9, 3}}, 2);
    const std::vector<SplineJoint> joints = joints_of(spline);
    REQUIRE(joints.size() == 2);
    CHECK(joints[0].continuity == Continuity::g2);
    CHECK(joints[1].continuity == Continuity::c1);
    CHECK(continuity_of(spline) == Continuity::g1);
}

TEST_CASE("a drawn polyline keeps to its tolerance, with few points") {
    for (const Path& path : RandomPaths(18).paths(3)) {
        const Spline spline = to_spline(path);
        const std::vector<SplinePoint<Vec3>> line = flatten(spline, 0.02);
        CHECK(line.front().parameter == spline.start());
        CHECK(line.back().parameter == spline.end());
        double worst = 0;
        for (std::size_t i = 1; i < line.size(); ++i) {
            for (const double part : {0.25, 0.5, 0.75}) {
                const Vec3 point =
                    spline.position(blend(line[i - 1].parameter, line[i].parameter, part));
                worst = std::max(worst,
                                 distance_to_chord(point, line[i - 1].position, line[i].position));
            }
        }
        CHECK(worst <= 0.02);
    }
    CHECK(flatten(bezier_spline<Vec2>({{0, 0}, {1, 1}, {2, 2}, {7, 7}}), 1e-9).size() == 2);
    // The chords of a unit circle need 71 points at the least.
    CHECK(flatten(nurbs_circle(Vec2(0), Vec2(1, 0), Vec2(0, 1)).to_spline(), 1e-3).size() < 2 * 71);
}

TEST_CASE("the nearest point of a parabola has its closed form") {
    CHECK(gap(nearest_point(parabola(), Vec2(0, 1)).parameter, std::sqrt(0.5)) < 1e-12);
    CHECK(nearest_point(parabola(), Vec2(5, 5)).position == Vec2(1, 1));
    CHECK(gap(nearest_point(bezier_spline<double>({0, 0, 0, 1}), 0.125).parameter, 0.5) < 1e-12);
    const auto circle = nurbs_circle(Vec2(0), Vec2(1, 0), Vec2(0, 1)).to_spline();
    CHECK(gap(glm::length(nearest_point(circle, Vec2(0)).position), 1) < 1e-12);
}

TEST_CASE("no sample is nearer than the nearest point") {
    RandomPaths random(19);
    for (const Path& path : random.paths(4)) {
        const Spline spline = to_spline(path);
        const Vec3 target = random.point();
        const Vec3 direction = glm::normalize(random.point());
        const auto from_line = [&](const Vec3& p) {
            return glm::length(glm::cross(p - target, direction));
        };
        Vec2 least(infinity);
        for (int i = 0; i <= 1000; ++i) {
            const Vec3 sample = spline.position(blend(spline.start(), spline.end(), i / 1000.0));
            least = glm::min(least, Vec2(glm::distance(sample, target), from_line(sample)));
        }
        const SplinePoint<Vec3> found = nearest_point(spline, target);
        CHECK(gap(spline.position(found.parameter), found.position) < 1e-9);
        CHECK(glm::distance(found.position, target) <= least.x + 1e-9);
        CHECK(from_line(nearest_to_line(spline, target, direction).position) <= least.y + 1e-9);
        const Vec3 on_curve = spline.position(random.number(spline.start(), spline.end()));
        CHECK(gap(nearest_point(spline, on_curve).position, on_curve) < 1e-9);
    }
}

TEST_CASE("on a helix, a transported frame falls behind the level one by the torsion") {
    const double climb = 0.5;
    Path helix{.type = PathType::hermite};
    for (int i = 0; i <= 100; ++i) {
        const double a = i / 10.0;
        helix.times.push_back(a);
        helix.points.emplace_back(std::cos(a), climb * a, -std::sin(a));
        helix.tangents.emplace_back(-std::sin(a), climb, -std::cos(a));
        helix.accelerations.emplace_back(-std::cos(a), 0, std::sin(a));
    }
    const TransportFrames frames(to_spline(helix));
    for (const double a : {0.0, 1.234, 5.0, 10.0}) {
        const CurveFrame frame = frames.at(a);
        const double torsion_so_far = a * climb / std::hypot(1, climb);
        CHECK(gap(frame.up, level_frame(frame.position, frame.forward).rolled(torsion_so_far).up) <
              1e-6);
    }
}

TEST_CASE("transported frames do not twist, and close on a closed curve") {
    RandomPaths random(20);
    for (int trial = 0; trial < 6; ++trial) {
        const TransportFrames frames(
            to_spline({.points = random.points(8), .closed = trial % 2 == 0}));
        const Spline& spline = frames.spline();
        for (int i = 0; i < 20; ++i) {
            const double t = random.number(spline.start(), spline.end() - 1e-3);
            const double travelled =
                frames.lengths().length_at(t + 1e-6) - frames.lengths().length_at(t);
            CHECK(gap(frames.at(t).roll_towards(frames.at(t + 1e-6).up) / travelled,
                      frames.twist() / frames.lengths().length()) < 2e-3);
        }
        if (spline.closed()) {
            CHECK(gap(frames.at(spline.end() - 1e-9).up, frames.at(spline.start()).up) < 1e-6);
        }
    }
}

TEST_CASE(
    "a transported frame turns a corner by the least rotation, and keeps its up in a reversal") {
    const TransportFrames corner(linear_spline<Vec3>({{0, 0, 0}, {0, 0, -1}, {0, 1, -1}}));
    CHECK(gap(corner.at(1.5).up, Vec3(0, 0, 1)) < 1e-12);
    const TransportFrames reversal(bezier_spline<Vec3>({{0, 0, 0}, {3, 0, 0}, {1, 0, 0}}, 2));
    CHECK(gap(reversal.at(1).forward, Vec3(-1, 0, 0)) < 1e-12);
    CHECK(gap(reversal.at(1).up, Vec3(0, 1, 0)) < 1e-12);
}
