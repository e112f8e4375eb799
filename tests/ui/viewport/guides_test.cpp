#include "viewer/ui/viewport/guides.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>
#include <vector>

#include <keyline/curves/path_spline.hpp>
#include <keyline/scene/tree.hpp>

#include "support/checks.hpp"
#include "support/scenes.hpp"
#include "viewer/ui/viewport/guide_colors.hpp"
#include "viewer/ui/viewport/motion_guides.hpp"
#include "viewer/ui/viewport/navigation.hpp"
#include "viewer/ui/viewport/path_guides.hpp"
#include "viewer/ui/viewport/picking.hpp"

using namespace keyline;
using test::gap;

namespace {

/// A scene in a viewport, without the window.
struct GuidedScene {
    explicit GuidedScene(std::string_view fields) : scene(test::scene_with(fields)) {}

    GuideScene at(double time = 0) {
        evaluator.update(scene, {0});
        index.update(scene);
        return {evaluator.evaluate(time), index, selection, overlays, view};
    }
    [[nodiscard]] NodeId node(std::string_view name) const { return test::node_named(scene, name); }

    Scene scene;
    Evaluator evaluator;
    SceneIndex index;
    Selection selection;
    Overlays overlays;
    GeometryCache geometry;
    View view = look_from({.size = {800, 600}}, {0, 4, 12}, {0, 0, 0}).view;
};

constexpr std::string_view rail_and_rider = R"(
    "nodes": [
      {"name": "rail", "translation": [0, 1, 0],
       "path": {"type": "bezier", "points": [[-4, 0], [-4, 0], [-4, 0], [4, 0]]}},
      {"name": "rider", "camera": {}, "follow": {"path": "rail"}},
      {"name": "lamp", "light": {"type": "point"}, "translation": [3, 3, 0]}],
    "clips": [{"name": "main", "duration": 4, "channels": []}])";

constexpr std::string_view carried_ball = R"(
    "fps": 10,
    "nodes": [
      {"name": "cart", "rotation": [0, 0, 90], "children": [{"name": "ball", "mesh": "sphere"}]},
      {"name": "rock", "mesh": "box"}],
    "clips": [{"name": "main", "channels": [
      {"node": "ball", "property": "translation.x", "interp": "linear",
       "keys": [[0, 2], [0.777, 0], [2, 2]]}]}])";

}  // namespace

TEST_CASE("the comb of a circle has equal teeth that point outwards, and a line's has none") {
    const Vec3 center(1, 2, 3);
    const ArcLength circle(to_spline(to_path(nurbs_circle(center, Vec3(5, 0, 0), Vec3(0, 5, 0)))));
    const std::vector<CombTooth> teeth = curvature_comb(circle);
    REQUIRE(teeth.size() > 100);
    const double reach = glm::distance(teeth.front().tip, center) / 5;
    CHECK(reach > 1.1);
    for (const CombTooth& tooth : teeth) {
        CHECK(gap(tooth.tip - center, (tooth.root - center) * reach) < 1e-9);
    }
    for (const CombTooth& tooth :
         curvature_comb(ArcLength(to_spline({.points = {{0, 0, 0}, {1, 1, 0}, {5, 5, 0}}})))) {
        CHECK(gap(tooth.tip, tooth.root) < 1e-9);
    }
    CHECK(curvature_comb(ArcLength(to_spline({.points = {center}}))).empty());
}

TEST_CASE("de Casteljau's rounds shrink to the point on the curve") {
    const Spline arch = to_spline(
        {.type = PathType::bezier, .points = {{0, 0, 0}, {0, 8, 0}, {8, 8, 0}, {8, 0, 0}}});
    const std::vector<std::vector<Vec3>> rounds = construction_at(arch, 0.5);
    REQUIRE(rounds.size() == 4);
    CHECK(rounds[1] == std::vector<Vec3>{{0, 4, 0}, {4, 8, 0}, {8, 4, 0}});
    CHECK(rounds[2] == std::vector<Vec3>{{2, 6, 0}, {6, 6, 0}});
    CHECK(rounds[3] == std::vector<Vec3>{{4, 6, 0}});
}

TEST_CASE("the playhead's place on a path is its follower's, or else the even parameter") {
    GuidedScene stage(rail_and_rider);
    const GuideScene scene = stage.at();
    const auto rail = stage.geometry.path(stage.scene, stage.node("rail"));
    const NodeId rider = follower_of(stage.scene, scene.index, stage.node("rail"));
    CHECK(rider == stage.node("rider"));
    // The rail is x = 8 t^3 - 4.
    CHECK(gap(parameter_at_time(*rail, stage.evaluator, rider, 0.5), 0.5) < 1e-7);
    CHECK(gap(parameter_at_time(*rail, stage.evaluator, no_id, 0.5), 0.125) < 1e-12);
}

TEST_CASE("a click on a path finds its parameter, however unevenly that runs") {
    GuidedScene stage(rail_and_rider);
    stage.selection.select(stage.node("rail"));
    PathGuides guides;
    guides.update(stage.at(), stage.geometry);
    const Vec2 pixel = *stage.view.project({-3, 1, 0});
    const auto place = guides.place_at(stage.view, pixel + Vec2(0, 3), 6);
    REQUIRE(place);
    CHECK(gap(place->parameter, 0.5) < 1e-5);
    CHECK(!guides.place_at(stage.view, pixel + Vec2(0, 9), 6));
}

TEST_CASE("a click takes a marker, else a path that is not hidden, else the mesh") {
    GuidedScene stage(rail_and_rider);
    const auto clicked = [&](const Vec3& point, std::optional<PickedSurface> surface = {}) {
        return node_at(stage.at(), stage.geometry, *stage.view.project(point), surface);
    };
    const NodeId wall = 77;
    CHECK(clicked({3, 3, 0}, PickedSurface{wall, {2, 3, 5}}) == stage.node("lamp"));
    CHECK(clicked({-4, 1, 0}) == stage.node("rider"));
    CHECK(clicked({1, 1, 0}, PickedSurface{wall, {1, 0, -4}}) == stage.node("rail"));
    CHECK(clicked({1, 1, 0}, PickedSurface{wall, {1, 2, 4}}) == wall);
    CHECK(clicked({0, -2, 0}) == no_id);

    stage.overlays.markers = stage.overlays.paths = false;
    CHECK(clicked({3, 3, 0}) == no_id);
    CHECK(clicked({1, 1, 0}) == no_id);
}

TEST_CASE("a marker is as large on the screen in a scene of any size") {
    const auto pixels_across = [](double scale) {
        GuidedScene stage(R"("nodes": [{"name": "eye", "camera": {}}])");
        stage.view.eye *= scale;
        std::vector<GuideLine> lines;
        draw_marker(lines, stage.at(), 0);
        double widest = 0;
        for (const GuideLine& line : lines) {
            widest = std::max(widest, gap(*stage.view.project(line.to), Vec2(400, 300)));
        }
        return widest;
    };
    CHECK(pixels_across(1) > 15);
    CHECK(gap(pixels_across(0.001), pixels_across(1000)) < 1e-6);
}

TEST_CASE("guides stay light on a dark stage, and turn dark on a pale one") {
    std::vector<GuideLine> lines{{.color = {1, 1, 1, 0.5F}}};
    suit_to_stage(lines, Stage{});
    CHECK(lines[0].color == glm::vec4(1, 1, 1, 0.5F));
    suit_to_stage(lines, Stage{.ground = Vec3(0.8)});
    CHECK(lines[0].color.g < 0.25F);
    CHECK(lines[0].color.a == 0.5F);
}

TEST_CASE("the index follows edits, and guides stay few however many nodes have one") {
    GuidedScene stage(rail_and_rider);
    CHECK(stage.at().index.cameras == std::vector{stage.node("rider")});
    stage.scene.nodes.edit(stage.node("lamp")).camera = Camera{};
    CHECK(stage.at().index.cameras == std::vector{stage.node("rider"), stage.node("lamp")});
    remove_node(stage.scene, stage.node("rider"));
    CHECK(stage.at().index.cameras == std::vector{stage.node("lamp")});
    CHECK(stage.at().index.followers.empty());

    for (int i = 0; i < 3000; ++i) {
        stage.selection.select(add_node(stage.scene, {.camera = Camera{}}));
    }
    const std::vector<NodeId> marked = marked_nodes(stage.at());
    CHECK(marked.size() <= most_guides + 2);
    CHECK(std::ranges::count(marked, stage.selection.active()) == 1);
}

TEST_CASE("a trail runs through its keys in the world, and follows an edit") {
    GuidedScene stage(carried_ball);
    (void)stage.at();
    MotionTrail trail;
    trail.update(stage.evaluator, stage.node("ball"));
    REQUIRE(trail.keys().size() == 3);
    CHECK(gap(trail.keys()[0].position, Vec3(0, 2, 0)) < 1e-12);
    CHECK(trail.keys()[1].time == 0.777);

    std::vector<GuideLine> lines;
    trail.draw(lines, 1);
    CHECK(std::ranges::any_of(lines,
                              [](const GuideLine& line) { return gap(line.to, Vec3(0)) < 1e-12; }));

    stage.scene.nodes.edit(stage.node("cart")).translation.z = 5;
    (void)stage.at();
    trail.update(stage.evaluator, stage.node("ball"));
    CHECK(gap(trail.keys()[0].position, Vec3(0, 2, 5)) < 1e-12);
}

TEST_CASE("the trail of a part that is only carried has the keys of what carries it") {
    GuidedScene stage(carried_ball);
    const NodeId spot = add_node(stage.scene, {.translation = {0, 0, 1}}, stage.node("ball"));
    (void)stage.at();
    MotionTrail trail;
    trail.update(stage.evaluator, spot);
    CHECK(trail.keyed_node() == stage.node("ball"));
    REQUIRE(trail.keys().size() == 3);
    CHECK(gap(trail.keys()[0].position, Vec3(0, 2, 1)) < 1e-12);
}

TEST_CASE("ghosts stand before and after the playhead, within the clip, and only for what moves") {
    GuidedScene stage(carried_ball);
    GhostPoses ghosts;
    const auto ghost_times = [&](double time) {
        std::vector<long> frames;
        for (const Ghost& ghost : ghosts.update(stage.at(time), stage.evaluator)) {
            CHECK(ghost.nodes == std::vector{stage.node("ball")});
            frames.push_back(std::lround(ghost.pose->time() * 10));
        }
        std::ranges::sort(frames);
        return frames;
    };
    stage.selection.select(stage.node("cart"));
    CHECK(ghost_times(1) == std::vector<long>{6, 8, 12, 14});
    CHECK(ghost_times(0) == std::vector<long>{2, 4});
    stage.selection.select(stage.node("rock"));
    CHECK(ghost_times(1).empty());
}
