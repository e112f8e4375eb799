// A scene file that holds a glTF stores a reference to it, and only what was changed.
#include <keyline/io/save.hpp>
#include <keyline/scene/model.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

#include "support/checks.hpp"
#include "support/scenes.hpp"
#include "support/scratch.hpp"
#include "support/small_model.hpp"

namespace keyline::test {
namespace {

struct WithModel {
    Scratch scratch;
    std::filesystem::path model = scratch.write("models/pet.gltf", small_model);
    std::filesystem::path file = scratch / "pets.scene.json";

    [[nodiscard]] Scene read(const std::string& fields) const {
        return load_text(R"({"keyline": 1, )" + fields + "}", file).scene;
    }

    /// Saves and loads, checking that a second save would give the same text.
    [[nodiscard]] Scene through_file(const Scene& scene) const {
        save(scene, file);
        Scene again = load(file).scene;
        CHECK(scene_file_text(again, scratch.folder()) == contents(file));
        return again;
    }
};

const std::string two_pets = R"("nodes": [{"name": "cat", "model": "models\\pet.gltf"},
                                          {"name": "dog", "model": "models/pet.gltf"}])";

std::string outline(const Scene& scene) {
    std::string text;
    for (const NodeId id : tree_order(scene)) {
        const NodeId parent = scene.nodes[id].parent;
        text +=
            (parent == no_id ? "" : scene.nodes[parent].name) + ">" + scene.nodes[id].name + " ";
    }
    return text;
}

TEST_CASE_FIXTURE(WithModel, "a model's nodes, materials and clips join the scene") {
    const Scene scene = read(two_pets + R"(, "clips": [{"name": "own"}])");
    const NodeId head = node_named(scene, "dog/head");
    CHECK(head == node_named(scene, "dog/#1"));
    CHECK(head == node_named(scene, "dog/body/head"));
    CHECK(scene.meshes[scene.nodes[head].mesh].primitives[0].material == 1);
    CHECK(clip_name(scene, 0) == "own");
    CHECK(scene.clips[find_clip(scene, "dog/nod")].channels[0].target.node == head);
}

TEST_CASE_FIXTURE(WithModel, "an untouched model is a relative reference and nothing more") {
    save(load(model).scene, file);
    CHECK(contents(file) == Having(R"({"name": "pet", "model": "models/pet.gltf"})"));
    CHECK(contents(file) != Having("clips"));
    std::filesystem::create_directory(scratch / "other");
    CHECK(scene_file_text(load(file).scene, scratch / "other") == Having("../models/pet.gltf"));
}

TEST_CASE_FIXTURE(WithModel, "only the curve that was edited is stored") {
    Scene scene = read(two_pets);
    const ClipId clip = find_clip(scene, "dog/nod");
    edit_curves(scene.clips.edit(clip).channels.edit(0))[1].keys[1].value = 7;
    CHECK(through_file(scene).clips == scene.clips);
    CHECK(contents(file) == Having("translation.y"));
    CHECK(contents(file) != Having("translation.x"));
}

TEST_CASE_FIXTURE(WithModel, "clips and channels that were deleted stay deleted") {
    Scene scene = read(two_pets);
    scene.clips.erase(1);
    scene.clips.edit(0).channels.erase(0);
    scene.clips.edit(2).name = "swish";
    CHECK(through_file(scene).clips == scene.clips);
}

TEST_CASE_FIXTURE(WithModel, "edits to a model's tree and values come back") {
    Scene scene = read(two_pets);
    const auto node = [&](const char* reference) { return node_named(scene, reference); };
    reparent(scene, node("cat/head"), node("cat"), 0);
    reparent(scene, node("cat/body"), node("cat/head"));
    add_node(scene, {.name = "hat"}, node("cat/head"));
    reparent(scene, node("cat/tail"), node("hat"));
    scene.nodes.edit(node("cat/lens")).camera.reset();
    scene.nodes.edit(node("cat/body")).quaternion.reset();
    scene.nodes.edit(node("cat/tail")).name = "head";
    add_node(scene, {.name = "copy", .mesh = scene.nodes[node("dog/head")].mesh});
    remove_node(scene, node("dog/body"));
    scene.materials.edit(1).roughness = 0.25;

    const Scene again = through_file(scene);
    CHECK(outline(again) == outline(scene));
    CHECK_FALSE(again.nodes[node_named(again, "cat/lens")].camera);
    CHECK(again.nodes[node_named(again, "cat/body")].transform().rotation == no_rotation);
    CHECK(again.nodes[node_named(again, "copy")].mesh == 1);
    CHECK(again.materials[1].roughness == 0.25);
    CHECK(again.materials[0].roughness == 1);

    CHECK(error_from([&] { remove_node(scene, node("dog")); }) == Having("\"copy\" draws a mesh"));
    CHECK(error_from([&] { reparent(scene, node("hat"), no_id); }) == Having("stay within"));
}

TEST_CASE_FIXTURE(WithModel, "an edited glTF comes back from a scene file as that glTF") {
    Scene scene = load(model).scene;
    scene.nodes.edit(2).scale.x = 3;
    add_node(scene, {.name = "hat", .shape = Shape::cone}, 1);
    edit_curves(scene.clips.edit(1).channels.edit(0))[0].keys[0].value = 4;
    Scene again = open_held_model(through_file(scene));
    CHECK(again.source->file == scene.source->file);
    again.source = scene.source;
    CHECK(again == scene);
}

TEST_CASE_FIXTURE(WithModel, "a colour channel on a model's mesh moves its material") {
    const Scene scene = read(two_pets + R"(, "clips": [{"channels": [
        {"node": "dog/head", "property": "material.color.g", "keys": [[0, 1]]}]}])");
    CHECK(scene.clips[0].channels[0].target == Target{no_id, Property::material_color, 1});
    CHECK(through_file(scene).clips == scene.clips);
}

TEST_CASE_FIXTURE(WithModel, "a model cannot be a scene file, or be placed inside itself") {
    scratch.write("pets.scene.json", R"({"keyline": 1, "nodes": [{"model": "pets.scene.json"}]})");
    CHECK(error_from([&] { load(file); }) == Having("not a scene file"));
    CHECK(error_from([&] {
              (void)read(R"("nodes": [{"model": "models/pet.gltf",
                                       "overrides": [{"node": "head", "children": ["body"]}]}])");
          }) == Having("inside itself"));
}

}  // namespace
}  // namespace keyline::test
