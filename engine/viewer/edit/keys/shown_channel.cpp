#include "viewer/edit/keys/shown_channel.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "viewer/edit/keys/angles.hpp"
#include "viewer/edit/keys/handles.hpp"

namespace keyline {
namespace {

constexpr std::uint32_t pyramid_block = 16;

/// Overshoot is looked for between keys up to this many; denser ones leave no room for it.
constexpr std::uint32_t sparse_keys = 128;

/// A difference that is less than this share of what is compared is put down to the rounding of
/// keys to floats, or of numbers typed into a file.
constexpr double smooth_share = 1e-3;

bool nearly_equal(double a, double b, double size) {
    return std::abs(a - b) <= smooth_share * (std::abs(a) + std::abs(b)) + size;
}

}  // namespace

ValueRange joined(const ValueRange& a, const ValueRange& b) {
    return {std::min(a.min, b.min), std::max(a.max, b.max)};
}

ShownChannel::ShownChannel(Shared<Channel> channel, EulerOrder order)
    : channel_(std::move(channel)), order_(order), sampler_(unmuted_sampler(*channel_)) {
    if (holds_quaternions(*channel_)) {
        angles_ = key_angles(*channel_, order_, 0, times(0).size());
    }
    for (std::uint32_t curve = 0; curve < shown_width(*channel_); ++curve) {
        pyramids_.push_back(build_pyramid(curve));
    }
}

ShownChannel::Pyramid ShownChannel::build_pyramid(std::uint32_t curve) const {
    Pyramid levels;
    for (std::uint32_t count = times(curve).size(); count >= pyramid_block;
         count /= pyramid_block) {
        std::vector<ValueRange> level(count / pyramid_block, no_values);
        for (std::uint32_t item = 0; item < level.size() * pyramid_block; ++item) {
            const double value = levels.empty() ? point(curve, item).y : 0;
            ValueRange& block = level[item / pyramid_block];
            block = joined(block, levels.empty() ? ValueRange{value, value} : levels.back()[item]);
        }
        levels.push_back(std::move(level));
    }
    return levels;
}

bool ShownChannel::is_bspline(std::uint32_t curve) const {
    return channel_->curves() && (*channel_->curves())[curve].basis == Basis::bspline;
}

Vec2 ShownChannel::point(std::uint32_t curve, std::uint32_t key) const {
    const PackedKeys* packed = channel_->packed();
    if (!angles_.empty()) {
        return {times(curve)[key], angles_[key][static_cast<int>(curve)]};
    }
    if (packed) {
        const std::size_t row = packed->interp == Interp::cubic ? 3 * std::size_t{key} + 1 : key;
        return {packed->times[key], packed->values[row * packed->width + curve]};
    }
    const Key& stored = (*channel_->curves())[curve].keys[key];
    return {stored.time, stored.value};
}

Interp ShownChannel::interp(std::uint32_t curve, std::uint32_t key) const {
    if (const PackedKeys* packed = channel_->packed()) {
        return packed->interp;
    }
    return is_bspline(curve) ? Interp::cubic : (*channel_->curves())[curve].keys[key].interp;
}

Vec2 ShownChannel::stored_handle(std::uint32_t number, std::uint32_t key, TimeSide side) const {
    const bool out = side == TimeSide::after;
    if (!channel_->packed()) {
        const KeyHandles& handles = sampler_.curves()[number].handles()[key];
        return out ? handles.out : handles.in;
    }
    Key stored = stored_key(*channel_, number, key);
    const double reach = (times(0)[out ? key + 1 : key - 1] - stored.time) / 3;
    return {reach, reach * rise_of(out ? stored.out : stored.in)};
}

std::optional<Vec2> ShownChannel::handle(std::uint32_t curve, std::uint32_t key,
                                         TimeSide side) const {
    const KeyTimes at = times(curve);
    const bool out = side == TimeSide::after;
    if (is_bspline(curve) || (out ? key + 1 >= at.size() : key == 0)) {
        return std::nullopt;
    }
    const std::uint32_t segment = out ? key : key - 1;
    if (interp(curve, segment) != Interp::cubic || at[segment] == at[segment + 1]) {
        return std::nullopt;
    }
    if (angles_.empty()) {
        return stored_handle(curve, key, side);
    }
    std::array<Key, 4> stored = quaternion_keys(*channel_, key);
    for (std::uint32_t number = 0; number < 4; ++number) {
        stored[number].out = stored_handle(number, key, side);
    }
    return std::get<Vec2>(to_angle_keys(stored, angles_[key], order_)[curve].out);
}

double ShownChannel::value(std::uint32_t curve, double time) const {
    if (angles_.empty()) {
        return sampler_.value(curve, time);
    }
    const KeyTimes at = times(curve);
    const std::uint32_t key = at.last_until(time);
    Vec3 near = angles_[key];
    if (key + 1 < at.size() && time > at[key] && interp(curve, key) != Interp::step) {
        near = glm::mix(near, angles_[key + 1], (time - at[key]) / (at[key + 1] - at[key]));
    }
    return to_euler(sampler_.rotation(time), order_, near)[static_cast<int>(curve)];
}

CurveSample ShownChannel::sample(std::uint32_t curve, double time, TimeSide side) const {
    if (angles_.empty() && !channel_->packed()) {
        return sampler_.curves()[curve].sample(time, side);
    }
    // The cubic through four values on one side of `time`, all within its segment. That is exact
    // for packed numbers, and for angles it is good to about six digits.
    const KeyTimes at = times(curve);
    const std::uint32_t key =
        at.last_until(side == TimeSide::after ? time : std::nextafter(time, -infinity));
    double step = side == TimeSide::after ? 1e-3 : -1e-3;
    if (key + 1 < at.size() && time >= at[key] && (time > at[key] || side == TimeSide::after)) {
        const double length = at[key + 1] - at[key];
        step = (time - at[key] < length / 2 ? length : -length) / 100;
    } else if (time != at[key]) {
        step = time < at[key] ? -1e-3 : 1e-3;
    }
    const double first = value(curve, time + step);
    const Vec3 rise = Vec3(value(curve, time + 2 * step), value(curve, time + 3 * step),
                           value(curve, time + 4 * step)) -
                      first;
    return {first + glm::dot(rise, Vec3(-6, 4, -1)), glm::dot(rise, Vec3(57, -42, 11)) / (6 * step),
            glm::dot(rise, Vec3(-8, 7, -2)) / (step * step)};
}

KeyContinuity ShownChannel::continuity(std::uint32_t curve, std::uint32_t key) const {
    const KeyTimes at = times(curve);
    const CurveSample in = sample(curve, at[key], TimeSide::before);
    const CurveSample out = sample(curve, at[key], TimeSide::after);

    // What rounding a value to a float can do to each derivative, at this spacing of the keys.
    const std::uint32_t first = key - std::min(key, 1U);
    const std::uint32_t last = std::min(key + 1, at.size() - 1);
    const ValueRange values = key_values(curve, first, last + 1);
    const double noise = 1e-6 * std::max({std::abs(values.min), std::abs(values.max), 1e-3});
    const double spacing = std::max((at[last] - at[first]) / 2, 1e-6);

    if (std::abs(in.value - out.value) > 10 * noise) {
        return KeyContinuity::jump;
    }
    if (!nearly_equal(in.velocity, out.velocity, 4 * noise / spacing)) {
        return KeyContinuity::c0;
    }
    return nearly_equal(in.acceleration, out.acceleration, 24 * noise / (spacing * spacing))
               ? KeyContinuity::c2
               : KeyContinuity::c1;
}

ValueRange ShownChannel::key_values(std::uint32_t curve, std::uint32_t first,
                                    std::uint32_t end) const {
    const Pyramid& levels = pyramids_[curve];
    ValueRange range = no_values;
    for (std::size_t level = 0; first < end; ++level) {
        const auto take = [&](std::uint32_t item) {
            const double value = level == 0 ? point(curve, item).y : 0;
            range = joined(range, level == 0 ? ValueRange{value, value} : levels[level - 1][item]);
        };
        while (first < end && first % pyramid_block != 0) {
            take(first++);
        }
        while (first < end && end % pyramid_block != 0) {
            take(--end);
        }
        first /= pyramid_block;
        end /= pyramid_block;
    }
    return range;
}

ValueRange ShownChannel::value_range(std::uint32_t curve) const {
    const KeyTimes at = times(curve);
    ValueRange range = key_values(curve, 0, at.size());
    if (angles_.empty() && !channel_->packed()) {
        return joined(range, sampler_.curves()[curve].value_range());
    }
    for (std::uint32_t key = 0; at.size() <= sparse_keys && key + 1 < at.size(); ++key) {
        for (const double part : {0.25, 0.5, 0.75}) {
            const double between = value(curve, std::lerp(at[key], at[key + 1], part));
            range = joined(range, {between, between});
        }
    }
    return range;
}

}  // namespace keyline
