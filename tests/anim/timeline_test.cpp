#include <cmath>

#include <keyline/anim/timeline.hpp>

#include "support/checks.hpp"

namespace keyline::test {
namespace {

Timeline playing(LoopMode mode, PlayDirection direction = PlayDirection::forward) {
    Timeline timeline;
    timeline.set_duration(2);
    timeline.set_mode(mode);
    timeline.play(direction);
    return timeline;
}

TEST_CASE("playback follows the clock however slow the frames are") {
    for (const LoopMode mode : {LoopMode::loop, LoopMode::ping_pong}) {
        Timeline smooth = playing(mode);
        Timeline slow = playing(mode);
        for (int frame = 0; frame < 52; ++frame) {
            smooth.advance(0.125);
        }
        slow.advance(6.5);
        CHECK(slow.time() == (mode == LoopMode::loop ? 0.5 : 1.5));
        CHECK(smooth.time() == slow.time());
        CHECK(smooth.direction() == slow.direction());
    }
}

TEST_CASE("playing once stops at the end, and plays again from the start") {
    Timeline timeline = playing(LoopMode::once, PlayDirection::reverse);
    CHECK(timeline.time() == 2);
    timeline.set_speed(4);
    CHECK(timeline.advance(1));
    CHECK(timeline.time() == 0);
    CHECK_FALSE(timeline.playing());
    CHECK_FALSE(timeline.advance(1));
    timeline.toggle();
    CHECK(timeline.time() == 2);
}

TEST_CASE("the timeline starts at 0, and can loop just the keyed part") {
    Timeline timeline = playing(LoopMode::loop);
    CHECK(timeline.range() == TimeRange{0, 2});
    timeline.set_loop_range(TimeRange{2, 1.5});
    timeline.advance(0.75);
    CHECK(timeline.time() == 1.75);
    timeline.set_loop_range(TimeRange{1, 1});
    CHECK(timeline.range() == TimeRange{0, 2});
}

TEST_CASE("stepping lands on frames, and stops at 0") {
    Timeline timeline = playing(LoopMode::loop);
    timeline.seek(0.1);
    timeline.step_frames(1, 24);
    CHECK(timeline.time() == 3.0 / 24);
    CHECK_FALSE(timeline.playing());
    timeline.seek(static_cast<float>(7.0 / 24));
    timeline.step_frames(1, 24);
    CHECK(timeline.time() == 8.0 / 24);
    timeline.step_frames(-20, 24);
    CHECK(timeline.time() == 0);
}

TEST_CASE("a time that is not finite is ignored") {
    Timeline timeline = playing(LoopMode::loop);
    timeline.seek(1);
    timeline.seek(std::nan(""));
    CHECK_FALSE(timeline.advance(infinity));
    CHECK(timeline.time() == 1);
}

}  // namespace
}  // namespace keyline::test
