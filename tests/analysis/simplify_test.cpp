#include <keyline/analysis/simplify.hpp>

#include <numbers>
#include <random>

#include <keyline/io/load.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/pose/skinning.hpp>
#include <keyline/scene/geometry.hpp>
#include <keyline/scene/tree.hpp>

#include "analysis/baked.hpp"
#include "support/project_paths.hpp"
#include "support/scenes.hpp"

namespace keyline::test {
namespace {

/// By brute force: every node and every vertex, at times that have nothing to do with the keys.
double furthest_stray(const Scene& a, const Scene& b, ClipId clip = 0, int looks = 701) {
    Evaluator first(a, {clip});
    Evaluator second(b, {clip});
    GeometryCache geometry;
    std::vector<Vec3> here;
    std::vector<Vec3> there;
    double worst = 0;
    for (int i = 0; i <= looks; ++i) {
        const Pose& one = first.evaluate(first.duration() * i / looks);
        const Pose& other = second.evaluate(first.duration() * i / looks);
        for (const NodeId node : tree_order(a)) {
            worst = std::max(worst, gap(one.world(node)[3], other.world(node)[3]));
            const auto shapes = geometry.meshes(a, node);
            if (a.nodes[node].mesh == no_id && shapes.empty()) {
                continue;
            }
            for (const Primitive& primitive :
                 (shapes.empty() ? a.meshes[a.nodes[node].mesh] : *shapes[0].mesh).primitives) {
                posed_positions(one, node, primitive, here);
                posed_positions(other, node, primitive, there);
                for (std::size_t v = 0; v < here.size(); ++v) {
                    worst = std::max(worst, gap(here[v], there[v]));
                }
            }
        }
    }
    return worst;
}

SimplifyReport simplify_within(Scene& scene, double tolerance) {
    const Scene original = scene;
    const SimplifyReport result = simplify(scene, tolerance);
    const double stray = furthest_stray(original, scene);
    CHECK(stray <= tolerance);
    CHECK(result.error <= tolerance);
    CHECK(result.error >= 0.98 * stray);
    CHECK(duration_of(scene.clips[0]) == duration_of(original.clips[0]));
    return result;
}

/// Boxes in a chain, each swaying in place, rotation and scale.
Scene swaying_chain(int links, unsigned seed) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> pace(1, 5);
    Scene scene;
    std::vector<Channel> channels;
    for (NodeId link = no_id; links-- > 0;) {
        link = add_node(scene, {.shape = Shape::box}, link);
        const double a = pace(random);
        const double b = pace(random);
        channels.push_back(baked(
            {link, Property::translation},
            [=](double t) { return Vec4(0.1 * std::sin(a * t), 1, 0, 0); }, 3));
        channels.push_back(baked(
            {link, Property::quaternion},
            [=](double t) { return turned(20 * std::sin(b * t), 0, 15 * std::cos(a * t)); }, 3));
        channels.push_back(baked(
            {link, Property::scale}, [=](double t) { return Vec4(1 + 0.05 * std::sin(b * t)); },
            3));
    }
    add_clip(scene, channels);
    return scene;
}

Scene one_box_with(Property property, const Formula& formula, double duration) {
    Scene scene;
    add_clip(scene, {baked({add_node(scene, {.shape = Shape::box}), property}, formula, duration)});
    return scene;
}

Vec3 place_at(const Scene& scene, double time) {
    return Evaluator(scene, {0}).world_at(0, time)[3];
}

TEST_CASE("errors that add up along a chain stay within the tolerance, and use most of it") {
    for (const double tolerance : {0.01, 0.1}) {
        Scene scene = swaying_chain(8, 1);
        const SimplifyReport result = simplify_within(scene, tolerance);
        CHECK(result.keys_before == 8 * 3 * 91);
        CHECK(result.keys_after == key_count(scene.clips[0]));
        CHECK(result.keys_after < result.keys_before / 4);
        CHECK(result.error > tolerance / 2);
    }
}

TEST_CASE("a vertex far from its node counts, although no node moves") {
    Scene scene = scene_with(
        R"("nodes": [{"name": "hub", "children": [{"mesh": "box", "scale": [200, 1, 1]}]}])");
    add_clip(scene, {baked(
                        {0, Property::quaternion},
                        [](double t) { return turned(0, 3 * std::sin(2 * t), 0); }, 3)});
    CHECK(simplify_within(scene, 0.02).keys_after < 20);
}

TEST_CASE("a skin stays within the tolerance") {
    Scene scene = load(source_file("assets/koi.glb")).scene;
    const Scene original = scene;
    const SimplifyReport result = simplify(scene, 0.004);
    CHECK(result.keys_after < result.keys_before / 2);
    for (ClipId clip = 0; clip < scene.clips.size(); ++clip) {
        CHECK(furthest_stray(original, scene, clip, 131) <= 0.004);
    }
}

TEST_CASE("a morph target counts by how far it moves its vertices") {
    Scene scene;
    Mesh mesh = shape_mesh(Shape::box);
    Primitive& box = mesh.primitives[0];
    box.morph_targets.push_back({.positions = std::vector<glm::vec3>(box.positions.size())});
    box.morph_targets[0].positions[5].y = 40;
    add_node(scene, {.scale = Vec3(3), .mesh = scene.meshes.push_back(mesh), .weights = {0}});
    add_clip(scene, {baked(
                        {0, Property::weights},
                        [](double t) { return Vec4(std::sin(t) * std::sin(t)); }, 4)});
    CHECK(simplify_within(scene, 0.2).keys_after < 15);
}

TEST_CASE("channels with key times of their own stay within the tolerance between them all") {
    Scene scene = swaying_chain(6, 2);
    std::mt19937 random(3);
    std::uniform_real_distribution<float> slip(-0.012F, 0.012F);
    for (std::size_t c = 0; c < scene.clips[0].channels.size(); ++c) {
        auto& packed = std::get<PackedKeys>(scene.clips.edit(0).channels.edit(c).keys);
        std::vector<float> times(packed.times.begin(), packed.times.end());
        std::for_each(times.begin() + 1, times.end() - 1,
                      [&](float& time) { time += slip(random); });
        packed.times = Slice<float>(times);
    }
    const Scene original = scene;
    const SimplifyReport result = simplify_within(scene, 0.08);
    CHECK(result.keys_after < result.keys_before / 2);
    CHECK(furthest_stray(original, scene, 0, 5003) <= 0.08);
}

TEST_CASE("rotations of 0, 120 and 240 degrees keep their middle key") {
    for (const std::string mesh : {"", R"(, "mesh": "box")"}) {
        Scene scene =
            scene_with(R"("nodes": [{"name": "a")" + mesh + R"(}], "clips": [{"channels": [
            {"node": "a", "property": "quaternion", "interp": "linear", "keys": [
              [0, [0, 0, 0, 1]], [1, [0, 0.8660254, 0, 0.5]], [2, [0, 0.8660254, 0, -0.5]]]}]}])");
        CHECK(simplify_within(scene, 0.01).keys_after == 3);
    }
}

TEST_CASE("a bounce keeps its corner, and a hold stays exactly still") {
    Scene scene = one_box_with(
        Property::translation,
        [](double t) {
            const double u = std::fmod(t, 1.0);
            return Vec4(0, t < 2 ? 8 * u * (1 - u) : 0, 0, 0);
        },
        3);
    CHECK(simplify_within(scene, 0.02).keys_after <= 5);
    CHECK(place_at(scene, 1).y == 0);
    CHECK(place_at(scene, 2.2) == Vec3(0));
    CHECK(place_at(scene, 2.7) == Vec3(0));
}

TEST_CASE("a smooth loop stays smooth at its seam") {
    const auto lap = [](double t) {
        const double a = std::numbers::pi * t;
        return Vec4(std::cos(a), std::sin(2 * a + 1) / 2, 0, 0);
    };
    Scene scene = one_box_with(Property::translation, lap, 2);
    CHECK(simplify_within(scene, 0.08).keys_after < 10);
    const Evaluator evaluator(scene, {0});
    const auto velocity = [&](double t) {
        return (evaluator.local_at(0, t + 1e-5).translation -
                evaluator.local_at(0, t).translation) /
               1e-5;
    };
    CHECK(gap(velocity(0), velocity(2 - 1e-5)) < 1e-3);
}

TEST_CASE("steps stay steps") {
    Scene scene;
    add_clip(scene,
             {baked(
                 {add_node(scene, {}), Property::translation},
                 [](double t) { return Vec4(std::floor(t + 0.01), 0, 0, 0); }, 3, Interp::step)});
    CHECK(simplify_within(scene, 0.01).keys_after == 4);
    CHECK(scene.clips[0].channels[0].packed()->interp == Interp::step);
    CHECK(place_at(scene, 0.999).x == 0);
    CHECK(place_at(scene, 1).x == 1);
}

TEST_CASE("a clip that stands still keeps its length") {
    Scene scene = one_box_with(Property::translation, [](double) { return Vec4(1, 2, 3, 0); }, 2);
    CHECK(simplify_within(scene, 0).keys_after == 2);
}

TEST_CASE("a scene file's curves keep their cycles, their jumps and their own times") {
    Scene scene = scene_with(
        R"("nodes": [{"name": "a", "mesh": "box"}], "clips": [{"duration": 3, "channels": [
        {"node": "a", "property": "translation.x", "interp": "linear", "after": "cycle",
         "keys": [[0, 0], [0.1, 1], [0.2, 2], [0.3, 3], [0.3, 5], [0.5, 4], [0.7, 3], [1.3, 0]]},
        {"node": "a", "property": "translation.y", "keys": [[0, 0], [2, 1]]}]}])");
    const Curve y = scene.clips[0].channels[0].curves()->at(1);
    simplify_within(scene, 0.001);
    const Curves& curves = *scene.clips[0].channels[0].curves();
    std::vector<double> times;
    for (const Key& key : curves[0].keys) {
        times.push_back(key.time);
    }
    CHECK(times == std::vector{0.0, 0.3, 0.3, 1.3});
    CHECK(curves[0].after == Extrapolation::cycle);
    CHECK(curves[1] == y);
}

TEST_CASE("a camera's turn and zoom are kept, though they move no vertex") {
    Scene scene =
        scene_with(R"("nodes": [{"camera": {}}, {"mesh": "box", "translation": [0, 0, -10]}])");
    add_clip(scene, {baked(
                         {0, Property::quaternion},
                         [](double t) { return turned(0, 30 * std::sin(t), 0); }, 4),
                     baked(
                         {0, Property::camera_focal_length},
                         [](double t) { return Vec4(40 + 10 * std::sin(t)); }, 4)});
    const Evaluator before(scene, {0});
    CHECK(simplify(scene, 0.01).keys_after < 20);
    const Evaluator after(scene, {0});
    for (int i = 0; i < 40; ++i) {
        const double time = i * 0.1;
        CHECK(degrees_between(before.local_at(0, time).rotation, after.local_at(0, time).rotation) <
              0.1);
        CHECK(gap(after.value_at({0, Property::camera_focal_length}, 0, time),
                  40 + 10 * std::sin(time)) < 0.05);
    }
}

TEST_CASE(
    "simplifying touches only the clips named, and nothing if it is cancelled or cannot gain") {
    Scene scene = swaying_chain(2, 4);
    scene.clips.push_back(scene.clips[0]);
    const Scene original = scene;
    CHECK_THROWS_AS(
        simplify(scene, 0.01, [](double done) { done > 0.6 ? throw Cancelled() : void(); }),
        Cancelled);
    CHECK(error_from([&] { simplify(scene, -1); }) == Having("not negative"));
    CHECK(simplify(scene, 1e-9).error == 0);
    CHECK(scene == original);
    const ClipId second = 1;
    simplify_clips(scene, {&second, 1}, 0.01);
    CHECK(scene.clips[0] == original.clips[0]);
    CHECK(key_count(scene.clips[1]) < key_count(original.clips[1]));
}

}  // namespace
}  // namespace keyline::test
