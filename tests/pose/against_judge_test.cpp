// The compiled evaluator against the plain one, and against itself made afresh.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include <hwy/targets.h>

#include <keyline/anim/insert_key.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/tree.hpp>

#include "pose/judge.hpp"
#include "support/checks.hpp"

namespace keyline::test {
namespace {

/// Runs `check` once with each set of kernels that the machine can run.
void on_each_instruction_set(auto check) {
    std::set<std::string> tried;
    for (std::int64_t left = hwy::SupportedTargets(); left != 0; left &= left - 1) {
        hwy::SetSupportedTargetsForTest(left);
        const std::string name = pose_instruction_set();
        if (tried.insert(name).second) {
            CAPTURE(name);
            check();
        }
    }
    hwy::SetSupportedTargetsForTest(0);
    CHECK(tried.contains(pose_instruction_set()));
}

/// The worst error of any node, relative to the size of the numbers that placed it.
double error_from_judge(const Evaluator& evaluator, double time, auto world_of) {
    const Scene& scene = evaluator.scene();
    const std::vector<Mat4> judged =
        judged_world(scene, {evaluator.clips().begin(), evaluator.clips().end()}, time);
    double size = 1;
    double error = 0;
    for (const NodeId id : tree_order(scene)) {
        size = std::max(size, gap(judged[id], Mat4(0)));
        const double own = gap(world_of(id), judged[id]);
        error = own <= error ? error : (std::isnan(own) ? infinity : own);
    }
    return error / size;
}

double pose_error(Evaluator& evaluator, double time) {
    const Pose& pose = evaluator.evaluate(time);
    return error_from_judge(evaluator, time, [&](NodeId id) { return pose.world(id); });
}

bool same_world(const Pose& a, const Pose& b) {
    return std::ranges::all_of(tree_order(a.scene()), [&](NodeId id) {
        return a.world_rows(id) == b.world_rows(id) && a.moves(id) == b.moves(id);
    });
}

Scene one_channel(Property property, const PackedKeys& keys) {
    Scene scene;
    Clip clip;
    clip.channels.push_back(Channel{{add_node(scene, {}), property}, keys});
    scene.clips.push_back(clip);
    return scene;
}

void edit_at_random(RandomKeys& random, Scene& scene) {
    const std::vector<NodeId> nodes = tree_order(scene);
    const NodeId node = nodes[random.below(nodes.size())];
    SharedList<Channel>& channels = scene.clips.edit(random.below(2)).channels;
    const std::size_t index = random.below(channels.size());
    const Target target = channels[index].target;
    switch (random.below(9)) {
        case 0:
            channels.set(index,
                         random_channel(random, target.node, target.property, random.times(4)));
            break;
        case 1:
            for (Curve& curve : edit_curves(channels.edit(index))) {
                for (Key& key : curve.keys) {
                    key.time += 2;
                }
            }
            break;
        case 2:
            insert_key(channels.edit(index), random.number(0, 3));
            break;
        case 3:
            for (Curve& curve : edit_curves(channels.edit(index))) {
                curve.muted = !curve.muted;
            }
            break;
        case 4:
            add_node(scene, {.translation = random.point()}, node);
            break;
        case 5:
            reparent(scene, node, no_id);
            break;
        case 6:
            for (const NodeId id : nodes) {
                if (scene.nodes[id].path && random.below(2) == 0) {
                    scene.nodes.edit(id).path.edit().curve.points[0] = random.point();
                }
            }
            break;
        default:
            for (int i = 0; i < 6; ++i) {
                scene.nodes.edit(nodes[random.below(nodes.size())]).translation = random.point();
            }
    }
}

TEST_CASE("random scenes are posed as the judge has them") {
    on_each_instruction_set([] {
        RandomKeys random(11);
        for (int trial = 0; trial < 25; ++trial) {
            CAPTURE(trial);
            Evaluator evaluator(
                random_scene(random, 1 + random.below(70)),
                trial % 3 == 0 ? std::vector<ClipId>{1, 0} : std::vector<ClipId>{0, 1});
            for (int i = 0; i < 4; ++i) {
                CHECK(pose_error(evaluator, random.number(-1, 5)) < 1e-5);
            }
        }
    });
}

TEST_CASE("crowds are posed as the judge has them, on their keys and between") {
    on_each_instruction_set([] {
        RandomKeys random(12);
        for (const Interp interp : {Interp::step, Interp::linear, Interp::cubic}) {
            for (const bool ragged : {false, true}) {
                const Scene scene = random_crowd(random, 700, interp, ragged);
                Evaluator evaluator(scene, {0});
                for (const float key : scene.clips[0].channels[4].packed()->times) {
                    CHECK(pose_error(evaluator, key) < 2e-6);
                    CHECK(pose_error(evaluator, key - random.number(0, 0.3)) < 2e-6);
                }
                CHECK(pose_error(evaluator, 1e300) < 2e-6);
            }
        }
    });
}

TEST_CASE("slerp is true at every angle, up to half a turn") {
    on_each_instruction_set([] {
        for (const double degrees : {0.0, 1e-4, 1.0, 90.0, 179.9, 180.1, 359.0}) {
            const glm::vec4 end(xyzw(glm::angleAxis(glm::radians(degrees), Vec3(0.6, 0, 0.8))));
            Evaluator evaluator(
                one_channel(Property::quaternion,
                            {Interp::linear, 4, Slice<float>({0, 1}),
                             Slice<float>({0, 0, 0, 1, end.x, end.y, end.z, end.w})}),
                {0});
            for (const double u : {0.1, 0.25, 0.6, 0.9999}) {
                const double turned = u * std::remainder(degrees, 360);
                const Quat expected = glm::angleAxis(glm::radians(turned), Vec3(0.6, 0, 0.8));
                CHECK(gap(evaluator.evaluate(u).world(0), glm::mat4_cast(expected)) < 2e-6);
            }
        }
    });
}

TEST_CASE("no digits are lost hours into a clip") {
    Evaluator evaluator(
        one_channel(Property::translation, {Interp::linear, 3, Slice<float>({20000, 20000.5F}),
                                            Slice<float>({0, 0, 0, 1, 0, 0})}),
        {0});
    CHECK(gap(evaluator.evaluate(20000.123456).world(0)[3].x, 0.246912) < 1e-7);
}

TEST_CASE("one long channel among short ones is posed as the judge has it") {
    RandomKeys random(13);
    Scene scene = random_crowd(random, 40, Interp::linear, true);
    scene.clips.edit(0).channels.edit(9).keys =
        random.packed(3, Interp::linear, random.times(2000));
    Evaluator evaluator(scene, {0});
    for (const double time : {0.7, 2.0, 333.3}) {
        CHECK(pose_error(evaluator, time) < 2e-6);
    }
}

TEST_CASE("world_at agrees with the judge in double precision") {
    RandomKeys random(14);
    for (int trial = 0; trial < 20; ++trial) {
        const Evaluator evaluator(random_scene(random, 50), {0, 1});
        const double time = random.number(-1, 5);
        CHECK(error_from_judge(evaluator, time,
                               [&](NodeId id) { return evaluator.world_at(id, time); }) < 1e-10);
    }
}

TEST_CASE("an updated evaluator gives the very pose that a new one does") {
    RandomKeys random(15);
    for (const std::size_t nodes : {40U, 40U, 80U, 80U, 1300U}) {
        std::vector<Scene> history{random_scene(random, nodes)};
        Evaluator evaluator(history.back(), {0, 1});
        double time = 0;
        for (int step = 0; step < (nodes < 100 ? 120 : 30); ++step) {
            CAPTURE(step);
            if (history.size() > 1 && random.below(4) == 0) {
                history.pop_back();
            } else {
                history.push_back(history.back());
                edit_at_random(random, history.back());
            }
            evaluator.update(history.back(), {0, 1});
            if (random.below(4) != 0) {
                time = random.below(3) == 0 ? random.number(-1, 5) : time;
                CHECK(same_world(evaluator.evaluate(time),
                                 Evaluator(history.back(), {0, 1}).evaluate(time)));
            }
        }
    }
}

TEST_CASE("a large crowd is the same on several threads, and a small one uses one") {
    RandomKeys random(16);
    Evaluator evaluator(random_crowd(random, 50'000, Interp::linear, false), {0});
    evaluator.set_threads(1);
    const Pose alone = evaluator.evaluate(0.8);
    CHECK(evaluator.threads_used() == 1);
    evaluator.set_threads(3);
    for (int step = 0; step < 5; ++step) {
        const Revision before = evaluator.evaluate(step * 0.1).geometry_revision();
        CHECK(same_world(evaluator.evaluate(0.8), alone));
        CHECK(evaluator.pose().geometry_revision() != before);
    }
    CHECK(evaluator.threads_used() == 3);

    evaluator.update(random_crowd(random, 2000, Interp::linear, false), {0});
    CHECK(pose_error(evaluator, 1) < 2e-6);
    CHECK(evaluator.threads_used() == 1);
}

}  // namespace
}  // namespace keyline::test
