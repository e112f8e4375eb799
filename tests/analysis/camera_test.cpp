// The faults of a camera, and the moves that are made for one.
#include <keyline/analysis/camera_moves.hpp>

#include <random>

#include <fmt/core.h>

#include <keyline/curves/continuity.hpp>
#include <keyline/curves/path_spline.hpp>
#include <keyline/io/load.hpp>
#include <keyline/pose/bounds.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/geometry.hpp>
#include <keyline/scene/tree.hpp>

#include "analysis/baked.hpp"
#include "support/project_paths.hpp"
#include "support/scenes.hpp"

namespace keyline::test {
namespace {

constexpr NodeId eye = 0;
const std::vector<ClipId> first_clip{0};

/// A camera that follows `path` for 8 seconds, among `others`.
Scene ride(const std::string& path, const std::string& others = "") {
    return scene_with(
        R"("nodes": [{"name": "eye", "camera": {}, "follow": {"path": "rail"}}, {"name": "rail", "path": {)" +
        path + "}}" + others + R"(], "clips": [{"duration": 8, "channels": []}])");
}

Scene keyed_camera(const Formula& place, const std::string& others = "") {
    Scene scene = scene_with(R"("nodes": [{"name": "eye", "camera": {}})" + others + "]");
    add_clip(scene, {baked({eye, Property::translation}, place, 4)});
    return scene;
}

Vec3 eye_at(const Scene& scene, double time, NodeId camera = eye, ClipId clip = 0) {
    return Evaluator(scene, {clip}).world_at(camera, time)[3];
}

const std::string ring_points =
    R"("closed": true, "points": [[6, 2, 0], [1, 3, 6], [-6, 1, 2], [-3, 2, -6], [3, 1, -4]])";
const std::string wall = R"(, {"name": "wall", "mesh": "box", "scale": [1, 3, 4]})";

TEST_CASE("camera-jolt: none on a C2 path, on a baked smooth move, or at a cut") {
    CHECK(faults_in(ride(ring_points)) == "");
    Scene banked = ride(ring_points);
    banked.nodes.edit(eye).follow.edit().bank = 1;
    CHECK(faults_in(banked) == "");
    CHECK(faults_in(ride(R"("type": "natural", )" + ring_points)) == "");
    CHECK(faults_in(keyed_camera(
              [](double t) { return Vec4(5 * std::cos(t), t, 5 * std::sin(t), 0); })) == "");
    CHECK(faults_in(scene_with(R"("nodes": [{"name": "eye", "camera": {}}], "clips": [{"channels": [
        {"node": "eye", "property": "rotation.y", "interp": "step", "keys": [[0, 0], [1, 40], [2, 90]]}]}])")) ==
          "");
}

TEST_CASE("camera-jolt: a corner, and a line that runs into a bend") {
    Scene corner = ride(R"("type": "linear", "points": [[0, 0, 0], [6, 0, 0], [6, 0, 2]])");
    CHECK(find_and_fix(corner, FaultKind::camera_jolt, eye, 6, 0.01).message ==
          Having("direction jumps by 90°"));

    Scene bend = ride(
        R"("type": "bezier", "degree": 2, "points": [[0, 0, 0], [2, 0, 0], [4, 0, 0], [6, 0, 0], [6, 0, 2]])");
    // The bend is a parabola of length 2 + sqrt(2) asinh(1).
    const double at = 8 * 4 / (6 + std::sqrt(2.0) * std::asinh(1.0));
    CHECK(find_and_fix(bend, FaultKind::camera_jolt, eye, at, 0.01).message ==
          Having("acceleration"));
}

TEST_CASE("camera-jolt: each joint of a Catmull-Rom path") {
    Scene scene = ride(R"("type": "catmull-rom", )" + ring_points);
    const std::vector<Finding> jolts = findings_of(scene, FaultKind::camera_jolt);
    // Its curvature jumps by 10%, 7%, 4%, 27% and, where the lap starts again, 18%.
    REQUIRE(jolts.size() == 3);
    CHECK(gap(jolts.back().time, 8.0) < 0.01);
    for (const Finding& jolt : jolts) {
        const auto is_there = [&](const Vec3& point) {
            return gap(point, eye_at(scene, jolt.time)) < 0.05;
        };
        CHECK(std::ranges::any_of(scene.nodes[1].path->curve.points, is_there));
    }
    apply_fixes(scene, jolts);
    CHECK(faults_in(scene) == "");
}

TEST_CASE("camera-jolt: a kink in baked keys, and in a turn") {
    Scene kink = keyed_camera(
        [](double t) { return Vec4(3 * t, std::sin(t), 2 * std::max(0.0, t - 2.5), 0); });
    CHECK(find_and_fix(kink, FaultKind::camera_jolt, eye, 2.5).message == Having("velocity"));
    Scene pan = scene_with(
        R"("nodes": [{"name": "rig", "children": [{"name": "eye", "camera": {}}]}], "clips": [{"channels": [
        {"node": "rig", "property": "rotation.y", "interp": "linear", "keys": [[0, 0], [2, 20], [4, 120]]}]}])");
    CHECK(find_and_fix(pan, FaultKind::camera_jolt, 1, 2).message == Having("rate of turn"));
}

TEST_CASE("camera-collision: on a path, and by keys both baked and few") {
    // The wall's near face is at x = -0.5.
    Scene path =
        ride(R"("points": [[-8, 0, 0], [-4, 0, 0], [0, 0, 0], [4, 0, 0], [8, 0, 0]])", wall);
    const Finding finding = find_and_fix(path, FaultKind::camera_collision, eye, 3.75, 1e-3);
    CHECK(finding.severity == Severity::error);
    CHECK(finding.message == Having("wall"));

    Scene dense = keyed_camera([](double t) { return Vec4(4 * t - 8, 0, 0, 0); }, wall);
    find_and_fix(dense, FaultKind::camera_collision, eye, 1.875, 1e-3);
    CHECK(gap(eye_at(dense, 0.5), Vec3(-6, 0, 0)) < 1e-6);

    Scene sparse = scene_with(R"("nodes": [{"name": "eye", "camera": {}})" + wall +
                              R"(], "clips": [{"channels": [
        {"node": "eye", "property": "translation.x", "interp": "linear", "keys": [[0, -8], [4, 8]]}]}])");
    find_and_fix(sparse, FaultKind::camera_collision, eye, 1.875, 1e-3);
}

TEST_CASE("camera-collision: a thin plane at speed, and a mesh that runs into the camera") {
    const Scene fast = keyed_camera([](double t) { return Vec4(0, 500 - 333 * t, 0, 0); },
                                    R"(, {"mesh": "plane"})");
    REQUIRE(findings_of(fast, FaultKind::camera_collision).size() == 1);
    CHECK(gap(findings_of(fast, FaultKind::camera_collision)[0].time, 500.0 / 333) < 1e-3);

    Scene rammed = scene_with(R"("nodes": [{"name": "eye", "camera": {}})" + wall + "]");
    add_clip(
        rammed,
        {baked({1, Property::translation}, [](double t) { return Vec4(4 * t - 8, 0, 0, 0); }, 4)});
    find_and_fix(rammed, FaultKind::camera_collision, eye, 1.875, 1e-3);
}

TEST_CASE("camera-collision: with what can be seen through, it is only a warning") {
    Scene scene = keyed_camera([](double t) { return Vec4(4 * t - 8, 0, 0, 0); }, wall);
    scene.nodes.edit(1).material.edit().color.a = 0.3;
    REQUIRE(findings_of(scene, FaultKind::camera_collision).size() == 1);
    CHECK(check(scene)[0].severity == Severity::warning);
}

TEST_CASE("camera-collision: a skinned mesh, where it is and not where it was bound") {
    Scene scene = keyed_camera([](double t) { return Vec4(4 * t - 8, 10, 0, 0); },
                               R"(, {"translation": [2, 10, 0]})");
    Mesh mesh = shape_mesh(Shape::box);
    Primitive& box = mesh.primitives[0];
    box.influences = 4;
    box.joints.assign(4 * box.positions.size(), 0);
    box.joint_weights.assign(box.joints.size(), 0.25F);
    add_node(scene, {.mesh = scene.meshes.push_back(mesh),
                     .skin = scene.skins.push_back(Skin{{1}, {glm::mat4(1)}})});
    find_and_fix(scene, FaultKind::camera_collision, eye, 2.375, 1e-3);
}

TEST_CASE("camera-collision: none through a ring's hole, inside a room, or across a cut") {
    CHECK(faults_in(keyed_camera([](double t) { return Vec4(0, 4 * t - 8, 0, 0); },
                                 R"(, {"mesh": "torus", "scale": [4, 4, 4]})")) == "");
    CHECK(faults_in(ride(ring_points, R"(, {"mesh": "box", "scale": [30, 30, 30]})")) == "");
    CHECK(faults_in(scene_with(R"("nodes": [{"name": "eye", "camera": {}})" + wall +
                               R"(], "clips": [{"duration": 2, "channels": [
        {"node": "eye", "property": "translation.x", "interp": "step", "keys": [[0, -3], [1.01, 3]]}]}])")) ==
          "");
}

/// How far from the middle of a 4:3 picture the subject's box ever gets, where 1 is the edge.
double widest_in_picture(const Scene& scene, const CameraMove& move,
                         const std::function<Box(const Pose&)>& subject) {
    Evaluator evaluator(scene, {move.clip});
    const double half_height = std::tan(yfov_of(scene.nodes[move.camera].camera->focal_length) / 2);
    double widest = 0;
    for (int i = 0; i <= 97; ++i) {
        const Pose& pose = evaluator.evaluate(evaluator.duration() * i / 97);
        const Box box = subject(pose);
        for (int corner = 0; corner < 8; ++corner) {
            const Vec3 seen =
                transform_point(glm::inverse(pose.world(move.camera)), box.corner(corner));
            const double off_axis = std::max(std::abs(seen.y), std::abs(seen.x) * 0.75);
            widest = std::max(widest, seen.z < 0 ? off_axis / -seen.z / half_height : infinity);
        }
    }
    return widest;
}

TEST_CASE("a fly-around keeps all of a moving subject in the picture, at any size") {
    for (const double size : {0.01, 1.0, 10000.0}) {
        Scene scene;
        add_node(scene, {.scale = size * Vec3(1, 3, 1), .shape = Shape::box});
        add_clip(scene,
                 {baked(
                     {0, Property::translation},
                     [=](double t) { return size * Vec4(9 + t * t, std::sin(3 * t), 0, 0); }, 5)});
        const CameraMove move = add_fly_around(scene, first_clip);
        GeometryCache geometry;
        const double widest = widest_in_picture(
            scene, move, [&](const Pose& pose) { return exact_bounds(pose, geometry); });
        CHECK(widest < 1);
        CHECK(widest > 0.6);
        CHECK(move.clip == 0);
        const Path& path = scene.nodes[move.path].path->curve;
        CHECK(path.closed);
        CHECK(continuity_of(to_spline(path)) == Continuity::c2);
        CHECK(gap(eye_at(scene, 0, move.camera), eye_at(scene, 5, move.camera)) < 1e-9 * size);
        CHECK(faults_in(scene) == "");
    }
}

TEST_CASE("a fly-around of a short clip repeats it in a new one, and leaves it as it was") {
    Scene scene = load(source_file("assets/koi.glb")).scene;
    const Scene original = scene;
    const double lap = duration_of(scene.clips[0]);
    REQUIRE(lap < 4);
    const CameraMove move = add_fly_around(scene, first_clip);
    CHECK(scene.clips[0] == original.clips[0]);
    CHECK(duration_of(scene.clips[move.clip]) >= 6);
    const Evaluator once(original, {0});
    const Evaluator repeated(scene, {move.clip});
    for (const NodeId node : tree_order(original)) {
        CHECK(gap(repeated.world_at(node, 1.37 * lap), once.world_at(node, 0.37 * lap)) < 1e-5);
    }
    GeometryCache geometry;
    CHECK(widest_in_picture(scene, move,
                            [&](const Pose& pose) { return exact_bounds(pose, geometry); }) < 1);

    // Another is no wider for the first one's path.
    const CameraMove second = add_fly_around(scene, first_clip);
    CHECK(scene.nodes[second.path].path->curve == scene.nodes[move.path].path->curve);
    CHECK(scene.nodes[second.camera].name != scene.nodes[move.camera].name);
}

TEST_CASE("a fly-around goes into a scene file's only clip, which then repeats") {
    Scene scene = scene_with(R"("nodes": [{"name": "a", "mesh": "box"}], "clips": [{"channels": [
        {"node": "a", "property": "translation.y", "keys": [[0, 0], [0.5, 2], [1, 0]]}]}])");
    CHECK(add_fly_around(scene, first_clip).clip == 0);
    CHECK(scene.clips.size() == 1);
    CHECK(duration_of(scene.clips[0]) == 6);
    CHECK(gap(eye_at(scene, 4.5, 0), Vec3(0, 2, 0)) < 1e-9);
    CHECK(faults_in(scene) == "");
}

TEST_CASE("a fly-around of one node keeps clear of those around it") {
    Scene scene = scene_with(R"("nodes": [{"mesh": "box"}])");
    Scene open_ground = scene;
    const CameraMove free = add_fly_around(open_ground, {}, 0);
    add_node(scene, {.translation = eye_at(open_ground, 2, free.camera), .shape = Shape::sphere});
    const CameraMove move = add_fly_around(scene, {}, 0);
    for (int i = 0; i < 120; ++i) {
        CHECK(gap(eye_at(scene, i * 0.05, move.camera), scene.nodes[1].translation) > 0.49);
    }
    CHECK(widest_in_picture(scene, move, [](const Pose&) { return Box{Vec3(-0.5), Vec3(0.5)}; }) <
          1);
}

TEST_CASE("an empty scene can be flown around") {
    Scene scene;
    const CameraMove move = add_fly_around(scene, {});
    CHECK(glm::length(eye_at(scene, 1, move.camera)) > 1);
}

TEST_CASE("a flight becomes few points, with its timing and without its tremor") {
    // Forward, a pause, then sideways while turning: as with keys, the speed jumps.
    const auto place = [](double t) {
        return Vec3(3 * std::max(0.0, t - 6), 2, -4 * std::min(t, 4.0));
    };
    const auto gaze = [](double t) {
        return from_euler({-10, 12 * std::max(0.0, t - 5), 0}) * Vec3(0, 0, -1);
    };
    std::mt19937 random(1);
    std::uniform_real_distribution<double> tremor(-0.01, 0.01);
    std::vector<FlightSample> flight;
    for (int i = 0; i <= 300; ++i) {
        const double time = i / 30.0 + (i % 300 == 0 ? 0 : tremor(random));
        flight.push_back({100 + time, place(time), gaze(time) + tremor(random)});
    }
    Scene scene;
    const CameraMove move = add_flight(scene, {}, flight, 50);
    CHECK(scene.nodes[move.path].path->curve.points.size() <= flight.size() / 20);
    CHECK(scene.nodes[move.camera].camera->focal_length == 50);
    const Evaluator evaluator(scene, {move.clip});
    CHECK(evaluator.duration() == 10);
    for (int i = 0; i <= 50; ++i) {
        const Mat4 world = evaluator.world_at(move.camera, i * 0.2);
        CHECK(gap(Vec3(world[3]), place(i * 0.2)) < 0.45);
        CHECK(gap(-Vec3(world[2]), gaze(i * 0.2)) < glm::radians(4.0));
    }
    CHECK(faults_in(scene) == "");
}

TEST_CASE("a flight that stands still or runs backwards is an error") {
    Scene scene;
    CHECK(error_from([&] {
              add_flight(scene, {}, std::vector<FlightSample>{{.time = 0}, {.time = 1}});
          }) == Having("does not move"));
    CHECK(error_from([&] {
              add_flight(scene, {}, std::vector<FlightSample>{{.time = 1}, {0, Vec3(1)}});
          }) == Having("must rise"));
    CHECK(scene == Scene());
}

TEST_CASE("any path smooths to a C2 B-spline near it") {
    for (const std::string type : {"linear", "catmull-rom"}) {
        for (const bool closed : {true, false}) {
            Scene scene = ride(fmt::format(R"("type": "{}", {})", type, ring_points));
            scene.nodes.edit(1).path.edit().curve.closed = closed;
            const Scene original = scene;
            CHECK(smooth_to_c2(scene, first_clip, 1));
            const Path& path = scene.nodes[1].path->curve;
            CHECK(path.type == PathType::bspline);
            CHECK(path.closed == closed);
            CHECK(path.points.size() < 24);
            CHECK(continuity_of(to_spline(path)) == Continuity::c2);
            for (int i = 0; i <= 40; ++i) {
                CHECK(gap(eye_at(scene, i * 0.2), eye_at(original, i * 0.2)) < 0.6);
            }
            CHECK_FALSE(smooth_to_c2(scene, first_clip, 1));
        }
    }
}

TEST_CASE("a shaky keyed camera smooths to few keys, keeping its cut") {
    std::mt19937 random(2);
    std::uniform_real_distribution<double> shake(-0.03, 0.03);
    const auto place = [](double t) { return Vec4(5 * std::cos(t), 1, 5 * std::sin(t), 0); };
    Scene scene = keyed_camera([&](double t) { return place(t) + shake(random); }, wall);
    Channel turn = baked(
        {eye, Property::quaternion},
        [&](double t) { return turned(10 * shake(random), 20 * t + (t > 1.99 ? 90 : 0), 0); }, 4);
    for (Curve& curve : edit_curves(turn)) {
        curve.keys[59].interp = Interp::step;
    }
    scene.clips.edit(0).channels.push_back(turn);
    CHECK_FALSE(can_smooth(scene, first_clip, 1));
    CHECK(smooth_to_c2(scene, first_clip, eye));
    CHECK(key_count(scene.clips[0].channels[0]) <= 3 * 6);
    const Evaluator evaluator(scene, {0});
    for (const double time : {0.0, 0.7, 1.98, 2.0, 3.1, 4.0}) {
        const Transform local = evaluator.local_at(eye, time);
        CHECK(gap(local.translation, Vec3(place(time))) < 0.3);
        CHECK(degrees_between(local.rotation,
                              from_euler({0, 20 * time + (time > 1.99 ? 90 : 0), 0})) < 2);
    }
    CHECK(faults_in(scene) == "");
    CHECK_FALSE(smooth_to_c2(scene, first_clip, eye));
}

}  // namespace
}  // namespace keyline::test
