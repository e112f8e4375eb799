#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>

#include <keyline/base/transform.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

/// The top three rows of an affine matrix: a point p goes to dot(rows[i], vec4(p, 1)).
using AffineRows = std::array<glm::vec4, 3>;

/// A scene at one time, as an Evaluator gives it. It answers for every node that is not removed,
/// and a copy stays good whatever then happens to the scene or the evaluator.
class Pose {
public:
    /// Of an empty scene.
    Pose();
    Pose(const Pose& other);
    Pose(Pose&& other) noexcept;
    Pose& operator=(const Pose& other);
    Pose& operator=(Pose&& other) noexcept;
    ~Pose();

    /// What was posed, and when.
    [[nodiscard]] const Scene& scene() const;
    [[nodiscard]] double time() const;

    /// Changes when a world matrix, a weight, a reveal, a camera, a light or a material does, and
    /// with any edit other than to clips. Two poses with the same revision give the same picture.
    [[nodiscard]] Revision revision() const;
    /// The same, but blind to cameras that move or zoom and to moving nodes that draw nothing and
    /// are neither lights nor joints. While it stays the same, so do shadows and bounds.
    [[nodiscard]] Revision geometry_revision() const;

    /// World matrices are kept as floats, so all three are good to about seven digits.
    [[nodiscard]] Mat4 world(NodeId node) const;
    [[nodiscard]] glm::mat4 world_floats(NodeId node) const;
    [[nodiscard]] const AffineRows& world_rows(NodeId node) const;
    /// The space that `local` is in: the parent's world matrix, or a follower's frame on its path.
    [[nodiscard]] Mat4 parent_world(NodeId node) const;
    /// Whether its world matrix can change with time, through its own channels or from above.
    [[nodiscard]] bool moves(NodeId node) const;

    /// Sampled when asked for, in double precision. The rotation is a unit quaternion.
    [[nodiscard]] Transform local(NodeId node) const;
    /// The same for any number of any property, keyed or not. Euler angles are as keyed, however
    /// many turns they make. `component` must be below `width_of(scene(), target)`.
    [[nodiscard]] double value(const Target& target, std::uint32_t component) const;

    /// The parts of a node with their channels applied. A part that it lacks reads as the default.
    [[nodiscard]] std::span<const double> weights(NodeId node) const;
    [[nodiscard]] const Camera& camera(NodeId node) const;
    [[nodiscard]] const Light& light(NodeId node) const;
    [[nodiscard]] const Material& material(NodeId node) const;
    /// The fraction of a path's tube or a text's that is drawn, from 0 to 1.
    [[nodiscard]] double reveal(NodeId node) const;
    /// One of the materials that a glTF's meshes share.
    [[nodiscard]] const Material& shared_material(MaterialId material) const;

    /// Of a follower: how far along, before it is clamped or wrapped, and its roll in degrees.
    [[nodiscard]] double follow_progress(NodeId node) const;
    [[nodiscard]] double follow_roll(NodeId node) const;

private:
    friend class Evaluator;
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace keyline
