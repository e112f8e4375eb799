// Setting values at the playhead, as the inspector, the gizmos and the motion trail do.
//
// Every node's rotation is reached as `Property::rotation`, in Euler degrees. Where the node or its
// channel holds quaternions, these functions convert; a zoom keyed as `camera.fov` is likewise
// reached as `Property::camera_focal_length`.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <keyline/scene/scene.hpp>

#include "viewer/edit/selection.hpp"

namespace keyline {

/// Where a changed value is recorded.
struct Keying {
    /// Those playing, a later one winning a shared property. A new channel goes into the last, or
    /// if there is none into clip 0, which is made if need be.
    std::vector<ClipId> clips;
    double time = 0;  ///< seconds
    bool auto_key = false;
};

/// The number as it stands at the playhead: its curve's value, else its rest value.
double shown_value(const Scene& scene, const Keying& keying, const Target& target,
                   std::uint32_t component);

/// Writes a key if the number is animated or auto-key is on, and otherwise the rest value. A key
/// that is there already keeps its handles and mode. When auto-key starts a curve after time 0, the
/// old value is keyed at 0, so that something moves.
void set_value(Scene& scene, Selection& selection, const Keying& keying, const Target& target,
               std::uint32_t component, double value);

/// The same for those numbers of `local` that differ from the node's at the playhead.
void set_local_transform(Scene& scene, Selection& selection, const Keying& keying, NodeId node,
                         const Transform& local);

/// What a property's key button shows.
enum class KeyState : std::uint8_t {
    still,     ///< no curve moves it
    animated,  ///< it has keys, but none at the playhead
    keyed,     ///< it has a key at the playhead
};

/// Of one number, or of any number of the property.
KeyState key_state(const Scene& scene, const Keying& keying, const Target& target,
                   std::optional<std::uint32_t> component = {});

/// Keys one number, or the whole property, as it stands at the playhead.
void add_key(Scene& scene, Selection& selection, const Keying& keying, const Target& target,
             std::optional<std::uint32_t> component = {});

/// Removes the keys at the playhead if the state is `keyed`, and otherwise adds them. The value of
/// a curve's last key becomes the rest value.
void toggle_key(Scene& scene, Selection& selection, const Keying& keying, const Target& target,
                std::optional<std::uint32_t> component = {});

/// The times at which any number of the node's translation is keyed in `clips`, rising.
std::vector<double> translation_key_times(const Scene& scene, const std::vector<ClipId>& clips,
                                          NodeId node);

/// Makes the node's local translation `position` at `time`, keying each number that has to change.
void move_translation_key(Scene& scene, Selection& selection, const std::vector<ClipId>& clips,
                          NodeId node, double time, const Vec3& position);

}  // namespace keyline
