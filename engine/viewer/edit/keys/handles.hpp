// Small operations on a handle that hold for both of its forms, a slope and an offset.
#pragma once

#include <variant>

#include <keyline/anim/compiled_curve.hpp>

namespace keyline {

/// Whether the key's slopes are its own, rather than worked out from its neighbours.
inline bool has_own_handles(const Key& key) {
    return key.tangent == Tangent::matched || key.tangent == Tangent::broken;
}

/// Whether it has a Bezier handle, whose length is free.
inline bool has_free_handles(const Key& key) {
    return has_own_handles(key) &&
           (std::holds_alternative<Vec2>(key.in) || std::holds_alternative<Vec2>(key.out));
}

/// The part of a handle that grows in proportion to the values: its slope, or its rise.
inline double& rise_of(Handle& handle) {
    Vec2* offset = std::get_if<Vec2>(&handle);
    return offset ? offset->y : std::get<double>(handle);
}

/// Turns a handle to `slope`, keeping its length in time.
inline void set_slope(Handle& handle, double slope) {
    const Vec2* offset = std::get_if<Vec2>(&handle);
    rise_of(handle) = offset ? slope * offset->x : slope;
}

/// Makes the slopes that a key's mode gave it its own, so that they no longer follow its
/// neighbours.
inline void freeze_handles(Key& key, const KeyHandles& handles) {
    if (!has_own_handles(key)) {
        key.in = handles.in_slope;
        key.out = handles.out_slope;
        key.tangent = handles.in_slope == handles.out_slope ? Tangent::matched : Tangent::broken;
    }
}

}  // namespace keyline
