#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include <keyline/anim/compiled_curve.hpp>
#include <keyline/curves/forms.hpp>

#include "support/checks.hpp"
#include "support/random_keys.hpp"

namespace keyline::test {
namespace {

Curve curve_through(const std::vector<Vec2>& points, Tangent tangent,
                    Interp interp = Interp::cubic) {
    Curve curve;
    for (const Vec2& point : points) {
        curve.keys.push_back({point.x, point.y, interp, tangent});
    }
    return curve;
}

Curve uneven_curve(Tangent tangent) {
    return curve_through({{0, 1}, {0.5, 2}, {1.75, 2.5}, {2, -1}, {3.5, 0.5}}, tangent);
}

double gap_from_scipy(const Curve& curve, const Vec4& expected) {
    const CompiledCurve compiled(curve);
    return gap(
        Vec4(compiled.value(0.2), compiled.value(1.1), compiled.value(1.9), compiled.value(3.1)),
        expected);
}

/// From (0, 0) to (1, 1).
Curve with_handles(const Handle& out, const Handle& in) {
    Curve curve = curve_through({{0, 0}, {1, 1}}, Tangent::broken);
    curve.keys[0].out = out;
    curve.keys[1].in = in;
    return curve;
}

TEST_CASE("tangent modes and the B-spline basis agree with SciPy") {
    // CubicSpline; PchipInterpolator with flat ends; numpy.gradient; BSpline solved for time.
    CHECK(gap_from_scipy(uneven_curve(Tangent::natural),
                         {1.262118309859, 4.658608933602, 0.410466800805, -2.522494433266}) <
          1e-11);
    CHECK(gap_from_scipy(uneven_curve(Tangent::automatic),
                         {1.316631578947, 2.354553263158, 0.232, 0.236888888889}) < 1e-11);
    const Vec4 catmull_rom(1.421942857143, 4.222537142857, 0.380457142857, -0.905714285714);
    CHECK(gap_from_scipy(uneven_curve(Tangent::catmull_rom), catmull_rom) < 1e-11);
    CHECK(gap_from_scipy(uneven_curve(Tangent::tcb), catmull_rom) < 1e-11);

    Curve bspline = uneven_curve(Tangent::automatic);
    bspline.basis = Basis::bspline;
    CHECK(gap_from_scipy(bspline,
                         {1.350643770569, 1.913514392475, 0.463061832379, 0.150755275592}) < 1e-11);
}

TEST_CASE("two flat keys make a smoothstep") {
    const CompiledCurve curve(curve_through({{2, 0}, {4, 1}}, Tangent::flat));
    for (const double u : {0.0, 0.1, 0.5, 0.8, 1.0}) {
        CHECK(gap(curve.value(2 + 2 * u), smoothstep(u)) < 1e-15);
    }
}

TEST_CASE("tension, continuity and bias weigh the chords") {
    Curve curve = curve_through({{0, 0}, {1, 2}, {4, -1}}, Tangent::tcb);
    for (Key& key : curve.keys) {
        key.tcb = {0.5, 0.2, -0.4};
    }
    const std::vector<KeyHandles> handles = key_handles(curve.keys);
    CHECK(gap(handles[0].out_slope, 1) < 1e-15);
    CHECK(gap(handles[1].in_slope, 0.5 * (0.8 * 0.6 * 1.5 - 1.2 * 1.4 * 0.25)) < 1e-15);
    CHECK(gap(handles[1].out_slope, 0.5 * (1.2 * 0.6 * 1.5 - 0.8 * 1.4 * 0.25)) < 1e-15);
    CHECK(gap(handles[2].in_slope, -0.5) < 1e-15);
}

TEST_CASE("automatic tangents never overshoot") {
    RandomKeys random(1);
    for (int trial = 0; trial < 100; ++trial) {
        std::vector<Vec2> points;
        for (const double time : random.rising(6)) {
            points.emplace_back(time, std::pow(random.number(-2, 2), 5));
        }
        const CompiledCurve curve(curve_through(points, Tangent::automatic));
        for (const CurveSegment& segment : curve.segments()) {
            const double low = std::min(segment.points[0].y, segment.points[3].y);
            const double high = std::max(segment.points[0].y, segment.points[3].y);
            const double value = curve.value(random.number(segment.start(), segment.end()));
            CHECK(gap(value, std::clamp(value, low, high)) < 1e-13);
        }
    }
}

TEST_CASE("acceleration is continuous at a natural key, whatever its neighbours are") {
    RandomKeys random(2);
    for (int trial = 0; trial < 200; ++trial) {
        Curve curve = random.curve(6);
        curve.basis = Basis::keys;
        const std::size_t index = random.below(6);
        curve.keys[index].tangent = Tangent::natural;
        for (Key& key : curve.keys) {
            key.in = Vec2(-0.2, random.number(-1, 1));
        }
        curve.keys[index == 0 ? 0 : index - 1].out = Vec2(0.25, 1);
        const CompiledCurve compiled(curve);
        const double time = curve.keys[index].time;
        CHECK(gap(compiled.sample(time, TimeSide::before).acceleration,
                  compiled.sample(time, TimeSide::after).acceleration) < 1e-9);
    }
}

TEST_CASE("a B-spline is C2, passes through its ends, and has local control") {
    RandomKeys random(3);
    Curve curve = random.curve(12);
    curve.basis = Basis::bspline;
    const CompiledCurve compiled(curve);
    CHECK(compiled.value(curve.keys.front().time) == curve.keys.front().value);
    CHECK(compiled.value(curve.keys.back().time) == curve.keys.back().value);
    REQUIRE(compiled.segments().size() == 9);
    for (const CurveSegment& segment : compiled.segments().subspan(1)) {
        const CurveSample before = compiled.sample(segment.start(), TimeSide::before);
        const CurveSample after = compiled.sample(segment.start());
        CHECK(gap(before.velocity, after.velocity) < 1e-11);
        CHECK(gap(before.acceleration, after.acceleration) < 1e-10);
    }
    curve.keys[1].value += 1;
    const CompiledCurve moved(curve);
    CHECK(moved.segments()[1].points != compiled.segments()[1].points);
    CHECK(moved.segments()[2].points == compiled.segments()[2].points);
}

TEST_CASE("time is solved for exactly along a Bezier segment") {
    const std::vector<std::array<Vec2, 2>> cases{{Vec2(0.9, 0), Vec2(-0.1, -2)},
                                                 {Vec2(1, 0.3), Vec2(-0.95, 0.2)},
                                                 {Vec2(0, 0), Vec2(0, 0)},
                                                 {Vec2(0, 1), Vec2(-1, 0)}};
    for (const auto& [out, in] : cases) {
        const CompiledCurve curve(with_handles(out, in));
        for (const double u : {0.001, 0.2, 0.49, 0.77, 0.99}) {
            const Vec2 point = out * (3 * u * (1 - u) * (1 - u)) +
                               (Vec2(1) + in) * (3 * u * u * (1 - u)) + Vec2(u * u * u);
            CHECK(gap(curve.value(point.x), point.y) < 1e-12);
        }
    }
}

TEST_CASE("a slope is a handle a third long, and an overlong handle keeps its slope") {
    CHECK(gap(CompiledCurve(with_handles(6.0, -3.0)).value(0.3),
              CompiledCurve(with_handles(Vec2(1.0 / 3, 2), Vec2(-1.0 / 3, 1))).value(0.3)) < 1e-15);
    const CompiledCurve overlong(with_handles(Vec2(4, 2), 0.0));
    CHECK(overlong.segments()[0].points[1] == Vec2(1, 0.5));
    CHECK(overlong.handles()[0].out == Vec2(4, 2));
}

TEST_CASE("derivatives are those of the values, outside the keys too") {
    RandomKeys random(4);
    constexpr double step = 1e-7;
    for (int trial = 0; trial < 300; ++trial) {
        Curve curve = random.curve(5);
        curve.before = random.any<Extrapolation>();
        curve.after = random.any<Extrapolation>();
        const CompiledCurve compiled(curve);
        const double time = random.number(-10, 15);
        const CurveSample at = compiled.sample(time);
        const CurveSample early = compiled.sample(time - step);
        const CurveSample late = compiled.sample(time + step);
        CHECK(at.value == compiled.value(time));
        CHECK(gap(at.velocity, (late.value - early.value) / (2 * step)) <
              1e-5 * (1 + std::abs(at.velocity)));
        CHECK(gap(at.acceleration, (late.velocity - early.velocity) / (2 * step)) <
              1e-5 * (1 + std::abs(at.acceleration)));
    }
}

TEST_CASE("derivatives are finite where a curve is upright") {
    for (const Curve& curve :
         {with_handles(Vec2(0, 1), Vec2(0, 0)), with_handles(Vec2(1, 0), Vec2(-1, 0))}) {
        for (const double time : {0.0, 0.5, 1.0}) {
            for (const TimeSide side : {TimeSide::before, TimeSide::after}) {
                const CurveSample sample = CompiledCurve(curve).sample(time, side);
                CHECK(std::isfinite(sample.value + sample.velocity + sample.acceleration));
            }
        }
    }
}

TEST_CASE("each extrapolation carries a ramp on in its own way") {
    const auto outside = [](Extrapolation mode) {
        Curve curve = curve_through({{1, 10}, {3, 14}}, Tangent::automatic, Interp::linear);
        curve.before = curve.after = mode;
        const CompiledCurve compiled(curve);
        return Vec4(compiled.value(-1.5), compiled.value(0.5), compiled.value(3),
                    compiled.value(3.5));
    };
    CHECK(outside(Extrapolation::hold) == Vec4(10, 10, 14, 14));
    CHECK(outside(Extrapolation::linear) == Vec4(5, 9, 14, 15));
    CHECK(outside(Extrapolation::cycle) == Vec4(13, 13, 14, 11));
    CHECK(outside(Extrapolation::cycle_offset) == Vec4(5, 9, 14, 15));
    CHECK(outside(Extrapolation::ping_pong) == Vec4(13, 11, 14, 13));
}

TEST_CASE("linear extrapolation follows the outer handle of a cubic end") {
    Curve curve = with_handles(1.0, 1.0);
    curve.before = curve.after = Extrapolation::linear;
    curve.keys[0].in = Vec2(-2, 1);
    curve.keys[1].out = 3.0;
    CHECK(CompiledCurve(curve).value(-4) == 2);
    CHECK(CompiledCurve(curve).value(2) == 4);
}

TEST_CASE("at a jump the later key holds, and each side has its own tangents") {
    const CompiledCurve curve(
        curve_through({{0, 0}, {1, 1}, {1, 5}, {2, 3}, {2, 7}}, Tangent::natural));
    CHECK(curve.value(1) == 5);
    CHECK(curve.value(2) == 7);
    CHECK(curve.sample(1, TimeSide::before).value == 1);
    CHECK(gap(curve.sample(1, TimeSide::before).velocity, 1) < 1e-14);
    CHECK(gap(curve.sample(1).velocity, -2) < 1e-14);
    CHECK(curve.segments()[1].key == 2);
}

TEST_CASE("curves with no duration are constant") {
    CHECK(CompiledCurve(Curve()).value(3) == 0);
    for (const Basis basis : {Basis::keys, Basis::bspline}) {
        Curve curve = curve_through({{1, 4}, {1, 6}}, Tangent::natural);
        curve.basis = basis;
        curve.before = Extrapolation::cycle;
        curve.after = Extrapolation::ping_pong;
        CHECK(CompiledCurve(curve).value(0) == 4);
        CHECK(CompiledCurve(curve).value(9) == 6);
    }
}

TEST_CASE("the value range includes overshoot") {
    Curve curve = with_handles(4.0, -4.0);
    curve.keys[1].value = 0;
    const ValueRange range = CompiledCurve(curve).value_range();
    CHECK(range.min == 0);
    CHECK(gap(range.max, 1) < 1e-12);
}

}  // namespace
}  // namespace keyline::test
