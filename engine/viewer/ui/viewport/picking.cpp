#include "viewer/ui/viewport/picking.hpp"

#include <algorithm>
#include <array>
#include <span>

#include <keyline/curves/path_spline.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/ui/viewport/path_guides.hpp"
#include "viewer/ui/viewport/screen_math.hpp"

namespace keyline {
namespace {

/// How near the pointer has to come to a line, in pixels at 100%.
constexpr double picking_reach = 6;

/// Keeps the line that is nearest to a pixel.
struct NearestLine {
    const View& view;
    Vec2 pixel;
    double reach;
    NodeId node = no_id;

    void offer(NodeId owner, std::span<const Vec3> points, double deepest = infinity) {
        const LineHit hit = nearest_on_polyline(view, points, pixel);
        if (hit.pixels < reach && view.depth_of(hit.point) <= deepest) {
            reach = hit.pixels;
            node = owner;
        }
    }
};

void offer_markers(NearestLine& nearest, const GuideScene& scene) {
    std::vector<GuideLine> lines;
    for (const NodeId node : marked_nodes(scene)) {
        lines.clear();
        draw_marker(lines, scene, node);
        for (const GuideLine& line : lines) {
            nearest.offer(node, std::array{line.from, line.to});
        }
    }
}

/// A bone belongs to the joint that it starts from, which is the one that turns it.
void offer_bones(NearestLine& nearest, const Pose& pose) {
    const Scene& scene = pose.scene();
    std::vector<bool> is_joint(scene.nodes.size());
    for (const Skin& skin : scene.skins) {
        for (const NodeId joint : skin.joints) {
            is_joint[joint] = !scene.nodes[joint].removed;
        }
    }
    for (NodeId joint = 0; joint < is_joint.size(); ++joint) {
        const NodeId parent = scene.nodes[joint].parent;
        if (!is_joint[joint]) {
            continue;
        }
        const Vec3 tip(pose.world(joint)[3]);
        nearest.offer(joint, std::array{tip, tip});
        if (parent != no_id && is_joint[parent]) {
            const Vec3 root(pose.world(parent)[3]);
            nearest.offer(parent, std::array{root, glm::mix(root, tip, 0.8)});
        }
    }
}

void offer_curves(NearestLine& nearest, const GuideScene& scene, GeometryCache& geometry,
                  double deepest) {
    const auto offer = [&](NodeId node, const Spline& spline) {
        std::vector<Vec3> points;
        const Mat4 world = scene.pose.world(node);
        for (const SplinePoint<Vec3>& point : drawn_outline(spline)) {
            points.push_back(transform_point(world, point.position));
        }
        nearest.offer(node, points, deepest);
    };
    const Scene& posed = scene.pose.scene();
    const bool thin_shown = scene.overlays.paths && scene.camera == no_id;
    for (const NodeId node : scene.index.paths) {
        if (thin_shown || posed.nodes[node].path->stroke.thickness > 0) {
            offer(node, geometry.path(posed, node)->spline());
        }
    }
    for (const NodeId node : scene.index.texts) {
        for (const Path& outline : posed.nodes[node].text->outlines) {
            offer(node, to_spline(outline));
        }
    }
}

}  // namespace

NodeId node_at(const GuideScene& scene, GeometryCache& geometry, const Vec2& pixel,
               const std::optional<PickedSurface>& surface) {
    NearestLine nearest{scene.view, pixel, picking_reach * scene.scale};
    offer_markers(nearest, scene);
    if (scene.overlays.skeleton || scene.index.skinned.empty()) {
        offer_bones(nearest, scene.pose);
    }
    // The slack lets a path that lies on a surface be picked.
    const double deepest = surface ? scene.view.depth_of(surface->point) +
                                         4 * nearest.reach * scene.view.pixel_length(surface->point)
                                   : infinity;
    offer_curves(nearest, scene, geometry, deepest);
    return nearest.node == no_id && surface ? surface->node : nearest.node;
}

NodeId whole_or_part(const Scene& scene, NodeId clicked, NodeId active) {
    const NodeId holder = clicked == no_id ? no_id : scene.nodes[clicked].origin.holder;
    const bool entered =
        active != no_id && (active == holder || scene.nodes[active].origin.holder == holder);
    return holder == no_id || entered ? clicked : holder;
}

bool is_in_box(const View& view, const Vec3& point, const Vec2& corner, const Vec2& opposite) {
    const auto pixel = view.project(point);
    return pixel &&
           *pixel == glm::clamp(*pixel, glm::min(corner, opposite), glm::max(corner, opposite));
}

std::vector<NodeId> nodes_in_box(const GuideScene& scene, const Vec2& corner,
                                 const Vec2& opposite) {
    const std::vector<NodeId> marked = marked_nodes(scene);
    std::vector<NodeId> nodes = tree_order(scene.pose.scene());
    std::erase_if(nodes, [&](NodeId id) {
        const Object3D& node = scene.pose.scene().nodes[id];
        const bool drawn = node.shape || node.mesh != no_id || node.path || node.surface ||
                           node.text || node.model || std::ranges::count(marked, id) > 0;
        return !drawn || node.origin.holder != no_id ||
               !is_in_box(scene.view, Vec3(scene.pose.world(id)[3]), corner, opposite);
    });
    return nodes;
}

}  // namespace keyline
