// A path is refitted as a B-spline in space. Keys are refitted as a B-spline in time and written
// back as the Hermite keys of the same curve, which a glTF holds exactly: so a keyed camera stays
// keyed, and its other clips stay as they are.
#include <keyline/analysis/camera/smoothing.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

#include <keyline/analysis/camera_moves.hpp>
#include <keyline/analysis/common/key_times.hpp>
#include <keyline/analysis/common/placing.hpp>
#include <keyline/analysis/common/reshape.hpp>
#include <keyline/analysis/fitting/spline_fit.hpp>
#include <keyline/anim/sampler.hpp>
#include <keyline/curves/arc_length.hpp>
#include <keyline/curves/continuity.hpp>
#include <keyline/curves/path_spline.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

/// Of the size of a path or a motion.
constexpr double smoothing_share = 0.02;
constexpr double smoothing_degrees = 1.5;
/// Anything quicker than this is tremor.
constexpr double spans_per_second = 3;
constexpr double most_smooth_spans = 20'000;

struct ChannelPlace {
    ClipId clip = 0;
    std::uint32_t channel = 0;
};

struct SmoothableParts {
    std::vector<NodeId> paths;
    std::vector<ChannelPlace> channels;
};

SmoothableParts smoothable_parts(const Scene& scene, std::span<const ClipId> clips, NodeId node) {
    SmoothableParts parts;
    if (scene.nodes[node].path) {
        parts.paths.push_back(node);
    }
    if (!scene.nodes[node].camera) {
        return parts;
    }
    std::vector<NodeId> rig;
    for (const NodeId placer : all_placing(scene, node)) {
        const Object3D& object = scene.nodes[placer];
        if (object.follow && object.follow->path != no_id) {
            parts.paths.push_back(object.follow->path);
        }
        const auto solid = [&](NodeId below) { return is_solid(scene.nodes[below]); };
        if (placer == node || std::ranges::none_of(subtree(scene, placer), solid)) {
            rig.push_back(placer);
        }
    }
    for (const ClipId clip : clips) {
        for (std::uint32_t index = 0; index < scene.clips[clip].channels.size(); ++index) {
            const Target& target = scene.clips[clip].channels[index].target;
            if (places_node(target.property) && std::ranges::count(rig, target.node) > 0) {
                parts.channels.push_back({clip, index});
            }
        }
    }
    return parts;
}

bool is_rough(const Path& path) {
    return continuity_of(to_spline(path)) != Continuity::c2;
}

/// Whether velocity or acceleration jumps at a key within the clip, other than at a cut.
bool is_rough(Channel channel, double duration) {
    const std::vector<double> steps = step_times(channel);
    for (const Curve& curve : edit_curves(channel)) {
        const CompiledCurve compiled(curve);
        const ValueRange range = compiled.value_range();
        const double size = range.max - range.min;
        Vec2 greatest(size / duration, size / (duration * duration));
        Vec2 jump(0);
        for (std::size_t k = 0; curve.active() && k < curve.keys.size(); ++k) {
            const double time = curve.keys[k].time;
            const bool ends = curve.basis == Basis::keys || k == 0 || k + 1 == curve.keys.size();
            if (ends && time > 0 && time < just_before(duration) &&
                !std::ranges::binary_search(steps, time)) {
                const CurveSample in = compiled.sample(time, TimeSide::before);
                const CurveSample out = compiled.sample(time, TimeSide::after);
                jump = glm::max(jump, glm::abs(Vec2(out.velocity - in.velocity,
                                                    out.acceleration - in.acceleration)));
                greatest = glm::max(greatest, glm::abs(Vec2(out.velocity, out.acceleration)));
            }
        }
        // What is left is what rounding to floats makes of a C2 curve.
        if (size > 1e-5 * std::abs(range.max) &&
            (jump.x > 1e-3 * greatest.x || jump.y > 1e-2 * greatest.y)) {
            return true;
        }
    }
    return false;
}

/// Followers keep their timing: by parameter if one of them goes by it, and otherwise by length.
void smooth_path(Scene& scene, NodeId node) {
    const bool by_parameter = std::ranges::any_of(scene.nodes, [&](const Object3D& other) {
        return !other.removed && other.follow->path == node &&
               other.follow->speed == FollowSpeed::parametric;
    });
    Path& path = scene.nodes.edit(node).path.edit().curve;
    const ArcLength lengths(to_spline(path));
    const Spline& spline = lengths.spline();
    const std::vector<Vec4> samples =
        even_samples(8 * spline.piece_count() + 16, [&](double fraction) {
            return Vec4(
                spline.position(by_parameter ? std::lerp(spline.start(), spline.end(), fraction)
                                             : lengths.parameter_at(fraction * lengths.length())),
                0);
        });
    path = fit_spline(samples, path.closed, smoothing_share * spread_of(samples)).path();
}

class ChannelSmoother {
public:
    ChannelSmoother(const Channel& channel, double duration)
        : sampler_(channel),
          property_(channel.target.property),
          duration_(duration),
          cuts_(step_times(channel)) {
        const std::vector<double> doubled = doubled_times(channel);
        cuts_.insert(cuts_.end(), doubled.begin(), doubled.end());
        std::erase_if(cuts_, [&](double time) { return time <= 0 || time >= duration; });
        cuts_.push_back(duration);
        sort_unique(cuts_);
    }

    void write_to(Curves& curves) const {
        for (std::uint32_t c = 0; c < curves.size(); ++c) {
            curves[c] = sampler_.moves(c) ? Curve{.extras = curves[c].extras} : curves[c];
        }
        double start = 0;
        for (const double end : cuts_) {
            const TimeRange shot{start, end};
            const FittedSpline spline = fit_shot(shot);
            for (std::size_t knot = 0; knot <= spline.spans; ++knot) {
                const double fraction =
                    static_cast<double>(knot) / static_cast<double>(spline.spans);
                const SplineValue at = spline.at(fraction);
                for (std::uint32_t c = 0; c < curves.size(); ++c) {
                    const double slope = at.slope[static_cast<int>(c)] / shot.length();
                    if (sampler_.moves(c)) {
                        curves[c].keys.push_back({.time = std::lerp(start, end, fraction),
                                                  .value = at.value[static_cast<int>(c)],
                                                  .interp = knot == spline.spans && end < duration_
                                                                ? Interp::step
                                                                : Interp::cubic,
                                                  .tangent = Tangent::matched,
                                                  .in = slope,
                                                  .out = slope});
                    }
                }
            }
            start = end;
        }
    }

private:
    [[nodiscard]] FittedSpline fit_shot(const TimeRange& shot) const {
        const bool quaternion = property_ == Property::quaternion;
        const double spans =
            std::clamp(std::round(spans_per_second * shot.length()), 4.0, most_smooth_spans);
        Vec4 value(0);
        const std::vector<Vec4> samples =
            even_samples(static_cast<std::size_t>(spans), [&](double fraction) {
                const double time =
                    std::min(std::lerp(shot.start, shot.end, fraction), just_before(shot.end));
                if (quaternion) {
                    const Vec4 next = xyzw(sampler_.rotation(time));
                    value = glm::dot(next, value) < 0 ? -next : next;
                } else {
                    sampler_.sample(time, {&value.x, sampler_.width()});
                }
                return value;
            });
        double tolerance = smoothing_share * spread_of(samples);
        if (quaternion || property_ == Property::rotation || property_ == Property::follow_roll) {
            tolerance = quaternion ? glm::radians(smoothing_degrees) / 2 : smoothing_degrees;
        }
        const std::size_t last = samples.size() - 1;
        const bool loops = cuts_.size() == 1 && spread_of(samples) > 0 &&
                           glm::distance(samples[0], samples[last]) < tolerance / 100;
        FittedSpline spline = fit_spline(samples, loops, tolerance);
        if (property_ == Property::follow_progress) {
            // Overshooting the end of an open path would stop the camera dead.
            const auto [least, most] =
                std::ranges::minmax(samples, {}, [](const Vec4& v) { return v.x; });
            for (Vec4& point : spline.points) {
                point.x = std::clamp(point.x, least.x, most.x);
            }
        }
        return spline;
    }

    ChannelSampler sampler_;
    Property property_;
    double duration_;
    std::vector<double> cuts_;  ///< where each shot ends
};

SmoothableParts rough_parts(const Scene& scene, std::span<const ClipId> clips, NodeId node) {
    SmoothableParts parts = smoothable_parts(scene, clips, node);
    std::erase_if(parts.paths,
                  [&](NodeId path) { return !is_rough(scene.nodes[path].path->curve); });
    std::erase_if(parts.channels, [&](const ChannelPlace& place) {
        const Clip& clip = scene.clips[place.clip];
        const double duration = duration_of(clip);
        return duration <= 0 || !is_rough(clip.channels[place.channel], duration);
    });
    return parts;
}

}  // namespace

bool can_smooth(const Scene& scene, std::span<const ClipId> clips, NodeId node) {
    const SmoothableParts parts = smoothable_parts(scene, clips, node);
    return !parts.paths.empty() || !parts.channels.empty();
}

bool has_rough_parts(const Scene& scene, std::span<const ClipId> clips, NodeId node) {
    const SmoothableParts parts = rough_parts(scene, clips, node);
    return !parts.paths.empty() || !parts.channels.empty();
}

bool smooth_to_c2(Scene& scene, std::span<const ClipId> clips, NodeId node) {
    const SmoothableParts parts = rough_parts(scene, clips, node);
    for (const NodeId path : parts.paths) {
        if (is_rough(scene.nodes[path].path->curve)) {  // two followers may share it
            smooth_path(scene, path);
        }
    }
    for (const ChannelPlace& place : parts.channels) {
        const double duration = duration_of(scene.clips[place.clip]);
        Channel& channel = scene.clips.edit(place.clip).channels.edit(place.channel);
        const ChannelSmoother smoother(channel, duration);
        smoother.write_to(edit_curves(channel));
        if (channel.target.property == Property::quaternion) {
            normalize_keys(edit_curves(channel));
        }
    }
    return !parts.paths.empty() || !parts.channels.empty();
}

}  // namespace keyline
