#include "viewer/edit/follow_edits.hpp"

#include <array>
#include <cstddef>

#include <keyline/curves/path_spline.hpp>
#include <keyline/pose/evaluator.hpp>

#include "support/checks.hpp"
#include "support/scenes.hpp"
#include "viewer/edit/path_edits.hpp"

using namespace keyline;
using test::gap;

namespace {

void check_camera_sees(const Mat4& world, const Vec3& eye, const Vec3& target) {
    CHECK(gap(Vec3(world[3]), eye) < 1e-9);
    CHECK(gap(-Vec3(world[2]), glm::normalize(target - eye)) < 1e-9);
}

}  // namespace

TEST_CASE("a circle path is round to 0.12%, and starts on +Z") {
    const Spline circle = to_spline(circle_path(50));
    CHECK(gap(circle.position(circle.start()), Vec3(0, 0, 50)) < 1e-9);
    for (int i = 0; i < 200; ++i) {
        const double t = circle.start() + (circle.end() - circle.start()) * i / 200;
        CHECK(gap(glm::length(circle.position(t)), 50) < 50 * 0.0012);
    }
}

TEST_CASE("a camera put on a path goes round it, even in a scene that had no clip") {
    Scene scene = test::scene_with(R"("nodes": [{"name": "camera", "mesh": "box"}])");
    const NodeId path = add_path_node(scene, circle_path(4), {0, 2, 0});
    const NodeId camera = add_path_camera(scene, {}, path, 0);
    CHECK(scene.nodes[camera].name != "camera");
    const Evaluator evaluator(scene, {0});
    REQUIRE(evaluator.duration() > 0);
    check_camera_sees(evaluator.world_at(camera, evaluator.duration() / 2), {0, 2, -4}, Vec3(0));
}

TEST_CASE("a node put on a path sits right on it, and a clip that has a length keeps it") {
    Scene scene = test::scene_with(R"(
        "nodes": [{"name": "cart", "translation": [7, 0, 1], "scale": 2}],
        "clips": [{"name": "a", "duration": 3, "channels": []}])");
    follow_path(scene, {.clips = {0}}, 0, add_path_node(scene, circle_path(4)));
    CHECK(scene.clips[0].duration == 3);
    CHECK(scene.nodes[0].scale == Vec3(2));
    CHECK(gap(Vec3(Evaluator(scene, {0}).world_at(0, 0.75)[3]), Vec3(4, 0, 0)) < 1e-7);
}

TEST_CASE("a camera move shows each view that it was given") {
    const std::array stops{CameraStop{{5, 2, 5}, {0, 1, 0}}, CameraStop{{-9, 1, 3}, {0, 1, 0}},
                           CameraStop{{-2, 6, -4}, {3, 0, 1}}};
    Scene scene;
    const NodeId camera = start_camera_move(scene, {}, stops[0]);
    const NodeId path = scene.nodes[camera].follow->path;
    for (std::size_t i = 1; i < stops.size(); ++i) {
        const NodeId aim = aim_path_of(scene, path);
        REQUIRE(aim != no_id);
        add_point(scene.nodes.edit(path).path.edit().curve, stops[i].eye);
        add_point(scene.nodes.edit(aim).path.edit().curve, stops[i].target);
    }
    const Evaluator evaluator(scene, {0});
    for (std::size_t i = 0; i < stops.size(); ++i) {
        const double time = evaluator.duration() * static_cast<double>(i) / 2;
        check_camera_sees(evaluator.world_at(camera, time), stops[i].eye, stops[i].target);
    }
    add_point(scene.nodes.edit(path).path.edit().curve, Vec3(9));
    CHECK(aim_path_of(scene, path) == no_id);
}
