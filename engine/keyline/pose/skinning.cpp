#include <keyline/pose/skinning.hpp>

#include <algorithm>

namespace keyline {
namespace {

void morphed_positions(const Primitive& primitive, std::span<const double> weights,
                       std::vector<Vec3>& positions) {
    positions.assign(primitive.positions.begin(), primitive.positions.end());
    const std::size_t targets = std::min(weights.size(), primitive.morph_targets.size());
    for (std::size_t target = 0; target < targets; ++target) {
        const std::vector<glm::vec3>& offsets = primitive.morph_targets[target].positions;
        for (std::size_t i = 0; weights[target] != 0 && i < offsets.size(); ++i) {
            positions[i] += Vec3(offsets[i]) * weights[target];
        }
    }
}

void skin_positions(const Pose& pose, const Skin& skin, const Primitive& primitive,
                    std::vector<Vec3>& positions) {
    std::vector<glm::dmat4x3> matrices(skin.joints.size());
    for (std::size_t i = 0; i < matrices.size(); ++i) {
        matrices[i] = glm::dmat4x3(pose.world(skin.joints[i]) * Mat4(skin.inverse_binds[i]));
    }
    std::size_t influence = 0;
    for (Vec3& position : positions) {
        const Vec4 bound(position, 1);
        position = Vec3(0);
        for (std::uint32_t i = 0; i < primitive.influences; ++i, ++influence) {
            if (const double weight = primitive.joint_weights[influence]; weight != 0) {
                position += matrices[primitive.joints[influence]] * bound * weight;
            }
        }
    }
}

}  // namespace

void joint_matrices(const Pose& pose, SkinId skin, std::vector<glm::mat4>& matrices) {
    const Skin& bones = pose.scene().skins[skin];
    matrices.resize(bones.joints.size());
    for (std::size_t i = 0; i < matrices.size(); ++i) {
        matrices[i] = pose.world_floats(bones.joints[i]) * bones.inverse_binds[i];
    }
}

void posed_positions(const Pose& pose, NodeId node, const Primitive& primitive,
                     std::vector<Vec3>& positions) {
    const Object3D& object = pose.scene().nodes[node];
    morphed_positions(primitive, pose.weights(node), positions);
    if (object.skin != no_id && primitive.influences > 0) {
        skin_positions(pose, pose.scene().skins[object.skin], primitive, positions);
        return;
    }
    const Mat4 world = pose.world(node);
    const std::size_t count = positions.size();
    const std::size_t copies = object.instances ? object.instances->size() : 1;
    positions.resize(count * copies);
    // The first copy is made last, since the others are made from it.
    for (std::size_t copy = copies; copy-- > 0;) {
        const Mat4 matrix = object.instances ? world * Mat4((*object.instances)[copy]) : world;
        for (std::size_t i = 0; i < count; ++i) {
            positions[copy * count + i] = transform_point(matrix, positions[i]);
        }
    }
}

}  // namespace keyline
