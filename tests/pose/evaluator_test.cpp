#include <cmath>
#include <vector>

#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/tree.hpp>

#include "support/checks.hpp"
#include "support/scenes.hpp"

namespace keyline::test {
namespace {

/// 0 lamp, 1 eye, 2 box, 3 box/lid, 4 rail. Each clip moves one thing for a second.
Scene studio() {
    return scene_with(R"(
        "nodes": [{"name": "lamp", "light": {"intensity": 2}},
                  {"name": "eye", "camera": {"focal_length": 50}},
                  {"name": "box", "mesh": "box", "translation": [1, 2, 3],
                   "children": [{"name": "lid", "translation": [0, 1, 0]}]},
                  {"name": "rail", "path": {"type": "linear", "points": [[0, 0, 0], [0, 0, -8]]}}],
        "clips": [
          {"name": "slide", "channels": [
            {"node": "box", "property": "translation.x", "interp": "linear", "keys": [[0, 0], [1, 4]]},
            {"node": "box", "property": "translation.y", "interp": "linear", "keys": [[0, 0], [1, 8]]}]},
          {"name": "lift", "duration": 3, "channels": [
            {"node": "box", "property": "translation.y", "keys": [[0.5, -1], [1, -1]]}]},
          {"name": "shot", "channels": [
            {"node": "eye", "property": "translation.z", "keys": [[0, 0], [1, 1]]},
            {"node": "eye", "property": "camera.fov", "keys": [[0, 30], [1, 90]]}]},
          {"name": "fade", "channels": [
            {"node": "lamp", "property": "light.intensity", "keys": [[0, 0], [1, 6]]},
            {"node": "box", "property": "material.color.g", "keys": [[0, 0], [1, 1]]},
            {"node": "rail", "property": "path.reveal", "keys": [[0, -1], [1, 2]]}]},
          {"name": "spin", "channels": [
            {"node": "box", "property": "rotation.y", "interp": "linear", "keys": [[0, 0], [1, 720]]},
            {"node": "box", "property": "scale.x", "interp": "linear", "keys": [[0, 1], [1, -1]]}]}])");
}

constexpr NodeId lamp = 0;
constexpr NodeId eye = 1;
constexpr NodeId box = 2;
constexpr NodeId lid = 3;
constexpr NodeId rail = 4;

Vec3 position(const Pose& pose, NodeId node) {
    return pose.world(node)[3];
}

TEST_CASE("with no clip, the pose is the rest pose") {
    Evaluator evaluator(studio(), {77});
    CHECK(position(evaluator.evaluate(5), lid) == Vec3(1, 3, 3));
    CHECK_FALSE(evaluator.pose().moves(lid));
    CHECK(evaluator.duration() == 0);
    CHECK_FALSE(evaluator.keyed_range());
    CHECK(Evaluator().evaluate(1).scene().nodes.empty());
}

TEST_CASE("clips play together, the later winning each number that they share") {
    Evaluator evaluator(studio(), {0, 1});
    CHECK(position(evaluator.evaluate(0.5), box) == Vec3(2, -1, 3));
    CHECK(evaluator.duration() == 3);
    CHECK(evaluator.keyed_range() == TimeRange{0, 1});
    evaluator.update(studio(), {1, 0});
    const Pose& pose = evaluator.evaluate(0.5);
    CHECK(position(pose, lid) == Vec3(2, 5, 3));
    CHECK(pose.parent_world(lid) == pose.world(box));
    CHECK(pose.value({box, Property::translation}, 1) == 4);
    CHECK(pose.moves(lid));
    CHECK_FALSE(pose.moves(eye));
}

TEST_CASE("cameras, lights, materials and reveals are posed") {
    Evaluator evaluator(studio(), {2, 3});
    const Pose& pose = evaluator.evaluate(0.5);
    CHECK(gap(pose.camera(eye).focal_length, 12 * std::sqrt(3.0)) < 1e-12);
    CHECK(gap(pose.value({eye, Property::camera_focal_length}, 0), 12 * std::sqrt(3.0)) < 1e-12);
    CHECK(gap(pose.light(lamp).intensity, 3) < 1e-12);
    CHECK(gap(pose.material(box).color, Vec4(0.6, 0.5, 0.6, 1)) < 1e-12);
    CHECK(gap(pose.reveal(rail), 0.5) < 1e-12);
    CHECK(evaluator.evaluate(1).reveal(rail) == 1);
}

TEST_CASE("Euler angles read as keyed, and a scale through 0 stays finite") {
    Evaluator evaluator(studio(), {4});
    CHECK(evaluator.evaluate(0.75).value({box, Property::rotation}, 1) == 540);
    CHECK(gap(glm::determinant(evaluator.evaluate(1).world(lid)), -1) < 1e-6);
    CHECK(gap(evaluator.evaluate(0.5).world(lid)[0], Vec4(0)) == 0);
}

TEST_CASE("an unkeyed follower runs evenly over the clip, also as that changes length") {
    Scene scene = studio();
    scene.nodes.edit(box).follow = Follow{.path = rail};
    Evaluator evaluator(scene, {2});
    CHECK(gap(position(evaluator.evaluate(0.5), lid), Vec3(1, 3, -1)) < 1e-6);
    edit_curves(scene.clips.edit(2).channels.edit(0)).back().keys.back().time = 4;
    evaluator.update(scene, {2});
    CHECK(evaluator.duration() == 4);
    CHECK(gap(position(evaluator.evaluate(0.5), lid), Vec3(1, 3, 2)) < 1e-6);
    CHECK(evaluator.pose().follow_progress(box) == 0.125);
}

TEST_CASE("a follower sees where another follower is now") {
    Scene scene = studio();
    scene.nodes.edit(box).follow = Follow{.path = rail};
    scene.nodes.edit(lamp).follow = Follow{.path = rail, .look_at = lid, .progress = 0};
    Evaluator evaluator(scene, {2});
    const Vec3 gaze = glm::normalize(Vec3(1, 3, -5));
    CHECK(gap(-Vec3(evaluator.evaluate(1).world(lamp)[2]), gaze) < 1e-6);
    CHECK(gap(-Vec3(evaluator.world_at(lamp, 1)[2]), gaze) < 1e-9);
}

TEST_CASE("revisions change only when the picture or its geometry does") {
    const auto changes = [](ClipId clip, double from, double to) {
        Evaluator evaluator(studio(), {clip});
        const Pose before = evaluator.evaluate(from);
        const Pose& after = evaluator.evaluate(to);
        return std::pair(after.revision() != before.revision(),
                         after.geometry_revision() != before.geometry_revision());
    };
    CHECK(changes(0, 0.2, 0.4) == std::pair(true, true));
    CHECK(changes(0, 1.2, 1.4) == std::pair(false, false));
    CHECK(changes(1, 0.6, 0.8) == std::pair(false, false));
    CHECK(changes(2, 0.2, 0.4) == std::pair(true, false));
    CHECK(changes(3, 0.2, 0.4) == std::pair(true, true));
}

TEST_CASE("an edit changes the revision unless it is to keys that leave the pose alone") {
    Scene scene = studio();
    Evaluator evaluator(scene, {0});
    const Revision first = evaluator.evaluate(0).revision();
    edit_curves(scene.clips.edit(0).channels.edit(0))[0].keys[1].value = 9;
    evaluator.update(scene, {0});
    CHECK(evaluator.evaluate(0).revision() == first);
    scene.stage.edit().fog = 10;
    evaluator.update(scene, {0});
    CHECK(evaluator.evaluate(0).revision() != first);
}

TEST_CASE("a copy of a pose outlives edits and the evaluator") {
    Pose kept;
    {
        Scene scene = studio();
        Evaluator evaluator(scene, {0, 3});
        kept = evaluator.evaluate(0.5);
        remove_node(scene, box);
        evaluator.update(scene, {0, 3});
        evaluator.evaluate(1);
    }
    CHECK(position(kept, box) == Vec3(2, 4, 3));
    CHECK(kept.local(box).translation == Vec3(2, 4, 3));
    CHECK(gap(kept.light(lamp).intensity, 3) < 1e-12);
}

TEST_CASE("a scene that cannot be posed is refused, and the last one kept") {
    Scene scene = studio();
    scene.nodes.edit(eye).follow = Follow{.path = rail};
    Evaluator evaluator(scene, {0});

    Scene circular = scene;
    circular.nodes.edit(rail).follow = Follow{.path = rail};
    CHECK(error_from([&] { evaluator.update(circular, {0}); }) == Having("depends on itself"));
    Scene broken = scene;
    broken.nodes.edit(rail).path.edit().curve.points.clear();
    CHECK(error_from([&] { evaluator.update(broken, {0}); }) == Having("rail"));

    CHECK(evaluator.scene() == scene);
    CHECK(gap(position(evaluator.evaluate(0.5), eye), Vec3(0, 0, -4)) < 1e-6);
}

TEST_CASE("a chain 100,000 deep is posed without recursion") {
    constexpr NodeId depth = 100'000;
    Scene scene;
    for (NodeId id = 0; id < depth; ++id) {
        add_node(scene, {.translation = {1, 0, 0}}, id - 1);
    }
    Clip clip;
    clip.channels.push_back(
        Channel{{depth / 2, Property::translation}, Curves{{.keys = {{.value = 8}}}}});
    scene.clips.push_back(clip);
    Evaluator evaluator(scene, {0});
    CHECK(position(evaluator.evaluate(0), depth - 1).x == depth + 7);
    CHECK(evaluator.world_at(depth - 1, 0)[3].x == depth + 7);
}

}  // namespace
}  // namespace keyline::test
