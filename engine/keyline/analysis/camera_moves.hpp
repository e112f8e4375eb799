// Camera moves that are made, recorded or smoothed rather than keyed.
#pragma once

#include <span>

#include <keyline/base/error.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

/// What was added to the scene. The move plays in `clip`: the one that was given, if there is
/// just one and it is long enough, or is a scene file's only one and can be made to repeat.
/// Otherwise it is a new one in which the given clips repeat.
struct CameraMove {
    NodeId camera = no_id;
    NodeId path = no_id;
    ClipId clip = 0;
};

/// Adds a camera on a closed cubic B-spline about `subject` and all below it, or about the whole
/// scene if that is `no_id`. While `clips` play, all of the subject stays in a picture of 4:3 or
/// wider, and the camera touches no mesh.
CameraMove add_fly_around(Scene& scene, std::span<const ClipId> clips, NodeId subject = no_id,
                          const Progress& progress = {});

/// Where a camera was, and which way it looked, at a time in seconds.
struct FlightSample {
    double time = 0;
    Vec3 eye{0};
    Vec3 gaze{0, 0, -1};  ///< of any length but 0
};

/// Adds a camera that repeats a flight, from time 0, on B-splines of few points: one for the eye
/// and one for what it looks at. Throws an Error unless the times rise and the camera moves.
CameraMove add_flight(Scene& scene, std::span<const ClipId> clips,
                      std::span<const FlightSample> flight, double focal_length = 35);

/// Whether `node` has a path, or is a camera that is on one or is keyed in one of `clips`.
bool can_smooth(const Scene& scene, std::span<const ClipId> clips, NodeId node);

/// Makes a path a cubic B-spline of few points, within about 2% of its size. For a camera it does
/// that to the paths, and the same over time to the keys in `clips`, of all that places it and
/// carries no mesh; cuts stay cuts. What is C2 already is left. Returns whether anything changed.
bool smooth_to_c2(Scene& scene, std::span<const ClipId> clips, NodeId node);

}  // namespace keyline
