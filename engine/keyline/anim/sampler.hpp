#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <keyline/anim/clip.hpp>
#include <keyline/anim/compiled_curve.hpp>
#include <keyline/base/math.hpp>

namespace keyline {

/// Samples any channel in double precision, with no allocation. It keeps what it needs alive, and
/// for packed keys it costs nothing to make. A time that rounds to the float time of a packed or
/// imported key counts as having reached it, so a step keyed on a frame shows on that frame.
class ChannelSampler {
public:
    ChannelSampler() = default;
    explicit ChannelSampler(const Channel& channel);

    /// How many numbers the channel has keys or curves for.
    [[nodiscard]] std::uint32_t width() const;
    /// False for a number whose curve is muted, empty or missing: its rest value stands.
    [[nodiscard]] bool moves(std::uint32_t component) const;

    /// One number that `moves`, at any time in seconds.
    [[nodiscard]] double value(std::uint32_t component, double time) const;
    /// Overwrites those of `values` that the channel moves.
    void sample(double time, std::span<double> values) const;
    /// The unit rotation of a quaternion channel that `moves`.
    [[nodiscard]] Quat rotation(double time) const;

    /// One for each of the channel's curves; none if it is packed.
    [[nodiscard]] std::span<const CompiledCurve> curves() const { return curves_; }
    /// Null unless it is packed.
    [[nodiscard]] const PackedKeys* packed() const { return packed_ ? &*packed_ : nullptr; }

private:
    [[nodiscard]] double reached_time(const CompiledCurve& curve, double time) const;
    [[nodiscard]] Quat keyed_rotation(double time, TimeSide side) const;
    [[nodiscard]] Quat steady_turn(double time, TimeSide end) const;
    [[nodiscard]] Quat packed_rotation(double time) const;
    [[nodiscard]] Quat curve_rotation(double time) const;

    std::optional<PackedKeys> packed_;
    std::vector<CompiledCurve> curves_;
    std::vector<std::uint8_t> active_;
    bool quaternion_ = false;
    bool imported_ = false;
};

}  // namespace keyline
