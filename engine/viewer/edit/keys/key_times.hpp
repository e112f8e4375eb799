// Finding keys by time, alike in packed channels and in curves, without copying either.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include <keyline/scene/scene.hpp>

#include "viewer/edit/selection.hpp"

namespace keyline {

/// How far apart two times may be and still count as one, in seconds. A frame's time is seldom
/// exact once a file has rounded it to a float or to four decimals.
double time_slack(double time);
bool same_time(double a, double b);

inline bool holds_quaternions(const Channel& channel) {
    return channel.target.property == Property::quaternion;
}

/// How many curves the channel is shown as: three angles for quaternions, else one for each number.
std::uint32_t shown_width(const Channel& channel);

/// The times of one shown curve's keys, rising. It is good for as long as the channel is.
class KeyTimes {
public:
    KeyTimes() = default;
    explicit KeyTimes(const Curve& curve) : keys_(curve.keys) {}
    /// Empty if the channel has no such curve.
    KeyTimes(const Channel& channel, std::uint32_t component);
    KeyTimes(const Scene& scene, const CurveRef& curve);

    [[nodiscard]] std::uint32_t size() const {
        return static_cast<std::uint32_t>(packed_.size() + keys_.size());
    }
    [[nodiscard]] bool empty() const { return size() == 0; }
    double operator[](std::size_t key) const {
        return keys_.empty() ? double{packed_[key]} : keys_[key].time;
    }

    /// The first key at `time` or later, or `size()` if there is none.
    [[nodiscard]] std::uint32_t first_from(double time) const;
    /// The last key at `time` or earlier, or the first key if there is none.
    [[nodiscard]] std::uint32_t last_until(double time) const;
    /// The key at the `same_time`; of two that make a jump, the later.
    [[nodiscard]] std::optional<std::uint32_t> find(double time) const;

private:
    std::span<const float> packed_;
    std::span<const Key> keys_;
};

/// The channel that `curve` lies in, which the scene must have.
const Channel& channel_of(const Scene& scene, const CurveRef& curve);

/// One key as it is stored, whether or not the channel is packed.
Key stored_key(const Channel& channel, std::uint32_t component, std::uint32_t key);

/// Whether the curve is kept from moving anything.
bool is_muted(const Channel& channel, std::uint32_t component);

/// Those of the sorted `keys` that lie on `curve`.
std::span<const KeyRef> keys_on(std::span<const KeyRef> keys, const CurveRef& curve);

/// Drops the selected keys that the scene no longer has.
void drop_missing_keys(const Scene& scene, Selection& selection);

/// From the earliest of the sorted `keys` to the latest; nothing if there are none.
std::optional<TimeRange> time_range_of(const Scene& scene, std::span<const KeyRef> keys);

}  // namespace keyline
