// The files in v1/ are frozen: every later release has to open them whole and pose them the same.
// NAME.CLIP.poses.json is what `keyline sample NAME.scene.json --clip CLIP --bounds` printed.
#include <filesystem>
#include <string>
#include <vector>

#include <glm/gtc/type_ptr.hpp>

#include <keyline/base/built_in.hpp>
#include <keyline/io/json.hpp>
#include <keyline/io/save.hpp>
#include <keyline/pose/bounds.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/geometry.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

#include "support/checks.hpp"
#include "support/project_paths.hpp"
#include "support/scenes.hpp"
#include "support/scratch.hpp"

namespace keyline::test {
namespace {

struct FrozenFiles {
    FrozenFiles() {
        std::filesystem::copy(source_file("tests/compat/v1"), scratch.folder());
        scratch.write("font.otf", built_in_font());
    }

    /// The scene as it opens, and as it opens after this release has saved it.
    [[nodiscard]] std::vector<Scene> opened(const std::string& name) const {
        const Loaded loaded = load(scratch / (name + ".scene.json"));
        CHECK(loaded.warnings.empty());
        save(loaded.scene, scratch / "saved.scene.json");
        return {loaded.scene, load(scratch / "saved.scene.json").scene};
    }

    Scratch scratch;
};

void check_frozen_pose(const Pose& pose, Json sample) {
    CAPTURE(pose.time());
    CHECK(tree_order(pose.scene()).size() == sample["nodes"].size());
    for (const Json node : sample["nodes"]) {
        const NodeId id = node["index"].index(pose.scene().nodes.size(), "nodes");
        const std::string& name = pose.scene().nodes[id].name;
        CAPTURE(name);
        CHECK(name == node["name"].string());
        Mat4 world(0);
        node.at("world").numbers({glm::value_ptr(world), 16});
        CHECK(gap(pose.world(id), world) < 1e-4);
        if (node["yfov"]) {
            CHECK(gap(yfov_of(pose.camera(id).focal_length), node["yfov"].number()) < 1e-9);
        }
    }
    // A release may cut a curved surface into other triangles.
    GeometryCache geometry;
    const Box box = exact_bounds(pose, geometry);
    Box frozen;
    sample["bounds"].at("min").numbers({glm::value_ptr(frozen.min), 3});
    sample["bounds"].at("max").numbers({glm::value_ptr(frozen.max), 3});
    CHECK(gap(box.min, frozen.min) + gap(box.max, frozen.max) < 0.02);
}

TEST_CASE_FIXTURE(FrozenFiles, "version 1 files give the poses that they always gave") {
    for (const std::string stem : {"fields.0", "models.0", "models.1"}) {
        CAPTURE(stem);
        const JsonDocument frozen(contents(scratch / (stem + ".poses.json")), stem);
        REQUIRE(frozen.root()["samples"].size() > 1);
        for (const Scene& scene : opened(stem.substr(0, stem.find('.')))) {
            Evaluator evaluator(scene, {find_clip(scene, frozen.root()["clip"].string())});
            CHECK(evaluator.duration() == frozen.root()["duration"].number());
            for (const Json sample : frozen.root()["samples"]) {
                check_frozen_pose(evaluator.evaluate(sample["time"].number()), sample);
            }
        }
    }
}

TEST_CASE_FIXTURE(FrozenFiles, "version 1 fields that a pose does not show keep their meaning") {
    for (const Scene& scene : opened("fields")) {
        const auto node = [&](const char* name) { return scene.nodes[node_named(scene, name)]; };
        CHECK(scene.fps == 25);
        CHECK(gap(*scene.stage->sky, srgb_to_linear({0.2, 0.4, 0.6})) < 1e-12);
        CHECK(scene.stage->view == StartView{{1, 2, 3}, {0, 1, 0}});
        CHECK(scene.stage->camera == node_named(scene, "lens"));
        CHECK(node("plan").camera->projection == Projection::orthographic);
        CHECK(node("painted").material->emissive == Vec3(0.1, 0.2, 0.3));
        CHECK(node("bspline").path->stroke == Stroke{0.1, 0.5});
        CHECK(node("left").text->outlines.size() >= 4);
        CHECK(node("spot").light->outer_angle == 30);

        Evaluator evaluator(scene, {0});
        const Pose& pose = evaluator.evaluate(2);
        CHECK(gap(pose.material(node_named(scene, "painted")).color, Vec4(0.9)) < 1e-6);
        CHECK(gap(pose.light(node_named(scene, "spot")).intensity, 0.9) < 1e-6);
        CHECK(gap(pose.reveal(node_named(scene, "bspline")), 0.9) < 1e-6);
    }
    for (const Scene& scene : opened("models")) {
        CHECK(scene.clips.size() == 4);
        CHECK(scene.materials[1].color == Vec4(0, 1, 0, 1));
        CHECK(cameras_of(scene).size() == 1);
    }
}

}  // namespace
}  // namespace keyline::test
