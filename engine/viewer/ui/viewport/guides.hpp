// Lines in the world that show what has no surface of its own.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <keyline/pose/pose.hpp>

#include "viewer/edit/selection.hpp"
#include "viewer/render/draw_options.hpp"
#include "viewer/render/view.hpp"
#include "viewer/ui/viewport/overlays.hpp"
#include "viewer/ui/viewport/scene_index.hpp"

namespace keyline {

/// Adds lines of one look to a list.
struct GuidePen {
    std::vector<GuideLine>& lines;
    GuideLine look;

    void line(const Vec3& from, const Vec3& to) const;
    void dot(const Vec3& at) const { line(at, at); }
    void polyline(std::span<const Vec3> points, bool closed = false) const;
    /// `x` and `y` are two radii.
    void circle(const Vec3& center, const Vec3& x, const Vec3& y) const;
};

/// What guides are drawn from.
struct GuideScene {
    const Pose& pose;
    const SceneIndex& index;
    const Selection& selection;
    const Overlays& overlays;
    View view;
    NodeId camera = no_id;  ///< the one that is looked through
    double scale = 1;       ///< of the UI
};

/// The most markers of one kind, and control polygons, that are drawn, besides the selected.
inline constexpr std::size_t most_guides = 200;

/// The frustum of a camera, the rays of a light, or a cross for any other node. It has the same
/// size on the screen wherever it is.
void draw_marker(std::vector<GuideLine>& lines, const GuideScene& scene, NodeId node);
/// The nodes that have a marker in the picture. Through a camera, only a selected node has.
std::vector<NodeId> marked_nodes(const GuideScene& scene);

/// The lines between a path's control points, or to its handles.
void draw_control_polygon(const GuidePen& pen, const Path& path, const Mat4& world);

/// Squared paper in the plane that an axis view faces, where the floor's grid is seen edge on.
void draw_upright_grid(std::vector<GuideLine>& lines, const View& view, double scale);

/// All markers, the control polygons of paths that are not selected, and the selected surface's
/// net.
void draw_scene_guides(std::vector<GuideLine>& lines, const GuideScene& scene);

}  // namespace keyline
