// Two keys can name nearby rotations and yet be joined by most of a full turn. That is a fault
// unless the segments beside them show that the node is meant to spin.
#include <algorithm>
#include <cmath>
#include <optional>

#include <fmt/core.h>

#include <keyline/analysis/checking/faults.hpp>
#include <keyline/analysis/common/key_times.hpp>
#include <keyline/analysis/common/reshape.hpp>

namespace keyline {
namespace {

/// A segment goes on with a spin if it is no more than this many times faster than its neighbour.
constexpr double like_pace = 3;
/// Degrees. With nothing else to go by, a turn of more than this between keys is no choice.
constexpr double surely_wrapped = 290;

struct LongWay {
    std::size_t key = 0;  ///< that ends the segment
    TimeRange span;
    double turn = 0;  ///< degrees, the long way
    Severity severity = Severity::error;
};

/// The turn that a cubic segment of quaternion keys makes, up to 360 degrees about its axis.
Vec3 keyed_turn(const Curves& curves, std::size_t key) {
    const Quat from = unit_rotation(quat_from_xyzw(quaternion_key(curves, key - 1)));
    const Quat turn =
        unit_rotation(quat_from_xyzw(quaternion_key(curves, key))) * glm::conjugate(from);
    const Vec3 axis(xyzw(turn));
    const double sine = glm::length(axis);
    return (sine > 0 ? axis / sine : Vec3(1, 0, 0)) * glm::degrees(2 * std::atan2(sine, turn.w));
}

bool is_timed_cubic(const std::vector<Key>& keys, std::size_t key) {
    return keys[key - 1].interp == Interp::cubic &&
           !same_instant(keys[key - 1].time, keys[key].time);
}

std::vector<LongWay> quaternion_long_ways(const Curves& curves) {
    std::vector<LongWay> found;
    if (curves.size() < 4 || !curves.front().active()) {
        return found;
    }
    const std::vector<Key>& keys = curves.front().keys;
    const auto pace = [&](std::size_t key) {
        return keyed_turn(curves, key) / (keys[key].time - keys[key - 1].time);
    };
    for (std::size_t k = 1; k < keys.size(); ++k) {
        const double turn = glm::length(keyed_turn(curves, k));
        if (!is_timed_cubic(keys, k) || turn < 185) {
            continue;
        }
        const auto spins_too = [&](std::size_t other) {
            return other > 0 && other < keys.size() && is_timed_cubic(keys, other) &&
                   glm::length(keyed_turn(curves, other)) < surely_wrapped &&
                   like_pace * glm::dot(pace(other), pace(k)) > glm::dot(pace(k), pace(k));
        };
        const bool spin = spins_too(k - 1) || spins_too(k + 1);
        if (turn > surely_wrapped || !spin) {
            found.push_back({k,
                             {keys[k - 1].time, keys[k].time},
                             turn,
                             turn > 225 ? Severity::error : Severity::warning});
        }
    }
    return found;
}

/// Whether two angles lie on the two sides of where a program that keeps angles in a range of 360
/// degrees would wrap them.
bool straddles_a_wrap(double a, double b) {
    const auto [low, high] = std::minmax(a, b);
    return (low >= -180 && high <= 180) || (low >= 0 && high <= 360);
}

std::optional<Severity> judge_wrap(const std::vector<Key>& keys, std::size_t key) {
    const auto length = [&](std::size_t k) { return keys[k].time - keys[k - 1].time; };
    const auto change = [&](std::size_t k) { return keys[k].value - keys[k - 1].value; };
    const double turn = std::abs(change(key));
    const double sign = change(key) < 0 ? -1 : 1;
    if (keys[key - 1].interp == Interp::step || same_instant(keys[key - 1].time, keys[key].time) ||
        turn <= 200 || turn >= 520) {
        return std::nullopt;
    }
    const double long_pace = turn / length(key);
    const double short_pace = (turn - 360) / length(key);
    bool goes_on = false;  // the short way carries on what a neighbour does
    for (const std::size_t other : {key - 1, key + 1}) {
        if (other == 0 || other == keys.size() || length(other) == 0) {
            continue;
        }
        const double pace = sign * change(other) / length(other);
        if (like_pace * pace > long_pace) {
            return std::nullopt;
        }
        goes_on = goes_on || (pace * short_pace > 0 && std::abs(change(other)) < 180 &&
                              std::abs(short_pace) < like_pace * std::abs(pace) &&
                              std::abs(pace) < like_pace * std::abs(short_pace));
    }
    if (length(key) <= baked_spacing) {
        return Severity::error;
    }
    // A whole turn, or one counted from 0, is what people key on purpose.
    const bool round_figures = turn >= 360 || keys[key - 1].value == 0 || keys[key].value == 0;
    if (!straddles_a_wrap(keys[key - 1].value, keys[key].value) || (round_figures && !goes_on)) {
        return std::nullopt;
    }
    if (turn > surely_wrapped || (goes_on && turn >= 270)) {
        return Severity::error;
    }
    return goes_on ? std::optional(Severity::warning) : std::nullopt;
}

std::vector<LongWay> euler_long_ways(const Curve& curve) {
    std::vector<LongWay> found;
    const std::vector<Key>& keys = curve.keys;
    for (std::size_t k = 1; curve.active() && k < keys.size(); ++k) {
        if (const std::optional<Severity> severity = judge_wrap(keys, k)) {
            found.push_back({k,
                             {keys[k - 1].time, keys[k].time},
                             std::abs(keys[k].value - keys[k - 1].value),
                             *severity});
        }
    }
    return found;
}

Vec3 euler_key(const Curves& curves, std::size_t key) {
    return {curves[0].keys[key].value, curves[1].keys[key].value, curves[2].keys[key].value};
}

/// Near a middle angle of 90 degrees, baked angles may swap to the other three that give the same
/// rotation, and the node tumbles between two frames.
std::vector<LongWay> angle_swaps(const Curves& curves, EulerOrder order) {
    std::vector<LongWay> found;
    const bool together = curves.size() == 3 && keyed_together(curves);
    for (std::size_t k = 1; together && k < curves[0].keys.size(); ++k) {
        const TimeRange span{curves[0].keys[k - 1].time, curves[0].keys[k].time};
        const Vec3 from = euler_key(curves, k - 1);
        const Vec3 to = euler_key(curves, k);
        const auto halves = glm::greaterThan(glm::abs(to - from), Vec3(150));
        if (int{halves.x} + int{halves.y} + int{halves.z} >= 2 && span.length() <= baked_spacing &&
            !same_instant(span.start, span.end) && curves[0].keys[k - 1].interp != Interp::step &&
            glm::distance(to_euler(from_euler(to, order), order, from), from) < 60) {
            found.push_back({k, span, glm::distance(from, to)});
        }
    }
    return found;
}

/// Packed keys that cannot go the long way are not worth unpacking.
bool may_go_long(const Channel& channel) {
    const PackedKeys* packed = channel.packed();
    if (packed == nullptr || channel.target.property != Property::quaternion) {
        return channel.target.property == Property::quaternion ||
               channel.target.property == Property::rotation;
    }
    for (std::size_t k = 1; packed->interp == Interp::cubic && k < packed->times.size(); ++k) {
        const float* to = &packed->values[12 * k + 4];
        const float* from = to - 12;
        if (from[0] * to[0] + from[1] * to[1] + from[2] * to[2] + from[3] * to[3] < 0) {
            return true;
        }
    }
    return false;
}

bool ends_one(const std::vector<LongWay>& ways, std::size_t key) {
    return std::ranges::binary_search(ways, key, {}, &LongWay::key);
}

}  // namespace

std::vector<Finding> find_long_ways(const CheckedChannel& checked) {
    std::vector<Finding> findings;
    if (!may_go_long(checked.channel())) {
        return findings;
    }
    Channel channel = checked.channel();
    const Curves& curves = edit_curves(channel);
    const auto add = [&](const LongWay& way, std::string message) {
        Finding finding =
            checked.finding(FaultKind::long_way, way.severity, (way.span.start + way.span.end) / 2);
        finding.span = way.span;
        finding.message = std::move(message);
        finding.fix = "Take the short way";
        findings.push_back(std::move(finding));
    };
    if (channel.target.property == Property::quaternion) {
        const std::vector<LongWay> ways = quaternion_long_ways(curves);
        for (std::size_t i = 0; i < ways.size(); ++i) {
            add(ways[i],
                fmt::format("Cubic keys of opposite sign turn it {:.0f}° where {:.0f}° would do.",
                            ways[i].turn, 360 - ways[i].turn));
            // One key of the wrong sign spoils the segments on both its sides.
            if (ends_one(ways, ways[i].key + 1)) {
                findings.back().time = ways[i].span.end;
                findings.back().span.end = ways[++i].span.end;
            }
        }
        return findings;
    }
    const std::vector<LongWay> swaps =
        angle_swaps(curves, checked.scene.nodes[channel.target.node].rotation_order);
    for (const LongWay& way : swaps) {
        add(way,
            "The angles swap to others for the same rotation, so it tumbles between two keys.");
    }
    for (std::uint32_t c = 0; c < curves.size(); ++c) {
        for (const LongWay& way : euler_long_ways(curves[c])) {
            if (!ends_one(swaps, way.key)) {
                add(way,
                    fmt::format("{} goes from {:.4g}° to {:.4g}°, the long way round.",
                                property_name(Property::rotation, c),
                                curves[c].keys[way.key - 1].value, curves[c].keys[way.key].value));
            }
        }
    }
    return findings;
}

void fix_long_ways(Channel& channel, EulerOrder order) {
    Curves& curves = edit_curves(channel);
    if (channel.target.property == Property::quaternion) {
        const std::vector<LongWay> ways = quaternion_long_ways(curves);
        align_signs(curves, [&](std::size_t key) { return ends_one(ways, key); });
        return;
    }
    if (const std::vector<LongWay> swaps = angle_swaps(curves, order); !swaps.empty()) {
        for (std::size_t k = swaps.front().key; k < curves[0].keys.size(); ++k) {
            const Vec3 angles =
                to_euler(from_euler(euler_key(curves, k), order), order, euler_key(curves, k - 1));
            for (std::size_t c = 0; c < 3; ++c) {
                curves[c].keys[k].value = angles[static_cast<int>(c)];
            }
        }
    }
    for (Curve& curve : curves) {
        const std::vector<LongWay> ways = euler_long_ways(curve);
        double turns = 0;
        for (std::size_t k = 1; k < curve.keys.size(); ++k) {
            if (ends_one(ways, k)) {
                turns = 360 * std::round((curve.keys[k - 1].value - curve.keys[k].value) / 360);
            }
            curve.keys[k].value += turns;
        }
    }
}

}  // namespace keyline
