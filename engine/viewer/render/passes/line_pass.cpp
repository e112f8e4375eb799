#include "viewer/render/passes/line_pass.hpp"

#include <algorithm>
#include <cmath>

namespace keyline {
namespace {

/// A line is drawn as if this many pixels nearer, so that the surface that it lies on does not hide
/// it.
constexpr double line_lift = 2.5;
/// Lines are cut this far beyond the picture, in clip space, so that no cut end shows.
constexpr double line_bounds = 1.2;

/// Each corner of a line's two triangles gets a copy of it. As instances, a software rasteriser
/// would draw the lines one call at a time.
constexpr std::size_t line_corners = 6;

/// Cuts a line in clip space down to the part that is in view. Returns false if there is none.
bool clip_line(Vec4& from, Vec4& to) {
    for (const Vec4& plane :
         {Vec4(0, 0, 1, 1), Vec4(1, 0, 0, line_bounds), Vec4(-1, 0, 0, line_bounds),
          Vec4(0, 1, 0, line_bounds), Vec4(0, -1, 0, line_bounds)}) {
        const double a = glm::dot(plane, from);
        const double b = glm::dot(plane, to);
        if (!(a >= 0 || b >= 0)) {
            return false;
        }
        if (a < 0 || b < 0) {
            (a < 0 ? from : to) = glm::mix(from, to, a / (a - b));
        }
    }
    return true;
}

}  // namespace

void LinePass::draw(ProgramCache& programs, std::span<const GuideLine> lines, const Lens& lens,
                    float scale) {
    const View& view = lens.view();
    const Vec2 size(view.size.width, view.size.height);
    const double lift = line_lift * 2 * view.half_extent(1).y / size.y;
    // What moving toward the eye by that much does to the depth, times w.
    const double depth_shift = view.perspective()
                                   ? lift * lens.to_clip()[3].z
                                   : -lift * (lens.to_clip() * Vec4(view.forward(), 0)).z;
    const auto in_picture = [&](const Vec4& clip) {
        return Vec3((Vec2(clip) / clip.w + 1.0) * size / 2.0,
                    std::clamp((clip.z + depth_shift) / clip.w, -1.0, 1.0));
    };

    projected_.clear();
    for (const GuideLine& line : lines) {
        Vec4 from = lens.to_clip() * Vec4(line.from - view.eye, 1);
        Vec4 to = lens.to_clip() * Vec4(line.to - view.eye, 1);
        if (clip_line(from, to)) {
            projected_.insert(projected_.end(), line_corners,
                              {{in_picture(from), line.width * scale / 2},
                               {in_picture(to), line.hidden},
                               line.color});
        }
    }
    if (projected_.empty()) {
        return;
    }
    Program& program = programs.use({.shader = Shader::line});
    program.set("picture_size", glm::vec2(size));
    glBindVertexArray(array_.name());
    fill_buffer(GL_ARRAY_BUFFER, buffer_, std::span<const Projected>(projected_), GL_STREAM_DRAW);
    point_at_vectors(0, sizeof(Projected) / sizeof(glm::vec4), 0, false);
    for (const bool hidden : {true, false}) {
        glDepthFunc(hidden ? GL_GREATER : GL_LEQUAL);
        program.set("hidden", hidden ? 1 : 0);
        glDrawArrays(GL_TRIANGLES, 0, static_cast<GLsizei>(projected_.size()));
    }
}

}  // namespace keyline
