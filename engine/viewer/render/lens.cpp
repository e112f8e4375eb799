#include "viewer/render/lens.hpp"

#include <cmath>

#include <glm/gtc/matrix_access.hpp>

namespace keyline {
namespace {

/// Some drivers clip by a distance that a shader writes even when that is switched off, so it is
/// always on, and with no floor it cuts this far down.
constexpr double far_below = 1e30;

/// Mirrors the block in lens.glsl.
struct LensBlock {
    glm::mat4 to_clip;
    glm::vec4 eye;
    glm::vec4 gaze;
};

Mat4 lens_projection(const View& view, const DepthRange& depths) {
    const Vec2 half = view.half_extent(1);
    const auto [near, far] = depths;
    Mat4 projection(0);
    projection[0][0] = 1 / half.x;
    projection[1][1] = -1 / half.y;
    if (view.perspective()) {
        const double ratio = near / far;
        projection[2][2] = -(1 + ratio) / (1 - ratio);
        projection[3][2] = -2 * near / (1 - ratio);
        projection[2][3] = -1;
    } else {
        projection[2][2] = -2 / (far - near);
        projection[3][2] = -(far + near) / (far - near);
        projection[3][3] = 1;
    }
    return projection;
}

}  // namespace

void set_scissor(const PixelRect& rect) {
    const glm::ivec2 size = glm::max(rect.end - rect.first, 0);
    glScissor(rect.first.x, rect.first.y, size.x, size.y);
}

Lens::Lens(const View& view, const DepthRange& depths)
    : view_(view),
      forward_(view.forward()),
      to_clip_(lens_projection(view, depths) * glm::mat4_cast(glm::conjugate(view.rotation))) {
    find_edges();
}

Lens::Lens(const View& view, const DepthRange& depths, const Vec2& pixel) : Lens(view, depths) {
    Mat4 zoom(1);
    zoom[0][0] = view.size.width;
    zoom[1][1] = view.size.height;
    zoom[3][0] = view.size.width - 2 * pixel.x;
    zoom[3][1] = view.size.height - 2 * pixel.y;
    to_clip_ = zoom * to_clip_;
    find_edges();
}

void Lens::find_edges() {
    const Vec4 w = glm::row(to_clip_, 3);
    edges_ = {w + glm::row(to_clip_, 0), w - glm::row(to_clip_, 0), w + glm::row(to_clip_, 1),
              w - glm::row(to_clip_, 1)};
}

bool Lens::sees(const Box& box) const {
    const Vec4 center(box.center() - view_.eye, 1);
    const Vec3 half = box.size() / 2.0;
    return std::ranges::all_of(edges_, [&](const Vec4& edge) {
        return glm::dot(edge, center) + glm::dot(glm::abs(Vec3(edge)), half) >= 0;
    });
}

DepthRange Lens::depths_of(const Box& box) const {
    const double middle = glm::dot(box.center() - view_.eye, forward_);
    const double reach = glm::dot(glm::abs(forward_), box.size()) / 2;
    return {middle - reach, middle + reach};
}

PixelRect Lens::cover(std::span<const Vec3> points, double margin) const {
    const Vec2 size(view_.size.width, view_.size.height);
    Vec2 least = size;
    Vec2 most(0);
    for (const Vec3& point : points) {
        const std::optional<Vec2> pixel = view_.project(point);
        if (!pixel) {
            return whole_picture(view_.size);
        }
        least = glm::min(least, *pixel - margin);
        most = glm::max(most, *pixel + margin);
    }
    return {glm::floor(glm::max(least, 0.0)), glm::ceil(glm::min(most, size))};
}

void Lens::bind(const GlBuffer& buffer, double floor) const {
    // What a float cannot hold of the eye's place goes into the matrix.
    const glm::vec3 eye = view_.eye;
    Mat4 to_clip = to_clip_;
    to_clip[3] = to_clip_ * Vec4(Vec3(eye) - view_.eye, 1);
    fill_block(
        UniformBlock::lens, buffer,
        LensBlock{to_clip,
                  {eye, view_.perspective() ? 1 : 0},
                  {view_.perspective() ? Vec3(0) : forward_, std::max(floor - eye.y, -far_below)}});
}

std::array<Vec3, 8> corners_of(const Box& box) {
    std::array<Vec3, 8> corners{};
    for (int i = 0; Vec3& corner : corners) {
        corner = box.corner(i++);
    }
    return corners;
}

}  // namespace keyline
