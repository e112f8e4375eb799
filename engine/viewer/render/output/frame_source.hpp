#pragma once

#include <cstdint>

#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/geometry.hpp>

#include "viewer/render/output/render_plan.hpp"
#include "viewer/render/renderer.hpp"

namespace keyline {

/// Draws the frames of a plan. Each depends on its number alone, not on which others are drawn.
class FrameSource {
public:
    /// Needs a current OpenGL context for as long as it lives.
    FrameSource(const Scene& scene, RenderPlan plan);

    /// `progress` hears how much of this one frame is done.
    Bitmap draw(std::int64_t frame, const Progress& progress = {});

    [[nodiscard]] Warnings take_warnings() { return renderer_.take_warnings(); }

private:
    [[nodiscard]] View framing_view(const Box& subject) const;
    Bitmap draw_instant(double seconds);

    RenderPlan plan_;
    GeometryCache geometry_;
    Evaluator evaluator_;
    Renderer renderer_{geometry_};
    Picture picture_;
    View view_;
    Vec3 pivot_{0};
};

}  // namespace keyline
