#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include <keyline/scene/scene.hpp>

#include "viewer/render/gl/meshes.hpp"
#include "viewer/render/gl/textures.hpp"

namespace keyline {

class GeometryCache;

/// One primitive that one node draws.
struct ScenePart {
    NodeId node = no_id;
    const GpuPrimitive* primitive = nullptr;
    std::optional<Shape> shape;   ///< if it is one, and so has levels of detail
    MaterialId material = no_id;  ///< none: the node's own
    Features features = 0;        ///< those that no pose changes
    bool two_sided = false;
    bool tube = false;
    std::uint32_t morph_targets = 0;
    /// The same for parts with one primitive and material. Groups are numbered in tree order, so
    /// that the order of drawing owes nothing to what was drawn before.
    std::uint32_t group = 0;
};

/// A joint, and the joint above it if there is one.
struct Bone {
    NodeId joint = no_id;
    NodeId parent = no_id;
    bool bare = false;  ///< it moves no mesh, so only a line can show it
};

/// What there is to draw in a scene, whatever its pose. It is listed again only after an edit.
class SceneParts {
public:
    /// Both must outlive it.
    SceneParts(GeometryCache& geometry, Warnings& warnings);

    void update(const Scene& scene);

    /// Changes each time that the lists do.
    [[nodiscard]] Revision revision() const { return revision_; }

    std::vector<ScenePart> parts;  ///< those of one node stand together
    std::vector<NodeId> lights;
    std::vector<NodeId> curved;  ///< the nodes with a path or a surface
    std::vector<Bone> bones;
    MeshStore meshes;
    TextureStore textures;

private:
    void add_generated(const Scene& scene, NodeId node);
    void add_imported(const Scene& scene, NodeId node);
    const GpuMesh& hold(const Shared<Mesh>& mesh);
    void settle_materials(const Scene& scene);
    void find_bones(const Scene& scene, const std::vector<NodeId>& order);

    GeometryCache& geometry_;
    Warnings& warnings_;
    std::vector<std::shared_ptr<const GpuMesh>> held_;
    std::optional<std::array<Revision, 6>> listed_;
    Revision revision_ = 0;
};

/// Lights beyond these counts are left out, with a warning.
inline constexpr std::size_t most_suns = 4;
inline constexpr std::size_t most_lamps = 16;

}  // namespace keyline
