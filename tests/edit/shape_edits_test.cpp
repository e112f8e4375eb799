#include "viewer/edit/keys/shape_edits.hpp"

#include <array>
#include <random>

#include <keyline/pose/evaluator.hpp>

#include "key_scenes.hpp"
#include "viewer/edit/keys/curve_list.hpp"
#include "viewer/edit/keys/easing.hpp"
#include "viewer/edit/keys/key_edits.hpp"
#include "viewer/edit/keys/shown_channel.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

constexpr CurveRef third_curve{0, 0, 2};

ShownChannel shown_first(const Scene& scene) {
    return {scene.clips[0].channels.shared(0), EulerOrder::xyz};
}

Scene hill_scene() {
    return one_curve_scene(R"("keys": [[0, 0], [1, 2], [2, 3], [4, 0]])");
}

Curve easing_named(std::string_view name) {
    const std::vector<Easing> presets = easing_presets();
    return std::ranges::find(presets, name, &Easing::name)->shape;
}

Vec2 slopes_at(const Scene& scene, double time, std::uint32_t curve = 0) {
    const ShownChannel shown = shown_first(scene);
    return {shown.sample(curve, time, TimeSide::before).velocity,
            shown.sample(curve, time).velocity};
}

}  // namespace

TEST_CASE("dragging a handle") {
    Scene scene = hill_scene();
    const double automatic = slopes_at(scene, 1).x;
    HandleMove move{{first_curve, 1}, TimeSide::after, {0.5, -2}};

    SUBCASE("turns both sides of a key that is not broken") {
        move_handle(scene, move);
        CHECK(keys_of(scene)[1].tangent == Tangent::matched);
        CHECK(keys_of(scene)[1].in == Handle(-4.0));
        CHECK(keys_of(scene)[1].out == Handle(-4.0));
    }
    SUBCASE("leaves the other side of a broken key") {
        move.break_tangent = true;
        move_handle(scene, move);
        CHECK(gap(slopes_at(scene, 1), Vec2(automatic, -4)) < 1e-12);
        set_tangent(scene, keys_selected({1}).keys, Tangent::matched);
        CHECK(gap(slopes_at(scene, 1), Vec2((automatic - 4) / 2)) < 1e-12);
    }
    SUBCASE("sets the length of a free handle, and only the direction of its partner") {
        move.free_length = true;
        move_handle(scene, move);
        CHECK(keys_of(scene)[1].out == Handle(Vec2(0.5, -2)));
        CHECK(gap(std::get<Vec2>(keys_of(scene)[1].in), Vec2(-1, 4) / 3.0) < 1e-12);
    }
    SUBCASE("past its key makes it steep, not backwards") {
        move.offset = {-1, 1};
        move_handle(scene, move);
        CHECK(slopes_at(scene, 1).y > 100);
        CHECK(std::isfinite(value_at(scene, 1.5)));
    }
}

TEST_CASE("giving keys handles of their own, in either form, keeps the curve") {
    const Scene before = hill_scene();
    Scene scene = before;
    const Selection all = keys_selected({0, 1, 2, 3});
    const auto change = [&](double t) { return value_at(scene, t) - value_at(before, t); };
    set_tangent(scene, all.keys, Tangent::broken);
    CHECK(worst_over({0, 4}, change) < 1e-12);
    set_free_handles(scene, all.keys, true);
    CHECK(std::holds_alternative<Vec2>(keys_of(scene)[2].out));
    CHECK(worst_over({0, 4}, change) < 1e-9);
    set_free_handles(scene, all.keys, false);
    CHECK(worst_over({0, 4}, change) < 1e-12);
    set_tangent(scene, all.keys, Tangent::automatic);
    CHECK(scene == before);
}

TEST_CASE("a tangent mode bends the straight segments of a key that has no curved one") {
    Scene scene =
        one_curve_scene(R"("interp": "linear", "keys": [[0, 0], [1, 1], [2, 0], [3, 1]])");
    set_tangent(scene, keys_selected({1}).keys, Tangent::flat);
    CHECK(gap(value_at(scene, 1.25), 1 - glm::smoothstep(0.0, 1.0, 0.25)) < 1e-12);
    set_tangent(scene, keys_selected({2}).keys, Tangent::flat);
    CHECK(gap(value_at(scene, 2.25), 0.25) < 1e-12);
}

TEST_CASE("easing up to a key and away from it makes a parabola, and leaves that key matched") {
    Scene scene = one_curve_scene(R"("keys": [[0, 0], [1, 1], [2, 0]])");
    for (const auto& [key, name] : {std::pair(0U, "Ease out"), std::pair(1U, "Ease in")}) {
        Selection selection = keys_selected({key});
        apply_easing(scene, selection, easing_named(name));
    }
    CHECK(worst_over({0, 2}, [&](double t) { return value_at(scene, t) - t * (2 - t); }) < 1e-12);
    CHECK(keys_of(scene)[1].tangent == Tangent::matched);
}

TEST_CASE("an easing shapes its own segment and no other") {
    const Scene before = hill_scene();
    for (const Easing& easing : easing_presets()) {
        CAPTURE(easing.name);
        Scene scene = before;
        Selection selection = keys_selected({2, 3});
        apply_easing(scene, selection, easing.shape);
        const CompiledCurve shape(easing.shape);
        CHECK(worst_over({2, 4}, [&](double t) {
                  return value_at(scene, t) - 3 * (1 - shape.value((t - 2) / 2));
              }) < 1e-9);
        CHECK(worst_over({0, 2}, [&](double t) {
                  return value_at(scene, t) - value_at(before, t);
              }) < 1e-12);
        CHECK(selection.keys.size() == easing.shape.keys.size());
    }
}

TEST_CASE("the bounce falls at one acceleration throughout") {
    const CompiledCurve bounce(easing_named("Bounce"));
    const double gravity = bounce.sample(0.1).acceleration;
    CHECK(gravity > 0);
    CHECK(worst_over({0, 0.999},
                     [&](double t) { return bounce.sample(t).acceleration - gravity; }) < 1e-8);
    CHECK(gap(CompiledCurve(easing_named("Ease in")).value(0.3), 0.09) < 1e-12);
}

TEST_CASE("a quaternion channel shows as angles that run on past 180 degrees") {
    for (const int axis : {0, 1, 2}) {
        CAPTURE(axis);
        std::vector<Vec3> angles(9, Vec3(0));
        for (std::size_t key = 0; key < angles.size(); ++key) {
            angles[key][axis] = 100.0 * static_cast<double>(key);
        }
        const Scene scene = turning_scene(angles);
        const ShownChannel shown = shown_first(scene);
        const auto curve = static_cast<std::uint32_t>(axis);
        CHECK(worst_over({0, 8}, [&](double t) { return shown.value(curve, t) - 100 * t; }) < 1e-3);
        CHECK(worst_over({0, 8}, [&](double t) { return shown.value((curve + 1) % 3, t); }) < 1e-3);
        CHECK(gap(shown.sample(curve, 3.3).velocity, 100) < 1e-3);
        CHECK(shown.continuity(curve, 4) == KeyContinuity::c2);
        CHECK(channel_of(scene, first_curve).packed());
    }
}

TEST_CASE("editing one angle of a quaternion key leaves its other angles and all other keys") {
    const Scene before = turning_scene({{0, 0, 0}, {10, 20, 100}, {30, 10, 200}, {0, 0, 300}});
    Scene scene = before;
    Selection selection = keys_selected({2}, third_curve);
    set_key_values(scene, selection, 230);
    CHECK(degrees_between(rotation_at(scene, 2), from_euler({30, 10, 230})) < 1e-4);
    for (const double time : {0.0, 0.5, 1.0, 3.0}) {
        CHECK(degrees_between(rotation_at(scene, time), rotation_at(before, time)) < 1e-9);
    }

    retime_keys(scene, selection, {-1.5});
    CHECK(selection == keys_selected({1}, third_curve));
    CHECK(degrees_between(rotation_at(scene, 0.5), from_euler({30, 10, 230})) < 1e-4);
    CHECK(times_of(scene) == std::vector{0.0, 0.5, 1.0, 3.0});
}

TEST_CASE("quaternion keys that are made cubic still turn the short way") {
    Scene scene = turning_scene({{0, 0, 170}, {0, 0, 190}});
    Selection selection = keys_selected({0});
    SUBCASE("by their interpolation") {
        set_interp(scene, selection.keys, Interp::cubic);
    }
    SUBCASE("by an easing") {
        apply_easing(scene, selection, easing_named("Strong both"));
    }
    CHECK(degrees_between(rotation_at(scene, 0.5), from_euler({0, 0, 180})) < 1e-4);
}

TEST_CASE("a quaternion key's handle sets the rate of one angle") {
    Scene scene = turning_scene({{0, 0, 0}, {10, 20, 40}, {30, 50, 60}});
    set_interp(scene, keys_selected({0, 1, 2}).keys, Interp::cubic);
    const Scene before = scene;
    move_handle(scene, {{third_curve, 1}, TimeSide::before, {-0.1, 5}});
    CHECK(gap(slopes_at(scene, 1, 2), Vec2(-50)) < 1e-2);
    CHECK(gap(slopes_at(scene, 1, 0), slopes_at(before, 1, 0)) < 1e-2);
    CHECK(gap(*shown_first(scene).handle(2, 1, TimeSide::after), Vec2(1, -50) / 3.0) < 1e-5);

    convert_to_euler(scene, std::array{first_curve});
    CHECK(channel_of(scene, first_curve).target.property == Property::rotation);
    CHECK(gap(value_at(scene, 2, {0, 0, 1}), 50) < 1e-4);
    CHECK(gap(slopes_at(scene, 1, 2), Vec2(-50)) < 1e-5);
}

TEST_CASE("a corner in some numbers of a quaternion breaks the key in all four") {
    Scene scene = turning_scene({{0, 0, 0}, {0, 0, 40}, {0, 0, 50}});
    const Selection all = keys_selected({0, 1, 2});
    set_interp(scene, all.keys, Interp::cubic);
    set_tcb(scene, all.keys, {0, 0.5, 0});
    set_free_handles(scene, all.keys, true);
    for (const Curve& number : *channel_of(scene, first_curve).curves()) {
        CHECK(number.keys[1].tangent == Tangent::broken);
    }
}

TEST_CASE("a muted curve moves nothing but keeps its shape in the graph") {
    Scene scene = hill_scene();
    set_extrapolation(scene, std::array{first_curve}, TimeSide::after, Extrapolation::cycle);
    CHECK(Evaluator(scene, {0}).local_at(0, 6).translation.x == 3);
    set_muted(scene, std::array{first_curve}, true);
    CHECK(Evaluator(scene, {0}).local_at(0, 6).translation.x == 0);
    CHECK(shown_first(scene).value(0, 6) == 3);
}

TEST_CASE("each key is marked with its continuity") {
    const auto at_middle = [](const std::string& fields) {
        return shown_first(one_curve_scene(fields)).continuity(0, 1);
    };
    const std::string keys = R"("keys": [[0, 0], [1, 2], [3, 3]])";
    CHECK(at_middle(R"("interp": "step", )" + keys) == KeyContinuity::jump);
    CHECK(at_middle(R"("interp": "linear", )" + keys) == KeyContinuity::c0);
    CHECK(at_middle(keys) == KeyContinuity::c1);
    CHECK(at_middle(R"("tangent": "natural", )" + keys) == KeyContinuity::c2);
}

TEST_CASE("packed cubic keys show the derivatives and handles of their polynomial") {
    // x = t^3, keyed at 0, 1 and 3.
    const Scene scene = packed_scene(Property::follow_roll, Interp::cubic, {0, 1, 3},
                                     {0, 0, 0, 3, 1, 3, 27, 27, 27});
    const ShownChannel shown = shown_first(scene);
    CHECK(worst_over({0, 2.999},
                     [&](double t) { return shown.sample(0, t).velocity - 3 * t * t; }) < 1e-8);
    CHECK(worst_over({0, 2.999},
                     [&](double t) { return shown.sample(0, t).acceleration - 6 * t; }) < 1e-6);
    CHECK(shown.sample(0, 4).velocity == 0);
    CHECK(shown.continuity(0, 1) == KeyContinuity::c2);
    CHECK(gap(*shown.handle(0, 1, TimeSide::before), Vec2(-1.0 / 3, -1)) < 1e-12);
    CHECK(!shown.handle(0, 2, TimeSide::after));
}

TEST_CASE("the range of any run of keys is that of looking at each") {
    std::mt19937 random(7);
    std::vector<float> times;
    std::vector<float> values;
    for (int key = 0; key < 5000; ++key) {
        times.push_back(static_cast<float>(key));
        values.push_back(static_cast<float>(random() % 1'000'000));
    }
    const ShownChannel shown =
        shown_first(packed_scene(Property::follow_roll, Interp::linear, times, values));
    for (int trial = 0; trial < 300; ++trial) {
        const auto first = static_cast<std::uint32_t>(trial == 0 ? 0 : random() % 5000);
        const auto count =
            static_cast<std::uint32_t>(trial == 0 ? 5000 : 1 + random() % (5000 - first));
        const auto [least, most] = std::ranges::minmax(std::span(values).subspan(first, count));
        const ValueRange range = shown.key_values(0, first, first + count);
        CHECK(Vec2(range.min, range.max) == Vec2(least, most));
    }
}

TEST_CASE("the list of curves filters by node and label, and follows edits without starting anew") {
    Scene scene = scene_with(R"("nodes": [{"name": "Ball"}, {"name": "eye", "camera": {}}],
        "clips": [{"channels": [
            {"node": "Ball", "property": "scale.y", "keys": [[0, 1], [2, 1]]},
            {"node": "eye", "property": "camera.focal_length", "keys": [[1, 30], [2, 50]]},
            {"node": "Ball", "property": "translation.z", "keys": [[0, 0]]}]}])");
    CurveList list;
    const auto labels = [&] {
        std::string text;
        for (const ListedCurve& curve : list.curves()) {
            text += curve_label(scene, curve.target, curve.ref.component) + ";";
        }
        return text;
    };
    CHECK(list.update(scene, {0}, "ball Y"));
    CHECK(labels() == "Scale Y;");
    CHECK(list.update(scene, {0}, ""));
    CHECK(labels() == "Position Z;Scale Y;Focal length;");
    CHECK(list.groups().size() == 2);

    Selection selection = keys_selected({0}, list.curves().back().ref);
    retime_keys(scene, selection, {0.5});
    CHECK(!list.update(scene, {0}, ""));
    REQUIRE(list.times().size() == 3);
    CHECK(list.times()[1].time == 1.5);
    CHECK(list.times()[2].count == 2);
}
