// Reaching the numbers of a node by Property, as channels and the inspector do.
#pragma once

#include <cstdint>

#include <keyline/scene/scene.hpp>

namespace keyline {

/// How many numbers the target has; 0 if its node lacks the part that the property belongs to.
std::uint32_t width_of(const Scene& scene, const Target& target);

/// The value with no channel playing. `component` must be below `width_of(scene, target)`.
double rest_value(const Scene& scene, const Target& target, std::uint32_t component);
void set_rest_value(Scene& scene, const Target& target, std::uint32_t component, double value);

/// One number of a part. `property` must be of that part's group.
double get_property(const Camera& camera, Property property);
double get_property(const Light& light, Property property, std::uint32_t component);
double get_property(const Material& material, Property property, std::uint32_t component);
void set_property(Camera& camera, Property property, double value);
void set_property(Light& light, Property property, std::uint32_t component, double value);
void set_property(Material& material, Property property, std::uint32_t component, double value);

}  // namespace keyline
