// Saving a glTF that was opened: what was not edited stays, and every edit is written.
#include <algorithm>

#include <fmt/core.h>

#include <keyline/analysis/camera_moves.hpp>
#include <keyline/io/gltf/gltf.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/model.hpp>
#include <keyline/scene/tree.hpp>

#include "builder.hpp"
#include "support/checks.hpp"
#include "support/project_paths.hpp"
#include "support/scenes.hpp"
#include "support/scratch.hpp"

using namespace keyline;
using namespace keyline::test;
namespace fs = std::filesystem;

namespace {

constexpr std::string_view odd_extras =
    R"({"none":null,"big":18446744073709551615,"low":-9223372036854775808,"real":1.0})";

/// Three samplers share one accessor of times, and all the keys share one view.
GltfBuilder rig_data() {
    GltfBuilder gltf;
    gltf.view(raw_bytes<float>(
        {0, 1, 2, 0, 0, 0, 1, 2, 3, 4, 5, 6, 1, 1, 1, 2, 2, 2, 1, 1, 1, 0.5, 0.75, 1}));
    gltf.accessor(
        R"("bufferView":0,"componentType":5126,"count":3,"type":"SCALAR","min":[0],"max":[2])");
    gltf.accessor(R"("bufferView":0,"byteOffset":12,"componentType":5126,"count":3,"type":"VEC3")");
    gltf.accessor(R"("bufferView":0,"byteOffset":48,"componentType":5126,"count":3,"type":"VEC3")");
    gltf.accessor(
        R"("bufferView":0,"byteOffset":84,"componentType":5126,"count":3,"type":"SCALAR")");
    gltf.triangle();
    return gltf;
}

std::string rig_members(std::string_view more = "") {
    return fmt::format(R"({}"extras":{},)", more, odd_extras) +
           R"("scenes":[{"nodes":[0,3,4]},{"nodes":[3]}],
      "nodes":[{"name":"hip","children":[1,2],"extras":{"b":1,"a":2}},{},{"name":"arm","mesh":0,"matrix":[1,0,0,0,0,1,0,0,0,0,1,0,0,1,0,1]},
               {"name":"eye","camera":0},{"name":"twin","camera":0}],
      "meshes":[{"primitives":[{"attributes":{"POSITION":4},"material":0}]}],
      "materials":[{"name":"skin","extras":[1],"extensions":{"KHR_materials_ior":{"ior":1.4}}}],
      "cameras":[{"type":"perspective","perspective":{"yfov":1,"znear":0.1},"extras":3}],
      "animations":[{"name":"wave","extras":{"loop":true},
        "samplers":[{"input":0,"output":1,"extras":"s"},{"input":0,"output":2},{"input":0,"output":3}],
        "channels":[{"sampler":0,"target":{"node":0,"path":"translation"},"extras":"c"},{"sampler":1,"target":{"node":4,"path":"scale"}},
          {"sampler":2,"target":{"path":"pointer","extensions":{"KHR_animation_pointer":{"pointer":"/cameras/0/perspective/yfov"}}}},
          {"sampler":2,"target":{"path":"pointer","extensions":{"KHR_animation_pointer":{"pointer":"/materials/0/alphaCutoff"}}}}]}])";
}

struct OpenRig {
    Scratch scratch;
    fs::path in = scratch.write("in.glb", rig_data().glb(rig_members()));
    fs::path out = scratch / "out.glb";
    Scene scene = load(in).scene;

    Scene saved() const {
        save(scene, out);
        return load(out).scene;
    }
    bool same_json(std::string_view path) const { return json_in(in, path) == json_in(out, path); }
};

std::vector<Key>& keys_of(Scene& scene, std::uint32_t channel) {
    return edit_curves(scene.clips.edit(0).channels.edit(channel)).front().keys;
}

std::size_t files_in(const fs::path& folder) {
    return static_cast<std::size_t>(
        std::distance(fs::directory_iterator(folder), fs::directory_iterator()));
}

}  // namespace

TEST_CASE_FIXTURE(OpenRig, "gltf: with no edits, a file is saved byte for byte") {
    keys_of(scene, 0);  // opening a channel for editing is no edit
    saved();
    CHECK(contents(out) == contents(in));
    const fs::path text = scratch.write("in.gltf", rig_data().text(rig_members()));
    save(load(text).scene, scratch / "out.gltf");
    CHECK(contents(scratch / "out.gltf") == contents(text));
    CHECK(lost_in_gltf(scene).empty());
}

TEST_CASE_FIXTURE(
    OpenRig, "gltf: editing one of three samplers that share their times changes that one alone") {
    keys_of(scene, 0)[1].time = 0.5;
    const Scene back = saved();
    CHECK(stray_between(scene, back).distance < 1e-6);
    CHECK(back.clips[0].channels[0].packed()->times.size() == 4);
    CHECK((back.clips[0].channels[1] == scene.clips[0].channels[1]));
    CHECK((back.clips[0].channels[2] == scene.clips[0].channels[2]));
    CHECK(json_in(out, "extras") == odd_extras);
    for (const auto* path :
         {"nodes", "meshes", "materials", "cameras", "scenes", "animations/0/channels",
          "animations/0/extras", "animations/0/samplers/0/extras", "animations/0/samplers/1",
          "accessors/0"}) {
        CAPTURE(path);
        CHECK(same_json(path));
    }
}

TEST_CASE_FIXTURE(OpenRig, "gltf: saving again and again does not grow the file") {
    for (const std::string_view more : {"", R"("extensionsUsed":["ACME_rig"],)"}) {
        scratch.write("out.glb", rig_data().glb(rig_members(more)));
        const std::string length = json_in(out, "buffers/0/byteLength");
        std::vector<std::uintmax_t> sizes;
        for (int round = 0; round < 6; ++round) {
            scene = load(out).scene;
            keys_of(scene, 0)[1].value += 1;
            CHECK(stray_between(scene, saved()).distance < 1e-6);
            CHECK(json_in(out, "buffers/0/byteLength") == length);
            sizes.push_back(fs::file_size(out));
        }
        CHECK(sizes.back() == sizes.front());
    }
}

TEST_CASE_FIXTURE(OpenRig,
                  "gltf: nodes that are renamed, moved, re-parented and added are written") {
    scene.nodes.edit(0).name = "pelvis \"%s\"";
    scene.nodes.edit(2).scale = {1, 2, 1};
    reparent(scene, 3, 2);
    add_node(scene, {.name = "box", .rotation = {0, 30, 0}, .shape = Shape::box, .light = Light()},
             0);
    const Scene back = saved();
    CHECK(stray_between(scene, back).distance < 1e-9);
    CHECK(stray_between(scene, back).degrees < 1e-9);
    CHECK(json_in(out, "nodes/0") ==
          R"({"name":"pelvis \"%s\"","children":[1,2,5],"extras":{"b":1,"a":2}})");
    CHECK(json_in(out, "nodes/1") == "{}");
    CHECK(json_in(out, "nodes/2/matrix") == "null");
    CHECK(json_in(out, "scenes") == R"([{"nodes":[0,4]},{}])");
    CHECK((*back.nodes[5].light == Light()));
    CHECK(back.meshes[back.nodes[5].mesh].primitives.at(0).indices.size() == 36);
    CHECK(same_json("animations"));
}

TEST_CASE_FIXTURE(OpenRig, "gltf: a removed node takes along what only it used") {
    remove_node(scene, 2);
    const Scene back = saved();
    CHECK(back.nodes.size() == 4);
    CHECK(stray_between(scene, back).distance < 1e-9);
    CHECK((back.meshes.empty() && back.materials.empty()));
    CHECK(json_in(out, "animations/0/channels/3") == "null");
    CHECK(json_in(out, "buffers/0/byteLength") == "96");
}

TEST_CASE_FIXTURE(OpenRig, "gltf: with an unknown extension, nothing that stays is renumbered") {
    scratch.write(
        "in.glb",
        rig_data().glb(rig_members(
            R"("extensionsUsed":["ACME_rig"],"extensions":{"ACME_rig":{"node":4,"accessor":4}},)")));
    scene = load(in).scene;
    remove_node(scene, 1);
    scene.clips.erase(0);
    const Scene back = saved();
    CHECK((back.meshes[0] == scene.meshes[0]));
    CHECK(tree_order(back) == tree_order(scene));
    CHECK(back.clips.empty());
    for (const auto* path : {"extensions", "nodes/4", "accessors/4"}) {
        CHECK(same_json(path));
    }
}

TEST_CASE_FIXTURE(OpenRig,
                  "gltf: an edit to a shared camera, or to a material, changes just that") {
    scene.nodes.edit(3).camera.edit().near = 0.5;
    keys_of(scene, 2)[0].value = 90;
    scene.materials.edit(0).roughness = 0.25;
    const Scene back = saved();
    CHECK(back.nodes[3].camera->near == 0.5);
    CHECK((back.nodes[4].camera == scene.nodes[4].camera));
    const Evaluator evaluator(back, {0});
    CHECK(gap(evaluator.value_at({3, Property::camera_fov}, 0, 0), 90) < 1e-4);
    CHECK(gap(evaluator.value_at({4, Property::camera_fov}, 0, 0), glm::degrees(0.5)) < 1e-4);
    CHECK(json_in(out, "cameras/1/extras") == "3");
    CHECK(
        json_in(out, "materials/0") ==
        R"({"name":"skin","extras":[1],"extensions":{"KHR_materials_ior":{"ior":1.4}},"pbrMetallicRoughness":{"roughnessFactor":0.25}})");
}

TEST_CASE_FIXTURE(
    OpenRig, "gltf: clips that are copied, renamed, trimmed, lengthened and empty are written") {
    Clip copy = scene.clips[0];
    copy.name = "short";
    copy.duration = 1.5;
    scene.clips.push_back(copy);
    scene.clips.push_back(Clip{.name = "empty", .duration = 3});
    scene.clips.edit(0).name = "long";
    scene.clips.edit(0).duration = 4;
    const Scene back = saved();
    REQUIRE(back.clips.size() == 3);
    for (ClipId clip = 0; clip < 3; ++clip) {
        CHECK(back.clips[clip].name == scene.clips[clip].name);
        CHECK(duration_of(back.clips[clip]) == duration_of(scene.clips[clip]));
        CHECK(stray_between(scene, back, clip).distance < 1e-6);
    }
}

TEST_CASE("gltf: a glow that a file has beyond 1 stays so when its strength is edited") {
    Scene scene = GltfBuilder().load(R"("materials":[{"emissiveFactor":[4,2,0]}])").scene;
    scene.materials.edit(0).emissive_strength = 3;
    const Scratch scratch;
    save(scene, scratch / "out.glb");
    CHECK((load(scratch / "out.glb").scene.materials[0] == scene.materials[0]));
}

TEST_CASE("gltf: a joint that is taken out of its skeleton draws a warning") {
    const Scratch scratch;
    Scene scene = load(source_file("assets/koi.glb")).scene;
    CHECK(said(save(scene, scratch / "out.glb")) == "");
    reparent(scene, scene.skins[0].joints.back(), no_id);
    CHECK(said(save(scene, scratch / "out.glb")) == Having("no common root"));
}

TEST_CASE("gltf: unknown chunks of a .glb are kept, or their loss is told") {
    const std::string chunk("\4\0\0\0ACMEdata", 12);
    const Scene scene = load_text(join_glb(R"({"asset":{"version":"2.0"}})", "", chunk)).scene;
    const Scratch scratch;
    CHECK(save(scene, scratch / "out.glb").empty());
    CHECK(contents(scratch / "out.glb").ends_with(chunk));
    CHECK(said(save(scene, scratch / "out.gltf")) == Having("chunks"));
}

TEST_CASE("gltf: a camera path and a second model can be added to an opened glTF") {
    const Scratch scratch;
    Scene scene = load(source_file("assets/koi.glb")).scene;
    const Scene before = scene;
    const NodeId path =
        add_node(scene, {.name = "tour",
                         .path = PathPart{{.points = {{3, 1, 0}, {0, 2, 3}, {-3, 1, 0}, {0, 1, -3}},
                                           .closed = true}}});
    add_node(scene,
             {.name = "watcher", .camera = Camera(), .follow = Follow{.path = path, .look_at = 0}});
    attach_model(scene, add_node(scene, {.name = "rig", .translation = {5, 0, 0}}),
                 load(scratch.write("rig.glb", rig_data().glb(rig_members()))).scene.source);
    CHECK(lost_in_gltf(scene).at(0) == "the path \"tour\"");
    CHECK(said(save(scene, scratch / "out.glb")) == Having("the path \"tour\""));
    const Scene back = load(scratch / "out.glb").scene;
    REQUIRE(back.clips.size() == scene.clips.size());
    for (const ClipId clip : {ClipId{0}, scene.clips.size() - 1}) {
        const Stray stray = stray_between(scene, back, clip);
        CHECK(stray.distance < 1e-3);
        CHECK(stray.degrees < 0.05);
    }
    CHECK((back.meshes[0] == before.meshes[0] && back.skins[0] == before.skins[0]));
    CHECK((back.clips[0].channels[0] == before.clips[0].channels[0]));
}

TEST_CASE_FIXTURE(OpenRig,
                  "gltf: a fly-around in a clip of its own leaves the file's clips alone") {
    add_fly_around(scene, std::vector<ClipId>{0});
    const Scene back = saved();
    REQUIRE(back.clips.size() == scene.clips.size());
    CHECK(back.clips[0].channels.size() == scene.clips[0].channels.size());
    for (const ClipId clip : {ClipId{0}, scene.clips.size() - 1}) {
        CHECK(stray_between(scene, back, clip).distance < 1e-3);
    }
}

TEST_CASE("gltf: a .gltf never writes over the files of another") {
    const Scratch scratch;
    const GltfBuilder data = rig_data();
    scratch.write("a/next.bin", data.bytes);
    scratch.write("a/maps/skin 1.png", png_of(1));
    scratch.write("shared.png", png_of(2));
    const fs::path first = scratch.write(
        "a/first.gltf",
        data.text(rig_members(R"("images":[{"uri":"maps/skin%201.png"},{"uri":"../shared.png"}],)"),
                  "next.bin"));
    Scene scene = load(first).scene;
    keys_of(scene, 0)[1].value = 9;

    SUBCASE("under a new name, even that of the old buffer") {
        for (int round = 0; round < 2; ++round) {
            keys_of(scene, 0)[1].value += 1;
            save(scene, scratch / "a/next.gltf");
            CHECK(stray_between(scene, load(scratch / "a/next.gltf").scene).distance < 1e-6);
        }
        CHECK(contents(scratch / "a/next.bin") == data.bytes);
        CHECK(json_in(scratch / "a/next.gltf", "images") == json_in(first, "images"));
        CHECK(files_in(scratch / "a") == 5);
    }
    SUBCASE("in another folder, where its images come along") {
        scratch.write("b/c/shared.png", "another picture");
        save(scene, scratch / "b/c/é #1%.gltf");
        fs::remove_all(scratch / "a");
        const Scene back = load(scratch / "b/c/é #1%.gltf").scene;
        CHECK(contents(scratch / "b/c/maps/skin 1.png") == png_of(1));
        CHECK(as_text(back.images[1].encoded.span()) == png_of(2));
        CHECK(contents(scratch / "b/c/shared.png") == "another picture");
    }
    SUBCASE("in place, where no stray files gather") {
        for (int round = 0; round < 3; ++round) {
            keys_of(scene, 0)[1].value += 1;
            save(scene, first);
            CHECK(json_in(first, "buffers/0/uri") == R"("first.bin")");
            CHECK(stray_between(scene, load(first).scene).distance < 1e-6);
            CHECK(files_in(scratch / "a") == 4);
        }
    }
    SUBCASE("or leaves any behind when it fails") {
        scratch.write("a/taken.gltf/inside", "");
        CHECK(error_from([&] { save(scene, scratch / "a/taken.gltf"); }) == Having("folder"));
        CHECK(!fs::exists(scratch / "a/taken.bin"));
    }
}

TEST_CASE(
    "gltf: a file from outside the model's folder is packed only if it is an image, or by "
    "consent") {
    const Scratch scratch;
    scratch.write("notes.txt", "private words");
    scratch.write("model-2/a.png", png_of(1));
    scratch.write("model/.keep", "");
    fs::create_symlink(scratch / "notes.txt", scratch / "model/link.png");
    const auto with_image = [&](std::string_view uri) {
        return load(scratch.write("model/m.gltf", GltfBuilder().text(fmt::format(
                                                      R"("images":[{{"uri":"{}"}}])", uri))))
            .scene;
    };
    const fs::path out = scratch / "out.glb";
    for (const std::string_view uri : {"../notes.txt", "link.png"}) {
        const Scene scene = with_image(uri);
        CHECK(outside_files(scene) == std::vector{fs::canonical(scratch / "notes.txt")});
        CHECK(error_from([&] { save(scene, out); }) == Having("--pack-outside-files"));
        CHECK(!fs::exists(out));
    }
    save(with_image("link.png"), out, {.pack_outside_files = true});
    CHECK(contents(out) == Having("private words"));
    save(with_image("../model-2/a.png"), out);
    CHECK(as_text(load(out).scene.images[0].encoded.span()) == png_of(1));
}

TEST_CASE("gltf: an edited channel with a key of four zeros can be saved in a scene file") {
    const Scratch scratch;
    GltfBuilder builder;
    builder.floats({0, 1}, 1);
    builder.floats({0, 0, 0, 0, 0, 1, 0, 0}, 4);
    Scene scene = load(scratch.write("m.gltf", builder.text(R"("nodes": [{"name": "a"}],
        "animations": [{"samplers": [{"input": 0, "output": 1}],
          "channels": [{"sampler": 0, "target": {"node": 0, "path": "rotation"}}]}])")))
                      .scene;
    for (Curve& curve : edit_curves(scene.clips.edit(0).channels.edit(0))) {
        curve.keys[1].time = 2;
    }
    save(scene, scratch / "m.scene.json");
    const Scene back = load(scratch / "m.scene.json").scene;
    const Evaluator evaluator(back, {0});
    CHECK(degrees_between(evaluator.local_at(node_named(back, "m/a"), 0).rotation, no_rotation) ==
          0);
    CHECK(evaluator.duration() == 2);
}
