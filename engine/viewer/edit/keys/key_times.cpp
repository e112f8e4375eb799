#include "viewer/edit/keys/key_times.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace keyline {

double time_slack(double time) {
    return 5e-5 + std::abs(time) * double{std::numeric_limits<float>::epsilon()};
}

bool same_time(double a, double b) {
    return std::abs(a - b) <= time_slack(a);
}

std::uint32_t shown_width(const Channel& channel) {
    if (holds_quaternions(channel)) {
        return 3;
    }
    const PackedKeys* packed = channel.packed();
    return packed ? packed->width : static_cast<std::uint32_t>(channel.curves()->size());
}

KeyTimes::KeyTimes(const Channel& channel, std::uint32_t component) {
    if (const PackedKeys* packed = channel.packed()) {
        packed_ = packed->times.span().first(component < packed->width ? packed->times.size() : 0);
    } else if (component < channel.curves()->size()) {
        keys_ = (*channel.curves())[component].keys;
    }
}

KeyTimes::KeyTimes(const Scene& scene, const CurveRef& curve) {
    if (curve.clip < scene.clips.size() &&
        curve.channel < scene.clips[curve.clip].channels.size() &&
        curve.component < shown_width(channel_of(scene, curve))) {
        *this = KeyTimes(channel_of(scene, curve), curve.component);
    }
}

std::uint32_t KeyTimes::first_from(double time) const {
    return static_cast<std::uint32_t>(
        keys_.empty() ? std::lower_bound(packed_.begin(), packed_.end(), time) - packed_.begin()
                      : std::ranges::lower_bound(keys_, time, {}, &Key::time) - keys_.begin());
}

std::uint32_t KeyTimes::last_until(double time) const {
    return std::max(first_from(std::nextafter(time, infinity)), 1U) - 1;
}

std::optional<std::uint32_t> KeyTimes::find(double time) const {
    const std::uint32_t key = last_until(time + time_slack(time));
    return !empty() && same_time(time, (*this)[key]) ? std::optional(key) : std::nullopt;
}

const Channel& channel_of(const Scene& scene, const CurveRef& curve) {
    return scene.clips[curve.clip].channels[curve.channel];
}

Key stored_key(const Channel& channel, std::uint32_t component, std::uint32_t key) {
    const PackedKeys* packed = channel.packed();
    if (!packed) {
        return (*channel.curves())[component].keys[key];
    }
    const std::size_t stride = packed->values.size() / packed->times.size();
    const PackedKeys one{packed->interp, packed->width, packed->times.part(key, 1),
                         packed->values.part(key * stride, stride)};
    return unpack(one)[component].keys.front();
}

bool is_muted(const Channel& channel, std::uint32_t component) {
    const Curves* curves = channel.curves();
    return curves && component < curves->size() && (*curves)[component].muted;
}

std::span<const KeyRef> keys_on(std::span<const KeyRef> keys, const CurveRef& curve) {
    const auto found = std::ranges::equal_range(keys, curve, {}, &KeyRef::curve);
    return {found.begin(), found.end()};
}

void drop_missing_keys(const Scene& scene, Selection& selection) {
    std::optional<CurveRef> curve;
    std::uint32_t count = 0;
    std::erase_if(selection.keys, [&](const KeyRef& ref) {
        if (curve != ref.curve) {
            curve = ref.curve;
            count = KeyTimes(scene, ref.curve).size();
        }
        return ref.key >= count;
    });
}

std::optional<TimeRange> time_range_of(const Scene& scene, std::span<const KeyRef> keys) {
    if (keys.empty()) {
        return std::nullopt;
    }
    TimeRange range{infinity, -infinity};
    while (!keys.empty()) {
        const auto run = keys_on(keys, keys.front().curve);
        const KeyTimes times(scene, run.front().curve);
        range = {std::min(range.start, times[run.front().key]),
                 std::max(range.end, times[run.back().key])};
        keys = keys.subspan(run.size());
    }
    return range;
}

}  // namespace keyline
