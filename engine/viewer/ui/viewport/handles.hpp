#pragma once

#include <optional>
#include <vector>

#include "viewer/ui/viewport/manipulation.hpp"
#include "viewer/ui/viewport/motion_guides.hpp"
#include "viewer/ui/viewport/path_guides.hpp"
#include "viewer/ui/viewport/viewport_state.hpp"

namespace keyline {

/// The selection's gizmo, control points and translation keys, with their guides, and the drag of
/// one of them, which is one gesture on the document.
class Handles {
public:
    explicit Handles(ViewportState& state) : state_(state) {}

    /// Follows the scene, the selection and the view. Call it again after any of them changes.
    void update();
    void draw_guides(std::vector<GuideLine>& lines);
    /// With `hovered`, what is under the pointer lights up.
    void paint(bool hovered);

    /// Takes hold of what is at `pixel`, and returns whether anything is. A control point is
    /// selected, or with `toggling` added to the selection or taken from it.
    bool grab(const Vec2& pixel, bool toggling);
    void drag_to(const Vec2& pixel);
    /// Ends the drag, and keeps its edit or not.
    void let_go(bool keep);
    [[nodiscard]] bool dragging() const { return held_ && held_->edit; }

    [[nodiscard]] std::optional<Knob> knob_under(const Vec2& pixel) const;
    [[nodiscard]] const std::vector<Knob>& knobs() const { return knobs_; }
    /// The place on the selected path that is under `pixel`.
    [[nodiscard]] std::optional<PathGuides::Place> path_under(const Vec2& pixel) const;

private:
    struct Held {
        GizmoDrag drag;
        std::optional<Knob> knob;          ///< unset for a part of the gizmo
        std::optional<Manipulation> edit;  ///< set once the pointer has moved
    };

    [[nodiscard]] const Knob* find_knob(const Vec2& pixel) const;
    [[nodiscard]] std::optional<GizmoPart> find_part(const Vec2& pixel) const;
    [[nodiscard]] Manipulation manipulation() const;
    void explain(const Knob& knob) const;

    ViewportState& state_;
    View view_;
    PathGuides path_;
    MotionTrail trail_;
    std::vector<Knob> knobs_;
    std::optional<Gizmo> gizmo_;
    std::vector<GizmoShape> shapes_;
    std::optional<Held> held_;
};

}  // namespace keyline
