// What can be dragged in the viewport, and the edit that dragging it makes. Needs no window.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <keyline/pose/evaluator.hpp>

#include "viewer/edit/keying.hpp"
#include "viewer/ui/viewport/gizmo.hpp"

namespace keyline {

/// Those of the node's path or, if it has none, of its surface, row by row; in its own space.
std::vector<Vec3> control_points(const Object3D& node);

/// A dot that can be dragged.
struct Knob {
    enum class Kind : std::uint8_t { point, handle, tangent_before, tangent_after, key };

    Kind kind = Kind::point;
    Vec3 position{0};         ///< in the world
    std::uint32_t index = 0;  ///< of the control point or the key
    double time = 0;          ///< of the key
    bool selected = false;

    [[nodiscard]] bool is_control_point() const { return kind <= Kind::handle; }
};

/// The control points and Hermite tangents of the active node.
std::vector<Knob> control_knobs(const Pose& pose, const Selection& selection);

/// The knob that shows nearest to `pixel`, if one is within `reach`. Of several in one place, it is
/// a selected one, or else the key nearest to `time`.
const Knob* knob_at(std::span<const Knob> knobs, const View& view, const Vec2& pixel, double reach,
                    double time);

/// On the selected control points if there are any, else on the active node, if there is one. Its
/// axes are the node's if `own_axes` is set or it scales, and otherwise the world's.
std::optional<Gizmo> selection_gizmo(const Pose& pose, const Selection& selection, GizmoMode mode,
                                     bool own_axes);

/// The edit of one drag. `apply` takes the scene as it was when the drag began.
struct Manipulation {
    std::string label;
    std::function<void(Scene&, Selection&, const GizmoChange&)> apply;
};

/// Changes the selected nodes about the gizmo, with keys where `keying` calls for them. A node
/// below another selected one just goes along with it, and a skinned mesh takes its skeleton.
Manipulation manipulate_nodes(const Pose& pose, const Selection& selection, const Keying& keying,
                              const Gizmo& gizmo);
/// Changes the selected control points. With `keep_matched`, handles that are in line stay so.
Manipulation manipulate_points(const Pose& pose, const Selection& selection, const Gizmo& gizmo,
                               bool keep_matched);
/// Moves the tip of a Hermite tangent of `node`.
Manipulation manipulate_tangent(const Pose& pose, NodeId node, const Knob& knob);
/// Moves the place that `node` has at the time of one of its translation keys.
Manipulation manipulate_key(const Evaluator& evaluator, NodeId node, double time);

/// How a knob at `position` follows the pointer. If all of `neighbours` lie with it in one of the
/// planes of `space`, and that plane faces the view, it stays in the plane, so that a flat shape
/// stays flat. Otherwise it keeps its depth.
GizmoDrag drag_knob(const View& view, const Vec2& pixel, const Vec3& position, const Mat4& space,
                    std::span<const Knob> neighbours);

}  // namespace keyline
