#include <array>
#include <cmath>
#include <vector>

#include <keyline/anim/insert_key.hpp>
#include <keyline/anim/sampler.hpp>
#include <keyline/base/transform.hpp>

#include "support/checks.hpp"
#include "support/random_keys.hpp"

namespace keyline::test {
namespace {

Quat yaw(double degrees) {
    return glm::angleAxis(glm::radians(degrees), Vec3(0, 1, 0));
}

/// Linear keys a second apart, from time 0.
Channel quaternion_channel(const std::vector<Quat>& rotations, Extrapolation outside) {
    Curves curves(4, Curve{.before = outside, .after = outside});
    for (const Quat& rotation : rotations) {
        for (std::size_t i = 0; i < 4; ++i) {
            curves[i].keys.push_back({static_cast<double>(curves[i].keys.size()),
                                      xyzw(rotation)[static_cast<int>(i)], Interp::linear});
        }
    }
    return {{0, Property::quaternion}, curves};
}

Vec4 numbers_at(const Channel& channel, double time) {
    std::array<double, 4> numbers{};
    ChannelSampler(channel).sample(time, numbers);
    return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

Channel random_packed_channel(RandomKeys& random) {
    const bool turns = random.below(2) == 0;
    const Slice<float> times = random.times(1 + random.below(6));
    return {{0, turns ? Property::quaternion : Property::scale},
            random.packed(turns ? 4 : 3, random.any<Interp>(), times),
            {.index = 0}};
}

/// Between two channels of one property; of rotations, whatever their signs.
double gap_at(const Channel& a, const Channel& b, double time) {
    const Vec4 one = numbers_at(a, time);
    const Vec4 other = numbers_at(b, time);
    const bool flipped = a.target.property == Property::quaternion && glm::dot(one, other) < 0;
    return gap(one, flipped ? -other : other);
}

TEST_CASE("packed cubic keys hold slopes in value per second") {
    // t^3 from 1 to 3.
    const Channel channel{
        {0, Property::weights},
        PackedKeys{Interp::cubic, 1, Slice<float>({1, 3}), Slice<float>({99, 1, 3, 27, 27, 99})}};
    CHECK(gap(ChannelSampler(channel).value(0, 1.5), 3.375) < 1e-14);
    CHECK(ChannelSampler(channel).value(0, 0) == 1);
    CHECK(ChannelSampler(channel).value(0, 4) == 27);
}

TEST_CASE("unpacking a channel leaves its motion as it was") {
    RandomKeys random(5);
    for (int trial = 0; trial < 200; ++trial) {
        const Channel packed = random_packed_channel(random);
        Channel unpacked = packed;
        edit_curves(unpacked);
        CHECK(gap_at(packed, unpacked, random.number(-1, 4)) < 1e-13);
        for (const float time : packed.packed()->times) {
            CHECK(gap_at(packed, unpacked, time) < 1e-13);
        }
    }
}

TEST_CASE("an imported step keyed on a frame shows on that frame, edited or not") {
    const double frame = 1.0 / 24;
    const auto stored = static_cast<float>(frame);
    REQUIRE(stored > frame);
    Channel channel{{0, Property::weights},
                    PackedKeys{Interp::step, 1, Slice<float>({0, stored}), Slice<float>({0, 1})},
                    {.index = 0}};
    CHECK(ChannelSampler(channel).value(0, frame) == 1);
    edit_curves(channel);
    CHECK(ChannelSampler(channel).value(0, frame) == 1);
    CHECK(ChannelSampler(channel).value(0, frame - 1e-6) == 0);
}

TEST_CASE("linear quaternion keys turn at a steady rate, the short way round") {
    const Channel channel = quaternion_channel({yaw(10), -yaw(170) * 2.0}, Extrapolation::hold);
    CHECK(degrees_between(ChannelSampler(channel).rotation(0.25), yaw(50)) < 1e-12);
    CHECK(degrees_between(ChannelSampler(channel).rotation(7), yaw(170)) < 1e-12);
}

TEST_CASE("a quaternion carries on outside its keys as a rotation") {
    const auto miss = [](Extrapolation mode, double time, double degrees) {
        const Quat tilt = glm::angleAxis(0.7, Vec3(1, 0, 0));
        const Channel channel =
            quaternion_channel({yaw(0) * tilt, yaw(20) * tilt, -yaw(100) * tilt}, mode);
        return degrees_between(ChannelSampler(channel).rotation(time), yaw(degrees) * tilt);
    };
    CHECK(miss(Extrapolation::linear, 5, 340) < 1e-9);
    CHECK(miss(Extrapolation::linear, -2, -40) < 1e-9);
    CHECK(miss(Extrapolation::cycle, 4.5, 10) < 1e-9);
    CHECK(miss(Extrapolation::cycle_offset, 6.5, 310) < 1e-9);
    CHECK(miss(Extrapolation::cycle_offset, -0.5, -40) < 1e-9);
    CHECK(miss(Extrapolation::ping_pong, 2.25, 80) < 1e-9);
    CHECK(miss(Extrapolation::ping_pong, 3, 20) < 1e-9);
}

TEST_CASE("muted and empty curves leave their numbers alone") {
    const Curve five{.keys = {{.value = 5}}};
    const Curve muted{.keys = five.keys, .muted = true};
    std::array<double, 4> numbers{1, 2, 3, 4};
    ChannelSampler({{0, Property::weights}, Curves{Curve(), five, muted}}).sample(0, numbers);
    CHECK(numbers == std::array<double, 4>{1, 5, 3, 4});

    Channel turn = quaternion_channel({yaw(30)}, Extrapolation::hold);
    edit_curves(turn)[2].muted = true;
    CHECK_FALSE(ChannelSampler(turn).moves(0));
}

TEST_CASE("inserting a key leaves any curve as it was") {
    RandomKeys random(6);
    for (int trial = 0; trial < 600; ++trial) {
        CAPTURE(trial);
        Curve curve = random.curve(2 + random.below(6));
        const CompiledCurve before(curve);
        const auto [start, end] = before.keyed_range();
        for (int added = 0; added < 3; ++added) {
            const double time = random.number(start - 0.5, end + 0.5);
            const std::size_t index = insert_key(curve, time);
            REQUIRE(curve.keys[index].time == time);
        }
        const CompiledCurve after(curve);
        double worst = 0;
        for (int step = 0; step < 40; ++step) {
            const double time = random.number(start, end);
            worst += gap(after.value(time), before.value(time));
        }
        CHECK(worst < 1e-9);
    }
}

TEST_CASE("inserting a key between others leaves the curve outside them as it was") {
    RandomKeys random(7);
    for (int trial = 0; trial < 300; ++trial) {
        CAPTURE(trial);
        Curve curve = random.curve(3);
        curve.before = random.any<Extrapolation>();
        curve.after = random.any<Extrapolation>();
        const CompiledCurve before(curve);
        insert_key(curve, random.number(curve.keys.front().time, curve.keys.back().time));
        CHECK(gap(CompiledCurve(curve).value(-3), before.value(-3)) < 1e-9);
        CHECK(gap(CompiledCurve(curve).value(9), before.value(9)) < 1e-9);
    }
}

TEST_CASE("a key added to a clip 0.2 s long gets handles that suit the spacing") {
    Curve curve{.keys = {{.time = 0, .value = 0}, {.time = 0.2, .value = 1}}};
    REQUIRE(insert_key(curve, 0.05) == 1);
    const CompiledCurve compiled(curve);
    CHECK(gap(compiled.handles()[1].in.x, -0.05 / 3) < 1e-15);
    CHECK(gap(compiled.handles()[1].out.x, 0.15 / 3) < 1e-15);
    CHECK(gap(compiled.value(0.1), 0.5) < 1e-14);
    CHECK(curve.keys[0].tangent == Tangent::automatic);
    CHECK(curve.keys[1].tangent == Tangent::matched);
    CHECK(insert_key(curve, 0.05) == 1);
    CHECK(curve.keys.size() == 3);
}

TEST_CASE("a natural spline stays natural when a key is added") {
    Curve curve;
    for (const double time : {0.0, 1.0, 1.5, 4.0}) {
        curve.keys.push_back({time, std::sin(time), Interp::cubic, Tangent::natural});
    }
    insert_key(curve, 1.2);
    for (const Key& key : curve.keys) {
        CHECK(key.tangent == Tangent::natural);
    }
}

TEST_CASE("inserting a key leaves a channel's motion as it was, and a quaternion's curves alike") {
    RandomKeys random(8);
    for (int trial = 0; trial < 200; ++trial) {
        CAPTURE(trial);
        Channel before = random_packed_channel(random);
        if (random.below(2) == 0) {
            const auto tangent = random.any<Tangent>();
            for (Curve& curve : edit_curves(before)) {
                for (Key& key : curve.keys) {
                    key.tangent = tangent;
                }
            }
        }
        const auto [start, end] = *keyed_range(before);
        Channel after = before;
        insert_key(after, random.number(start - 0.2, end + 0.2));
        CHECK(gap_at(before, after, random.number(start, end)) < 1e-10);
        const Curves& curves = *after.curves();
        for (std::size_t i = 0; curves.size() == 4 && i < curves[0].keys.size(); ++i) {
            CHECK(curves[3].keys[i].time == curves[0].keys[i].time);
            CHECK(curves[3].keys[i].tangent == curves[0].keys[i].tangent);
        }
    }
}

}  // namespace
}  // namespace keyline::test
