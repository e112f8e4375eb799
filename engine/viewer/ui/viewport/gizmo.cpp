#include "viewer/ui/viewport/gizmo.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>

#include "viewer/ui/viewport/screen_math.hpp"

namespace keyline {
namespace {

/// An axis nearer the line of sight than this cosine, or a plane or ring that faces it by less than
/// that one, is too foreshortened to follow the pointer in.
constexpr double end_on_cosine = 0.985;
constexpr double edge_on_cosine = 0.25;
constexpr int ring_steps = 64;
/// A snapped move goes by the round length that is just under this much of the gizmo.
constexpr double snap_fraction = 0.4;
/// The finest steps of a turn and of a scaling. A pixel of dragging does more.
constexpr double finest_degrees = 0.1;
constexpr double finest_factor = 0.001;

int axis_index(GizmoPart part) {
    return static_cast<int>(part) % 3;
}

bool is_axis(GizmoPart part) {
    return part <= GizmoPart::z;
}

Vec3 towards_eye(const View& view, const Vec3& point) {
    return view.perspective() ? glm::normalize(view.eye - point) : -view.forward();
}

double world_size(const Gizmo& gizmo, const View& view) {
    return gizmo.pixels * view.pixel_length(gizmo.origin);
}

double snapped(double value, double step) {
    return std::round(value / step) * step;
}

/// Adds the shape through `offsets` from the origin, which are in lengths of an axis.
void add_shape(std::vector<GizmoShape>& shapes, const Gizmo& gizmo, const View& view,
               GizmoShape shape, const std::vector<Vec3>& offsets) {
    const double size = world_size(gizmo, view);
    for (const Vec3& offset : offsets) {
        const auto pixel = view.project(gizmo.origin + offset * size);
        if (!pixel) {
            return;
        }
        shape.points.push_back(*pixel);
    }
    shapes.push_back(std::move(shape));
}

/// The half of a ring that is nearer the eye, or all of it if it is seen face on.
std::vector<Vec3> ring_offsets(const Vec3& axis, const Vec3& across, const Vec3& sight) {
    const bool whole = std::abs(glm::dot(axis, sight)) > end_on_cosine;
    const Vec3 nearest = whole ? across : glm::normalize(sight - axis * glm::dot(axis, sight));
    const double sweep = std::numbers::pi * (whole ? 2 : 1.1);
    std::vector<Vec3> offsets;
    for (int i = 0; i <= ring_steps; ++i) {
        const double angle = sweep * (static_cast<double>(i) / ring_steps - 0.5);
        offsets.push_back(nearest * std::cos(angle) + glm::cross(axis, nearest) * std::sin(angle));
    }
    return offsets;
}

bool is_inside_convex(const std::vector<Vec2>& corners, const Vec2& pixel) {
    std::size_t left_of = 0;
    for (std::size_t i = 0; i < corners.size(); ++i) {
        const Vec2 edge = corners[(i + 1) % corners.size()] - corners[i];
        const Vec2 reach = pixel - corners[i];
        left_of += edge.x * reach.y > edge.y * reach.x ? 1 : 0;
    }
    return left_of == 0 || left_of == corners.size();
}

double distance_to_shape(const GizmoShape& shape, const Vec2& pixel) {
    if (shape.filled && is_inside_convex(shape.points, pixel)) {
        return 0;
    }
    double distance = glm::distance(pixel, shape.points.front());
    for (std::size_t i = 1; i < shape.points.size(); ++i) {
        distance =
            std::min(distance, distance_to_segment(pixel, shape.points[i - 1], shape.points[i]));
    }
    return distance;
}

Vec3 drag_plane_normal(const Gizmo& gizmo, GizmoPart part, const View& view) {
    if (part == GizmoPart::middle) {
        return -view.forward();
    }
    const Vec3 axis = gizmo.axes[axis_index(part)];
    if (!is_axis(part) || gizmo.mode == GizmoMode::rotate) {
        return axis;
    }
    const Vec3 sight = towards_eye(view, gizmo.origin);
    return glm::normalize(sight - axis * glm::dot(axis, sight));
}

}  // namespace

std::vector<GizmoShape> gizmo_shapes(const Gizmo& gizmo, const View& view) {
    std::vector<GizmoShape> shapes;
    if (!view.project(gizmo.origin)) {
        return shapes;
    }
    const Vec3 sight = towards_eye(view, gizmo.origin);
    const auto add = [&](int part, const std::vector<Vec3>& offsets, bool filled = false) {
        add_shape(shapes, gizmo, view, {.part = static_cast<GizmoPart>(part), .filled = filled},
                  offsets);
    };
    const int middle = static_cast<int>(GizmoPart::middle);
    for (int i = 0; i < 3; ++i) {
        const Vec3 axis = gizmo.axes[i];
        const Vec3 u = gizmo.axes[(i + 1) % 3];
        const Vec3 v = gizmo.axes[(i + 2) % 3];
        const double facing = std::abs(glm::dot(axis, sight));
        if (gizmo.mode == GizmoMode::rotate) {
            add(i, ring_offsets(axis, u, sight));
            continue;
        }
        if (facing < end_on_cosine) {
            add(i, {axis * 0.2, axis});
        }
        if (gizmo.mode == GizmoMode::move && facing > edge_on_cosine) {
            add(3 + i, {(u + v) * 0.3, u * 0.5 + v * 0.3, (u + v) * 0.5, u * 0.3 + v * 0.5}, true);
        }
    }
    if (gizmo.mode == GizmoMode::rotate) {
        std::vector<Vec3> outer = ring_offsets(-view.forward(), view.right(), -view.forward());
        for (Vec3& offset : outer) {
            offset *= 1.2;
        }
        add(middle, outer);
    } else {
        add(middle, {Vec3(0)});
    }
    return shapes;
}

std::optional<GizmoPart> gizmo_part_at(std::span<const GizmoShape> shapes, const Vec2& pixel,
                                       double reach) {
    std::optional<GizmoPart> nearest;
    for (const GizmoShape& shape : shapes) {
        const double distance = distance_to_shape(shape, pixel);
        if (distance <= reach) {
            reach = distance;
            nearest = shape.part;
        }
    }
    return nearest;
}

Vec3 GizmoChange::displacement(const Gizmo& gizmo, const Vec3& point) const {
    const Vec3 arm = point - gizmo.origin;
    const Vec3 stretch = gizmo.axes * ((factors - 1.0) * (glm::transpose(gizmo.axes) * arm));
    return offset + stretch + (glm::angleAxis(glm::radians(degrees), axis) * arm - arm);
}

Mat4 GizmoChange::matrix(const Gizmo& gizmo) const {
    const Mat3 stretch(Transform{.scale = factors}.matrix());
    const Mat3 linear = glm::mat3_cast(glm::angleAxis(glm::radians(degrees), axis)) * gizmo.axes *
                        stretch * glm::transpose(gizmo.axes);
    Mat4 result(linear);
    result[3] = Vec4(gizmo.origin + offset - linear * gizmo.origin, 1);
    return result;
}

Vec3 local_offset(const Mat4& space, const Vec3& offset) {
    Vec3 step = untransform_vector(space, offset).value_or(Vec3(0));
    // A world matrix is good to seven digits. Its noise must not move the axes not dragged along.
    const double noise = glm::length(step) * 1e-6;
    for (int i = 0; i < 3; ++i) {
        step[i] = std::abs(step[i]) > noise ? step[i] : 0;
    }
    return step;
}

Transform changed_local(const Transform& local, const Mat4& parent, const Gizmo& gizmo,
                        const GizmoChange& change) {
    Transform result = local;
    const Vec3 moved = change.displacement(gizmo, transform_point(parent, local.translation));
    result.translation =
        without_noise(local.translation, local.translation + local_offset(parent, moved));
    result.scale = without_noise(local.scale, local.scale * change.factors);
    const auto axis = untransform_vector(parent, change.axis);
    if (change.degrees != 0 && axis) {
        const double handedness = glm::determinant(Mat3(parent)) < 0 ? -1 : 1;
        const Quat turn =
            glm::angleAxis(glm::radians(change.degrees) * handedness, glm::normalize(*axis));
        result.rotation = unit_rotation(turn * local.rotation);
    }
    return result;
}

GizmoDrag::GizmoDrag(const Gizmo& gizmo, GizmoPart part, const View& view, const Vec2& pixel)
    : gizmo_(gizmo),
      part_(part),
      view_(view),
      start_(pixel),
      normal_(drag_plane_normal(gizmo, part, view)) {}

const GizmoChange& GizmoDrag::update(const Vec2& pixel, bool snap) {
    switch (gizmo_.mode) {
        case GizmoMode::move:
            move_to(pixel, snap);
            break;
        case GizmoMode::rotate:
            turn_to(pixel, snap);
            break;
        case GizmoMode::scale:
            scale_to(pixel, snap);
            break;
    }
    return change_;
}

std::optional<Vec3> GizmoDrag::reach_at(const Vec2& pixel) const {
    const auto point = point_on_plane(view_, pixel, gizmo_.origin, normal_);
    return point ? std::optional(*point - gizmo_.origin) : std::nullopt;
}

void GizmoDrag::move_to(const Vec2& pixel, bool snap) {
    const auto from = reach_at(start_);
    const auto to = reach_at(pixel);
    if (!from || !to) {
        return;
    }
    const Vec3 along = to_resolution(glm::transpose(gizmo_.axes) * (*to - *from),
                                     view_.pixel_length(gizmo_.origin) / 2);
    const double step = round_length(world_size(gizmo_, view_) * snap_fraction);
    change_.offset = Vec3(0);
    for (int i = 0; i < 3; ++i) {
        const bool free = part_ == GizmoPart::middle || (i == axis_index(part_)) == is_axis(part_);
        if (free) {
            change_.offset += gizmo_.axes[i] * (snap ? snapped(along[i], step) : along[i]);
        }
    }
}

void GizmoDrag::turn_to(const Vec2& pixel, bool snap) {
    const Vec3 sight = towards_eye(view_, gizmo_.origin);
    const auto from = reach_at(start_);
    const auto to = reach_at(pixel);
    if (std::abs(glm::dot(normal_, sight)) <= edge_on_cosine) {
        // Seen edge on, the ring rolls under the pointer like a wheel.
        const Vec3 rim = glm::cross(normal_, sight);
        const Vec2 along(glm::dot(rim, view_.right()), -glm::dot(rim, view_.up()));
        turned_ = glm::degrees(glm::dot(pixel - start_, glm::normalize(along)) / gizmo_.pixels);
    } else if (from && to) {
        const double angle = glm::degrees(
            std::atan2(glm::dot(glm::cross(*from, *to), normal_), glm::dot(*from, *to)));
        turned_ += std::remainder(angle - turned_, 360.0);
    }
    change_.axis = normal_;
    change_.degrees = snap ? snapped(turned_, 15) : to_resolution(turned_, finest_degrees);
}

void GizmoDrag::scale_to(const Vec2& pixel, bool snap) {
    const auto rounded = [snap](double factor) {
        return to_resolution(factor, snap ? 0.1 : finest_factor);
    };
    if (part_ == GizmoPart::middle) {
        const Vec2 moved = pixel - start_;
        change_.factors = Vec3(rounded(
            std::max(std::exp2((moved.x - moved.y) / gizmo_.pixels), snap ? 0.1 : finest_factor)));
        return;
    }
    const auto from = reach_at(start_);
    const auto to = reach_at(pixel);
    const int index = axis_index(part_);
    if (from && to) {
        const double moved = glm::dot(*to - *from, gizmo_.axes[index]);
        change_.factors[index] = rounded(1 + moved / world_size(gizmo_, view_));
    }
}

}  // namespace keyline
