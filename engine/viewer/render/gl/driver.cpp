#include "viewer/render/gl/driver.hpp"

#include <malloc.h>

#include <string_view>

namespace keyline {
namespace {

void restore_plain_state() {
    for (const int capability :
         {GL_BLEND, GL_CULL_FACE, GL_DEPTH_TEST, GL_POLYGON_OFFSET_FILL, GL_SCISSOR_TEST}) {
        glDisable(static_cast<GLenum>(capability));
    }
    glDepthMask(GL_TRUE);
    glActiveTexture(GL_TEXTURE0);
    glBindSampler(0, 0);
    glBindVertexArray(0);
    glUseProgram(0);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

}  // namespace

bool draws_in_software() {
    const std::string_view device = reinterpret_cast<const char*>(glGetString(GL_RENDERER));
    return device.starts_with("llvmpipe") || device.starts_with("softpipe");
}

void keep_freed_memory() {
#ifdef __GLIBC__
    ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
    ::mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

DrawingScope::DrawingScope(const GlVertexArray& no_vertices) {
    restore_plain_state();
    glBindVertexArray(no_vertices.name());
    glDepthFunc(GL_LEQUAL);
    glBlendEquation(GL_FUNC_ADD);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    glClearColor(0, 0, 0, 0);
}

DrawingScope::~DrawingScope() {
    restore_plain_state();
}

}  // namespace keyline
