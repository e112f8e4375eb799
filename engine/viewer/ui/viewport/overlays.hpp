#pragma once

namespace keyline {

/// What the viewport shows besides the scene.
struct Overlays {
    bool grid = true;
    bool skeleton = false;
    bool wireframe = false;
    bool markers = true;
    bool paths = true;
    bool polygons = true;
    bool trail = true;
    bool ghosts = true;
    bool inset = false;
    bool frame_time = false;
    bool adaptive = true;

    /// On the selected path.
    bool influence = true;
    bool continuity = true;
    bool comb = false;
    bool time_marks = false;
    bool construction = false;
};

/// One of them as a command and a setting.
struct OverlaySwitch {
    bool Overlays::* flag;
    const char* setting;
    const char* command;
    const char* label;
    const char* help;
};

inline constexpr OverlaySwitch scene_switches[] = {
    {&Overlays::grid, "viewport.grid", "Show grid", "Grid", "The lines on the floor"},
    {&Overlays::skeleton, "viewport.skeleton", "Show skeleton", "Skeleton",
     "The joints of every skin, which can then be clicked"},
    {&Overlays::wireframe, "viewport.wireframe", "Show wireframe", "Wireframe",
     "The edges of every mesh"},
    {&Overlays::markers, "viewport.markers", "Show cameras and lights", "Cameras and lights",
     "Camera frustums, lights and empty nodes"},
    {&Overlays::paths, "viewport.paths", "Show paths", "Paths",
     "Paths that have no thickness, in the free view"},
    {&Overlays::polygons, "viewport.polygons", "Show control polygons", "Control polygons",
     "Those of all paths with no thickness. The selected path always shows its own"},
    {&Overlays::trail, "viewport.trail", "Show motion trail", "Motion trail",
     "Where the selected node goes, with translation keys that can be dragged"},
    {&Overlays::ghosts, "viewport.ghosts", "Show ghost poses", "Ghost poses",
     "The selected node a little earlier and later, while paused"},
};

inline constexpr OverlaySwitch frame_switches[] = {
    {&Overlays::inset, "viewport.inset", "Show camera inset", "Camera inset",
     "A camera's picture in the corner of the free view"},
    {&Overlays::frame_time, "viewport.frame_time", "Show frame time", "Frame time",
     "How long each frame takes, and at which quality"},
    {&Overlays::adaptive, "viewport.adaptive", "Adapt quality", "Adapt quality",
     "Lowers the quality while frames run late, and restores it at rest"},
};

inline constexpr OverlaySwitch path_switches[] = {
    {&Overlays::influence, "viewport.influence", "Show influence", "Influence",
     "The stretch of the path that the selected points change"},
    {&Overlays::continuity, "viewport.continuity", "Show continuity", "Continuity",
     "How smoothly the pieces of the path meet"},
    {&Overlays::comb, "viewport.comb", "Show curvature comb", "Curvature comb",
     "Teeth that are longer where the path turns more tightly"},
    {&Overlays::time_marks, "viewport.time_marks", "Show marks at equal times", "Equal times",
     "Marks that crowd where a follower is slow, and spread where it is fast"},
    {&Overlays::construction, "viewport.construction", "Show de Casteljau construction",
     "De Casteljau", "How blending control points finds the path's point at the playhead"},
};

}  // namespace keyline
