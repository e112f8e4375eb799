// Slips that draw a warning, faults that are refused, and compressed data, whole and damaged.
#include <sys/stat.h>

#include <algorithm>
#include <cstdint>
#include <limits>

#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#include <fmt/core.h>
#include <meshoptimizer.h>

#include <keyline/io/save.hpp>
#include <keyline/scene/tree.hpp>

#include "builder.hpp"
#include "support/checks.hpp"
#include "support/scenes.hpp"
#include "support/scratch.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

constexpr std::string_view one_mesh =
    R"("meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}])";

std::string moving_clip(std::string_view sampler) {
    return fmt::format(
        R"({{"samplers":[{{{}}}],"channels":[{{"sampler":0,"target":{{"node":0,"path":"translation"}}}}]}})",
        sampler);
}

std::string draco_triangle(int method) {
    draco::TriangleSoupMeshBuilder builder;
    builder.Start(1);
    const int positions =
        builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
    const std::vector<float> corners{0, 0, 0, 2, 0, 0, 0, 3, 0};
    builder.SetAttributeValuesForFace(positions, draco::FaceIndex(0), corners.data(), &corners[3],
                                      &corners[6]);
    draco::Encoder encoder;
    encoder.SetEncodingMethod(method);
    draco::EncoderBuffer buffer;
    REQUIRE(encoder.EncodeMeshToBuffer(*builder.Finalize(), &buffer).ok());
    return {buffer.data(), buffer.size()};
}

Loaded load_draco(std::string_view data) {
    GltfBuilder gltf;
    gltf.view(data);
    gltf.accessor(R"("componentType":5126,"count":3,"type":"VEC3")");
    return gltf.load(
        R"("extensionsRequired":["KHR_draco_mesh_compression"],"meshes":[{"primitives":[{"attributes":{"POSITION":0},
        "extensions":{"KHR_draco_mesh_compression":{"bufferView":0,"attributes":{"POSITION":0}}}}]}])");
}

}  // namespace

TEST_CASE("gltf: a harmless slip draws a warning, and the default") {
    GltfBuilder gltf;
    gltf.floats({1, 0}, 1);
    gltf.floats({5, 5, 5, 1, 1, 1}, 3);
    const Loaded loaded = gltf.load(
        R"("scene":4,"scenes":[{"nodes":[0,1]}],"materials":[{"alphaMode":"SHINY","doubleSided":1}],
        "nodes":[{"name":7,"scale":"big","children":[1,1],"camera":3},{}],"animations":[)" +
        moving_clip(R"("input":0,"output":1,"interpolation":0)") + "]");
    const std::string warnings = said(loaded.warnings);
    for (const std::string_view place :
         {"animations[0].samplers[0].interpolation", "nodes[0].scale", "nodes[0].name",
          "nodes[0].camera", "nodes[0].children[1]", "materials[0].alphaMode", "scenes[0].nodes[1]",
          "out of order"}) {
        CHECK(warnings == Having(place));
    }
    const PackedKeys& keys = *loaded.scene.clips[0].channels[0].packed();
    CHECK(keys.interp == Interp::linear);
    CHECK((keys.times[0] == 0 && keys.values[0] == 1 && keys.values[3] == 5));
    CHECK(loaded.scene.nodes[0].name == "7");
    CHECK(loaded.scene.materials[0].double_sided);
    CHECK(tree_order(loaded.scene).size() == 2);
}

TEST_CASE("gltf: one broken clip or a missing texture draws a warning, and the rest plays") {
    GltfBuilder gltf;
    gltf.floats({0, 1}, 1);
    gltf.floats({0, 0, 0, 1, 1, 1}, 3);
    gltf.floats({0, 0, 0}, 3);
    gltf.floats({0, 0, 0, 1, std::numeric_limits<float>::quiet_NaN(), 1}, 3);
    const std::string broken = moving_clip(R"("input":0,"output":2)");
    const Loaded loaded = gltf.load(
        fmt::format(R"("nodes":[{{}}],"animations":[{},{},{}],)", broken,
                    moving_clip(R"("input":0,"output":3)"),
                    moving_clip(R"("input":0,"output":1)")) +
        R"("images":[{"uri":"gone.png"}],"textures":[{"source":0}],"materials":[{"emissiveTexture":{"index":0}}])");
    CHECK(said(loaded.warnings) ==
          Having("animations[0].samplers[0]: the sampler's 2 keys need 6 numbers"));
    CHECK(said(loaded.warnings) ==
          Having("accessors[3]: the accessor holds a number that is not finite"));
    CHECK(said(loaded.warnings) == Having("gone.png"));
    CHECK(loaded.scene.clips[1].channels.empty());
    CHECK(loaded.scene.clips[2].channels.size() == 1);
    CHECK(!loaded.scene.materials[0].emissive_map);
    CHECK(gltf.refusal(fmt::format(R"("nodes":[{{}}],"animations":[{}])", broken)) ==
          Having("sampler"));
}

TEST_CASE("gltf: a large clip that is broken throughout draws one warning") {
    GltfBuilder gltf;
    gltf.floats({0, 1}, 1);
    gltf.floats({0, 0, 0, 1, 1, 1}, 3);
    std::string channels = "{}";
    for (int i = 0; i < 6000; ++i) {
        channels += ",{}";
    }
    const Loaded loaded =
        gltf.load(fmt::format(R"("nodes":[{{}}],"animations":[{{"channels":[{}]}},{}])", channels,
                              moving_clip(R"("input":0,"output":1)")));
    REQUIRE(loaded.warnings.size() == 1);
    CHECK(loaded.warnings[0].place == "animations[0].channels[0]");
    CHECK(loaded.scene.clips[1].channels.size() == 1);
}

TEST_CASE(
    "gltf: an extension that changes only the look draws one warning, and an unknown one is "
    "refused") {
    const Loaded loaded = GltfBuilder().load(
        R"("extensionsUsed":["KHR_texture_basisu"],"extensionsRequired":["KHR_texture_basisu"])");
    CHECK(loaded.warnings.size() == 1);
    CHECK(said(loaded.warnings) == Having("KHR_texture_basisu"));
    CHECK(GltfBuilder().refusal(R"("extensionsRequired":["ACME_shapes"])") ==
          Having("ACME_shapes"));
}

TEST_CASE("gltf: a number that is not finite is named, however the exporter printed it") {
    for (const std::string word : {"NaN", "nan", "Infinity", "inf"}) {
        for (const std::string_view sign : {"", "-"}) {
            CHECK(GltfBuilder().refusal(fmt::format(R"("extras":[{}{}])", sign, word)) ==
                  Having(word + " is not allowed"));
        }
    }
}

TEST_CASE("gltf: a tree that is none is refused") {
    const GltfBuilder gltf;
    CHECK(gltf.refusal(R"("nodes":[{},{"children":[0,2]},{"children":[1]}])") ==
          Having("its own ancestor"));
    CHECK(gltf.refusal(R"("nodes":[{"children":[0]}])") == Having("node 0 is its own ancestor"));
    CHECK(gltf.refusal(R"("nodes":[{},{"children":[0]},{"children":[0]}])") ==
          Having("both node 1 and node 2"));
    CHECK(gltf.refusal(R"("nodes":[{"children":[1]}])") == Having("nodes[0].children[0]"));
    CHECK(gltf.refusal(R"("nodes":[{"mesh":-1}])") == Having("nodes[0].mesh"));
}

TEST_CASE("gltf: data out of bounds is refused, before anything is allocated") {
    const auto refusal_of = [](std::string_view accessor, std::string_view view = "") {
        GltfBuilder gltf;
        gltf.view(std::string(36, '\x7F'), view);
        gltf.accessor(fmt::format(R"("componentType":5126,"type":"VEC3",{})", accessor));
        return gltf.refusal(one_mesh);
    };
    CHECK(refusal_of(R"("bufferView":0,"count":3)") == "");
    CHECK(refusal_of(R"("bufferView":0,"count":9007199254740992)") == Having("room for 3"));
    CHECK(refusal_of(R"("bufferView":0,"count":3,"byteOffset":4)") == Having("room for 2"));
    CHECK(refusal_of(R"("bufferView":0,"count":3)", R"(,"byteStride":4)") == Having("stride"));
    CHECK(refusal_of(R"("bufferView":0,"count":3)", R"(,"byteStride":9007199254740992)") ==
          Having("room for 1"));
    CHECK(refusal_of(R"("bufferView":0,"count":3)", R"(,"byteOffset":8)") ==
          Having("its buffer has 36"));
    CHECK(refusal_of(R"("count":100000000)") == Having("limit"));
    CHECK(
        refusal_of(
            R"("count":3,"sparse":{"count":1,"indices":{"bufferView":0,"componentType":5121},"values":{"bufferView":0}})") ==
        Having("sparse index 127"));

    GltfBuilder gltf;
    gltf.triangle();
    gltf.accessor(raw_bytes<std::uint8_t>({0, 1, 3}), ComponentType::uint8, 1);
    gltf.floats({0, 0, 1}, 3);
    CHECK(
        gltf.refusal(R"("meshes":[{"primitives":[{"attributes":{"POSITION":0},"indices":1}]}])") ==
        Having("index 3"));
    CHECK(gltf.refusal(R"("meshes":[{"primitives":[{"attributes":{"POSITION":0,"NORMAL":2}}]}])") ==
          Having("for 3 vertices"));
}

TEST_CASE("gltf: a joint that the skin lacks is never handed on") {
    GltfBuilder gltf;
    gltf.floats({0, 0, 0}, 3);
    gltf.accessor(raw_bytes<std::uint8_t>({1, 200, 0, 0}), ComponentType::uint8, 4);
    gltf.floats({1, 0, 0, 0}, 4);
    const Loaded loaded = gltf.load(
        R"("meshes":[{"primitives":[{"attributes":{"POSITION":0,"JOINTS_0":1,"WEIGHTS_0":2}}]}],
        "skins":[{"joints":[0,1]},{"joints":[0]}],"nodes":[{"mesh":0,"skin":0},{"mesh":0,"skin":1}])");
    CHECK(loaded.scene.nodes[0].skin == 0);
    CHECK(loaded.scene.nodes[1].skin == no_id);
    CHECK(said(loaded.warnings) == Having("nodes[1].skin"));
}

TEST_CASE("gltf: a .glb that is cut short anywhere is refused") {
    GltfBuilder gltf;
    gltf.triangle();
    std::string file = gltf.glb(one_mesh);
    for (std::size_t size = 4; size < file.size(); ++size) {
        CHECK(error_from([&] { load_text(file.substr(0, size), "a.glb"); }) == Having("a.glb"));
    }
    file[4] = 1;
    CHECK(error_from([&] { load_text(file); }) == Having("version 1.0"));
}

TEST_CASE("gltf: only regular local files are read") {
    const Scratch scratch;
    REQUIRE(::mkfifo((scratch / "pipe").c_str(), 0600) == 0);
    scratch.write("folder/a", "");
    GltfBuilder gltf;
    gltf.triangle();
    const auto refusal_of = [&](std::string_view uri) {
        return error_from([&] { load(scratch.write("m.gltf", gltf.text(one_mesh, uri))); });
    };
    CHECK(refusal_of("pipe") == Having("not a regular file"));
    CHECK(refusal_of("folder") == Having("is a folder"));
    CHECK(refusal_of("gone.bin") == Having("buffers[0].uri: \"gone.bin\""));
    CHECK(refusal_of("https://example.invalid/a.bin") == Having("network address"));
}

TEST_CASE("gltf: Draco meshes are decoded, and their claims are checked first") {
    for (const int method : {draco::MESH_SEQUENTIAL_ENCODING, draco::MESH_EDGEBREAKER_ENCODING}) {
        const std::string data = draco_triangle(method);
        const Primitive read = load_draco(data).scene.meshes[0].primitives.at(0);
        const auto corner = [&](std::size_t i) { return read.positions.at(read.indices.at(i)); };
        CHECK(gap(glm::cross(corner(1) - corner(0), corner(2) - corner(0)), Vec3(0, 0, 6)) == 0);
        CHECK(error_from([&] { load_draco(data.substr(0, data.size() - 9)); }) ==
              Having("damaged"));
        // The counts follow a header of 11 bytes, seven bits to a byte.
        std::string greedy = data;
        greedy.replace(12, 1, "\xFF\xFF\xFF\xFF\x01");
        CHECK(error_from([&] { load_draco(greedy); }) == Having("limit"));
    }
}

TEST_CASE(
    "gltf: meshopt views are decoded and saved as they are, and their claims are checked first") {
    const std::vector<float> corners{0, 0, 0, 2, 0, 0, 0, 3, 0};
    std::vector<unsigned char> packed(meshopt_encodeVertexBufferBound(3, 12));
    packed.resize(meshopt_encodeVertexBuffer(packed.data(), packed.size(), corners.data(), 3, 12));
    const auto file_with = [&](std::string_view layout) {
        return join_glb(
            fmt::format(
                R"({{"asset":{{"version":"2.0"}},{0},"buffers":[{{"byteLength":{1}}},{{"byteLength":36}}],
            "accessors":[{{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3"}}],
            "bufferViews":[{{"buffer":1,"byteLength":36,"extensions":{{"EXT_meshopt_compression":
              {{"buffer":0,"byteLength":{1},"mode":"ATTRIBUTES",{2}}}}}}}]}})",
                one_mesh, packed.size(), layout),
            raw_bytes(packed), "");
    };
    const Scene scene = load_text(file_with(R"("count":3,"byteStride":12)")).scene;
    CHECK(gap(scene.meshes[0].primitives.at(0).positions.at(2), Vec3(0, 3, 0)) == 0);
    const Scratch scratch;
    save(scene, scratch / "out.gltf");
    CHECK(contents(scratch / "out.bin") == raw_bytes(packed));
    CHECK((load(scratch / "out.gltf").scene.meshes[0] == scene.meshes[0]));

    const auto refusal_of = [&](std::string_view layout) {
        return error_from([&] { load_text(file_with(layout)); });
    };
    CHECK(refusal_of(R"("count":4000000000,"byteStride":12)") == Having("limit"));
    CHECK(refusal_of(R"("count":300,"byteStride":12)") == Having("damaged"));
    CHECK(refusal_of(R"("count":3,"byteStride":10)") == Having("do not go together"));
    CHECK(refusal_of(R"("count":3,"byteStride":12,"filter":"QUATERNION")") ==
          Having("do not go together"));
}
