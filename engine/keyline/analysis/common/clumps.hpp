// Sorting points into small groups, so that one bound can rule out a whole group.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <keyline/base/math.hpp>

namespace keyline {

/// The indices of `points` in groups of at most `most`, each of points that lie close together.
std::vector<std::vector<std::uint32_t>> clump_points(std::span<const glm::vec3> points,
                                                     std::size_t most);

}  // namespace keyline
