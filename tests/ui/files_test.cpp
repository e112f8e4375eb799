// Opening, saving, reloading and recovering, in the real window.
#include <sys/resource.h>

#include <csignal>

#include <fmt/core.h>

#include <keyline/io/files.hpp>
#include <keyline/io/load.hpp>

#include "support/checks.hpp"
#include "support/scenes.hpp"
#include "support/small_model.hpp"
#include "ui/viewer_window.hpp"
#include "viewer/edit/recovery.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

std::string ball_file_text(int x, std::string_view more = "") {
    return fmt::format(R"({{"keyline": 1, {}
      "nodes": [{{"name": "ball", "translation": [{}, 0, 0]}}],
      "clips": [{{"name": "wait", "duration": 4}}]}})",
                       more, x);
}

/// A window on one file, whose node `ball` or `body` gets moved along x.
struct FileWindow {
    explicit FileWindow(const std::string& name = "ball.scene.json",
                        std::string_view content = ball_file_text(1))
        : file(scratch.write(name, content)), window({file.string(), "--paused", "--time", "1"}) {}

    void move_node(const std::string& node, int x) {
        window.click("row " + node);
        window.fill("translation.x", std::to_string(x));
    }

    static double saved_x(const std::filesystem::path& saved, std::string_view node) {
        const Scene scene = load(saved).scene;
        return scene.nodes[node_named(scene, node)].translation.x;
    }

    void wait_for_kept_work() {
        window.wait_until("a copy of the work", [&] {
            std::error_code none;
            const std::filesystem::path root = window.folder() / "state/keyline/recovery";
            const std::filesystem::directory_iterator kept(root, none);
            return kept != end(kept) && stamp_of(kept->path() / "scene.scene.json");
        });
    }

    Scratch scratch;
    std::filesystem::path file;
    ViewerWindow window;
};

}  // namespace

TEST_CASE("files: with no display or no OpenGL 3.3, the viewer points to the render command") {
    const Finished blind = run_keyline({});
    CHECK(blind.status == 1);
    CHECK(blind.err == Having("no display"));
    CHECK(blind.err == Having("keyline render"));

    const std::string old = [] {
        try {
            const ViewerWindow window({}, {"MESA_GL_VERSION_OVERRIDE=2.1"});
        } catch (const std::runtime_error& ended) {
            return std::string(ended.what());
        }
        return std::string();
    }();
    CHECK(old == Having("needs OpenGL 3.3"));
    CHECK(old == Having("keyline render"));
}

TEST_CASE_FIXTURE(FileWindow, "files: the browser, the recent list, a demo and a file that fails") {
    const std::filesystem::path other = scratch.write("é #1/-%s a##b.json", R"({"keyline": 1})");
    window.key("ctrl+o");
    window.double_click(window.at("é #1"));
    window.double_click(window.at("-%s a##b.json"));
    window.wait_for("file", other.string());
    window.wait_for("hint", "The scene is empty");

    window.key("ctrl+o");
    window.choose_file(scratch.write("bad.scene.json", "{\"keyline\": 1,\n\"nodes\": [}"));
    window.wait_for("notice", "bad.scene.json");
    CHECK(window.value("notice") == Having("line 2"));
    CHECK(window.value("file") == other.string());

    window.menu({"File", "Open recent", "ball.scene.json"});
    window.wait_for("file", file.string());
    CHECK(window.value("playing") == "yes");
    CHECK(!window.shows("notice"));
    window.key("space");
    CHECK(contents(window.folder() / "config/keyline/settings.json") == Having(other.string()));

    window.menu({"Demos", "Bouncing ball"});
    window.wait_for("file", "bouncing-ball.scene.json");
    window.send({"key", "space", "key", "ctrl+s"});
    CHECK(window.value("dialog") == "Save as");
}

TEST_CASE("files: a save warns of comments, and one that fails loses nothing") {
    // A limit on the size of files stands in for a full disk, and must not end the program.
    const std::string text = ball_file_text(
        1,
        fmt::format("// a remark\n\"title\": \"\", \"notes\": \"{}\",", std::string(200'000, 'x')));
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    FileWindow open("ball.scene.json", text);
    std::signal(SIGXFSZ, handler);
    ViewerWindow& window = open.window;
    open.move_node("ball", 2);
    window.key("ctrl+s");
    CHECK(window.value("question") == Having("comments"));
    window.key("Escape");
    CHECK(contents(open.file) == text);

    rlimit room{100'000, RLIM_INFINITY};
    REQUIRE(prlimit(window.process().id(), RLIMIT_FSIZE, &room, &room) == 0);
    window.key("ctrl+q");
    window.click("Save");
    window.click("Save anyway");
    window.wait_for("notice", "ball.scene.json: cannot be written");
    CHECK(window.value("modified") == "yes");
    CHECK(contents(open.file) == text);

    REQUIRE(prlimit(window.process().id(), RLIMIT_FSIZE, &room, nullptr) == 0);
    window.key("ctrl+q");
    window.click("Save");
    window.send({"key", "Return"}, false);
    CHECK(window.process().finish().status == 0);
    CHECK(FileWindow::saved_x(open.file, "ball") == 2);
    std::error_code none;
    CHECK(std::filesystem::directory_iterator(window.folder() / "state/keyline/recovery", none) ==
          std::filesystem::directory_iterator());
}

TEST_CASE_FIXTURE(FileWindow, "files: unsaved work is asked about, and outlives kill -9") {
    move_node("ball", 2);
    window.key("ctrl+n");
    CHECK(window.value("question") == Having("not saved"));
    window.click("Cancel");
    CHECK(window.number("translation.x") == 2);

    wait_for_kept_work();
    window.restart({scratch.write("empty.scene.json", R"({"keyline": 1})").string()});
    CHECK(window.value("question") == Having(file.string()));
    window.click("Recover");
    window.wait_for("file", file.string());
    CHECK(window.value("modified") == "yes");
    CHECK(saved_x(file, "ball") == 1);
    window.save();
    CHECK(saved_x(file, "ball") == 2);
    CHECK(std::filesystem::is_empty(window.folder() / "state/keyline/recovery"));
}

TEST_CASE_FIXTURE(FileWindow, "files: Ctrl+S takes the number that is being typed") {
    window.click("row ball");
    window.click("translation.x");
    window.type("42");
    window.key("ctrl+s");
    window.wait_until("the save", [&] { return saved_x(file, "ball") == 42; });
    window.wait_for("modified", "no");
}

TEST_CASE("files: a glTF reloads when its buffer changes, but not after its own save") {
    const Scratch scratch;
    const auto write_point = [&](float x) {
        const std::array<float, 4> time_and_place{0, x, 0, 0};
        write_file(scratch / "point.bin",
                   std::string_view(reinterpret_cast<const char*>(time_and_place.data()), 16));
    };
    write_point(1);
    const auto file = scratch.write("point.gltf", R"({"asset": {"version": "2.0"},
      "scenes": [{"nodes": [0]}], "nodes": [{"name": "point"}],
      "animations": [{"samplers": [{"input": 0, "output": 1}],
                      "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]}],
      "accessors": [{"bufferView": 0, "componentType": 5126, "type": "SCALAR", "count": 1},
                    {"bufferView": 0, "byteOffset": 4, "componentType": 5126, "type": "VEC3", "count": 1}],
      "bufferViews": [{"buffer": 0, "byteLength": 16}],
      "buffers": [{"byteLength": 16, "uri": "point.bin"}]})");
    ViewerWindow window({file.string(), "--paused"});
    window.click("row point");
    write_point(25);
    window.wait_for("translation.x", "25");

    window.fill("translation.x", "3");
    window.save();
    window.key("ctrl+z");
    CHECK(window.number("translation.x") == 25);
    CHECK(!window.shows("question"));
}

TEST_CASE_FIXTURE(FileWindow,
                  "files: a changed file reloads in place, or asks if there are edits") {
    window.click("row ball");
    window.move(window.at("viewport"));
    window.scroll(3);
    const std::string eye = window.value("viewport eye");
    write_file(file, ball_file_text(20));
    window.wait_for("translation.x", "20");
    CHECK(window.number("time") == 1);
    CHECK(window.value("viewport eye") == eye);

    window.fill("translation.x", "3");
    write_file(file, ball_file_text(400));
    window.click("Keep mine");
    CHECK(window.number("translation.x") == 3);
    write_file(file, ball_file_text(5000));
    window.click("Reload");
    window.wait_for("translation.x", "5000");
    CHECK(window.value("modified") == "no");
}

TEST_CASE("files: a glTF is saved in place, exported, and offered a scene file for a path") {
    FileWindow open("model.gltf", small_model);
    ViewerWindow& window = open.window;
    open.move_node("body", 2);
    window.save();
    CHECK(load(open.file).format == FileFormat::gltf);
    CHECK(FileWindow::saved_x(open.file, "body") == 2);

    window.command("Add circle path");
    window.key("ctrl+e");
    window.choose_file("out");
    window.wait_for("notice", "Exported out.gl");
    CHECK(FileWindow::saved_x(open.scratch / "out.glb", "body") == 2);
    CHECK(window.value("modified") == "yes");

    window.key("ctrl+s");
    CHECK(window.value("question") == Having("the path"));
    window.click("Save a scene file…");
    window.key("Return");
    window.wait_for("file", "model.scene.json");
    // The glTF was written over, so the scene refers to one copy of it as it was opened.
    open.move_node("body", 3);
    window.save();
    CHECK(FileWindow::saved_x(open.scratch / "model.scene.json", "body") == 3);
    CHECK(contents(open.scratch / "model.scene.json") == Having("\"model-model-1.glb\""));
    CHECK(!std::filesystem::exists(open.scratch / "model-model-2.glb"));
}

TEST_CASE_FIXTURE(FileWindow,
                  "files: a model is imported, and its outside files packed if allowed") {
    scratch.write("private.bin", std::string(12, '\0'));
    scratch.write("models/dot.gltf", R"({"asset": {"version": "2.0"},
      "scenes": [{"nodes": [0]}], "nodes": [{"name": "point", "mesh": 0}],
      "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 0}]}],
      "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 1,
                     "min": [0, 0, 0], "max": [0, 0, 0]}],
      "bufferViews": [{"buffer": 0, "byteLength": 12}],
      "buffers": [{"byteLength": 12, "uri": "../private.bin"}]})");
    window.key("ctrl+i");
    window.choose_file("models/dot.gltf");
    window.wait_for("selected", "dot");
    window.save();
    CHECK(contents(file) == Having("\"models/dot.gltf\""));
    CHECK(contents(file) != Having("point"));

    window.send({"key", "ctrl+e", "key", "Return"});
    CHECK(window.value("question") == Having("private.bin"));
    CHECK(!std::filesystem::exists(scratch / "ball.glb"));
    window.click("Pack them");
    window.wait_for("notice", "Exported ball.glb");
    CHECK(load(scratch / "ball.glb").scene.meshes.size() == 1);
}
