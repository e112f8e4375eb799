#include "viewer/edit/clip_edits.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include <keyline/anim/insert_key.hpp>
#include <keyline/base/error.hpp>
#include <keyline/scene/names.hpp>

#include "viewer/edit/keys/angles.hpp"
#include "viewer/edit/keys/channel_access.hpp"
#include "viewer/edit/keys/handles.hpp"
#include "viewer/edit/keys/key_times.hpp"

namespace keyline {
namespace {

bool clip_name_taken(const Scene& scene, const std::string& name, ClipId except = no_id) {
    for (ClipId clip = 0; clip < scene.clips.size(); ++clip) {
        if (clip != except && clip_name(scene, clip) == name) {
            return true;
        }
    }
    return false;
}

void deselect_clip_keys(Selection& selection, ClipId clip) {
    std::erase_if(selection.keys, [&](const KeyRef& ref) { return ref.curve.clip == clip; });
}

bool extrapolates_into(const Curve& curve, const TimeRange& range) {
    return (range.start < curve.keys.front().time && curve.before != Extrapolation::hold) ||
           (range.end > curve.keys.back().time && curve.after != Extrapolation::hold);
}

/// The ends of `range` that have keys beyond them.
std::vector<double> cuts_of(const Curve& curve, const TimeRange& range) {
    std::vector<double> cuts;
    if (curve.keys.empty() || extrapolates_into(curve, range)) {
        return cuts;
    }
    if (curve.keys.front().time < range.start - time_slack(range.start)) {
        cuts.push_back(range.start);
    }
    if (curve.keys.back().time > range.end + time_slack(range.end)) {
        cuts.push_back(range.end);
    }
    return cuts;
}

/// Drops the keys outside `range`. Those that are left at its ends lose the neighbours that shaped
/// them, so they take their slopes as their own; so does a natural key, which all others shape.
void cut_curve(Curve& curve, const TimeRange& range) {
    const CompiledCurve whole(curve);
    const KeyTimes times(curve);
    const std::uint32_t first = times.last_until(range.start + time_slack(range.start));
    const std::uint32_t last =
        std::clamp(times.first_from(range.end - time_slack(range.end)), first, times.size() - 1);
    for (std::uint32_t key = first; key <= last; ++key) {
        const bool cubic = curve.keys[key].interp == Interp::cubic ||
                           (key > 0 && curve.keys[key - 1].interp == Interp::cubic);
        if (cubic && (key == first || key == last || curve.keys[key].tangent == Tangent::natural)) {
            freeze_handles(curve.keys[key], whole.handles()[key]);
        }
    }
    curve.keys = std::vector(curve.keys.begin() + first, curve.keys.begin() + last + 1);
}

void trim_channel(Channel& channel, const TimeRange& range) {
    Curves& curves = edit_curves(channel);
    std::vector<std::vector<double>> cuts;
    for (const Curve& curve : curves) {
        cuts.push_back(cuts_of(curve, range));
    }
    for (std::size_t index = 0; index < curves.size(); ++index) {
        for (const double time : cuts[index]) {
            if (KeyTimes(curves[index]).find(time) && curves[index].basis == Basis::keys) {
                continue;
            }
            if (holds_quaternions(channel)) {
                insert_key(channel, time);
            } else {
                insert_key(curves[index], time);
            }
        }
    }
    for (std::size_t index = 0; index < curves.size(); ++index) {
        if (!cuts[index].empty()) {
            cut_curve(curves[index], range);
        }
        for (Key& key : curves[index].keys) {
            key.time -= range.start;
            if (key.time < 0 && same_time(key.time, 0)) {
                key.time = 0;
            }
        }
    }
    if (holds_quaternions(channel)) {
        share_broken_keys(curves);
    }
}

}  // namespace

ClipId add_clip(Scene& scene, const std::string& name) {
    std::string unused = name;
    for (int number = 2; clip_name_taken(scene, unused); ++number) {
        unused = fmt::format("{} {}", name, number);
    }
    return scene.clips.push_back(Clip{.name = unused});
}

void rename_clip(Scene& scene, ClipId clip, const std::string& name) {
    if (name.empty()) {
        throw Error("a clip needs a name");
    }
    if (clip_name_taken(scene, name, clip)) {
        throw Error(fmt::format(R"(there is a clip named "{}" already)", name));
    }
    scene.clips.edit(clip).name = name;
}

ClipId duplicate_clip(Scene& scene, ClipId clip) {
    const Clip original = scene.clips[clip];
    const ClipId added =
        add_clip(scene, (original.name.empty() ? clip_name(scene, clip) : original.name) + " copy");
    Clip& copy = scene.clips.edit(added);
    copy.duration = original.duration;
    for (Channel channel : original.channels) {
        channel.origin = {};
        copy.channels.push_back(std::move(channel));
    }
    return added;
}

void delete_clip(Scene& scene, Selection& selection, ClipId clip) {
    scene.clips.erase(clip);
    deselect_clip_keys(selection, clip);
    for (KeyRef& ref : selection.keys) {
        if (ref.curve.clip > clip) {
            --ref.curve.clip;
        }
    }
}

void set_clip_duration(Scene& scene, ClipId clip, std::optional<double> duration) {
    if (duration && within_limits(*duration) <= 0) {
        throw Error("a clip must last some time");
    }
    scene.clips.edit(clip).duration = duration;
}

void trim_clip(Scene& scene, Selection& selection, ClipId clip, const TimeRange& range) {
    set_clip_duration(scene, clip, range.length());
    deselect_clip_keys(selection, clip);
    Clip& trimmed = scene.clips.edit(clip);
    for (std::uint32_t index = 0; index < trimmed.channels.size(); ++index) {
        const auto keyed = keyed_range(trimmed.channels[index]);
        if (keyed && (range.start != 0 || keyed->start < 0 || keyed->end > range.end)) {
            trim_channel(trimmed.channels.edit(index), range);
        }
    }
    if (same_time(keyed_range(trimmed).value_or(TimeRange{}).end, range.length())) {
        trimmed.duration.reset();
    }
}

}  // namespace keyline
