// Turning the motion of a clip into glTF keys: exactly where it can be, and otherwise by fitting.
#pragma once

#include <map>
#include <optional>
#include <span>

#include <keyline/analysis/common/levers.hpp>
#include <keyline/analysis/fit.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/geometry.hpp>

namespace keyline {

/// The target that says the same in a glTF: a quaternion for angles, and `camera.fov` for zoom.
Target gltf_target(Target target);

/// Where a follower stands, in the space that `from_world` leads to, which has no scale.
Transform follower_transform(const Evaluator& evaluator, NodeId node, double time,
                             const Mat4& from_world);

/// Whether keys of a translation or a quaternion say no more than `rest` does.
bool keys_rest_at(const FittedKeys& keys, const Transform& rest);

/// Fitted keys keep every node and vertex within 1 mm and 0.05 degrees in the world. Their values
/// are in Keyline's units. `scene` and `geometry` must outlive it.
class ClipBaker {
public:
    ClipBaker(const Scene& scene, ClipId clip, GeometryCache& geometry, bool linear_keys);

    /// The motion of one `gltf_target`, from the clip's channels that have it.
    FittedKeys keys(const Target& target, std::span<const Channel* const> channels);
    /// The translation or the quaternion of a follower, in the space of `follower_transform`.
    FittedKeys follower_keys(const Target& target, const Mat4& from_world);

private:
    const Evaluator& evaluator();
    FittedKeys fit(const Signal& motion, const Target& target);
    FittedKeys finish(FittedKeys keys, const Target& target);
    double tolerance(const Target& target);
    void find_levers();

    const Scene& scene_;
    ClipId clip_;
    GeometryCache& geometry_;
    double end_;
    bool linear_keys_;
    std::optional<Evaluator> evaluator_;  ///< these two are made only if something has to be fitted
    std::map<Target, Lever> levers_;
};

}  // namespace keyline
