// What the constructors of this folder ask of their input. Each Error names the field as a scene
// file spells it.
#pragma once

#include <cstddef>
#include <span>

namespace keyline {

/// From 1 to `limits::control_points`.
void check_point_count(std::size_t count);
/// From 1 to `limits::degree`.
std::size_t checked_degree(int degree);
/// The list `field` has the `wanted` number of items; `reason` says why that many.
void check_list_size(const char* field, std::size_t size, std::size_t wanted, const char* reason);
/// Finite, never decreasing.
void check_rising(const char* field, std::span<const double> values);
/// None, or a positive one for each of `count` points.
void check_weights(std::span<const double> weights, std::size_t count);

}  // namespace keyline
