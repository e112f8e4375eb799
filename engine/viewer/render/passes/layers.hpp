#pragma once

#include <functional>

#include <keyline/io/images.hpp>

#include "viewer/render/gl/programs.hpp"
#include "viewer/render/lens.hpp"

namespace keyline {

/// The canvases of one picture, and the ways in which drawing reaches it with smooth edges.
///
/// Each `draw` is called with a cleared framebuffer bound, whose viewport is the whole picture's.
/// Colours have their alpha multiplied in.
class Layers {
public:
    using Drawing = std::function<void()>;

    /// Binds the picture itself, which has no depth.
    void bind(PixelSize size);

    /// Lays a multisampled drawing over the picture. Samples are dear, so only the pixels of `rect`
    /// get any, and what is drawn outside it is lost. A large `rect` is drawn in several tiles.
    void add_multisampled(ProgramCache& programs, const PixelRect& rect, int samples,
                          const Drawing& draw);
    /// Replaces the picture with a drawing, blurred along its edges.
    void set_smoothed(ProgramCache& programs, const Drawing& draw);
    /// Adds a line, `width` pixels wide, around what is drawn in white within `rect`.
    void add_outline(ProgramCache& programs, const PixelRect& rect, const glm::vec4& color,
                     float width, const Drawing& draw);

    [[nodiscard]] const GlTexture& texture() const { return shown_.color(); }
    /// With the alpha divided out.
    [[nodiscard]] Bitmap read() const;

private:
    void fill(const PixelRect& rect, bool blended);

    Canvas shown_;
    Canvas multisampled_;
    Canvas aliased_;
    Canvas silhouette_;
    GlVertexArray no_vertices_;
};

}  // namespace keyline
