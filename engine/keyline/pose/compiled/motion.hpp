#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <keyline/anim/sampler.hpp>
#include <keyline/base/transform.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

class TransportFrames;

/// A channel that is playing, and moves at least one number.
struct Binding {
    Target target;
    std::uint32_t sampler = 0;
};

/// Which of a pose's two revisions something bears on.
struct PoseChanges {
    bool picture = false;
    bool geometry = false;

    void add(const PoseChanges& other) {
        picture = picture || other.picture;
        geometry = geometry || other.geometry;
    }
};

/// What an edit touched, where it left the same channels moving the same tree.
struct SceneEdits {
    std::vector<NodeId> nodes;
    /// Of the channels whose keys changed, and whether those are packed now.
    std::vector<std::pair<Target, bool>> channels;
};

/// A scene with the clips that play in it: any number at any time, in double precision and one by
/// one. A copy is cheap, and shares all that a later `revise` does not touch.
class Motion {
public:
    Motion() = default;
    /// Reuses the paths that `earlier` has built. Throws an Error if another cannot be.
    Motion(const Scene& scene, std::vector<ClipId> clips, const Motion& earlier);

    /// Takes an edited scene in time proportional to the edits, and says what they were. Gives
    /// nothing if they go further than SceneEdits can tell. Then, or if it throws, it is unchanged.
    std::optional<SceneEdits> revise(const Scene& scene);

    [[nodiscard]] const Scene& scene() const { return scene_; }
    [[nodiscard]] const std::vector<ClipId>& clips() const { return clips_; }
    [[nodiscard]] double duration() const { return duration_; }
    [[nodiscard]] std::optional<TimeRange> keyed_range() const;

    /// Those of one node or material are together, the later in play order last.
    [[nodiscard]] std::span<const Binding> bindings() const { return index_->bindings; }
    [[nodiscard]] std::span<const Binding> bindings(const Target& subject) const;
    /// The one that wins, or null. Euler and quaternion channels count as one property.
    [[nodiscard]] const Binding* last_binding(NodeId node, Property property) const;
    /// Whether it follows a path or has its transform keyed.
    [[nodiscard]] bool moves_itself(NodeId node) const;
    [[nodiscard]] const ChannelSampler& sampler(const Binding& binding) const {
        return samplers_[binding.sampler];
    }

    [[nodiscard]] double value(const Target& target, std::uint32_t component, double time) const;
    [[nodiscard]] Vec3 translation(NodeId node, double time) const;
    [[nodiscard]] Quat rotation(NodeId node, double time) const;
    [[nodiscard]] Vec3 scale(NodeId node, double time) const;
    [[nodiscard]] Transform local(NodeId node, double time) const;

    /// Of a node that some follower follows.
    [[nodiscard]] const TransportFrames& frames(NodeId path) const {
        return *paths_->at(path).frames;
    }

private:
    struct Index {
        std::vector<Binding> bindings;
        std::vector<std::uint32_t> starts{0};  ///< for each node, then each material, then the end
    };
    struct FollowedPath {
        Shared<PathPart> part;
        std::shared_ptr<const TransportFrames> frames;
    };
    using FollowedPaths = std::map<NodeId, FollowedPath>;

    [[nodiscard]] std::size_t subject_index(const Target& target) const;
    [[nodiscard]] Vec3 keyed_vector(NodeId node, Property property, Vec3 rest, double time) const;
    [[nodiscard]] FollowedPath followed_path(const Scene& scene, NodeId path) const;
    void bind();
    bool revise_clip(const Clip& clip, const Clip& before, std::size_t place, std::uint32_t first,
                     SceneEdits& edits);
    void measure_duration();

    Scene scene_;
    std::vector<ClipId> clips_;
    SharedList<ChannelSampler> samplers_;  ///< of each channel of each clip in turn
    Shared<Index> index_;
    Shared<FollowedPaths> paths_;
    /// For each clip, the keyed range of each run of its channels, so that an edit rescans one run.
    Shared<std::vector<std::vector<TimeRange>>> ranges_;
    double duration_ = 0;
};

/// Whether two properties set the same numbers: both forms of rotation, or of zoom.
bool share_numbers(Property a, Property b);

}  // namespace keyline
