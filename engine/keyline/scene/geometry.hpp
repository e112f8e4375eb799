// The triangles of what a scene file describes in words: shapes, tubes, text and surfaces. Each
// mesh has one primitive, with normals, counter-clockwise faces and the node's own material, or no
// primitive if there is nothing to draw.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <unordered_map>
#include <vector>

#include <keyline/curves/arc_length.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

/// The sides of a round shape at full detail.
inline constexpr int shape_segments = 48;

/// `segments` is rounded up to a multiple of 4, so that every level of detail has the same box.
/// A plane faces +Y.
Mesh shape_mesh(Shape shape, int segments = shape_segments);

/// Round tubes of one diameter about each path in turn. `along` runs from 0 to 1 over them all.
Mesh tube_mesh(std::span<const Path> paths, double thickness);

/// The inside of closed outlines in the XY plane, by the non-zero rule of fonts, facing +Z. It is
/// what a text with no thickness draws. `along` runs across one letter after another.
Mesh fill_mesh(std::span<const Path> outlines);

/// Within about a thousandth of the surface's size, with exact normals and sharp creases.
Mesh surface_mesh(const Surface& surface);

struct GeneratedMesh {
    Shared<Mesh> mesh;       ///< its revision names it, for whatever is derived from it
    bool two_sided = false;  ///< it is a sheet, to be seen from behind whatever its material
};

/// Builds a node's meshes and spline when they are first asked for, and again when the revision of
/// their part has changed. It keeps one set for each node. Use it from one thread at a time.
class GeometryCache {
public:
    /// All that the node draws but a glTF's `mesh`: its shape, tube, text and surface. Nodes of
    /// one shape share a mesh. Good until the next call about this node, or `clear`.
    [[nodiscard]] std::span<const GeneratedMesh> meshes(const Scene& scene, NodeId node);

    /// The curve of the node's path, in its own space, with its lengths; null if it has no path.
    [[nodiscard]] std::shared_ptr<const ArcLength> path(const Scene& scene, NodeId node);

    /// Frees everything, as when another file is opened.
    void clear();

private:
    struct NodeMeshes {
        Shared<PathPart> path;
        Shared<Text> text;
        Shared<SurfacePart> surface;
        Shared<Mesh> tube_mesh;
        Shared<Mesh> text_mesh;
        Shared<Mesh> surface_mesh;
        std::vector<GeneratedMesh> all;
    };
    struct NodeSpline {
        Shared<PathPart> path;
        std::shared_ptr<const ArcLength> lengths;
    };

    const GeneratedMesh& of_shape(Shape shape);

    std::array<GeneratedMesh, words_for<Shape>.size()> shapes_;
    std::unordered_map<NodeId, NodeMeshes> meshes_;
    std::unordered_map<NodeId, NodeSpline> splines_;
};

}  // namespace keyline
