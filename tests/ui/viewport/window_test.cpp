// The viewport in the real window, judged by the files that it saves.
#include <cmath>
#include <filesystem>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/core.h>

#include <keyline/curves/path_spline.hpp>
#include <keyline/curves/queries.hpp>
#include <keyline/pose/evaluator.hpp>

#include "support/checks.hpp"
#include "support/project_paths.hpp"
#include "support/scenes.hpp"
#include "ui/viewer_window.hpp"

using namespace keyline;
using test::Button;
using test::gap;
using test::node_named;

namespace {

/// A scene file, open and paused in a window.
struct OpenScene {
    explicit OpenScene(std::string_view fields)
        : file(folder.write("test.scene.json", fmt::format(R"({{"keyline": 1, {}}})", fields))),
          window({file.string(), "--paused"}) {
        window.move(window.place("viewport").at(0.1, 0.9));
    }

    Scene saved() {
        window.save();
        return load(file).scene;
    }

    Path saved_path(std::string_view name) {
        const Scene scene = saved();
        return scene.nodes[node_named(scene, name)].path->curve;
    }

    /// Presses a key that starts the view on its way somewhere, and waits until it is there.
    void glide(const std::string& key) {
        window.key(key);
        window.wait_for("viewport gliding", "no");
    }

    Vec3 eye() {
        Vec3 point(0);
        std::istringstream(window.value("viewport eye")) >> point.x >> point.y >> point.z;
        return point;
    }

    test::Scratch folder;
    std::filesystem::path file;
    test::ViewerWindow window;
};

}  // namespace

TEST_CASE("window: a click selects, a gizmo drag is one undo step, and Esc cancels one") {
    OpenScene open(R"(
        "stage": {"eye": [2, 3, 9], "target": [0, 0.5, 0]},
        "nodes": [{"name": "crate", "mesh": "box", "translation": [-2, 0.5, 0]},
                  {"name": "lamp", "light": {"type": "point"}, "translation": [1, 0.5, 0]}])");
    test::ViewerWindow& window = open.window;
    const Vec2 lamp = window.at("origin of lamp");
    window.click(lamp);
    CHECK(window.value("selected") == "lamp");
    window.click("origin of crate");
    CHECK(window.value("selected") == "crate");

    // The arrow's shaft is dragged from half way along it to the lamp, which is on the same line.
    const Vec2 shaft = (window.at("gizmo x") + window.at("origin of crate")) / 2.0;
    window.drag(shaft, lamp);
    CHECK(window.value("undo") == "Move node");
    const Vec3 moved = open.saved().nodes[0].translation;
    CHECK(moved.x > 0);
    CHECK(moved.x < 1);
    CHECK(Vec2(moved.y, moved.z) == Vec2(0.5, 0));

    const Vec2 tip = window.at("gizmo y");
    window.move(tip);
    window.press();
    window.move(tip - Vec2(0, 60));
    CHECK(window.at("gizmo y").y < tip.y - 40);
    window.key("Escape");
    window.move(tip - Vec2(0, 80));
    window.release();
    CHECK(window.value("modified") == "no");
    CHECK(window.value("selected") == "crate");

    window.key("t");
    window.drag(window.at("gizmo middle"), window.at("gizmo middle") + Vec2(72, 0));
    CHECK(gap(open.saved().nodes[0].scale, Vec3(2)) < 0.05);
    window.key("ctrl+z");
    window.key("ctrl+z");
    CHECK(window.value("undo").empty());
    CHECK(open.saved().nodes[0].transform() == Transform{{-2, 0.5, 0}});
}

TEST_CASE("window: a path point is moved, inserted and deleted in the front view") {
    OpenScene open(R"(
        "stage": {"eye": [0, 2, 14], "target": [0, 2, 0]},
        "nodes": [{"name": "wire", "path": {"points": [[-4, 1], [-2, 4], [0, 1], [2, 4], [4, 1]]}},
                  {"name": "mark", "translation": [3, 0.25, 0]}])");
    test::ViewerWindow& window = open.window;
    const Path original = load(open.file).scene.nodes[0].path->curve;
    open.glide("1");
    CHECK(window.value("viewport view") == "Front");
    const Vec2 origin = window.at("origin of wire");
    const double unit = (window.at("origin of mark").x - origin.x) / 3;
    const auto pixel = [&](const Vec3& point) { return origin + Vec2(point.x, -point.y) * unit; };

    const Vec3 on_curve = to_spline(original).position(to_spline(original).end() * 0.2);
    window.click(pixel(on_curve));
    REQUIRE(window.value("selected") == "wire");
    window.drag(window.at("viewport point 3"), pixel({2.5, 3, 0}));
    Path moved = open.saved_path("wire");
    CHECK(gap(moved.points[3], Vec3(2.5, 3, 0)) < 2 / unit);
    CHECK(moved.points[3].z == 0);
    moved.points[3] = original.points[3];
    CHECK(moved == original);
    window.key("ctrl+z");
    CHECK(open.saved_path("wire") == original);

    window.double_click(pixel(on_curve));
    const Path refined = open.saved_path("wire");
    CHECK(refined.points.size() == 6);
    for (const auto& point : flatten(to_spline(refined), 0.01)) {
        CHECK(gap(nearest_point(to_spline(original), point.position).position, point.position) <
              1e-6);
    }

    window.drag(pixel({4.5, 4.5, 0}), pixel({1.5, 0.5, 0}));
    window.key("Delete");
    CHECK(open.saved_path("wire").points ==
          std::vector(refined.points.begin(), refined.points.end() - 2));
}

TEST_CASE("window: with the mouse alone, a path is drawn, closed and given a camera") {
    OpenScene open(R"(
        "stage": {"eye": [0, 9, 9], "target": [0, 0, 0]},
        "nodes": [{"name": "%s##statue", "mesh": "cone"}])");
    test::ViewerWindow& window = open.window;
    const test::Place picture = window.place("viewport");
    window.click("Draw path");
    for (const Vec2 corner : {Vec2(0.3, 0.35), Vec2(0.7, 0.35), Vec2(0.7, 0.8), Vec2(0.3, 0.8)}) {
        window.click(picture.at(corner.x, corner.y));
    }
    window.click("viewport point 0");
    const Path drawn = open.saved_path("path");
    CHECK(drawn.closed);
    REQUIRE(drawn.points.size() == 4);
    CHECK(drawn.points[2].y == 0);
    CHECK(drawn.points[2].x > 0);
    CHECK(drawn.points[2].z > 0);

    window.click("Add camera on path");
    window.click("origin of %s##statue", Button::right);
    window.click("Make camera look at it");
    const Scene scene = open.saved();
    const NodeId camera = node_named(scene, "camera");
    const Mat4 world = Evaluator(scene, {0}).world_at(camera, 3);
    CHECK(world[3].y >= 1);
    CHECK(gap(glm::normalize(Vec3(world[3])), Vec3(world[2])) < 1e-9);

    window.click("camera inset");
    window.wait_for("viewport view", "camera");
    window.click("Look through camera");
    CHECK(window.value("viewport view") == "Free view");
}

TEST_CASE("window: a Bezier path is drawn smooth, and a joint of it is broken") {
    OpenScene open(R"("stage": {"eye": [0, 9, 9], "target": [0, 0, 0]}, "nodes": [])");
    test::ViewerWindow& window = open.window;
    const test::Place picture = window.place("viewport");
    window.key("p");
    window.click("drawn type");
    window.click("bezier");
    for (const Vec2 place : {Vec2(0.3, 0.8), Vec2(0.5, 0.4), Vec2(0.7, 0.8)}) {
        window.click(picture.at(place.x, place.y));
    }
    window.key("Return");
    const std::vector<Vec3> smooth = open.saved_path("path").points;
    REQUIRE(smooth.size() == 7);
    CHECK(gap(smooth[4] - smooth[3], (smooth[6] - smooth[0]) / 6.0) < 1e-9);
    CHECK(gap(smooth[3] - smooth[2], (smooth[6] - smooth[0]) / 6.0) < 1e-9);

    window.click("viewport point 3");
    window.key("m");
    CHECK(window.value("path summary").ends_with("C0"));
}

TEST_CASE("window: a key of the motion trail is dragged, and the others stay") {
    OpenScene open(R"(
        "stage": {"eye": [0, 2, 12], "target": [0, 2, 0]},
        "nodes": [{"name": "ball", "mesh": "sphere", "translation": [0, 1, 0]}],
        "clips": [{"name": "main", "channels": [
          {"node": "ball", "property": "translation.x", "keys": [[0, -4], [1, 0], [2, 4]]}]}])");
    test::ViewerWindow& window = open.window;
    window.click("origin of ball");
    CHECK(window.number("viewport ghosts") == 2);
    const Vec2 key = window.at("viewport key 1");
    const double unit = (window.at("viewport key 2").x - key.x) / 4;
    window.drag(key, key + Vec2(unit, -2 * unit));
    const Evaluator evaluator(open.saved(), {0});
    CHECK(gap(evaluator.local_at(0, 1).translation, Vec3(1, 3, 0)) < 2 / unit);
    CHECK(evaluator.local_at(0, 0).translation == Vec3(-4, 1, 0));
    CHECK(evaluator.local_at(0, 2).translation == Vec3(4, 1, 0));

    window.click("viewport key 2");
    CHECK(window.number("time") == 2);
}

TEST_CASE("window: a skin that has left its bind pose is framed, and its skeleton can be picked") {
    OpenScene open(fmt::format(R"(
        "nodes": [{{"name": "fish", "model": "{}"}}],
        "clips": [{{"name": "away", "channels": [
          {{"node": "fish/Head", "property": "translation.x", "keys": [[0, 500], [1, 0]]}}]}}])",
                               test::source_file("assets/koi.glb").string()));
    test::ViewerWindow& window = open.window;
    window.click("row fish");
    window.move(window.place("viewport").at(0.1, 0.9));
    open.glide("f");
    CHECK(gap(open.eye(), Vec3(500, 0, 0)) < 10);

    const Vec2 joint = window.at("origin of Spine 2");
    window.click(joint);
    CHECK(window.value("selected") == "Koi");
    window.command("Show skeleton");
    window.click(joint);
    CHECK(window.value("selected") == "Spine 2");
}

TEST_CASE("window: the view is steered at any scale, and a still picture is not drawn again") {
    for (const double size : {0.01, 10'000.0}) {
        OpenScene open(fmt::format(R"(
            "stage": {{"camera": "eye"}},
            "nodes": [{{"name": "block", "mesh": "box", "scale": {}}},
                      {{"name": "eye", "camera": {{}}, "translation": [0, 0, {}]}}])",
                                   size, 4 * size));
        test::ViewerWindow& window = open.window;
        CHECK(window.value("viewport view") == "eye");
        window.key("c");
        const double framed = glm::length(open.eye()) / size;
        CHECK(framed > 1.5);
        CHECK(framed < 4);

        const Vec3 start = open.eye();
        const Vec2 middle = window.at("viewport");
        window.drag(middle, middle + Vec2(100, 0));
        CHECK(gap(glm::length(open.eye()) / size, framed) < 1e-6);
        CHECK(open.eye().x < start.x - size / 2);
        window.move(middle);
        window.scroll(-2);
        CHECK(glm::length(open.eye()) / size > framed * 1.3);
        window.key_down("s");
        window.wait_until("flying back",
                          [&] { return glm::length(open.eye()) > 2 * framed * size; });
        window.key_up("s");
        open.glide("f");
        CHECK(glm::length(open.eye()) / size < 4);

        window.wait_for("viewport quality", "high");
        const std::string pictures = window.value("viewport pictures");
        window.move(window.at("Rotate tool"));
        window.move(middle);
        CHECK(window.value("viewport pictures") == pictures);
    }
}
