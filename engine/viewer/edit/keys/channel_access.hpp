// What the edits of keys have in common: reaching the stored curves behind a selection.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include <keyline/scene/scene.hpp>

#include "viewer/edit/selection.hpp"

namespace keyline {

/// `number`, or an Error if a scene file could not hold it.
double within_limits(double number);

/// Lets `change` write to a channel's curves. If it changes nothing, packed keys stay packed; and
/// it cannot set quaternions turning the long way round, unless some did already.
void change_channel(Scene& scene, ClipId clip, std::uint32_t channel,
                    const std::function<void(Curves&)>& change);

/// The sorted `keys`, split into a run for each channel.
std::vector<std::span<const KeyRef>> by_channel(std::span<const KeyRef> keys);

/// Some keys of one stored curve. A quaternion's key is picked in all four curves or in none.
struct PickedKeys {
    std::uint32_t component = 0;
    std::vector<std::uint32_t> keys;  ///< rising
};

/// The stored keys behind `keys`, which all lie in `channel`.
std::vector<PickedKeys> stored_picks(const Channel& channel, std::span<const KeyRef> keys);

/// Calls `change` with each stored curve that has some of the sorted `keys`, and their indices.
void change_stored_keys(Scene& scene, std::span<const KeyRef> keys,
                        const std::function<void(Curve&, std::span<const std::uint32_t>)>& change);

/// Calls `change` with each key as it is shown, which for quaternions is as an angle. It may write
/// to the value and to the rise of each handle.
void change_shown_keys(Scene& scene, std::span<const KeyRef> keys,
                       const std::function<void(Key&, const CurveRef&)>& change);

/// The index of the clip's channel for `target`, which is added if there is none.
std::uint32_t channel_for(Scene& scene, ClipId clip, const Target& target);

/// Removes a channel that has no keys left, and keeps the selected keys pointing where they did.
void drop_channel_if_empty(Scene& scene, Selection& selection, ClipId clip, std::uint32_t channel);

/// Sorts them, and drops any that repeat.
void sort_key_refs(std::vector<KeyRef>& keys);

/// `picked` must be rising.
void erase_picked(Curve& curve, std::span<const std::uint32_t> picked);

/// Merges `added`, in order of time, into the curve, each in place of any key at its time.
/// Returns where each of them now is.
std::vector<std::uint32_t> merge_keys(Curve& curve, std::vector<Key> added);

}  // namespace keyline
