// A level horizon cannot be kept through the vertical: the heading of a gaze that passes over the
// pole flips by half a turn at once, and no rule that looks at the gaze alone avoids that. So a
// steep gaze looks at where it came from and where it is going.
//
// Along a path that stands still, that is the whole steep stretch: the frame is the transported
// one, rolled smoothly from the level at its entry to the level at its exit. Any other gaze is
// known only through time, and takes its heading from the mean over the seconds around it.
#include <keyline/pose/follow.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

#include <keyline/curves/forms.hpp>

namespace keyline {
namespace {

constexpr Vec3 world_up{0, 1, 0};
constexpr double half_turn = std::numbers::pi;

/// The horizon is level up to this angle from the horizontal.
constexpr double steepest_level = glm::radians(70.0);
/// From this angle on, a heading is wholly the mean.
constexpr double wholly_steep = glm::radians(85.0);
/// The mean is taken at fixed times this far apart, and over this many of them each way.
constexpr double heading_interval = 1.0 / 24;
constexpr std::size_t heading_reach = 24;

/// Differences in time, in seconds. That for progress is short enough to tell the sides of a key
/// apart, and that for a moving path long enough to smooth over its keys.
constexpr double progress_step = 1e-6;
constexpr double path_step = 0.05;
/// Progress that changes by more laps a second than this has jumped, at a step key.
constexpr double fastest_progress = 1e3;
constexpr double steepest_bank = 90;

double wrap_angle(double radians) {
    return std::remainder(radians, 2 * half_turn);
}

/// Where a follower at parameter `t` stands, and where it looks, with a level horizon.
CurveFrame level_gaze(const Spline& spline, double t, const FollowState& state) {
    const Vec3 position = transform_point(state.path_world, spline.position(t));
    const Vec3 ahead = CurveFrame().forward;
    const Vec3 travel = unit_or(Mat3(state.path_world) * unit_or(spline.tangent(t), ahead), ahead);
    return level_frame(position, state.target ? unit_or(*state.target - position, travel) : travel);
}

/// `gaze` with its heading drawn towards the mean of `gaze_at` around `time`, the more the steeper
/// it is.
template <class GazeAt>
CurveFrame steadied(const CurveFrame& gaze, double time, GazeAt gaze_at) {
    const double steepness = std::asin(std::min(std::abs(gaze.forward.y), 1.0));
    if (steepness <= steepest_level) {
        return gaze;
    }
    const auto heading_of = [](const CurveFrame& frame) {
        return std::atan2(-frame.right().z, frame.right().x);
    };
    const double first = std::floor(time / heading_interval) - (heading_reach - 1);
    std::array<double, 2 * heading_reach> headings{};
    double previous = 0;
    double sum = 0;
    double total = 0;
    for (std::size_t i = 0; i < headings.size(); ++i) {
        const double then = (first + static_cast<double>(i)) * heading_interval;
        const double heading = heading_of(gaze_at(then));
        headings[i] = i == 0 ? heading : headings[i - 1] + wrap_angle(heading - previous);
        previous = heading;
        const double weight =
            1 - smoothstep(std::abs(then - time) / (heading_reach * heading_interval));
        sum += weight * headings[i];
        total += weight;
    }
    const double nearby = (headings[heading_reach - 1] + headings[heading_reach]) / 2;
    const double own = nearby + wrap_angle(heading_of(gaze) - nearby);
    const double share = smoothstep((steepness - steepest_level) / (wholly_steep - steepest_level));
    // Looking down, a roll is a turn about +Y, and looking up it is one about -Y.
    return total > 0 ? gaze.rolled((sum / total - own) * (gaze.forward.y < 0 ? share : -share))
                     : gaze;
}

/// One end of a steep stretch: the roll from the transported frame to the level one.
struct StretchEnd {
    double distance = 0;
    double roll = 0;
    double roll_rate = 0;  ///< per unit of length
};

StretchEnd stretch_end(const TransportFrames& path, std::size_t station, const Vec3& vertical,
                       Approach outside) {
    const auto& [t, untwisted] = path.stations()[station];
    const double distance = path.lengths().length_at(t);
    const double twist_rate = path.twist() / path.lengths().length();
    // A level frame turns about its gaze at the sideways curvature times the tangent of its pitch.
    const Vec3 side = glm::cross(untwisted.forward, vertical);
    const double rate = glm::dot(untwisted.forward, vertical) *
                        glm::dot(path.spline().curvature_vector(t, outside), side) /
                        glm::dot(side, side);
    return {distance, untwisted.rolled(twist_rate * distance).roll_towards(vertical),
            rate - twist_rate};
}

/// The up direction at `t` in the path's own space, if that lies in a steep stretch.
std::optional<Vec3> up_through_stretch(const TransportFrames& path, double t,
                                       const Vec3& vertical) {
    const auto stations = path.stations();
    const std::size_t count = stations.size();
    // The neighbour of a steep station is steeper than the level limit too.
    const double limit = std::sin(steepest_level + TransportFrames::station_turn);
    const auto steep = [&](std::size_t i) {
        return std::abs(glm::dot(stations[i].frame.forward, vertical)) > limit;
    };
    const std::size_t before = path.station_before(t);
    const std::size_t after = std::min(before + 1, count - 1);
    const double length = path.lengths().length();
    if (!(length > 0) || (!steep(before) && !steep(after))) {
        return std::nullopt;
    }
    const bool closed = path.spline().closed();
    std::optional<StretchEnd> entry;
    for (std::size_t step = 0; !entry && step < (closed ? count : before + 1); ++step) {
        if (const std::size_t i = (before + count - step) % count; !steep(i)) {
            entry = stretch_end(path, i, vertical, Approach::before);
            entry->distance -= step > before ? length : 0;
        }
    }
    std::optional<StretchEnd> exit;
    for (std::size_t step = 0; !exit && step < (closed ? count : count - after); ++step) {
        if (const std::size_t i = (after + step) % count; !steep(i)) {
            exit = stretch_end(path, i, vertical, Approach::after);
            exit->distance += after + step >= count ? length : 0;
        }
    }
    // A path that starts or ends steeply has no level there to meet, and keeps the roll it has.
    const CurveFrame& start = stations[0].frame;
    const double own_roll = start.roll_towards(level_frame(Vec3(0), start.forward, vertical).up);
    const StretchEnd from = entry.value_or(StretchEnd{0, exit ? exit->roll : own_roll});
    const StretchEnd to = exit.value_or(StretchEnd{length, from.roll});
    const double span = to.distance - from.distance;
    const auto slope = [&](const StretchEnd& end) {
        return std::clamp(end.roll_rate * span, -half_turn, half_turn);
    };
    const CubicHermite<double> roll{from.roll, slope(from),
                                    from.roll + wrap_angle(to.roll - from.roll), slope(to)};
    const double fraction = span > 0 ? (path.lengths().length_at(t) - from.distance) / span : 0;
    return path.at(t).rolled(to_bezier(roll).position(fraction)).up;
}

/// Whether a matrix scales all directions alike, and so keeps angles.
bool keeps_angles(const Mat3& matrix) {
    constexpr double float_rounding = 1e-5;
    const Mat3 square = glm::transpose(matrix) * matrix;
    const Mat3 error = square - Mat3(square[0][0]);
    return glm::length(error[0]) + glm::length(error[1]) + glm::length(error[2]) <
           float_rounding * square[0][0];
}

/// `gaze` with its up taken from a direction in the path's own space.
CurveFrame with_path_up(const CurveFrame& gaze, const FollowState& now, const Vec3& up) {
    return level_frame(gaze.position, gaze.forward, unit_or(Mat3(now.path_world) * up, gaze.up));
}

/// The roll from level that a gaze at the target gathers by parameter `t`, if it never twists and
/// the target stands where it is now. On a closed path, the roll of a lap is taken out evenly.
double gathered_roll(const TransportFrames& path, double t, const FollowState& now,
                     const CurveFrame& gaze) {
    const auto roll_between = [](const CurveFrame& from, const CurveFrame& to) {
        return to.roll_towards(transport_frame(from, from.position, to.forward).up);
    };
    const auto stations = path.stations();
    const std::size_t reached = path.station_before(t);
    const bool closed = path.spline().closed() && path.lengths().length() > 0;
    CurveFrame last = level_gaze(path.spline(), path.spline().start(), now);
    double so_far = 0;
    double here = 0;
    for (std::size_t i = 0; i < (closed ? stations.size() : reached + 1); ++i) {
        const Vec3 position = transform_point(now.path_world, stations[i].frame.position);
        const CurveFrame next =
            level_frame(position, unit_or(*now.target - position, last.forward));
        so_far += roll_between(last, next);
        last = next;
        if (i == reached) {
            here = so_far + roll_between(last, gaze);
        }
    }
    return closed ? here - so_far * path.lengths().length_at(t) / path.lengths().length() : here;
}

/// The acceleration that turning gives, in the world: from the path's bends and its own motion.
Vec3 turning_acceleration(const TransportFrames& path, FollowSpeed speed, double t, double time,
                          const FollowMotion& motion) {
    const Spline& spline = path.spline();
    const FollowState now = motion.at(time);
    double rate = 0;
    // Of the two sides of a key, the one that moves counts, so that a loop's seam does not show.
    for (const double step : {-progress_step, progress_step}) {
        const double side = (motion.at(time + step).progress - now.progress) / step;
        if (std::abs(side) > std::abs(rate) && std::abs(side) < fastest_progress) {
            rate = side;
        }
    }
    if (!spline.closed() && (now.progress < 0 || now.progress > 1)) {
        rate = 0;
    }
    const Vec3 velocity = speed == FollowSpeed::constant
                              ? spline.tangent(t) * (rate * path.lengths().length())
                              : spline.velocity(t) * (rate * (spline.end() - spline.start()));
    Vec3 acceleration =
        Mat3(now.path_world) * spline.curvature_vector(t) * glm::dot(velocity, velocity);
    if (motion.path_moves()) {
        const Mat4 earlier = motion.at(time - path_step).path_world - now.path_world;
        const Mat4 later = motion.at(time + path_step).path_world - now.path_world;
        const Vec3 carried = transform_point(later + earlier, spline.position(t)) / path_step;
        const Vec3 coriolis = Mat3(later - earlier) * velocity;
        acceleration += (carried + coriolis) / path_step;
    }
    return acceleration;
}

}  // namespace

double follow_parameter(const ArcLength& path, FollowSpeed speed, double progress) {
    const Spline& spline = path.spline();
    progress = spline.closed() ? progress - std::floor(progress) : std::min(progress, 1.0);
    progress = progress > 0 ? progress : 0;
    return speed == FollowSpeed::constant ? path.parameter_at(progress * path.length())
                                          : blend(spline.start(), spline.end(), progress);
}

Transform follow_frame(const TransportFrames& path, const Follow& follow, const FollowState& now,
                       double roll, double time, const FollowMotion* motion) {
    const Spline& spline = path.spline();
    const Mat3 axes(now.path_world);
    const double t = follow_parameter(path.lengths(), follow.speed, now.progress);
    const bool path_moves = motion != nullptr && motion->path_moves();
    CurveFrame frame = level_gaze(spline, t, now);

    if (follow.up == FollowUp::transport) {
        const auto start_at = [&](double then) {
            return level_gaze(spline, spline.start(), motion->at(then));
        };
        const CurveFrame level = level_gaze(spline, spline.start(), now);
        const bool start_moves = path_moves || (motion != nullptr && now.target);
        const CurveFrame start = start_moves ? steadied(level, time, start_at) : level;
        if (now.target) {
            frame = frame.rolled(level.roll_towards(start.up) + gathered_roll(path, t, now, frame));
        } else {
            const CurveFrame first = with_path_up(level, now, path.stations()[0].frame.up);
            frame = with_path_up(frame, now, path.at(t).up).rolled(first.roll_towards(start.up));
        }
    } else if (!now.target && !path_moves && keeps_angles(axes)) {
        const Vec3 vertical = glm::normalize(glm::transpose(axes) * world_up);
        if (const std::optional<Vec3> up = up_through_stretch(path, t, vertical)) {
            frame = with_path_up(frame, now, *up);
        }
    } else if (motion != nullptr) {
        frame = steadied(frame, time, [&](double then) {
            const FollowState state = motion->at(then);
            return level_gaze(
                spline, follow_parameter(path.lengths(), follow.speed, state.progress), state);
        });
    }

    if (follow.bank != 0 && motion != nullptr) {
        const double leftwards =
            -glm::dot(turning_acceleration(path, follow.speed, t, time, *motion), frame.right());
        if (std::isfinite(leftwards)) {
            roll += std::clamp(follow.bank * leftwards, -steepest_bank, steepest_bank);
        }
    }
    return {frame.position, frame.rolled(glm::radians(roll)).rotation()};
}

}  // namespace keyline
