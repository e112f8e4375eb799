#include <keyline/curves/families.hpp>

#include <array>
#include <cmath>
#include <string>
#include <vector>

#include <keyline/curves/arc_length.hpp>
#include <keyline/curves/continuity.hpp>
#include <keyline/curves/path_spline.hpp>
#include <keyline/curves/slopes.hpp>

#include "support/checks.hpp"
#include "support/random_paths.hpp"

using namespace keyline;
using namespace keyline::test;

TEST_CASE("each family agrees with SciPy") {
    struct Figures {
        Path path;
        Derivatives<Vec3> at;  // 0.37 of the way through the parameter's range
        double length;
    };
    const std::vector<Vec3> p{{0, 0, 0}, {1, 2, 0}, {3, 3, 1}, {4, 0, 2}, {7, 1, 0}, {8, 4, -1}};
    // From BSpline, CubicSpline, CubicHermiteSpline with numpy.gradient, KroghInterpolator and
    // BPoly, with lengths by quad.
    const std::vector<Figures> all{
        {{.points = p},
         {{2.87578675, 2.1422715, 1.05036525},
          {1.813275, -1.19055, 1.173825},
          {-1.395, -3.51, -0.885}},
         12.21243560481},
        {{.points = p, .degree = 4, .knots = {0, 1, 1.5, 2, 4, 4.5, 7, 8, 8, 9, 11}},
         {{3.54972123747, 1.4659087088, 1.33852427847},
          {1.20366471416, -0.968474524985, 0.216327270616},
          {0.539988162028, 0.364070890538, -0.939207163884}},
         5.453440671339},
        {{.points = p, .closed = true},
         {{4.81463466667, 0.539917333333, 1.32449866667},
          {2.3432, -0.1684, -1.0632},
          {1.12, 3.56, -2.12}},
         16.9835974694},
        {{.type = PathType::natural, .points = p},
         {{3.10741461795, 2.87684285541, 1.12184527828},
          {0.719405671418, -1.07228567413, 0.90800330951},
          {-1.03697657254, -2.27237562597, 0.0668893758627}},
         15.73030868157},
        {{.type = PathType::natural, .points = p, .closed = true, .alpha = 1},
         {{4.55537087455, -0.356051266571, 1.72621501819},
          {0.740332092232, -0.142203161783, -0.443380433429},
          {0.228498145584, 0.53231521622, -0.262721599575}},
         25.41592554632},
        {{.type = PathType::catmull_rom, .points = p},
         {{3.11520889713, 2.90992293534, 1.08703191086},
          {0.766933510469, -0.901302624626, 0.685208449411},
          {-1.17956758524, -3.29540976548, 0.560868794983}},
         15.46181135385},
        {{.type = PathType::lagrange, .points = p},
         {{3.09746359441, 2.86161177046, 1.11833437726},
          {0.680447973755, -1.13415607283, 0.872905772241},
          {-0.567838286527, -1.58811352476, -0.0551511247949}},
         18.50880490172},
        {{.type = PathType::bezier, .points = p, .degree = 5},
         {{2.5912675016, 1.6965762403, 0.7374634613},
          {8.1268034, -0.54520905, 2.11025245},
          {4.51328, -17.52026, -9.51046}},
         10.44480204024},
        {{.type = PathType::hermite,
          .points = {p[0], p[3]},
          .tangents = {p[1], p[4]},
          .accelerations = {p[2], p[5]}},
         {{0.74945702425, 0.38975497155, 0.5410880777},
          {3.286142125, -0.523086425, 3.22155855},
          {7.06445, -8.07521, 6.92666}},
         4.861832286786},
    };
    for (const Figures& want : all) {
        CAPTURE(want.length);
        const Spline spline = to_spline(want.path);
        const Derivatives<Vec3> got = spline.derivatives(blend(spline.start(), spline.end(), 0.37));
        CHECK(gap(got.position, want.at.position) < 1e-10);
        CHECK(gap(got.velocity, want.at.velocity) < 1e-10);
        CHECK(gap(got.acceleration, want.at.acceleration) < 1e-10);
        CHECK(gap(ArcLength(spline).length(), want.length) < 1e-9);
    }
}

TEST_CASE("Lagrange interpolation finds the polynomial that its values came from") {
    const auto polynomial = [](double t) { return std::pow(t / 10 - 1, 15) + 2 * t; };
    const std::vector<double> times = RandomPaths(8).rising(16);
    std::vector<double> values;
    values.reserve(times.size());
    for (const double t : times) {
        values.push_back(polynomial(t));
    }
    const BasicSpline<double> spline = lagrange_spline(values, times);
    for (int step = 0; step <= 40; ++step) {
        const double t = blend(times.front(), times.back(), step / 40.0);
        double weighed = 0;
        for (std::size_t i = 0; i < times.size(); ++i) {
            weighed += values[i] * lagrange_basis(times, i, t);
        }
        CHECK(gap(weighed, polynomial(t)) < 1e-9);
        CHECK(gap(lagrange_value<double>(values, times, t), polynomial(t)) < 1e-9);
        CHECK(gap(spline.position(t), polynomial(t)) < 1e-9);
    }
    CHECK(lagrange_basis(times, 3, times[3]) == 1);
    CHECK(lagrange_basis(times, 3, times[4]) == 0);
}

TEST_CASE("Catmull-Rom on uneven knots follows a parabola between its inner points") {
    const std::array times{0.0, 1.0, 4.0, 4.5};
    const auto spline = catmull_rom_spline<double>({0, 1, 16, 20.25}, times);
    CHECK(gap(spline.position(2.5), 6.25) < 1e-14);
    CHECK(gap(spline.velocity(0), 1) < 1e-14);
}

TEST_CASE("alpha spaces the times") {
    const std::vector<Vec2> points{{0, 0}, {4, 0}, {4, 9}};
    CHECK(spaced_times(points, 0) == std::vector<double>{0, 1, 2});
    CHECK(spaced_times(points, 0.5) == std::vector<double>{0, 2, 5});
    CHECK(spaced_times(points, 1) == std::vector<double>{0, 4, 13});
}

TEST_CASE("tension, continuity and bias at their extremes") {
    const std::vector<Vec2> points{{0, 0}, {2, 0}, {2, 4}};
    const auto slopes = [&](const Vec3& tcb) {
        const auto spline = catmull_rom_spline(points, {}, false, tcb);
        return Vec4(spline.velocity(1, Approach::before), spline.velocity(1, Approach::after));
    };
    CHECK(gap(slopes({0, 0, 0}), Vec4(1, 2, 1, 2)) < 1e-14);
    CHECK(gap(slopes({1, 0, 0}), Vec4(0)) < 1e-14);
    CHECK(gap(slopes({0, -1, 0}), Vec4(2, 0, 0, 4)) < 1e-14);
    CHECK(gap(slopes({0, 0, 1}), Vec4(2, 0, 2, 0)) < 1e-14);
}

TEST_CASE("the tridiagonal solvers satisfy their equations at every size") {
    RandomPaths random(9);
    for (std::size_t count = 1; count <= 8; ++count) {
        std::vector<TridiagonalRow> rows(count);
        for (TridiagonalRow& row : rows) {
            row = {random.number(-1, 1), random.number(3, 4), random.number(-1, 1)};
        }
        const std::vector<Vec3> sides = random.points(count);
        std::vector<Vec3> open = sides;
        std::vector<Vec3> cyclic = sides;
        solve_tridiagonal(rows, open);
        solve_cyclic_tridiagonal(rows, cyclic);
        for (std::size_t i = 0; i < count; ++i) {
            const auto [below, diagonal, above] = rows[i];
            const std::size_t before = (i + count - 1) % count;
            const std::size_t after = (i + 1) % count;
            CHECK(gap(cyclic[before] * below + cyclic[i] * diagonal + cyclic[after] * above,
                      sides[i]) < 1e-13);
            CHECK(gap(open[before] * (i > 0 ? below : 0) + open[i] * diagonal +
                          open[after] * (after > 0 ? above : 0),
                      sides[i]) < 1e-13);
        }
    }
}

TEST_CASE("a natural spline through the most points allowed is a circle when they are") {
    std::vector<Vec2> points(limits::control_points);
    for (std::size_t i = 0; i < points.size(); ++i) {
        const double angle = glm::radians(360.0 * static_cast<double>(i) / limits::control_points);
        points[i] = {std::cos(angle), std::sin(angle)};
    }
    const auto spline = natural_spline(points, {}, true);
    CHECK(gap(glm::length(spline.position(0.5)), 1) < 1e-14);
    CHECK(gap(spline.curvature(0), 1) < 1e-5);
}

TEST_CASE("a closed Bezier path can be written in three ways") {
    const std::vector<Vec2> wrapping{{0, 0}, {1, 1}, {2, 0}, {1, 0}};
    const std::vector<Vec2> repeating{{0, 0}, {1, 1}, {2, 0}, {1, 0}, {0, 0}};
    const std::vector<Vec2> unfinished{{0, 0}, {1, 1}, {2, 0}};
    for (const auto& points : {wrapping, repeating, unfinished}) {
        const auto spline = bezier_spline(points, 2, {}, true);
        CHECK(spline.piece_count() == 2);
        CHECK(gap(spline.position(1.25), Vec2(1.5, 0)) < 1e-15);
    }
}

TEST_CASE("a faulty path is refused by the name of its field") {
    const std::vector<Vec3> p = RandomPaths(10).points(5);
    const auto refusal = [](const Path& path) { return error_from([&] { validate(path); }); };
    CHECK(refusal({}) == Having("\"points\" is empty"));
    CHECK(refusal({.points = p, .degree = 0}) == Having("\"degree\""));
    CHECK(refusal({.points = p, .degree = 25}) == Having("limit of 24"));
    CHECK(refusal({.points = p, .knots = {0, 1}}) == Having("\"knots\" has 2 items, and needs 9"));
    CHECK(refusal({.points = p, .knots = {0, 0, 0, 0, 2, 1, 3, 3, 3}}) == Having("knots[5]"));
    CHECK(refusal({.points = p, .knots = {0, 0, 0, 1, 1, 1, 2, 2, 2}}) == Having("no range"));
    CHECK(refusal({.points = p, .knots = {0, 0, 0, 0, 1e-300, 1, 1, 1, 1}}) == Having("too close"));
    CHECK(refusal({.points = p, .closed = true, .knots = {0, 1}}) == Having("needs 6"));
    CHECK(refusal({.points = p, .closed = true, .knots = clamped_knots(5, 3)}).empty());
    CHECK(refusal({.points = p, .weights = {1, 1, 0, 1, 1}}) == Having("weights[2]"));
    CHECK(refusal({.type = PathType::bezier, .points = p}) == Having("such as 4 or 7"));
    CHECK(refusal({.type = PathType::hermite, .points = p}) == Having("\"tangents\""));
    CHECK(
        refusal({.type = PathType::hermite, .points = p, .tangents = p, .accelerations = {p[0]}}) ==
        Having("\"accelerations\""));
    CHECK(refusal({.type = PathType::natural, .points = p, .alpha = -1}) == Having("\"alpha\""));
    CHECK(refusal({.type = PathType::natural, .points = p, .times = {0, 1}}) ==
          Having("\"times\""));
    CHECK(refusal({.type = PathType::lagrange, .points = RandomPaths(1).points(17)}) ==
          Having("limit of 16"));
    CHECK(refusal({.points = {Vec3(infinity), p[0]}}) == Having("not finite"));
}
