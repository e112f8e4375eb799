#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include <keyline/pose/compiled/motion.hpp>

namespace keyline {

/// Copies of the weights, cameras, lights and materials that are keyed, as they are at one time.
class PosedParts {
public:
    PosedParts() = default;
    /// Good for as long as only keys change.
    explicit PosedParts(const Motion& motion);

    PoseChanges pose(const Motion& motion, double time);

    std::unordered_map<NodeId, std::vector<double>> weights;
    std::unordered_map<NodeId, Camera> cameras;
    std::unordered_map<NodeId, Light> lights;
    std::unordered_map<NodeId, Material> materials;
    std::unordered_map<MaterialId, Material> shared_materials;

private:
    struct KeyedNumber {
        Binding binding;
        std::uint32_t component = 0;
        double value = 0;
    };

    void copy_part(const Scene& scene, const Target& target);
    void apply(const KeyedNumber& number);

    std::vector<KeyedNumber> numbers_;
};

}  // namespace keyline
