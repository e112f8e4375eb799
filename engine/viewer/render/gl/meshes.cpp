#include "viewer/render/gl/meshes.hpp"

#include <algorithm>

#include <keyline/scene/geometry.hpp>

namespace keyline {
namespace {

GLenum drawing_mode(Topology topology) {
    constexpr std::array<GLenum, 3> modes{GL_TRIANGLES, GL_LINES, GL_POINTS};
    return modes.at(static_cast<std::size_t>(topology));
}

/// Both sets in one attribute; nothing if there is neither.
std::vector<glm::vec4> joined_uv_sets(const Primitive& primitive) {
    const auto& [first, second] = primitive.uvs;
    std::vector<glm::vec4> joined(std::max(first.size(), second.size()));
    for (std::size_t i = 0; i < joined.size(); ++i) {
        joined[i] = {first.empty() ? glm::vec2(0) : first[i],
                     second.empty() ? glm::vec2(0) : second[i]};
    }
    return joined;
}

}  // namespace

GpuPrimitive::GpuPrimitive(const Primitive& primitive)
    : mode_(drawing_mode(primitive.topology)),
      index_count_(static_cast<GLsizei>(primitive.indices.size())),
      vertex_count_(static_cast<int>(primitive.positions.size())) {
    const bool normals = !primitive.normals.empty();
    features_ = features_if(normals, feature::normals) |
                features_if(normals && !primitive.tangents.empty(), feature::tangents) |
                features_if(!primitive.colors.empty(), feature::vertex_colors) |
                features_if(!normals && !has_faces(), feature::unlit);
    add_morph_targets(primitive);

    glBindVertexArray(array_.name());
    fill_buffer(GL_ELEMENT_ARRAY_BUFFER, buffers_.emplace_back(), std::span(primitive.indices),
                GL_STATIC_DRAW);
    add_attribute(VertexSlot::position, primitive.positions);
    add_attribute(VertexSlot::normal, primitive.normals);
    add_attribute(VertexSlot::tangent, primitive.tangents);
    add_attribute(VertexSlot::uv_sets, joined_uv_sets(primitive));
    add_attribute(VertexSlot::color, primitive.colors);
    add_attribute(VertexSlot::along, primitive.along);
    add_skin(primitive);
    glBindVertexArray(0);
}

template <class Vector>
void GpuPrimitive::add_attribute(VertexSlot slot, const std::vector<Vector>& values) {
    if (!values.empty()) {
        constexpr std::size_t bytes = sizeof(Vector);
        fill_buffer(GL_ARRAY_BUFFER, buffers_.emplace_back(), std::span(values), GL_STATIC_DRAW);
        glEnableVertexAttribArray(static_cast<GLuint>(slot));
        glVertexAttribPointer(static_cast<GLuint>(slot), bytes / sizeof(float), GL_FLOAT, GL_FALSE,
                              0, nullptr);
    }
}

void GpuPrimitive::add_skin(const Primitive& primitive) {
    if (primitive.influences == 0) {
        return;
    }
    features_ |= feature::skinned | features_if(primitive.influences > 4, feature::eight_joints);
    const auto add_fours = [&]<class Number>(VertexSlot slot, const std::vector<Number>& numbers,
                                             GLenum type) {
        fill_buffer(GL_ARRAY_BUFFER, buffers_.emplace_back(), std::span(numbers), GL_STATIC_DRAW);
        for (GLuint first = 0; first < primitive.influences; first += 4) {
            const GLuint location = static_cast<GLuint>(slot) + first / 4;
            glEnableVertexAttribArray(location);
            glVertexAttribPointer(location, 4, type, GL_FALSE,
                                  static_cast<GLsizei>(primitive.influences * sizeof(Number)),
                                  reinterpret_cast<const void*>(first * sizeof(Number)));
        }
    };
    add_fours(VertexSlot::joints, primitive.joints, GL_UNSIGNED_SHORT);
    add_fours(VertexSlot::joint_weights, primitive.joint_weights, GL_FLOAT);
}

void GpuPrimitive::add_morph_targets(const Primitive& primitive) {
    if (primitive.morph_targets.empty() || primitive.positions.empty()) {
        return;
    }
    const bool normals =
        !primitive.normals.empty() &&
        std::ranges::any_of(primitive.morph_targets,
                            [](const MorphTarget& target) { return !target.normals.empty(); });
    features_ |= feature::morphed | features_if(normals, feature::morphed_normals);
    const std::size_t count = primitive.positions.size();
    std::vector<glm::vec4> offsets;
    offsets.reserve(primitive.morph_targets.size() * count * (normals ? 2 : 1));
    for (const MorphTarget& target : primitive.morph_targets) {
        for (std::size_t i = 0; i < count; ++i) {
            offsets.emplace_back(target.positions.empty() ? glm::vec3(0) : target.positions[i], 0);
            if (normals) {
                offsets.emplace_back(target.normals.empty() ? glm::vec3(0) : target.normals[i], 0);
            }
        }
    }
    fill_table(morph_table_.emplace(), offsets);
}

void GpuPrimitive::draw(Program& program, std::size_t offset, GLuint vectors,
                        std::size_t count) const {
    if (morph_table_) {
        bind_texture(TextureUnit::morph_table, *morph_table_);
        program.set("vertex_count", vertex_count_);
    }
    glBindVertexArray(array_.name());
    point_at_vectors(static_cast<GLuint>(VertexSlot::instance), vectors, offset, true);
    glDrawElementsInstanced(mode_, index_count_, GL_UNSIGNED_INT, nullptr,
                            static_cast<GLsizei>(count));
}

std::shared_ptr<const GpuMesh> MeshStore::get(const Shared<Mesh>& mesh) {
    std::shared_ptr<const GpuMesh>& kept = meshes_[mesh.revision()];
    if (!kept) {
        kept = std::make_shared<const GpuMesh>(mesh->primitives.begin(), mesh->primitives.end());
    }
    return kept;
}

const GpuPrimitive& MeshStore::shape(Shape shape, std::size_t detail) {
    auto found = shapes_.find({shape, detail});
    if (found == shapes_.end()) {
        const Mesh mesh = shape_mesh(shape, detail_segments.at(detail));
        found = shapes_.try_emplace({shape, detail}, mesh.primitives.at(0)).first;
    }
    return found->second;
}

void MeshStore::drop_unused() {
    std::erase_if(meshes_, [](const auto& entry) { return entry.second.use_count() <= 1; });
}

}  // namespace keyline
