// The eye and a point ahead of it are each fitted with a B-spline whose parameter is time. Followed
// by parameter, they keep the flight's timing, and both place and direction are C2.
#include <algorithm>
#include <cmath>
#include <vector>

#include <keyline/analysis/camera/rig.hpp>
#include <keyline/analysis/camera_moves.hpp>
#include <keyline/analysis/fitting/spline_fit.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

/// What a hand does faster than this is tremor, or the start and stop of a key press.
constexpr double flight_spans_per_second = 1.5;
constexpr double most_flight_spans = 10'000;
/// Of the size of the flight.
constexpr double flight_share = 0.02;
constexpr double flight_degrees = 3;

FlightSample flight_at(std::span<const FlightSample> flight, double fraction) {
    const double time = std::lerp(flight.front().time, flight.back().time, fraction);
    const auto next = std::ranges::lower_bound(flight.subspan(1, flight.size() - 2), time, {},
                                               &FlightSample::time);
    const FlightSample& from = next[-1];
    const double share = (time - from.time) / (next->time - from.time);
    return {time, glm::mix(from.eye, next->eye, share),
            glm::mix(glm::normalize(from.gaze), glm::normalize(next->gaze), share)};
}

void check_flight(std::span<const FlightSample> flight) {
    bool moves = false;
    for (std::size_t i = 0; i < flight.size(); ++i) {
        const FlightSample& now = flight[i];
        if (!std::isfinite(now.time + glm::length(now.eye) + glm::length(now.gaze)) ||
            now.gaze == Vec3(0)) {
            throw Error("a flight needs finite numbers, and a direction to look in at each time");
        }
        if (i > 0 && now.time <= flight[i - 1].time) {
            throw Error("the times of a flight must rise");
        }
        moves = moves || now.eye != flight[0].eye || now.gaze != flight[0].gaze;
    }
    if (!moves) {
        throw Error("the camera does not move in this flight");
    }
}

}  // namespace

CameraMove add_flight(Scene& scene, std::span<const ClipId> clips,
                      std::span<const FlightSample> flight, double focal_length) {
    check_flight(flight);
    const double duration = flight.back().time - flight.front().time;
    const auto spans = static_cast<std::size_t>(
        std::clamp(std::ceil(duration * flight_spans_per_second), 1.0, most_flight_spans));
    const std::vector<Vec4> eyes = even_samples(
        spans, [&](double fraction) { return Vec4(flight_at(flight, fraction).eye, 0); });
    const double size = spread_of(eyes);
    const FittedSpline eye = fit_spline(eyes, false, flight_share * size);

    // Far enough ahead that the eye's own swerves hardly turn the gaze.
    const double ahead = size > 0 ? size / 2 : 1;
    const std::vector<Vec4> aims = even_samples(spans, [&](double fraction) {
        return eye.at(fraction).value + Vec4(ahead * flight_at(flight, fraction).gaze, 0);
    });
    const FittedSpline aim = fit_spline(aims, false, ahead * glm::radians(flight_degrees));

    const std::string name = unused_name(scene, "Flight");
    CameraMove move{.clip = add_repeating_clip(scene, clips, name, duration)};
    move.path = add_node(scene, {.name = name, .path = PathPart{.curve = eye.path()}});
    const NodeId aim_path =
        add_node(scene, {.name = name + " aim", .path = PathPart{.curve = aim.path()}}, move.path);
    const NodeId target =
        add_runner(scene, {.name = name + " target"},
                   {.path = aim_path, .speed = FollowSpeed::parametric}, move.clip);
    move.camera = add_runner(
        scene, {.name = name + " camera", .camera = Camera{.focal_length = focal_length}},
        {.path = move.path, .look_at = target, .speed = FollowSpeed::parametric}, move.clip);
    return move;
}

}  // namespace keyline
