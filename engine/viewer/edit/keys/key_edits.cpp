#include "viewer/edit/keys/key_edits.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include <keyline/anim/insert_key.hpp>
#include <keyline/base/error.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/properties.hpp>

#include "viewer/edit/keys/channel_access.hpp"
#include "viewer/edit/keys/handles.hpp"
#include "viewer/edit/keys/key_times.hpp"

namespace keyline {
namespace {

/// Merges the curves of one channel in, `shift` seconds later, and selects their keys.
void paste_channel(Scene& scene, Selection& selection, std::span<const CopiedCurve> copied,
                   std::uint32_t channel, double shift) {
    const ClipId clip = copied.front().clip;
    const bool angles = copied.front().target.property == Property::quaternion;
    change_channel(scene, clip, channel, [&](Curves& curves) {
        for (const CopiedCurve& curve : copied) {
            std::vector<Key> keys = curve.keys;
            for (Key& key : keys) {
                key.time = within_limits(key.time + shift);
            }
            curves.resize(std::max<std::size_t>(curves.size(), curve.component + 1));
            for (const std::uint32_t key : merge_keys(curves[curve.component], std::move(keys))) {
                if (!angles || curve.component < 3) {
                    selection.keys.push_back({{clip, channel, curve.component}, key});
                }
            }
        }
    });
}

CopiedKeys copy_channel(const Scene& scene, std::span<const KeyRef> run) {
    const Channel& channel = channel_of(scene, run.front().curve);
    CopiedKeys copied;
    for (const auto& [component, keys] : stored_picks(channel, run)) {
        copied.push_back({run.front().curve.clip, channel.target, component, {}});
        for (const std::uint32_t key : keys) {
            copied.back().keys.push_back(stored_key(channel, component, key));
        }
    }
    return copied;
}

bool can_take(const Scene& scene, const CopiedCurve& curve) {
    const Target& target = curve.target;
    const bool exists = target.material != no_id
                            ? target.material < scene.materials.size()
                            : target.node < scene.nodes.size() && !scene.nodes[target.node].removed;
    return exists && curve.component < width_of(scene, target);
}

void refuse_other_rotation(const Scene& scene, const CopiedCurve& curve) {
    const Property property = curve.target.property;
    const bool euler = property == Property::rotation;
    if ((euler || property == Property::quaternion) &&
        find_channel(scene.clips[curve.clip],
                     {curve.target.node, euler ? Property::quaternion : Property::rotation})) {
        throw Error(fmt::format(
            R"(the rotation of "{}" is keyed as {}; convert the quaternions to Euler angles first)",
            display_name(scene, curve.target), euler ? "quaternions" : "Euler angles"));
    }
}

/// The copied curves, addressed to where they are to go.
CopiedKeys readdressed(const Scene& scene, CopiedKeys copied, const PastePlace& place) {
    const NodeId source = copied.front().target.node;
    const bool one_node = source != no_id && std::ranges::all_of(copied, [&](const auto& curve) {
                              return curve.target.node == source;
                          });
    const bool one_curve =
        copied.size() == 1 && place.curve && !holds_quaternions(channel_of(scene, *place.curve));
    for (CopiedCurve& curve : copied) {
        if (std::ranges::count(place.clips, curve.clip) == 0) {
            curve.clip = place.clips.empty() ? 0 : place.clips.back();
        }
        if (one_curve) {
            curve.clip = place.curve->clip;
            curve.target = channel_of(scene, *place.curve).target;
            curve.component = place.curve->component;
        } else if (one_node && place.node != no_id) {
            curve.target.node = place.node;
        }
    }
    std::erase_if(copied, [&](const CopiedCurve& curve) { return !can_take(scene, curve); });
    return copied;
}

}  // namespace

void insert_keys(Scene& scene, Selection& selection, std::span<const CurveRef> curves,
                 double time) {
    within_limits(time);
    std::vector<KeyRef> added;
    for (const CurveRef& curve : curves) {
        if (!KeyTimes(scene, curve).find(time)) {
            Channel& channel = scene.clips.edit(curve.clip).channels.edit(curve.channel);
            if (holds_quaternions(channel)) {
                insert_key(channel, time);
            } else {
                insert_key(edit_curves(channel)[curve.component], time);
            }
        }
        added.push_back({curve, KeyTimes(scene, curve).last_until(time + time_slack(time))});
    }
    sort_key_refs(added);
    selection.keys = std::move(added);
}

void revalue_keys(Scene& scene, const Selection& selection,
                  const std::function<KeyStretch(const CurveRef&)>& stretch_for) {
    change_shown_keys(scene, selection.keys, [&](Key& key, const CurveRef& curve) {
        const KeyStretch stretch = stretch_for(curve);
        key.value = within_limits(stretch(key.value));
        rise_of(key.in) = within_limits(rise_of(key.in) * stretch.scale);
        rise_of(key.out) = within_limits(rise_of(key.out) * stretch.scale);
    });
}

void set_key_values(Scene& scene, const Selection& selection, double value) {
    change_shown_keys(scene, selection.keys,
                      [&](Key& key, const CurveRef&) { key.value = within_limits(value); });
}

void delete_keys(Scene& scene, Selection& selection) {
    const std::vector<KeyRef> keys = std::exchange(selection.keys, {});
    change_stored_keys(scene, keys, erase_picked);
    std::optional<ClipId> clip;
    for (const KeyRef& ref : keys) {
        if (std::exchange(clip, ref.curve.clip) != ref.curve.clip) {
            scene.clips.edit(*clip).channels.erase_if(
                [](const Channel& channel) { return key_count(channel) == 0; });
        }
    }
}

CopiedKeys copy_keys(const Scene& scene, const Selection& selection) {
    CopiedKeys copied;
    for (const auto run : by_channel(selection.keys)) {
        for (CopiedCurve& curve : copy_channel(scene, run)) {
            copied.push_back(std::move(curve));
        }
    }
    return copied;
}

void paste_keys(Scene& scene, Selection& selection, const CopiedKeys& copied,
                const PastePlace& place) {
    if (copied.empty()) {
        return;
    }
    const CopiedKeys placed = readdressed(scene, copied, place);
    if (placed.empty()) {
        throw Error("the copied keys are of a property that this node does not have");
    }
    if (scene.clips.empty()) {
        scene.clips.push_back(Clip{.name = "main"});
    }
    double start = infinity;
    for (const CopiedCurve& curve : placed) {
        start = std::min(start, curve.keys.front().time);
    }
    selection.keys.clear();
    for (auto first = placed.begin(); first != placed.end();) {
        const auto end = std::find_if(first + 1, placed.end(), [&](const CopiedCurve& curve) {
            return curve.clip != first->clip || curve.target != first->target ||
                   curve.component <= first->component;
        });
        refuse_other_rotation(scene, *first);
        paste_channel(scene, selection, {first, end},
                      channel_for(scene, first->clip, first->target), place.time - start);
        first = end;
    }
    sort_key_refs(selection.keys);
}

void duplicate_keys(Scene& scene, Selection& selection, double shift) {
    const std::vector<KeyRef> keys = std::exchange(selection.keys, {});
    for (const auto run : by_channel(keys)) {
        paste_channel(scene, selection, copy_channel(scene, run), run.front().curve.channel, shift);
    }
    sort_key_refs(selection.keys);
}

}  // namespace keyline
