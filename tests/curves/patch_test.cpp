#include <keyline/curves/patch.hpp>

#include <array>
#include <numbers>

#include "support/checks.hpp"
#include "support/random_paths.hpp"

using namespace keyline;
using namespace keyline::test;

TEST_CASE("a NURBS sphere is round, with exact normals at its poles too") {
    const double corner = std::numbers::sqrt2 / 2;
    const BSpline<Vec2> meridian({{0, -2}, {2, -2}, {2, 0}, {2, 2}, {0, 2}}, 2,
                                 {0, 0, 0, 1, 1, 2, 2, 2},
                                 std::array{1.0, corner, 1.0, corner, 1.0});
    for (const Vec3& center : {Vec3(0), Vec3(1e6, -3, 7)}) {
        Surface surface = revolve(meridian);
        for (auto& row : surface.points) {
            for (Vec3& point : row) {
                point += center;
            }
        }
        const Patch sphere(surface);
        const double slack = 1e-13 + 1e-14 * center.x;
        for (int i = 0; i <= 12; ++i) {
            for (int j = 0; j <= 8; ++j) {
                const Vec3 outwards = (sphere.position(i / 3.0, j / 4.0) - center) / 2.0;
                CHECK(gap(glm::length(outwards), 1) < slack);
                CHECK(gap(sphere.normal(i / 3.0, j / 4.0), outwards) < slack);
            }
        }
    }
}

TEST_CASE("the normal at the tip of a cone is that of its side, however many points meet there") {
    for (const auto& points :
         {std::vector<Vec2>{{1, 0}, {0, 1}}, {{1, 0}, {0, 1}, {0, 1}, {0, 1}}}) {
        const Patch cone(revolve(BSpline<Vec2>(points)));
        CHECK(gap(cone.normal(0, 1), glm::normalize(Vec3(1, 1, 0))) < 1e-3);
    }
}

TEST_CASE("a patch's partial derivatives are those of its position") {
    RandomPaths random(21);
    Surface surface{.degree_u = 2, .degree_v = 4, .knots_u = random.rising(8)};
    for (int i = 0; i < 5; ++i) {
        surface.points.push_back(random.points(6));
        surface.weights.push_back(random.numbers(6, 0.5, 2));
    }
    const Patch patch(surface);
    const double h = 1e-6;
    for (int i = 0; i < 20; ++i) {
        const double u = random.number(patch.u().range().start + h, patch.u().range().end - h);
        const double v = random.number(h, 2 - h);
        const PatchPoint at = patch.derivatives(u, v);
        const auto slope = [&](Vec3 PatchPoint::* part, double du, double dv) {
            return (patch.derivatives(u + du, v + dv).*part -
                    patch.derivatives(u - du, v - dv).*part) /
                   (2 * h);
        };
        CHECK(gap(slope(&PatchPoint::position, h, 0), at.du) < 1e-6);
        CHECK(gap(slope(&PatchPoint::position, 0, h), at.dv) < 1e-6);
        CHECK(gap(slope(&PatchPoint::du, h, 0), at.duu) < 1e-6);
        CHECK(gap(slope(&PatchPoint::du, 0, h), at.duv) < 1e-6);
        CHECK(gap(slope(&PatchPoint::dv, 0, h), at.dvv) < 1e-6);
    }
}

TEST_CASE("a patch with no area has a normal all the same, and a faulty one is refused") {
    const Vec3 p(1, 2, 3);
    CHECK(Patch(Surface{.points = {{p}}}).normal(0, 0) == Vec3(0, 1, 0));
    CHECK(Patch(Surface{.points = {{p, p}, {-p, -p}}}).normal(0.5, 0.5) == Vec3(0, 1, 0));
    const auto refusal = [](const Surface& surface) {
        return error_from([&] { validate(surface); });
    };
    CHECK(refusal({}) == Having("\"points\" is empty"));
    CHECK(refusal({.points = {{p, p}, {p}}}) == Having("points[1]"));
    CHECK(refusal({.points = {{p, p}, {p, p}}, .knots_v = {0, 1}}) == Having("\"knots_v\""));
    CHECK(refusal({.points = {{p, p}, {p, p}}, .weights = {{1, 1}, {1}}}) == Having("weights[1]"));
}
