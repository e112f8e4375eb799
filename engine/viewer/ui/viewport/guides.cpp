#include "viewer/ui/viewport/guides.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "viewer/edit/path_edits.hpp"
#include "viewer/ui/theme.hpp"
#include "viewer/ui/viewport/screen_math.hpp"

namespace keyline {
namespace {

/// A path with more control points than this shows its polygon only when it is selected.
constexpr std::size_t most_polygon_points = 500;

Vec3 around_circle(const Vec3& x, const Vec3& y, int step, int steps) {
    const double angle = 2 * std::numbers::pi * step / steps;
    return x * std::cos(angle) + y * std::sin(angle);
}

/// `unit` is the length of a pixel at the camera.
void draw_frustum(const GuidePen& pen, const Camera& camera, const Mat4& world, double unit) {
    const double aspect = camera.aspect > 0 ? std::clamp(camera.aspect, 0.1, 10.0) : 16.0 / 9;
    const View lens = camera_view(camera, world, {static_cast<int>(900 * aspect), 900});
    // A long lens gets a long frustum and a wide one a short, both with a frame of much one size.
    const double depth = unit * std::clamp(12 / std::tan(lens.yfov / 2), 6.0, 80.0);
    const Vec2 half = lens.half_extent(depth);
    const auto corner = [&](double x, double y) {
        return lens.eye + lens.rotation * Vec3(x * half.x, y * half.y, -depth);
    };
    const std::array frame{corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)};
    pen.polyline(frame, true);
    for (const Vec3& point : frame) {
        pen.line(lens.perspective() ? lens.eye : point - lens.forward() * depth, point);
    }
    pen.polyline(std::array{corner(-0.4, 1.15), corner(0, 1.65), corner(0.4, 1.15)}, true);
}

void draw_light(const GuidePen& pen, const Light& light, const Mat4& world, const View& view,
                double unit) {
    const Transform place = decompose(world);
    const Vec3& at = place.translation;
    const Mat3 axes = glm::mat3_cast(place.rotation);
    pen.circle(at, view.right() * 4.0 * unit, view.up() * 4.0 * unit);
    if (light.type == LightType::spot) {
        const double angle = glm::radians(light.outer_angle);
        const Vec3 center = at - axes[2] * (34 * unit * std::cos(angle));
        const double radius = 34 * unit * std::sin(angle);
        pen.circle(center, axes[0] * radius, axes[1] * radius);
        for (int i = 0; i < 4; ++i) {
            pen.line(at, center + around_circle(axes[0], axes[1], i, 4) * radius);
        }
        return;
    }
    for (int i = 0; i < 8; ++i) {
        const Vec3 ray = around_circle(view.right(), view.up(), i, 8) * unit;
        pen.line(at + ray * 7.0, at + ray * 10.0);
    }
    if (light.type == LightType::directional) {
        pen.line(at - axes[2] * (14 * unit), at - axes[2] * (48 * unit));
    }
}

bool shows_in_picture(const View& view, const Vec3& point) {
    const auto pixel = view.project(point);
    const Vec2 size(view.size.width, view.size.height);
    return pixel && std::abs(pixel->x / size.x - 0.5) < 0.6 &&
           std::abs(pixel->y / size.y - 0.5) < 0.6;
}

void draw_control_net(const GuidePen& pen, const Surface& surface, const Mat4& world) {
    const auto at = [&](std::size_t row, std::size_t column) {
        return transform_point(world, surface.points[row][column]);
    };
    for (std::size_t row = 0; row < surface.points.size(); ++row) {
        for (std::size_t column = 0; column < surface.points[row].size(); ++column) {
            if (row > 0) {
                pen.line(at(row - 1, column), at(row, column));
            }
            if (column > 0) {
                pen.line(at(row, column - 1), at(row, column));
            }
        }
    }
}

void draw_other_polygons(std::vector<GuideLine>& lines, const GuideScene& scene) {
    const glm::vec4 color = theme::floats(theme::fade(theme::text, 0.3F));
    const GuidePen thin{lines, {.color = color, .width = 1, .hidden = 0}};
    const GuidePen dots{lines, {.color = color * glm::vec4(1, 1, 1, 2), .width = 4, .hidden = 0}};
    const std::span paths(scene.index.paths);
    for (const NodeId node : paths.first(std::min(paths.size(), most_guides))) {
        const PathPart& part = *scene.pose.scene().nodes[node].path;
        if (node == scene.selection.active() || part.stroke.thickness > 0 ||
            part.curve.points.size() > most_polygon_points) {
            continue;
        }
        const Mat4 world = scene.pose.world(node);
        draw_control_polygon(thin, part.curve, world);
        for (const Vec3& point : part.curve.points) {
            dots.dot(transform_point(world, point));
        }
    }
}

}  // namespace

void GuidePen::line(const Vec3& from, const Vec3& to) const {
    GuideLine& added = lines.emplace_back(look);
    added.from = from;
    added.to = to;
}

void GuidePen::polyline(std::span<const Vec3> points, bool closed) const {
    for (std::size_t i = 1; i < points.size(); ++i) {
        line(points[i - 1], points[i]);
    }
    if (closed && points.size() > 2) {
        line(points.back(), points.front());
    }
}

void GuidePen::circle(const Vec3& center, const Vec3& x, const Vec3& y) const {
    constexpr int steps = 16;
    for (int i = 0; i < steps; ++i) {
        line(center + around_circle(x, y, i, steps), center + around_circle(x, y, i + 1, steps));
    }
}

void draw_marker(std::vector<GuideLine>& lines, const GuideScene& scene, NodeId node) {
    const Object3D& object = scene.pose.scene().nodes[node];
    const Mat4 world = scene.pose.world(node);
    const Vec3 origin(world[3]);
    const double unit = scene.view.pixel_length(origin) * scene.scale;
    const bool selected = scene.selection.has(node);
    const ImU32 color = selected        ? theme::selected
                        : object.camera ? theme::text
                        : object.light  ? theme::fade(theme::keyed, 0.75F)
                                        : theme::fade(theme::text, 0.6F);
    const GuidePen pen{lines,
                       {.color = theme::floats(color),
                        .width = selected ? 1.75F : 1.25F,
                        .hidden = selected ? 0.6F : 0.15F}};
    if (object.camera) {
        draw_frustum(pen, scene.pose.camera(node), world, unit);
    } else if (object.light) {
        draw_light(pen, scene.pose.light(node), world, scene.view, unit);
    } else {
        const Mat3 axes = glm::mat3_cast(decompose(world).rotation) * (6 * unit);
        for (int i = 0; i < 3; ++i) {
            pen.line(origin - axes[i], origin + axes[i]);
        }
    }
}

std::vector<NodeId> marked_nodes(const GuideScene& scene) {
    std::vector<NodeId> nodes;
    const NodeId active = scene.selection.active();
    const bool all = scene.overlays.markers && scene.camera == no_id;
    for (const auto* kind : {&scene.index.cameras, &scene.index.lights, &scene.index.empties}) {
        for (std::size_t i = 0; i < kind->size(); ++i) {
            const NodeId node = (*kind)[i];
            if (((all && i < most_guides) || node == active) && node != scene.camera &&
                shows_in_picture(scene.view, Vec3(scene.pose.world(node)[3]))) {
                nodes.push_back(node);
            }
        }
    }
    return nodes;
}

void draw_control_polygon(const GuidePen& pen, const Path& path, const Mat4& world) {
    const auto count = static_cast<std::uint32_t>(path.points.size());
    const auto line = [&](const Vec3& from, const Vec3& to) {
        pen.line(transform_point(world, from), transform_point(world, to));
    };
    for (std::uint32_t i = 0; i + (path.closed ? 0 : 1) < count; ++i) {
        const std::uint32_t next = (i + 1) % count;
        if (path.type == PathType::hermite) {
            line(path.points[i], tangent_handle(path, i, Approach::after));
            line(tangent_handle(path, next, Approach::before), path.points[next]);
        } else {
            line(path.points[i], path.points[next]);
        }
    }
}

void draw_upright_grid(std::vector<GuideLine>& lines, const View& view, double scale) {
    const double step = round_length(view.pixel_length(view.eye) * 90 * scale);
    const Vec2 half = view.half_extent(0);
    const std::array axes{glm::round(view.right()), glm::round(view.up())};
    for (int i = 0; i < 2; ++i) {
        const Vec3& across = axes[i == 0 ? 0 : 1];
        const Vec3& along = axes[i == 0 ? 1 : 0];
        const Vec3 middle = along * glm::dot(view.eye, along);
        const double first = std::ceil((glm::dot(view.eye, across) - half[i]) / step);
        for (int n = 0; n <= 2 * half[i] / step; ++n) {
            const std::size_t axis = along.x != 0 ? 0 : along.y != 0 ? 1 : 2;
            const ImU32 color = first + n == 0 ? theme::fade(theme::axes[axis], 0.7F)
                                               : theme::fade(theme::dim, 0.18F);
            const Vec3 at = middle + across * ((first + n) * step);
            GuidePen{lines, {.color = theme::floats(color), .width = 1, .hidden = 0}}.line(
                at - along * half[1 - i], at + along * half[1 - i]);
        }
    }
}

void draw_scene_guides(std::vector<GuideLine>& lines, const GuideScene& scene) {
    for (const NodeId node : marked_nodes(scene)) {
        draw_marker(lines, scene, node);
    }
    if (scene.overlays.paths && scene.overlays.polygons && scene.camera == no_id) {
        draw_other_polygons(lines, scene);
    }
    const NodeId active = scene.selection.active();
    if (active != no_id && scene.pose.scene().nodes[active].surface) {
        const glm::vec4 color = theme::floats(theme::fade(theme::text, 0.6F));
        draw_control_net({lines, {.color = color, .width = 1, .hidden = 0.3F}},
                         scene.pose.scene().nodes[active].surface->patch, scene.pose.world(active));
    }
}

}  // namespace keyline
