// A channel's motion in the terms in which faults are judged.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <keyline/analysis/common/levers.hpp>
#include <keyline/anim/sampler.hpp>
#include <keyline/base/transform.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

/// The turn from one rotation to another, as an axis that is as long as the angle in degrees.
Vec3 turn_between(const Quat& from, const Quat& to);

/// A position, a rotation however it is keyed, a scale, or one number of anything else.
class Trace {
public:
    /// `component` picks the number of a property that is no part of a transform.
    Trace(const Scene& scene, const Channel& channel, const Lever& lever,
          std::uint32_t component = 0);

    [[nodiscard]] Vec4 at(double time) const;
    /// From one value to another; of a rotation, `turn_between` them.
    [[nodiscard]] Vec3 change(const Vec4& from, const Vec4& to) const;

    [[nodiscard]] const std::vector<double>& times() const { return times_; }
    [[nodiscard]] bool is_rotation() const;
    /// The furthest that it gets from where it starts.
    [[nodiscard]] double extent() const { return extent_; }
    /// The least change that anyone would notice.
    [[nodiscard]] double noticeable() const { return noticeable_; }

    /// "position", "rotation" and so on, and a change as text with its unit.
    [[nodiscard]] std::string noun() const;
    [[nodiscard]] std::string amount(double size) const;

private:
    ChannelSampler sampler_;
    Property property_;
    std::uint32_t component_;
    Vec3 rest_{0};
    EulerOrder order_ = EulerOrder::xyz;
    std::vector<double> times_;
    double extent_ = 0;
    double noticeable_ = 0;
};

}  // namespace keyline
