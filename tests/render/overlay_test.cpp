// What the viewer lays over a scene, and picking.
#include <keyline/scene/tree.hpp>

#include "render/studio.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

/// A blue box of side 2 that slides from the origin to x = 1 in a second.
Scene sliding_box() {
    return in_the_dark(R"("nodes": [{"name": "holder", "children": [
        {"name": "box", "mesh": "box", "scale": 2, "material": {"color": "#0000ff", "unlit": true}}]}],
        "clips": [{"channels": [{"node": "box", "property": "translation.x",
                                 "keys": [[0, 0], [1, 1]]}]}])");
}

Bitmap with_options(const Scene& scene, const DrawOptions& options) {
    return picture_of(scene, 0, front_view(), options);
}

}  // namespace

TEST_CASE("a guide line has its width, and is faint where a mesh hides it") {
    const GuideLine line{{-2, 0, -5}, {2, 0, -5}, {1, 0, 0, 1}, 4, 0.25F};
    const Bitmap picture = with_options(sliding_box(), {.lines = {line}});
    CHECK(count_of(picture, red) == 4 * 40);
    CHECK(gap(seen(picture, 0, 0), Rgb(64, 0, 191)) < 2);
    CHECK(count_of(with_options(sliding_box(), {.line_scale = 2, .lines = {line}}), red) == 8 * 40);
}

TEST_CASE("a line on a surface is not hidden by it, and one with no length is a dot") {
    const GuideLine dot{{0, 0, 1}, {0, 0, 1}, {1, 0, 0, 1}, 20, 0};
    const Bitmap picture = with_options(sliding_box(), {.lines = {dot}});
    CHECK(seen(picture, 0.4, 0) == red);
    CHECK(seen(picture, 0.4, 0.4) == blue);
}

TEST_CASE("a line that passes the eye is cut, not mirrored") {
    const View view = camera_view({.focal_length = 24}, Mat4(1), {100, 100});
    const GuideLine line{{0, -1, -10}, {0, -1, 10}, {1, 0, 0, 1}, 2};
    const Bitmap picture = picture_of(in_the_dark(R"("nodes": [])"), 0, view, {.lines = {line}});
    CHECK(count_of(picture, red) == 2 * 40);
    CHECK(Rgb(picture.at(50, 99)) == red);
}

TEST_CASE("a highlighted node's children are outlined, and not painted over") {
    const Bitmap picture = with_options(sliding_box(), {.highlighted = {0}});
    CHECK(count_of(picture, blue) == 40 * 40);
    CHECK(seen(picture, 1.02, 0).r == 255);
    CHECK(seen(picture, 0, -1.02).r == 255);
    CHECK(seen(picture, 1.2, 0) == black);
}

TEST_CASE("a ghost shows another pose, and gives way to the real one") {
    const Scene scene = sliding_box();
    const Pose later = pose_of(scene, 1);
    const Bitmap picture = with_options(scene, {.ghosts = {{&later, {1}, {1, 0, 0, 0.5}}}});
    CHECK(count_of(picture, blue) == 40 * 40);
    CHECK(seen(picture, 1.5, 0).r > 40);
    CHECK(seen(picture, 1.5, 0).r < 128);
    CHECK(seen(picture, 2.1, 0) == black);
}

TEST_CASE("a wireframe darkens edges and leaves faces") {
    Scene scene = in_the_dark(R"("nodes": [])");
    add_mesh(scene, square(), unlit());
    const Bitmap picture = with_options(scene, {.wireframe = true});
    CHECK(seen(picture, 0.525, 0.525).r < 180);
    CHECK(seen(picture, -0.5, 0.5) == white);
}

TEST_CASE("joints with no mesh are drawn unasked, and those of a skinned mesh on request") {
    Scene scene = in_the_dark(R"("nodes": [
        {"translation": [-2, 2, 0], "children": [{"translation": [4, 0, 0]}]}])");
    const SkinId skin = scene.skins.push_back(Skin{{0, 1}, {glm::mat4(1), glm::mat4(1)}});
    CHECK(seen(picture_of(scene), 0, 2).g > 200);

    Primitive primitive = square();
    primitive.influences = 4;
    primitive.joints.assign(16, 0);
    primitive.joint_weights.assign(16, 0.25F);
    add_mesh(scene, primitive, unlit(), {.skin = skin});
    CHECK(seen(picture_of(scene), 0, 2) == black);
    CHECK(seen(with_options(scene, {.skeleton = true}), 0, 2).g > 200);
}

TEST_CASE("a surface's control net is drawn if it asks, with the thin paths") {
    const Scene scene = in_the_dark(R"("nodes": [{"surface": {"show_net": true, "points":
        [[[-1, -1, 0], [-1, 1, 0]], [[0, -1, 0], [0, 2, 0]], [[1, -1, 0], [1, 1, 0]]]}}])");
    CHECK(seen(picture_of(scene), 0, 2).r > 150);
    CHECK(seen(with_options(scene, {.thin_paths = false}), 0, 2) == black);
}

TEST_CASE("picking finds the nearest surface as posed, and sees through holes") {
    Scene scene = sliding_box();
    Material material{.alpha_mode = AlphaMode::mask};
    material.color_map = add_texture(scene, {{0, 0, 0, 0}, {0, 0, 0, 255}});
    const NodeId card = add_mesh(scene, square(), material, {.translation = {1, 0, 3}});
    const auto pick = [&](const View& view, const Vec2& pixel) {
        return shared_renderer().pick(scene, pose_of(scene, 1), view, pixel);
    };
    CHECK_FALSE(pick(front_view(), {40, 50}));
    CHECK(pick(front_view(), {80, 50}).value().node == card);
    const PickedSurface hit = pick(front_view(), {60, 40}).value();
    CHECK(hit.node == node_named(scene, "box"));
    CHECK(gap(hit.point, Vec3(0.5, 0.5, 1)) < 1e-3);

    const View view{.eye = {1, 0, 13}, .yfov = yfov_of(24), .size = {1000, 1000}};
    CHECK(gap(pick(view, {550, 420}).value().point, Vec3(1.5, 0.8, 3)) < 1e-3);
}
