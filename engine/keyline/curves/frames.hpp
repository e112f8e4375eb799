// Which way is up along a curve.
//
// The Frenet frame points at the centre of the turn, so it flips at each inflection and is lost on
// a straight. A rotation-minimising frame never turns about the tangent (Bishop, 1975). It solves a
// differential equation, which is stepped here by double reflection, with an error of the fourth
// order in the step (Wang, Juttler, Zheng and Liu, 2008).
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <keyline/curves/arc_length.hpp>

namespace keyline {

/// A place on a curve, with two unit vectors that are square to each other.
struct CurveFrame {
    Vec3 position{0};
    Vec3 forward{0, 0, -1};
    Vec3 up{0, 1, 0};

    [[nodiscard]] Vec3 right() const { return glm::cross(forward, up); }
    /// Takes -Z to `forward` and +Y to `up`.
    [[nodiscard]] Quat rotation() const;
    /// Turned about its own +Z, which points backwards.
    [[nodiscard]] CurveFrame rolled(double radians) const;
    /// The roll, from -pi to pi, that brings `up` nearest to `direction`.
    [[nodiscard]] double roll_towards(const Vec3& direction) const;
};

/// The frame whose up is nearest to `vertical`. Looking straight along that, it is the frame that
/// pitching from a gaze along -Z would reach. `forward` and `vertical` are unit vectors.
CurveFrame level_frame(const Vec3& position, const Vec3& forward,
                       const Vec3& vertical = Vec3(0, 1, 0));

/// `from` carried a short way along a curve, or round a corner, without twisting.
CurveFrame transport_frame(const CurveFrame& from, const Vec3& position, const Vec3& forward);

/// The rotation-minimising frames of a spline, level at its start. Queries do not allocate.
class TransportFrames {
public:
    struct Station {
        double parameter = 0;
        CurveFrame frame;  ///< before any twist is spread
    };

    /// The most that the tangent turns between two stations, in radians, corners and cusps aside.
    static constexpr double station_turn = 0.07;

    explicit TransportFrames(Spline curve = {});

    [[nodiscard]] const Spline& spline() const { return lengths_.spline(); }
    [[nodiscard]] const ArcLength& lengths() const { return lengths_; }

    /// On a closed spline, the twist that one lap leaves is spread evenly by arc length.
    [[nodiscard]] CurveFrame at(double t) const;
    /// The roll in radians that is spread; 0 on an open spline.
    [[nodiscard]] double twist() const { return twist_; }

    /// In order from start to end, with one on each side of a corner.
    [[nodiscard]] std::span<const Station> stations() const { return stations_; }
    /// The last one at or before `t`.
    [[nodiscard]] std::size_t station_before(double t) const;

private:
    ArcLength lengths_;
    std::vector<Station> stations_;
    double twist_ = 0;
};

}  // namespace keyline
