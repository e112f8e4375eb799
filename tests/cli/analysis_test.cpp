// keyline check, keyline camera and convert --simplify, as a script would run them.
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include <keyline/io/json.hpp>
#include <keyline/io/load.hpp>

#include "support/checks.hpp"
#include "support/process.hpp"
#include "support/project_paths.hpp"
#include "support/scenes.hpp"
#include "support/scratch.hpp"

namespace keyline::test {
namespace {

constexpr std::string_view faulty_scene =
    R"({"keyline": 1, "nodes": [{"name": "a \"%s\"", "mesh": "box"}],
  "clips": [{"name": "spin", "channels": [
    {"node": "a \"%s\"", "property": "rotation.y", "keys": [[0, 179], [1, -179]]},
    {"node": "a \"%s\"", "property": "scale.x", "keys": [[0, 1], [1, 1]]}]}]})";

TEST_CASE("check lists findings as text and as JSON, and fails on an error") {
    const Scratch scratch;
    const std::string file = scratch.write("a.scene.json", faulty_scene);
    const Finished text = run_keyline({"check", file});
    CHECK(text.status == 1);
    CHECK(text.out == Having("error: long-way: a \"%s\" at 0.500 s in spin: "));

    const JsonDocument document(run_keyline({"check", file, "--json"}).out, "output");
    const Json findings = document.root()["findings"];
    REQUIRE(findings.size() == 2);
    CHECK(findings[0]["kind"].string() == "long-way");
    CHECK(findings[0]["severity"].string() == "error");
    CHECK(findings[0]["clip"].string() == "spin");
    CHECK(findings[0]["node"].string() == "a \"%s\"");
    CHECK(findings[0]["time"].number() == 0.5);
    CHECK(findings[1]["kind"].string() == "idle-channel");
}

TEST_CASE("check --fix mends the errors, or the kinds that it is given") {
    const Scratch scratch;
    const std::string file = scratch.write("a.scene.json", faulty_scene);
    const std::string fixed = scratch / "fixed.scene.json";
    CHECK(run_keyline({"check", file, "--fix", fixed}).status == 0);
    CHECK(run_keyline({"check", fixed}).out == Having("info: idle-channel"));
    CHECK(run_keyline({"check", fixed, "--fix", fixed, "--kind", "idle-channel"}).status == 0);
    CHECK(run_keyline({"check", fixed, "--json"}).out == "{\"findings\": []}\n");

    const Finished misspelt = run_keyline({"check", file, "--fix", fixed, "--kind", "pops"});
    CHECK(misspelt.status == 2);
    CHECK(misspelt.err == Having("\"pop\""));
    CHECK(run_keyline({"check", file, "--kind", "pop"}).status == 2);
}

TEST_CASE("the demos and the koi raise no error") {
    std::vector<std::filesystem::path> files{source_file("assets/koi.glb")};
    for (const auto& entry : std::filesystem::directory_iterator(source_file("scenes"))) {
        if (entry.path().string().ends_with(".scene.json")) {
            files.push_back(entry.path());
        }
    }
    CHECK(files.size() > 4);
    for (const std::filesystem::path& file : files) {
        const Finished checked = run_keyline({"check", file});
        INFO(file.filename().string(), ": ", checked.out);
        CHECK(checked.status == 0);
    }
}

TEST_CASE("a simplified model with a fly-around is written as a glTF with no faults") {
    const Scratch scratch;
    const std::string koi = source_file("assets/koi.glb");
    const std::string simple = scratch / "simple.glb";
    const std::string flown = scratch / "flown.glb";
    CHECK(run_keyline({"convert", koi, simple, "--simplify", "0.005"}).status == 0);
    CHECK(key_count(load(simple).scene.clips[0]) < key_count(load(koi).scene.clips[0]) / 2);
    CHECK(run_keyline({"camera", simple, flown, "--fly-around"}).err ==
          Having("Fly-around camera"));
    const Scene scene = load(flown).scene;
    CHECK(scene.nodes[node_named(scene, "Fly-around camera")].camera);
    CHECK(run_keyline({"check", flown}).status == 0);
}

TEST_CASE("camera reads a flight, and smooths a path") {
    const Scratch scratch;
    const std::string file = scratch.write("a.scene.json", R"({"keyline": 1, "nodes": [
        {"name": "box", "mesh": "box"},
        {"name": "rail", "path": {"type": "linear", "points": [[0, 0], [4, 0], [4, 4]]}}]})");
    const std::string flight = scratch.write("flight.json", R"([
        {"t": 0, "eye": [5, 1, 0], "target": [0, 0, 0]}, {"t": 2.5, "eye": [0, 1, 5], "target": [0, 0, 0]}])");
    const std::string out = scratch / "out.scene.json";
    CHECK(run_keyline({"camera", file, out, "--flight", flight}).status == 0);
    CHECK(duration_of(load(out).scene.clips[0]) == 2.5);
    CHECK(run_keyline({"camera", file, out, "--smooth", "rail"}).err == Having("is now C2"));
    CHECK(run_keyline({"camera", out, out, "--smooth", "rail"}).err == Having("C2 already"));
    CHECK(run_keyline({"camera", file, out, "--smooth", "box"}).status == 1);
    CHECK(run_keyline({"camera", file, out}).status == 2);
    CHECK(run_keyline({"camera", file, out, "--flight", scratch.write("bad.json", R"([{"t": 0}])")})
              .err == Having("bad.json"));
}

}  // namespace
}  // namespace keyline::test
