#include <utility>

#include <keyline/io/save.hpp>

#include "support/checks.hpp"
#include "support/project_paths.hpp"
#include "support/scenes.hpp"

namespace keyline::test {
namespace {

std::string with_channel(const std::string& fields) {
    return R"("nodes": [{"name": "a"}], "clips": [{"channels": [{"node": "a", )" + fields + "}]}]";
}

std::vector<Key> keys_of(const std::string& fields) {
    const Scene scene = scene_with(with_channel(R"("property": "scale.y", )" + fields));
    return scene.clips[0].channels[0].curves()->at(1).keys;
}

TEST_CASE("handles decide a key's tangent unless it says otherwise") {
    const std::vector<Key> keys = keys_of(R"("tangent": "flat", "keys": [[0, 0],
        {"t": 1, "v": 0, "out": [0.5, 2]}, {"t": 2, "v": 0, "in": 1, "out": 2},
        {"t": 3, "v": 0, "in": 1, "out": 2, "tangent": "natural"}])");
    CHECK(keys[0].tangent == Tangent::flat);
    CHECK(keys[1].tangent == Tangent::matched);
    CHECK(keys[1].in == Handle(Vec2(-0.5, -2)));
    CHECK(keys[2].tangent == Tangent::broken);
    CHECK(keys[3].tangent == Tangent::natural);
}

TEST_CASE("keys are put in order, and two at one time keep theirs") {
    const std::vector<Key> keys = keys_of(R"("keys": [[1, 5], [2, 7], [1, 6], [0, 4]])");
    for (std::size_t i = 0; i < keys.size(); ++i) {
        CHECK(keys[i].value == 4 + static_cast<double>(i));
    }
}

TEST_CASE("field names and fixed words are taken in any letter case") {
    CHECK(
        load_text(R"({"Keyline": 1, "NODES": [{"Mesh": "Box", "rotation_order": "zyx"}]})").scene ==
        scene_with(R"("nodes": [{"mesh": "box", "rotation_order": "ZYX"}])"));
}

TEST_CASE("a hex colour is sRGB, and numbers are linear") {
    const Scene scene = scene_with(R"("nodes": [{"material": {"color": "#FF800033"}},
        {"material": {"color": [1, 0.5, 0]}}, {"material": {"color": "#f00"}}])");
    CHECK(gap(scene.nodes[0].material->color, Vec4(1, 0.2158605, 0, 0.2)) < 1e-7);
    CHECK(scene.nodes[1].material->color == Vec4(1, 0.5, 0, 1));
    CHECK(scene.nodes[2].material->color == Vec4(1, 0, 0, 1));
}

TEST_CASE("a mistake gets its place, its cause and the nearest word") {
    const std::vector<std::pair<std::string, std::string>> mistakes{
        {R"("nodes": [{"mesh": "shpere"}])",
         R"(nodes[0].mesh: "shpere" is not known; the nearest is "sphere")"},
        {R"("nodes": [{"children": [{"translation": [1, 2]}]}])",
         "nodes[0].children[0].translation: expected a list of 3"},
        {R"("nodes": [{"scale": [1, 1e13, 1]}])", "scale[1]: 1e+13 is beyond the limit"},
        {R"("nodes": [{"quaternion": [0, 0, 0, 0]}])", "not a rotation"},
        {R"("nodes": [{"camera": {"focal_length": 0}}])", "focal_length: has to be above 0"},
        {R"("nodes": [{"material": {"color": "red"}}])", "is not a colour"},
        {R"("nodes": [{"path": {"pionts": []}}])", R"("points" is missing; is it "pionts"?)"},
        {R"("nodes": [{"name": "a", "follow": {"path": "a"}}])",
         "follow.path: node \"a\" has no path"},
        {R"("nodes": [{"model": "nowhere.glb"}])", "nowhere.glb: cannot be read"},
        {R"("nodes": [{"text": {"string": "a", "font": "none.ttf"}}])", "none.ttf"},
        {R"("nodes": [{"name": "a", "Name": "b"}])", "given twice"},
        {R"("nodes": {})", "nodes: expected a list"},
        {with_channel(R"("property": "scael.x", "keys": [])"), "scale.x"},
        {with_channel(R"("property": "light.intensity", "keys": [])"), "node \"a\" has no light"},
        {with_channel(R"("property": "scale.x", "keys": [[0]])"), "keys[0]: expected a key"},
        {with_channel(R"("property": "scale.x", "keys": [{"t": 0, "v": 0, "in": [1, 0]}])"),
         "keys[0].in: "},
        {with_channel(R"("property": "quaternion", "keys": [[0, 1]])"), "a list of 4"},
    };
    for (const auto& mistake : mistakes) {
        const std::string error = error_from([&] { scene_with(mistake.first); });
        CHECK(error.starts_with("test.scene.json: "));
        CHECK(error == Having(mistake.second));
    }
}

TEST_CASE("what is not a scene says what it is") {
    CHECK(error_from([] { load_text(" \n"); }) == Having("empty"));
    CHECK(error_from([] { load_text("Kaydara FBX"); }) == Having("not a scene file"));
    CHECK(error_from([] { load_text("{}"); }) == Having("neither"));
    CHECK(error_from([] { load_text(R"({"keyline": 2})"); }) == Having("version 2 is newer"));
}

TEST_CASE("an unknown field is warned of once, and kept wherever it stands") {
    const Loaded loaded = load_text(R"({"keyline": 1, "$schema": "s", "id": 18446744073709551615,
        "nodes": [{"name": "a", "scael": null, "camera": {"iso": [1]}}, {"scael": 2}],
        "clips": [{"take": 3, "channels": [{"node": "a", "property": "scale.x", "by": "b",
                                            "keys": [{"t": 0, "v": 1, "note": "n"}]}]}]})");
    CHECK(loaded.warnings.size() == 6);
    CHECK(loaded.warnings[1].text() == Having("nodes[0].scael"));
    CHECK(loaded.warnings[1].text() == Having("nearest known one is \"scale\""));
    const std::string saved = scene_file_text(loaded.scene, ".");
    for (const char* field :
         {R"("$schema": "s")", R"("id": 18446744073709551615)", R"("scael": null)", R"("iso": [1])",
          R"("take": 3)", R"("by": "b")", R"("note": "n")"}) {
        CHECK(saved == Having(field));
    }
    CHECK(load_text(saved).scene == loaded.scene);
}

TEST_CASE("a file is saved with one key or point to a line") {
    const std::string text = R"({
  "keyline": 1,
  "nodes": [
    {"name": "ball", "mesh": "sphere", "material": {"color": "#e4572e"}},
    {
      "name": "tour",
      "path": {
        "points": [
          [6, 2, 0],
          [0, 3, 0.1]
        ]
      }
    }
  ],
  "clips": [
    {
      "name": "main",
      "channels": [
        {
          "node": "ball",
          "property": "translation.y",
          "after": "cycle",
          "keys": [
            [0, 2],
            {"t": 0.6, "v": 0, "in": -6, "out": [0.1, 6]}
          ]
        }
      ]
    }
  ]
}
)";
    CHECK(scene_file_text(load_text(text).scene, ".") == text);
}

TEST_CASE("a number that could not be read back is not saved") {
    Scene scene = scene_with(R"("nodes": [{}])");
    scene.nodes.edit(0).scale.x = infinity;
    CHECK(error_from([&] { scene_file_text(scene, "."); }) == Having("out of range"));
}

TEST_CASE("every demo loads with no warning, and saving it changes no value") {
    int demos = 0;
    for (const auto& entry : std::filesystem::directory_iterator(source_file("scenes"))) {
        if (!entry.path().string().ends_with(".scene.json")) {
            continue;
        }
        CAPTURE(entry.path());
        ++demos;
        const Loaded loaded = load(entry.path());
        CHECK(loaded.warnings.empty());
        CHECK_FALSE(loaded.scene.title.empty());
        const std::string saved = scene_file_text(loaded.scene, source_file("scenes"));
        const Scene again = load_text(saved, entry.path()).scene;
        CHECK(again.clips == loaded.scene.clips);
        CHECK(again.stage == loaded.scene.stage);
        REQUIRE(again.nodes.size() == loaded.scene.nodes.size());
        for (NodeId id = 0; id < again.nodes.size(); ++id) {
            Object3D node = again.nodes[id];
            node.model = loaded.scene.nodes[id].model;  // each load reads its own
            CHECK(node == loaded.scene.nodes[id]);
        }
    }
    CHECK(demos >= 10);
}

}  // namespace
}  // namespace keyline::test
