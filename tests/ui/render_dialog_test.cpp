#include <filesystem>
#include <string>

#include <keyline/io/files.hpp>

#include "support/checks.hpp"
#include "ui/viewer_window.hpp"

using namespace keyline;
using namespace keyline::test;

TEST_CASE(
    "render dialog: a picture is what the command draws, and a cancelled video leaves nothing") {
    const Scratch scratch;
    const std::filesystem::path scene = scratch.write("slide.scene.json", R"({"keyline": 1,
        "stage": {"camera": "eye"},
        "nodes": [{"name": "box", "mesh": "box"},
                  {"name": "eye", "translation": [0, 1, 6], "camera": {}}],
        "clips": [{"channels": [{"node": "box", "property": "translation.x",
                                 "keys": [[0, -2], [300000, 2]]}]}]})");
    const Scratch output;
    ViewerWindow window({scene, "--paused", "--time", "75000"});

    window.key("ctrl+r");
    window.fill("render width", "97");
    window.fill("render height", "54");
    CHECK(window.value("render summary") == Having("300000.00 s"));
    window.click("Render…");
    window.choose_file(output / "long.mp4");
    window.wait_for("job", "long.mp4");
    window.move(window.at("viewport"));  // the progress card finds its place on its second frame
    window.click("Cancel this job");
    window.wait_for_jobs();
    CHECK(std::filesystem::is_empty(output.folder()));

    window.key("ctrl+r");
    window.click("render format");
    window.click("PNG picture");
    window.click("Render…");
    window.choose_file(output / "50% #1.png");
    window.wait_for("notice", "Rendered");
    REQUIRE(run_keyline({"render", scene, "-o", output / "command.png", "--time", "75000", "--size",
                         "97x54"})
                .status == 0);
    CHECK(decode_image(read_file(output / "50% #1.png").span()) ==
          decode_image(read_file(output / "command.png").span()));
}
