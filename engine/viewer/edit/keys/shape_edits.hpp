// Edits of how a curve runs between and beyond its keys. All but `move_handle` take sorted keys or
// curves, and leave every key's time and value alone.
#pragma once

#include <cstdint>
#include <span>

#include <keyline/anim/compiled_curve.hpp>
#include <keyline/scene/scene.hpp>

#include "viewer/edit/selection.hpp"

namespace keyline {

/// Of the segments that leave the keys.
void set_interp(Scene& scene, std::span<const KeyRef> keys, Interp interp);

/// `broken` keeps the slopes that the keys had, and `matched` brings the two sides into line.
/// Here and in `set_free_handles`, a key with no cubic segment has its linear ones made cubic.
void set_tangent(Scene& scene, std::span<const KeyRef> keys, Tangent tangent);

/// Sets tension, continuity and bias, and the mode that uses them.
void set_tcb(Scene& scene, std::span<const KeyRef> keys, const Vec3& tcb);

/// Turns slopes into Bezier handles of the same shape, or handles into their slopes.
void set_free_handles(Scene& scene, std::span<const KeyRef> keys, bool free);

struct HandleMove {
    KeyRef key;
    TimeSide side = TimeSide::after;
    Vec2 offset{0};  ///< from the key, as shown; it is kept on its own side in time
    bool break_tangent = false;
    bool free_length = false;
};

/// Points a handle at `offset`; a Bezier handle takes its length too. A key with an automatic mode
/// becomes matched, and a matched key's other handle turns with it.
void move_handle(Scene& scene, const HandleMove& move);

void set_extrapolation(Scene& scene, std::span<const CurveRef> curves, TimeSide side,
                       Extrapolation extrapolation);
/// Quaternions are passed over: they have no B-spline form.
void set_basis(Scene& scene, std::span<const CurveRef> curves, Basis basis);
void set_muted(Scene& scene, std::span<const CurveRef> curves, bool muted);

/// Replaces quaternion channels by three Euler curves that can be timed apart and turn any number
/// of times. The rotation and its rate at each key stay; between keys it may differ.
void convert_to_euler(Scene& scene, std::span<const CurveRef> curves);

}  // namespace keyline
