// Each fault of a channel is planted in clean motion, found, and mended.
#include <keyline/analysis/check.hpp>

#include <array>
#include <numbers>
#include <random>

#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/tree.hpp>

#include "analysis/baked.hpp"
#include "support/scenes.hpp"

namespace keyline::test {
namespace {

constexpr NodeId hand = 1;

/// Each loops smoothly in 4 seconds.
Vec4 clean(Property property, double t) {
    const double a = std::numbers::pi / 2 * t;
    if (property == Property::quaternion) {
        return turned(25 * std::sin(a), 40 * std::cos(a), 10 * std::sin(2 * a));
    }
    const Vec4 wave(std::sin(a), std::cos(a), std::sin(2 * a) / 2, 0);
    return property == Property::scale ? 1.0 + 0.2 * wave : wave;
}

/// The clean value moved by `amount`: a unit is a metre, 50 degrees or half the scale.
Vec4 disturbed(Property property, double t, double amount) {
    if (property == Property::quaternion) {
        return xyzw(from_euler({50 * amount, 0, 0}) * quat_from_xyzw(clean(property, t)));
    }
    return clean(property, t) + Vec4(0, property == Property::scale ? amount / 2 : amount, 0, 0);
}

/// An arm that moves cleanly, with a hand in which one property is disturbed.
Scene arm_with(Property property, const std::function<double(double)>& amount,
               Interp interp = Interp::linear) {
    Scene scene = scene_with(
        R"("fps": 30, "nodes": [{"name": "arm", "children": [{"name": "hand", "mesh": "box"}]}])");
    std::vector<Channel> channels;
    for (const NodeId node : {0U, hand}) {
        for (const Property each : {Property::translation, Property::quaternion, Property::scale}) {
            const bool planted = node == hand && each == property;
            channels.push_back(baked(
                {node, each}, [&](double t) { return disturbed(each, t, planted ? amount(t) : 0); },
                4, interp, [&](double t) { return clean(each, t); }));
        }
    }
    add_clip(scene, channels);
    return scene;
}

Scene keyed_box(const std::string& property, const std::string& fields) {
    return scene_with(
        R"("nodes": [{"name": "a", "mesh": "box"}], "clips": [{"channels": [{"node": "a", "property": ")" +
        property + "\", " + fields + "}]}]");
}

double furthest_apart(const Scene& a, const Scene& b) {
    const Evaluator one(a, {0});
    const Evaluator other(b, {0});
    double worst = 0;
    for (int i = 0; i <= 240; ++i) {
        const double time = one.duration() * i / 240;
        worst = std::max(worst, gap(one.world_at(a.nodes.size() - 1, time),
                                    other.world_at(a.nodes.size() - 1, time)));
    }
    return worst;
}

constexpr std::array transforms{Property::translation, Property::quaternion, Property::scale};
const auto untouched = [](double) { return 0.0; };

TEST_CASE("clean motion has no findings") {
    CHECK(check(arm_with(Property::scale, untouched)).empty());
    CHECK(check(arm_with(Property::scale, untouched, Interp::cubic)).empty());
    CHECK(check(Scene()).empty());
}

TEST_CASE("pop: a spike of one frame or three is an error, and bridging it restores the motion") {
    for (const Property property : transforms) {
        for (const Interp interp : {Interp::linear, Interp::cubic}) {
            for (const double end : {1.51, 1.58}) {
                CAPTURE(word_for(property));
                Scene scene = arm_with(
                    property, [&](double t) { return t > 1.49 && t < end ? 0.4 : 0; }, interp);
                CHECK(find_and_fix(scene, FaultKind::pop, hand, 1.5).severity == Severity::error);
                CHECK(furthest_apart(scene, arm_with(property, untouched, interp)) < 0.02);
            }
        }
    }
}

TEST_CASE("pop: a jump that stays is eased over, and the rest is left") {
    for (const Property property : transforms) {
        CAPTURE(word_for(property));
        const auto planted = [](double t) {
            return t > 1.99 ? 0.5 * (1 + std::cos(std::numbers::pi * (t - 2) / 2)) / 2 : 0;
        };
        Scene scene = arm_with(property, planted);
        const Evaluator before(scene, {0});
        CHECK(find_and_fix(scene, FaultKind::pop, hand, 2).severity == Severity::error);
        for (const double time : {1.6, 2.4}) {
            CHECK(gap(Evaluator(scene, {0}).world_at(hand, time), before.world_at(hand, time)) <
                  1e-5);
        }
    }
}

TEST_CASE("pop: one key out of line in a sprint, where each frame moves further than that") {
    const auto stride = [](double t, double off) { return turned(70 * std::sin(12 * t), off, 0); };
    Scene scene = scene_with(R"("fps": 30, "nodes": [{"mesh": "box"}])");
    add_clip(scene, {baked(
                        {0, Property::quaternion},
                        [&](double t) { return stride(t, gap(t, 0.8) < 0.01 ? 26 : 0); }, 1.4)});
    find_and_fix(scene, FaultKind::pop, 0, 0.8, 0.001);
}

TEST_CASE("pop: a punch that lands in one frame is no error, and a hidden jump is nothing") {
    Scene punch = scene_with(R"("fps": 30, "nodes": [{"mesh": "box"}])");
    Scene hidden = punch;
    const auto swing = [](double t) {
        const double wind_up = -800 * std::clamp(t - 0.9, 0.0, 0.1);
        const double draw_back = -450 * std::clamp(t - 1, 0.0, 0.3);
        return turned(0, wind_up + (t > 1.01 ? 130 : 0) + draw_back, 0);
    };
    add_clip(punch, {baked({0, Property::quaternion}, swing, 2)});
    REQUIRE(findings_of(punch, FaultKind::pop).size() == 1);
    CHECK(check(punch)[0].severity == Severity::warning);

    const NodeId spark = add_node(hidden, {.shape = Shape::box}, 0);
    add_clip(hidden, {baked(
                         {spark, Property::translation},
                         [](double t) { return Vec4(t + (t > 1.01 ? 5 : 0), 0, 0, 0); }, 2)});
    CHECK(findings_of(hidden, FaultKind::pop).size() == 1);
    hidden.clips.edit(0).channels.push_back(baked(
        {0, Property::scale}, [](double t) { return Vec4(std::max(0.0, gap(t, 1) - 0.1)); }, 2));
    CHECK(findings_of(hidden, FaultKind::pop).empty());
}

TEST_CASE("pop: a wrong first or last frame") {
    for (const double time : {0.0, 4.0}) {
        Scene scene =
            arm_with(Property::quaternion, [&](double t) { return gap(t, time) < 0.01 ? 1 : 0; });
        find_and_fix(scene, FaultKind::pop, hand, time);
    }
}

TEST_CASE("pop: among a few keys, and as two keys at one time") {
    for (const std::string at : {"2", "2.02"}) {
        Scene scene =
            keyed_box("translation.x",
                      R"("interp": "linear", "keys": [[0, 0], [2, 1], [)" + at + ", 4], [4, 5]]");
        CHECK(find_and_fix(scene, FaultKind::pop, 0, 2).severity == Severity::error);
    }
}

TEST_CASE("pop: steps, hiding, bounces, quick actions, ticks and noise are none") {
    CHECK(faults_in(keyed_box(
              "translation.x",
              R"("keys": [[0, 0], {"t": 2, "v": 1, "interp": "step"}, [2.02, 4], [4, 5]])")) == "");
    std::mt19937 random(1);
    std::normal_distribution<double> noise(0, 0.02);
    const std::vector<std::pair<Property, Formula>> motions{
        {Property::scale, [](double t) { return Vec4(t < 2 ? 1 + t : 0); }},
        {Property::translation, [](double t) { return Vec4(t, std::abs(std::sin(4 * t)), 0, 0); }},
        {Property::translation, [](double t) { return Vec4(std::tanh(20 * (t - 2)), 0, 0, 0); }},
        {Property::quaternion, [](double t) { return turned(0, 0, 6 * std::floor(t)); }},
        {Property::translation,
         [&](double t) { return Vec4(t + noise(random), noise(random), 0, 0); }}};
    for (const auto& [property, formula] : motions) {
        Scene scene;
        add_clip(scene, {baked({add_node(scene, {.shape = Shape::box}), property}, formula, 4)});
        CHECK(faults_in(scene) == "");
    }
}

TEST_CASE("loop-seam: a gap in value") {
    for (const Property property : transforms) {
        for (const Interp interp : {Interp::linear, Interp::cubic}) {
            CAPTURE(word_for(property));
            Scene scene = arm_with(property, [](double t) { return 0.1 * t / 4; }, interp);
            CHECK(find_and_fix(scene, FaultKind::loop_seam, hand, 4).message == Having("ends"));
            CHECK(gap(Evaluator(scene, {0}).world_at(hand, 0),
                      Evaluator(scene, {0}).world_at(hand, 4)) < 1e-5);
        }
    }
}

TEST_CASE("loop-seam: a wrong last key is moved back alone") {
    for (const Property property : transforms) {
        CAPTURE(word_for(property));
        Scene scene = arm_with(property, [](double t) { return t > 3.99 ? 3 : 0; });
        find_and_fix(scene, FaultKind::loop_seam, hand, 4);
        CHECK(furthest_apart(scene, arm_with(property, untouched)) < 1e-5);
    }
}

TEST_CASE("loop-seam: a joint that does nothing but drift, while all else closes") {
    Scene scene = arm_with(Property::scale, untouched);
    scene.clips.edit(0).channels.set(
        4, baked({hand, Property::quaternion}, [](double t) { return turned(2 * t, 0, 0); }, 4));
    find_and_fix(scene, FaultKind::loop_seam, hand, 4);
}

TEST_CASE("loop-seam: a jump in speed") {
    for (const Property property : transforms) {
        CAPTURE(word_for(property));
        Scene scene =
            arm_with(property, [](double t) { return std::sin(std::numbers::pi * t / 4); });
        CHECK(find_and_fix(scene, FaultKind::loop_seam, hand, 4).message == Having("speed"));
    }
    Scene scene = keyed_box(
        "translation.x",
        R"("keys": [{"t": 0, "v": 0, "out": 3}, [1, 1], [2, -1], {"t": 3, "v": 0, "in": 0}])");
    find_and_fix(scene, FaultKind::loop_seam, 0, 3);
}

TEST_CASE("loop-seam: nearly a full turn, and a curve that cycles by itself") {
    Scene turn = keyed_box("rotation.y",
                           R"("interp": "linear", "keys": [[0, 0], [1, 118], [2, 236], [3, 354]])");
    find_and_fix(turn, FaultKind::loop_seam, 0, 3);
    CHECK(turn.clips[0].channels[0].curves()->at(1).keys.back().value == 360);
    Scene cycle =
        keyed_box("translation.y", R"("after": "cycle", "keys": [[0, 0], [0.5, 2], [1, 0.2]])");
    cycle.clips.edit(0).duration = 3.5;
    find_and_fix(cycle, FaultKind::loop_seam, 0, 1);
}

TEST_CASE("loop-seam: travel, a zigzag, a bounce and a clip that does not loop have none") {
    CHECK(faults_in(arm_with(Property::translation, [](double t) { return t; })) == "");
    Scene swerve = keyed_box("rotation.y", R"("keys": [[0, 0], [2, 60], [4, 10]])");
    swerve.clips.edit(0).channels.push_back(
        baked({0, Property::translation}, [](double t) { return Vec4(t); }, 4));
    CHECK(faults_in(swerve) == "");
    CHECK(faults_in(keyed_box("translation.x",
                              R"("interp": "linear", "keys": [[0, 0], [1, 1], [2, 0]])")) == "");
    CHECK(faults_in(keyed_box("translation.x", R"("keys": [[0, 0], [1, 3], [2, 2]])")) == "");
    CHECK(faults_in(keyed_box("translation.y", R"("keys": [
        {"t": 0, "v": 0, "in": -8, "out": 8}, [0.5, 2], {"t": 1, "v": 0, "in": -8, "out": 8}])")) ==
          "");
    CHECK(faults_in(keyed_box("rotation.y", R"("interp": "linear", "keys": [[0, 0], [2, 360]])")) ==
          "");
}

TEST_CASE("long-way: a cubic quaternion key of the wrong sign, or all from one on") {
    for (const std::size_t last : {45U, 120U}) {
        const Scene original = arm_with(Property::scale, untouched, Interp::cubic);
        Scene scene = original;
        auto& packed = std::get<PackedKeys>(scene.clips.edit(0).channels.edit(4).keys);
        std::vector<float> values(packed.values.begin(), packed.values.end());
        for (std::size_t i = 45 * 12; i < (last + 1) * 12; ++i) {
            values[i] = -values[i];
        }
        packed.values = Slice<float>(values);
        CHECK(find_and_fix(scene, FaultKind::long_way, hand, 1.5).severity == Severity::error);
        CHECK(furthest_apart(scene, original) < 1e-5);
    }
}

TEST_CASE("long-way: Euler angles that wrap") {
    for (const std::string keys :
         {"[[0, 179], [1, -179]]", "[[-1, 140], [0, 170], [1, -160], [2, -130]]",
          "[[0, 350], [1, 10]]"}) {
        CAPTURE(keys);
        Scene scene = keyed_box("rotation.y", R"("keys": )" + keys);
        CHECK(find_and_fix(scene, FaultKind::long_way, 0, 0.5).severity == Severity::error);
        const std::vector<Key>& fixed = scene.clips[0].channels[0].curves()->at(1).keys;
        CHECK(fixed.back().value > fixed.front().value);
    }
    Scene spin = scene_with(R"("nodes": [{"mesh": "box"}])");
    add_clip(spin, {baked(
                       {0, Property::rotation},
                       [](double t) { return Vec4(0, std::remainder(250 * t, 360), 0, 0); }, 4)});
    CHECK(findings_of(spin, FaultKind::long_way).size() == 3);
    apply_fixes(spin, findings_of(spin, FaultKind::long_way));
    CHECK(gap(spin.clips[0].channels[0].curves()->at(1).keys.back().value, 1000) < 1e-3);
}

TEST_CASE("long-way: baked angles that swap as the middle one passes 90 degrees") {
    Scene scene = scene_with(R"("nodes": [{"mesh": "box"}])");
    add_clip(scene, {baked(
                        {0, Property::rotation},
                        [](double t) {
                            return t < 1.01 ? Vec4(10, 89 * t, 5, 0)
                                            : Vec4(-170, 180 - 89 * t, -175, 0);
                        },
                        1.6)});
    find_and_fix(scene, FaultKind::long_way, 0, 1.02);
}

TEST_CASE("long-way: spins that are meant, and linear quaternions, are none") {
    for (const std::string keys :
         {"[[0, 0], [1, 360]]", "[[0, 0], [1, 270]]", "[[0, -180], [1, 180]]", "[[0, 0], [1, 720]]",
          "[[0, 10], [1, 340], [2, 670]]", "[[0, 0], [1, 100], [2, -100], [3, 0]]",
          R"([{"t": 0, "v": 179, "interp": "step"}, [1, -179]])"}) {
        CAPTURE(keys);
        CHECK(findings_of(keyed_box("rotation.y", R"("keys": )" + keys), FaultKind::long_way)
                  .empty());
    }
    CHECK(faults_in(keyed_box(
              "quaternion",
              R"("interp": "linear", "keys": [[0, [0, 0, 0, 1]], [1, [0, -0.6, 0, -0.8]]])")) ==
          "");
}

TEST_CASE("idle-channel: keys at the rest value go, and others become one") {
    Scene scene = scene_with(R"("nodes": [{"name": "a"}, {"name": "b"}])");
    add_clip(scene, {baked(
                         {0, Property::translation}, [](double t) { return Vec4(t); }, 1),
                     baked({1, Property::scale}, [](double) { return Vec4(1); }, 2)});
    CHECK(find_and_fix(scene, FaultKind::idle_channel, 1, 0).severity == Severity::info);
    CHECK(scene.clips[0].channels.size() == 1);

    scene.clips.edit(0).channels.push_back(
        baked({1, Property::quaternion}, [](double) { return turned(0, 30, 0); }, 2));
    const Scene before = scene;
    find_and_fix(scene, FaultKind::idle_channel, 1, 0);
    CHECK(key_count(scene.clips[0].channels[1]) == 1);
    CHECK(furthest_apart(scene, before) < 1e-6);
}

TEST_CASE("idle-channel: one curve of three; not one that swings between equal keys") {
    Scene scene = scene_with(R"("nodes": [{"name": "a"}], "clips": [{"channels": [
        {"node": "a", "property": "translation.x", "keys": [[0, 0], [1, 2]]},
        {"node": "a", "property": "translation.y", "keys": [{"t": 0, "v": 0, "out": 1}, {"t": 1, "v": 0, "in": 1}]},
        {"node": "a", "property": "translation.z", "keys": [[0, 0], [1, 0]]}]}])");
    CHECK(find_and_fix(scene, FaultKind::idle_channel, 0, 0).message == Having("translation.z"));
    CHECK(key_count(scene.clips[0]) == 4);
}

TEST_CASE("idle-channel: a key stays where another clip moves the same property") {
    Scene scene = scene_with(R"("nodes": [{"name": "a"}])");
    add_clip(scene, {baked({0, Property::translation}, [](double) { return Vec4(0); }, 1)});
    add_clip(scene, {baked({0, Property::translation}, [](double t) { return Vec4(t); }, 1)});
    find_and_fix(scene, FaultKind::idle_channel, 0, 0);
    CHECK(key_count(scene.clips[0]) == 1);
}

TEST_CASE("several faults of one channel are mended at once") {
    Scene scene = arm_with(Property::quaternion, [](double t) {
        return 0.03 * t + (gap(t, 1) < 0.01 ? 0.6 : 0) + (gap(t, 3) < 0.01 ? -0.6 : 0);
    });
    CHECK(check(scene).size() == 3);
    apply_fixes(scene, check(scene));
    CHECK(check(scene).empty());
}

}  // namespace
}  // namespace keyline::test
