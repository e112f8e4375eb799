#include <keyline/pose/follow.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <utility>
#include <vector>

#include <keyline/curves/path_spline.hpp>

#include "support/checks.hpp"
#include "support/random_paths.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

constexpr double ride_seconds = 10;

/// A follower that covers its path in ten seconds, with `change` applied to its state at each time.
class Ride : public FollowMotion {
public:
    using Change = std::function<void(FollowState&, double)>;

    Ride(const Path& path, Follow follow, Change change = {}, bool moves = false)
        : path_(to_spline(path)),
          follow_(std::move(follow)),
          change_(std::move(change)),
          moves_(moves) {}

    [[nodiscard]] FollowState at(double time) const override {
        FollowState state{.progress = time / ride_seconds};
        if (change_) {
            change_(state, time);
        }
        return state;
    }
    [[nodiscard]] bool path_moves() const override { return moves_; }

    [[nodiscard]] CurveFrame frame(double time, double roll = 0) const {
        const Transform placed = follow_frame(path_, follow_, at(time), roll, time, this);
        return {placed.translation, placed.rotation * Vec3(0, 0, -1),
                placed.rotation * Vec3(0, 1, 0)};
    }

    /// The most degrees that up turns in a step, and the most that the horizon tilts while the gaze
    /// is within 70 degrees of horizontal.
    [[nodiscard]] std::pair<double, double> worst_turn_and_tilt(int steps = 1000) const {
        double turn = 0;
        double tilt = 0;
        CurveFrame last = frame(0);
        for (int i = 1; i <= steps; ++i) {
            const CurveFrame next = frame(ride_seconds * i / steps);
            turn = std::max(turn, radians_between(last.up, next.up));
            REQUIRE(std::isfinite(next.up.y));
            if (std::abs(next.forward.y) <= std::sin(glm::radians(70.0))) {
                tilt = std::max(tilt, std::abs(next.roll_towards({0, 1, 0})));
            }
            last = next;
        }
        return {glm::degrees(turn), glm::degrees(tilt)};
    }

private:
    TransportFrames path_;
    Follow follow_;
    Change change_;
    bool moves_;
};

Path ring(const Vec3& x, const Vec3& y, const Vec3& center = Vec3(0)) {
    Path path = to_bezier_path(nurbs_circle(center, x, y).to_spline());
    path.closed = true;
    return path;
}

/// Of radius 5, turning left as seen from above.
Path flat_ring() {
    return ring({5, 0, 0}, {0, 0, -5});
}

Ride::Change looking_at(const Vec3& target) {
    return [target](FollowState& state, double /*time*/) { state.target = target; };
}

}  // namespace

TEST_CASE("follow: speed is constant however unevenly the points lie") {
    const Ride ride({.points = {{0, 0, 0}, {0.2, 0, 0}, {0.4, 0.1, 0}, {20, 1, -3}, {21, 4, -12}}},
                    {});
    Extent<double> steps;
    for (int i = 0; i < 1000; ++i) {
        steps.extend(
            glm::distance(ride.frame(i / 100.0).position, ride.frame(i / 100.0 + 1e-4).position));
    }
    CHECK(steps.max / steps.min < 1 + 1e-5);
}

TEST_CASE("follow: progress wraps on a closed path and holds on an open one") {
    CHECK(gap(Ride(flat_ring(), {}).frame(-7.5).position, Vec3(0, 0, -5)) < 1e-9);
    const Path line{.type = PathType::linear, .points = {{0, 0, 0}, {1, 0, 0}, {9, 0, 0}}};
    CHECK(Ride(line, {}).frame(25).position.x == 9);
    CHECK(gap(Ride(line, {}).frame(5).position.x, 4.5) < 1e-12);
    CHECK(Ride(line, {.speed = FollowSpeed::parametric}).frame(5).position.x == 1);
    CHECK(gap(Ride(line, {}).frame(5, 90).up, Vec3(0, 0, -1)) < 1e-12);
}

TEST_CASE("follow: a level view goes round a loop without a jump, wherever the loop starts") {
    for (int degrees = 0; degrees < 360; degrees += 45) {
        for (const double lean : {0.0, 1e-7, 0.1, 0.3}) {
            const Quat turn = glm::angleAxis(lean, Vec3(0, 0, 1)) * from_euler({degrees, 0, 0});
            const Ride ride(ring(turn * Vec3(0, -5, 0), turn * Vec3(0, 0, -5)), {});
            const auto [turned, tilt] = ride.worst_turn_and_tilt();
            CHECK(turned < 3.2);
            CHECK(tilt < 1e-6);
        }
    }
}

TEST_CASE("follow: a level view enters and leaves a steep stretch at an even rate of roll") {
    const Ride ride(ring({1, -5, 0}, {0, 0, -5}), {});
    const double h = 0.002;
    double worst = 0;
    for (int i = 0; i < 2500; ++i) {
        const double t = i * h;
        worst = std::max(worst, glm::length(ride.frame(t - h).up + ride.frame(t + h).up -
                                            2.0 * ride.frame(t).up));
    }
    CHECK(worst / (h * h) < 40);
}

TEST_CASE("follow: level is the world's, whatever places the path") {
    RandomPaths random(22);
    for (const Vec3& scale : {Vec3(2), Vec3(-1, 1, 1), Vec3(1, 3, 0.5)}) {
        const Mat4 world = Transform{random.point(), from_euler({80, 30, 0}), scale}.matrix();
        const auto place = [&](FollowState& state, double /*time*/) { state.path_world = world; };
        const Ride ride(flat_ring(), {}, place);
        CHECK(gap(ride.frame(0).position, transform_point(world, {5, 0, 0})) < 1e-12);
        CHECK(gap(ride.frame(0).forward, glm::normalize(Mat3(world) * Vec3(0, 0, -1))) < 1e-12);
        const auto [turn, tilt] = ride.worst_turn_and_tilt();
        CHECK(turn < 8);
        CHECK(tilt < 1e-6);
        const Ride carried(ring({0, 0, 5}, {5, 0, 0}), {.up = FollowUp::transport}, place);
        CHECK(std::abs(carried.frame(0).roll_towards({0, 1, 0})) < 1e-9);
    }
}

TEST_CASE("follow: a gaze passes straight over its target without a jump") {
    const Path overhead{.points = {{-8, 4, 0}, {8, 4, 0}}};
    const auto [turn, tilt] = Ride(overhead, {}, looking_at(Vec3(0))).worst_turn_and_tilt();
    CHECK(turn < 3);
    CHECK(tilt < 1e-6);

    // Here the follower stands still, and the target passes above it on a curve.
    const Ride watcher({.points = {Vec3(0)}}, {}, [](FollowState& state, double time) {
        state.target = Vec3(time - 5, 3, 0.3 * (time - 5) * (time - 5));
    });
    CHECK(watcher.worst_turn_and_tilt().first < 3);
    CHECK(watcher.worst_turn_and_tilt().second < 1e-6);
}

TEST_CASE("follow: a path that tumbles through the vertical turns its follower without a jump") {
    const auto tumble = [](FollowState& state, double time) {
        state.path_world = Transform{.rotation = from_euler({36 * time, 0, 0})}.matrix();
    };
    for (const FollowUp up : {FollowUp::level, FollowUp::transport}) {
        const Ride ride({.points = {{0, 0, 0}, {0, 0, -5}}}, {.up = up}, tumble, true);
        CHECK(ride.worst_turn_and_tilt().first < 4);
    }
}

TEST_CASE("follow: a transported view is upside down at the top of a loop") {
    const Ride ride(ring({0, -5, 0}, {0, 0, -5}), {.up = FollowUp::transport});
    CHECK(gap(ride.frame(0).up, Vec3(0, 1, 0)) < 1e-9);
    CHECK(gap(ride.frame(5).up, Vec3(0, -1, 0)) < 1e-9);
}

TEST_CASE("follow: a transported gaze at a target does not twist, and has no seam") {
    const Follow follow{.up = FollowUp::transport};
    const Ride over({.points = {{0, 4, 8}, {0, 4, -8}}}, follow, looking_at(Vec3(0)));
    for (const double time : {0.0, 5.0, 10.0}) {
        CHECK(gap(over.frame(time).right(), Vec3(1, 0, 0)) < 1e-9);
    }
    // Round a target below, the twist is even, so spreading it leaves the horizon level.
    CHECK(Ride(flat_ring(), follow, looking_at({0, -6, 0})).worst_turn_and_tilt(50).second < 0.05);
}

TEST_CASE("follow: the bank is in proportion to speed squared over radius, into the turn") {
    const double sideways = std::numbers::pi * std::numbers::pi / 5;
    const auto lean = [](const Ride& ride, double time) {
        return -glm::degrees(ride.frame(time).roll_towards({0, 1, 0}));
    };
    const Ride left(flat_ring(), {.bank = 4});
    const Ride right(ring({5, 0, 0}, {0, 0, 5}), {.bank = 4}, [](FollowState& state, double time) {
        state.progress = std::clamp(time / 5, 0.0, 1.0);
    });
    for (const double time : {0.0, 1.3, 5.0}) {
        CHECK(gap(lean(left, time), 4 * sideways) < 1e-5);
        CHECK(gap(lean(right, time), -16 * sideways) < 1e-5);
    }
    CHECK(left.frame(0).up.x < 0);
    CHECK(gap(lean(right, 6), 0) < 1e-9);

    // A path that turns as fast as its follower doubles the speed.
    const auto spin = [](FollowState& state, double time) {
        state.path_world = Transform{.rotation = from_euler({0, 36 * time, 0})}.matrix();
    };
    CHECK(gap(lean(Ride(flat_ring(), {.bank = 4}, spin, true), 2), 16 * sideways) < 0.01);
}

TEST_CASE("follow: nothing degenerate makes a frame that is not a rotation") {
    const auto crush = [](FollowState& state, double /*time*/) {
        state.path_world = Transform{.scale = Vec3(0)}.matrix();
    };
    const std::vector<Path> paths{{.points = {Vec3(1)}},
                                  {.points = {Vec3(1), Vec3(1)}, .closed = true},
                                  {.points = {{0, 0, 0}, {0, 5, 0}}},
                                  {.points = {{0, 0, 0}, {0, 5, 0}}, .closed = true}};
    for (const Path& path : paths) {
        for (const FollowUp up : {FollowUp::level, FollowUp::transport}) {
            for (const Ride::Change& change :
                 {Ride::Change(), Ride::Change(crush), looking_at(path.points[0])}) {
                const Ride ride(path, {.up = up, .bank = 3}, change);
                for (const double time : {-1.0, 0.0, 5.0, 10.0, 1e12}) {
                    CHECK(gap(glm::length(ride.frame(time).right()), 1) < 1e-9);
                }
            }
        }
    }
}
