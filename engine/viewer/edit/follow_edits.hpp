// Making paths, and putting cameras and other nodes on them. Positions are in the world.
#pragma once

#include <keyline/scene/scene.hpp>

#include "viewer/edit/keying.hpp"

namespace keyline {

/// Adds a root node that holds `path`, at `origin`.
NodeId add_path_node(Scene& scene, Path path, const Vec3& origin = Vec3(0));

/// A closed cubic B-spline of eight points about the Y axis, round to within 0.12% of `radius`. It
/// starts on +Z, and runs anticlockwise seen from above.
Path circle_path(double radius);

/// Puts `node` on a path, and clears its rest translation and rotation, which would offset it. If
/// the clips playing last no time, one is given a length so that the node moves.
void follow_path(Scene& scene, const Keying& keying, NodeId node, NodeId path);
/// Adds a camera that follows `path`, and looks at `target` or, if that is `no_id`, along it.
NodeId add_path_camera(Scene& scene, const Keying& keying, NodeId path, NodeId target);

/// A view, as a camera should have it when it passes a point of its path.
struct CameraStop {
    Vec3 eye{0};
    Vec3 target{0};
    double focal_length = 35;
};

/// Starts a camera move: a path for the camera, and one for the node that it looks at. They have a
/// point for each stop and keep in step, so the camera shows each view in turn. Returns the camera.
NodeId start_camera_move(Scene& scene, const Keying& keying, const CameraStop& stop);

/// The path of the node that a follower of `path` looks at, if the two have a point for each stop.
NodeId aim_path_of(const Scene& scene, NodeId path);

}  // namespace keyline
