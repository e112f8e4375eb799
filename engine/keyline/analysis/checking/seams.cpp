// A clip is taken to loop if most of what moves in it comes back near where it began. Then each
// channel should end on its first value, and at a speed no further from its first than it changes
// speed at any of its own keys.
#include <algorithm>
#include <cmath>
#include <optional>

#include <fmt/core.h>

#include <keyline/analysis/checking/faults.hpp>
#include <keyline/analysis/common/key_times.hpp>
#include <keyline/analysis/common/reshape.hpp>
#include <keyline/anim/compiled_curve.hpp>

namespace keyline {
namespace {

/// Of how far a channel moves in all: a gap up to this is a near miss. Where nearly all the other
/// channels come back, so is one twice as wide. A wider one is travel.
constexpr double near_miss = 0.3;
/// Degrees. Where most other channels close exactly, a gap up to this is one however little the
/// node turns in all.
constexpr double widest_turn_gap = 30;
/// Of the top speed.
constexpr double least_speed_jump = 0.25;
/// Seconds: a change of speed shows if it makes a noticeable difference in this time.
constexpr double glance = 0.1;

bool repeats_within(const Curve& curve, const TimeRange& lap) {
    return curve.active() &&
           ((curve.after != Extrapolation::hold && curve.keys.back().time < lap.end) ||
            (curve.before != Extrapolation::hold && curve.keys.front().time > lap.start));
}

/// How much the velocity jumps from the end of the lap to its start, if that stands out.
std::optional<double> speed_jump(const Trace& trace, const TimeRange& lap) {
    const double moment = 1e-4 * std::max(1.0, lap.end / 10);
    const auto velocity = [&](double from) {
        return trace.change(trace.at(from), trace.at(from + moment)) / moment;
    };
    const Vec3 leaving = velocity(lap.start);
    const Vec3 arriving = velocity(lap.end - moment);
    const double jump = glm::distance(leaving, arriving);
    if (jump * glance < 2 * trace.noticeable()) {
        return std::nullopt;
    }
    double top_speed =
        std::max({glm::length(leaving), glm::length(arriving), trace.extent() / lap.length()});
    for (const double time : trace.times()) {
        if (time > lap.start + moment && time < lap.end - moment) {
            const Vec3 out = velocity(time);
            top_speed = std::max(top_speed, glm::length(out));
            if (jump < 2.5 * glm::distance(out, velocity(time - moment))) {
                return std::nullopt;
            }
        }
    }
    return jump > least_speed_jump * top_speed ? std::optional(jump / top_speed) : std::nullopt;
}

Vec3 gap_of(const Trace& trace, const TimeRange& lap) {
    return trace.change(trace.at(lap.end), trace.at(lap.start));
}

bool closes(const Trace& trace, const TimeRange& lap) {
    return glm::length(gap_of(trace, lap)) <= std::max(trace.noticeable(), 0.005 * trace.extent());
}

/// Many exporters key from frame 1 and leave out the frame that would repeat the first.
bool lacks_last_frame(const Trace& trace, const TimeRange& lap) {
    const Vec3 gap = gap_of(trace, lap);
    const double frame = usual_spacing(trace.times());
    if (frame > baked_spacing || lap.start < frame / 2) {
        return false;
    }
    const Vec3 before = trace.change(trace.at(lap.end - frame), trace.at(lap.end));
    const Vec3 after = trace.change(trace.at(lap.start), trace.at(lap.start + frame));
    return glm::distance(gap, (before + after) / 2.0) <=
           glm::distance(before, after) + 0.2 * glm::length(gap);
}

/// Breaking the handles of the end keys is how an author asks for a corner, as in a bounce.
bool has_broken_ends(const Channel& channel) {
    return channel.curves() != nullptr && !channel.origin.imported() &&
           std::ranges::any_of(*channel.curves(), [](const Curve& curve) {
               return curve.active() && curve.keys.front().tangent == Tangent::broken &&
                      curve.keys.back().tangent == Tangent::broken;
           });
}

std::optional<Finding> seam_of(const CheckedChannel& checked, const Trace& trace,
                               const TimeRange& lap, std::uint32_t component) {
    Finding finding = checked.finding(FaultKind::loop_seam, Severity::warning, lap.end);
    finding.span = lap;
    finding.component = component;
    finding.fix = "Close the loop";
    if (!closes(trace, lap)) {
        finding.message = fmt::format("The {} nearly loops, but ends {} from where it starts.",
                                      trace.noun(), trace.amount(glm::length(gap_of(trace, lap))));
        return finding;
    }
    if (const std::optional<double> jump = speed_jump(trace, lap)) {
        finding.message = fmt::format(
            "The {} loops, but at the seam its speed jumps by {:.0f}% of its top speed.",
            trace.noun(), 100 * *jump);
        finding.severity = has_broken_ends(checked.channel()) ? Severity::info : finding.severity;
        return finding;
    }
    return std::nullopt;
}

double gap_share(const Trace& trace, const TimeRange& lap) {
    return glm::length(gap_of(trace, lap)) / trace.extent();
}

/// Whether baked motion heads for its first value, and only its last key is elsewhere.
bool last_key_strays(const Trace& trace, const TimeRange& lap) {
    const std::vector<double>& times = trace.times();
    if (usual_spacing(times) > baked_spacing) {
        return false;
    }
    const Vec4 before = trace.at(times[times.size() - 2]);
    const Vec3 stride = trace.change(trace.at(times[times.size() - 3]), before);
    return glm::distance(stride, trace.change(before, trace.at(lap.start))) <
           near_miss * glm::length(gap_of(trace, lap));
}

/// Spreads a change to the last value over the whole curve, where it shows least.
void move_end_to(Curve& curve, double value) {
    const TimeRange keyed{curve.keys.front().time, curve.keys.back().time};
    const double gap = value - curve.keys.back().value;
    for (Key& key : curve.keys) {
        add_to_key(key, gap * ease_over(keyed, key.time));
    }
}

/// Changes the slope at one end, leaving its value and all beyond a quarter of the curve.
void turn_end(Curve& curve, bool at_start, double slope, double change) {
    std::vector<Key>& keys = curve.keys;
    Key& end = at_start ? keys.front() : keys.back();
    const Key& next = at_start ? keys[1] : keys[keys.size() - 2];
    const double first_gap = std::abs(next.time - end.time);
    const bool by_handle =
        curve.basis == Basis::keys && (at_start ? end : next).interp == Interp::cubic;
    if (by_handle) {
        end.tangent = Tangent::matched;
        end.in = end.out = slope;
    }
    const double length = keys.back().time - keys.front().time;
    const double reach = std::min(std::max(length / 4, 2 * first_gap), length);
    // The bump t (1 - |t| / reach)^2 has slope 1 at the end; a straight segment takes its chord.
    const double chord = by_handle ? 1 : std::pow(1 - first_gap / reach, 2);
    if (chord < 0.01) {
        return;
    }
    const double origin = end.time;
    for (Key& key : keys) {
        const double u = std::min(1.0, std::abs(key.time - origin) / reach);
        add_to_key(key, change / chord *
                            Vec2((key.time - origin) * (1 - u) * (1 - u), (1 - u) * (1 - 3 * u)));
    }
}

/// `sign` is -1 for a quaternion that ends on the negative of its first key.
void match_end_slopes(Curve& curve, const TimeRange& lap, double sign) {
    Curve held = curve;
    held.before = held.after = Extrapolation::hold;
    const CompiledCurve compiled(held);
    const TimeRange keyed = compiled.keyed_range();
    const double leaving = compiled.sample(keyed.start, TimeSide::after).velocity;
    const double arriving = compiled.sample(keyed.end, TimeSide::before).velocity;
    const bool keyed_start = keyed.start <= lap.start || same_instant(keyed.start, lap.start);
    const bool keyed_end = keyed.end >= lap.end || same_instant(keyed.end, lap.end);
    const double shared = keyed_start && keyed_end ? (leaving + sign * arriving) / 2 : 0;
    if (keyed_start) {
        turn_end(curve, true, leaving, shared - leaving);
    }
    if (keyed_end) {
        turn_end(curve, false, arriving, sign * shared - arriving);
    }
}

}  // namespace

SeamFinder::SeamFinder(const Scene& scene, ClipId clip)
    : lap_{std::max(0.0, keyed_range(scene.clips[clip]).value_or(TimeRange{}).start),
           duration_of(scene.clips[clip])} {}

void SeamFinder::add(const CheckedChannel& checked, const Trace& trace, std::uint32_t component) {
    if (!(lap_.length() > 0 && trace.extent() > 4 * trace.noticeable())) {
        return;
    }
    const double share = last_key_strays(trace, lap_) ? 0 : gap_share(trace, lap_);
    const bool closed = closes(trace, lap_);
    ++moving_;
    closed_ += closed ? 1 : 0;
    returning_ += share <= near_miss ? 1 : 0;
    const Channel& channel = checked.channel();
    const std::vector<double> steps = step_times(channel);
    const bool stepped = !steps.empty() && steps.back() >= trace.times().back();
    const bool repeats = channel.curves() != nullptr &&
                         std::ranges::any_of(*channel.curves(), [&](const Curve& curve) {
                             return repeats_within(curve, lap_);
                         });
    const bool wide = share > 2 * near_miss;
    const bool slight_turn =
        trace.is_rotation() && glm::length(gap_of(trace, lap_)) <= widest_turn_gap;
    if (wide && channel.target.property == Property::translation) {
        travelling_.insert(channel.target.node);
    }
    if ((wide && !slight_turn) || stepped || repeats) {
        return;
    }
    if (std::optional<Finding> finding = seam_of(checked, trace, lap_, component)) {
        // Moving the last key would not move the seam.
        if (trace.times().front() < 0 || just_before(trace.times().back()) > lap_.end) {
            finding->fix.clear();
        }
        suspects_.push_back(
            {std::move(*finding), share, wide || (!closed && lacks_last_frame(trace, lap_))});
    }
}

void SeamFinder::add_cycles(const CheckedChannel& checked, const Lever& lever) {
    const Channel& channel = checked.channel();
    const bool quaternion = channel.target.property == Property::quaternion;
    const std::size_t count = channel.curves() == nullptr ? 0 : channel.curves()->size();
    for (std::uint32_t c = 0; c < (quaternion ? std::min<std::size_t>(count, 1) : count); ++c) {
        const Curve& curve = (*channel.curves())[c];
        if (curve.after != Extrapolation::cycle || !repeats_within(curve, lap_) ||
            curve.keys.size() < 2 || curve.keys[curve.keys.size() - 2].interp == Interp::step) {
            continue;
        }
        const Trace trace(checked.scene,
                          held_outside(quaternion ? channel : lone_curve(channel, c)), lever, c);
        const TimeRange lap{curve.keys.front().time, curve.keys.back().time};
        // A corner where a cycle repeats is how a bounce is keyed, so only a gap counts.
        const double share = gap_share(trace, lap);
        if (share <= near_miss && share * trace.extent() > 2 * trace.noticeable() &&
            share > 0.005 && !lacks_last_frame(trace, lap)) {
            if (std::optional<Finding> finding =
                    seam_of(checked, trace, lap, quaternion ? no_id : c)) {
                in_cycles_.push_back(std::move(*finding));
            }
        }
    }
}

std::vector<Finding> SeamFinder::findings() const {
    std::vector<Finding> findings = in_cycles_;
    const bool loops = 2 * returning_ >= moving_;
    const bool surely_loops = returning_ >= 3 && 4 * returning_ >= 3 * moving_;
    const bool closes_exactly = closed_ >= 3 && 4 * closed_ >= 3 * moving_;
    for (const Suspect& suspect : suspects_) {
        // What flies from here to there may well end up facing the way it began.
        const bool plain =
            suspect.gap_share <= near_miss && !travelling_.contains(suspect.finding.target.node);
        if (suspect.doubtful ? closes_exactly : surely_loops || (loops && plain)) {
            findings.push_back(suspect.finding);
        }
    }
    return findings;
}

void fix_seam(const Scene& scene, Channel& channel, const Finding& finding) {
    Curves& curves = edit_curves(channel);
    const Property property = channel.target.property;
    double sign = 1;
    if (property == Property::quaternion) {
        align_signs(curves);
        sign = std::copysign(1.0, glm::dot(quaternion_key(curves, 0),
                                           quaternion_key(curves, curves[0].keys.size() - 1)));
    }
    const auto trace_now = [&] {
        return Trace(scene, held_outside(channel), Lever{.length = 1},
                     finding.component == no_id ? 0 : finding.component);
    };
    const bool only_last_key = last_key_strays(trace_now(), finding.span);
    const auto is_mended = [&](std::size_t c) {
        return curves[c].active() && curves[c].keys.back().time > curves[c].keys.front().time &&
               (finding.component == no_id || finding.component == c);
    };
    for (std::size_t c = 0; c < curves.size(); ++c) {
        if (is_mended(c)) {
            const double first = sign * curves[c].keys.front().value;
            const double turns = std::round((curves[c].keys.back().value - first) / 360);
            const double value = first + (property == Property::rotation ? 360 * turns : 0);
            if (only_last_key) {
                curves[c].keys.back().value = value;
            }
            move_end_to(curves[c], value);
        }
    }
    if (property == Property::quaternion) {
        normalize_keys(curves);
    }
    // A corner that is no sharper than the motion's own is left as it is.
    const bool cycles = finding.span.end < duration_of(scene.clips[finding.clip]);
    const bool corner = !cycles && speed_jump(trace_now(), finding.span);
    for (std::size_t c = 0; corner && c < curves.size(); ++c) {
        if (is_mended(c)) {
            match_end_slopes(curves[c], finding.span, sign);
        }
    }
    if (property == Property::quaternion) {
        normalize_keys(curves);
    }
}

}  // namespace keyline
