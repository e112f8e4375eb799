#pragma once

#include <cstdint>
#include <optional>

#include <keyline/anim/clip.hpp>
#include <keyline/base/words.hpp>

namespace keyline {

/// What playback does at the end of its range.
enum class LoopMode : std::uint8_t { loop, ping_pong, once };
template <>
inline constexpr auto words_for<LoopMode> = word_list("loop", "ping-pong", "once");

enum class PlayDirection : std::uint8_t { forward, reverse };

/// The playback clock. All times are in seconds; one that is not finite is ignored.
class Timeline {
public:
    [[nodiscard]] double time() const { return time_; }
    /// Goes to any time, also outside the range, and keeps playing if it was.
    void seek(double time);
    /// Pauses, and moves by whole frames onto a frame; not back past 0.
    void step_frames(int frames, double fps);

    /// That of the clips playing. Setting it leaves the time alone.
    [[nodiscard]] double duration() const { return duration_; }
    void set_duration(double duration);

    /// The part that is played, if not the whole. Its ends may come in either order, and one with
    /// no length is the same as none.
    [[nodiscard]] const std::optional<TimeRange>& loop_range() const { return loop_range_; }
    void set_loop_range(std::optional<TimeRange> range);
    /// The loop range, else from 0 to the duration.
    [[nodiscard]] TimeRange range() const;

    [[nodiscard]] LoopMode mode() const { return mode_; }
    void set_mode(LoopMode mode) { mode_ = mode; }

    /// Seconds played for each second of the clock; above 0.
    [[nodiscard]] double speed() const { return speed_; }
    void set_speed(double speed);

    [[nodiscard]] bool playing() const { return playing_; }
    /// In ping-pong it turns at each end.
    [[nodiscard]] PlayDirection direction() const { return direction_; }
    /// Starts again from the other end if `once` has run out.
    void play(PlayDirection direction = PlayDirection::forward);
    void pause() { playing_ = false; }
    /// Pauses, or plays on in the same direction.
    void toggle();

    /// Plays for `elapsed` seconds of the clock, however many laps that makes. A time outside the
    /// range first goes to where the range starts. Returns whether the time changed.
    bool advance(double elapsed);

private:
    double time_ = 0;
    double duration_ = 0;
    double speed_ = 1;
    std::optional<TimeRange> loop_range_;
    LoopMode mode_ = LoopMode::loop;
    PlayDirection direction_ = PlayDirection::forward;
    bool playing_ = false;
};

}  // namespace keyline
