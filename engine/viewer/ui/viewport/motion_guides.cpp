#include "viewer/ui/viewport/motion_guides.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include <keyline/scene/tree.hpp>

#include "viewer/ui/theme.hpp"

namespace keyline {
namespace {

constexpr int trail_steps = 240;
/// Beyond these, keys and frames are too dense to tell apart, and would only cost time.
constexpr std::size_t most_trail_keys = 1000;
constexpr double most_frame_dots = 300;

constexpr ImU32 past_color = theme::series[2];
constexpr ImU32 future_color = theme::series[0];

MotionSubject motion_subject(const Evaluator& evaluator, NodeId node) {
    const Scene& scene = evaluator.scene();
    return {.node = node,
            .nodes = scene.nodes.revision(),
            .keys = scene.clips.revision(),
            .clips = {evaluator.clips().begin(), evaluator.clips().end()},
            .fps = scene.fps};
}

std::vector<NodeId> haunting_nodes(const Scene& scene, const SceneIndex& index, NodeId root) {
    std::vector<NodeId> nodes = subtree(scene, root);
    std::erase_if(nodes, [&](NodeId id) {
        const Object3D& node = scene.nodes[id];
        return node.mesh == no_id && !node.shape && !node.surface && !node.text &&
               !(node.path->stroke.thickness > 0);
    });
    if (!nodes.empty()) {
        return nodes;
    }
    for (const NodeId id : index.skinned) {
        if (std::ranges::count(scene.skins[scene.nodes[id].skin].joints, root) > 0) {
            nodes.push_back(id);
        }
    }
    return nodes;
}

bool stands_elsewhere(const Pose& a, const Pose& b, NodeId node) {
    const Scene& scene = a.scene();
    const auto moved = [&](NodeId id) { return a.world_rows(id) != b.world_rows(id); };
    const SkinId skin = scene.nodes[node].skin;
    return moved(node) || !std::ranges::equal(a.weights(node), b.weights(node)) ||
           (skin != no_id && std::ranges::any_of(scene.skins[skin].joints, moved));
}

}  // namespace

void MotionTrail::update(const Evaluator& evaluator, NodeId node) {
    MotionSubject subject = motion_subject(evaluator, node);
    if (subject == subject_) {
        return;
    }
    *this = {};
    subject_ = std::move(subject);
    const double duration = evaluator.duration();
    if (node == no_id || !(duration > 0)) {
        return;
    }
    const auto place = [&](double time) { return Vec3(evaluator.world_at(node, time)[3]); };
    const Scene& scene = evaluator.scene();
    for (NodeId id = node; id != no_id && times_.empty();
         id = scene.nodes[id].follow ? no_id : scene.nodes[id].parent) {
        times_ = translation_key_times(scene, subject_.clips, id);
        keyed_node_ = id;
    }
    if (times_.size() > most_trail_keys) {
        times_.clear();
    }
    for (const double time : times_) {
        keys_.push_back({.kind = Knob::Kind::key,
                         .position = place(time),
                         .index = static_cast<std::uint32_t>(keys_.size()),
                         .time = time});
    }
    // The keys are among the times, so that a corner, such as a bounce, is not cut.
    for (int i = 0; i <= trail_steps; ++i) {
        times_.push_back(duration * i / trail_steps);
    }
    std::ranges::sort(times_);
    for (const double time : times_) {
        points_.push_back(place(time));
    }
    const double frames = duration * subject_.fps;
    for (int i = 0; frames <= most_frame_dots && i <= frames; ++i) {
        frames_.push_back(place(i / subject_.fps));
    }
}

void MotionTrail::draw(std::vector<GuideLine>& lines, double time) const {
    const auto pen = [&](double at, float width) {
        const ImU32 color = at <= time ? past_color : future_color;
        return GuidePen{lines, {.color = theme::floats(color), .width = width, .hidden = 0.45F}};
    };
    bool moves = false;
    for (std::size_t i = 1; i < points_.size(); ++i) {
        if (points_[i - 1] != points_[i]) {
            pen(times_[i], 1.5F).line(points_[i - 1], points_[i]);
            moves = true;
        }
    }
    for (std::size_t i = 0; moves && i < frames_.size(); ++i) {
        pen(static_cast<double>(i) / subject_.fps, 4).dot(frames_[i]);
    }
}

const std::vector<Ghost>& GhostPoses::update(const GuideScene& scene, const Evaluator& playing) {
    MotionSubject subject = motion_subject(playing, scene.selection.active());
    if (subject == subject_ && scene.pose.time() == time_) {
        return ghosts_;
    }
    subject_ = std::move(subject);
    time_ = scene.pose.time();
    ghosts_.clear();
    if (subject_.node == no_id || playing.scene().nodes.size() > most_nodes ||
        !(playing.duration() > 0)) {
        return ghosts_;
    }
    const std::vector<NodeId> nodes = haunting_nodes(playing.scene(), scene.index, subject_.node);
    if (nodes.empty()) {
        return ghosts_;
    }
    evaluator_.update(playing.scene(), subject_.clips);
    const double frames = std::clamp(std::round(playing.duration() * subject_.fps / 12), 1.0, 4.0);
    constexpr std::array steps{-2, 2, -1, 1};
    for (std::size_t i = 0; i < steps.size(); ++i) {
        const double time = time_ + steps[i] * frames / subject_.fps;
        if (time < 0 || time > playing.duration()) {
            continue;
        }
        poses_[i] = evaluator_.evaluate(time);
        const float opacity = std::abs(steps[i]) == 1 ? 0.38F : 0.2F;
        Ghost ghost{&poses_[i], nodes,
                    theme::floats(theme::fade(steps[i] < 0 ? past_color : future_color, opacity))};
        std::erase_if(ghost.nodes,
                      [&](NodeId id) { return !stands_elsewhere(scene.pose, poses_[i], id); });
        if (!ghost.nodes.empty()) {
            ghosts_.push_back(std::move(ghost));
        }
    }
    return ghosts_;
}

}  // namespace keyline
