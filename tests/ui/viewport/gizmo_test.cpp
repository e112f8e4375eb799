#include "viewer/ui/viewport/gizmo.hpp"

#include <algorithm>
#include <cmath>

#include "support/checks.hpp"
#include "viewer/ui/viewport/navigation.hpp"

using namespace keyline;
using test::gap;

namespace {

const Vec3 gizmo_origin(1, 0.5, -1);

View oblique_view() {
    return look_from({.size = {800, 600}}, {5, 4, 6}, {0, 0, 0}).view;
}

View front_view() {
    return along_axis({oblique_view(), Vec3(0)}, AxisView::front).view;
}

/// Drags from where one offset from the origin shows to where another does.
GizmoChange dragged(GizmoMode mode, GizmoPart part, const Vec3& from, const Vec3& to,
                    bool snap = false, const View& view = oblique_view()) {
    GizmoDrag drag({.mode = mode, .origin = gizmo_origin}, part, view,
                   *view.project(gizmo_origin + from));
    return drag.update(*view.project(gizmo_origin + to), snap);
}

}  // namespace

TEST_CASE("each part of a gizmo is found where it is drawn") {
    const View view = oblique_view();
    const double size = 80 * view.pixel_length(gizmo_origin);
    const auto part_at = [&](GizmoMode mode, const Vec3& offset) {
        return gizmo_part_at(gizmo_shapes({.mode = mode, .origin = gizmo_origin}, view),
                             *view.project(gizmo_origin + offset * size), 8);
    };
    CHECK(part_at(GizmoMode::move, {0.9, 0, 0}) == GizmoPart::x);
    CHECK(part_at(GizmoMode::move, {0, 0.9, 0}) == GizmoPart::y);
    CHECK(part_at(GizmoMode::scale, {0, 0, 0.9}) == GizmoPart::z);
    CHECK(part_at(GizmoMode::move, {0.4, 0, 0.4}) == GizmoPart::zx);
    CHECK(part_at(GizmoMode::move, Vec3(0)) == GizmoPart::middle);
    CHECK(part_at(GizmoMode::rotate, glm::normalize(Vec3(1, 0, 1))) == GizmoPart::y);
    CHECK(!part_at(GizmoMode::move, {-2, 0, 0}));
}

TEST_CASE("a gizmo leaves out what cannot be dragged") {
    const auto shapes = gizmo_shapes({.origin = gizmo_origin}, front_view());
    for (const GizmoPart part : {GizmoPart::z, GizmoPart::yz, GizmoPart::zx}) {
        CHECK(std::ranges::count(shapes, part, &GizmoShape::part) == 0);
    }
    CHECK(shapes.size() == 4);
    CHECK(gizmo_shapes({.origin = {10, 8, 12}}, oblique_view()).empty());
}

TEST_CASE("a move follows the pointer, and leaves the other axes exactly alone") {
    const Vec3 along = dragged(GizmoMode::move, GizmoPart::x, {0.5, 0, 0}, {2.25, 0, 0}).offset;
    CHECK(gap(along.x, 1.75) < 1e-9);
    CHECK(along.y == 0);
    CHECK(along.z == 0);

    const Vec3 level = dragged(GizmoMode::move, GizmoPart::zx, {0.3, 0, 0.3}, {-1, 0, 2}).offset;
    CHECK(gap(level, Vec3(-1.3, 0, 1.7)) < 1e-9);
    CHECK(level.y == 0);

    const Vec3 flat =
        dragged(GizmoMode::move, GizmoPart::middle, Vec3(0), {1, 2, 0}, false, front_view()).offset;
    CHECK(gap(flat, Vec3(1, 2, 0)) < 1e-9);
    CHECK(flat.z == 0);
}

TEST_CASE("a move beyond the horizon stays where it last was") {
    const View view = oblique_view();
    GizmoDrag drag({.origin = gizmo_origin}, GizmoPart::zx, view, *view.project(gizmo_origin));
    drag.update(*view.project(gizmo_origin + Vec3(0, 0, -3)), false);
    CHECK(gap(drag.update({400, -900}, false).offset, Vec3(0, 0, -3)) < 1e-9);
}

TEST_CASE("a turn follows the pointer, and counts whole turns") {
    const View view = oblique_view();
    GizmoDrag drag({.mode = GizmoMode::rotate, .origin = gizmo_origin}, GizmoPart::y, view,
                   *view.project(gizmo_origin + Vec3(0, 0, 1)));
    for (int degrees = 50; degrees <= 500; degrees += 50) {
        const double angle = glm::radians(static_cast<double>(degrees));
        const Vec3 rim = gizmo_origin + Vec3(std::sin(angle), 0, std::cos(angle));
        CHECK(gap(drag.update(*view.project(rim), false).degrees, degrees) < 1e-7);
    }
    CHECK(drag.change().axis == Vec3(0, 1, 0));
}

TEST_CASE("a ring seen edge on turns its near side the way that the pointer goes") {
    const View view = front_view();
    GizmoDrag drag({.mode = GizmoMode::rotate}, GizmoPart::y, view, {400, 300});
    CHECK(drag.update({480, 333}, false).degrees == 57.3);
}

TEST_CASE("snapping gives round numbers") {
    CHECK(gap(dragged(GizmoMode::move, GizmoPart::x, Vec3(0), {1.03, 0, 0}, true).offset.x, 1) <
          1e-12);
    CHECK(dragged(GizmoMode::rotate, GizmoPart::y, {0, 0, 1}, {1, 0, 1.1}, true).degrees == 45);

    const double size = 80 * oblique_view().pixel_length(gizmo_origin);
    const Vec3 factors =
        dragged(GizmoMode::scale, GizmoPart::y, {0, size, 0}, {0, size * 1.52, 0}, true).factors;
    CHECK(gap(factors, Vec3(1, 1.5, 1)) < 1e-12);
}

TEST_CASE("a drag leaves no more decimals than the pointer can set") {
    const GizmoChange move = dragged(GizmoMode::move, GizmoPart::x, Vec3(0), {0.2001234, 0, 0});
    CHECK(changed_local({{0.1, 1.0 / 3, 0}}, Mat4(1), {}, move).translation ==
          Vec3(0.3, 1.0 / 3, 0));
    CHECK(changed_local({.scale = Vec3(3)}, Mat4(1), {}, {.factors = Vec3(1.1)}).scale ==
          Vec3(3.3));
}

TEST_CASE("a change in the world is the same under a turned, scaled or mirrored parent") {
    const Transform local{{1, 2, 3}, from_euler({10, 20, 30}), {1, 2, 0.5}};
    for (const double mirror : {1.0, -1.0}) {
        const Mat4 parent =
            Transform{{-4, 1, 0}, from_euler({40, -70, 5}), {3 * mirror, 3, 3}}.matrix();
        const Mat4 before = parent * local.matrix();
        const Gizmo gizmo{.origin = {2, 0, 1}};

        const GizmoChange move{.offset = {0.5, -1, 2}};
        CHECK(gap(parent * changed_local(local, parent, gizmo, move).matrix(),
                  Transform{move.offset}.matrix() * before) < 1e-9);

        const GizmoChange turn{.axis = {0, 0, 1}, .degrees = 50};
        const Mat4 about = Transform{gizmo.origin, from_euler({0, 0, 50})}.matrix() *
                           Transform{-gizmo.origin}.matrix();
        CHECK(gap(parent * changed_local(local, parent, gizmo, turn).matrix(), about * before) <
              1e-9);
    }
}

TEST_CASE("a change touches only what it is about") {
    const Transform local{{0.1, 0.2, 0.3}, from_euler({10, 20, 30}), {1, 2, 0.5}};
    const Gizmo gizmo{.origin = local.translation};
    const Transform turned = changed_local(local, Mat4(1), gizmo, {.degrees = 33});
    CHECK(turned.translation == local.translation);
    CHECK(turned.scale == local.scale);

    const Transform scaled = changed_local(local, Mat4(1), gizmo, {.factors = {2, 1, 1}});
    CHECK(scaled == Transform{local.translation, local.rotation, {2, 2, 0.5}});

    const Mat4 flattened = Transform{.scale = {1, 0, 1}}.matrix();
    CHECK(changed_local(local, flattened, gizmo, {.offset = {1, 1, 1}, .degrees = 5}) == local);
}
