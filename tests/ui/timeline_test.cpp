// The timeline, the graph editor and the dope sheet, driven with the mouse in the real window.
#include <sstream>

#include <keyline/anim/sampler.hpp>
#include <keyline/io/load.hpp>
#include <keyline/scene/names.hpp>

#include "support/checks.hpp"
#include "support/project_paths.hpp"
#include "ui/viewer_window.hpp"
#include "viewer/edit/keys/handles.hpp"
#include "viewer/edit/keys/key_times.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

/// A red box that slides along x at one unit a second, and rises and falls.
constexpr const char* sliding_box = R"({"keyline": 1, "fps": 10,
  "stage": {"eye": [0, 1, 9], "target": [0, 1, 0]},
  "nodes": [{"name": "box", "mesh": "box", "material": {"color": "#ff0000"}}],
  "clips": [{"name": "slide", "channels": [
    {"node": "box", "property": "translation.x", "interp": "linear", "keys": [[0, -2], [4, 2]]},
    {"node": "box", "property": "translation.y", "keys": [[0, 0.5], [1, 3], [3, 1], [4, 0.5]]}]},
   {"name": "grow", "channels": [
    {"node": "box", "property": "scale.x", "keys": [[1.5, 1], [6, 2]]}]}]})";

struct BoxWindow {
    Scratch scratch;
    std::filesystem::path file = scratch.write("box.scene.json", sliding_box);
    ViewerWindow window{{file.string(), "--paused"}};

    /// The point at `time`, level with the middle of a place.
    Vec2 at_time(double time, const std::string& level) {
        double origin = 0;
        double pixels_a_second = 0;
        std::istringstream(window.value("time axis")) >> origin >> pixels_a_second;
        return {origin + time * pixels_a_second, window.at(level).y};
    }

    /// The keys of the box's height, as Ctrl+S writes them.
    std::vector<Key> saved_height() {
        window.save();
        return load(file).scene.clips[0].channels[0].curves()->at(1).keys;
    }

    /// Where the red pixels are on average, from the middle of the viewport.
    Vec2 box_on_screen() {
        const Place viewport = window.place("viewport");
        const Bitmap picture = window.screenshot();
        Vec3 sum(0);
        for (auto y = static_cast<int>(viewport.min.y); y < viewport.max.y; ++y) {
            for (auto x = static_cast<int>(viewport.min.x); x < viewport.max.x; ++x) {
                const glm::u8vec4 pixel = picture.at(x, y);
                if (pixel[0] > 100 && pixel[1] < pixel[0] / 3 && pixel[2] < pixel[0] / 3) {
                    sum += Vec3(x, y, 1);
                }
            }
        }
        return Vec2(sum) / sum.z - viewport.center();
    }
};

}  // namespace

TEST_CASE_FIXTURE(BoxWindow, "scrubbing and the playback keys move the playhead and the picture") {
    const Vec2 at_start = box_on_screen();
    CHECK(at_start.x < -40);

    window.move(at_time(0.5, "ruler"));
    window.press();
    window.move(at_time(2, "ruler"));
    CHECK(window.value("playhead label") == "20");
    CHECK(window.value("value box Position X") == "0.00");
    const Vec2 midway = box_on_screen();
    CHECK(std::abs(midway.x) < 3);
    CHECK(midway.y < at_start.y - 20);
    window.move(at_time(4, "ruler"));
    window.release();
    CHECK(gap(box_on_screen(), Vec2(-at_start.x, at_start.y)) < 4);
    CHECK(window.value("modified") == "no");

    for (const auto& [key, time] :
         {std::pair("Left", 3.9), std::pair("Down", 3.0), std::pair("Right", 3.1),
          std::pair("Home", 0.0), std::pair("Up", 1.0), std::pair("End", 4.0)}) {
        window.key(key);
        CHECK(gap(window.number("time"), time) < 1e-9);
    }
    window.key("space");
    CHECK(window.value("playing") == "yes");
    window.key("space");
    CHECK(gap(std::remainder(window.number("time"), 0.1), 0) < 1e-9);

    window.drag(window.at("loop start"), at_time(1.2, "loop start"));
    window.key("Home");
    CHECK(gap(window.number("time"), 1.2) < 1e-9);

    // The first key of this clip is at 1.5 s.
    window.click("clip");
    window.click("grow");
    window.key("Home");
    CHECK(window.number("time") == 0);
    window.command("Set loop range to the keyed part");
    window.key("Home");
    CHECK(window.number("time") == 1.5);
    window.command("Play all clips");
    CHECK(window.value("graphed curves") == "3");
}

TEST_CASE_FIXTURE(BoxWindow, "keys and handles are dragged, undone and saved") {
    const Vec2 top = window.at("box Position Y key 1");
    const Vec2 low = window.at("box Position Y key 2");
    const Vec2 still = window.at("box Position X key 0");
    window.click(at_time(2, "ruler"));
    const Vec2 before = box_on_screen();

    // Across its neighbour, halfway down to it. The picture follows before the button is let go.
    window.move(top);
    window.press();
    window.move({at_time(3.5, "ruler").x, (top.y + low.y) / 2});
    CHECK(box_on_screen().y > before.y + 20);
    window.release();
    CHECK(window.at("box Position X key 0") == still);
    std::vector<Key> keys = saved_height();
    CHECK(keys[1].time == 3);
    CHECK(keys[2].time == 3.5);
    CHECK(gap(keys[2].value, 2) < 0.06);
    window.key("ctrl+z");
    CHECK(window.value("undo").empty());
    CHECK(window.at("box Position Y key 1") == top);

    window.move(top);
    window.press();
    window.move(top + Vec2(60, 20));
    window.key("Escape");
    window.release();
    CHECK(window.value("undo").empty());

    window.click(top, Button::right);
    window.click("Tangents");
    window.click("Tangents: Broken");
    window.drag(window.at("out handle"), low);
    keys = saved_height();
    CHECK(keys[1].tangent == Tangent::broken);
    CHECK(keys[1].in == Handle(0.0));
    CHECK(gap(std::get<double>(keys[1].out), -1) < 0.04);

    window.fill("key value", "2.625");
    window.double_click(at_time(0.5, "box Position Y key 1"));
    keys = saved_height();
    REQUIRE(keys.size() == 5);
    CHECK(keys[2].value == 2.625);
    CHECK(gap(keys[1].value, (0.5 + 2.625) / 2) < 1e-12);
}

TEST_CASE_FIXTURE(BoxWindow, "the dope sheet retimes many keys at once, but none that is locked") {
    window.click("Dope sheet");
    window.drag(at_time(3, "summary row"), at_time(2, "summary row"));
    CHECK(saved_height()[2].time == 2);

    window.click("lock box Position X");
    window.move(window.at("dope sheet"));
    window.key("ctrl+a");
    CHECK(window.value("selected keys") == "4");
    const Vec2 grip = window.at("scale right");
    window.drag(grip, grip + at_time(2, "ruler") - at_time(4, "ruler"));
    const std::vector<Key> keys = saved_height();
    CHECK(Vec3(keys[1].time, keys[2].time, keys[3].time) == Vec3(0.5, 1, 2));
    CHECK(duration_of(load(file).scene.clips[0]) == 4);
}

TEST_CASE_FIXTURE(BoxWindow, "keys are boxed, locked to an axis, scaled, pasted and eased") {
    window.click("row box Position Y");
    const Vec2 top = window.at("box Position Y key 1");
    const Vec2 low = window.at("box Position Y key 2");
    window.drag(top - Vec2(20, 12), low + Vec2(20, 12));
    CHECK(window.value("selected keys") == "2");

    window.move(low);
    window.press();
    window.key_down("shift");
    window.move({at_time(3.5, "ruler").x, low.y - 30});
    window.release();
    window.key_up("shift");
    const Vec2 grip = window.at("scale top");
    window.drag(grip, grip + Vec2(0, (low.y - top.y) / 2));
    std::vector<Key> keys = saved_height();
    CHECK(keys[1].time == 1.5);
    CHECK(gap(keys[1].value, 2) < 0.03);
    CHECK(gap(Vec2(keys[2].time, keys[2].value), Vec2(3.5, 1)) < 1e-6);

    window.key("ctrl+c");
    window.click(at_time(0.5, "ruler"));
    window.key("ctrl+v");
    window.click(window.at("box Position Y key 3"), Button::right);
    window.click("Easing");
    window.click("Ease in");
    keys = saved_height();
    REQUIRE(keys.size() == 6);
    CHECK(Vec2(keys[1].time, keys[3].time) == Vec2(0.5, 2.5));
    CHECK(keys[1].value == keys[2].value);
    // The pasted pair is still selected, but lies apart: each eases the segment that leaves it.
    CHECK(keys[3].out == Handle(0.0));
    CHECK(has_own_handles(keys[3]));
}

TEST_CASE_FIXTURE(BoxWindow, "clips are copied, trimmed, renamed, lengthened and deleted") {
    const auto run = [&](const char* command) {
        window.click("Add, rename, copy, trim or delete a clip");
        window.click(command);
    };
    run("Duplicate clip");
    window.drag(window.at("loop start"), at_time(1, "loop start"));
    window.drag(window.at("loop end"), at_time(3, "loop end"));
    run("Trim clip to loop range");
    CHECK(window.value("length") == "20");
    window.click("length");
    window.fill("clip name", "fall %s ##1");
    window.fill("clip length", "25");
    window.click("Done");
    window.click("mute box Position X");
    window.click("clip");
    window.click("grow");
    run("Delete clip");
    window.save();

    const Scene scene = load(file).scene;
    REQUIRE(scene.clips.size() == 2);
    CHECK(scene.clips[1].name == "fall %s ##1");
    CHECK(scene.clips[1].duration == 2.5);
    const Channel& trimmed = scene.clips[1].channels[0];
    CHECK(trimmed.curves()->at(0).muted);
    CHECK(gap(ChannelSampler(trimmed).value(1, 0.7),
              ChannelSampler(scene.clips[0].channels[0]).value(1, 1.7)) < 1e-12);
}

TEST_CASE("degrees and metres share the graph, which an edit never moves") {
    const Scratch scratch;
    const auto file = scratch.write("turn.scene.json", R"({"keyline": 1, "nodes": [{"name": "a"}],
        "clips": [{"channels": [
          {"node": "a", "property": "translation.x", "keys": [[0, 0], [1, 0.01]]},
          {"node": "a", "property": "rotation.y", "keys": [[0.25, 720], [0.75, 0]]}]}]})");
    ViewerWindow window({file.string(), "--paused"});
    const Vec2 low = window.at("a Position X key 0");
    const Vec2 high = window.at("a Position X key 1");
    CHECK(low.y - high.y > 0.6 * (window.place("graph").max.y - window.place("graph").min.y));
    CHECK(gap(window.at("a Rotation Y key 0").y, high.y) < 1);

    window.click(high);
    window.fill("key value", "5");
    CHECK(window.at("a Position X key 0") == low);
    window.click("Fit stray keys");
    CHECK(gap(window.at("a Position X key 1"), high) < 1);
}

TEST_CASE("looking at a glTF's angles changes nothing, and dragging one key only that key") {
    const Scratch scratch;
    const auto file = scratch.write("koi.glb", contents(source_file("assets/koi.glb")));
    const Scene before = load(file).scene;
    ViewerWindow window({file.string(), "--paused"});
    window.move(window.at("graph"));
    window.key("ctrl+a");
    CHECK(window.number("selected keys") > 100);
    window.command("Show velocity");
    CHECK(window.shows("Velocity"));
    CHECK(window.value("modified") == "no");

    const SharedList<Channel>& channels = before.clips[0].channels;
    const Channel& turned = *std::ranges::find_if(channels, holds_quaternions);
    const std::string curve = display_name(before, turned.target) + " Rotation Y";
    window.fill("curve filter", curve);
    const Vec2 key = window.at(curve + " key 2");
    window.click(key);
    window.drag(key + Vec2(0, 4), key + Vec2(4, 64));
    window.save();

    const Scene after = load(file).scene;
    const auto saved = [&](const Channel& channel) {
        return after.clips[0].channels[find_channel(after.clips[0], channel.target).value()];
    };
    const KeyTimes times(turned, 0);
    for (std::uint32_t index = 0; index < times.size(); ++index) {
        const double degrees =
            degrees_between(ChannelSampler(turned).rotation(times[index]),
                            ChannelSampler(saved(turned)).rotation(times[index]));
        CHECK((index == 2 ? degrees > 0.1 : degrees < 1e-4));
    }
    CHECK(std::ranges::count_if(channels, [&](const Channel& channel) {
              return saved(channel).keys != channel.keys;
          }) == 1);
}
