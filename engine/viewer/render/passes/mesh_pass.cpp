#include "viewer/render/passes/mesh_pass.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

namespace keyline {
namespace {

constexpr Features deformations = feature::skinned | feature::eight_joints | feature::morphed |
                                  feature::morphed_normals | feature::revealed;
constexpr Features all_maps = feature::color_map | feature::metal_map | feature::normal_map |
                              feature::occlusion_map | feature::emissive_map;

/// How far the facets of a round shape may fall inside its true outline, in pixels. Where two
/// shapes meet at a shallow angle, even a small error shows.
constexpr double facet_error = 0.4;
constexpr double fine_facet_error = 0.08;
/// A blended surface casts a shadow where it is at least this opaque.
constexpr double shadow_cutoff = 0.4;

bool is_round_shape(const ScenePart& part) {
    return part.shape && part.shape != Shape::box && part.shape != Shape::plane;
}

/// The coarsest level whose facets do not show.
std::uint8_t detail_needed(const DrawItem& item, const View& view, double nearest, double error) {
    constexpr std::uint8_t finest = detail_segments.size() - 1;
    const AffineRows& rows = item.instance.rows;
    const glm::vec4 squared_scales = rows[0] * rows[0] + rows[1] * rows[1] + rows[2] * rows[2];
    const float along_axis = item.part->shape == Shape::sphere ? squared_scales.y : 0;
    const double radius = std::sqrt(std::max({squared_scales.x, along_axis, squared_scales.z})) / 2;
    const double pixel = 2 * view.half_extent(std::max(nearest, 0.0)).y / view.size.height;
    for (std::uint8_t detail = 0; detail < finest; ++detail) {
        const double half_step = std::numbers::pi / detail_segments[detail];
        if (radius * half_step * half_step / 2 <= error * pixel) {
            return detail;
        }
    }
    return finest;
}

/// Passes that show no material need few of its features, and so few shaders.
Features features_in_role(Features features, MeshRole role) {
    if (role == MeshRole::shaded) {
        return features;
    }
    const bool holes = (features & feature::masked) != 0 ||
                       (role == MeshRole::shadow && (features & feature::blended) != 0);
    return (features & deformations) |
           features_if(holes, feature::masked |
                                  (features & (feature::color_map | feature::vertex_colors))) |
           features_if(role == MeshRole::ghost, feature::rimmed | (features & feature::normals)) |
           features_if(role == MeshRole::pick, feature::picking);
}

/// The side that is not drawn, or GL_NONE.
GLenum culled_side(const DrawItem& item, MeshRole role) {
    if (role != MeshRole::shadow) {
        return item.two_sided ? GL_NONE : GL_BACK;
    }
    // Only a shape is sure to be closed.
    return item.part->shape && !item.part->two_sided ? GL_BACK : GL_NONE;
}

}  // namespace

void MeshPass::gather(const DrawList& list, const Lens& lens, const MeshStyle& style) {
    entries_.clear();
    for (const DrawItem& item : list.items()) {
        if ((style.wanted && !style.wanted(item)) || !lens.sees(item.box)) {
            continue;
        }
        const DepthRange depths = lens.depths_of(item.box);
        Batch batch{.features = features_in_role(item.features, style.role),
                    .group = item.part->group,
                    .two_sided = item.two_sided,
                    .mirrored = item.mirrored};
        if (is_round_shape(*item.part)) {
            batch.detail = detail_needed(item, lens.view(), depths.near,
                                         style.fine ? fine_facet_error : facet_error);
        }
        entries_.push_back({batch, static_cast<float>((depths.near + depths.far) / 2), &item});
    }
    // Among opaque items the near ones go first, so that what they hide need not be shaded.
    std::ranges::sort(entries_, [](const Entry& a, const Entry& b) {
        const Features a_blended = a.batch.features & feature::blended;
        const Features b_blended = b.batch.features & feature::blended;
        if ((a_blended | b_blended) != 0) {
            return std::tie(a_blended, b.depth, a.item) < std::tie(b_blended, a.depth, b.item);
        }
        return std::tie(a.batch, a.depth, a.item) < std::tie(b.batch, b.depth, b.item);
    });

    instances_.clear();
    for (const Entry& entry : entries_) {
        instances_.push_back(entry.item->instance);
        if (style.role == MeshRole::pick) {
            instances_.back().emission.x = static_cast<float>(entry.item->part->node);
        }
    }
}

void MeshPass::draw_run(std::size_t first, std::size_t count, const Pose& pose,
                        const MeshStyle& style) {
    const Batch& batch = entries_[first].batch;
    const DrawItem& item = *entries_[first].item;
    const ScenePart& part = *item.part;
    const bool blended = (batch.features & feature::blended) != 0;

    ShaderVariant variant{.shader = Shader::plain, .features = batch.features};
    if (style.role == MeshRole::shaded) {
        variant = (batch.features & feature::unlit) != 0 ? ShaderVariant() : style.lighting;
        variant.shader = Shader::shaded;
        variant.features = batch.features | style.lighting.features;
        set_enabled(GL_BLEND, blended);
        glDepthMask(blended ? GL_FALSE : GL_TRUE);
    }
    Program& program = programs_.use(variant);
    program.set("ink", style.ink);
    if ((batch.features & (all_maps | feature::masked)) != 0) {
        const Material& material =
            part.material == no_id ? pose.material(part.node) : pose.shared_material(part.material);
        const bool cut_out = material.alpha_mode == AlphaMode::mask;
        program.set("map_factors", glm::vec3(cut_out ? material.alpha_cutoff : shadow_cutoff,
                                             material.normal_scale, material.occlusion_strength));
        parts_.textures.bind(pose.scene(), material, batch.features, !style.fine, program);
    }

    const GpuPrimitive& primitive =
        is_round_shape(part) ? parts_.meshes.shape(*part.shape, batch.detail) : *part.primitive;
    const auto draw_without = [&](GLenum side) {
        set_enabled(GL_CULL_FACE, side != GL_NONE);
        glCullFace(side == GL_FRONT ? GL_FRONT : GL_BACK);
        primitive.draw(program, first * sizeof(InstanceData),
                       sizeof(InstanceData) / sizeof(glm::vec4), count);
    };
    glBindBuffer(GL_ARRAY_BUFFER, buffer_.name());
    glFrontFace(batch.mirrored ? GL_CCW : GL_CW);
    if (blended && batch.two_sided && primitive.has_faces()) {
        draw_without(GL_FRONT);
        draw_without(GL_BACK);
    } else {
        draw_without(culled_side(item, style.role));
    }
}

void MeshPass::draw(const DrawList& list, const Pose& pose, const Lens& lens,
                    const MeshStyle& style) {
    gather(list, lens, style);
    fill_buffer(GL_ARRAY_BUFFER, buffer_, std::span<const InstanceData>(instances_),
                GL_STREAM_DRAW);
    bind_texture(TextureUnit::pose_table, list.pose_table());
    glEnable(GL_CLIP_DISTANCE0);
    for (std::size_t first = 0; first < entries_.size();) {
        const Batch& batch = entries_[first].batch;
        // The two sides of one blended thing must both be drawn before the next thing is.
        const bool alone = (batch.features & feature::blended) != 0 && batch.two_sided;
        std::size_t end = first + 1;
        while (!alone && end < entries_.size() && entries_[end].batch == batch) {
            ++end;
        }
        draw_run(first, end - first, pose, style);
        first = end;
    }
    glDisable(GL_CLIP_DISTANCE0);
    glDisable(GL_CULL_FACE);
    if (style.role == MeshRole::shaded) {
        glEnable(GL_BLEND);
        glDepthMask(GL_FALSE);
    }
}

}  // namespace keyline
