#include <keyline/pose/evaluator.hpp>

#include <algorithm>
#include <iterator>
#include <tuple>

#include <keyline/pose/compiled/placing.hpp>
#include <keyline/pose/compiled/pose_state.hpp>

namespace keyline {
namespace {

/// Of all that a picture shows, other than through clips.
auto shown_revisions(const Scene& scene) {
    return std::tuple(scene.stage.revision(), scene.nodes.revision(), scene.roots.revision(),
                      scene.meshes.revision(), scene.materials.revision(), scene.images.revision(),
                      scene.skins.revision());
}

}  // namespace

struct Evaluator::State {
    Motion motion;
    PoseProgram program;
    unsigned most_threads = 0;

    /// An update leaves the pose as it is, and notes here what the next one must catch up with.
    Pose pose;
    bool updated = true;
    bool edited = true;  ///< in more than keys
};

Evaluator::Evaluator() : state_(std::make_unique<State>()) {}

Evaluator::Evaluator(const Scene& scene, const std::vector<ClipId>& clips) : Evaluator() {
    update(scene, clips);
}

Evaluator::Evaluator(Evaluator&& other) noexcept = default;
Evaluator& Evaluator::operator=(Evaluator&& other) noexcept = default;
Evaluator::~Evaluator() = default;

void Evaluator::update(const Scene& scene, const std::vector<ClipId>& clips) {
    State& state = *state_;
    const Scene& before = state.motion.scene();
    const bool edited = shown_revisions(scene) != shown_revisions(before);
    if (!edited && clips == state.motion.clips() &&
        scene.clips.revision() == before.clips.revision() && scene == before) {
        return;
    }
    const bool skins_changed = scene.skins.revision() != before.skins.revision();
    std::vector<ClipId> playing;
    std::ranges::copy_if(clips, std::back_inserter(playing),
                         [&](ClipId id) { return id < scene.clips.size(); });

    const std::optional<SceneEdits> edits =
        playing == state.motion.clips() ? state.motion.revise(scene) : std::nullopt;
    if (edits) {
        state.program.revise(state.motion, *edits);
        if (skins_changed) {
            state.program.find_solid_nodes(state.motion.scene());
        }
    } else {
        Motion motion(scene, std::move(playing), state.motion);
        state.program = PoseProgram(motion);
        state.motion = std::move(motion);
    }
    state.updated = true;
    state.edited = state.edited || edited || !edits;
}

const Pose& Evaluator::evaluate(double time) {
    State& state = *state_;
    Pose::State& pose = *state.pose.state_;
    if (!state.updated && time == pose.time) {
        return state.pose;
    }
    if (state.updated) {
        pose.motion = state.motion;
        pose.placements = state.program.placements();
    }
    if (state.edited) {
        pose.parts = PosedParts(state.motion);
    }
    PoseChanges changes{state.edited, state.edited};
    state.updated = state.edited = false;

    pose.time = time;
    changes.add(state.program.run(state.motion, time, state.most_threads, pose.world));
    changes.add(pose.parts.pose(state.motion, time));
    if (changes.picture) {
        pose.revision = next_revision();
    }
    if (changes.geometry) {
        pose.geometry_revision = pose.revision;
    }
    return state.pose;
}

const Pose& Evaluator::pose() const {
    return state_->pose;
}

const Scene& Evaluator::scene() const {
    return state_->motion.scene();
}

std::span<const ClipId> Evaluator::clips() const {
    return state_->motion.clips();
}

double Evaluator::duration() const {
    return state_->motion.duration();
}

std::optional<TimeRange> Evaluator::keyed_range() const {
    return state_->motion.keyed_range();
}

Mat4 Evaluator::world_at(NodeId node, double time) const {
    return world_matrix(state_->motion, node, time);
}

Transform Evaluator::local_at(NodeId node, double time) const {
    return state_->motion.local(node, time);
}

double Evaluator::value_at(const Target& target, std::uint32_t component, double time) const {
    return state_->motion.value(target, component, time);
}

void Evaluator::set_threads(unsigned threads) {
    state_->most_threads = threads;
}

unsigned Evaluator::threads_used() const {
    return state_->program.threads_used();
}

const char* pose_instruction_set() {
    return best_pose_kernels().instruction_set;
}

}  // namespace keyline
