// The sky, the floor, shadows and fog.
#include <fmt/core.h>

#include "render/studio.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

constexpr DrawOptions no_grid{.grid = false};

/// Slabs 1 above the floor, under a sun at 45 degrees that throws their shadows 1 toward +Z.
/// One stands still, and one slides from x = -1.5 to 0 in a second.
Scene slabs(std::string_view stage = R"("ground": "#c0c0c0")") {
    return scene_with(fmt::format(R"("stage": {{{}}}, "nodes": [
        {{"name": "still", "mesh": "box", "translation": [1.5, 1, -0.5], "scale": [1, 0.02, 0.6]}},
        {{"name": "slider", "mesh": "box", "translation": [0, 1, -0.5], "scale": [1, 0.02, 0.6]}},
        {{"light": {{"intensity": 3}}, "rotation": [-45, 180, 0]}}],
        "clips": [{{"channels": [{{"node": "slider", "property": "translation.x",
                                   "keys": [[0, -1.5], [1, 0]]}}]}}])",
                                  stage));
}

/// Of a picture from above.
bool shaded(const Bitmap& picture, double x, double z) {
    return seen(picture, x, -z).r < 0.8 * seen(picture, 0, -2.3).r;
}

}  // namespace

TEST_CASE("a shadow falls where the sun throws it, at every quality") {
    for (const Quality quality : {Quality::low, Quality::medium, Quality::high}) {
        const Bitmap picture =
            picture_of(slabs(), 0, top_view(), {.quality = quality, .grid = false});
        CHECK(shaded(picture, 1.07, 0.27));
        CHECK(shaded(picture, 1.93, 0.73));
        CHECK_FALSE(shaded(picture, 0.93, 0.5));
        CHECK_FALSE(shaded(picture, 1.5, 0.13));
        CHECK_FALSE(shaded(picture, 1.5, 0.87));
        // No slab shades itself.
        CHECK(count_of(picture, seen(picture, 1.5, 0.5)) >= 2 * 18 * 10);
    }
}

TEST_CASE("the lowest quality shows the same in fewer pixels") {
    const Bitmap picture = picture_of(slabs(), 0, top_view(), {.quality = Quality::lowest});
    REQUIRE(picture.width == 60);
    CHECK(picture.at(48, 36).r < 0.8 * picture.at(30, 36).r);
}

TEST_CASE("meshes take shadows, and unlit ones cast none") {
    Scene scene = slabs(R"("floor": false)");
    add_mesh(scene, square(), {}, {.rotation = {-90, 0, 0}, .scale = Vec3(500)});
    CHECK(shaded(picture_of(scene, 0, top_view()), 1.5, 0.5));
    CHECK_FALSE(shaded(picture_of(scene, 0, top_view()), 0.93, 0.5));
    scene.nodes.edit(0).material.edit().unlit = true;
    CHECK_FALSE(shaded(picture_of(scene, 0, top_view()), 1.5, 0.5));
}

TEST_CASE("a flat face with no normals does not shade itself") {
    Scene scene = scene_with(R"("stage": {"floor": false}, "nodes": [])");
    Primitive face = square();
    face.normals.clear();
    add_mesh(scene, face, {.roughness = 1});
    const Bitmap picture = picture_of(scene);
    for (int step = -10; step <= 10; ++step) {
        CHECK(seen(picture, 0.05 * step, 0.07 * step) == seen(picture, 0, 0));
    }
}

TEST_CASE("the backdrop shows round a thing and through it, at every quality") {
    Scene scene = scene_with(R"("stage": {"sky": "#0000ff", "horizon": "#0000ff", "floor": false},
        "nodes": [{"mesh": "box", "translation": [1, 1, 0]}, {"mesh": "box"}])");
    scene.nodes.edit(0).material = unlit({0, 1, 0, 1});
    scene.nodes.edit(1).material = unlit({1, 0, 0, 0.5});
    for (const Quality quality : {Quality::low, Quality::medium, Quality::high}) {
        const Bitmap picture = picture_of(scene, 0, front_view(), {.quality = quality});
        CHECK(seen(picture, 1, 1) == green);
        CHECK(gap(seen(picture, 0, 0), Rgb(128, 0, 128)) < 2);
        CHECK(seen(picture, 1, 0) == blue);
        CHECK(seen(picture, -2, -2) == blue);
    }
}

TEST_CASE("what is kept from earlier frames and edits never changes a picture") {
    Scene scene = slabs();
    Evaluator evaluator(scene, {0});
    Renderer& seasoned = shared_renderer();
    Picture picture;
    const auto check_at = [&](double time) {
        evaluator.update(scene, {0});
        seasoned.draw(picture, scene, evaluator.evaluate(time), top_view(), no_grid);
        GeometryCache geometry;
        Picture fresh;
        Renderer(geometry).draw(fresh, scene, pose_of(scene, time), top_view(), no_grid);
        CHECK(picture.read() == fresh.read());
    };
    check_at(0);
    check_at(1);
    CHECK(shaded(picture.read(), 0, 0.5));
    CHECK_FALSE(shaded(picture.read(), -1.5, 0.5));
    scene.nodes.edit(0).translation.z = -0.45;
    check_at(1);
    scene.stage.edit().ground = Vec3(0.2, 0.5, 0.2);
    check_at(1);
}

TEST_CASE("a picture is drawn again only if it would differ") {
    const Scene scene = slabs();
    Evaluator evaluator(scene, {0});
    Renderer& renderer = shared_renderer();
    Picture picture;
    CHECK(picture.texture() == 0);
    CHECK(renderer.draw(picture, scene, evaluator.evaluate(1), top_view()));
    CHECK_FALSE(renderer.draw(picture, scene, evaluator.evaluate(1), top_view()));
    CHECK_FALSE(renderer.draw(picture, scene, evaluator.evaluate(2), top_view()));
    CHECK(renderer.draw(picture, scene, evaluator.evaluate(0.5), top_view()));
    CHECK(renderer.draw(picture, scene, evaluator.evaluate(0.5), front_view()));
    CHECK(renderer.draw(picture, scene, evaluator.evaluate(0.5), front_view(), no_grid));
}

TEST_CASE("a transparent picture keeps colours unmixed, and shadows as translucent black") {
    Scene scene = slabs();
    scene.nodes.edit(1).material = unlit({1, 0, 0, 0.5});
    const Bitmap picture = picture_of(scene, 1, top_view(), {.transparent = true});
    CHECK(picture.at(2, 2).a == 0);
    CHECK(picture.at(80, 40).a == 255);
    CHECK(gap(picture.at(50, 40), Vec4(255, 0, 0, 128)) < 3);
    CHECK(Rgb(picture.at(80, 60)) == black);
    CHECK(picture.at(80, 60).a > 60);
    CHECK(picture.at(80, 60).a < 160);
}

TEST_CASE("a solid floor hides what is below it, and the studio's does not") {
    Scene scene = scene_with(R"("nodes": [
        {"mesh": "box", "translation": [-1, -1, 0], "material": {"color": "#ff0000", "unlit": true}},
        {"mesh": "plane", "translation": [1, 0, 0], "material": {"color": "#00ff00", "unlit": true}}])");
    CHECK(seen(picture_of(scene, 0, top_view()), -1, 0) == red);
    scene.stage.edit().ground = Vec3(0.5);
    const Bitmap picture = picture_of(scene, 0, top_view());
    CHECK(count_of(picture, red) == 0);
    CHECK(count_of(picture, green) == 20 * 20);
}

TEST_CASE("the sky runs from the horizon's colour to its own, above a level horizon") {
    const Scene scene = scene_with(R"("nodes": [],
        "stage": {"sky": "#0000ff", "horizon": "#ff0000", "ground": "#00ff00"})");
    const auto middle_toward = [&](const Vec3& gaze) {
        const View view{.eye = {0, 2, 0}, .rotation = level_gaze(gaze), .size = {101, 101}};
        return Rgb(picture_of(scene, 0, view, no_grid).at(50, 50));
    };
    CHECK(middle_toward({0, 1, 0}) == blue);
    CHECK(gap(middle_toward({1, 0, 0}), red) < 2);
    CHECK(middle_toward({1, -0.2, 0}).g > 200);
    CHECK(middle_toward({1, -0.2, 0}).r < 40);
}

TEST_CASE("fog has taken half of a thing at its distance") {
    const Scene scene = scene_with(R"("stage": {"horizon": "#0000ff", "fog": 8}, "nodes": [
        {"mesh": "box", "translation": [0, 0, 1.5], "material": {"color": "#ff0000", "unlit": true}}])");
    CHECK(gap(seen(picture_of(scene), 0, 0), Rgb(128, 0, 128)) < 2);
}

TEST_CASE("the grid has its lines at whole units, and stands upright in a level view") {
    const Scene empty = scene_with(R"("nodes": [])");
    for (View view : {top_view(), front_view()}) {
        view.eye += view.right() * 0.025;
        const Bitmap picture = picture_of(empty, 0, view);
        CHECK(seen(picture, 0.975, 0.55).r > seen(picture, 0.925, 0.55).r + 10);
        CHECK(seen(picture, 0.975, 0.55).r > seen(picture, 1.025, 0.55).r + 10);
        const Bitmap bare = picture_of(empty, 0, view, no_grid);
        CHECK(seen(bare, 0.975, 0.55) == seen(bare, 0.925, 0.55));
    }
}
