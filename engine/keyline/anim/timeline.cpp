#include <keyline/anim/timeline.hpp>

#include <algorithm>
#include <cmath>

namespace keyline {
namespace {

/// A time this close to a frame, in frames, is on it: n / fps * fps need not give n, least of all
/// for a key whose time was stored as a float.
constexpr double on_frame = 1e-3;

PlayDirection opposite(PlayDirection direction) {
    return direction == PlayDirection::forward ? PlayDirection::reverse : PlayDirection::forward;
}

}  // namespace

void Timeline::seek(double time) {
    if (std::isfinite(time)) {
        time_ = time;
    }
}

void Timeline::step_frames(int frames, double fps) {
    pause();
    const double frame = time_ * fps;
    const double from = frames > 0   ? std::floor(frame + on_frame)
                        : frames < 0 ? std::ceil(frame - on_frame)
                                     : std::round(frame);
    seek(std::max((from + frames) / fps, std::min(time_, 0.0)));
}

void Timeline::set_duration(double duration) {
    if (std::isfinite(duration)) {
        duration_ = std::max(duration, 0.0);
    }
}

void Timeline::set_loop_range(std::optional<TimeRange> range) {
    if (!range || range->length() == 0) {
        loop_range_.reset();
    } else if (std::isfinite(range->length())) {
        loop_range_ = {std::min(range->start, range->end), std::max(range->start, range->end)};
    }
}

TimeRange Timeline::range() const {
    return loop_range_.value_or(TimeRange{0, duration_});
}

void Timeline::set_speed(double speed) {
    if (std::isfinite(speed) && speed > 0) {
        speed_ = speed;
    }
}

void Timeline::play(PlayDirection direction) {
    direction_ = direction;
    playing_ = true;
    const auto [start, end] = range();
    const bool forward = direction == PlayDirection::forward;
    if (mode_ == LoopMode::once && (forward ? time_ >= end : time_ <= start)) {
        time_ = forward ? start : end;
    }
}

void Timeline::toggle() {
    if (playing_) {
        pause();
    } else {
        play(direction_);
    }
}

bool Timeline::advance(double elapsed) {
    const TimeRange played = range();
    const double length = played.length();
    if (!playing_ || length <= 0 || elapsed <= 0 || !std::isfinite(elapsed * speed_)) {
        return false;
    }
    // Measured from the end that playback set out from, so that both directions are one case.
    const double since =
        direction_ == PlayDirection::forward ? time_ - played.start : played.end - time_;
    double travelled = (since >= 0 && since <= length ? since : 0) + elapsed * speed_;
    if (mode_ == LoopMode::loop) {
        travelled = std::fmod(travelled, length);
    } else if (mode_ == LoopMode::ping_pong) {
        travelled = std::fmod(travelled, 2 * length);
        if (travelled >= length) {
            travelled -= length;
            direction_ = opposite(direction_);
        }
    } else if (travelled >= length) {
        playing_ = false;
    }
    const double before = time_;
    const double unclamped =
        direction_ == PlayDirection::forward ? played.start + travelled : played.end - travelled;
    time_ = std::clamp(unclamped, played.start, played.end);
    return time_ != before;
}

}  // namespace keyline
