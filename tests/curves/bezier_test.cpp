#include <keyline/curves/bezier.hpp>

#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include <keyline/curves/forms.hpp>

#include "support/checks.hpp"
#include "support/random_paths.hpp"

using namespace keyline;
using namespace keyline::test;

TEST_CASE("Bernstein polynomials have their closed form and sum to 1") {
    CHECK(gap(bernstein(3, 1, 0.25), 3 * 0.25 * 0.75 * 0.75) < 1e-15);
    CHECK(bernstein(4, 0, 0) == 1);
    CHECK(bernstein(4, 4, 1) == 1);
    CHECK(bernstein(2, 3, 0.5) == 0);
    RandomPaths random(1);
    for (std::size_t degree = 0; degree <= limits::degree; ++degree) {
        const double t = random.number(0, 1);
        const std::vector<Vec3> points = random.points(degree + 1);
        double sum = 0;
        Vec3 weighed(0);
        for (std::size_t i = 0; i <= degree; ++i) {
            sum += bernstein(degree, i, t);
            weighed += points[i] * bernstein(degree, i, t);
        }
        CHECK(gap(sum, 1) < 1e-14);
        CHECK(gap(Bezier<Vec3>(points).position(t), weighed) < 1e-13);
    }
}

TEST_CASE("a Bezier curve of numbers is its polynomial, inside its range and out") {
    const Bezier<double> curve = from_monomial<double>({1, -2, 0, 4, 0.5});
    for (const double t : {-1.5, 0.0, 0.3, 1.0, 2.0}) {
        const auto [value, slope, second] = curve.derivatives(t);
        CHECK(gap(value, 1 - 2 * t + 4 * t * t * t + 0.5 * t * t * t * t) < 1e-12);
        CHECK(gap(slope, -2 + 12 * t * t + 2 * t * t * t) < 1e-12);
        CHECK(gap(second, 24 * t + 6 * t * t) < 1e-12);
        CHECK(gap(curve.derivative().derivative().derivative().position(t), 24 + 12 * t) < 1e-12);
    }
}

TEST_CASE("splitting, extending, reversing and raising leave a rational curve as it is") {
    RandomPaths random(2);
    for (std::size_t degree = 0; degree <= 9; ++degree) {
        const RationalBezier<Vec3> curve(Bezier<Vec3>(random.points(degree + 1)),
                                         random.numbers(degree + 1, 0.8, 1.25));
        const double cut = random.number(0, 1);
        const double t = random.number(0, 1);
        const auto [left, right] = curve.split(cut);
        CHECK(gap(left.position(t), curve.position(cut * t)) < 1e-13);
        CHECK(gap(right.position(t), curve.position(cut + (1 - cut) * t)) < 1e-13);
        CHECK(gap(curve.part(-0.05, 1.05).position(t), curve.position(1.1 * t - 0.05)) < 1e-12);
        CHECK(gap(curve.part(1, 0).position(t), curve.position(1 - t)) < 1e-13);
        CHECK(curve.raised(5).degree() == degree + 5);
        CHECK(gap(curve.raised(5).position(t), curve.position(t)) < 1e-13);
        RationalBezier<Vec3> construction = curve;
        while (construction.degree() > 0) {
            construction = construction.blended(t);
        }
        CHECK(gap(construction.point(0), curve.position(t)) < 1e-13);
    }
}

TEST_CASE("bounds touch the curve") {
    const Extent<double> wave = Bezier<double>{0, 1, -1, 0}.bounds();
    CHECK(gap(wave.max, std::numbers::sqrt3 / 6) < 1e-13);
    CHECK(gap(wave.min, -std::numbers::sqrt3 / 6) < 1e-13);

    // A third of the unit circle, about its top.
    const double half_width = std::numbers::sqrt3 / 2;
    const RationalBezier<Vec2> arc({{half_width, 0.5}, {0, 2}, {-half_width, 0.5}},
                                   std::array{1.0, 0.5, 1.0});
    CHECK(gap(arc.part(0, 0.9).bounds().max, Vec2(half_width, 1)) < 1e-13);

    RandomPaths random(3);
    for (std::size_t degree = 1; degree <= 12; ++degree) {
        const Bezier<Vec3> curve(random.points(degree + 1));
        Extent<Vec3> sampled;
        for (int i = 0; i <= 2000; ++i) {
            sampled.extend(curve.position(i / 2000.0));
        }
        CHECK(gap(curve.bounds().min, sampled.min) < 1e-4);
        CHECK(gap(curve.bounds().max, sampled.max) < 1e-4);
    }
}

TEST_CASE("monomial, Hermite and Bezier form convert both ways") {
    const std::vector<Vec2> coefficients{{1, 0}, {2, -1}, {-3, 4}, {0.5, 2}};
    const CubicHermite<Vec2> hermite = to_cubic_hermite(from_monomial(coefficients));
    CHECK(gap(hermite.start, Vec2(1, 0)) < 1e-14);
    CHECK(gap(hermite.start_velocity, Vec2(2, -1)) < 1e-14);
    CHECK(gap(hermite.end, Vec2(0.5, 5)) < 1e-14);
    CHECK(gap(hermite.end_velocity, Vec2(-2.5, 13)) < 1e-14);
    const std::vector<Vec2> back = to_monomial(to_bezier(hermite));
    for (std::size_t k = 0; k < 4; ++k) {
        CHECK(gap(back.at(k), coefficients[k]) < 1e-13);
    }

    const Bezier<Vec3> quintic(RandomPaths(4).points(6));
    CHECK(gap(to_bezier(to_quintic_hermite(quintic)).position(0.4), quintic.position(0.4)) < 1e-13);
    CHECK(gap(evaluate_monomial<Vec3>(to_monomial(quintic), 0.4), quintic.position(0.4)) < 1e-12);
}

TEST_CASE("the smoothsteps are the Hermite curves from rest to rest") {
    for (const double t : {0.1, 0.5, 0.8}) {
        CHECK(gap(smoothstep(t), to_bezier(CubicHermite<double>{0, 0, 1, 0}).position(t)) < 1e-15);
        CHECK(gap(smootherstep(t), to_bezier(QuinticHermite<double>{{0}, {1}}).position(t)) <
              1e-15);
    }
    CHECK(smoothstep(-2) == 0);
    CHECK(smootherstep(3) == 1);
}

TEST_CASE("a Bezier curve refuses what it cannot hold") {
    CHECK(error_from([] { Bezier<double>(std::vector<double>()); }) == Having("at least one"));
    CHECK(error_from([] { Bezier<double>(std::vector<double>(26)); }) == Having("limit"));
    CHECK(error_from([] { static_cast<void>(Bezier<double>{0, 1}.raised(24)); }) ==
          Having("limit"));
    CHECK(error_from([] { RationalBezier<double>({0, 1}, std::array{1.0, 0.0}); }) ==
          Having("weights[1]"));
}
