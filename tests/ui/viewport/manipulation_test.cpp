#include "viewer/ui/viewport/manipulation.hpp"

#include <string_view>
#include <vector>

#include "support/checks.hpp"
#include "support/scenes.hpp"
#include "viewer/ui/viewport/navigation.hpp"

using namespace keyline;
using test::gap;

namespace {

/// A scene that is posed at the playhead, and dragged.
struct DraggedScene {
    explicit DraggedScene(std::string_view fields) : scene(test::scene_with(fields)) {}

    const Pose& pose() {
        evaluator.update(scene, {0});
        return evaluator.evaluate(keying.time);
    }
    [[nodiscard]] NodeId node(std::string_view name) const { return test::node_named(scene, name); }

    void drag_selection(GizmoMode mode, const GizmoChange& change) {
        const Gizmo gizmo = *selection_gizmo(pose(), selection, mode, false);
        const Manipulation edit = selection.points.empty()
                                      ? manipulate_nodes(pose(), selection, keying, gizmo)
                                      : manipulate_points(pose(), selection, gizmo, true);
        edit.apply(scene, selection, change);
    }

    Scene scene;
    Evaluator evaluator;
    Selection selection;
    Keying keying;
};

constexpr std::string_view turned_family = R"(
    "nodes": [
      {"name": "parent", "translation": [1, 0, 0], "rotation": [0, 90, 0], "scale": 2, "children": [
        {"name": "child", "translation": [0, 1, 0]},
        {"name": "square", "path": {"points": [[0, 0], [2, 0], [2, 2], [0, 2]]}},
        {"name": "wave", "path": {"type": "hermite", "points": [[0, 0], [3, 0]],
                                  "tangents": [[3, 0], [3, 0]]}}]},
      {"name": "other", "translation": [4, 0, 0]}])";

}  // namespace

TEST_CASE("a selected child of a selected parent moves once") {
    DraggedScene stage(turned_family);
    stage.selection.nodes = {stage.node("child"), stage.node("parent")};
    stage.drag_selection(GizmoMode::move, {.offset = {0, 3, 0}});
    CHECK(stage.scene.nodes[stage.node("parent")].translation == Vec3(1, 3, 0));
    CHECK(stage.scene.nodes[stage.node("child")].translation == Vec3(0, 1, 0));
}

TEST_CASE("a skinned mesh is moved by moving what holds its joints") {
    DraggedScene stage(turned_family);
    stage.scene.skins.push_back(
        Skin{.joints = {stage.node("child")}, .inverse_binds = {glm::mat4(1)}});
    stage.scene.nodes.edit(stage.node("other")).skin = 0;
    stage.selection.select(stage.node("other"));
    stage.drag_selection(GizmoMode::move, {.offset = {0, 3, 0}});
    CHECK(stage.scene.nodes[stage.node("other")].translation == Vec3(4, 3, 0));
    CHECK(stage.scene.nodes[stage.node("parent")].translation == Vec3(1, 3, 0));
    CHECK(stage.scene.nodes[stage.node("child")].translation == Vec3(0, 1, 0));
}

TEST_CASE("several nodes turn about the active one, and a long turn keeps its degrees") {
    DraggedScene stage(turned_family);
    stage.selection.nodes = {stage.node("parent"), stage.node("other")};
    stage.drag_selection(GizmoMode::rotate, {.axis = {0, 1, 0}, .degrees = 450});
    const Object3D& other = stage.scene.nodes[stage.node("other")];
    CHECK(other.translation == Vec3(4, 0, 0));
    CHECK(gap(other.rotation, Vec3(0, 450, 0)) < 1e-6);
    CHECK(gap(stage.scene.nodes[stage.node("parent")].translation, Vec3(4, 0, 3)) < 1e-9);
}

TEST_CASE("points move and scale in the world, under a turned parent") {
    DraggedScene stage(turned_family);
    const NodeId square = stage.node("square");
    stage.selection = {.nodes = {square}, .points = {1, 2}};
    stage.drag_selection(GizmoMode::move, {.offset = {0, 0, -2}});
    const auto points = [&] { return stage.scene.nodes[square].path->curve.points; };
    CHECK(gap(points()[1], Vec3(3, 0, 0)) < 1e-6);
    CHECK(points()[1].z == 0);
    CHECK(points()[0] == Vec3(0));

    stage.drag_selection(GizmoMode::scale, {.factors = {1, 2, 1}});
    CHECK(gap(points()[1], Vec3(3, -1, 0)) < 1e-6);
    CHECK(gap(points()[2], Vec3(3, 3, 0)) < 1e-6);
}

TEST_CASE("the tip of a Hermite tangent is a third of it") {
    DraggedScene stage(turned_family);
    const NodeId wave = stage.node("wave");
    stage.selection.select(wave);
    const std::vector<Knob> knobs = control_knobs(stage.pose(), stage.selection);
    REQUIRE(knobs.size() == 4);
    CHECK(gap(knobs[2].position, Vec3(1, 0, -2)) < 1e-6);
    manipulate_tangent(stage.pose(), wave, knobs[2])
        .apply(stage.scene, stage.selection, {.offset = {0, 2, 0}});
    CHECK(gap(stage.scene.nodes[wave].path->curve.tangents[0], Vec3(3, 3, 0)) < 1e-6);
}

TEST_CASE("a flat shape stays flat when a point is dragged in perspective") {
    DraggedScene stage(turned_family);
    stage.selection.select(stage.node("square"));
    std::vector<Knob> knobs = control_knobs(stage.pose(), stage.selection);
    const View view = look_from({.size = {800, 600}}, {9, 5, 4}, {1, 2, -2}).view;
    const auto offset = [&] {
        const Vec3 from = knobs[2].position;
        return drag_knob(view, *view.project(from), from,
                         stage.pose().world(stage.selection.active()), knobs)
            .update(*view.project(from + Vec3(0, 1, 1)), false)
            .offset;
    };
    CHECK(gap(offset(), Vec3(0, 1, 1)) < 1e-6);
    knobs[0].position.x += 1;
    CHECK(gap(glm::dot(offset(), view.forward()), 0) < view.pixel_length(knobs[2].position) / 2);
}

TEST_CASE("a dragged key lands where it is put, under the parent as it stands at the key's time") {
    DraggedScene stage(R"(
        "nodes": [{"name": "arm", "children": [{"name": "ball"}]}],
        "clips": [{"name": "main", "channels": [
          {"node": "arm", "property": "rotation.z", "keys": [[0, 0], [1, 90]]},
          {"node": "ball", "property": "translation.x", "keys": [[0, 1], [1, 2], [2, 1]]}]}])");
    const NodeId ball = stage.node("ball");
    (void)stage.pose();
    manipulate_key(stage.evaluator, ball, 1)
        .apply(stage.scene, stage.selection, {.offset = {1, 1, 0}});
    CHECK(gap(Vec3(stage.pose().world(ball)[3]), Vec3(1, 0, 0)) < 1e-6);
    CHECK(gap(Vec3(stage.evaluator.world_at(ball, 1)[3]), Vec3(1, 3, 0)) < 1e-9);
    CHECK(gap(Vec3(stage.evaluator.world_at(ball, 2)[3]), Vec3(0, 1, 0)) < 1e-9);
}

TEST_CASE("of keys in one place, the pointer takes the one nearest the playhead") {
    const View view{.eye = {0, 0, 5}, .size = {800, 600}};
    const std::vector<Knob> keys{{.kind = Knob::Kind::key, .time = 0},
                                 {.kind = Knob::Kind::key, .time = 2}};
    CHECK(knob_at(keys, view, {403, 300}, 8, 0.4) == keys.data());
    CHECK(knob_at(keys, view, {403, 300}, 8, 1.6) == &keys[1]);
    CHECK(knob_at(keys, view, {410, 300}, 8, 0) == nullptr);
}
