#include <keyline/curves/frames.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace keyline {
namespace {

/// Unit vectors that differ by less than this point the same way.
constexpr double same_direction = 1e-9;
/// A turn this close to a half turn has no plane of its own, and is made about `up`.
constexpr double reversal_slack = 1e-4;
/// A chord that is further than this cosine from the mean tangent spans a corner, or is rounding.
constexpr double trusted_chord = 0.99;
/// Only a cusp halves a piece this often.
constexpr int deepest_station_split = 20;
/// So that even a straight path has stations at which to follow a gaze that turns.
constexpr double fewest_stations = 64;

struct StationSurvey {
    const Spline& spline;
    double longest_step;
    std::vector<TransportFrames::Station>& stations;

    void visit(double t, Approach side) {
        const CurveFrame& last = stations.back().frame;
        const Vec3 position = spline.position(t, side);
        const Vec3 forward = spline.tangent(t, side);
        if (t > stations.back().parameter ||
            glm::distance(forward, last.forward) > same_direction) {
            stations.push_back({t, transport_frame(last, position, forward)});
        }
    }

    void cover(const RationalBezier<Vec3>& curve, Interval span, int depth) {
        const bool gentle = curve.polygon_turn(spline.noise()) <= TransportFrames::station_turn &&
                            curve.polygon_length() <= longest_step;
        const double middle = (span.start + span.end) / 2;
        if (gentle || depth == deepest_station_split || middle == span.start ||
            middle == span.end) {
            visit(span.start, Approach::after);
            visit(span.end, Approach::before);
            return;
        }
        const auto [left, right] = curve.split(0.5);
        cover(left, {span.start, middle}, depth + 1);
        cover(right, {middle, span.end}, depth + 1);
    }
};

}  // namespace

Quat CurveFrame::rotation() const {
    return glm::normalize(glm::quat_cast(Mat3(right(), up, -forward)));
}

CurveFrame CurveFrame::rolled(double radians) const {
    return {position, forward, up * std::cos(radians) - right() * std::sin(radians)};
}

double CurveFrame::roll_towards(const Vec3& direction) const {
    return std::atan2(-glm::dot(direction, right()), glm::dot(direction, up));
}

CurveFrame level_frame(const Vec3& position, const Vec3& forward, const Vec3& vertical) {
    Vec3 right = glm::cross(forward, vertical);
    if (glm::length(right) < same_direction) {
        right = std::abs(forward.x) < 0.9 ? Vec3(1, 0, 0) : Vec3(0, 0, 1);
    }
    return {position, forward, glm::normalize(glm::cross(right, forward))};
}

/// The first mirror swaps the ends of the chord, and the second brings the mirrored tangent onto
/// the new one. With the mean tangent for a chord, the two make the smallest rotation between them.
CurveFrame transport_frame(const CurveFrame& from, const Vec3& position, const Vec3& forward) {
    Vec3 up = from.up;
    if (const Vec3 sum = from.forward + forward; glm::length(sum) > reversal_slack) {
        const Vec3 mean = glm::normalize(sum);
        const Vec3 chord = unit_or(position - from.position, mean);
        const bool smooth =
            glm::dot(from.forward, mean) > trusted_chord && glm::dot(chord, mean) > trusted_chord;
        const Vec3 mirror = smooth ? chord : mean;
        up = glm::reflect(glm::reflect(up, mirror),
                          glm::normalize(forward - glm::reflect(from.forward, mirror)));
    }
    return level_frame(position, forward, up);
}

TransportFrames::TransportFrames(Spline curve) : lengths_(std::move(curve)) {
    const double start = spline().start();
    const Vec3 forward = unit_or(spline().tangent(start), CurveFrame().forward);
    const CurveFrame first = level_frame(spline().position(start), forward);
    stations_.push_back({start, first});

    StationSurvey survey{spline(), lengths_.length() / fewest_stations + spline().noise(),
                         stations_};
    if (spline().tangent(start) == Vec3(0)) {
        return;
    }
    for (std::size_t i = 0; i < spline().piece_count(); ++i) {
        const RationalBezier<Vec3> piece = spline().piece(i);
        if (piece.polygon_length() > spline().noise()) {
            survey.cover(piece, {spline().breaks()[i], spline().breaks()[i + 1]}, 0);
        }
    }
    if (spline().closed() && lengths_.length() > 0) {
        twist_ = transport_frame(stations_.back().frame, first.position, first.forward)
                     .roll_towards(first.up);
    }
}

std::size_t TransportFrames::station_before(double t) const {
    const auto next = std::ranges::upper_bound(stations_, t, {}, &Station::parameter);
    return static_cast<std::size_t>(std::max(next - stations_.begin(), std::ptrdiff_t{1}) - 1);
}

CurveFrame TransportFrames::at(double t) const {
    if (!(t >= spline().start() && t < spline().end())) {
        t = spline().parameter(spline().locate(t));
    }
    const CurveFrame& from = stations_[station_before(t)].frame;
    const CurveFrame frame =
        transport_frame(from, spline().position(t), unit_or(spline().tangent(t), from.forward));
    return twist_ == 0 ? frame : frame.rolled(twist_ * lengths_.length_at(t) / lengths_.length());
}

}  // namespace keyline
