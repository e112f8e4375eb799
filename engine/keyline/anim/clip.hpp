#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <keyline/anim/curve.hpp>
#include <keyline/anim/property.hpp>
#include <keyline/base/ids.hpp>
#include <keyline/base/shared.hpp>
#include <keyline/base/slice.hpp>

namespace keyline {

/// Keys as a glTF stores them. An imported channel stays like this until it is first edited.
struct PackedKeys {
    Interp interp = Interp::linear;
    std::uint32_t width = 1;  ///< numbers in a value
    Slice<float> times;       ///< at least one, finite and never decreasing
    Slice<float> values;      ///< `width` a key; if cubic, in-slope, value and out-slope

    bool operator==(const PackedKeys&) const = default;
};

/// One curve for each number of a property; one with no keys, or beyond the end, moves nothing.
/// The four of a quaternion (x, y, z, w) have the same times, modes and extrapolation: a linear
/// segment is a slerp, and a cubic one is taken number by number and then normalised.
using Curves = std::vector<Curve>;

/// The motion of one property. A clip has at most one channel for each target.
struct Channel {
    Target target;
    std::variant<Curves, PackedKeys> keys;
    Origin origin;  ///< `index` counts the channels of the glTF's animation

    [[nodiscard]] const Curves* curves() const { return std::get_if<Curves>(&keys); }
    [[nodiscard]] const PackedKeys* packed() const { return std::get_if<PackedKeys>(&keys); }

    bool operator==(const Channel&) const = default;
};

struct Clip {
    std::string name;
    std::optional<double> duration;  ///< seconds; unset, it ends with its last key
    SharedList<Channel> channels;
    Origin origin;
    Extras extras;

    bool operator==(const Clip&) const = default;
};

/// From the first key to the last, in seconds.
struct TimeRange {
    double start = 0;
    double end = 0;

    [[nodiscard]] double length() const { return end - start; }

    bool operator==(const TimeRange&) const = default;
};

/// The same motion as curves that can be edited.
Curves unpack(const PackedKeys& packed);
/// The channel's curves to write to, unpacked first if need be.
Curves& edit_curves(Channel& channel);

/// Keys as a file counts them: a packed key or a quaternion is one, whatever its width.
std::size_t key_count(const Channel& channel);
std::size_t key_count(const Clip& clip);

/// Nothing if there are no keys.
std::optional<TimeRange> keyed_range(const Channel& channel);
std::optional<TimeRange> keyed_range(const Clip& clip);

/// In seconds, and never negative. Takes time in proportion to the channels.
double duration_of(const Clip& clip);

/// The index of the channel that moves `target`, by linear search.
std::optional<std::uint32_t> find_channel(const Clip& clip, const Target& target);

}  // namespace keyline
