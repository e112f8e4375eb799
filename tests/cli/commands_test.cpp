// sample, info, convert and the command line as a whole, through the built program.
#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include <keyline/io/json.hpp>

#include "support/checks.hpp"
#include "support/process.hpp"
#include "support/project_paths.hpp"
#include "support/scratch.hpp"
#include "support/small_model.hpp"

namespace keyline::test {
namespace {

constexpr std::string_view slider_scene = R"({"keyline": 1,
  "nodes": [{"name": "base", "translation": [0, 0.5, 0], "children": [{"name": "box", "mesh": "box"}]},
            {"name": "eye", "camera": {"focal_length": 12}},
            {"name": "bend", "path": {"type": "linear", "points": [[0, 0], [3, 0], [3, 4]]}}],
  "clips": [
    {"name": "slide", "channels": [
      {"node": "box", "property": "translation.x", "interp": "linear", "keys": [[0, 0], [1, 1.5], [2, 3]]},
      {"node": "box", "property": "translation.z", "keys": [[0, 7]]}]},
    {"name": "jump", "channels": [{"node": "box", "property": "translation.x", "keys": [[0, -1]]}]}]})";

struct WithSlider {
    Scratch scratch;
    std::string file = scratch.write("slider.scene.json", slider_scene);
};

JsonDocument printed_json(const std::vector<std::string>& arguments) {
    const Finished finished = run_keyline(arguments);
    CHECK(finished.err == "");
    REQUIRE(finished.status == 0);
    return {finished.out, "output"};
}

TEST_CASE_FIXTURE(WithSlider, "sample prints poses at even times, with bounds") {
    const JsonDocument output = printed_json({"sample", file, "--steps", "4", "--bounds"});
    CHECK(output.root()["clip"].string() == "slide");
    CHECK(output.root()["duration"].number() == 2);
    REQUIRE(output.root()["samples"].size() == 5);
    const Json sample = output.root()["samples"][1];
    CHECK(sample["time"].number() == 0.5);
    CHECK(sample["nodes"][1]["translation"].numbers() == std::vector<double>{0.75, 0, 7});
    CHECK(sample["nodes"][1]["world"].numbers() ==
          std::vector<double>{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0.75, 0.5, 7, 1});
    CHECK(gap(sample["nodes"][2]["yfov"].number(), std::numbers::pi / 2) < 1e-15);
    CHECK(sample["bounds"]["min"].numbers() == std::vector<double>{0.25, 0, 6.5});
}

TEST_CASE_FIXTURE(WithSlider, "of several clips, the later wins a shared property") {
    const JsonDocument output = printed_json(
        {"sample", file, "--time=-1,9", "--node", "base/box", "--clip", "0", "--clip", "jump"});
    const Json nodes = output.root()["samples"][1]["nodes"];
    CHECK(nodes.size() == 1);
    CHECK(nodes[0]["translation"].numbers() == std::vector<double>{-1, 0, 7});
}

TEST_CASE_FIXTURE(WithSlider, "info gives key counts, and each path's length and continuity") {
    const std::string text = run_keyline({"info", file}).out;
    CHECK(text == Having("4 nodes\n  base\n    box  (mesh)\n"));
    CHECK(text == Having("slide: 2 s, 1 channel, 4 keys"));
    CHECK(text == Having("bend: open linear, 3 points, length 7, C0"));
    const JsonDocument output = printed_json({"info", file, "--json"});
    CHECK(output.root()["nodes"][1]["parent"].whole() == 0);
    CHECK(output.root()["clips"][1]["keys"].whole() == 1);
    CHECK(output.root()["paths"][0]["joints"][0]["continuity"].string() == "C0");
}

TEST_CASE_FIXTURE(WithSlider, "bad usage is status 2 and bad input is status 1, each with a hint") {
    const auto refused = [](const std::vector<std::string>& arguments, int status,
                            const char* hint) {
        const Finished finished = run_keyline(arguments);
        CHECK(finished.status == status);
        CHECK(finished.err == Having(hint));
        CHECK(finished.out == "");
    };
    refused({"sample", file}, 2, "--time or --steps");
    refused({"sample", file, "--time", "1,,2"}, 2, "takes a number");
    refused({"sample", file, "--time", "1", "--steps", "2"}, 2, "excludes");
    refused({"sample", file, "--stpes", "2"}, 2, "\"--steps\"");
    refused({"smaple", file}, 2, "\"sample\"");
    refused({"convert", file, "out.fbx"}, 2, ".glb");
    refused({"convert", file, scratch / "out.scene.json", "--linear"}, 2, "--linear");
    refused({"sample", file, "--time", "0", "--node", "bxo"}, 1, "\"box\"");
    refused({"sample", file, "--time", "0", "--clip", "run"}, 1, "slide");
    refused({"info", scratch / "none.glb"}, 1, "none.glb");
    refused({"info", scratch.folder()}, 1, "folder");
    refused({"convert", file, scratch / "none/out.glb"}, 1, "none/out.glb");
}

TEST_CASE("help and the version need no file") {
    CHECK(run_keyline({"--version"}).out.starts_with("keyline 1."));
    CHECK(run_keyline({"--help"}).out == Having("convert"));
    CHECK(run_keyline({"sample", "--help"}).out == Having("--bounds"));
}

TEST_CASE("odd file names work through every conversion") {
    const Scratch scratch;
    const Launch there{.folder = scratch.folder()};
    for (const std::string stem : {"a b", "é", "100%s %20", "#1", "-take"}) {
        CAPTURE(stem);
        std::string from = stem + " in.gltf";
        scratch.write(from, small_model);
        for (const std::string& to : {stem + ".scene.json", stem + ".gltf", stem + ".glb"}) {
            CHECK(run_keyline({"convert", from, to}, there).status == 0);
            CHECK(run_keyline({"sample", to, "--time", "1", "--node", "head"}, there).out ==
                  Having(R"("translation": [1, 2, 3])"));
            from = to;
        }
    }
}

TEST_CASE_FIXTURE(WithSlider, "convert simplifies, and does not write over comments") {
    const Finished simplified =
        run_keyline({"convert", file, scratch / "few.scene.json", "--simplify", "0.001"});
    CHECK(simplified.status == 0);
    CHECK(run_keyline({"info", scratch / "few.scene.json"}).out ==
          Having("slide: 2 s, 1 channel, 3 keys"));

    const std::string text = "// mine\n" + std::string(slider_scene);
    scratch.write("slider.scene.json", text);
    CHECK(run_keyline({"convert", file, file}).status == 1);
    CHECK(contents(file) == text);
    CHECK(run_keyline({"convert", file, scratch / "copy.json"}).err == Having("comments"));
}

TEST_CASE("control characters in names do not reach the terminal") {
    const Scratch scratch;
    const std::string file = scratch.write("\x1b.scene.json", R"({"keyline": 1, "title": "\u0007",
        "nodes": [{"name": "%s\u001b[2J\u009b", "\u001bx": 1}], "clips": [{"name": "\u001b"}]})");
    for (const Finished& finished :
         {run_keyline({"info", file}), run_keyline({"info", file, "--json"}),
          run_keyline({"sample", file, "--time", "0"}),
          run_keyline({"sample", file, "--time", "0", "--node", "%s\x1b[2"})}) {
        const std::string all = finished.out + finished.err;
        CHECK(all == Having("%s"));
        CHECK(all.find_first_of("\x1b\x07\x9b") == std::string::npos);
    }
}

TEST_CASE("what is beyond a limit is refused before it is allocated") {
    const Scratch scratch;
    const auto in_little_memory = [](const std::string& file) {
        return run({"prlimit", "--as=700000000", program(), "info", file});
    };
    CHECK(in_little_memory(source_file("assets/koi.glb")).status == 0);

    const std::string huge = scratch.write("huge.glb", "glTF");
    std::filesystem::resize_file(huge, std::uintmax_t{3} << 30);
    std::string many_keys(small_model);
    const std::string_view times =
        R"("bufferView": 0, "componentType": 5126, "type": "SCALAR", "count": 2)";
    many_keys.replace(many_keys.find(times), times.size(),
                      R"("componentType": 5126, "type": "SCALAR", "count": 2000000000)");
    std::string many_vertices(small_model);
    const std::string_view points =
        R"("bufferView": 2, "componentType": 5126, "type": "VEC3", "count": 3)";
    many_vertices.replace(many_vertices.find(points), points.size(),
                          R"("componentType": 5126, "type": "VEC3", "count": 2000000000)");
    for (const std::string& file : std::vector<std::string>{
             huge, scratch.write("deep.json", std::string(1'000'000, '[')),
             scratch.write("keys.gltf", many_keys), scratch.write("vertices.gltf", many_vertices),
             scratch.write("degree.json", R"({"keyline": 1, "nodes": [{"path": {"type": "bezier",
                 "degree": 1000000000, "points": [[0, 0], [1, 1]]}}]})")}) {
        CAPTURE(file);
        const Finished finished = in_little_memory(file);
        CHECK(finished.status <= 1);
        CHECK(finished.err == Having("limit"));
    }
}

}  // namespace
}  // namespace keyline::test
