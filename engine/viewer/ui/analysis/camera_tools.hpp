#pragma once

#include <vector>

#include <keyline/analysis/camera_moves.hpp>

#include "viewer/ui/workspace.hpp"

namespace keyline {

/// The commands that make a fly-around, record a flight, and smooth a path or a camera.
class CameraTools {
public:
    explicit CameraTools(Workspace& workspace);

    /// Call on every frame: it is what records.
    void draw();

private:
    void fly_around(NodeId subject);
    /// The selected path or camera, else the camera that is looked through.
    [[nodiscard]] NodeId smoothed_node();
    void smooth();
    void start_recording();
    void record();
    void finish_recording();
    /// Plays a new move through its camera.
    void present(const CameraMove& move);

    Workspace& workspace_;
    Job job_;
    bool recording_ = false;
    double started_at_ = 0;             ///< on the workspace's clock, once the view has moved
    std::vector<FlightSample> flight_;  ///< up to the last time that it moved
};

}  // namespace keyline
