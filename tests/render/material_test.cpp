// Colours, maps and lights, against the formulas of the glTF specification.
#include <cmath>
#include <numbers>

#include <fmt/core.h>

#include "render/studio.hpp"
#include "viewer/render/gl/mipmaps.hpp"

using namespace keyline;
using namespace keyline::test;
using std::numbers::pi;

namespace {

constexpr glm::u8vec4 opaque_red{255, 0, 0, 255};
constexpr glm::u8vec4 opaque_green{0, 255, 0, 255};

const Material matt_grey{.color = {0.5, 0.5, 0.5, 1}, .roughness = 1};

/// The light that leaves a surface facing the eye, for one lux from `degrees` to the side, by
/// appendix B of the specification.
double reflected(double color, double metallic, double roughness, double degrees) {
    const double lit = std::cos(glm::radians(degrees));
    const double half = std::cos(glm::radians(degrees / 2));
    const double a2 = std::pow(roughness, 4);
    const double spread = a2 / (pi * std::pow(half * half * (a2 - 1) + 1, 2));
    const double visibility = 0.5 / (lit + std::sqrt(a2 + (1 - a2) * lit * lit));
    const double f0 = std::lerp(0.04, color, metallic);
    const double fresnel = f0 + (1 - f0) * std::pow(1 - half, 5);
    return lit * ((1 - fresnel) * color * (1 - metallic) / pi + fresnel * spread * visibility);
}

/// With a sun of one lux, turned from the eye's side toward +X.
Scene sunlit(double degrees) {
    return in_the_dark(fmt::format(
        R"("nodes": [{{"light": {{"intensity": 1}}, "rotation": [0, {}, 0]}}])", degrees));
}

Rgb middle_of(Scene scene, const Material& material, const Primitive& primitive = square()) {
    add_mesh(scene, primitive, material);
    return seen(picture_of(scene), 0, 0);
}

bool shows(const Rgb& pixel, double light) {
    return gap(pixel, levels(Vec3(light))) < 2.5;
}

}  // namespace

TEST_CASE("an unlit colour comes out as it went in, at every level") {
    std::vector<glm::u8vec4> ramp;
    ramp.reserve(256);
    for (int level = 0; level < 256; ++level) {
        ramp.emplace_back(level, 255 - level, 24, 255);
    }
    Scene scene = in_the_dark(no_nodes);
    Material material = unlit();
    material.color_map = add_texture(scene, ramp);
    add_mesh(scene, square(), material, {.scale = {256, 1, 1}});
    View view = front_view();
    view.half_height = 1;
    view.size = {512, 2};
    const Bitmap picture = picture_of(scene, 0, view);
    for (int level = 0; level < 256; ++level) {
        CHECK(gap(picture.at(2 * level, 0), ramp[level]) < 1.5);
    }
    CHECK(middle_of(in_the_dark(no_nodes), unlit({srgb_to_linear(Vec3(229, 24, 24) / 255.0), 1})) ==
          Rgb(229, 24, 24));
}

TEST_CASE("a sun lights dielectrics and metals as the specification says") {
    for (const double metallic : {0.0, 1.0}) {
        for (const double roughness : {0.6, 1.0}) {
            for (const double degrees : {0.0, 30.0, 60.0}) {
                CAPTURE(metallic);
                CAPTURE(roughness);
                CAPTURE(degrees);
                const Material material{
                    .color = {0.5, 0.5, 0.5, 1}, .metallic = metallic, .roughness = roughness};
                // The shader's masking term is an approximation, good to a few levels.
                const Vec3 expected = levels(Vec3(reflected(0.5, metallic, roughness, degrees)));
                CHECK(gap(middle_of(sunlit(degrees), material).r, expected.r) < 3);
            }
        }
    }
}

TEST_CASE("a mesh with no normals is shaded by its faces") {
    Primitive flat = square();
    flat.normals.clear();
    CHECK(shows(middle_of(sunlit(60), matt_grey, flat), reflected(0.5, 0, 1, 60)));
}

TEST_CASE("normals stay square to a surface that is scaled unevenly, and morph with it") {
    Primitive slanted = square();
    slanted.normals.assign(4, glm::normalize(glm::vec3(1, 0, 1)));
    Scene scene = sunlit(0);
    add_mesh(scene, slanted, matt_grey, {.scale = {2, 1, 1}});
    Primitive expected = square();
    expected.normals.assign(4, glm::normalize(glm::vec3(0.5, 0, 1)));
    CHECK(seen(picture_of(scene), 0, 0) == middle_of(sunlit(0), matt_grey, expected));

    Primitive morphing = square();
    morphing.morph_targets = {{.normals = std::vector(4, glm::vec3(1, 0, 0))}};
    scene = sunlit(0);
    add_mesh(scene, morphing, matt_grey, {.weights = {0.5}});
    CHECK(seen(picture_of(scene), 0, 0) == middle_of(sunlit(0), matt_grey, expected));
}

TEST_CASE("a lamp falls off with the square of distance, and ends at its range and cone") {
    const auto lamp = [](std::string_view fields) {
        return in_the_dark(fmt::format(
            R"("nodes": [{{"translation": [0, 0, 2], "light": {{"intensity": 6, {}}}}}])", fields));
    };
    const double plain = reflected(0.5, 0, 1, 0) * 6 / 4;
    CHECK(shows(middle_of(lamp(R"("type": "point")"), matt_grey), plain));
    CHECK(shows(middle_of(lamp(R"("type": "point", "range": 2.5)"), matt_grey),
                plain * (1 - std::pow(2 / 2.5, 4))));

    Scene spot = lamp(R"("type": "spot", "inner_angle": 5, "outer_angle": 14)");
    add_mesh(spot, square(), matt_grey);
    CHECK(shows(seen(picture_of(spot), 0, 0), plain));
    CHECK(seen(picture_of(spot), 0.4, 0) != black);
    CHECK(seen(picture_of(spot), 0.55, 0) == black);
}

TEST_CASE("a glTF's lights in the thousands of lux are taken as watts") {
    Scene scene = sunlit(0);
    scene.nodes.edit(0).light.edit().intensity = 683;
    CHECK(middle_of(scene, matt_grey).r > 250);
    scene.nodes.edit(0).origin.index = 0;
    CHECK(shows(middle_of(scene, matt_grey), reflected(0.5, 0, 1, 0)));
}

TEST_CASE("lights beyond the count are left out, with one warning") {
    const std::string light = R"({"light": {"intensity": 0.25}})";
    Scene scene = in_the_dark(fmt::format(R"("nodes": [{0}, {0}, {0}, {0}, {0}])", light));
    CHECK(shows(middle_of(scene, matt_grey), reflected(0.5, 0, 1, 0)));
    CHECK(shared_renderer().take_warnings().at(0).cause == Having("first 4 directional"));
    picture_of(scene);
    CHECK(shared_renderer().take_warnings().empty());
}

TEST_CASE("emission needs no light, and tone mapping keeps bright colours apart") {
    const auto glowing = [](double strength) {
        return middle_of(sunlit(180), {.emissive = {1, 0.5, 0.25}, .emissive_strength = strength});
    };
    CHECK(gap(glowing(0.5), levels({0.5, 0.25, 0.125})) < 1);
    CHECK(glowing(1).r < glowing(2).r);
    CHECK(glowing(2).r < 255);
    CHECK(glowing(4).g < glowing(4).r - 20);
}

TEST_CASE("a polished metal mirrors the studio, in its own colour") {
    const Bitmap picture = picture_of(scene_with(R"("stage": {"floor": false}, "nodes": [
        {"mesh": "sphere", "scale": 4, "material": {"color": "#ffc040", "metallic": 1, "roughness": 0.1}},
        {"light": {"intensity": 0}}])"));
    const Rgb ceiling = seen(picture, 0, 1.4);
    CHECK(ceiling.r > seen(picture, 0, -1.4).r + 50);
    CHECK(ceiling.r > ceiling.b + 80);
    CHECK(seen(picture, -0.53, 0.66).r > ceiling.r + 30);
}

TEST_CASE("a map goes by its UV set, its transform and its sampler") {
    Scene scene = in_the_dark(no_nodes);
    Primitive primitive = square();
    primitive.uvs[1] = {{1, 0}, {0, 0}, {0, 0}, {1, 0}};
    Texture texture = add_texture(scene, {opaque_red, opaque_green});
    add_mesh(scene, primitive, unlit());
    const auto left_and_right = [&] {
        scene.materials.edit(0).color_map = texture;
        const Bitmap picture = picture_of(scene);
        return std::pair(seen(picture, -0.5, 0), seen(picture, 0.5, 0));
    };
    CHECK(left_and_right() == std::pair(red, green));
    texture.uv_set = 1;
    CHECK(left_and_right() == std::pair(green, red));
    texture.uv_set = 0;
    texture.uv_transform[2].x = 1;
    CHECK(left_and_right() == std::pair(red, green));
    texture.wrap_u = Wrap::mirror;
    CHECK(left_and_right() == std::pair(green, red));
    texture.wrap_u = Wrap::clamp;
    CHECK(left_and_right() == std::pair(green, green));

    texture.uv_transform[2].x = 0.25 - 0.0125;
    texture.magnify = Filter::linear;
    CHECK(gap(left_and_right().first, levels({0.5, 0.5, 0})) < 3);
}

TEST_CASE("mipmaps average colours as light, and other maps as numbers") {
    Bitmap stripes(4, 2);
    for (std::size_t i = 0; i < stripes.pixels.size(); i += 2) {
        stripes.pixels[i] = glm::u8vec4(255);
    }
    const std::vector<Bitmap> colors = mipmaps_of(stripes, true);
    REQUIRE(colors.size() == 3);
    CHECK(gap(colors[2].at(0, 0), Vec4(levels(Vec3(0.5)), 127.5)) < 1.1);
    CHECK(gap(mipmaps_of(stripes, false)[1].at(1, 0), Vec4(127.5)) < 1.1);
}

TEST_CASE("mipmaps keep every plain level, and the last row and column of an odd image") {
    for (int level = 0; level < 256; ++level) {
        Bitmap plain(5, 3);
        plain.pixels.assign(plain.pixels.size(), glm::u8vec4(static_cast<std::uint8_t>(level)));
        REQUIRE(mipmaps_of(plain, true).back().at(0, 0) == plain.at(0, 0));
    }
    Bitmap corner(3, 3);
    corner.at(2, 2) = glm::u8vec4(90);
    CHECK(mipmaps_of(corner, false).back().at(0, 0) == glm::u8vec4(10));
}

TEST_CASE("vertex colours multiply the material's") {
    Primitive primitive = square();
    primitive.colors.assign(4, {0.5, 1, 0, 1});
    CHECK(gap(middle_of(in_the_dark(no_nodes), unlit({0.5, 0.5, 1, 1}), primitive),
              levels({0.25, 0.5, 0})) < 1);
}

TEST_CASE("alpha is ignored, cuts holes or blends, as the mode says") {
    Scene scene = in_the_dark(no_nodes);
    Material material = unlit();
    material.color_map = add_texture(scene, {{255, 0, 0, 102}, {255, 0, 0, 153}});
    add_mesh(scene, square(), material);
    add_mesh(scene, square(), unlit({0, 0, 1, 1}), {.translation = {0, 0, -1}});
    CHECK(seen(picture_of(scene), -0.5, 0) == red);
    scene.materials.edit(0).alpha_mode = AlphaMode::mask;
    CHECK(seen(picture_of(scene), -0.5, 0) == blue);
    CHECK(seen(picture_of(scene), 0.5, 0) == red);
    scene.materials.edit(0).alpha_mode = AlphaMode::blend;
    CHECK(gap(seen(picture_of(scene), -0.5, 0), Rgb(102, 0, 153)) < 2);
}

TEST_CASE("blended things are drawn from back to front, whatever their order in the file") {
    const Bitmap picture = picture_of(in_the_dark(R"("nodes": [
        {"mesh": "box", "translation": [0, 0, 2], "material": {"color": [1, 0, 0, 0.5], "unlit": true}},
        {"mesh": "box", "material": {"color": [0, 1, 0, 0.5], "unlit": true}}])"));
    CHECK(gap(seen(picture, 0, 0), Rgb(128, 64, 0)) < 2);
}

TEST_CASE("a normal map tilts the surface the same way with and without tangents") {
    Primitive tilted = square();
    tilted.normals.assign(4, glm::normalize(glm::vec3(77, -51, 239)));
    Primitive with_tangents = square();
    with_tangents.tangents.assign(4, {1, 0, 0, 1});
    Scene scene = in_the_dark(R"("nodes": [{"light": {"intensity": 2}, "rotation": [35, 45, 0]}])");
    Material material = matt_grey;
    material.normal_map = add_texture(scene, {{166, 102, 247, 255}});
    const Rgb expected = middle_of(scene, matt_grey, tilted);
    CHECK(gap(expected, middle_of(scene, matt_grey)) > 20);
    CHECK(gap(middle_of(scene, material), expected) < 2);
    CHECK(gap(middle_of(scene, material, with_tangents), expected) < 2);
    material.normal_scale = 0;
    CHECK(gap(middle_of(scene, material), middle_of(scene, matt_grey)) < 2);
}

TEST_CASE("the other maps are read from the right channels, as numbers or as sRGB") {
    Scene scene = sunlit(30);
    const Texture texture = add_texture(scene, {{0, 153, 255, 255}});
    Material material{.color = {0.5, 0.5, 0.5, 1}, .metallic = 1, .roughness = 1};
    material.metallic_roughness_map = texture;
    CHECK(shows(middle_of(scene, material), reflected(0.5, 1, 0.6, 30)));

    scene.nodes.edit(0).light.edit().intensity = 0;
    material = {.emissive = {1, 1, 0}};
    material.emissive_map = texture;
    CHECK(gap(middle_of(scene, material), Rgb(0, 153, 0)) < 2);

    scene.stage.edit().ambient = 1;
    material = matt_grey;
    material.occlusion_map = texture;
    CHECK(middle_of(scene, matt_grey).r > 80);
    CHECK(middle_of(scene, material) == black);
}

TEST_CASE("a damaged image is told once, and the rest is drawn") {
    Scene scene = in_the_dark(no_nodes);
    Material material = unlit({0, 1, 0, 1});
    material.color_map = add_texture(scene, {opaque_red});
    scene.images.edit(0).encoded = scene.images[0].encoded.part(0, 50);
    CHECK(middle_of(scene, material) == green);
    CHECK(shared_renderer().take_warnings().at(0).text() ==
          Having("row.png: the image is damaged"));
    CHECK(middle_of(scene, material) == green);
    CHECK(shared_renderer().take_warnings().empty());
}
