#include "viewer/render/passes/backdrop.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "viewer/render/lighting.hpp"

namespace keyline {
namespace {

/// The sines of the angles below the horizon at which a floor is clear of haze.
constexpr double solid_haze = 0.05;
constexpr double studio_haze = 0.33;

constexpr std::array grid_axis_colors{glm::vec3(0.94, 0.4, 0.42), glm::vec3(0.52, 0.8, 0.36),
                                      glm::vec3(0.35, 0.64, 0.96)};

/// The world's axes that lie along the grid, off it and across it. A level orthographic view would
/// see the floor edge on, so its grid stands upright behind the scene.
glm::ivec3 grid_axes(const View& view) {
    const Vec3 gaze = glm::abs(view.forward());
    if (view.perspective() || gaze.y > 1e-3) {
        return {0, 1, 2};
    }
    return gaze.z >= gaze.x ? glm::ivec3(0, 2, 1) : glm::ivec3(2, 0, 1);
}

Vec3 in_grid_axes(const Vec3& vector, const glm::ivec3& axes) {
    return {vector[axes.x], vector[axes.y], vector[axes.z]};
}

/// From (x, y, 1) in clip space to the point at depth 1, relative to the eye.
Mat3 to_unit_depth(const View& view) {
    const Vec2 half = view.half_extent(1);
    return {view.right() * half.x, -view.up() * half.y, view.forward()};
}

void set_backdrop_rays(Program& program, const View& view, const glm::ivec3& axes) {
    const Mat3 world = to_unit_depth(view);
    const Mat3 rays(in_grid_axes(world[0], axes), in_grid_axes(world[1], axes),
                    in_grid_axes(world[2], axes));
    const Vec3 none(0);
    // The rays of an orthographic view are all alike, so it is given a plain stretch of sky.
    const Mat3 plain_sky(none, Vec3(0, -0.06, 0), Vec3(0, 0.26, -1));
    const bool spreading = view.perspective();
    program.set("to_sky_ray", glm::mat3(spreading ? world : plain_sky));
    program.set("to_ray_start", glm::mat3(spreading ? Mat3(0) : Mat3(rays[0], rays[1], none)));
    program.set("to_ray", glm::mat3(spreading ? rays : Mat3(none, none, rays[2])));
}

/// Cells are a power of ten to suit the view, and each size fades into the next.
void set_backdrop_grid(Program& program, const Backdrop& backdrop, const glm::ivec3& axes) {
    const View& view = backdrop.lens.view();
    const double to_subject =
        backdrop.subject.empty() ? 0 : glm::distance(view.eye, backdrop.subject.center());
    const double distance = std::max(2 * std::abs(view.eye.y - backdrop.floor), to_subject / 2);
    const double span = view.perspective() ? distance : 2 * view.half_height;
    const double level = std::log10(std::clamp(span, 1e-9, 1e15) / 7);
    const double cell = std::pow(10.0, std::floor(level));
    const double growth = level - std::floor(level);
    const Vec3 eye = in_grid_axes(view.eye, axes);
    const Vec2 place(eye.x, eye.z);
    program.set("grid_cells", glm::vec3(glm::mod(place / cell, 100.0), 1 / cell));
    program.set("grid_weights",
                glm::vec4(0.55 * (1 - growth), 1 - 0.45 * growth, 1, backdrop.options.line_scale));
    const bool pale = glm::dot(StageColors(backdrop.stage).ground, Vec3(0.3, 0.6, 0.1)) > 0.45;
    program.set("grid_color", pale ? glm::vec4(0, 0, 0, 0.1) : glm::vec4(1, 1, 1, 0.12));
    program.set("grid_origin", glm::vec2(-place));
    program.set("axis_colors", std::array{grid_axis_colors.at(static_cast<std::size_t>(axes.x)),
                                          grid_axis_colors.at(static_cast<std::size_t>(axes.z))});
}

/// The rows in which some ray meets the floor.
PixelRect rows_with_floor(const View& view, double floor) {
    PixelRect rect = whole_picture(view.size);
    if (view.perspective()) {
        // The ray through (x, y) heads for the floor where a x + b y + c > 0.
        const Mat3 rays = to_unit_depth(view) * (floor < view.eye.y ? -1.0 : 1.0);
        const double slack = std::abs(rays[0].y) + rays[2].y;
        const double b = rays[1].y;
        if (b != 0) {
            const double row = (std::clamp(-slack / b, -1.0, 1.0) + 1) / 2 * view.size.height;
            (b > 0 ? rect.first.y : rect.end.y) =
                static_cast<int>(b > 0 ? std::floor(row) : std::ceil(row));
        }
    }
    return rect;
}

PixelRect shaded_floor(const ShadowFrame& shadows, const Lens& lens, double floor) {
    const Vec3 light = shadows.view.forward();
    if (light.y > -0.01 || shadows.casters.max.y <= floor) {
        return {};
    }
    const double blur = 6 * shadows.view.half_height / shadows.view.size.height;
    std::array<Vec3, 8> corners =
        corners_of({shadows.casters.min - blur, shadows.casters.max + blur});
    for (Vec3& corner : corners) {
        corner += light * ((floor - corner.y) / light.y);
    }
    return lens.cover(corners, 1);
}

/// Draws the part of `outer` that is not in `inner`.
void fill_around(const PixelRect& outer, const PixelRect& inner) {
    const PixelRect hole = inner.empty() ? PixelRect{outer.first, outer.first} : inner;
    for (const PixelRect& side :
         {PixelRect{outer.first, {outer.end.x, hole.first.y}},
          PixelRect{{outer.first.x, hole.first.y}, {hole.first.x, hole.end.y}},
          PixelRect{{hole.end.x, hole.first.y}, {outer.end.x, hole.end.y}},
          PixelRect{{outer.first.x, hole.end.y}, outer.end}}) {
        if (!side.empty()) {
            set_scissor(side);
            glDrawArrays(GL_TRIANGLES, 0, 3);
        }
    }
}

bool looks_down_on(const View& view, double floor) {
    return view.perspective() ? view.eye.y > floor : grid_axes(view).y == 1 && view.forward().y < 0;
}

}  // namespace

double hidden_below(const Stage& stage, const View& view) {
    // A hair low, to spare what lies flat on the floor.
    const double hair = 1e-4 * std::abs(view.eye.y);
    return stage.floor && stage.ground && looks_down_on(view, 0) ? -hair : -infinity;
}

void Backdrop::draw(ProgramCache& programs) const {
    const View& view = lens.view();
    const StageColors colors(stage);
    const glm::ivec3 axes = grid_axes(view);
    const bool painted = stage.floor && looks_down_on(view, floor);
    const bool solid = painted && stage.ground;
    const auto fill = [&](const PixelRect& outer, const PixelRect& inner,
                          const ShaderVariant& variant) {
        if (outer.empty()) {
            return;
        }
        Program& program = programs.use(variant);
        set_backdrop_rays(program, view, axes);
        set_backdrop_grid(program, *this, axes);
        const double haze = !view.perspective() ? 1e-3 : (solid ? solid_haze : studio_haze);
        program.set("floor_plane", glm::vec2(axes.y == 1 ? floor - view.eye.y : 0, 1 / haze));
        program.set("zenith", glm::vec3(colors.zenith));
        program.set("nadir", glm::vec3(stage.floor ? colors.ground : colors.zenith));
        program.set("ground", glm::vec4(solid ? *stage.ground : colors.ground, painted ? 1 : 0));
        fill_around(outer, inner);
    };

    const PixelRect floor_rect = stage.floor ? rows_with_floor(view, floor) : PixelRect();
    const PixelRect shaded_rect =
        painted && shadows ? shaded_floor(*shadows, lens, floor).within(floor_rect) : PixelRect();
    ShaderVariant variant{.shader = Shader::backdrop};
    glEnable(GL_SCISSOR_TEST);
    if (options.transparent) {
        variant.features = feature::floor | feature::transparent;
    } else {
        fill(whole_picture(view.size), floor_rect, variant);
        variant.features = feature::floor | lighting.features | features_if(solid, feature::solid) |
                           features_if(options.grid, feature::grid);
        variant.suns = solid ? lighting.suns : 0;
        variant.lamps = solid ? lighting.lamps : 0;
        fill(floor_rect, shaded_rect, variant);
    }
    variant.shadow_taps = lighting.shadow_taps;
    fill(shaded_rect, {}, variant);
    glDisable(GL_SCISSOR_TEST);
}

}  // namespace keyline
