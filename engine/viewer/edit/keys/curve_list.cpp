#include "viewer/edit/keys/curve_list.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <unordered_map>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/text.hpp>
#include <keyline/scene/names.hpp>

#include "viewer/edit/keys/key_times.hpp"

namespace keyline {
namespace {

bool has_every_word(const std::string& text, std::string_view words) {
    while (!words.empty()) {
        const std::size_t end = std::min(words.find(' '), words.size());
        if (text.find(words.substr(0, end)) == std::string::npos) {
            return false;
        }
        words.remove_prefix(std::min(end + 1, words.size()));
    }
    return true;
}

/// What the inspector calls a property.
std::string property_label(Property property) {
    switch (property) {
        case Property::translation:
            return "Position";
        case Property::camera_fov:
            return "Field of view";
        case Property::camera_xmag:
            return "Half width";
        case Property::camera_ymag:
            return "Half height";
        case Property::light_color:
        case Property::material_color:
            return "Colour";
        case Property::material_emissive:
            return "Glow";
        case Property::material_emissive_strength:
            return "Glow strength";
        default:
            break;
    }
    std::string label(word_for(property));
    label.erase(0, label.find('.') + 1);
    std::ranges::replace(label, '_', ' ');
    label.front() = static_cast<char>(label.front() - 'a' + 'A');
    return label;
}

/// Tallies what turns one curve's times into another's, passing over the ends that they share.
void tally_changes(std::vector<KeyTally>& tallies, const KeyTimes& old, const KeyTimes& now) {
    const std::uint32_t most = std::min(old.size(), now.size());
    std::uint32_t head = 0;
    while (head < most && old[head] == now[head]) {
        ++head;
    }
    std::uint32_t tail = 0;
    while (head + tail < most && old[old.size() - 1 - tail] == now[now.size() - 1 - tail]) {
        ++tail;
    }
    for (std::uint32_t key = head; key + tail < old.size(); ++key) {
        tallies.push_back({old[key], -1});
    }
    for (std::uint32_t key = head; key + tail < now.size(); ++key) {
        tallies.push_back({now[key], 1});
    }
}

/// Adds up neighbours of one time, and drops those that come to nothing.
void sum_tallies(std::vector<KeyTally>& tallies) {
    std::size_t kept = 0;
    for (const KeyTally& tally : tallies) {
        if (kept > 0 && tallies[kept - 1].time == tally.time) {
            tallies[kept - 1].count += tally.count;
        } else {
            tallies[kept++] = tally;
        }
    }
    tallies.resize(kept);
    std::erase_if(tallies, [](const KeyTally& tally) { return tally.count == 0; });
}

}  // namespace

std::string curve_label(const Scene& scene, const Target& target, std::uint32_t component) {
    if (target.property == Property::weights) {
        const MeshId mesh = scene.nodes[target.node].mesh;
        const bool named = mesh != no_id && component < scene.meshes[mesh].morph_names.size();
        return named ? scene.meshes[mesh].morph_names[component]
                     : fmt::format("Target {}", component);
    }
    if (target.property == Property::material_color && component == 3) {
        return "Opacity";
    }
    const Property property =
        target.property == Property::quaternion ? Property::rotation : target.property;
    std::string label = property_label(property);
    if (width_of(property) > 1) {
        label += ' ';
        label += static_cast<char>(property_name(property, component).back() - 'a' + 'A');
    }
    return label;
}

bool CurveList::update(const Scene& scene, const std::vector<ClipId>& clips,
                       std::string_view filter) {
    const Scene before = std::exchange(scene_, scene);
    const std::string words = lower_case(filter);
    const bool same_request = clips == clips_ && words == filter_ &&
                              scene.clips.size() == before.clips.size() &&
                              (words.empty() || scene.nodes.revision() == before.nodes.revision());
    if (same_request && follow_edits(before)) {
        return false;
    }
    clips_ = clips;
    filter_ = words;
    rebuild();
    return true;
}

std::vector<std::uint32_t> CurveList::listed(const Channel& channel) const {
    std::vector<std::uint32_t> components;
    for (std::uint32_t component = 0; component < shown_width(channel); ++component) {
        if (!KeyTimes(channel, component).empty() &&
            (filter_.empty() ||
             has_every_word(lower_case(display_name(scene_, channel.target) + ' ' +
                                       curve_label(scene_, channel.target, component)),
                            filter_))) {
            components.push_back(component);
        }
    }
    return components;
}

void CurveList::rebuild() {
    groups_.clear();
    curves_.clear();
    times_.clear();
    std::vector<KeyTally> tallies;
    // Channels of a glTF often share their times, which are then gone through once for them all.
    std::map<std::pair<const float*, std::size_t>, std::ptrdiff_t> shared_times;
    for (const ClipId clip : clips_) {
        if (clip >= scene_.clips.size()) {
            continue;
        }
        std::unordered_map<std::uint64_t, std::size_t> places;
        std::vector<std::vector<ListedCurve>> grouped;
        const SharedList<Channel>& channels = scene_.clips[clip].channels;
        for (std::uint32_t index = 0; index < channels.size(); ++index) {
            const Channel& channel = channels[index];
            const std::vector<std::uint32_t> components = listed(channel);
            const auto owner = std::uint64_t{channel.target.node} << 32 | channel.target.material;
            for (const std::uint32_t component : components) {
                const std::size_t place = places.try_emplace(owner, grouped.size()).first->second;
                grouped.resize(places.size());
                grouped[place].push_back({{clip, index, component}, channel.target});
            }
            if (const PackedKeys* packed = channel.packed()) {
                shared_times[{packed->times.data(), packed->times.size()}] +=
                    std::ssize(components);
            } else {
                for (const std::uint32_t component : components) {
                    tally_changes(tallies, {}, {channel, component});
                }
            }
        }
        for (std::vector<ListedCurve>& curves : grouped) {
            std::ranges::sort(curves, {}, &ListedCurve::name);
            const Target& target = curves.front().target;
            groups_.push_back({{clip, {.node = target.node, .material = target.material}},
                               static_cast<std::uint32_t>(curves_.size()),
                               static_cast<std::uint32_t>(curves.size())});
            curves_.insert(curves_.end(), curves.begin(), curves.end());
        }
    }
    for (const auto& [times, count] : shared_times) {
        for (const float time : std::span(times.first, times.second)) {
            tallies.push_back({time, count});
        }
    }
    add_times(std::move(tallies));
}

/// Returns false, with nothing changed, if an edit added or removed a curve.
bool CurveList::follow_edits(const Scene& before) {
    std::vector<KeyTally> changes;
    bool same_curves = true;
    for (const ClipId clip : clips_) {
        if (clip >= scene_.clips.size()) {
            continue;
        }
        const SharedList<Channel>& old = before.clips[clip].channels;
        const SharedList<Channel>& now = scene_.clips[clip].channels;
        if (old.size() != now.size()) {
            return false;
        }
        now.for_each_changed(old, [&](std::uint32_t index) {
            const std::vector<std::uint32_t> components = listed(now[index]);
            same_curves = same_curves && old[index].target == now[index].target &&
                          listed(old[index]) == components;
            for (const std::uint32_t component : components) {
                tally_changes(changes, {old[index], component}, {now[index], component});
            }
        });
    }
    if (same_curves) {
        add_times(std::move(changes));
    }
    return same_curves;
}

/// Only the stretch between the first and the last change is written anew.
void CurveList::add_times(std::vector<KeyTally> changes) {
    std::ranges::sort(changes, {}, &KeyTally::time);
    sum_tallies(changes);
    if (changes.empty()) {
        return;
    }
    const auto first = std::ranges::lower_bound(times_, changes.front().time, {}, &KeyTally::time);
    const auto end = std::ranges::upper_bound(times_, changes.back().time, {}, &KeyTally::time);
    std::vector<KeyTally> merged;
    merged.reserve(changes.size() + static_cast<std::size_t>(end - first));
    std::ranges::merge(std::span(first, end), changes, std::back_inserter(merged), {},
                       &KeyTally::time, &KeyTally::time);
    sum_tallies(merged);
    const auto rest = merged.begin() + std::min(std::ssize(merged), end - first);
    const auto written = std::copy(merged.begin(), rest, first);
    times_.insert(times_.erase(written, end), rest, merged.end());
}

}  // namespace keyline
