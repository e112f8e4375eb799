#pragma once

#include <span>

#include <keyline/scene/scene.hpp>

namespace keyline {

/// Whether `smooth_to_c2` would change anything.
bool has_rough_parts(const Scene& scene, std::span<const ClipId> clips, NodeId node);

}  // namespace keyline
