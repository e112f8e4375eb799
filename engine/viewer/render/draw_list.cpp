#include "viewer/render/draw_list.hpp"

#include <algorithm>
#include <cmath>

#include <keyline/pose/skinning.hpp>

namespace keyline {
namespace {

/// As in shaded.frag: a dielectric that is rougher than this mirrors no softboxes.
constexpr double matt_roughness = 0.5;

AffineRows rows_of_matrix(const glm::mat4& matrix) {
    const glm::mat4 rows = glm::transpose(matrix);
    return {rows[0], rows[1], rows[2]};
}

bool turns_inside_out(const AffineRows& rows) {
    return glm::determinant(Mat3(Vec3(rows[0]), Vec3(rows[1]), Vec3(rows[2]))) < 0;
}

/// What a material asks of the shader, given what its part offers.
Features material_features(const Material& material, const ScenePart& part) {
    Features features = part.features | features_if(material.unlit, feature::unlit);
    if (part.material == no_id) {
        features |= features_if(material.color.a < 1, feature::blended);
    }
    features |= features_if(material.alpha_mode == AlphaMode::mask, feature::masked) |
                features_if(material.alpha_mode == AlphaMode::blend, feature::blended);
    if ((features & feature::unlit) != 0) {
        return features & ~(feature::metal_map | feature::normal_map | feature::occlusion_map |
                            feature::emissive_map | feature::tangents);
    }
    const bool glossy = material.metallic > 0 || material.roughness < matt_roughness ||
                        (features & feature::metal_map) != 0;
    const Features unused = features_if((features & feature::normal_map) == 0, feature::tangents);
    return (features & ~unused) | features_if(glossy, feature::glossy);
}

float unit_fraction(double value) {
    return static_cast<float>(std::clamp(value, 0.0, 1.0));
}

}  // namespace

const DrawList::PlacedSkin& DrawList::place_skin(const Pose& pose, SkinId skin) {
    const auto [entry, added] = skins_.try_emplace(skin);
    if (added) {
        joint_matrices(pose, skin, joints_);
        entry->second.first = table_.size();
        std::size_t mirrored = 0;
        for (const glm::mat4& joint : joints_) {
            const AffineRows rows = rows_of_matrix(joint);
            table_.insert(table_.end(), rows.begin(), rows.end());
            mirrored += turns_inside_out(rows) ? 1 : 0;
        }
        entry->second.mirrored = 2 * mirrored > joints_.size();
    }
    return entry->second;
}

void DrawList::place_weights(DrawItem& item, std::span<const double> weights) {
    const std::size_t first = table_.size();
    table_.emplace_back(0);
    for (std::size_t i = 0; i < std::min<std::size_t>(weights.size(), item.part->morph_targets);
         ++i) {
        if (weights[i] != 0) {
            table_.emplace_back(i, weights[i], 0, 0);
            table_[first].x += 1;
        }
    }
    item.instance.first_weight = static_cast<float>(first);
}

void DrawList::add_part(const ScenePart& part, const Pose& pose, const Box& box) {
    const Material& material =
        part.material == no_id ? pose.material(part.node) : pose.shared_material(part.material);
    const float reveal = part.tube ? static_cast<float>(pose.reveal(part.node)) : 1;
    DrawItem item{
        .part = &part,
        .instance = {.rows = pose.world_rows(part.node),
                     .color = material.color,
                     .emission = material.emissive * material.emissive_strength,
                     .metallic = unit_fraction(material.metallic),
                     .roughness = unit_fraction(material.roughness),
                     .reveal = reveal},
        .box = box,
        .features = material_features(material, part) | features_if(reveal < 1, feature::revealed),
        .two_sided = part.two_sided || material.double_sided || reveal < 1,
        .moves = pose.moves(part.node) || reveal < 1 ||
                 (part.features & (feature::skinned | feature::morphed)) != 0};
    if (reveal <= 0 || ((item.features & feature::blended) != 0 && material.color.a <= 0)) {
        return;
    }
    bounds_.extend(box);
    if ((part.features & feature::morphed) != 0) {
        place_weights(item, pose.weights(part.node));
    }
    const Object3D& object = pose.scene().nodes[part.node];
    if ((part.features & feature::skinned) != 0) {
        const PlacedSkin& skin = place_skin(pose, object.skin);
        item.instance.first_joint = static_cast<float>(skin.first);
        item.mirrored = skin.mirrored;
        items_.push_back(item);
    } else if (object.instances) {
        const glm::mat4 world = pose.world_floats(part.node);
        for (const glm::mat4& instance : *object.instances) {
            item.instance.rows = rows_of_matrix(world * instance);
            item.mirrored = turns_inside_out(item.instance.rows);
            items_.push_back(item);
        }
    } else {
        item.mirrored = turns_inside_out(item.instance.rows);
        items_.push_back(item);
    }
}

void DrawList::build(const SceneParts& parts, const Pose& pose, BoundsCache& bounds,
                     const std::function<bool(NodeId)>& wanted) {
    items_.clear();
    bounds_ = {};
    table_.clear();
    skins_.clear();
    NodeId node = no_id;
    Box box;
    for (const ScenePart& part : parts.parts) {
        if (part.node != node) {
            node = part.node;
            box = !wanted || wanted(node) ? bounds.of_node(pose, node) : Box();
        }
        // A box that is not finite comes of scales that overflow, and would spoil the whole view.
        if (std::isfinite(glm::length(box.size()))) {
            add_part(part, pose, box);
        }
    }
    if (!table_.empty()) {
        fill_table(table_texture_, table_);
    }
}

}  // namespace keyline
