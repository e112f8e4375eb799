#include "viewer/render/passes/shadows.hpp"

#include <algorithm>
#include <cmath>

namespace keyline {
namespace {

constexpr CanvasFormat shadow_format{.depth = GL_DEPTH_COMPONENT16};

/// A typical caster spans no more texels than this. Finer ones would cost more and only make its
/// shadow harsher.
constexpr double texels_to_caster = 300;
constexpr int least_map_side = 256;
/// A mesh this flat, with nothing below it, is the ground. It has nothing to shade, and a map that
/// took all of it in would be too coarse for what stands on it.
constexpr double ground_flatness = 0.002;

bool casts_shadow(const DrawItem& item, double bottom) {
    const Vec3 size = item.box.size();
    return (item.features & feature::unlit) == 0 && item.part->primitive->has_faces() &&
           item.box.max.y > bottom + ground_flatness * std::min(size.x, size.z);
}

/// A length of at least `length`, from a ladder of four steps to each doubling.
double next_rung(double length) {
    return std::exp2(std::ceil(4 * std::log2(length)) / 4);
}

/// An orthographic view of `box`, which is in the axes of `rotation`, with at most `side` texels
/// each way and none finer than `least_texel`. A `steady` one moves seldom, and by whole texels, so
/// that the edges of still shadows do not crawl.
View sun_view(const Quat& rotation, const Box& box, double least_texel, int side, bool steady) {
    // The margin takes up the snapping, and leaves the edge of the map clear.
    constexpr double margin = 1.1;
    constexpr double places = 16;
    double width = margin * std::max(box.size().x, box.size().y);
    while (side > least_map_side && side * least_texel >= 2 * width) {
        side /= 2;
    }
    width = std::max(width, side * least_texel);
    double depth = std::max(margin * box.size().z, width);
    Vec3 center = box.center();
    if (steady) {
        width = next_rung(width);
        depth = next_rung(depth);
        const Vec3 step = Vec3(width, width, depth) / places;
        center = glm::round(center / step) * step;
    }
    return {.eye = rotation * center,
            .rotation = rotation,
            .projection = Projection::orthographic,
            .half_height = width / 2,
            .near = -depth / 2,
            .far = depth / 2,
            .size = {side, side}};
}

}  // namespace

void ShadowMap::draw(MeshPass& meshes, const DrawList& list, const Pose& pose, const Vec3& toward,
                     double floor, int side, Revision parts) {
    const double bottom = std::max(floor, list.bounds().min.y);
    const auto casts = [&](const DrawItem& item) {
        return casts_shadow(item, item.box.max.y < floor ? list.bounds().min.y : bottom);
    };
    const Quat rotation = level_gaze(-toward);
    const Mat4 to_sun = glm::mat4_cast(glm::conjugate(rotation));
    Stills stills{.parts = parts};
    Box casters;
    Box seen_from_sun;
    double sizes = 0;
    std::size_t count = 0;
    for (const DrawItem& item : list.items()) {
        if (casts(item)) {
            casters.extend(item.box);
            seen_from_sun.extend(transform_box(to_sun, item.box));
            sizes += glm::length(item.box.size());
            ++count;
            if (!item.moves) {
                stills.items.emplace_back(item.part, item.instance);
            }
        }
    }
    frame_.reset();
    if (!(sizes > 0)) {
        return;
    }
    const double least_texel = sizes / static_cast<double>(count) / texels_to_caster;
    stills.view = sun_view(rotation, seen_from_sun, least_texel, side, !stills.items.empty());
    const View view = stills.view;
    const Lens lens(view, {view.near, view.far});
    lens.bind(lens_block_);
    const auto draw_casters = [&](bool moving) {
        meshes.draw(list, pose, lens,
                    {.role = MeshRole::shadow, .wanted = [&](const DrawItem& item) {
                         return item.moves == moving && casts(item);
                     }});
    };

    glEnable(GL_DEPTH_TEST);
    glDepthMask(GL_TRUE);
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(1.6F, 4);
    if (stills.items.empty()) {
        map_.bind(view.size, shadow_format);
        glClear(GL_DEPTH_BUFFER_BIT);
    } else {
        if (stills != stills_) {
            still_layer_.bind(view.size, shadow_format);
            glClear(GL_DEPTH_BUFFER_BIT);
            draw_casters(false);
            stills_ = std::move(stills);
        }
        map_.bind(view.size, shadow_format);
        still_layer_.copy_depths();
    }
    draw_casters(true);
    glDisable(GL_POLYGON_OFFSET_FILL);
    frame_ = {view, casters};
}

void ShadowMap::bind() const {
    if (frame_) {
        bind_texture(TextureUnit::shadow_map, map_.depth());
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    }
}

}  // namespace keyline
