// Adding, moving, copying and deleting keys. Each edit works on the selected keys, and leaves the
// selection pointing at them wherever they went. The three angles of a quaternion's key are one key
// in time. A number too large for a scene file throws an Error.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include <keyline/scene/scene.hpp>

#include "viewer/edit/selection.hpp"

namespace keyline {

/// Adds a key to each curve without changing its shape, and selects the new keys alone.
void insert_keys(Scene& scene, Selection& selection, std::span<const CurveRef> curves, double time);

/// Takes x to `pivot + (x - pivot) * scale + shift`.
struct KeyStretch {
    double shift = 0;
    double scale = 1;
    double pivot = 0;

    [[nodiscard]] double operator()(double x) const {
        return (scale == 1 ? x : pivot + (x - pivot) * scale) + shift;
    }
};

/// Moves and scales keys in time, with their handles; a negative scale plays them backwards, and
/// one of 0 throws an Error. A key that lands on another takes its place.
void retime_keys(Scene& scene, Selection& selection, const KeyStretch& stretch);
/// Puts each key on its nearest frame.
void snap_keys(Scene& scene, Selection& selection);
/// Moves and scales values, with their handles. Each curve may have a stretch of its own.
void revalue_keys(Scene& scene, const Selection& selection,
                  const std::function<KeyStretch(const CurveRef&)>& stretch_for);
void set_key_values(Scene& scene, const Selection& selection, double value);

/// A channel that loses all its keys is removed.
void delete_keys(Scene& scene, Selection& selection);

/// The stored keys of one number, with the place that they came from.
struct CopiedCurve {
    ClipId clip = 0;
    Target target;
    std::uint32_t component = 0;
    std::vector<Key> keys;
};
using CopiedKeys = std::vector<CopiedCurve>;

CopiedKeys copy_keys(const Scene& scene, const Selection& selection);

struct PastePlace {
    double time = 0;  ///< where the earliest key goes
    /// Keys go back to the clip they came from if it is among these, and else into the last.
    std::vector<ClipId> clips;
    NodeId node = no_id;            ///< if set, keys that all came from one node go to this one
    std::optional<CurveRef> curve;  ///< if set, keys that all came from one curve go to this one
};

/// The pasted keys keep their handles and modes, and are selected. Keys of a property that their
/// node lacks are passed over; if that leaves none, or a rotation is keyed there in its other form,
/// it throws an Error.
void paste_keys(Scene& scene, Selection& selection, const CopiedKeys& copied,
                const PastePlace& place);

/// Selects copies of the keys, `shift` seconds later on the same curves.
void duplicate_keys(Scene& scene, Selection& selection, double shift);

}  // namespace keyline
