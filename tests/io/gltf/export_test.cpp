// Writing a scene as a glTF: exactly where glTF can say it, and closely where it cannot.
#include <algorithm>

#include <fmt/core.h>

#include <keyline/io/gltf/gltf.hpp>
#include <keyline/pose/bounds.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/geometry.hpp>

#include "builder.hpp"
#include "support/checks.hpp"
#include "support/project_paths.hpp"
#include "support/scenes.hpp"
#include "support/scratch.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

Scene through_gltf(const Scene& scene, std::string_view name = "out.glb",
                   const SaveOptions& options = {}) {
    const Scratch scratch;
    save(scene, scratch / name, options);
    // Read from where nothing lies beside it, which shows that it needs nothing else.
    const Loaded loaded = load_text(contents(scratch / name), scratch / "elsewhere" / name);
    CHECK(said(loaded.warnings) == "");
    return loaded.scene;
}

/// A node "a" with these channels, which carries "b" ten metres off.
Scene keyed_scene(std::string_view channels, double duration = 4) {
    return scene_with(fmt::format(
        R"("nodes":[{{"name":"a","translation":[0,0,7],"children":[{{"name":"b","translation":[10,0,0]}}]}}],
        "clips":[{{"duration":{},"channels":[{}]}}])",
        duration, channels));
}

void check_within_promise(const Scene& scene, const Scene& back, ClipId clip = 0) {
    const Stray stray = stray_between(scene, back, clip);
    CHECK(stray.distance < 1e-3);
    CHECK(stray.degrees < 0.05);
    CHECK(gap(duration_of(back.clips[clip]), duration_of(scene.clips[clip])) < 1e-5);
}

}  // namespace

TEST_CASE("gltf: step, linear and Hermite curves are written exactly") {
    struct Case {
        std::string_view channels;
        Interp interp;
        std::size_t keys;
    };
    for (
        const Case& test : std::initializer_list<Case>{
            {R"({"node":"a","property":"translation.x","interp":"step","keys":[[1,1],[2,5],[4,2]]})",
             Interp::step, 3},
            {R"({"node":"a","property":"translation.x","interp":"linear","keys":[[0,1],[4,5]]},
                 {"node":"a","property":"translation.y","interp":"linear","keys":[[1,0],[2,3]]})",
             Interp::linear, 4},
            {R"({"node":"a","property":"translation.x","keys":[[0,1],{"t":1,"v":2,"in":-3,"out":4},[4,0]]},
                 {"node":"a","property":"translation.y","interp":"linear","keys":[[0.5,0],[3,3]]})",
             Interp::cubic, 5},
            {R"({"node":"a","property":"translation.x","interp":"linear","keys":[[0,0],[1,1],[1,5],[4,7]]})",
             Interp::linear, 4},
            {R"({"node":"a","property":"translation.x","keys":[[0,0],{"t":1,"v":2,"interp":"step"},[2,5],[4,0]]})",
             Interp::cubic, 5},
            {R"({"node":"a","property":"translation.x","tangent":"catmull-rom","keys":[[-1,0],[2,1],[5,-3]]})",
             Interp::cubic, 3},
            {R"({"node":"a","property":"translation.x","keys":[[0,0],[1,1]]})", Interp::cubic, 3},
            {R"({"node":"a","property":"translation.x","after":"ping-pong","keys":[[0,0],[0.25,3],[1,1]]})",
             Interp::cubic, 9},
            {R"({"node":"a","property":"translation.x","before":"linear","after":"cycle-offset","interp":"linear","keys":[[1,0],[1.5,3],[2.5,1]]})",
             Interp::linear, 6},
            {R"({"node":"a","property":"quaternion","interp":"linear","keys":[[0,[0,0,0,1]],[4,[0,0.8,0,0.6]]]})",
             Interp::linear, 2},
        }) {
        CAPTURE(test.channels);
        const Scene scene = keyed_scene(test.channels);
        const Scene back = through_gltf(scene);
        CHECK(stray_between(scene, back).distance < 5e-6);
        const PackedKeys& keys = *back.clips[0].channels[0].packed();
        CHECK(keys.interp == test.interp);
        CHECK(keys.times.size() == test.keys);
        CHECK(std::ranges::adjacent_find(keys.times, std::greater_equal()) == keys.times.end());
        CHECK((keys.times.front() >= 0 && keys.times.back() == 4));
    }
}

TEST_CASE("gltf: a cycle that jumps at its seams is unrolled, within a limit") {
    constexpr std::string_view saw =
        R"({"node":"a","property":"translation.x","before":"cycle","after":"cycle","interp":"linear","keys":[[0.7,0],[1,1]]})";
    const Scene scene = keyed_scene(saw);
    CHECK(stray_between(scene, through_gltf(scene)).distance < 5e-6);
    CHECK(error_from([&] { through_gltf(keyed_scene(saw, 1e9)); }) == Having("limit"));
}

TEST_CASE("gltf: what glTF cannot say is fitted with few keys, to a millimetre in the world") {
    for (
        const std::string_view channels : {
            R"({"node":"a","property":"rotation.y","keys":[[0,0],[4,720]]},{"node":"a","property":"rotation.x","keys":[[1,0],[3,50]]})",
            R"({"node":"a","property":"scale.x","keys":[{"t":0,"v":1,"out":[3,0.5]},{"t":4,"v":3,"in":[-0.2,-1]}]})",
            R"({"node":"a","property":"quaternion","after":"ping-pong","interp":"linear","keys":[[0,[0,0,0,1]],[1.5,[0,0.8,0,0.6]]]})",
            R"({"node":"a","property":"translation.x","basis":"bspline","keys":[[0,0],[0.5,4],[3,-2],[3.5,1],[4,0]]})",
        }) {
        CAPTURE(channels);
        const Scene scene = keyed_scene(channels);
        const Scene back = through_gltf(scene);
        check_within_promise(scene, back);
        CHECK(key_count(back.clips[0]) < 50);
        CHECK(!lost_in_gltf(scene).empty());
    }
}

TEST_CASE("gltf: a follower goes where it did, whatever its parent does") {
    const Scene scene = scene_with(R"("nodes":[
        {"name":"track","translation":[0,1,0],"path":{"closed":true,"points":[[6,2,0],[0,3,6],[-6,1,0],[0,2,-6]]}},
        {"name":"still","rotation":[10,20,30],"translation":[1,2,3],"children":[{"name":"one","follow":{"path":"track","look_at":"busy"}}]},
        {"name":"busy","scale":[1,3,1],"children":[{"name":"two","scale":[-1,2,1],"rotation":[0,0,20],"follow":{"path":"track","up":"transport"},
          "children":[{"name":"lamp","translation":[0,0,2]}]}]}],
        "clips":[{"duration":6,"channels":[{"node":"busy","property":"translation.x","keys":[[0,0],[3,2]]}]}])");
    const Scene back = through_gltf(scene);
    check_within_promise(scene, back);
    CHECK(back.nodes[node_named(back, "one")].parent == node_named(back, "still"));
    CHECK(back.nodes[node_named(back, "two")].parent == no_id);
    CHECK(key_count(back.clips[0]) < 150);
}

TEST_CASE("gltf: linear keys keep the same promise, even where rotations are not slerped") {
    for (
        const std::string_view channels : {
            R"({"node":"a","property":"translation.x","keys":[[0,0],{"t":1,"v":2,"interp":"step"},[2,5],[4,0]]})",
            R"({"node":"a","property":"rotation.y","keys":[[0,0],[4,400]]},{"node":"a","property":"scale.x","keys":[[1,1],[3,2]]})",
            R"({"node":"a","property":"quaternion","interp":"linear","keys":[[0,[0,0,0,1]],[4,[0,0.8,0,0.6]]]})",
        }) {
        CAPTURE(channels);
        const Scene scene = keyed_scene(channels);
        // The second time, the cubic keys are those of an opened glTF.
        for (const Scene& from : {scene, through_gltf(scene)}) {
            const Scene back = through_gltf(from, "out.glb", {.linear_keys = true});
            check_within_promise(from, back);
            CHECK(key_count(back.clips[0]) < 1500);
            for (const Channel& channel : back.clips[0].channels) {
                CHECK(channel.packed()->interp == Interp::linear);
            }
        }
    }
    // Blending number by number is off by up to 0.0041 t^3 radians in a turn of t. For half a
    // millimetre at ten metres, this turn of 106 degrees therefore takes nine pieces at least.
    const Scene turn = keyed_scene(
        R"({"node":"a","property":"quaternion","interp":"linear","keys":[[0,[0,0,0,1]],[4,[0,0.8,0,0.6]]]})");
    CHECK(key_count(through_gltf(turn, "out.glb", {.linear_keys = true}).clips[0]) >= 10);
}

TEST_CASE("gltf: a colour beyond 1 goes into the strength, and so into its keys") {
    const Scene back = through_gltf(scene_with(
        R"("nodes":[{"name":"a","light":{"color":[4,2,0]},"mesh":"box","material":{"emissive":[2,1,0]}}],
        "clips":[{"channels":[{"node":"a","property":"light.intensity","interp":"linear","keys":[[0,0],[2,6]]},
          {"node":"a","property":"material.emissive.b","interp":"linear","keys":[[0,0],[2,2]]}]}])"));
    Evaluator evaluator(back, {0});
    const Pose& pose = evaluator.evaluate(1);
    CHECK(gap(pose.light(0).color, Vec3(1, 0.5, 0)) == 0);
    CHECK(gap(pose.light(0).intensity, 12) < 1e-6);
    CHECK(gap(pose.shared_material(0).emissive, Vec3(1, 0.5, 0.5)) < 1e-6);
    CHECK(pose.shared_material(0).emissive_strength == 2);
}

TEST_CASE("gltf: zoom, light and colour go through pointers") {
    const Scene scene = scene_with(
        R"("nodes":[{"name":"a","camera":{"focal_length":50},"light":{"type":"spot"},"mesh":"box"},{"name":"b","mesh":"box"}],
        "clips":[{"channels":[{"node":"a","property":"camera.focal_length","interp":"linear","keys":[[0,18],[2,90]]},
          {"node":"a","property":"light.intensity","interp":"linear","keys":[[0,0],[2,8]]},
          {"node":"a","property":"light.outer_angle","interp":"linear","keys":[[0,20],[2,40]]},
          {"node":"a","property":"material.emissive_strength","interp":"linear","keys":[[0,1],[2,3]]},
          {"node":"a","property":"material.color.a","interp":"linear","keys":[[0,1],[2,0]]}]}])");
    const Scene back = through_gltf(scene, "out.gltf");
    Evaluator evaluator(back, {0});
    const Pose& pose = evaluator.evaluate(0.5);
    const auto material_of = [&](NodeId node) {
        return pose.shared_material(back.meshes[back.nodes[node].mesh].primitives.at(0).material);
    };
    CHECK(gap(glm::degrees(yfov_of(pose.camera(0).focal_length)), glm::degrees(yfov_of(36))) <
          0.05);
    CHECK(gap(pose.light(0).intensity, 2) < 1e-6);
    CHECK(gap(pose.light(0).outer_angle, 25) < 1e-4);
    CHECK(gap(material_of(0).color.a, 0.75) < 1e-6);
    CHECK(gap(material_of(0).emissive_strength, 1.5) < 1e-6);
    CHECK(material_of(0).alpha_mode == AlphaMode::blend);
    CHECK(material_of(1).color.a == 1);
}

TEST_CASE("gltf: shapes, surfaces, tubes and text become meshes") {
    const Scene scene = scene_with(
        R"("nodes":[{"name":"a","mesh":"torus","translation":[-9,0,0]},{"name":"b","mesh":"torus"},
        {"name":"sheet","surface":{"points":[[[0,0,0],[0,9,9]],[[9,0,0],[9,-9,-9]]]}},
        {"name":"tube","path":{"points":[[0,0,0],[1,1,1]],"thickness":0.1}},{"name":"word","text":{"string":"Hi"}},
        {"name":"guide","path":{"points":[[0,0,0],[1,1,1]]}}])");
    const Scene back = through_gltf(scene, "out.gltf");
    GeometryCache geometry;
    const Box want = exact_bounds(Evaluator(scene, {}).evaluate(0), geometry);
    geometry.clear();
    const Box got = exact_bounds(Evaluator(back, {}).evaluate(0), geometry);
    CHECK(gap(got.min, want.min) + gap(got.max, want.max) < 1e-6);
    CHECK(back.meshes.size() == 4);
    CHECK(back.nodes[0].mesh == back.nodes[1].mesh);
    CHECK(back.materials[back.meshes[back.nodes[2].mesh].primitives.at(0).material].double_sided);
    CHECK(back.nodes[node_named(back, "guide")].mesh == no_id);
}

TEST_CASE("gltf: held models come along with their extensions, and copies share their data") {
    const Scratch scratch;
    GltfBuilder gltf;
    gltf.triangle();
    gltf.floats({0, 1}, 1);
    gltf.floats({0, 0, 0, 1, 2, 3}, 3);
    for (const int number : {1, 2}) {
        scratch.write(fmt::format("{}.png", number), png_of(static_cast<unsigned char>(number)));
        scratch.write(fmt::format("{}.gltf", number),
                      gltf.text(fmt::format(R"("images":[{{"uri":"{}.png"}}],)", number) + R"(
            "extensionsUsed":["KHR_materials_clearcoat"],"textures":[{"source":0}],"nodes":[{"mesh":0}],
            "materials":[{"emissiveTexture":{"index":0},"extras":{"index":0},"extensions":{"KHR_materials_clearcoat":{"clearcoatTexture":{"index":0}}}}],
            "meshes":[{"primitives":[{"attributes":{"POSITION":0},"material":0}]}],
            "animations":[{"samplers":[{"input":1,"output":2}],"channels":[{"sampler":0,"target":{"node":0,"path":"translation"}}]}])"));
    }
    const Scene scene =
        load_text(
            R"({"keyline":1,"nodes":[{"name":"a","model":"1.gltf"},{"name":"b","model":"2.gltf","scale":[2,2,2]},
        {"name":"c","model":"2.gltf"}]})",
            scratch / "three.scene.json")
            .scene;
    save(scene, scratch / "out.gltf");
    const Loaded loaded = load_text(contents(scratch / "out.gltf"), scratch / "elsewhere/out.gltf");
    CHECK(loaded.warnings.size() == 1);
    CHECK(said(loaded.warnings) == Having("KHR_materials_clearcoat is not drawn"));
    const Scene& back = loaded.scene;
    REQUIRE(back.images.size() == 2);
    REQUIRE(back.clips.size() == 3);
    const NodeId second = back.nodes[node_named(back, "b")].children.at(0);
    const Material& material =
        back.materials[back.meshes[back.nodes[second].mesh].primitives.at(0).material];
    CHECK(as_text(back.images[material.emissive_map->image].encoded.span()) == png_of(2));
    CHECK(gap(Vec3(Evaluator(back, {1}).world_at(second, 1)[3]), Vec3(2, 4, 6)) < 1e-6);
    save(scene, scratch / "out.glb");
    CHECK(
        json_in(scratch / "out.glb", "materials/1") ==
        R"({"emissiveTexture":{"index":1},"extras":{"index":0},"extensions":{"KHR_materials_clearcoat":{"clearcoatTexture":{"index":1}}}})");
    CHECK(json_in(scratch / "out.glb", "extensionsUsed") == R"(["KHR_materials_clearcoat"])");
}

TEST_CASE("gltf: a cancelled export writes nothing") {
    const Scratch scratch;
    const Scene scene = load(source_file("scenes/bouncing-ball.scene.json")).scene;
    const SaveOptions options{.progress = [](double done) {
        if (done > 0.5) {
            throw Cancelled();
        }
    }};
    CHECK_THROWS_AS(save(scene, scratch / "out.glb", options), Cancelled);
    CHECK(std::filesystem::is_empty(scratch.folder()));
}

TEST_CASE("gltf: a number that could not be read back is not written") {
    const Scratch scratch;
    const Scene scene = keyed_scene(R"({"node": "a", "property": "translation.x",
        "tangent": "catmull-rom", "keys": [[0, 0], [1e-6, 1e9], [1, 0]]})");
    CHECK(error_from([&] { save(scene, scratch / "a.glb"); }) == Having("too large"));
    CHECK(!std::filesystem::exists(scratch / "a.glb"));
}
