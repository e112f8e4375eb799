#include <keyline/anim/clip.hpp>

#include <algorithm>

namespace keyline {
namespace {

Key unpack_key(const PackedKeys& packed, std::size_t index, std::uint32_t component) {
    Key key{.time = packed.times[index], .interp = packed.interp};
    if (packed.interp != Interp::cubic) {
        key.value = packed.values[index * packed.width + component];
        return key;
    }
    const float* numbers = &packed.values[3 * index * packed.width + component];
    key.in = double{numbers[0]};
    key.value = numbers[packed.width];
    key.out = double{numbers[std::size_t{2} * packed.width]};
    key.tangent = key.in == key.out ? Tangent::matched : Tangent::broken;
    return key;
}

std::optional<TimeRange> join(const std::optional<TimeRange>& a,
                              const std::optional<TimeRange>& b) {
    if (!a || !b) {
        return a ? a : b;
    }
    return TimeRange{std::min(a->start, b->start), std::max(a->end, b->end)};
}

}  // namespace

Curves unpack(const PackedKeys& packed) {
    Curves curves(packed.width);
    for (std::uint32_t component = 0; component < packed.width; ++component) {
        std::vector<Key>& keys = curves[component].keys;
        keys.reserve(packed.times.size());
        for (std::size_t index = 0; index < packed.times.size(); ++index) {
            keys.push_back(unpack_key(packed, index, component));
        }
    }
    return curves;
}

Curves& edit_curves(Channel& channel) {
    if (const PackedKeys* packed = channel.packed()) {
        channel.keys = unpack(*packed);
    }
    return std::get<Curves>(channel.keys);
}

std::size_t key_count(const Channel& channel) {
    if (const PackedKeys* packed = channel.packed()) {
        return packed->times.size();
    }
    std::size_t count = 0;
    for (const Curve& curve : *channel.curves()) {
        count += curve.keys.size();
        if (channel.target.property == Property::quaternion) {
            break;
        }
    }
    return count;
}

std::size_t key_count(const Clip& clip) {
    std::size_t count = 0;
    for (const Channel& channel : clip.channels) {
        count += key_count(channel);
    }
    return count;
}

std::optional<TimeRange> keyed_range(const Channel& channel) {
    if (const PackedKeys* packed = channel.packed()) {
        return TimeRange{packed->times.front(), packed->times.back()};
    }
    std::optional<TimeRange> range;
    for (const Curve& curve : *channel.curves()) {
        if (!curve.keys.empty()) {
            range = join(range, TimeRange{curve.keys.front().time, curve.keys.back().time});
        }
    }
    return range;
}

std::optional<TimeRange> keyed_range(const Clip& clip) {
    std::optional<TimeRange> range;
    for (const Channel& channel : clip.channels) {
        range = join(range, keyed_range(channel));
    }
    return range;
}

double duration_of(const Clip& clip) {
    return std::max(0.0,
                    clip.duration ? *clip.duration : keyed_range(clip).value_or(TimeRange{}).end);
}

std::optional<std::uint32_t> find_channel(const Clip& clip, const Target& target) {
    const std::uint32_t count = clip.channels.size();
    for (std::uint32_t index = 0; index < count; ++index) {
        if (clip.channels[index].target == target) {
            return index;
        }
    }
    return std::nullopt;
}

}  // namespace keyline
