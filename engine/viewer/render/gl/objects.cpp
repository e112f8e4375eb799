#include "viewer/render/gl/objects.hpp"

#include <keyline/base/error.hpp>
#include <keyline/base/limits.hpp>

namespace keyline {
namespace {

/// As in mesh.vert.
constexpr std::size_t table_width = 2048;

void set_plain_sampling(GLint filter) {
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
}

/// A new texture, attached to the bound framebuffer. A `format` of 0 detaches what was there.
GlTexture attached_texture(GLenum point, GLenum format, PixelSize size, int samples) {
    GlTexture texture;
    const GLenum target = samples > 0 ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D;
    bind_texture(TextureUnit::spare, texture, target);
    if (format != 0 && samples > 0) {
        glTexImage2DMultisample(target, samples, format, size.width, size.height, GL_TRUE);
    } else if (format != 0) {
        set_plain_sampling(GL_LINEAR);
        glTexImage2D(target, 0, static_cast<GLint>(format), size.width, size.height, 0,
                     point == GL_DEPTH_ATTACHMENT ? GL_DEPTH_COMPONENT : GL_RGBA, GL_FLOAT,
                     nullptr);
    }
    glFramebufferTexture2D(GL_FRAMEBUFFER, point, target, format != 0 ? texture.name() : 0, 0);
    return texture;
}

}  // namespace

void bind_texture(TextureUnit unit, const GlTexture& texture, GLenum target) {
    glActiveTexture(GL_TEXTURE0 + static_cast<GLuint>(unit));
    glBindTexture(target, texture.name());
}

void point_at_vectors(GLuint first, GLuint count, std::size_t offset, bool instanced) {
    const auto stride = static_cast<GLsizei>(count * sizeof(glm::vec4));
    for (GLuint i = 0; i < count; ++i) {
        glEnableVertexAttribArray(first + i);
        glVertexAttribDivisor(first + i, instanced ? 1 : 0);
        glVertexAttribPointer(first + i, 4, GL_FLOAT, GL_FALSE, stride,
                              reinterpret_cast<const void*>(offset + i * sizeof(glm::vec4)));
    }
}

void fill_table(const GlTexture& texture, std::span<const glm::vec4> entries) {
    limits::enforce(entries.size(),
                    table_width * static_cast<std::size_t>(gl_integer(GL_MAX_TEXTURE_SIZE)),
                    "joint rows or morph offsets");
    const auto whole_rows = static_cast<GLsizei>(entries.size() / table_width);
    const auto rest = entries.last(entries.size() % table_width);
    bind_texture(TextureUnit::spare, texture);
    set_plain_sampling(GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, table_width, whole_rows + (rest.empty() ? 0 : 1), 0,
                 GL_RGBA, GL_FLOAT, nullptr);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, table_width, whole_rows, GL_RGBA, GL_FLOAT,
                    entries.data());
    if (!rest.empty()) {
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, whole_rows, static_cast<GLsizei>(rest.size()), 1,
                        GL_RGBA, GL_FLOAT, rest.data());
    }
}

GLint gl_integer(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}

void Canvas::bind(PixelSize size, const CanvasFormat& format) {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.name());
    if (size != size_ || format != format_) {
        size_ = {0, 0};
        color_ = attached_texture(GL_COLOR_ATTACHMENT0, format.color, size, format.samples);
        depth_ = attached_texture(GL_DEPTH_ATTACHMENT, format.depth, size, format.samples);
        glDrawBuffer(format.color != 0 ? GL_COLOR_ATTACHMENT0 : GL_NONE);
        glReadBuffer(format.color != 0 ? GL_COLOR_ATTACHMENT0 : GL_NONE);
        if (glGetError() == GL_OUT_OF_MEMORY ||
            glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
            throw Error("the graphics driver has too little memory for a picture of this size");
        }
        size_ = size;
        format_ = format;
    }
    glViewport(0, 0, size.width, size.height);
}

void Canvas::copy_depths() const {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer_.name());
    glBlitFramebuffer(0, 0, size_.width, size_.height, 0, 0, size_.width, size_.height,
                      GL_DEPTH_BUFFER_BIT, GL_NEAREST);
}

}  // namespace keyline
