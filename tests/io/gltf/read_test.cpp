#include <algorithm>
#include <cstdint>

#include <fmt/core.h>

#include <keyline/io/gltf/uri.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/tree.hpp>

#include "builder.hpp"
#include "support/checks.hpp"
#include "support/scratch.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

using Indices = std::vector<std::uint32_t>;

Primitive read_primitive(const GltfBuilder& gltf, std::string_view members) {
    return gltf.load(fmt::format(R"("meshes":[{{"primitives":[{{{}}}]}}])", members))
        .scene.meshes[0]
        .primitives.at(0);
}

std::string pointer_channel(std::string_view pointer, int sampler) {
    return fmt::format(
        R"({{"sampler":{},"target":{{"path":"pointer","extensions":{{"KHR_animation_pointer":{{"pointer":"{}"}}}}}}}})",
        sampler, pointer);
}

}  // namespace

TEST_CASE("gltf: base64 and percent escapes follow their standards") {
    const auto decoded = [](std::string_view uri) {
        return std::string(as_text(decode_data_uri(uri).span()));
    };
    CHECK(encode_data_uri("foob") == "data:application/octet-stream;base64,Zm9vYg==");
    CHECK(encode_data_uri("fooba").ends_with(",Zm9vYmE="));
    CHECK(decoded("DATA:;BASE64,Zm9v\nYmE") == "fooba");
    CHECK(decoded("data:;base64,-_8%3D") == "\xFB\xFF");
    CHECK(decoded("data:text/plain,a%20b") == "a b");
    CHECK(error_from([&] { decoded("data:;base64,Zm*v"); }) == Having("base64"));
    CHECK(percent_encode("a+b 10%#é/c-d_e.bin") == "a%2Bb%2010%25%23%C3%A9/c-d_e.bin");
    CHECK(percent_decode("a+b%2010%.%2z%41") == "a+b 10%.%2zA");
}

TEST_CASE("gltf: interleaved and quantised vertices are read") {
    GltfBuilder gltf;
    gltf.view(raw_bytes<std::int16_t>({10, -20, 30, 0, 32767, -32768, 40, 50, -60, 0, 0, 16384}),
              R"(,"byteStride":12)");
    gltf.accessor(R"("bufferView":0,"componentType":5122,"count":2,"type":"VEC3")");
    gltf.accessor(
        R"("bufferView":0,"byteOffset":8,"componentType":5122,"normalized":true,"count":2,"type":"VEC2")");
    gltf.accessor(raw_bytes<std::uint8_t>({255, 0, 51, 0, 255, 0}), ComponentType::uint8, 3,
                  R"(,"normalized":true)");
    const Primitive read =
        read_primitive(gltf, R"("mode":1,"attributes":{"POSITION":0,"TEXCOORD_1":1,"COLOR_0":2})");
    CHECK(gap(read.positions.at(0), Vec3(10, -20, 30)) == 0);
    CHECK(gap(read.positions.at(1), Vec3(40, 50, -60)) == 0);
    CHECK(gap(read.uvs[1].at(0), Vec2(1, -1)) == 0);
    CHECK(gap(read.uvs[1].at(1), Vec2(0, 16384.0 / 32767)) < 1e-7);
    CHECK(gap(read.colors.at(0), Vec4(1, 0, 0.2, 1)) < 1e-7);
    CHECK(read.uvs[0].empty());
    CHECK(read.normals.empty());
}

TEST_CASE("gltf: sparse data lies over a view, or over zeros") {
    GltfBuilder gltf;
    gltf.view(raw_bytes<float>({1, 1, 1, 2, 2, 2, 3, 3, 3}));
    gltf.view(raw_bytes<std::uint8_t>({1}));
    gltf.view(raw_bytes<float>({7, 8, 9}));
    const std::string sparse = R"("componentType":5126,"count":3,"type":"VEC3","sparse":{"count":1,
        "indices":{"bufferView":1,"componentType":5121},"values":{"bufferView":2}})";
    gltf.accessor(R"("bufferView":0,)" + sparse);
    gltf.accessor(sparse);
    const Primitive read =
        read_primitive(gltf, R"("attributes":{"POSITION":0},"targets":[{"POSITION":1}])");
    CHECK((read.positions == std::vector<glm::vec3>{{1, 1, 1}, {7, 8, 9}, {3, 3, 3}}));
    CHECK((read.morph_targets.at(0).positions ==
           std::vector<glm::vec3>{{0, 0, 0}, {7, 8, 9}, {0, 0, 0}}));
}

TEST_CASE("gltf: every primitive mode is unrolled with its winding") {
    GltfBuilder gltf;
    gltf.floats(std::vector<float>(15), 3);
    const auto in_mode = [&](int mode) {
        return read_primitive(gltf,
                              fmt::format(R"("mode":{},"attributes":{{"POSITION":0}})", mode));
    };
    CHECK(in_mode(0).topology == Topology::points);
    CHECK(in_mode(0).indices == Indices{0, 1, 2, 3, 4});
    CHECK(in_mode(1).indices == Indices{0, 1, 2, 3});
    CHECK(in_mode(2).indices == Indices{0, 1, 1, 2, 2, 3, 3, 4, 4, 0});
    CHECK(in_mode(3).topology == Topology::lines);
    CHECK(in_mode(3).indices == Indices{0, 1, 1, 2, 2, 3, 3, 4});
    CHECK(in_mode(4).indices == Indices{0, 1, 2});
    CHECK(in_mode(5).indices == Indices{0, 1, 2, 1, 3, 2, 2, 3, 4});
    CHECK(in_mode(6).indices == Indices{1, 2, 0, 2, 3, 0, 3, 4, 0});
}

TEST_CASE("gltf: primitives that share a pool of vertices copy only their own") {
    GltfBuilder gltf;
    gltf.floats({0, 0, 0, 1, 0, 0, 2, 0, 0, 3, 0, 0, 4, 0, 0}, 3);
    gltf.accessor(raw_bytes<std::uint16_t>({4, 1, 3}), ComponentType::uint16, 1);
    const Scene scene =
        gltf.load(
                R"("meshes":[{"primitives":[{"attributes":{"POSITION":0}},{"attributes":{"POSITION":0},"indices":1}]}])")
            .scene;
    const Primitive& second = scene.meshes[0].primitives.at(1);
    REQUIRE(second.positions.size() == 3);
    CHECK(second.positions[second.indices.at(0)].x == 4);
    CHECK(second.positions[second.indices.at(1)].x == 1);
    CHECK(second.positions[second.indices.at(2)].x == 3);
}

TEST_CASE("gltf: a vertex keeps its eight heaviest joints, with weights that sum to 1") {
    GltfBuilder gltf;
    gltf.floats({0, 0, 0}, 3);
    gltf.accessor(raw_bytes<std::uint8_t>({0, 1, 2, 3}), ComponentType::uint8, 4);
    gltf.accessor(raw_bytes<std::uint16_t>({4, 5, 6, 7}), ComponentType::uint16, 4);
    gltf.accessor(raw_bytes<std::uint16_t>({300, 9999, 10, 11}), ComponentType::uint16, 4);
    gltf.floats({1, 1, 1, 1}, 4);
    gltf.floats({9, 0, 0.5, 0.5}, 4);
    const Primitive read = read_primitive(
        gltf,
        R"("attributes":{"POSITION":0,"JOINTS_0":1,"JOINTS_1":2,"JOINTS_2":3,"WEIGHTS_0":4,"WEIGHTS_1":4,"WEIGHTS_2":5})");
    REQUIRE(read.influences == 8);
    CHECK(read.joints.at(0) == 300);
    CHECK(read.joint_weights == std::vector<float>{9 / 16.0, 1 / 16.0, 1 / 16.0, 1 / 16.0, 1 / 16.0,
                                                   1 / 16.0, 1 / 16.0, 1 / 16.0});
}

TEST_CASE("gltf: materials have their maps, samplers and extensions") {
    GltfBuilder gltf;
    gltf.view(png_of(1));
    const Loaded loaded = gltf.load(fmt::format(R"("images":[{{"bufferView":0}},{{"uri":"{}"}}],)",
                                                encode_data_uri(png_of(2))) +
                                    R"(
        "samplers":[{"magFilter":9728,"minFilter":9985,"wrapS":33071,"wrapT":33648}],
        "textures":[{"source":0,"sampler":0},{"source":0,"extensions":{"EXT_texture_webp":{"source":1}}}],
        "materials":[{},{"alphaMode":"MASK","alphaCutoff":0.25,"doubleSided":true,"emissiveFactor":[1,0.5,0],
          "normalTexture":{"index":1,"scale":2},
          "extensions":{"KHR_materials_unlit":{},"KHR_materials_emissive_strength":{"emissiveStrength":5}},
          "pbrMetallicRoughness":{"baseColorTexture":{"index":0,"extensions":{"KHR_texture_transform":
            {"offset":[0,1],"rotation":1.5707963267948966,"scale":[0.5,0.25],"texCoord":1}}}}},
          {"extensions":{"KHR_materials_pbrSpecularGlossiness":{"diffuseFactor":[0,1,0,1],"glossinessFactor":0.75}}}])");
    CHECK(said(loaded.warnings) == "");
    CHECK(loaded.scene.materials[0].metallic == 1);
    CHECK(gap(loaded.scene.materials[0].color, Vec4(1)) == 0);
    const Material& material = loaded.scene.materials[1];
    CHECK((material.unlit && material.double_sided && material.alpha_mode == AlphaMode::mask));
    CHECK(material.emissive_strength == 5);
    CHECK(material.normal_scale == 2);
    CHECK(as_text(loaded.scene.images[material.normal_map->image].encoded.span()) == png_of(2));
    const Texture& map = *material.color_map;
    CHECK((map.uv_set == 1 && map.wrap_u == Wrap::clamp && map.wrap_v == Wrap::mirror));
    CHECK((map.magnify == Filter::nearest && map.minify == Filter::linear &&
           map.mipmaps == Mipmaps::nearest));
    // A quarter turn anticlockwise about the image's lower left corner takes u up and v right.
    CHECK(gap(map.uv_transform * Vec3(1, 0, 1), Vec3(0, 0.5, 1)) < 1e-12);
    CHECK(gap(map.uv_transform * Vec3(0, 1, 1), Vec3(0.25, 1, 1)) < 1e-12);
    CHECK(gap(loaded.scene.materials[2].color, Vec4(0, 1, 0, 1)) == 0);
    CHECK(loaded.scene.materials[2].roughness == 0.25);
}

TEST_CASE("gltf: nodes have their cameras, lights, instances and scenes") {
    GltfBuilder gltf;
    gltf.triangle();
    gltf.floats({1, 0, 0, 0, 2, 0}, 3);
    gltf.accessor(raw_bytes<std::int8_t>({0, 0, 0, 127, 0, 0, 127, 0}), ComponentType::int8, 4,
                  R"(,"normalized":true)");
    const Scene scene = gltf.load(R"("scene":1,"scenes":[{"name":"one","nodes":[0]},{"nodes":[2]}],
        "meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}],
        "cameras":[{"type":"orthographic","orthographic":{"xmag":2,"ymag":3,"znear":0.5,"zfar":9}}],
        "extensions":{"KHR_lights_punctual":{"lights":[{"type":"spot","spot":{"innerConeAngle":0.5}}]}},
        "nodes":[{"camera":0},{"extensions":{"KHR_lights_punctual":{"light":0}}},
          {"children":[1],"matrix":[0,2,0,0,-2,0,0,0,0,0,2,0,1,2,3,1],"mesh":0,
           "extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":1,"ROTATION":2}}}}])")
                            .scene;
    CHECK(tree_order(scene) == Indices{2, 1});
    CHECK(scene.source->scene_names.at(0) == "one");
    CHECK(
        (*scene.nodes[0].camera ==
         Camera{
             .projection = Projection::orthographic, .near = 0.5, .far = 9, .xmag = 2, .ymag = 3}));
    CHECK((*scene.nodes[1].light ==
           Light{.type = LightType::spot, .intensity = 1, .inner_angle = glm::degrees(0.5)}));
    CHECK(gap(transform_point(scene.nodes[2].transform().matrix(), {1, 0, 0}), Vec3(1, 4, 3)) <
          1e-12);
    REQUIRE(scene.nodes[2].instances->size() == 2);
    CHECK(gap(transform_point(scene.nodes[2].instances->back(), {1, 0, 0}), Vec3(-1, 2, 0)) < 1e-6);
}

TEST_CASE("gltf: pointers move nodes, cameras, lights and materials") {
    GltfBuilder gltf;
    gltf.floats({0, 2}, 1);
    gltf.floats({0.5, 1.5}, 1);
    gltf.floats({0, 0, 0, 1, 1, 0.5, 0, 1}, 4);
    gltf.triangle();
    const Loaded loaded = gltf.load(
        R"("materials":[{}],"cameras":[{"type":"perspective","perspective":{"yfov":1,"znear":1}}],
        "extensions":{"KHR_lights_punctual":{"lights":[{"type":"point"}]}},
        "meshes":[{"weights":[0.25,0],"primitives":[{"attributes":{"POSITION":3},"targets":[{},{}]}]}],
        "nodes":[{"camera":0},{"camera":0,"mesh":0,"extensions":{"KHR_lights_punctual":{"light":0}}}],
        "animations":[{"samplers":[{"input":0,"output":1},{"input":0,"output":2}],"channels":[)" +
        pointer_channel("/cameras/0/perspective/yfov", 0) + "," +
        pointer_channel("/extensions/KHR_lights_punctual/lights/0/intensity", 0) + "," +
        pointer_channel("/materials/0/pbrMetallicRoughness/baseColorFactor", 1) + "," +
        pointer_channel("/nodes/1/weights/1", 0) + "," +
        pointer_channel("/materials/0/alphaCutoff", 0) + "]}]");
    CHECK(said(loaded.warnings) == Having("/materials/0/alphaCutoff is not played"));
    Evaluator evaluator(loaded.scene, {0});
    const Pose& pose = evaluator.evaluate(0.5);
    CHECK(gap(yfov_of(pose.camera(0).focal_length), 0.75) < 1e-6);
    CHECK(gap(yfov_of(pose.camera(1).focal_length), 0.75) < 1e-6);
    CHECK(gap(pose.light(1).intensity, 0.75) < 1e-6);
    CHECK(gap(pose.shared_material(0).color, Vec4(0.25, 0.125, 0, 1)) < 1e-6);
    CHECK(pose.weights(1)[0] == 0.25);
    CHECK(gap(pose.weights(1)[1], 0.75) < 1e-6);
}

TEST_CASE("gltf: keys are slices of the file, not copies") {
    GltfBuilder gltf;
    gltf.floats({0, 1}, 1);
    gltf.floats({0, 0, 0, 1, 2, 3}, 3);
    const std::string file =
        gltf.glb(R"("nodes":[{}],"animations":[{"samplers":[{"input":0,"output":1}],
        "channels":[{"sampler":0,"target":{"node":0,"path":"translation"}}]}])");
    const Bytes content(std::vector<unsigned char>(file.begin(), file.end()));
    const Scene scene = load(content, "a.glb").scene;
    CHECK(static_cast<const void*>(scene.clips[0].channels[0].packed()->values.end()) ==
          static_cast<const void*>(content.end()));
}

TEST_CASE("gltf: files are found however their names are written") {
    const Scratch scratch;
    GltfBuilder gltf;
    gltf.triangle();
    scratch.write("-é 10%/a+b #1.bin", gltf.bytes);
    scratch.write("textures/t.png", png_of(9));
    scratch.write("-é 10%/u.png", png_of(8));
    for (const std::string_view uri :
         {"a+b #1.bin", "a%2Bb%20%231.bin", "..\\-é 10%\\a+b #1.bin"}) {
        const Loaded loaded = load(scratch.write(
            "-é 10%/m.gltf",
            gltf.text(
                R"("images":[{"uri":"../textures/t.png"},{"uri":"C:\\Art\\u.png"}],"meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}])",
                uri)));
        CHECK(said(loaded.warnings) == "");
        CHECK(loaded.scene.meshes[0].primitives.at(0).positions.size() == 3);
        CHECK(as_text(loaded.scene.images[0].encoded.span()) == png_of(9));
        CHECK(as_text(loaded.scene.images[1].encoded.span()) == png_of(8));
    }
}

TEST_CASE("gltf: a chain of 100,000 nodes is read, reports progress and can be cancelled") {
    constexpr int depth = 100'000;
    std::string nodes = R"("nodes":[)";
    for (int i = 1; i < depth; ++i) {
        nodes += fmt::format(R"({{"children":[{}],"translation":[1,0,0]}},)", i);
    }
    const Scratch scratch;
    const auto file = scratch.write("deep.glb", GltfBuilder().glb(nodes + "{}]"));
    std::vector<double> reported;
    const Scene scene = load(file, [&](double done) { reported.push_back(done); }).scene;
    CHECK(Evaluator(scene, {}).world_at(depth - 1, 0)[3].x == depth - 1);
    CHECK(std::ranges::is_sorted(reported));
    CHECK(reported.size() > 100);
    CHECK(reported.back() == doctest::Approx(1));
    CHECK_THROWS_AS(load(file,
                         [](double done) {
                             if (done > 0.3) {
                                 throw Cancelled();
                             }
                         }),
                    Cancelled);
}
