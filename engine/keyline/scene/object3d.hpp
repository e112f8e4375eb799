#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <keyline/base/ids.hpp>
#include <keyline/base/shared.hpp>
#include <keyline/base/transform.hpp>
#include <keyline/scene/material.hpp>
#include <keyline/scene/parts.hpp>

namespace keyline {

struct Model;

/// A node of the scene graph, at rest. Channels of a clip move its properties.
struct Object3D {
    std::string name;

    /// Kept in step by `add_node`, `reparent` and `remove_node`.
    NodeId parent = no_id;
    std::vector<NodeId> children;
    bool removed = false;  ///< it keeps its slot so that no other node's id changes

    Vec3 translation{0};
    Vec3 rotation{0};  ///< Euler degrees
    EulerOrder rotation_order = EulerOrder::xyz;
    std::optional<Quat> quaternion;  ///< stands in place of `rotation`
    Vec3 scale{1};

    /// What a scene file can draw, all in `material`.
    std::optional<Shape> shape;
    Shared<PathPart> path;
    Shared<SurfacePart> surface;
    Shared<Text> text;
    Shared<Material> material;

    /// What a glTF can draw.
    MeshId mesh = no_id;
    SkinId skin = no_id;
    std::vector<double> weights;               ///< one for each morph target of `mesh`
    Shared<std::vector<glm::mat4>> instances;  ///< if set, `mesh` is drawn at each, in node space

    Shared<Camera> camera;
    Shared<Light> light;
    Shared<Follow> follow;

    std::shared_ptr<const Model> model;  ///< a glTF whose nodes hang below this one
    Origin origin;
    Extras extras;

    /// The rest transform, with a unit rotation.
    [[nodiscard]] Transform transform() const;
    /// Keeps the form that the rotation has, Euler or quaternion.
    void set_transform(const Transform& transform);
    /// The rest rotation as Euler degrees, whichever form it has.
    [[nodiscard]] Vec3 euler() const;

    bool operator==(const Object3D&) const = default;
};

}  // namespace keyline
