#include <cmath>
#include <vector>

#include <glm/gtc/matrix_transform.hpp>

#include <keyline/io/load.hpp>
#include <keyline/pose/bounds.hpp>
#include <keyline/pose/skinning.hpp>
#include <keyline/scene/geometry.hpp>
#include <keyline/scene/tree.hpp>

#include "support/checks.hpp"
#include "support/project_paths.hpp"
#include "support/scenes.hpp"

namespace keyline::test {
namespace {

double box_gap(const Box& a, const Box& b) {
    return gap(a.min, b.min) + gap(a.max, b.max);
}

bool holds(Box outer, const Box& inner) {
    const Box before = outer;
    outer.extend(inner);
    return box_gap(outer, before) < 1e-9;
}

Curves ramp(double from, double to) {
    return {{.keys = {{0, from, Interp::linear}, {1, to, Interp::linear}}}};
}

/// Node 0 draws the points (0, 0, 0), (1, 0, 0) and (2, 0, 0), bound to joint 1, to both, and to
/// joint 2. In a second, joint 2 walks 100 along x, and a morph target lowers the last point by 3.
Scene walker() {
    Scene scene;
    const Primitive points{.topology = Topology::points,
                           .indices = {0, 1, 2},
                           .positions = {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}},
                           .influences = 4,
                           .joints = {0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0},
                           .joint_weights = {1, 0, 0, 0, 0.5, 0.5, 0, 0, 1, 0, 0, 0},
                           .morph_targets = {{.positions = {{0, 0, 0}, {0, 0, 0}, {0, 3, 0}}}}};
    scene.meshes.push_back(Mesh{.primitives = {points}});
    scene.skins.push_back(
        Skin{{1, 2}, {glm::mat4(1), glm::translate(glm::mat4(1), glm::vec3(-2, 0, 0))}});
    add_node(scene, {.translation = {0, 0, 50}, .mesh = 0, .skin = 0, .weights = {0}});
    add_node(scene, {.translation = {2, 0, 0}}, add_node(scene, {}));
    Clip clip;
    clip.channels.push_back(Channel{{2, Property::translation}, ramp(2, 102)});
    clip.channels.push_back(Channel{{0, Property::weights}, ramp(0, -1)});
    scene.clips.push_back(clip);
    return scene;
}

TEST_CASE("vertices are morphed, then skinned, and their node's own transform plays no part") {
    Evaluator evaluator(walker(), {0});
    const Pose& pose = evaluator.evaluate(1);
    std::vector<Vec3> positions;
    posed_positions(pose, 0, pose.scene().meshes[0].primitives[0], positions);
    CHECK(positions == std::vector<Vec3>{{0, 0, 0}, {51, 0, 0}, {102, -3, 0}});
    std::vector<glm::mat4> matrices;
    joint_matrices(pose, 0, matrices);
    CHECK(matrices.at(1)[3] == glm::vec4(100, 0, 0, 1));
}

TEST_CASE("bounds follow a skinned character out of its bind-pose box") {
    GeometryCache geometry;
    BoundsCache bounds(geometry);
    Evaluator evaluator(walker(), {0});
    const Box walked{{0, -3, 0}, {102, 0, 0}};
    CHECK(exact_bounds(evaluator.evaluate(1), geometry) == walked);
    CHECK(bounds.of_node(evaluator.pose(), 0) == walked);

    evaluator.evaluate(0.25);
    CHECK(bounds.over_clip(evaluator) == walked);
    CHECK(evaluator.pose().time() == 0.25);
}

TEST_CASE("nodes that draw nothing are bounded by their origins") {
    GeometryCache geometry;
    BoundsCache bounds(geometry);
    Evaluator evaluator(walker(), {0});
    CHECK(bounds.of_node(evaluator.evaluate(0), 1).empty());
    CHECK(bounds.of_nodes(evaluator.pose(), std::vector<NodeId>{1, 2}) == Box{Vec3(0), {2, 0, 0}});
}

TEST_CASE("each instance of a mesh is within the bounds") {
    Scene scene = walker();
    scene.nodes.edit(0).skin = no_id;
    scene.nodes.edit(0).instances = std::vector{glm::translate(glm::mat4(1), glm::vec3(0, 7, 0)),
                                                glm::scale(glm::mat4(1), glm::vec3(-2))};
    GeometryCache geometry;
    Evaluator evaluator(scene, {});
    const Box both{{-4, 0, 50}, {2, 7, 50}};
    CHECK(exact_bounds(evaluator.evaluate(0), geometry) == both);
    CHECK(BoundsCache(geometry).of_scene(evaluator.pose()) == both);
}

TEST_CASE("exact bounds leave out tubes, and the cache notices edits") {
    Scene scene = scene_with(R"("nodes": [
        {"name": "box", "mesh": "box", "rotation": [0, 45, 0]},
        {"name": "rail", "path": {"type": "linear", "points": [[0, 0, 0], [0, 9, 0]]}}])");
    scene.nodes.edit(1).path.edit().stroke.thickness = 0.2;
    GeometryCache geometry;
    BoundsCache bounds(geometry);
    Evaluator evaluator(scene, {});
    const Vec3 corner(std::sqrt(0.5), 0.5, std::sqrt(0.5));
    CHECK(box_gap(exact_bounds(evaluator.evaluate(0), geometry), Box{-corner, corner}) < 1e-6);
    CHECK(holds(bounds.of_scene(evaluator.pose()), Box{-corner * 0.999, {0.1, 9, 0.1}}));

    scene.nodes.edit(1).path.edit().curve.points[1].y = 2;
    evaluator.update(scene, {});
    CHECK(bounds.of_scene(evaluator.evaluate(0)).max.y < 2.5);
}

TEST_CASE("the cheap bounds of a swimming fish hold its vertices, and not much more") {
    GeometryCache geometry;
    BoundsCache bounds(geometry);
    Evaluator evaluator(load(source_file("assets/koi.glb")).scene, {0});
    for (int step = 0; step < 7; ++step) {
        const Pose& pose = evaluator.evaluate(evaluator.duration() * step / 7);
        const Box exact = exact_bounds(pose, geometry);
        const Box cheap = bounds.of_scene(pose);
        CHECK(holds({cheap.min - 1e-6, cheap.max + 1e-6}, exact));
        CHECK(glm::length(cheap.size()) < 1.5 * glm::length(exact.size()));
    }
}

}  // namespace
}  // namespace keyline::test
