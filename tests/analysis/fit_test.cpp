#include <keyline/analysis/fit.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <vector>

#include <keyline/base/transform.hpp>

#include "support/checks.hpp"

namespace keyline::test {
namespace {

/// The keys at a time, by the formulas of the glTF specification.
Vec4 play(const FittedKeys& keys, double time, bool rotation) {
    const bool cubic = keys.interp == Interp::cubic;
    const auto item = [&](std::size_t key, std::size_t slot) {
        Vec4 value(0);
        for (std::uint32_t c = 0; c < keys.width; ++c) {
            value[static_cast<int>(c)] =
                keys.values[(cubic ? 3 * key + slot : key) * keys.width + c];
        }
        return value;
    };
    const auto next = static_cast<std::size_t>(
        std::ranges::upper_bound(keys.times, time, std::less<double>()) - keys.times.begin());
    const std::size_t k = next == 0 ? 0 : next - 1;
    if (next == 0 || next == keys.size() || keys.interp == Interp::step) {
        return item(k, 1);
    }
    const double h = double{keys.times[next]} - keys.times[k];
    const double u = (time - keys.times[k]) / h;
    if (cubic) {
        return (2 * u * u * u - 3 * u * u + 1) * item(k, 1) +
               h * (u * u * u - 2 * u * u + u) * item(k, 2) +
               (3 * u * u - 2 * u * u * u) * item(next, 1) +
               h * (u * u * u - u * u) * item(next, 0);
    }
    return rotation ? xyzw(slerp(quat_from_xyzw(item(k, 1)), quat_from_xyzw(item(next, 1)), u))
                    : glm::mix(item(k, 1), item(next, 1), u);
}

using Formula = std::function<Vec4(double)>;

Signal motion_of(const Formula& formula, std::uint32_t width, double end,
                 std::vector<double> breaks = {}) {
    return {.width = width,
            .rotation = width == 4,
            .sample =
                [formula](double time, std::span<double> value) {
                    const Vec4 all = formula(time);
                    std::copy_n(&all.x, value.size(), value.begin());
                },
            .range = {0, end},
            .breaks = std::move(breaks)};
}

Signal scalar(const std::function<double(double)>& formula, double end,
              std::vector<double> breaks = {}) {
    return motion_of([formula](double t) { return Vec4(formula(t), 0, 0, 0); }, 1, end,
                     std::move(breaks));
}

double worst_error(const Signal& motion, const FittedKeys& keys) {
    constexpr int probes = 4999;
    double worst = 0;
    for (int i = 0; i <= probes; ++i) {
        const double time = motion.range.end * i / probes;
        Vec4 wanted(0);
        motion.sample(time, {&wanted.x, motion.width});
        const Vec4 got = play(keys, time, motion.rotation);
        worst = std::max(
            worst, motion.rotation
                       ? degrees_between(unit_rotation(quat_from_xyzw(got)), quat_from_xyzw(wanted))
                       : gap(got, wanted));
    }
    return worst;
}

std::size_t corners_of(const FittedKeys& keys) {
    return static_cast<std::size_t>(
        std::ranges::count(keys.curves()[0].keys, Tangent::broken, &Key::tangent));
}

}  // namespace

TEST_CASE("a constant, a line and a cubic take the keys that define them") {
    CHECK(fit_keys(scalar([](double) { return 3.0; }, 2), 1e-3).size() == 1);

    const FittedKeys line = fit_keys(scalar([](double t) { return 2 * t + 1; }, 2), 1e-3);
    CHECK(line.interp == Interp::linear);
    CHECK(line.values == std::vector<float>{1, 5});

    const FittedKeys cubic = fit_keys(scalar([](double t) { return t * t * t - t; }, 2), 1e-3);
    REQUIRE(cubic.size() == 2);
    CHECK(gap(cubic.values[2], -1) < 1e-5);
    CHECK(gap(cubic.values[3], 11) < 1e-5);
}

TEST_CASE("a wave gets smooth keys, about as few as the error term of a spline allows") {
    const Signal wave = scalar([](double t) { return std::sin(2 * t); }, 20);
    for (const double tolerance : {1e-2, 1e-3, 1e-4}) {
        const FittedKeys keys = fit_keys(wave, tolerance);
        CHECK(worst_error(wave, keys) <= tolerance);
        CHECK(corners_of(keys) == 0);
        // With even keys h apart, the error is (2 h)^4 / 720.
        CHECK(static_cast<double>(keys.size()) < 1.15 * 40 / std::pow(720 * tolerance, 0.25));
    }
}

TEST_CASE("a bounce keeps its corners, whether or not they are announced") {
    const auto bounce = [](double t) {
        const double u = std::fmod(t, 0.7) / 0.7;
        return 4 * u * (1 - u);
    };
    const FittedKeys keys = fit_keys(scalar(bounce, 2.1, {0.7, 1.4}), 1e-3);
    CHECK(keys.times == std::vector<float>{0, 0.7F, 1.4F, 2.1F});
    CHECK(corners_of(keys) == 2);

    const Signal silent = scalar(bounce, 2.05);
    const FittedKeys found = fit_keys(silent, 1e-3);
    CHECK(found.size() <= 6);
    CHECK(worst_error(silent, found) <= 1e-3);
}

TEST_CASE("a jump lands on its time, with times that still rise") {
    const auto saw = [](double t) { return t < 0.7 ? t : t - 5; };
    for (const Signal& motion : {scalar(saw, 2, {0.7}), scalar(saw, 2)}) {
        const FittedKeys keys = fit_keys(motion, 1e-3);
        CHECK(keys.size() == 4);
        CHECK(std::ranges::adjacent_find(keys.times, std::greater_equal<>()) == keys.times.end());
        CHECK(worst_error(motion, keys) <= 1e-3);
    }
    CHECK(gap(play(fit_keys(scalar(saw, 2, {0.7}), 1e-3), 0.7, false).x, -4.3) < 1e-5);
}

TEST_CASE("stairs become step keys") {
    const FittedKeys keys =
        fit_keys(scalar([](double t) { return std::floor(t); }, 3, {1, 2}), 0.01);
    CHECK(keys.interp == Interp::step);
    CHECK(keys.times == std::vector<float>{0, 1, 2, 3});
    CHECK(keys.values == std::vector<float>{0, 1, 2, 3});
}

TEST_CASE("a hold stays exactly still") {
    const auto ease = [](double t) {
        const double u = std::clamp(t - 1, 0.0, 1.0);
        return (1 - std::cos(std::numbers::pi * u)) / 2;
    };
    const FittedKeys keys = fit_keys(scalar(ease, 3, {1, 2}), 0.05);
    CHECK(keys.times == std::vector<float>{0, 1, 2, 3});
    CHECK(corners_of(keys) == 0);
    CHECK(play(keys, 0.6, false).x == 0);
    CHECK(gap(play(keys, 2.3, false).x, 1) < 1e-12);
}

TEST_CASE("a steady spin keeps enough keys to go the right way round") {
    const Signal spin = motion_of([](double t) { return xyzw(from_euler({0, 360 * t, 0})); }, 4, 2);
    const FittedKeys keys = fit_keys(spin, 0.05);
    CHECK(keys.interp == Interp::linear);
    CHECK(keys.size() == 6);
    CHECK(worst_error(spin, keys) < 1e-3);
}

TEST_CASE("random motions stay within the tolerance, and rotations are of unit length") {
    std::mt19937 random(7);
    std::uniform_real_distribution<double> any(-1, 1);
    for (int round = 0; round < 24; ++round) {
        const Vec3 rate = 9.0 * Vec3{any(random), any(random), any(random)};
        const double kink = 1.5 + any(random);
        const auto wander = [=](double t) {
            return Vec3(std::sin(rate.x * t), std::sin(rate.y * t * t / 3), std::abs(t - kink)) +
                   0.02 * std::sin(7 * rate.z * t);
        };
        const bool rotation = round % 2 == 0;
        const Signal motion = motion_of(
            [=](double t) {
                const Vec4 turn = xyzw(from_euler(150.0 * wander(t)));
                return rotation ? (turn.w < 0 ? -turn : turn) : Vec4(wander(t), 0);
            },
            rotation ? 4 : 3, 3);
        const double tolerance = (rotation ? 0.05 : 0.001) * (1 + round);
        const FittedKeys keys = fit_keys(motion, tolerance);
        CAPTURE(round);
        CHECK(worst_error(motion, keys) <= tolerance);
        for (std::size_t k = 0; rotation && k < keys.size(); ++k) {
            CHECK(gap(glm::length(play(keys, keys.times[k], true)), 1) < 1e-6);
        }
    }
}

TEST_CASE("a motion of no length is one key, and one that is not finite is an error") {
    CHECK(fit_keys(scalar([](double t) { return t + 2; }, 0), 1e-3).values ==
          std::vector<float>{2});
    CHECK(error_from([] { fit_keys(scalar([](double t) { return std::log(t); }, 1), 1e-3); }) ==
          Having("not a finite number"));
}

}  // namespace keyline::test
