#include <keyline/analysis/camera/rig.hpp>

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include <keyline/analysis/common/key_times.hpp>
#include <keyline/anim/insert_key.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

Channel even_progress(NodeId node, double duration, Extrapolation after) {
    const Curve curve{.keys = {{.time = 0, .value = 0, .interp = Interp::linear},
                               {.time = duration, .value = 1, .interp = Interp::linear}},
                      .after = after};
    return {.target = {.node = node, .property = Property::follow_progress}, .keys = Curves{curve}};
}

/// A curve that has a way of its own to go on, or keys outside the lap, is left to it.
void repeat_curve(Curve& curve, double lap) {
    if (curve.keys.size() < 2 || curve.before != Extrapolation::hold ||
        curve.after != Extrapolation::hold || curve.keys.front().time < 0 ||
        just_before(curve.keys.back().time) > lap) {
        return;
    }
    if (curve.keys.front().time > 0) {
        insert_key(curve, 0);
        curve.keys.front().interp =
            curve.keys[1].interp == Interp::step ? Interp::step : Interp::linear;
    }
    if (curve.keys.back().time < just_before(lap)) {
        insert_key(curve, lap);
        Key& held = curve.keys[curve.keys.size() - 2];
        held.interp = held.interp == Interp::step ? Interp::step : Interp::linear;
    }
    curve.after = Extrapolation::cycle;
}

}  // namespace

std::string unused_name(const Scene& scene, std::string_view wanted) {
    std::string name(wanted);
    const auto has_it = [&](const auto& item) { return item.name == name; };
    const auto is_node = [&](const Object3D& node) { return !node.removed && has_it(node); };
    for (int number = 2;
         std::ranges::any_of(scene.nodes, is_node) || std::ranges::any_of(scene.clips, has_it);
         ++number) {
        name = fmt::format("{} {}", wanted, number);
    }
    return name;
}

double longest_duration(const Scene& scene, std::span<const ClipId> clips) {
    double longest = 0;
    for (const ClipId clip : clips) {
        longest = std::max(longest, duration_of(scene.clips[clip]));
    }
    return longest;
}

ClipId add_repeating_clip(Scene& scene, std::span<const ClipId> clips, std::string name,
                          double duration) {
    const double lap = longest_duration(scene, clips);
    // A scene file opens on its first clip, where a move that was put in a second would seem lost.
    const bool in_place = clips.size() == 1 && scene.clips.size() == 1 && lap <= duration &&
                          !scene.clips[0].origin.imported();
    Clip repeating{.name = std::move(name), .duration = duration};
    std::map<Target, std::uint32_t> places;
    for (const ClipId clip : clips) {
        for (Channel channel : scene.clips[clip].channels) {
            channel.origin = {};
            if (lap < duration && key_count(channel) > 1) {
                for (Curve& curve : edit_curves(channel)) {
                    repeat_curve(curve, lap);
                }
            }
            const auto [place, added] =
                places.try_emplace(channel.target, repeating.channels.size());
            if (added) {
                repeating.channels.push_back(std::move(channel));
            } else {
                repeating.channels.set(place->second, std::move(channel));
            }
        }
    }
    // A follower with no keys takes the whole clip for its path, and must not change its pace.
    for (const NodeId node : tree_order(scene)) {
        const Shared<Follow>& follow = scene.nodes[node].follow;
        if (lap > 0 && follow && !follow->progress &&
            !places.contains({.node = node, .property = Property::follow_progress})) {
            repeating.channels.push_back(even_progress(node, lap, Extrapolation::cycle));
        }
    }
    if (!in_place) {
        return scene.clips.push_back(std::move(repeating));
    }
    Clip& only = scene.clips.edit(0);
    only.duration = duration;
    only.channels = std::move(repeating.channels);
    return 0;
}

NodeId add_runner(Scene& scene, Object3D node, Follow follow, ClipId clip) {
    const NodeId path = follow.path;
    follow.progress = 0;
    node.follow = std::move(follow);
    const NodeId runner = add_node(scene, std::move(node), path);
    const double duration = duration_of(scene.clips[clip]);
    scene.clips.edit(clip).channels.push_back(even_progress(runner, duration, Extrapolation::hold));
    return runner;
}

}  // namespace keyline
