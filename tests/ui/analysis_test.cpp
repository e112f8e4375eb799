// Simplify, the Problems panel and the camera moves, in the real window.
#include <sstream>
#include <string>
#include <utility>

#include <keyline/io/load.hpp>
#include <keyline/pose/evaluator.hpp>

#include "support/checks.hpp"
#include "support/project_paths.hpp"
#include "support/scenes.hpp"
#include "ui/viewer_window.hpp"

namespace keyline::test {
namespace {

/// A box that spins the long way round, and a camera that turns a corner.
constexpr const char* spinning_box = R"({"keyline": 1, "fps": 10, "nodes": [
    {"name": "box", "mesh": "box"},
    {"name": "rail", "path": {"type": "linear", "points": [[-3, 1, 3], [3, 1, 3], [3, 1, 1]]}},
    {"name": "eye", "camera": {}, "follow": {"path": "rail"}}],
  "clips": [{"name": "spin", "duration": 4, "channels": [
    {"node": "box", "property": "rotation.y", "keys": [[1, 179], [2, -179]]}]}]})";

struct FaultyWindow {
    Scratch scratch;
    std::filesystem::path file = scratch.write("box.scene.json", spinning_box);
    ViewerWindow window{{file.string(), "--paused"}};

    Scene saved() {
        window.save();
        return load(file).scene;
    }

    /// Whether the foot of the ruler is red at a time.
    bool marked_as_error(double time) {
        double origin = 0;
        double pixels_a_second = 0;
        std::istringstream(window.value("time axis")) >> origin >> pixels_a_second;
        const glm::u8vec4 pixel =
            window.screenshot().at(static_cast<int>(origin + time * pixels_a_second),
                                   static_cast<int>(window.place("ruler").max.y) - 2);
        return pixel[0] > 180 && pixel[1] < 130;
    }

    Vec3 view_eye() {
        Vec3 eye(0);
        std::istringstream(window.value("viewport eye")) >> eye.x >> eye.y >> eye.z;
        return eye;
    }
};

TEST_CASE_FIXTURE(FaultyWindow, "a problem is marked, gone to, fixed, and back after undo") {
    window.command("Check for problems");
    window.wait_for("problems", "2");
    CHECK(marked_as_error(1.5));
    window.click(window.place("long-way of box").at(0.5, 0.2));
    CHECK(window.value("selected") == "box");
    CHECK(window.number("time") == 1.5);

    window.click("Take the short way");
    window.wait_for("problems", "1");
    CHECK(saved().clips[0].channels[0].curves()->at(1).keys[1].value == 181);
    window.command("Go to start");
    CHECK_FALSE(marked_as_error(1.5));

    window.click("row rail");
    window.command("Smooth to C2");
    window.command("Check for problems");
    window.wait_for("problems", "0");
    CHECK(saved().nodes[1].path->curve.type == PathType::bspline);

    window.key("ctrl+z");
    window.key("ctrl+z");
    window.command("Check for problems");
    window.wait_for("problems", "2");
}

TEST_CASE_FIXTURE(FaultyWindow, "a recorded flight ends where the view was flown to") {
    const Vec3 start = view_eye();
    window.command("Record flight");
    window.move(window.place("viewport").at(0.2, 0.8));
    window.key_down("s");
    window.wait_until("the view has moved", [&] { return gap(view_eye(), start) > 1; });
    window.key_up("s");
    Vec3 end = start;
    window.wait_until("the view stands still", [&] {
        window.move(window.place("viewport").at(0.2, 0.8));
        const Vec3 before = std::exchange(end, view_eye());
        return end == before;
    });
    window.key("Return");
    window.key("space");
    CHECK(window.value("viewport view") == "Flight camera");

    const Scene scene = saved();
    const Evaluator flight(scene, {scene.clips.size() - 1});
    const NodeId camera = node_named(scene, "Flight camera");
    CHECK(gap(Vec3(flight.world_at(camera, 0)[3]), start) < 1e-6);
    CHECK(gap(Vec3(flight.world_at(camera, flight.duration())[3]), end) < 1e-6);
    window.key("ctrl+z");
    CHECK(saved().roots->size() == 3);
}

TEST_CASE("a model is simplified with a preview, flown around and exported") {
    const std::filesystem::path koi = source_file("assets/koi.glb");
    ViewerWindow window({koi.string(), "--paused"});
    window.command("Simplify keys");
    const double at_first = window.number("simplified keys");
    window.click(window.place("tolerance slider").at(0.1, 0.5));
    CHECK(window.number("simplified keys") > at_first);
    window.click("Cancel");
    CHECK(window.value("modified") == "no");

    window.command("Simplify keys");
    CHECK(window.number("simplified keys") == at_first);
    window.click("Apply");
    CHECK(window.value("undo") == "Simplify keys");
    window.command("Create fly-around");
    window.wait_for("undo", "Create fly-around");
    CHECK(window.value("playing") == "yes");
    window.key("space");
    CHECK(window.value("viewport view") == "Fly-around camera");

    window.key("ctrl+e");
    window.choose_file(window.folder() / "flown.glb");
    window.wait_for_jobs();
    const Scene flown = load(window.folder() / "flown.glb").scene;
    const NodeId camera = node_named(flown, "Fly-around camera");
    CHECK(flown.nodes[camera].camera);
    std::size_t koi_keys = 0;
    for (const Channel& channel : flown.clips[0].channels) {
        koi_keys += channel.target.node == camera ? 0 : key_count(channel);
    }
    CHECK(static_cast<double>(koi_keys) == at_first);

    window.key("ctrl+z");
    window.key("ctrl+z");
    CHECK(window.value("modified") == "no");
}

}  // namespace
}  // namespace keyline::test
