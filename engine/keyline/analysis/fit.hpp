// Fitting few keys to any motion, for simplifying dense keys and for baking what glTF cannot say.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include <keyline/anim/clip.hpp>

namespace keyline {

/// A value over time.
struct Signal {
    std::uint32_t width = 1;  ///< numbers in a value
    bool rotation = false;    ///< the four numbers are a quaternion (x, y, z, w) of either sign
    /// Writes the value at a time in `range`. At a jump it gives the later value.
    std::function<void(double time, std::span<double> value)> sample;
    TimeRange range;
    /// Times at which it may turn a corner or jump, such as those of its keys, in any order. One
    /// that is left out is still found, at the cost of a key or two.
    std::vector<double> breaks;
    /// It is looked at this often at least, in seconds, and more closely where it is busy. With
    /// `infinity`, keys are put on `breaks` wherever that will do.
    double spacing = 1.0 / 60;
    /// If it ends where it starts, with no corner there, cubic keys do so too.
    bool may_loop = false;
};

/// Keys that a glTF can hold exactly: every number is a float, times rise strictly, and rotations
/// are unit quaternions. A jump is a step, or two keys on neighbouring floats.
struct FittedKeys {
    Interp interp = Interp::linear;
    std::uint32_t width = 1;
    std::vector<float> times;
    std::vector<float> values;  ///< laid out as in `PackedKeys`

    [[nodiscard]] std::size_t size() const { return times.size(); }
    [[nodiscard]] PackedKeys packed() const;
    /// One curve a number. A cubic key is `matched` where it is smooth and `broken` at a corner.
    [[nodiscard]] Curves curves() const;
};

/// Few keys that stay within `tolerance` of `motion`: a distance between values, or degrees for a
/// rotation. Its ends, corners, holds and jumps are kept, and elsewhere cubic keys are smooth. A
/// motion that stays within the tolerance of its first value becomes one key. Takes time about in
/// proportion to the samples. Throws an Error if a sample is not finite.
FittedKeys fit_keys(const Signal& motion, double tolerance);

}  // namespace keyline
