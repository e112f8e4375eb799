#include "viewer/render/depth_fit.hpp"

#include <algorithm>
#include <cmath>

namespace keyline {
namespace {

/// The near plane as a share of the furthest depth, when the eye is among things: the usual one,
/// and the least that 24 bits of depth can bear.
constexpr double usual_near_share = 5e-4;
constexpr double least_near_share = 1e-6;

}  // namespace

void DepthFit::add(const Box& box, DepthRange& range) {
    if (lens_.sees(box)) {
        const DepthRange depths = lens_.depths_of(box);
        range.extend(depths);
        if (depths.near > 0) {
            nearest_middle_ = std::min(nearest_middle_, (depths.near + depths.far) / 2);
        }
    }
}

void DepthFit::add(const DrawList& list) {
    for (const DrawItem& item : list.items()) {
        add(item.box, meshes_);
    }
}

void DepthFit::add(std::span<const GuideLine> lines) {
    const double nearest_mesh = nearest_middle_;
    for (const GuideLine& line : lines) {
        add({glm::min(line.from, line.to), glm::max(line.from, line.to)}, lines_);
    }
    // A line that passes by the eye must not cost the meshes their precision.
    nearest_middle_ = meshes_.empty() ? nearest_middle_ : nearest_mesh;
}

DepthRange DepthFit::range() const {
    const View& view = lens_.view();
    DepthRange all = meshes_;
    all.extend(lines_);
    if (all.empty()) {
        all = {1, 2};
    }
    if (!view.perspective()) {
        const double room = 0.01 * (all.far - all.near + view.half_height);
        const double near = view.near > 0 || view.far > 0 ? view.near : all.near - room;
        return {near, view.far > near && view.far > 0 ? view.far : std::max(all.far, near) + room};
    }
    const double furthest = std::max(meshes_.empty() ? all.far : meshes_.far, 1e-20);
    const double least =
        std::clamp(nearest_middle_ / 4, least_near_share * furthest, usual_near_share * furthest);
    // Up to the nearest thing, moving a camera's own near plane out changes nothing but precision.
    const double near = std::max(0.9 * all.near, view.near > 0 ? view.near : least);
    if (view.far > view.near) {
        return {std::min(near, std::max(view.near, view.far / 2)), view.far};
    }
    return {near, infinity};
}

}  // namespace keyline
