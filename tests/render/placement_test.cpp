// Where things land in the picture.
#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <glm/ext/matrix_transform.hpp>

#include <keyline/pose/bounds.hpp>
#include <keyline/scene/tree.hpp>

#include "render/studio.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

/// The centre of the light in the picture, in pixels.
Vec2 centroid(const Bitmap& picture) {
    Vec3 sum(0);
    for (int y = 0; y < picture.height; ++y) {
        for (int x = 0; x < picture.width; ++x) {
            sum += Vec3(x + 0.5, y + 0.5, 1) * static_cast<double>(picture.at(x, y).r);
        }
    }
    return Vec2(sum) / sum.z;
}

double mean_difference(const Bitmap& a, const Bitmap& b) {
    double sum = 0;
    for (std::size_t i = 0; i < a.pixels.size(); ++i) {
        sum += gap(a.pixels[i], b.pixels.at(i));
    }
    return sum / static_cast<double>(a.pixels.size());
}

/// A square whose every vertex has these joints, with equal weights.
Primitive skinned_square(const std::vector<std::uint16_t>& joints) {
    Primitive primitive = square();
    primitive.influences = static_cast<std::uint32_t>(joints.size());
    for (int vertex = 0; vertex < 4; ++vertex) {
        primitive.joints.insert(primitive.joints.end(), joints.begin(), joints.end());
    }
    primitive.joint_weights.assign(primitive.joints.size(), 1 / static_cast<float>(joints.size()));
    return primitive;
}

SkinId add_skin(Scene& scene, int joints) {
    Skin skin;
    for (int i = 0; i < joints; ++i) {
        skin.joints.push_back(add_node(scene, {}));
        skin.inverse_binds.emplace_back(1);
    }
    return scene.skins.push_back(skin);
}

}  // namespace

TEST_CASE("a point lands where a pinhole camera puts it") {
    const Scene scene = in_the_dark(R"("nodes": [
        {"mesh": "sphere", "translation": [1, 0.5, -5], "scale": 0.2,
         "material": {"color": "#ffffff", "unlit": true}}])");
    // A lens of 24 mm on a frame 24 mm high has a focal length of as many pixels as there are rows.
    const View view = camera_view({.focal_length = 24}, Mat4(1), {320, 200});
    const Vec2 expected(160 + 200 * 1.0 / 5, 100 - 200 * 0.5 / 5);
    CHECK(gap(centroid(picture_of(scene, 0, view)), expected) < 0.15);
    CHECK(gap(*view.project({1, 0.5, -5}), expected) < 1e-9);
    CHECK(gap(view.unproject(expected, 5), Vec3(1, 0.5, -5)) < 1e-9);
}

TEST_CASE("edges are exact on the pixel grid, and blended off it") {
    Scene scene = in_the_dark(no_nodes);
    const NodeId node = add_mesh(scene, square(), unlit());
    CHECK(count_of(picture_of(scene), white) == 40 * 40);
    scene.nodes.edit(node).translation.x = 0.025;
    CHECK(gap(seen(picture_of(scene), 1.01, 0), Rgb(128)) < 3);
}

TEST_CASE("without multisampling, a slanted edge is still smoothed") {
    Scene scene = in_the_dark(no_nodes);
    add_mesh(scene, square(), unlit(), {.rotation = {0, 0, 12}});
    const Bitmap picture = picture_of(scene, 0, front_view(), {.quality = Quality::low});
    const int between = 100 * 100 - count_of(picture, white) - count_of(picture, black);
    CHECK(between > 50);
    CHECK(between < 2 * 160);
    CHECK(gap(centroid(picture), Vec2(50, 50)) < 0.05);
}

TEST_CASE(
    "winding follows the sign of the determinant on each frame, and a scale of 0 is harmless") {
    const Scene scene = in_the_dark(R"("nodes": [
        {"name": "box", "mesh": "box", "scale": [1, 2, 2], "material": {"color": "#ffffff"}},
        {"mesh": "box", "scale": [1, 1, 0], "translation": [1.8, 0, 0], "material": {"color": "#ffffff"}},
        {"mesh": "sphere", "scale": 0, "translation": [-1.8, 0, 0]},
        {"light": {"intensity": 1}}],
        "clips": [{"channels": [{"node": "box", "property": "scale.x", "interp": "linear",
                                 "keys": [[0, 1], [2, -1]]}]}])");
    const Bitmap plain = picture_of(scene, 0);
    CHECK(seen(plain, 0, 0).r > 100);
    CHECK(seen(plain, 1.8, 0) == seen(plain, 0, 0));
    CHECK(picture_of(scene, 2) == plain);
    CHECK(count_of(picture_of(scene, 1), black) == 100 * 100 - 20 * 20);
}

TEST_CASE("the back of a face is drawn only if it is double-sided") {
    Scene scene = in_the_dark(R"("nodes": [{"light": {"intensity": 1}}])");
    const NodeId node = add_mesh(scene, square(), {});
    const Rgb front = seen(picture_of(scene), 0, 0);
    scene.nodes.edit(node).rotation.y = 180;
    CHECK(seen(picture_of(scene), 0, 0) == black);
    scene.materials.edit(0).double_sided = true;
    CHECK(seen(picture_of(scene), 0, 0) == front);
    CHECK(front != black);
}

TEST_CASE("a vertex blends eight of a thousand joints, and ignores its own node") {
    Scene scene = in_the_dark(no_nodes);
    const SkinId skin = add_skin(scene, 1000);
    scene.nodes.edit(999).translation = {8, 0, 0};
    scene.nodes.edit(682).translation = {0, 4, 0};
    add_mesh(scene, skinned_square({0, 682, 2, 3, 4, 5, 6, 999}), unlit(),
             {.translation = {50, 0, 0}, .skin = skin});
    CHECK(gap(centroid(picture_of(scene)), Vec2(70, 40)) < 0.01);
}

TEST_CASE("a skinned mesh that walks out of its bind box is neither culled nor clipped") {
    Scene scene = in_the_dark(no_nodes);
    const SkinId skin = add_skin(scene, 1);
    add_mesh(scene, skinned_square({0, 0, 0, 0}), unlit(), {.skin = skin});
    scene.nodes.edit(0).translation = {500, 0, -900};
    const View view =
        camera_view({.focal_length = 24}, glm::translate(Mat4(1), Vec3(500, 0, -895)), {100, 100});
    CHECK(count_of(picture_of(scene, 0, view), white) == 40 * 40);
}

TEST_CASE("any number of morph targets add up") {
    constexpr std::size_t targets = 600;
    Primitive primitive = square();
    primitive.morph_targets.assign(targets, {.positions = std::vector(4, glm::vec3(0.002, 0, 0))});
    primitive.morph_targets.back().positions.assign(4, {0, 2, 0});
    std::vector<double> weights(targets, 0.0);
    std::fill_n(weights.begin(), 500, 1.0);
    weights.back() = -0.5;
    Scene scene = in_the_dark(no_nodes);
    add_mesh(scene, primitive, unlit(), {.weights = weights});
    CHECK(gap(centroid(picture_of(scene)), Vec2(70, 70)) < 0.01);
}

TEST_CASE("instances are placed in their node's space, mirrored ones too") {
    const auto at = [](float x, float flip) {
        return glm::scale(glm::translate(glm::mat4(1), {x, 0, 0}), {0.25 * flip, 0.25, 1});
    };
    Scene scene = in_the_dark(no_nodes);
    add_mesh(scene, square(), unlit(),
             {.translation = {0, 1, 0}, .instances = std::vector{at(-2, 1), at(0, -1), at(2, 1)}});
    const Bitmap picture = picture_of(scene);
    CHECK(count_of(picture, white) == 3 * 10 * 10);
    CHECK(gap(centroid(picture), Vec2(50, 30)) < 0.01);
}

TEST_CASE("points and lines are drawn, in their own colour if they have no normals") {
    Scene scene = in_the_dark(no_nodes);
    add_mesh(scene, {Topology::points, {0}, {{1.025, 1.025, 0}}}, {.color = {1, 0, 0, 1}});
    add_mesh(scene, {Topology::lines, {0, 1}, {{-2, -0.975, 0}, {2, -0.975, 0}}},
             {.color = {0, 1, 0, 1}});
    const Bitmap picture = picture_of(scene);
    CHECK(seen(picture, 1.025, 1.025) == red);
    CHECK(seen(picture, 0, -0.975) == green);
    CHECK(seen(picture, 0, 0) == black);
}

TEST_CASE("a tube, or a path with no thickness, is revealed along its length") {
    for (const double thickness : {0.5, 0.0}) {
        const Scene scene = in_the_dark(fmt::format(R"("nodes": [
            {{"path": {{"type": "linear", "points": [[-2, 0], [-1.5, 0], [2, 0]],
                        "thickness": {}, "reveal": 0.75}},
              "material": {{"color": "#ffffff", "unlit": true}}}}])",
                                                    thickness));
        const Bitmap picture = picture_of(scene);
        CHECK(seen(picture, 0.93, 0) == white);
        CHECK(seen(picture, 1.07, 0) == black);
    }
}

TEST_CASE("a model looks the same at any size, grid and shadow included") {
    const auto picture_at = [](double scale) {
        const Scene scene = scene_with(fmt::format(R"("nodes": [{{"scale": {}, "children": [
            {{"mesh": "box", "translation": [0, 0.5, 0]}},
            {{"mesh": "sphere", "translation": [-0.4, 1.5, 0.3]}}]}}])",
                                                   scale));
        GeometryCache geometry;
        const Box box = BoundsCache(geometry).of_scene(pose_of(scene));
        return picture_of(scene, 0, default_view(box, {160, 120}));
    };
    const Bitmap usual = picture_at(1);
    CHECK(usual.at(80, 80).r > 120);
    CHECK(mean_difference(picture_at(0.01), usual) < 0.3);
    CHECK(mean_difference(picture_at(10'000), usual) < 0.3);
}

TEST_CASE("a small thing by the eye and a vast one far away are both drawn") {
    const Scene scene = in_the_dark(R"("nodes": [
        {"mesh": "box", "translation": [0, 0, -0.05], "scale": 0.01,
         "material": {"color": "#ff0000", "unlit": true}},
        {"mesh": "box", "translation": [0, 0, -10000], "scale": 5000,
         "material": {"color": "#0000ff", "unlit": true}}])");
    View view = camera_view({.focal_length = 24}, Mat4(1), {100, 100});
    CHECK(seen(picture_of(scene, 0, view), 0, 0) == red);
    CHECK(seen(picture_of(scene, 0, view), 1, 0) == blue);
    SUBCASE("unless the camera's own planes cut them away") {
        view.near = 1;
        CHECK(seen(picture_of(scene, 0, view), 0, 0) == blue);
        view.far = 100;
        CHECK(seen(picture_of(scene, 0, view), 0, 0) == black);
    }
}

TEST_CASE("a picture too wide for one tile has no seam, and one over the limit is refused") {
    Scene scene = in_the_dark(no_nodes);
    add_mesh(scene, square(), unlit(), {.translation = {80, 0, 0}});
    View view = front_view();
    view.half_height = 2;
    view.size = {5000, 80};
    const Bitmap picture = picture_of(scene, 0, view);
    CHECK(count_of(picture, white) == 40 * 40);
    CHECK(gap(centroid(picture), Vec2(4100, 40)) < 0.01);
    view.size.width = 20'000;
    CHECK(error_from([&] { picture_of(scene, 0, view); }) == Having("limit of 16384"));
}

TEST_CASE("framing puts every corner of a box in the picture, and fills it one way") {
    const Box box{{10, -3, 5}, {14, 20, 6}};
    for (const PixelSize size : {PixelSize{300, 100}, PixelSize{20, 400}}) {
        const View view = default_view(box, size);
        double reach = 0;
        for (int i = 0; i < 8; ++i) {
            const Vec2 unit =
                2.0 * *view.project(box.corner(i)) / Vec2(size.width, size.height) - 1.0;
            reach = std::max({reach, std::abs(unit.x), std::abs(unit.y)});
        }
        CHECK(reach < 1);
        CHECK(reach > 0.8);
    }
}
