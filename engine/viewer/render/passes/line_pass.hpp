#pragma once

#include <span>
#include <vector>

#include "viewer/render/draw_options.hpp"
#include "viewer/render/gl/programs.hpp"
#include "viewer/render/lens.hpp"

namespace keyline {

/// Draws guide lines of any width with soft edges, which OpenGL's own lines cannot be relied on
/// for.
class LinePass {
public:
    /// Needs blending and the depth test on, and depth writes off.
    void draw(ProgramCache& programs, std::span<const GuideLine> lines, const Lens& lens,
              float scale);

private:
    /// Mirrors the attributes of line.vert.
    struct Projected {
        glm::vec4 start;
        glm::vec4 end;
        glm::vec4 color;
    };

    std::vector<Projected> projected_;
    GlVertexArray array_;
    GlBuffer buffer_;
};

}  // namespace keyline
