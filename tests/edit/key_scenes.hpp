// Small animated scenes, and ways to read them back, for the tests of key edits.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include <keyline/anim/sampler.hpp>
#include <keyline/scene/tree.hpp>

#include "support/checks.hpp"
#include "support/scenes.hpp"
#include "viewer/edit/keys/key_times.hpp"

namespace keyline::test {

inline constexpr CurveRef first_curve{0, 0, 0};

/// The nodes `a` and `b`, with one curve on the first's `translation.x`. `fields` has its keys.
inline Scene one_curve_scene(const std::string& fields) {
    return scene_with(R"("nodes": [{"name": "a"}, {"name": "b"}], "clips": [{"name": "main",
        "channels": [{"node": "a", "property": "translation.x", )" +
                      fields + "}]}]");
}

/// One node with a quaternion, moved by keys as a glTF brings them.
inline Scene packed_scene(Property property, Interp interp, std::vector<float> times,
                          std::vector<float> values) {
    Scene scene;
    const NodeId node = add_node(scene, {.name = "a", .quaternion = no_rotation});
    Clip clip{.name = "main"};
    clip.channels.push_back(Channel{
        {node, property},
        PackedKeys{interp, width_of(property), Slice(std::move(times)), Slice(std::move(values))}});
    scene.clips.push_back(std::move(clip));
    return scene;
}

/// Linear quaternion keys a second apart, from Euler degrees. Their signs are those of an exporter
/// that keeps w positive.
inline Scene turning_scene(const std::vector<Vec3>& angles) {
    std::vector<float> times;
    std::vector<float> values;
    for (const Vec3& degrees : angles) {
        const Vec4 numbers = xyzw(from_euler(degrees));
        times.push_back(static_cast<float>(times.size()));
        for (int number = 0; number < 4; ++number) {
            values.push_back(
                static_cast<float>(numbers.w < 0 ? -numbers[number] : numbers[number]));
        }
    }
    return packed_scene(Property::quaternion, Interp::linear, times, values);
}

inline Selection keys_selected(std::initializer_list<std::uint32_t> keys,
                               const CurveRef& curve = first_curve) {
    Selection selection;
    for (const std::uint32_t key : keys) {
        selection.keys.push_back({curve, key});
    }
    return selection;
}

inline const std::vector<Key>& keys_of(const Scene& scene, const CurveRef& curve = first_curve) {
    return channel_of(scene, curve).curves()->at(curve.component).keys;
}

inline std::vector<double> times_of(const Scene& scene, const CurveRef& curve = first_curve) {
    const KeyTimes times(scene, curve);
    std::vector<double> all(times.size());
    for (std::uint32_t key = 0; key < times.size(); ++key) {
        all[key] = times[key];
    }
    return all;
}

inline double value_at(const Scene& scene, double time, const CurveRef& curve = first_curve) {
    return ChannelSampler(channel_of(scene, curve)).value(curve.component, time);
}

inline Quat rotation_at(const Scene& scene, double time) {
    return ChannelSampler(channel_of(scene, first_curve)).rotation(time);
}

/// The most that `difference` gives, without its sign, at 201 times across `range`.
template <class Difference>
double worst_over(const TimeRange& range, Difference difference) {
    double worst = 0;
    for (int step = 0; step <= 200; ++step) {
        const double here = std::abs(difference(range.start + range.length() * step / 200));
        worst = here <= worst || std::isnan(worst) ? worst : here;
    }
    return worst;
}

}  // namespace keyline::test
