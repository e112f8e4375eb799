#include "viewer/render/passes/layers.hpp"

#include <algorithm>

namespace keyline {
namespace {

/// The side of the largest tile. Samples and depths take eight times the memory of a picture.
constexpr int tile_side = 2048;
/// A tile's canvas has sides that are multiples of this.
constexpr int tile_step = 64;

/// The size of a canvas for `needed` pixels. It stays `current` unless that is too small or far too
/// large, so that what moves does not need a new canvas on each frame.
PixelSize room_for(glm::ivec2 needed, PixelSize current) {
    const glm::ivec2 rounded = (needed + tile_step - 1) / tile_step * tile_step;
    const glm::ivec2 grown = glm::max(rounded, {current.width, current.height});
    const glm::ivec2 size = grown.x * grown.y <= 2 * rounded.x * rounded.y ? grown : rounded;
    return {size.x, size.y};
}

void clear_canvas() {
    glDepthMask(GL_TRUE);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

}  // namespace

void Layers::bind(PixelSize size) {
    shown_.bind(size, {.color = GL_RGBA8});
}

/// Runs the program in use on each pixel of `rect` in the picture.
void Layers::fill(const PixelRect& rect, bool blended) {
    bind(shown_.size());
    set_enabled(GL_BLEND, blended);
    glEnable(GL_SCISSOR_TEST);
    set_scissor(rect);
    glBindVertexArray(no_vertices_.name());
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisable(GL_SCISSOR_TEST);
}

void Layers::add_multisampled(ProgramCache& programs, const PixelRect& rect, int samples,
                              const Drawing& draw) {
    for (int y = rect.first.y; y < rect.end.y; y += tile_side) {
        for (int x = rect.first.x; x < rect.end.x; x += tile_side) {
            const PixelRect tile = PixelRect{{x, y}, {x + tile_side, y + tile_side}}.within(rect);
            multisampled_.bind(room_for(tile.end - tile.first, multisampled_.size()),
                               {GL_RGBA8, GL_DEPTH_COMPONENT24, samples});
            clear_canvas();
            glViewport(-x, -y, shown_.size().width, shown_.size().height);
            draw();
            bind_texture(TextureUnit::source, multisampled_.color(), GL_TEXTURE_2D_MULTISAMPLE);
            programs.use({.shader = Shader::resolve, .samples = samples})
                .set("origin", glm::vec2(tile.first));
            fill(tile, true);
        }
    }
}

void Layers::set_smoothed(ProgramCache& programs, const Drawing& draw) {
    aliased_.bind(shown_.size(), {GL_RGBA8, GL_DEPTH_COMPONENT24});
    clear_canvas();
    draw();
    bind_texture(TextureUnit::source, aliased_.color());
    programs.use({.shader = Shader::smooth_edges})
        .set("pixel_size", 1.0F / glm::vec2(shown_.size().width, shown_.size().height));
    fill(whole_picture(shown_.size()), false);
}

void Layers::add_outline(ProgramCache& programs, const PixelRect& rect, const glm::vec4& color,
                         float width, const Drawing& draw) {
    silhouette_.bind(shown_.size(), {.color = GL_RGBA8});
    clear_canvas();
    glDisable(GL_BLEND);
    draw();
    bind_texture(TextureUnit::source, silhouette_.color());
    Program& program = programs.use({.shader = Shader::outline});
    program.set("ink", color);
    program.set("width", width);
    fill(rect, true);
}

Bitmap Layers::read() const {
    Bitmap bitmap(shown_.size().width, shown_.size().height);
    glBindFramebuffer(GL_FRAMEBUFFER, shown_.framebuffer());
    glReadPixels(0, 0, bitmap.width, bitmap.height, GL_RGBA, GL_UNSIGNED_BYTE,
                 bitmap.pixels.data());
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    for (glm::u8vec4& pixel : bitmap.pixels) {
        if (const unsigned alpha = pixel.a; alpha > 0 && alpha < 255) {
            pixel = {glm::min((glm::uvec3(pixel) * 255U + alpha / 2) / alpha, 255U), alpha};
        }
    }
    return bitmap;
}

}  // namespace keyline
