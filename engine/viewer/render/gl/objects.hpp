// Owners of OpenGL's objects. Each needs the context that it was made in.
#pragma once

#include <span>
#include <utility>

#include <glad/gl.h>

#include "viewer/render/view.hpp"

namespace keyline {

/// `Make` and `Free` point to glad's pair of functions for one kind of object.
template <auto* Make, auto* Free>
class GlObject {
public:
    GlObject() { (*Make)(1, &name_); }
    ~GlObject() { (*Free)(1, &name_); }
    GlObject(GlObject&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
    GlObject& operator=(GlObject&& other) noexcept {
        std::swap(name_, other.name_);
        return *this;
    }

    [[nodiscard]] GLuint name() const { return name_; }

private:
    GLuint name_ = 0;
};

using GlBuffer = GlObject<&glGenBuffers, &glDeleteBuffers>;
using GlFramebuffer = GlObject<&glGenFramebuffers, &glDeleteFramebuffers>;
using GlSampler = GlObject<&glGenSamplers, &glDeleteSamplers>;
using GlTexture = GlObject<&glGenTextures, &glDeleteTextures>;
using GlVertexArray = GlObject<&glGenVertexArrays, &glDeleteVertexArrays>;

/// Where shaders find each texture. The first five are a material's maps.
enum class TextureUnit : GLuint {
    color_map,
    metal_map,
    normal_map,
    occlusion_map,
    emissive_map,
    pose_table,
    morph_table,
    shadow_map,
    source,  ///< a picture that a pass works from
    /// For filling a texture without disturbing the others.
    spare
};

enum class UniformBlock : GLuint { lens, lighting };

void bind_texture(TextureUnit unit, const GlTexture& texture, GLenum target = GL_TEXTURE_2D);

/// Binds `buffer` to `target` and replaces all that it holds.
template <class Item>
void fill_buffer(GLenum target, const GlBuffer& buffer, std::span<const Item> items, GLenum usage) {
    glBindBuffer(target, buffer.name());
    glBufferData(target, static_cast<GLsizeiptr>(items.size_bytes()), items.data(), usage);
}

template <class Block>
void fill_block(UniformBlock binding, const GlBuffer& buffer, const Block& block) {
    fill_buffer(GL_UNIFORM_BUFFER, buffer, std::span(&block, 1), GL_STREAM_DRAW);
    glBindBufferBase(GL_UNIFORM_BUFFER, static_cast<GLuint>(binding), buffer.name());
}

/// Makes `count` attributes from `first` on read one vec4 each of every vertex or instance, which
/// start at `offset` bytes in the bound buffer.
void point_at_vectors(GLuint first, GLuint count, std::size_t offset, bool instanced);

/// Folds a list into the rows of a texture, which can be far longer than a uniform block. Throws an
/// Error if it is too long even for that.
void fill_table(const GlTexture& texture, std::span<const glm::vec4> entries);

inline void set_enabled(GLenum capability, bool on) {
    (on ? glEnable : glDisable)(capability);
}

GLint gl_integer(GLenum name);

/// What a Canvas is made of. A format of 0 leaves that part out.
struct CanvasFormat {
    GLenum color = 0;
    GLenum depth = 0;
    int samples = 0;  ///< above 0, the parts are multisample textures

    bool operator==(const CanvasFormat&) const = default;
};

/// A framebuffer with its storage.
class Canvas {
public:
    /// Binds it, with the viewport on all of it. What it held is lost if the size or format is
    /// new. Throws an Error if the driver cannot make it.
    void bind(PixelSize size, const CanvasFormat& format);
    /// Copies its depths to the bound framebuffer.
    void copy_depths() const;

    [[nodiscard]] PixelSize size() const { return size_; }
    [[nodiscard]] GLuint framebuffer() const { return framebuffer_.name(); }
    [[nodiscard]] const GlTexture& color() const { return color_; }
    [[nodiscard]] const GlTexture& depth() const { return depth_; }

private:
    GlFramebuffer framebuffer_;
    GlTexture color_;
    GlTexture depth_;
    PixelSize size_{0, 0};
    CanvasFormat format_;
};

}  // namespace keyline
