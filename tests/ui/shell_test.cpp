// The layout, the outliner, the inspector, the palette and the help page, in the real window.
#include <chrono>
#include <thread>

#include <fmt/core.h>

#include <keyline/io/load.hpp>
#include <keyline/pose/evaluator.hpp>

#include "support/checks.hpp"
#include "support/scenes.hpp"
#include "ui/viewer_window.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

struct TableWindow {
    Scratch scratch;
    std::filesystem::path file = scratch.write("table.scene.json", R"({"keyline": 1, "fps": 10,
      "nodes": [{"name": "table", "translation": [1, 2, 3]}, {"name": "cup"}],
      "clips": [{"name": "main", "duration": 2}]})");
    ViewerWindow window{{file.string(), "--paused"}};

    Scene saved() {
        window.save();
        return load(file).scene;
    }
};

}  // namespace

TEST_CASE_FIXTURE(TableWindow,
                  "shell: splitters are dragged and remembered, and an idle window rests") {
    const Place viewport = window.place("viewport");
    CHECK(window.place("outliner").max.x < viewport.min.x);
    CHECK(window.place("inspector").min.x > viewport.max.x);
    CHECK(window.place("timeline").min.y > viewport.max.y);
    const auto drag_splitter = [&](const std::string& name, const Vec2& by) {
        window.drag(window.at(name), window.at(name) + by);
    };
    drag_splitter("layout.outliner", {40, 0});
    drag_splitter("layout.inspector", {-30, 0});
    drag_splitter("layout.timeline", {0, -20});
    window.restart({scratch.write("odd.scene.json", R"({"keyline": 1, "fsp": 9})").string()});
    CHECK(window.place("viewport").min == viewport.min + Vec2(40, 0));
    CHECK(window.place("viewport").max == viewport.max - Vec2(30, 20));

    window.wait_for("notice", "fsp");
    window.wait_until("the warning to go by itself", [&] { return !window.shows("notice"); });
    // A window that went on drawing would never let this end.
    window.wait_until("a while with no frame", [&] {
        const std::string frame = window.value("frame");
        const std::string usage = fmt::format("/proc/{}/schedstat", window.process().id());
        const std::string before = contents(usage);
        std::this_thread::sleep_for(std::chrono::milliseconds(700));
        return window.shows("frame") && window.value("frame") == frame && contents(usage) == before;
    });
}

TEST_CASE_FIXTURE(TableWindow, "shell: nodes are added, renamed, moved, copied and deleted") {
    window.command("Add box");
    CHECK(window.value("selected") == "box");
    window.key("F2");
    window.type("%s a##b <b>");
    window.key("Return");
    CHECK(window.value("name") == "%s a##b <b>");

    window.drag(window.at("row cup"), window.at("row table"));
    window.click("row table");
    window.key("ctrl+d");
    CHECK(window.value("selected") == "table 2");
    window.click("row cup", Button::right);
    window.click("Delete nodes");
    const Scene scene = saved();
    CHECK(scene.nodes.size() == 4);
    CHECK(scene.nodes[node_named(scene, "%s a##b <b>")].shape == Shape::box);
    CHECK(scene.nodes[node_named(scene, "table 2/cup 2")].translation == Vec3(-1, -2, -3));

    window.send({"key", "ctrl+z", "ctrl+z", "ctrl+z", "ctrl+z", "ctrl+z"});
    CHECK(window.value("undo").empty());
    CHECK(window.number("outliner rows") == 2);
    window.send({"key", "ctrl+shift+z", "ctrl+shift+z", "ctrl+shift+z", "ctrl+y", "ctrl+y"});
    CHECK(window.value("modified") == "no");
}

TEST_CASE_FIXTURE(TableWindow, "shell: key buttons and auto-key animate, and Esc cancels a drag") {
    window.click("row cup");
    window.click("key translation");
    window.key("End");
    window.fill("translation.y", "2,5");
    window.fill("scale.z", "3");
    window.command("Auto-key");
    window.fill("rotation.x", "90");

    const Vec2 field = window.at("translation.x");
    window.move(field);
    window.press();
    window.move(field + Vec2(30, 0));
    CHECK(window.number("translation.x") > 0);
    window.key("Escape");
    window.move(field + Vec2(40, 0));
    window.release();
    CHECK(window.number("translation.x") == 0);
    CHECK(window.value("undo") == "Set rotation");

    const Scene scene = saved();
    const Evaluator evaluator(scene, {0});
    const auto at = [&](Property property, std::uint32_t axis, double time) {
        return evaluator.value_at({node_named(scene, "cup"), property}, axis, time);
    };
    CHECK(at(Property::translation, 1, 0) == 0);
    CHECK(at(Property::translation, 1, 2) == 2.5);
    CHECK(at(Property::scale, 2, 0) == 3);
    CHECK(at(Property::rotation, 0, 0) == 0);
    CHECK(at(Property::rotation, 0, 2) == 90);
}

TEST_CASE_FIXTURE(TableWindow, "shell: the shortcuts, tooltips, menus and frame time show") {
    window.key("F1");
    CHECK(window.value("shortcut of Save") == "Ctrl+S");
    window.key("Escape");
    CHECK(!window.shows("dialog"));
    window.move(window.at("Add a node"));
    CHECK(window.value("tooltip") == "Add a node");

    window.click("File menu");
    for (const auto& [menu, last] : {std::pair{"File", "Quit"},
                                     {"Add", "Add empty node"},
                                     {"View", "Interface"},
                                     {"Help", "About Keyline"}}) {
        window.move(window.at(std::string(menu) + " menu"));
        CHECK(window.place(last).max.y < 720);
    }
    window.key("Escape");
    window.command("Show frame time");
    CHECK(window.shows("frame time"));
}

TEST_CASE("shell: of 100,000 nodes the outliner draws those in view, and finds any") {
    std::string text = R"({"keyline": 1, "nodes": [)";
    for (int index = 0; index < 100'000; ++index) {
        text += fmt::format(R"({}{{"name": "n{}"}})", index == 0 ? "" : ",", index);
    }
    const Scratch scratch;
    ViewerWindow window({scratch.write("many.scene.json", text + "]}").string()});
    CHECK(window.number("outliner rows") == 100'000);
    CHECK(window.shows("row n10"));
    CHECK(!window.shows("row n50"));

    window.fill("outliner filter", "N87654");
    CHECK(window.number("outliner rows") == 1);
    window.click("row n87654");
    window.click("outliner filter");
    window.send({"key", "ctrl+a", "BackSpace"});
    CHECK(window.shows("row n87655"));
    CHECK(!window.shows("row n10"));
}
