#include "viewer/edit/keying.hpp"

#include <keyline/pose/evaluator.hpp>

#include "key_scenes.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

constexpr Target moved{0, Property::translation};
constexpr Target turned{0, Property::rotation};

}  // namespace

TEST_CASE("a value is written to the node until it is keyed, and from then on to keys") {
    Scene scene = scene_with(R"("nodes": [{"name": "a"}])");
    Selection selection;
    set_value(scene, selection, {{}, 1}, moved, 1, 2);
    CHECK(scene.nodes[0].translation.y == 2);
    CHECK(scene.clips.empty());
    CHECK(key_state(scene, {{}, 1}, moved) == KeyState::still);

    toggle_key(scene, selection, {{}, 1}, moved, 1);
    CHECK(key_state(scene, {{0}, 1}, moved) == KeyState::keyed);
    CHECK(key_state(scene, {{0}, 1}, moved, 0) == KeyState::still);
    CHECK(key_state(scene, {{0}, 3}, moved, 1) == KeyState::animated);
    set_value(scene, selection, {{0}, 3}, moved, 1, 6);
    CHECK(scene.nodes[0].translation.y == 2);
    CHECK(shown_value(scene, {{0}, 2}, moved, 1) == 4);

    toggle_key(scene, selection, {{0}, 1}, moved);
    toggle_key(scene, selection, {{0}, 3}, moved);
    CHECK(scene.clips[0].channels.empty());
    CHECK(scene.nodes[0].translation.y == 6);
}

TEST_CASE("auto-key starts a curve from the old value, and keys only what changed") {
    Scene scene = scene_with(R"("nodes": [{"name": "a", "translation": [1, 2, 3]}])");
    Selection selection;
    set_local_transform(scene, selection, {{}, 2, true}, 0, {.translation = {5, 2, 3}});
    CHECK(key_count(scene.clips[0]) == 2);
    CHECK(value_at(scene, 0) == 1);
    CHECK(value_at(scene, 2) == 5);
}

TEST_CASE("a key whose time was rounded to a float is still the key of its frame") {
    Scene scene = packed_scene(Property::translation, Interp::linear, {0, 7.0F / 24, 1},
                               std::vector(9, 0.0F));
    Selection selection;
    const Keying keying{{0}, 7.0 / 24};
    CHECK(key_state(scene, keying, moved) == KeyState::keyed);
    set_value(scene, selection, keying, moved, 0, 1);
    CHECK(times_of(scene).size() == 3);
}

TEST_CASE("the selection stays on its keys while others come and go") {
    Scene scene = one_curve_scene(R"("keys": [[0, 0], [2, 1]])");
    Selection selection = keys_selected({1});
    set_value(scene, selection, {{0}, 1}, moved, 0, 9);
    CHECK(selection == keys_selected({2}));
    toggle_key(scene, selection, {{0}, 0}, moved);
    CHECK(selection == keys_selected({1}));
    toggle_key(scene, selection, {{0}, 2}, moved);
    CHECK(selection.keys.empty());
}

TEST_CASE("the clip that wins a number takes its key") {
    Scene scene = scene_with(R"("nodes": [{"name": "a"}], "clips": [
        {"channels": [{"node": "a", "property": "translation.x", "keys": [[0, 1]]},
                      {"node": "a", "property": "translation.y", "keys": [[0, 1]]}]},
        {"channels": [{"node": "a", "property": "translation.x", "keys": [[0, 2]]}]}])");
    Selection selection;
    set_local_transform(scene, selection, {{0, 1}, 1}, 0, {.translation = {7, 8, 0}});
    CHECK(times_of(scene, {0, 0, 0}).size() == 1);
    CHECK(times_of(scene, {0, 0, 1}).size() == 2);
    CHECK(Evaluator(scene, {0, 1}).local_at(0, 1).translation == Vec3(7, 8, 0));
}

TEST_CASE("a rotation held as quaternions is read and keyed as angles") {
    Scene scene = turning_scene({{0, 0, 0}, {0, 0, 120}, {0, 0, 240}});
    Selection selection;
    CHECK(gap(shown_value(scene, {{0}, 1.75}, turned, 2), 210) < 1e-4);
    set_value(scene, selection, {{0}, 1.75}, turned, 0, 15);
    CHECK(scene.clips[0].channels.size() == 1);
    CHECK(degrees_between(rotation_at(scene, 1.75), from_euler({15, 0, 210})) < 1e-4);

    const Quat wanted = from_euler({-140, 80, 33});
    set_local_transform(scene, selection, {{0}, 0.5}, 0, {.rotation = wanted});
    CHECK(degrees_between(rotation_at(scene, 0.5), wanted) < 1e-9);
    CHECK(times_of(scene) == std::vector{0.0, 0.5, 1.0, 1.75, 2.0});
}

TEST_CASE("a node's first rotation key takes the form of its rest rotation") {
    Scene scene =
        scene_with(R"("nodes": [{"name": "a", "quaternion": [0, 0, 0, 1]}, {"name": "b"}])");
    Selection selection;
    const Transform local{.rotation = from_euler({20, 30, 40})};
    for (const NodeId node : {0U, 1U}) {
        set_local_transform(scene, selection, {{0}, 1, true}, node, local);
        const Evaluator evaluator(scene, {0});
        CHECK(degrees_between(evaluator.local_at(node, 0).rotation, no_rotation) < 1e-9);
        CHECK(degrees_between(evaluator.local_at(node, 1).rotation, local.rotation) < 1e-9);
        CHECK(scene.clips[0].channels[node].target.property ==
              (node == 0 ? Property::quaternion : Property::rotation));
    }
}

TEST_CASE("round angles stay round when they are set as a rotation") {
    Scene scene = scene_with(R"("nodes": [{"name": "a"}])");
    Selection selection;
    set_local_transform(scene, selection, {}, 0, {.rotation = from_euler({10, 45, -72.5})});
    CHECK(scene.nodes[0].rotation == Vec3(10, 45, -72.5));
}

TEST_CASE("a zoom keyed as an angle is read and keyed as a focal length") {
    Scene scene = packed_scene(Property::camera_fov, Interp::linear, {0}, {90});
    scene.nodes.edit(0).camera = Camera{};
    Selection selection;
    const Target zoom{0, Property::camera_focal_length};
    CHECK(gap(shown_value(scene, {{0}, 0}, zoom, 0), 12) < 1e-9);
    set_value(scene, selection, {{0}, 1}, zoom, 0, 12 * std::sqrt(3.0));
    CHECK(gap(value_at(scene, 1), 60) < 1e-9);
}

TEST_CASE("moving a key of the trail leaves its other keys in place, on every axis") {
    Scene scene = one_curve_scene(R"("keys": [[0, 0], [1, 1], [2, 2], [3, 3]])");
    Selection selection;
    move_translation_key(scene, selection, {0}, 0, 2, {2, 5, 0});
    CHECK(translation_key_times(scene, {0}, 0) == std::vector{0.0, 1.0, 2.0, 3.0});
    const Evaluator evaluator(scene, {0});
    for (const double time : {0.0, 1.0, 2.0, 3.0}) {
        CHECK(evaluator.local_at(0, time).translation == Vec3(time, time == 2 ? 5 : 0, 0));
    }
}
