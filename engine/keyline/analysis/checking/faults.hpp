// For each kind of fault, what finds it in one clip and what mends it.
#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <vector>

#include <keyline/analysis/check.hpp>
#include <keyline/analysis/checking/trace.hpp>
#include <keyline/scene/geometry.hpp>

namespace keyline {

/// One channel of the clip that is being checked.
struct CheckedChannel {
    const Scene& scene;
    ClipId clip = 0;
    std::uint32_t index = 0;

    [[nodiscard]] const Channel& channel() const { return scene.clips[clip].channels[index]; }
    [[nodiscard]] Finding finding(FaultKind kind, Severity severity, double time) const {
        return {.kind = kind,
                .severity = severity,
                .clip = clip,
                .target = channel().target,
                .time = time,
                .channel = index,
                .span = {time, time}};
    }
};

/// A node that is scaled to this part of its full size is hidden.
inline constexpr double hidden_share = 0.02;

/// `trace` is the channel's, which is of a transform.
std::vector<Finding> find_pops(const CheckedChannel& checked, const Trace& trace);
void fix_pop(Channel& channel, const Finding& finding);

std::vector<Finding> find_long_ways(const CheckedChannel& checked);
/// Mends all those of the channel.
void fix_long_ways(Channel& channel, EulerOrder order);

/// Whether a clip loops shows only in all its channels together.
class SeamFinder {
public:
    SeamFinder(const Scene& scene, ClipId clip);

    void add(const CheckedChannel& checked, const Trace& trace, std::uint32_t component = no_id);
    /// Looks at the curves of a channel that repeat by themselves.
    void add_cycles(const CheckedChannel& checked, const Lever& lever);
    [[nodiscard]] std::vector<Finding> findings() const;

private:
    struct Suspect {
        Finding finding;
        double gap_share = 0;   ///< of how far the channel moves in all
        bool doubtful = false;  ///< its gap may be a turn that is meant, or the last frame's move
    };

    TimeRange lap_;
    std::size_t moving_ = 0;
    std::size_t returning_ = 0;
    std::size_t closed_ = 0;
    std::set<NodeId> travelling_;
    std::vector<Suspect> suspects_;
    std::vector<Finding> in_cycles_;
};
void fix_seam(const Scene& scene, Channel& channel, const Finding& finding);

/// The targets that more than one clip moves, sorted.
std::vector<Target> shared_targets(const Scene& scene);
std::vector<Finding> find_idle(const CheckedChannel& checked, std::span<const Target> shared);
/// It may leave the channel with no keys.
void fix_idle(Channel& channel, const Finding& finding);

std::vector<Finding> find_jolts(const Scene& scene, ClipId clip, NodeId camera);

/// In order of time, while `clips` play together. Each is said to be in the last of them.
std::vector<Finding> find_collisions(const Scene& scene, const std::vector<ClipId>& clips,
                                     NodeId camera, GeometryCache& geometry,
                                     const Progress& progress);
void fix_collision(Scene& scene, const Finding& finding, const Progress& progress);

}  // namespace keyline
