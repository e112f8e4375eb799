#include <keyline/curves/bspline.hpp>

#include <numbers>
#include <vector>

#include <keyline/curves/arc_length.hpp>
#include <keyline/curves/continuity.hpp>
#include <keyline/curves/path_spline.hpp>

#include "support/checks.hpp"
#include "support/random_paths.hpp"

using namespace keyline;
using namespace keyline::test;

TEST_CASE("the uniform cubic basis has its closed form") {
    const double t = 0.3;
    const BasisFunctions basis = basis_functions(unclamped_knots(6, 3), 3, 1 + t);
    CHECK(basis.first == 1);
    CHECK(gap(basis.value[0], (1 - t) * (1 - t) * (1 - t) / 6) < 1e-15);
    CHECK(gap(basis.value[1], (3 * t * t * t - 6 * t * t + 4) / 6) < 1e-15);
    CHECK(gap(basis.value[3], t * t * t / 6) < 1e-15);
    CHECK(gap(basis.slope[1], (3 * t * t - 4 * t) / 2) < 1e-15);
    CHECK(gap(basis.second[1], 3 * t - 2) < 1e-15);
}

TEST_CASE("basis functions are right at both ends of the range") {
    const std::vector<double> knots = clamped_knots(7, 3);
    CHECK(basis_function(knots, 3, 0, 0) == 1);
    CHECK(basis_function(knots, 3, 6, 4) == 1);
    CHECK(basis_function(knots, 3, 5, 4) == 0);
    // The range ends on a knot that the range's last span does not start from.
    const std::vector<double> doubled{0, 0, 0, 1, 2, 2, 3, 4};
    CHECK(find_span(doubled, 2, 2) == 3);
    CHECK(gap(basis_function(doubled, 2, 3, 2), 1) < 1e-15);
}

TEST_CASE("basis functions are positive, local, sum to 1 and give the curve with its derivatives") {
    RandomPaths random(5);
    for (std::size_t degree = 0; degree <= 10; ++degree) {
        const std::size_t count = degree + 5;
        std::vector<double> knots = random.rising(count + degree + 1);
        knots[degree + 2] = knots[degree + 1];
        const std::vector<double> points = random.numbers(count, -5, 5);
        const BSpline<double> curve(points, degree, knots);
        const BasicSpline<double> spline = curve.to_spline();
        for (int step = 0; step <= 20; ++step) {
            const double t = blend(knots[degree], knots[count], step / 20.0);
            double sum = 0;
            for (std::size_t i = 0; i < count; ++i) {
                const double value = basis_function(knots, degree, i, t);
                CHECK(value >= 0);
                CHECK((value == 0 || (t >= knots[i] && t <= knots[i + degree + 1])));
                sum += value;
            }
            CHECK(gap(sum, 1) < 1e-14);

            const BasisFunctions basis = basis_functions(knots, degree, t);
            Vec3 weighed(0);
            for (std::size_t i = 0; i <= degree; ++i) {
                weighed +=
                    points[basis.first + i] * Vec3(basis.value[i], basis.slope[i], basis.second[i]);
            }
            const auto [position, velocity, acceleration] = spline.derivatives(t);
            CHECK(gap(weighed, Vec3(position, velocity, acceleration)) < 1e-10);
            CHECK(gap(curve.position(t), position) < 1e-13);
        }
    }
}

TEST_CASE("inserting knots leaves a curve as it is, open or closed") {
    RandomPaths random(6);
    for (int trial = 0; trial < 40; ++trial) {
        BSpline<Vec3> curve = to_bspline(random.path(PathType::bspline));
        const BSpline<Vec3> original = curve;
        const auto [start, end] = curve.range();
        const double repeated = random.number(start, end);
        for (std::size_t i = 0; i < curve.degree(); ++i) {
            curve.insert_knot(repeated);
            curve.insert_knot(random.number(start, end));
        }
        CHECK(curve.size() == original.size() + 2 * curve.degree());
        CHECK(error_from([&] { curve.insert_knot(repeated); }) == Having("already"));
        const Spline spline = to_spline(to_path(curve));
        for (int step = 0; step <= 30; ++step) {
            const double t = blend(start, end, step / 30.0);
            CHECK(gap(spline.position(t), original.position(t)) < 1e-12);
        }
    }
}

TEST_CASE("each repeat of a knot costs one order of continuity") {
    std::vector<double> knots{0, 0, 0, 0, 1, 2, 2, 2, 2};
    for (const Continuity want :
         {Continuity::c2, Continuity::c1, Continuity::c0, Continuity::none}) {
        const Spline spline =
            BSpline<Vec3>(RandomPaths(7).points(knots.size() - 4), 3, knots).to_spline();
        REQUIRE(joints_of(spline).size() == 1);
        CHECK(joints_of(spline)[0].parameter == 1);
        CHECK(continuity_of(spline) == want);
        knots.insert(knots.begin() + 4, 1);
    }
}

TEST_CASE("a point that stands three times makes a corner on it") {
    const Vec2 corner(2, 3);
    const auto spline =
        BSpline<Vec2>({{0, 0}, {0, 3}, corner, corner, corner, {2, 0}, {5, 0}}).to_spline();
    CHECK(spline.position(2) == corner);
    CHECK(gap(spline.tangent(2, Approach::before), Vec2(1, 0)) < 1e-12);
    CHECK(gap(spline.tangent(2, Approach::after), Vec2(0, -1)) < 1e-12);
    CHECK(continuity_of(spline) == Continuity::c0);
}

TEST_CASE("the NURBS circle is exact") {
    const Vec2 center(3, -1);
    const BasicArcLength<Vec2> circle(nurbs_circle(center, Vec2(2, 0), Vec2(0, 2)).to_spline());
    CHECK(gap(circle.length(), 4 * std::numbers::pi) < 1e-9);
    CHECK(continuity_of(circle.spline()) == Continuity::g2);
    for (int degrees = 0; degrees <= 360; degrees += 7) {
        const double angle = glm::radians(1.0 * degrees);
        const Vec2 outwards(std::cos(angle), std::sin(angle));
        const double t = circle.parameter_at(2 * angle);
        CHECK(gap(glm::distance(circle.spline().position(t), center), 2) < 1e-14);
        CHECK(gap(circle.spline().position(t), center + outwards * 2.0) < 1e-9);
        CHECK(gap(circle.spline().curvature_vector(t), outwards / -2.0) < 1e-10);
    }
}
