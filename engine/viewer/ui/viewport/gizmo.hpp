// The move, rotate and scale gizmos: their shapes on the screen, and what a drag of each means.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <keyline/base/transform.hpp>

#include "viewer/render/view.hpp"

namespace keyline {

enum class GizmoMode : std::uint8_t { move, rotate, scale };

/// An axis, the plane square to it, or the middle. The middle moves in the picture's plane, turns
/// about the gaze, and scales evenly.
enum class GizmoPart : std::uint8_t { x, y, z, yz, zx, xy, middle };

struct Gizmo {
    GizmoMode mode = GizmoMode::move;
    Vec3 origin{0};
    Mat3 axes{1};        ///< of unit length, and square to each other
    double pixels = 80;  ///< the length of an axis on the screen
};

/// A part of a gizmo, in pixels. An axis has two points, and the middle of an arrow gizmo has one.
struct GizmoShape {
    GizmoPart part = GizmoPart::middle;
    std::vector<Vec2> points;
    bool filled = false;
};

/// Parts that are too foreshortened to drag are left out.
std::vector<GizmoShape> gizmo_shapes(const Gizmo& gizmo, const View& view);
/// The nearest part within `reach` pixels.
std::optional<GizmoPart> gizmo_part_at(std::span<const GizmoShape> shapes, const Vec2& pixel,
                                       double reach);

/// What a drag has done so far, in the world.
struct GizmoChange {
    Vec3 offset{0};
    Vec3 axis{0, 1, 0};
    double degrees = 0;  ///< about `axis`; it counts whole turns
    Vec3 factors{1};     ///< along the gizmo's axes

    /// How far it carries a point. That is exactly `offset` for the gizmo's origin.
    [[nodiscard]] Vec3 displacement(const Gizmo& gizmo, const Vec3& point) const;
    [[nodiscard]] Mat4 matrix(const Gizmo& gizmo) const;

    bool operator==(const GizmoChange&) const = default;
};

/// An offset in the world as one in `space`; none if that space is flattened.
Vec3 local_offset(const Mat4& space, const Vec3& offset);

/// `local`, of a node in the space `parent`, once `change` has been applied to the node in the
/// world. What the change does not touch stays exactly as it was.
Transform changed_local(const Transform& local, const Mat4& parent, const Gizmo& gizmo,
                        const GizmoChange& change);

/// One drag of one part, from where the button went down.
class GizmoDrag {
public:
    GizmoDrag(const Gizmo& gizmo, GizmoPart part, const View& view, const Vec2& pixel);

    /// With `snap`, it moves by round lengths, turns by 15 degrees and scales by tenths. Where the
    /// pointer is beyond the horizon of the plane dragged in, the change stays as it was.
    const GizmoChange& update(const Vec2& pixel, bool snap);

    [[nodiscard]] const Gizmo& gizmo() const { return gizmo_; }
    [[nodiscard]] GizmoPart part() const { return part_; }
    [[nodiscard]] const GizmoChange& change() const { return change_; }

private:
    void move_to(const Vec2& pixel, bool snap);
    void turn_to(const Vec2& pixel, bool snap);
    void scale_to(const Vec2& pixel, bool snap);
    [[nodiscard]] std::optional<Vec3> reach_at(const Vec2& pixel) const;

    Gizmo gizmo_;
    GizmoPart part_;
    View view_;
    Vec2 start_;
    Vec3 normal_;        ///< of the plane that the pointer is followed in
    double turned_ = 0;  ///< degrees, before snapping
    GizmoChange change_;
};

}  // namespace keyline
