#include <keyline/analysis/check.hpp>

#include <algorithm>
#include <array>
#include <iterator>
#include <optional>
#include <set>
#include <tuple>
#include <utility>

#include <keyline/analysis/camera_moves.hpp>
#include <keyline/analysis/checking/faults.hpp>
#include <keyline/analysis/common/key_times.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/properties.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

constexpr int size_looks = 24;

void append_findings(std::vector<Finding>& all, std::vector<Finding> more) {
    all.insert(all.end(), std::make_move_iterator(more.begin()),
               std::make_move_iterator(more.end()));
}

class Checker {
public:
    explicit Checker(const Scene& scene)
        : scene_(scene), shared_(shared_targets(scene)), in_scene_(scene.nodes.size()) {
        for (const NodeId node : tree_order(scene)) {
            in_scene_[node] = true;
        }
    }

    std::vector<Finding> run(const Progress& progress) {
        const std::vector<NodeId> cameras = cameras_of(scene_);
        const auto parts = static_cast<double>(scene_.clips.size() * (1 + cameras.size()));
        double done = 0;
        const Progress part = [&](double fraction) { report(progress, (done + fraction) / parts); };
        for (ClipId clip = 0; clip < scene_.clips.size(); ++clip) {
            check_channels(clip, part);
            for (const NodeId camera : cameras) {
                ++done;
                append_findings(findings_, find_jolts(scene_, clip, camera));
                append_findings(findings_,
                                find_collisions(scene_, {clip}, camera, geometry_, part));
            }
            ++done;
        }
        std::ranges::stable_sort(findings_, {}, [](const Finding& finding) {
            return std::tuple(finding.severity, finding.clip, finding.kind, finding.time);
        });
        return std::move(findings_);
    }

private:
    void check_channels(ClipId clip, const Progress& progress) {
        const std::vector<Lever> levers = levers_of(scene_, clip, geometry_);
        SeamFinder seams(scene_, clip);
        for (std::uint32_t index = 0; index < levers.size(); ++index) {
            report(progress, static_cast<double>(index) / static_cast<double>(levers.size()));
            const CheckedChannel checked{scene_, clip, index};
            const Target& target = checked.channel().target;
            if (target.node != no_id && !in_scene_[target.node]) {
                continue;
            }
            append_findings(findings_, find_idle(checked, shared_));
            if (target.node == no_id || keyed_times(checked.channel()).size() < 2) {
                continue;
            }
            if (group_of(target.property) == PropertyGroup::transform) {
                check_transform(checked, levers[index], seams);
            } else if (target.property == Property::weights) {
                for (std::uint32_t c = 0; c < width_of(scene_, target); ++c) {
                    seams.add(checked, Trace(scene_, checked.channel(), levers[index], c), c);
                }
                seams.add_cycles(checked, levers[index]);
            }
        }
        append_findings(findings_, seams.findings());
        drop_unseen(clip);
    }

    /// Scaling a thing to nothing hides it, and it is then free to jump to its next place.
    void drop_unseen(ClipId clip) {
        std::optional<Evaluator> evaluator;
        std::erase_if(findings_, [&](const Finding& finding) {
            if (finding.clip != clip || finding.kind != FaultKind::pop) {
                return false;
            }
            if (!evaluator) {
                evaluator.emplace(scene_, std::vector{clip});
            }
            const auto size_at = [&](double time) {
                const Mat3 axes(evaluator->world_at(finding.target.node, time));
                return glm::length(axes[0]) + glm::length(axes[1]) + glm::length(axes[2]);
            };
            double largest = 0;
            for (int look = 0; look <= size_looks; ++look) {
                largest = std::max(largest, size_at(evaluator->duration() * look / size_looks));
            }
            // A scale that drops to nothing for a moment is the pop itself.
            const double during =
                finding.target.property == Property::scale ? largest : size_at(finding.time);
            return std::min({size_at(finding.span.start), during, size_at(finding.span.end)}) <=
                   hidden_share * largest;
        });
    }

    void check_transform(const CheckedChannel& checked, const Lever& lever, SeamFinder& seams) {
        const Channel& channel = checked.channel();
        const Trace trace(scene_, channel.packed() != nullptr ? channel : held_at_end(channel),
                          lever);
        const std::vector<Finding> long_ways = find_long_ways(checked);
        std::vector<Finding> pops = find_pops(checked, trace);
        std::erase_if(pops, [&](const Finding& pop) {
            return std::ranges::any_of(long_ways, [&](const Finding& way) {
                return pop.span.start < way.span.end && way.span.start < pop.span.end;
            });
        });
        // A spin that should not be there would make nonsense of the seam too.
        if (long_ways.empty()) {
            seams.add(checked, trace);
            seams.add_cycles(checked, lever);
        }
        append_findings(findings_, long_ways);
        append_findings(findings_, std::move(pops));
    }

    /// A cycle has wrapped by the time of its last key, whose own value would then be missed.
    static Channel held_at_end(Channel channel) {
        const double end = keyed_range(channel)->end;
        for (Curve& curve : edit_curves(channel)) {
            if (curve.active() && curve.keys.back().time >= end) {
                curve.after = Extrapolation::hold;
            }
        }
        return channel;
    }

    const Scene& scene_;
    std::vector<Target> shared_;
    std::vector<bool> in_scene_;
    GeometryCache geometry_;
    std::vector<Finding> findings_;
};

void apply_fix(const Scene& checked, Scene& scene, const Finding& finding,
               const Progress& progress) {
    if (finding.kind == FaultKind::camera_jolt) {
        smooth_to_c2(scene, {&finding.clip, 1}, finding.target.node);
        return;
    }
    if (finding.kind == FaultKind::camera_collision) {
        fix_collision(scene, finding, progress);
        return;
    }
    Channel& channel = scene.clips.edit(finding.clip).channels.edit(finding.channel);
    if (finding.kind == FaultKind::pop) {
        fix_pop(channel, finding);
    } else if (finding.kind == FaultKind::loop_seam) {
        fix_seam(checked, channel, finding);
    } else if (finding.kind == FaultKind::long_way) {
        fix_long_ways(channel, checked.nodes[channel.target.node].rotation_order);
    } else {
        fix_idle(channel, finding);
    }
}

/// Each fix needs the keys to be as those before it leave them, and smoothing might undo steering.
std::ptrdiff_t fix_rank(FaultKind kind) {
    constexpr std::array order{FaultKind::long_way,    FaultKind::pop,
                               FaultKind::loop_seam,   FaultKind::idle_channel,
                               FaultKind::camera_jolt, FaultKind::camera_collision};
    return std::ranges::find(order, kind) - order.begin();
}

}  // namespace

std::vector<Finding> check(const Scene& scene, const Progress& progress) {
    return Checker(scene).run(progress);
}

void apply_fixes(Scene& scene, std::span<const Finding> findings, const Progress& progress) {
    std::vector<Finding> ordered(findings.begin(), findings.end());
    std::erase_if(ordered, [](const Finding& finding) { return finding.fix.empty(); });
    std::ranges::stable_sort(ordered, {},
                             [](const Finding& finding) { return fix_rank(finding.kind); });
    Scene mended = scene;
    std::set<ClipId> clips;
    for (std::size_t i = 0; i < ordered.size(); ++i) {
        const Progress still = [&](double) {
            report(progress, static_cast<double>(i) / static_cast<double>(ordered.size()));
        };
        still(0);
        apply_fix(scene, mended, ordered[i], still);
        clips.insert(ordered[i].clip);
    }
    for (const ClipId id : clips) {
        if (mended.clips.shared(id).revision() == scene.clips.shared(id).revision()) {
            continue;
        }
        Clip& clip = mended.clips.edit(id);
        clip.channels.erase_if([](const Channel& channel) { return key_count(channel) == 0; });
        if (const double duration = duration_of(scene.clips[id]); duration_of(clip) != duration) {
            clip.duration = duration;
        }
    }
    scene = std::move(mended);
}

}  // namespace keyline
