#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <keyline/anim/sampler.hpp>
#include <keyline/scene/scene.hpp>

#include "viewer/edit/keys/key_times.hpp"

namespace keyline {

/// The highest derivative that is continuous at a key.
enum class KeyContinuity : std::uint8_t { jump, c0, c1, c2 };

inline constexpr ValueRange no_values{infinity, -infinity};

/// The least range that holds both.
ValueRange joined(const ValueRange& a, const ValueRange& b);

/// A channel as the graph editor shows it: packed keys are read where they lie, quaternions become
/// three continuous angles, and muted curves keep their shape. Making one takes time in proportion
/// to the keys; each question then takes a logarithm of that. A `curve` is a shown curve with keys.
class ShownChannel {
public:
    ShownChannel(Shared<Channel> channel, EulerOrder order);

    [[nodiscard]] const Shared<Channel>& channel() const { return channel_; }
    [[nodiscard]] EulerOrder order() const { return order_; }
    [[nodiscard]] KeyTimes times(std::uint32_t curve) const { return {*channel_, curve}; }
    [[nodiscard]] bool is_bspline(std::uint32_t curve) const;

    /// A key's time and value.
    [[nodiscard]] Vec2 point(std::uint32_t curve, std::uint32_t key) const;
    /// The shape of the segment that leaves a key.
    [[nodiscard]] Interp interp(std::uint32_t curve, std::uint32_t key) const;
    /// The offset from a key to a handle; nothing on a side that has no cubic segment.
    [[nodiscard]] std::optional<Vec2> handle(std::uint32_t curve, std::uint32_t key,
                                             TimeSide side) const;

    [[nodiscard]] double value(std::uint32_t curve, double time) const;
    [[nodiscard]] CurveSample sample(std::uint32_t curve, double time,
                                     TimeSide side = TimeSide::after) const;
    [[nodiscard]] KeyContinuity continuity(std::uint32_t curve, std::uint32_t key) const;

    /// The values of the keys from `first` up to `end`.
    [[nodiscard]] ValueRange key_values(std::uint32_t curve, std::uint32_t first,
                                        std::uint32_t end) const;
    /// The values of all the keys and of the curve between them.
    [[nodiscard]] ValueRange value_range(std::uint32_t curve) const;

private:
    /// Level 0 has the range of each block of keys, level 1 of each block of those, and so on.
    using Pyramid = std::vector<std::vector<ValueRange>>;

    [[nodiscard]] Pyramid build_pyramid(std::uint32_t curve) const;
    [[nodiscard]] Vec2 stored_handle(std::uint32_t number, std::uint32_t key, TimeSide side) const;

    Shared<Channel> channel_;
    EulerOrder order_;
    ChannelSampler sampler_;
    std::vector<Vec3> angles_;
    std::vector<Pyramid> pyramids_;
};

}  // namespace keyline
