#include "viewer/ui/viewport/navigation.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

#include "support/checks.hpp"
#include "viewer/ui/viewport/quality_governor.hpp"
#include "viewer/ui/viewport/screen_math.hpp"

using namespace keyline;
using test::gap;

namespace {

OrbitView oblique_orbit(double scale = 1) {
    return look_from({.size = {800, 600}}, Vec3(4, 3, 6) * scale, Vec3(1, 0.5, -1) * scale);
}

/// Runs a machine whose frames cost `costs[quality]` seconds, and returns each frame's quality.
std::vector<Quality> governed_frames(QualityGovernor& governor, const std::vector<double>& costs,
                                     int count, double& clock) {
    std::vector<Quality> chosen;
    double cost = 0;
    for (int i = 0; i < count; ++i) {
        chosen.push_back(governor.choose(true, clock, cost));
        cost = costs[static_cast<std::size_t>(chosen.back())];
        clock += cost;
    }
    return chosen;
}

}  // namespace

TEST_CASE("orbiting keeps the pivot in the middle and the horizon level") {
    const OrbitView start = look_from({.size = {800, 600}}, {0, 0, 5}, {0, 0, 0});
    const OrbitView quarter = orbited(start, {std::numbers::pi / 2, 0});
    CHECK(gap(quarter.view.eye, Vec3(-5, 0, 0)) < 1e-12);

    const OrbitView tilted = orbited(oblique_orbit(), {0.7, 0.4});
    CHECK(gap(*tilted.view.project(tilted.pivot), Vec2(400, 300)) < 1e-9);
    CHECK(gap(tilted.distance(), oblique_orbit().distance()) < 1e-12);
    CHECK(std::abs(tilted.view.right().y) < 1e-12);
}

TEST_CASE("orbiting stops at the pole, and comes back down facing the same way") {
    const OrbitView start = look_from({}, {3, 0, 4}, {0, 0, 0});
    const OrbitView above = orbited(start, {0, 10});
    CHECK(gap(above.view.eye, Vec3(0, 5, 0)) < 1e-12);
    CHECK(gap(orbited(above, {0, -std::numbers::pi / 2}).view.eye, start.view.eye) < 1e-9);
}

TEST_CASE("looking around leaves the eye where it is") {
    const OrbitView start = look_from({}, {1, 2, 3}, {1, 2, 0});
    const OrbitView turned = looked_around(start, {std::numbers::pi / 2, 0});
    CHECK(turned.view.eye == start.view.eye);
    CHECK(gap(turned.pivot, Vec3(4, 2, 3)) < 1e-12);
}

TEST_CASE("pan and zoom hold the point under the pointer, at any scale and in both projections") {
    for (const double scale : {0.01, 1.0, 10'000.0}) {
        for (const Projection projection : {Projection::perspective, Projection::orthographic}) {
            const OrbitView start = with_projection(oblique_orbit(scale), projection);
            const Vec2 pixel(150, 420);
            const Vec3 point = start.view.unproject(pixel, start.distance());
            CHECK(gap(*panned(start, {30, -12}).view.project(point), Vec2(180, 408)) < 1e-6);

            const OrbitView closer = zoomed(start, 0.5, pixel, scale);
            CHECK(gap(*closer.view.project(point), pixel) < 1e-6);
            CHECK(gap(closer.view.pixel_length(point) / start.view.pixel_length(point), 0.5) <
                  1e-9);
        }
    }
}

TEST_CASE("zooming without end stays finite, and can be undone") {
    for (const double factor : {0.5, 2.0}) {
        OrbitView orbit = oblique_orbit();
        for (int i = 0; i < 2000; ++i) {
            orbit = zoomed(orbit, factor, {400, 300}, 1);
        }
        CHECK(orbit.distance() > 1e-5);
        CHECK(orbit.distance() < 1e4);
        CHECK(gap(zoomed(orbit, 1 / factor, {400, 300}, 1).distance() * factor / orbit.distance(),
                  1) < 1e-6);
    }
}

TEST_CASE("flying takes as long to cross a model of 0.01 units as one of 10,000") {
    const auto crossed = [](double size) {
        const OrbitView start = framing(oblique_orbit(), {Vec3(0), Vec3(size)});
        return (flown(start, {0, 0, 1}, 1, size).view.eye - start.view.eye) / size;
    };
    CHECK(gap(crossed(0.01), crossed(10'000)) < 1e-9);
    CHECK(glm::length(crossed(1)) > 0.5);
    CHECK(glm::length(crossed(1)) < 3);
    CHECK(gap(glm::normalize(crossed(1)), oblique_orbit().view.forward()) < 1e-9);
}

TEST_CASE("framing shows the whole box in both projections") {
    const Box box{{-3, 0, 10}, {5, 1, 12}};
    for (const Projection projection : {Projection::perspective, Projection::orthographic}) {
        const OrbitView framed = framing(with_projection(oblique_orbit(), projection), box);
        double widest = 0;
        for (int corner = 0; corner < 8; ++corner) {
            const Vec2 unit = *framed.view.project(box.corner(corner)) / Vec2(400, 300) - 1.0;
            widest = std::max({widest, std::abs(unit.x), std::abs(unit.y)});
        }
        CHECK(widest < 1);
        CHECK(widest > 0.7);
        CHECK(framed.pivot == box.center());
    }
}

TEST_CASE("axis views are told apart, and keep the scale at the pivot") {
    const OrbitView start = oblique_orbit();
    CHECK(!axis_of(start.view));
    for (int index = 0; index < 6; ++index) {
        const auto axis = static_cast<AxisView>(index);
        const View view = along_axis(start, axis).view;
        CHECK(axis_of(view) == axis);
        CHECK(gap(view.pixel_length(start.pivot), start.view.pixel_length(start.pivot)) < 1e-12);
    }
    const View front = along_axis(start, AxisView::front).view;
    CHECK(gap(front.right(), Vec3(1, 0, 0)) < 1e-12);
    CHECK(gap(front.up(), Vec3(0, 1, 0)) < 1e-12);
}

TEST_CASE("a blend of views starts at one and ends at the other") {
    const OrbitView from = oblique_orbit();
    const OrbitView to = look_from(from.view, {-9, 1, 0}, {0, 1, 0});
    CHECK(gap(blended(from, to, 0).view.eye, from.view.eye) < 1e-12);
    CHECK(gap(blended(from, to, 0.5).pivot, (from.pivot + to.pivot) / 2.0) < 1e-12);
    CHECK(blended(from, to, 1) == to);
}

TEST_CASE("the nearest point of a line allows for perspective, and for an end behind the eye") {
    const View view{.size = {800, 600}};
    const std::vector<Vec3> line{{1, -1, 5}, {1, -1, -20}, {9, -1, -20}};
    const Vec3 wanted(1, -1, -7.5);
    const LineHit hit = nearest_on_polyline(view, line, *view.project(wanted));
    CHECK(hit.pixels < 1e-6);
    CHECK(gap(hit.point, wanted) < 1e-6);
    CHECK(gap(hit.position, 0.5) < 1e-6);

    const std::vector<Vec3> behind{{0, 0, 1}, {1, 0, 2}};
    CHECK(nearest_on_polyline(view, behind, {400, 300}).pixels == infinity);
}

TEST_CASE("a click lands exactly on its plane, or nowhere above the horizon") {
    const View view = oblique_orbit().view;
    const auto point = point_on_plane(view, {500, 450}, Vec3(0), {0, 1, 0});
    REQUIRE(point);
    CHECK(point->y == 0);
    CHECK(gap(*view.project(*point), Vec2(500, 450)) < 1e-9);
    CHECK(!point_on_plane(view, {400, -500}, Vec3(0), {0, 1, 0}));

    CHECK(drawing_plane_normal(view) == Vec3(0, 1, 0));
    CHECK(drawing_plane_normal(along_axis(oblique_orbit(), AxisView::front).view) == Vec3(0, 0, 1));
    CHECK(drawing_plane_normal(along_axis(oblique_orbit(), AxisView::left).view) == Vec3(1, 0, 0));
}

TEST_CASE("quality falls to the best that keeps up, and comes back at rest") {
    QualityGovernor governor;
    double clock = 0;
    const auto frames = governed_frames(governor, {0.012, 0.025, 0.05, 0.5}, 200, clock);
    CHECK(frames.front() == Quality::high);
    CHECK(frames[10] == Quality::low);
    CHECK(frames.back() == Quality::low);

    CHECK(governor.choose(false, clock + 0.05, 0.025) == Quality::low);
    CHECK(governor.choose(false, clock + 1, 0.002) == Quality::high);
    // One click is drawn well; more motion starts from what was learnt.
    CHECK(governor.choose(true, clock + 5, 0.5) == Quality::high);
    CHECK(governor.choose(true, clock + 5.5, 0.5) == Quality::low);
}

TEST_CASE("quality rises again when frames get cheap, without flickering between two levels") {
    QualityGovernor governor;
    double clock = 0;
    CHECK(governed_frames(governor, {0.1, 0.2, 0.3, 0.4}, 30, clock).back() == Quality::lowest);
    CHECK(governed_frames(governor, {0.002, 0.004, 0.006, 0.01}, 200, clock).back() ==
          Quality::high);

    const auto frames = governed_frames(governor, {0.004, 0.008, 0.016, 0.05}, 3000, clock);
    CHECK(std::ranges::count(frames, Quality::high) < 20);
}
