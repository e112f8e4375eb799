#include <keyline/scene/geometry.hpp>

#include <cstddef>

#include <keyline/curves/path_spline.hpp>

namespace keyline {
namespace {

/// Brings `mesh` and the part that it was `built_from` up to date. A part can change in ways that
/// leave its mesh alone, such as its reveal, and then the mesh keeps its revision.
template <class Part, class SameMesh, class Build>
void refresh_mesh(Shared<Mesh>& mesh, Shared<Part>& built_from, const Shared<Part>& part,
                  SameMesh same_mesh, Build build) {
    if (built_from.revision() == part.revision()) {
        return;
    }
    if (!part) {
        mesh.reset();
    } else if (!built_from || !same_mesh(*built_from, *part)) {
        mesh = build(*part);
    }
    built_from = part;
}

}  // namespace

const GeneratedMesh& GeometryCache::of_shape(Shape shape) {
    GeneratedMesh& generated = shapes_.at(static_cast<std::size_t>(shape));
    if (!generated.mesh) {
        generated = {shape_mesh(shape), shape == Shape::plane};
    }
    return generated;
}

std::span<const GeneratedMesh> GeometryCache::meshes(const Scene& scene, NodeId node) {
    const Object3D& object = scene.nodes[node];
    if (!object.path && !object.text && !object.surface) {
        return object.shape ? std::span(&of_shape(*object.shape), 1)
                            : std::span<const GeneratedMesh>();
    }
    NodeMeshes& kept = meshes_[node];
    refresh_mesh(
        kept.tube_mesh, kept.path, object.path,
        [](const PathPart& a, const PathPart& b) {
            return a.stroke.thickness == b.stroke.thickness && a.curve == b.curve;
        },
        [](const PathPart& part) { return tube_mesh({&part.curve, 1}, part.stroke.thickness); });
    refresh_mesh(
        kept.text_mesh, kept.text, object.text,
        [](const Text& a, const Text& b) {
            return a.stroke.thickness == b.stroke.thickness && a.outlines == b.outlines;
        },
        [](const Text& text) {
            return text.stroke.thickness > 0 ? tube_mesh(text.outlines, text.stroke.thickness)
                                             : fill_mesh(text.outlines);
        });
    refresh_mesh(
        kept.surface_mesh, kept.surface, object.surface,
        [](const SurfacePart& a, const SurfacePart& b) { return a.patch == b.patch; },
        [](const SurfacePart& part) { return surface_mesh(part.patch); });

    kept.all.clear();
    if (object.shape) {
        kept.all.push_back(of_shape(*object.shape));
    }
    for (const GeneratedMesh& generated :
         {GeneratedMesh{kept.tube_mesh, false},
          GeneratedMesh{kept.text_mesh, !(object.text->stroke.thickness > 0)},
          GeneratedMesh{kept.surface_mesh, true}}) {
        if (!generated.mesh->primitives.empty()) {
            kept.all.push_back(generated);
        }
    }
    return kept.all;
}

std::shared_ptr<const ArcLength> GeometryCache::path(const Scene& scene, NodeId node) {
    const Shared<PathPart>& part = scene.nodes[node].path;
    if (!part) {
        return nullptr;
    }
    NodeSpline& kept = splines_[node];
    if (kept.path.revision() != part.revision()) {
        kept = {part, std::make_shared<const ArcLength>(to_spline(part->curve))};
    }
    return kept.lengths;
}

void GeometryCache::clear() {
    meshes_.clear();
    splines_.clear();
}

}  // namespace keyline
