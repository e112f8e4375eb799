#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include <keyline/base/math.hpp>
#include <keyline/base/shared.hpp>
#include <keyline/base/words.hpp>

namespace keyline {

/// The shape of the segment that leaves a key.
enum class Interp : std::uint8_t { step, linear, cubic };
template <>
inline constexpr auto words_for<Interp> = word_list("step", "linear", "cubic");

/// Where a key's slopes come from. Only `matched` and `broken` read its handles.
enum class Tangent : std::uint8_t { automatic, catmull_rom, tcb, natural, flat, matched, broken };
template <>
inline constexpr auto words_for<Tangent> =
    word_list("auto", "catmull-rom", "tcb", "natural", "flat", "matched", "broken");

/// What a curve does outside its keys.
enum class Extrapolation : std::uint8_t { hold, linear, cycle, cycle_offset, ping_pong };
template <>
inline constexpr auto words_for<Extrapolation> =
    word_list("hold", "linear", "cycle", "cycle-offset", "ping-pong");

/// Whether a curve passes through its keys, or takes them as the control points of a B-spline.
enum class Basis : std::uint8_t { keys, bspline };
template <>
inline constexpr auto words_for<Basis> = word_list("keys", "bspline");

/// A Hermite slope in value per second, or a Bezier handle's offset (dt, dv) from its key.
using Handle = std::variant<double, Vec2>;

struct Key {
    double time = 0;  ///< seconds
    double value = 0;
    Interp interp = Interp::cubic;
    Tangent tangent = Tangent::automatic;
    Handle in = 0.0;   ///< as an offset, dt <= 0
    Handle out = 0.0;  ///< as an offset, dt >= 0
    Vec3 tcb{0};       ///< tension, continuity and bias
    Extras extras;

    bool operator==(const Key&) const = default;
};

/// One number over time, as its author wrote it.
struct Curve {
    /// In order of time. Two at one time make a jump, and from then on the later one holds.
    std::vector<Key> keys;
    Basis basis = Basis::keys;
    Extrapolation before = Extrapolation::hold;
    Extrapolation after = Extrapolation::hold;
    bool muted = false;  ///< kept, but moves nothing
    Extras extras;

    /// Whether it moves its property; if not, the rest value stands.
    [[nodiscard]] bool active() const { return !muted && !keys.empty(); }

    bool operator==(const Curve&) const = default;
};

}  // namespace keyline
