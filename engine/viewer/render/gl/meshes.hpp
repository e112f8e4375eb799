#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include <keyline/base/shared.hpp>
#include <keyline/scene/mesh.hpp>
#include <keyline/scene/parts.hpp>

#include "viewer/render/gl/objects.hpp"
#include "viewer/render/gl/programs.hpp"

namespace keyline {

/// The attribute locations of mesh.vert.
enum class VertexSlot : GLuint {
    position,
    normal,
    tangent,
    uv_sets,
    color,
    along,
    joints,
    joint_weights = joints + 2,
    instance = joint_weights + 2
};

/// A primitive as OpenGL holds it.
class GpuPrimitive {
public:
    /// Throws an Error if its morph targets are more than the driver can hold.
    explicit GpuPrimitive(const Primitive& primitive);

    /// What its vertices offer a shader.
    [[nodiscard]] Features features() const { return features_; }
    [[nodiscard]] bool has_faces() const { return mode_ == GL_TRIANGLES; }

    /// Draws `count` instances, whose data start at `offset` bytes in the bound array buffer and
    /// are `vectors` vec4 each.
    void draw(Program& program, std::size_t offset, GLuint vectors, std::size_t count) const;

private:
    template <class Vector>
    void add_attribute(VertexSlot slot, const std::vector<Vector>& values);
    void add_skin(const Primitive& primitive);
    void add_morph_targets(const Primitive& primitive);

    GlVertexArray array_;
    std::vector<GlBuffer> buffers_;
    std::optional<GlTexture> morph_table_;
    GLenum mode_;
    GLsizei index_count_;
    int vertex_count_;
    Features features_ = 0;
};

using GpuMesh = std::vector<GpuPrimitive>;

/// The sides of a round shape at each level of detail.
inline constexpr std::array detail_segments{8, 12, 20, 32, 48};

/// Uploads each mesh once.
class MeshStore {
public:
    std::shared_ptr<const GpuMesh> get(const Shared<Mesh>& mesh);
    /// `detail` is an index into `detail_segments`.
    const GpuPrimitive& shape(Shape shape, std::size_t detail);

    /// Frees the meshes that nothing else holds.
    void drop_unused();

private:
    std::unordered_map<Revision, std::shared_ptr<const GpuMesh>> meshes_;
    std::map<std::pair<Shape, std::size_t>, GpuPrimitive> shapes_;
};

}  // namespace keyline
