#include <keyline/pose/compiled/posed_parts.hpp>

#include <algorithm>
#include <limits>

#include <keyline/scene/properties.hpp>

namespace keyline {
namespace {

bool overridden(const Motion& motion, const Binding& binding, std::uint32_t component) {
    return std::ranges::any_of(motion.bindings(binding.target), [&](const Binding& other) {
        return other.sampler > binding.sampler &&
               share_numbers(other.target.property, binding.target.property) &&
               motion.sampler(other).moves(component);
    });
}

}  // namespace

PosedParts::PosedParts(const Motion& motion) {
    for (const Binding& binding : motion.bindings()) {
        const PropertyGroup group = group_of(binding.target.property);
        if (group == PropertyGroup::transform || group == PropertyGroup::follow ||
            (binding.target.material != no_id && group != PropertyGroup::material)) {
            continue;
        }
        const std::uint32_t width = width_of(motion.scene(), binding.target);
        if (width > 0) {
            copy_part(motion.scene(), binding.target);
        }
        for (std::uint32_t i = 0; i < width; ++i) {
            if (motion.sampler(binding).moves(i) && !overridden(motion, binding, i)) {
                numbers_.push_back({binding, i, std::numeric_limits<double>::quiet_NaN()});
            }
        }
    }
}

void PosedParts::copy_part(const Scene& scene, const Target& target) {
    if (target.material != no_id) {
        shared_materials.try_emplace(target.material, scene.materials[target.material]);
        return;
    }
    const Object3D& node = scene.nodes[target.node];
    const PropertyGroup group = group_of(target.property);
    if (group == PropertyGroup::weights) {
        weights.try_emplace(target.node, node.weights);
    } else if (group == PropertyGroup::camera) {
        cameras.try_emplace(target.node, *node.camera);
    } else if (group == PropertyGroup::light) {
        lights.try_emplace(target.node, *node.light);
    } else if (group == PropertyGroup::material) {
        materials.try_emplace(target.node, *node.material);
    }
}

PoseChanges PosedParts::pose(const Motion& motion, double time) {
    PoseChanges changes;
    for (KeyedNumber& number : numbers_) {
        const double value = motion.sampler(number.binding).value(number.component, time);
        if (value != number.value) {
            number.value = value;
            apply(number);
            changes.add({true, group_of(number.binding.target.property) != PropertyGroup::camera});
        }
    }
    return changes;
}

void PosedParts::apply(const KeyedNumber& number) {
    const auto [node, property, material] = number.binding.target;
    const PropertyGroup group = group_of(property);
    if (group == PropertyGroup::weights) {
        weights.at(node)[number.component] = number.value;
    } else if (group == PropertyGroup::camera) {
        set_property(cameras.at(node), property, number.value);
    } else if (group == PropertyGroup::light) {
        set_property(lights.at(node), property, number.component, number.value);
    } else if (group == PropertyGroup::material) {
        set_property(material != no_id ? shared_materials.at(material) : materials.at(node),
                     property, number.component, number.value);
    }
}

}  // namespace keyline
