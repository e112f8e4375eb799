#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "viewer/render/gl/objects.hpp"
#include "viewer/render/view.hpp"

namespace keyline {

/// Depths along the gaze. It starts empty.
struct DepthRange {
    double near = infinity;
    double far = -infinity;

    [[nodiscard]] bool empty() const { return near > far; }

    void extend(const DepthRange& other) {
        near = std::min(near, other.near);
        far = std::max(far, other.far);
    }
};

/// The pixels from `first` up to but not including `end`.
struct PixelRect {
    glm::ivec2 first{0};
    glm::ivec2 end{0};

    [[nodiscard]] bool empty() const { return first.x >= end.x || first.y >= end.y; }

    [[nodiscard]] PixelRect within(const PixelRect& outer) const {
        return {glm::clamp(first, outer.first, outer.end), glm::clamp(end, outer.first, outer.end)};
    }
};

inline PixelRect whole_picture(PixelSize size) {
    return {.end = {size.width, size.height}};
}

void set_scissor(const PixelRect& rect);

/// A View in the form that drawing needs. Clip space has y downwards, so that a framebuffer's first
/// row is the picture's top one; that makes front faces clockwise.
class Lens {
public:
    /// A perspective lens may see to infinity.
    Lens(const View& view, const DepthRange& depths);
    /// Sees only what is within half a pixel of `pixel`, as the whole of a picture.
    Lens(const View& view, const DepthRange& depths, const Vec2& pixel);

    [[nodiscard]] const View& view() const { return view_; }
    /// From positions relative to the eye.
    [[nodiscard]] const Mat4& to_clip() const { return to_clip_; }

    /// False only if `box` is wholly beyond an edge of the picture.
    [[nodiscard]] bool sees(const Box& box) const;
    [[nodiscard]] DepthRange depths_of(const Box& box) const;
    /// Pixels that hold the convex hull of `points`, and `margin` more on each side.
    [[nodiscard]] PixelRect cover(std::span<const Vec3> points, double margin) const;

    /// Gives it to the shaders. What is below `floor`, a height in the world, is cut away.
    void bind(const GlBuffer& buffer, double floor = -infinity) const;

private:
    void find_edges();

    View view_;
    Vec3 forward_;
    Mat4 to_clip_;
    std::array<Vec4, 4> edges_{};
};

std::array<Vec3, 8> corners_of(const Box& box);

}  // namespace keyline
