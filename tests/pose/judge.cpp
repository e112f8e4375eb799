#include "pose/judge.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include <glm/gtc/matrix_transform.hpp>

#include <keyline/anim/compiled_curve.hpp>
#include <keyline/curves/path_spline.hpp>
#include <keyline/pose/follow.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline::test {
namespace {

struct JudgedNode {
    Vec3 translation;
    Vec3 euler;
    std::optional<Quat> quaternion;
    Vec3 scale;
    double progress = 0;
    bool moves = false;
    Mat4 world{1};
};

/// As the glTF specification gives it.
Vec4 judged_packed(const PackedKeys& keys, double time, bool rotation) {
    const auto item = [&](std::size_t index) {
        Vec4 numbers(0);
        for (std::uint32_t i = 0; i < keys.width; ++i) {
            numbers[static_cast<int>(i)] = keys.values[index * keys.width + i];
        }
        return numbers;
    };
    const auto value = [&](std::size_t key) {
        return item(keys.interp == Interp::cubic ? 3 * key + 1 : key);
    };
    std::size_t next = 0;
    while (next < keys.times.size() && keys.times[next] <= static_cast<float>(time)) {
        ++next;
    }
    if (next == 0 || next == keys.times.size() || keys.interp == Interp::step) {
        return value(next == 0 ? 0 : next - 1);
    }
    const double h = double{keys.times[next]} - keys.times[next - 1];
    const double u = (time - keys.times[next - 1]) / h;
    if (keys.interp == Interp::cubic) {
        return (2 * u * u * u - 3 * u * u + 1) * value(next - 1) +
               h * (u * u * u - 2 * u * u + u) * item(3 * next - 1) +
               (3 * u * u - 2 * u * u * u) * value(next) + h * (u * u * u - u * u) * item(3 * next);
    }
    if (rotation) {
        return xyzw(glm::slerp(quat_from_xyzw(glm::normalize(value(next - 1))),
                               quat_from_xyzw(glm::normalize(value(next))), u));
    }
    return glm::mix(value(next - 1), value(next), u);
}

/// Curves that have become so since they were packed are judged as they were.
PackedKeys repacked(const Curves& curves) {
    const Interp interp = curves[0].keys[0].interp;
    std::vector<float> times;
    std::vector<float> values;
    for (std::size_t key = 0; key < curves[0].keys.size(); ++key) {
        times.push_back(static_cast<float>(curves[0].keys[key].time));
        for (std::size_t part = 0; part < (interp == Interp::cubic ? 3U : 1U); ++part) {
            for (const Curve& curve : curves) {
                const Key& at = curve.keys[key];
                const bool value = interp != Interp::cubic || part == 1;
                values.push_back(static_cast<float>(
                    value ? at.value : std::get<double>(part == 0 ? at.in : at.out)));
            }
        }
    }
    return {interp, 4, Slice(times), Slice(values)};
}

void apply_channel(const Channel& channel, double time, JudgedNode& node) {
    const Property property = channel.target.property;
    node.moves = node.moves || channel.packed() != nullptr ||
                 std::ranges::any_of(*channel.curves(), &Curve::active);
    if (property == Property::quaternion) {
        const PackedKeys keys = channel.packed() ? *channel.packed() : repacked(*channel.curves());
        node.quaternion = quat_from_xyzw(glm::normalize(judged_packed(keys, time, true)));
        return;
    }
    Vec3& vector = property == Property::translation
                       ? node.translation
                       : (property == Property::scale ? node.scale : node.euler);
    if (channel.packed() != nullptr) {
        vector = judged_packed(*channel.packed(), time, false);
        return;
    }
    int axis = 0;
    for (const Curve& curve : *channel.curves()) {
        if (curve.active()) {
            (property == Property::follow_progress ? node.progress : vector[axis]) =
                CompiledCurve(curve).value(time);
            node.quaternion = property == Property::rotation ? std::nullopt : node.quaternion;
        }
        ++axis;
    }
}

Mat4 judged_local(const JudgedNode& node, EulerOrder order) {
    Mat4 turn(1);
    for (const char letter : word_for(order)) {
        Vec3 axis(0);
        axis[letter - 'X'] = 1;
        turn = glm::rotate(Mat4(1), glm::radians(node.euler[letter - 'X']), axis) * turn;
    }
    return glm::translate(Mat4(1), node.translation) *
           (node.quaternion ? glm::mat4_cast(*node.quaternion) : turn) *
           glm::scale(Mat4(1), node.scale);
}

Object3D random_node(RandomKeys& random) {
    Object3D node{.translation = random.point() / 4.0,
                  .rotation = random.point() * 40.0,
                  .rotation_order = random.any<EulerOrder>(),
                  .scale = Vec3(1) + random.point() / 20.0};
    if (random.below(2) == 0) {
        node.quaternion = from_euler(random.point() * 40.0);
    }
    if (random.below(2) == 0) {
        node.shape = Shape::box;
    }
    return node;
}

std::vector<JudgedNode> judge_nodes(const Scene& scene, const std::vector<ClipId>& clips,
                                    double time, bool with_history);

FollowState judged_state(const Follow& follow, NodeId id, const std::vector<JudgedNode>& nodes) {
    FollowState state{nodes[follow.path].world, nodes[id].progress};
    if (follow.look_at != no_id) {
        state.target = Vec3(nodes[follow.look_at].world[3]);
    }
    return state;
}

/// A follower at other times, by judging the whole scene again.
struct JudgedHistory final : FollowMotion {
    const Scene* scene = nullptr;
    std::vector<ClipId> clips;
    NodeId follower = no_id;
    bool moves = false;

    [[nodiscard]] FollowState at(double time) const override {
        return judged_state(*scene->nodes[follower].follow, follower,
                            judge_nodes(*scene, clips, time, false));
    }
    [[nodiscard]] bool path_moves() const override { return moves; }
};

std::vector<JudgedNode> judge_nodes(const Scene& scene, const std::vector<ClipId>& clips,
                                    double time, bool with_history) {
    double duration = 0;
    for (const ClipId clip : clips) {
        duration = std::max(duration, duration_of(scene.clips[clip]));
    }
    std::vector<JudgedNode> nodes;
    for (const Object3D& node : scene.nodes) {
        nodes.push_back({node.translation, node.euler(), node.quaternion, node.scale,
                         duration > 0 ? time / duration : 0, bool(node.follow)});
    }
    for (const ClipId clip : clips) {
        for (const Channel& channel : scene.clips[clip].channels) {
            apply_channel(channel, time, nodes[channel.target.node]);
        }
    }
    for (const NodeId id : dependency_order(scene)) {
        const Object3D& node = scene.nodes[id];
        Mat4 space(1);
        if (node.follow) {
            const Follow& follow = *node.follow;
            const TransportFrames frames(to_spline(scene.nodes[follow.path].path->curve));
            JudgedHistory history;
            history.scene = &scene;
            history.clips = clips;
            history.follower = id;
            history.moves = nodes[follow.path].moves;
            space = follow_frame(frames, follow, judged_state(follow, id, nodes), follow.roll, time,
                                 with_history ? &history : nullptr)
                        .matrix();
        } else if (node.parent != no_id) {
            space = nodes[node.parent].world;
            nodes[id].moves = nodes[id].moves || nodes[node.parent].moves;
        }
        nodes[id].world = space * judged_local(nodes[id], node.rotation_order);
    }
    return nodes;
}

}  // namespace

std::vector<Mat4> judged_world(const Scene& scene, const std::vector<ClipId>& clips, double time) {
    std::vector<Mat4> world;
    for (const JudgedNode& node : judge_nodes(scene, clips, time, true)) {
        world.push_back(node.world);
    }
    return world;
}

Channel random_channel(RandomKeys& random, NodeId node, Property property,
                       const Slice<float>& shared_times) {
    Channel channel{.target = {node, property}};
    const bool packable = property != Property::rotation && width_of(property) > 1;
    if (property == Property::quaternion || (packable && random.below(4) != 0)) {
        const Slice<float> times =
            random.below(2) == 0 ? shared_times : random.times(1 + random.below(9));
        channel.keys = random.packed(width_of(property), random.any<Interp>(), times);
        channel.origin.index = 0;
        if (random.below(6) == 0) {
            edit_curves(channel);
        }
        return channel;
    }
    for (std::uint32_t i = 0; i < width_of(property); ++i) {
        Curve& curve = edit_curves(channel).emplace_back(random.curve(random.below(5)));
        curve.before = random.any<Extrapolation>();
        curve.after = random.any<Extrapolation>();
        curve.muted = random.below(8) == 0;
    }
    return channel;
}

Scene random_scene(RandomKeys& random, std::size_t nodes) {
    Scene scene;
    for (std::size_t i = 0; i < nodes; ++i) {
        add_node(scene, random_node(random));
    }
    // Each node depends only on those before it in a shuffled order.
    std::vector<NodeId> placed = tree_order(scene);
    std::vector<NodeId> paths;
    for (std::size_t i = 0; i < nodes; ++i) {
        std::swap(placed[i], placed[i + random.below(nodes - i)]);
        if (i > 0 && random.below(6) != 0) {
            reparent(scene, placed[i], placed[random.below(i)]);
        }
        Object3D& node = scene.nodes.edit(placed[i]);
        if (!paths.empty() && random.below(15) == 0) {
            node.follow = Follow{.path = paths[random.below(paths.size())],
                                 .look_at = random.below(3) == 0 ? placed[random.below(i)] : no_id,
                                 .up = random.any<FollowUp>(),
                                 .roll = random.number(-90, 90)};
        }
        if (random.below(15) == 0) {
            node.path = PathPart{{.type = PathType::linear, .points = random.points(2)}};
            paths.push_back(placed[i]);
        }
    }
    for (const std::size_t rarity : {2U, 8U}) {
        Clip clip;
        const Slice<float> times = random.times(7);
        for (NodeId id = 0; id < nodes; ++id) {
            const Property turn = random.below(4) == 0 ? Property::rotation : Property::quaternion;
            for (const Property property : {Property::translation, turn, Property::scale}) {
                if (random.below(rarity) == 0) {
                    clip.channels.push_back(random_channel(random, id, property, times));
                }
            }
            if (scene.nodes[id].follow && random.below(rarity) == 0) {
                clip.channels.push_back(
                    random_channel(random, id, Property::follow_progress, times));
            }
        }
        scene.clips.push_back(std::move(clip));
    }
    return scene;
}

Scene random_crowd(RandomKeys& random, std::size_t nodes, Interp interp, bool ragged) {
    Scene scene;
    Clip clip;
    const Slice<float> times = random.times(5);
    for (NodeId id = 0; id < nodes; ++id) {
        const std::size_t joint = id % 50;
        add_node(scene, {.shape = Shape::box},
                 joint == 0 ? no_id : id - 1 - static_cast<NodeId>(random.below(joint)));
        for (const Property property :
             {Property::translation, Property::quaternion, Property::scale}) {
            const Slice<float> own = ragged ? random.times(2 + random.below(6)) : times;
            clip.channels.push_back(Channel{
                {id, property}, random.packed(width_of(property), interp, own), {.index = 0}});
        }
    }
    scene.clips.push_back(std::move(clip));
    return scene;
}

}  // namespace keyline::test
