#include <keyline/pose/compiled/placing.hpp>

#include <array>
#include <map>
#include <memory_resource>
#include <vector>

#include <keyline/pose/follow.hpp>

namespace keyline {
namespace {

/// Room on the stack for the frames of some twenty followers that place one another.
constexpr std::size_t follower_scratch_bytes = 4096;

/// A node's world matrix is `below` in the frame of `follower`, or in the world if there is none.
struct ChainToFollower {
    Mat4 below{1};
    NodeId follower = no_id;
};

ChainToFollower climb(const Motion& motion, NodeId node, double time) {
    ChainToFollower chain;
    for (; node != no_id; node = motion.scene().nodes[node].parent) {
        chain.below = motion.local(node, time).matrix() * chain.below;
        if (motion.scene().nodes[node].follow) {
            chain.follower = node;
            break;
        }
    }
    return chain;
}

FollowState follow_state(const Motion& motion, NodeId follower, double time, const Mat4& path_world,
                         const Mat4& target_world) {
    FollowState state{path_world, motion.value({follower, Property::follow_progress}, 0, time)};
    if (motion.scene().nodes[follower].follow->look_at != no_id) {
        state.target = Vec3(target_world[3]);
    }
    return state;
}

Mat4 frame_from(const Motion& motion, NodeId follower, double time, const FollowState& state,
                const FollowMotion* at_other_times) {
    const Follow& follow = *motion.scene().nodes[follower].follow;
    const double roll = motion.value({follower, Property::follow_roll}, 0, time);
    return follow_frame(motion.frames(follow.path), follow, state, roll, time, at_other_times)
        .matrix();
}

/// `frame_of(follower, path_world, target_world)` is called once for each follower on the way,
/// after those that place it.
Mat4 world_through_followers(const Motion& motion, NodeId node, double time, auto frame_of) {
    const ChainToFollower own = climb(motion, node, time);
    if (own.follower == no_id) {
        return own.below;
    }
    std::array<std::byte, follower_scratch_bytes> scratch;
    std::pmr::monotonic_buffer_resource memory(scratch.data(), scratch.size());
    std::pmr::map<NodeId, Mat4> frames({{no_id, Mat4(1)}}, &memory);
    std::pmr::vector<NodeId> waiting({own.follower}, &memory);
    while (!waiting.empty()) {
        const NodeId follower = waiting.back();
        const Follow& follow = *motion.scene().nodes[follower].follow;
        const ChainToFollower path = climb(motion, follow.path, time);
        const ChainToFollower target = climb(motion, follow.look_at, time);
        if (!frames.contains(path.follower)) {
            waiting.push_back(path.follower);
        } else if (!frames.contains(target.follower)) {
            waiting.push_back(target.follower);
        } else {
            frames[follower] = frame_of(follower, frames[path.follower] * path.below,
                                        frames[target.follower] * target.below);
            waiting.pop_back();
        }
    }
    return frames[own.follower] * own.below;
}

/// A follower's past and future. Others met on the way are placed without theirs, or the cost
/// would multiply at each one.
class FollowerOverTime final : public FollowMotion {
public:
    FollowerOverTime(const Motion& motion, NodeId follower)
        : motion_(motion), follower_(follower), follow_(*motion.scene().nodes[follower].follow) {}

    [[nodiscard]] FollowState at(double time) const override {
        const auto plain_frame = [&](NodeId other, const Mat4& path, const Mat4& target) {
            return frame_from(motion_, other, time,
                              follow_state(motion_, other, time, path, target), nullptr);
        };
        return follow_state(motion_, follower_, time,
                            world_through_followers(motion_, follow_.path, time, plain_frame),
                            world_through_followers(motion_, follow_.look_at, time, plain_frame));
    }

    [[nodiscard]] bool path_moves() const override {
        for (NodeId id = follow_.path; id != no_id; id = motion_.scene().nodes[id].parent) {
            if (motion_.moves_itself(id)) {
                return true;
            }
        }
        return false;
    }

private:
    const Motion& motion_;
    NodeId follower_;
    const Follow& follow_;
};

}  // namespace

Mat4 world_matrix(const Motion& motion, NodeId node, double time) {
    return world_through_followers(motion, node, time,
                                   [&](NodeId follower, const Mat4& path, const Mat4& target) {
                                       return follower_frame(motion, follower, time, path, target);
                                   });
}

Mat4 follower_frame(const Motion& motion, NodeId follower, double time, const Mat4& path_world,
                    const Mat4& target_world) {
    const FollowerOverTime over_time(motion, follower);
    return frame_from(motion, follower, time,
                      follow_state(motion, follower, time, path_world, target_world), &over_time);
}

}  // namespace keyline
