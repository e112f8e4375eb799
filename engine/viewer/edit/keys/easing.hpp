#pragma once

#include <string_view>
#include <vector>

#include <keyline/scene/scene.hpp>

#include "viewer/edit/selection.hpp"

namespace keyline {

/// A way to get from one key to the next: a curve from (0, 0) to (1, 1) with its own handles.
struct Easing {
    std::string_view name;
    Curve shape;
};

std::vector<Easing> easing_presets();

/// Gives the shape to each segment between neighbouring selected keys. A key with no selected
/// neighbour stands for the segment that leaves it, or, as the last, for the one that arrives.
/// The shape's inner keys are added and selected, and all other segments stay as they were.
void apply_easing(Scene& scene, Selection& selection, const Curve& shape);

}  // namespace keyline
