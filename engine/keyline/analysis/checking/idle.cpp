// Keys that change nothing: a channel that stands still, or one that only repeats the rest value.
#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>

#include <fmt/core.h>

#include <keyline/analysis/checking/faults.hpp>
#include <keyline/analysis/common/key_times.hpp>
#include <keyline/scene/properties.hpp>

namespace keyline {
namespace {

constexpr std::string_view remove_idle = "Remove the keys";
constexpr std::string_view keep_one = "Keep one key";
/// Of a value's size: the noise that exporters leave when they take a matrix apart.
constexpr double exporter_noise = 4e-6;

/// The numbers that a channel moves, at a time. A quaternion has the sign nearer to `like`.
void idle_value(const ChannelSampler& sampler, bool quaternion, double time,
                std::vector<double>& value) {
    if (quaternion) {
        const Vec4 numbers = xyzw(sampler.rotation(time));
        const double sign =
            glm::dot(numbers, Vec4(value[0], value[1], value[2], value[3])) < 0 ? -1 : 1;
        value = {sign * numbers.x, sign * numbers.y, sign * numbers.z, sign * numbers.w};
    } else {
        sampler.sample(time, value);
    }
}

bool all_but_equal(const std::vector<double>& a, const std::vector<double>& b) {
    double size = 0;
    double gap = 0;
    for (std::size_t c = 0; c < a.size(); ++c) {
        size = std::max(size, std::abs(a[c]));
        gap = std::max(gap, std::abs(a[c] - b[c]));
    }
    return gap <= exporter_noise * size + 1e-9;
}

std::optional<Finding> idle_finding(const CheckedChannel& checked, const Channel& channel,
                                    std::uint32_t component, bool shared) {
    const Target& target = channel.target;
    const bool quaternion = target.property == Property::quaternion;
    std::vector<double> rest(width_of(checked.scene, target));
    for (std::uint32_t c = 0; c < rest.size(); ++c) {
        rest[c] = rest_value(checked.scene, target, c);
    }
    const std::vector<double> times = keyed_times(channel);
    if (times.empty() || rest.empty()) {
        return std::nullopt;
    }
    const ChannelSampler sampler(channel);
    std::vector<double> first = rest;
    idle_value(sampler, quaternion, just_before(times.front()), first);
    std::vector<double> value = first;
    for (std::size_t k = 0; k < times.size(); ++k) {
        // Equal keys may still have slopes that swing the curve between and beyond them.
        const double next = k + 1 < times.size() ? times[k + 1] : times[k] + 1;
        for (const double time :
             {times[k], std::lerp(times[k], next, 0.3), std::lerp(times[k], next, 0.7)}) {
            idle_value(sampler, quaternion, time, value);
            if (!all_but_equal(first, value)) {
                return std::nullopt;
            }
        }
    }
    // A player that goes from clip to clip needs a key to bring the value back, and a follower with
    // no progress of its own would start to run.
    const bool needed = shared || !all_but_equal(first, rest) ||
                        (target.property == Property::follow_progress &&
                         !checked.scene.nodes[target.node].follow->progress);
    if (needed && times.size() == 1) {
        return std::nullopt;
    }
    Finding finding = checked.finding(FaultKind::idle_channel, Severity::info, times.front());
    finding.span.end = times.back();
    finding.component = component;
    const std::string name = component == no_id
                                 ? std::string(quaternion ? "rotation" : word_for(target.property))
                                 : property_name(target.property, component);
    finding.message = times.size() == 1
                          ? fmt::format("The one key of {} repeats the rest value.", name)
                          : fmt::format("All {} keys of {} hold {}.", times.size(), name,
                                        needed ? "one value" : "the rest value");
    finding.fix = needed ? keep_one : remove_idle;
    return finding;
}

}  // namespace

std::vector<Target> shared_targets(const Scene& scene) {
    std::vector<Target> all;
    for (const Clip& clip : scene.clips) {
        for (const Channel& channel : clip.channels) {
            all.push_back(channel.target);
        }
    }
    std::ranges::sort(all);
    std::vector<Target> shared;
    for (std::size_t i = 1; i < all.size(); ++i) {
        if (all[i] == all[i - 1]) {
            shared.push_back(all[i]);
        }
    }
    return shared;
}

std::vector<Finding> find_idle(const CheckedChannel& checked, std::span<const Target> shared) {
    const Channel& channel = checked.channel();
    const bool is_shared = std::ranges::binary_search(shared, channel.target);
    if (std::optional<Finding> whole = idle_finding(checked, channel, no_id, is_shared)) {
        return {std::move(*whole)};
    }
    // A glTF keys all the numbers of a property or none, but a scene file keys each by itself.
    std::vector<Finding> findings;
    const Curves* curves = channel.curves();
    if (curves != nullptr && !checked.scene.source && !channel.origin.imported() &&
        channel.target.property != Property::quaternion) {
        for (std::uint32_t c = 0; c < curves->size(); ++c) {
            if (std::optional<Finding> one =
                    idle_finding(checked, lone_curve(channel, c), c, is_shared)) {
                findings.push_back(std::move(*one));
            }
        }
    }
    return findings;
}

void fix_idle(Channel& channel, const Finding& finding) {
    if (auto* packed = std::get_if<PackedKeys>(&channel.keys); packed && finding.fix == keep_one) {
        packed->values = packed->values.part(0, packed->values.size() / packed->times.size());
        packed->times = packed->times.part(0, 1);
        return;
    }
    Curves& curves = edit_curves(channel);
    for (std::size_t c = 0; c < curves.size(); ++c) {
        if (curves[c].active() && (finding.component == no_id || finding.component == c)) {
            curves[c].keys.resize(finding.fix == keep_one ? 1 : 0);
        }
    }
}

}  // namespace keyline
