#include <keyline/scene/properties.hpp>

#include <algorithm>
#include <stdexcept>

namespace keyline {
namespace {

/// A curve may overshoot, but a lens must stay one that a projection can be made from.
constexpr double shortest_focal_length = 1e-3;
constexpr double narrowest_fov = 1e-6;
constexpr double widest_fov = 179.99;

[[noreturn]] void wrong_group() {
    throw std::invalid_argument("the property belongs to another part of a node");
}

// Each of these serves both a const part and one to write to.

auto& camera_number(auto& camera, Property property) {
    switch (property) {
        case Property::camera_focal_length:
            return camera.focal_length;
        case Property::camera_aspect:
            return camera.aspect;
        case Property::camera_near:
            return camera.near;
        case Property::camera_far:
            return camera.far;
        case Property::camera_xmag:
            return camera.xmag;
        case Property::camera_ymag:
            return camera.ymag;
        default:
            wrong_group();
    }
}

auto& light_number(auto& light, Property property, std::uint32_t component) {
    switch (property) {
        case Property::light_intensity:
            return light.intensity;
        case Property::light_color:
            return light.color[static_cast<int>(component)];
        case Property::light_range:
            return light.range;
        case Property::light_inner_angle:
            return light.inner_angle;
        case Property::light_outer_angle:
            return light.outer_angle;
        default:
            wrong_group();
    }
}

auto& material_number(auto& material, Property property, std::uint32_t component) {
    switch (property) {
        case Property::material_color:
            return material.color[static_cast<int>(component)];
        case Property::material_emissive:
            return material.emissive[static_cast<int>(component)];
        case Property::material_emissive_strength:
            return material.emissive_strength;
        case Property::material_metallic:
            return material.metallic;
        case Property::material_roughness:
            return material.roughness;
        default:
            wrong_group();
    }
}

double transform_number(const Object3D& node, Property property, int axis) {
    switch (property) {
        case Property::translation:
            return node.translation[axis];
        case Property::rotation:
            return node.euler()[axis];
        case Property::quaternion:
            return xyzw(node.transform().rotation)[axis];
        default:
            return node.scale[axis];
    }
}

void set_transform_number(Object3D& node, Property property, int axis, double value) {
    if (property == Property::translation) {
        node.translation[axis] = value;
    } else if (property == Property::scale) {
        node.scale[axis] = value;
    } else if (property == Property::rotation) {
        node.rotation = node.euler();
        node.rotation[axis] = value;
        node.quaternion.reset();
    } else {
        // Not normalised, so that the four numbers can be set one after another.
        Vec4 numbers = xyzw(node.quaternion.value_or(node.transform().rotation));
        numbers[axis] = value;
        node.quaternion = quat_from_xyzw(numbers);
    }
}

bool has_part(const Object3D& node, PropertyGroup group) {
    switch (group) {
        case PropertyGroup::follow:
            return static_cast<bool>(node.follow);
        case PropertyGroup::path:
            return node.path || node.text;
        case PropertyGroup::camera:
            return static_cast<bool>(node.camera);
        case PropertyGroup::light:
            return static_cast<bool>(node.light);
        case PropertyGroup::material:
            return node.material || node.shape || node.path || node.surface || node.text;
        default:
            return true;
    }
}

}  // namespace

std::uint32_t width_of(const Scene& scene, const Target& target) {
    if (target.material != no_id) {
        return width_of(target.property);
    }
    const Object3D& node = scene.nodes[target.node];
    if (target.property == Property::weights) {
        return static_cast<std::uint32_t>(node.weights.size());
    }
    return has_part(node, group_of(target.property)) ? width_of(target.property) : 0;
}

double rest_value(const Scene& scene, const Target& target, std::uint32_t component) {
    const Property property = target.property;
    if (target.material != no_id) {
        return get_property(scene.materials[target.material], property, component);
    }
    const Object3D& node = scene.nodes[target.node];
    switch (group_of(property)) {
        case PropertyGroup::transform:
            return transform_number(node, property, static_cast<int>(component));
        case PropertyGroup::weights:
            return node.weights[component];
        case PropertyGroup::follow:
            return property == Property::follow_roll ? node.follow->roll
                                                     : node.follow->progress.value_or(0);
        case PropertyGroup::path:
            return (node.path ? node.path->stroke : node.text->stroke).reveal;
        case PropertyGroup::camera:
            return get_property(*node.camera, property);
        case PropertyGroup::light:
            return get_property(*node.light, property, component);
        default:
            return get_property(*node.material, property, component);
    }
}

void set_rest_value(Scene& scene, const Target& target, std::uint32_t component, double value) {
    const Property property = target.property;
    if (target.material != no_id) {
        set_property(scene.materials.edit(target.material), property, component, value);
        return;
    }
    Object3D& node = scene.nodes.edit(target.node);
    switch (group_of(property)) {
        case PropertyGroup::transform:
            set_transform_number(node, property, static_cast<int>(component), value);
            break;
        case PropertyGroup::weights:
            node.weights[component] = value;
            break;
        case PropertyGroup::follow:
            if (property == Property::follow_roll) {
                node.follow.edit().roll = value;
            } else {
                node.follow.edit().progress = value;
            }
            break;
        case PropertyGroup::path:
            (node.path ? node.path.edit().stroke : node.text.edit().stroke).reveal = value;
            break;
        case PropertyGroup::camera:
            set_property(node.camera.edit(), property, value);
            break;
        case PropertyGroup::light:
            set_property(node.light.edit(), property, component, value);
            break;
        case PropertyGroup::material:
            set_property(node.material.edit(), property, component, value);
            break;
    }
}

double get_property(const Camera& camera, Property property) {
    return property == Property::camera_fov ? glm::degrees(yfov_of(camera.focal_length))
                                            : camera_number(camera, property);
}

double get_property(const Light& light, Property property, std::uint32_t component) {
    return light_number(light, property, component);
}

double get_property(const Material& material, Property property, std::uint32_t component) {
    return material_number(material, property, component);
}

void set_property(Camera& camera, Property property, double value) {
    if (property == Property::camera_fov) {
        camera.focal_length =
            focal_length_of(glm::radians(std::clamp(value, narrowest_fov, widest_fov)));
    } else if (property == Property::camera_focal_length) {
        camera.focal_length = std::max(value, shortest_focal_length);
    } else {
        camera_number(camera, property) = value;
    }
}

void set_property(Light& light, Property property, std::uint32_t component, double value) {
    light_number(light, property, component) = value;
}

void set_property(Material& material, Property property, std::uint32_t component, double value) {
    material_number(material, property, component) = value;
}

}  // namespace keyline
