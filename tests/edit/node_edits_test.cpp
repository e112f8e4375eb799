#include "viewer/edit/node_edits.hpp"

#include <keyline/io/save.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

#include "support/checks.hpp"
#include "support/scenes.hpp"
#include "support/scratch.hpp"
#include "support/small_model.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

struct RailScene {
    Scene scene = scene_with(R"("nodes": [
      {"name": "group", "children": [
        {"name": "rail", "path": {"type": "linear", "points": [[0, 0, 0], [10, 0, 0]]}},
        {"name": "cart", "follow": {"path": "rail"}}]},
      {"name": "table", "translation": [1, 2, 3], "rotation": [0, 90, 0], "scale": [2, 2, 2]},
      {"name": "cup", "translation": [5, 0, 0]}],
      "clips": [{"name": "ride", "channels": [{"node": "cart", "property": "follow.progress",
                                               "interp": "linear", "keys": [[0, 0], [2, 1]]}]}])");
    Selection selection;

    [[nodiscard]] NodeId id(std::string_view name) const { return node_named(scene, name); }

    [[nodiscard]] Vec3 position(std::string_view name, double time = 0, ClipId clip = 0) const {
        return Evaluator(scene, {clip}).world_at(id(name), time)[3];
    }

    void move_below(std::string_view name, NodeId parent, NodeId before = no_id) {
        selection.select(id(name));
        Evaluator evaluator(scene, {0});
        reparent_selected(scene, selection, evaluator.evaluate(0), parent, before);
    }
};

}  // namespace

TEST_CASE("a new node stands on the floor in view, at a size that suits the distance") {
    for (const double scale : {0.01, 1.0, 10'000.0}) {
        const Placement place =
            placement_in_view(Vec3(2.2, 5, 9) * scale, Vec3(2.2, 1, -0.9) * scale);
        const Object3D box = new_shape(Shape::box, place);
        CHECK(gap(box.scale / scale, Vec3(1)) < 1e-9);
        CHECK(gap(box.translation / scale, Vec3(2, 0.5, -1)) < 1e-9);
    }
}

TEST_CASE_FIXTURE(RailScene, "added nodes get names of their own, and are selected") {
    for (const char* expected : {"cup 2", "cup 3"}) {
        add_selected(scene, selection, {.name = "cup"});
        CHECK(selection.nodes == std::vector{id(expected)});
    }
    CHECK(unique_name(scene, "cup 2") == "cup 4");
}

TEST_CASE_FIXTURE(RailScene,
                  "a duplicate has its own children and keys, and follows its own path") {
    selection.nodes = {id("cart"), id("group")};
    duplicate_selected(scene, selection);
    CHECK(selection.nodes == std::vector{id("group 2")});
    CHECK(tree_order(scene).size() == 8);

    scene.nodes.edit(id("group 2")).translation.y = 7;
    CHECK(gap(position("cart 2", 0.5), Vec3(2.5, 7, 0)) < 1e-9);
    CHECK(gap(position("cart", 0.5), Vec3(2.5, 0, 0)) < 1e-9);
    CHECK(scene.clips[0].channels.size() == 2);
}

TEST_CASE_FIXTURE(RailScene, "deleting takes the children and their keys along") {
    selection.select(id("group"));
    delete_selected(scene, selection);
    CHECK(tree_order(scene) == std::vector{id("table"), id("cup")});
    CHECK(scene.clips[0].channels.empty());
    CHECK(selection.nodes.empty());
}

TEST_CASE_FIXTURE(RailScene, "a node that stops following loses the keys of its progress") {
    stop_following(scene, selection, id("cart"));
    CHECK(scene.clips[0].channels.empty());
    CHECK(position("cart", 1) == Vec3(0));
}

TEST_CASE_FIXTURE(RailScene, "a node stays in place under a new parent, and can be reordered") {
    move_below("cup", id("table"));
    CHECK(gap(scene.nodes[id("cup")].translation, Vec3(1.5, -1, 2)) < 1e-5);
    CHECK(gap(position("cup"), Vec3(5, 0, 0)) < 1e-5);
    CHECK(error_from([&] { move_below("table", id("cup")); }) == Having("table"));

    move_below("cup", no_id, id("group"));
    CHECK(*scene.roots == std::vector{id("cup"), id("group"), id("table")});
    CHECK(gap(position("cup"), Vec3(5, 0, 0)) < 1e-5);
}

TEST_CASE_FIXTURE(RailScene, "keys and followers find their nodes in the file, whatever the name") {
    const NodeId rail = id("rail");
    const NodeId cart = id("cart");
    for (const char* name : {"%s", "a##b", "<b>", "", "cup", "table/cup", "#0", "\"\\\n", " é "}) {
        CAPTURE(name);
        scene.nodes.edit(rail).name = name;
        scene.nodes.edit(cart).name = name;
        const Scene again = load_text(scene_file_text(scene, ".")).scene;
        CHECK(again.nodes[cart].name == name);
        CHECK(again.nodes[cart].follow->path == rail);
        CHECK(again.clips[0].channels[0].target.node == cart);
    }
}

TEST_CASE_FIXTURE(RailScene, "an imported model and its duplicate are saved as references") {
    const Scratch scratch;
    import_model(scene, selection,
                 load_gltf(scratch.write("m/fish.gltf", small_model)).scene.source);
    duplicate_selected(scene, selection);
    scene.nodes.edit(id("fish 2")).translation.y = 10;
    save(scene, scratch / "pond.scene.json");
    CHECK(contents(scratch / "pond.scene.json") == Having(R"("m/fish.gltf")"));
    CHECK(contents(scratch / "pond.scene.json") != Having("head"));

    scene = load(scratch / "pond.scene.json").scene;
    REQUIRE(scene.clips.size() == 5);
    const ClipId nod = find_clip(scene, "fish 2/nod");
    CHECK(gap(position("fish 2/head", 1, nod), Vec3(0, 12, -3)) < 1e-6);
    CHECK(gap(position("fish/head", 1, nod), Vec3(1, 0, 0)) < 1e-6);
}

TEST_CASE("the duplicate of a model has its edits, also after saving") {
    const Scratch scratch;
    (void)scratch.write("fish.gltf", small_model);
    Scene scene = load(scratch.write("pond.scene.json", R"({"keyline": 1,
      "nodes": [{"name": "fish", "model": "fish.gltf", "materials": [{"index": 0, "metallic": 0.25}],
                 "overrides": [{"node": "body", "translation": [4, 0, 0]},
                               {"node": "lens", "removed": true}]}],
      "clips": [
        {"name": "swim", "channels": [{"node": "fish/tail", "property": "translation.y", "keys": [[0, 7]]}]},
        {"model": "fish", "clip": "nod",
         "channels": [{"node": "fish/head", "property": "translation.y", "keys": [[0, 5]]}]},
        {"model": "fish", "clip": "wag", "removed": true}]})"))
                      .scene;
    reparent(scene, node_named(scene, "fish/tail"), node_named(scene, "fish"));
    Selection selection{.nodes = {node_named(scene, "fish")}};
    duplicate_selected(scene, selection);
    save(scene, scratch / "pond.scene.json");

    for (const Scene& both : {scene, load(scratch / "pond.scene.json").scene}) {
        const auto position = [&](std::string_view node, std::string_view clip) {
            return Vec3(
                Evaluator(both, {find_clip(both, clip)}).world_at(node_named(both, node), 0)[3]);
        };
        CHECK(tree_order(both).size() == 8);
        CHECK(both.clips.size() == 3);
        CHECK(both.materials[1].metallic == 0.25);
        CHECK(gap(position("fish 2/tail", "swim"), Vec3(0, 7, 0)) < 1e-6);
        CHECK(gap(position("fish 2/head", "fish 2/nod"), Vec3(4, 5, 0)) < 1e-6);
        CHECK(gap(position("fish/head", "fish 2/nod"), Vec3(4, 0, 0)) < 1e-6);
    }
}

TEST_CASE("another scene of a glTF is shown, with the nodes that were added") {
    Scene scene = load_text(R"({"asset": {"version": "2.0"}, "nodes": [{}, {}],
                                "scenes": [{"nodes": [0]}, {"nodes": [1]}]})")
                      .scene;
    Selection selection;
    const NodeId added = add_selected(scene, selection, {.name = "added"});
    CHECK(shown_gltf_scene(scene) == 0);
    show_gltf_scene(scene, selection, 1);
    CHECK(shown_gltf_scene(scene) == 1);
    CHECK(*scene.roots == std::vector<NodeId>{1, added});
}
