#include "render/studio.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include <keyline/scene/tree.hpp>

#include "viewer/render/offscreen.hpp"

namespace keyline::test {

View front_view() {
    return {.eye = {0, 0, 10},
            .projection = Projection::orthographic,
            .half_height = 2.5,
            .size = {100, 100}};
}

View top_view() {
    View view = front_view();
    view.eye = {0, 10, 0};
    view.rotation = level_gaze({0, -1, 0});
    return view;
}

Rgb seen(const Bitmap& picture, double x, double y) {
    return picture.at(static_cast<int>(std::floor(50 + 20 * x)),
                      static_cast<int>(std::floor(50 - 20 * y)));
}

int count_of(const Bitmap& picture, const Rgb& color) {
    return static_cast<int>(std::ranges::count_if(
        picture.pixels, [&](const glm::u8vec4& pixel) { return gap(Rgb(pixel), color) <= 2; }));
}

Vec3 levels(const Vec3& light) {
    const auto level = [](double x) {
        return 255 * (x < 0.0031308 ? 12.92 * x : 1.055 * std::pow(x, 1 / 2.4) - 0.055);
    };
    return {level(light.r), level(light.g), level(light.b)};
}

Renderer& shared_renderer() {
    // Never destroyed: by the time that statics are, the driver may have gone.
    struct Shared {
        OffscreenContext context;
        GeometryCache geometry;
        Renderer renderer{geometry};
    };
    static auto* const shared = new Shared;
    return shared->renderer;
}

Pose pose_of(const Scene& scene, double time) {
    return Evaluator(scene, {0}).evaluate(time);
}

Bitmap picture_of(const Scene& scene, double time, const View& view, const DrawOptions& options) {
    Renderer& renderer = shared_renderer();
    Picture picture;
    renderer.draw(picture, scene, pose_of(scene, time), view, options);
    return picture.read();
}

Scene in_the_dark(std::string_view fields) {
    return scene_with(
        R"("stage": {"sky": "#000000", "horizon": "#000000", "floor": false, "ambient": 0}, )" +
        std::string(fields));
}

Primitive square() {
    Primitive primitive{.indices = {0, 1, 2, 0, 2, 3},
                        .positions = {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}}};
    primitive.normals.assign(4, {0, 0, 1});
    primitive.uvs[0] = {{0, 1}, {1, 1}, {1, 0}, {0, 0}};
    return primitive;
}

Material unlit(const Vec4& color) {
    return {.color = color, .unlit = true};
}

NodeId add_mesh(Scene& scene, Primitive primitive, Material material, Object3D node) {
    primitive.material = scene.materials.push_back(std::move(material));
    node.mesh = scene.meshes.push_back(Mesh{.primitives = {std::move(primitive)}});
    return add_node(scene, std::move(node));
}

Texture add_texture(Scene& scene, const std::vector<glm::u8vec4>& row) {
    Bitmap bitmap(static_cast<int>(row.size()), 1);
    bitmap.pixels = row;
    const std::string png = encode_png(bitmap);
    return {.image = scene.images.push_back(Image{"row.png", Bytes({png.begin(), png.end()})}),
            .magnify = Filter::nearest};
}

}  // namespace keyline::test
