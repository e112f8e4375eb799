#include <keyline/pose/pose.hpp>

#include <algorithm>

#include <keyline/pose/compiled/pose_state.hpp>

namespace keyline {
namespace {

template <class Part>
const Part& posed_or(const std::unordered_map<std::uint32_t, Part>& posed, std::uint32_t id,
                     const Part* rest) {
    const auto found = posed.find(id);
    return found != posed.end() ? found->second : *rest;
}

}  // namespace

Pose::Pose() : state_(std::make_unique<State>()) {}
Pose::Pose(const Pose& other) : state_(std::make_unique<State>(*other.state_)) {}
Pose::Pose(Pose&& other) noexcept = default;
Pose& Pose::operator=(Pose&& other) noexcept = default;
Pose::~Pose() = default;

Pose& Pose::operator=(const Pose& other) {
    if (!state_) {
        state_ = std::make_unique<State>(*other.state_);
    } else if (this != &other) {
        *state_ = *other.state_;
    }
    return *this;
}

const Scene& Pose::scene() const {
    return state_->motion.scene();
}

double Pose::time() const {
    return state_->time;
}

Revision Pose::revision() const {
    return state_->revision;
}

Revision Pose::geometry_revision() const {
    return state_->geometry_revision;
}

Mat4 Pose::world(NodeId node) const {
    return from_rows(world_rows(node));
}

glm::mat4 Pose::world_floats(NodeId node) const {
    const AffineRows& rows = world_rows(node);
    return glm::transpose(glm::mat4(rows[0], rows[1], rows[2], glm::vec4(0, 0, 0, 1)));
}

const AffineRows& Pose::world_rows(NodeId node) const {
    return state_->world[(*state_->placements)[node].matrix];
}

Mat4 Pose::parent_world(NodeId node) const {
    return from_rows(state_->world[(*state_->placements)[node].space]);
}

bool Pose::moves(NodeId node) const {
    return (*state_->placements)[node].moves;
}

Transform Pose::local(NodeId node) const {
    return state_->motion.local(node, time());
}

double Pose::value(const Target& target, std::uint32_t component) const {
    return state_->motion.value(target, component, time());
}

std::span<const double> Pose::weights(NodeId node) const {
    return posed_or(state_->parts.weights, node, &scene().nodes[node].weights);
}

const Camera& Pose::camera(NodeId node) const {
    return posed_or(state_->parts.cameras, node, &*scene().nodes[node].camera);
}

const Light& Pose::light(NodeId node) const {
    return posed_or(state_->parts.lights, node, &*scene().nodes[node].light);
}

const Material& Pose::material(NodeId node) const {
    return posed_or(state_->parts.materials, node, &*scene().nodes[node].material);
}

double Pose::reveal(NodeId node) const {
    return std::clamp(value({node, Property::path_reveal}, 0), 0.0, 1.0);
}

const Material& Pose::shared_material(MaterialId material) const {
    return posed_or(state_->parts.shared_materials, material, &scene().materials[material]);
}

double Pose::follow_progress(NodeId node) const {
    return value({node, Property::follow_progress}, 0);
}

double Pose::follow_roll(NodeId node) const {
    return value({node, Property::follow_roll}, 0);
}

}  // namespace keyline
