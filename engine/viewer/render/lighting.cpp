#include "viewer/render/lighting.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace keyline {
namespace {

/// These mirror lighting.glsl.
struct SunBlock {
    glm::vec4 toward{0};
    glm::vec4 light{0};
};

struct LampBlock {
    glm::vec4 position{0};
    glm::vec4 light{0};
    glm::vec4 axis{0};
};

struct LightingBlock {
    glm::mat4 to_shadow{1};
    glm::vec4 shadow_texel{0};
    glm::vec4 light_above{0};
    glm::vec4 light_below{0};
    glm::vec4 horizon{0};
    std::array<SunBlock, most_suns> suns{};
    std::array<LampBlock, most_lamps> lamps{};
};

/// High, from the front left and a little warm.
const Vec3 toward_key_light = glm::normalize(Vec3(-0.42, 0.78, 0.56));
constexpr Vec3 key_light{2.5, 2.4, 2.25};

constexpr double ambient_above = 0.46;
constexpr double ambient_below = 0.17;

/// Exporters that work in watts write this many lumens for each, which no screen can show.
constexpr double lumens_to_watt = 683;

/// Light of a luminance of 1 that has some of the hue of `color`.
Vec3 tinted_by(const Vec3& color) {
    constexpr double tint = 0.3;
    constexpr double grey = 0.01;  // keeps a nearly black colour from having a strong hue
    const double luminance = glm::dot(color, Vec3(0.2126, 0.7152, 0.0722));
    return glm::mix(Vec3(1), glm::min((color + grey) / (luminance + grey), 2.0), tint);
}

/// Scales a glTF's lights if at rest one of them is too bright to be meant as it stands.
double imported_exposure(const Scene& scene, std::span<const NodeId> lights) {
    constexpr double most_lux = 100;
    constexpr double most_candela = 2000;
    const bool blinding = std::ranges::any_of(lights, [&](NodeId node) {
        const Light& light = *scene.nodes[node].light;
        return scene.nodes[node].origin.imported() &&
               light.intensity > (light.type == LightType::directional ? most_lux : most_candela);
    });
    return blinding ? 1 / lumens_to_watt : 1;
}

/// A light shines along -Z, so this points back at it.
Vec3 toward_light(const Pose& pose, NodeId node) {
    const Vec3 back(pose.world(node)[2]);
    return glm::length(back) > 0 ? glm::normalize(back) : Vec3(0, 1, 0);
}

LampBlock lamp_block(const Light& light, const Vec3& position, const Vec3& toward,
                     const Vec3& color) {
    LampBlock lamp{.position = {position, light.range > 0 ? std::pow(light.range, -4) : 0},
                   .light = {color, 1}};
    if (light.type == LightType::spot) {
        const double outer = std::cos(glm::radians(light.outer_angle));
        const double slope = 1 / std::max(std::cos(glm::radians(light.inner_angle)) - outer, 0.001);
        lamp.axis = {toward * slope, 0};
        lamp.light.w = static_cast<float>(-outer * slope);
    }
    return lamp;
}

/// From positions relative to `eye` to the map's, which run from 0 to 1.
Mat4 to_shadow_map(const View& sun, const Vec3& eye) {
    Mat4 to_map = Lens(sun, {sun.near, sun.far}).to_clip();
    to_map[3] = to_map * Vec4(eye - sun.eye, 1);
    Mat4 halve(0.5);
    halve[3] = Vec4(0.5, 0.5, 0.5, 1);
    return halve * to_map;
}

}  // namespace

StageColors::StageColors(const Stage& stage)
    : zenith(stage.sky ? linear_to_srgb(*stage.sky) : Vec3(30, 34, 44) / 255.0),
      horizon(stage.horizon ? linear_to_srgb(*stage.horizon)
                            : glm::min(zenith + Vec3(44, 46, 50) / 255.0, 1.0)),
      ground(stage.ground ? linear_to_srgb(*stage.ground) : horizon * Vec3(0.84, 0.83, 0.8)) {}

std::optional<Vec3> shadow_sun(const Pose& pose, std::span<const NodeId> lights) {
    for (const NodeId node : lights) {
        if (pose.light(node).type == LightType::directional) {
            return toward_light(pose, node);
        }
    }
    return lights.empty() ? std::optional(toward_key_light) : std::nullopt;
}

ShaderVariant bind_lighting(const GlBuffer& buffer, const Pose& pose,
                            std::span<const NodeId> lights, const View& view,
                            const std::optional<ShadowFrame>& shadows) {
    const Scene& scene = pose.scene();
    const Stage& stage = *scene.stage;
    const StageColors colors(stage);
    const Vec3 sky = srgb_to_linear((colors.zenith + colors.horizon) / 2.0);
    const Vec3 ground = srgb_to_linear(colors.ground);
    LightingBlock block{.light_above = {tinted_by(sky) * ambient_above * stage.ambient, 0},
                        .light_below = {tinted_by(ground) * ambient_below * stage.ambient, 0},
                        .horizon = {colors.horizon, stage.fog * stage.fog}};
    if (shadows) {
        const double texel = 1.0 / shadows->view.size.width;
        block.to_shadow = to_shadow_map(shadows->view, view.eye);
        block.shadow_texel = {texel, 2 * shadows->view.half_height * texel,
                              2 * view.half_extent(1).y / view.size.height, 0};
    }

    std::size_t suns = 0;
    std::size_t lamps = 0;
    if (lights.empty()) {
        block.suns.at(suns++) = {{toward_key_light, 0}, {key_light / std::numbers::pi, 0}};
    }
    const double exposure = imported_exposure(scene, lights);
    for (const NodeId node : lights) {
        const Light& light = pose.light(node);
        const double scale =
            (scene.nodes[node].origin.imported() ? exposure : 1) / std::numbers::pi;
        const Vec3 color = glm::max(light.color * light.intensity * scale, 0.0);
        const Vec3 toward = toward_light(pose, node);
        if (light.type == LightType::directional) {
            block.suns.at(suns++) = {{toward, 0}, {color, 0}};
        } else {
            block.lamps.at(lamps++) =
                lamp_block(light, Vec3(pose.world(node)[3]) - view.eye, toward, color);
        }
    }
    fill_block(UniformBlock::lighting, buffer, block);
    return {.features = features_if(stage.fog > 0, feature::fog),
            .suns = static_cast<int>(suns),
            .lamps = static_cast<int>(lamps)};
}

}  // namespace keyline
