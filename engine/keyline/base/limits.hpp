// What Keyline refuses, before it allocates. Each limit is far above real use.
#pragma once

#include <cstddef>
#include <string_view>

namespace keyline::limits {

inline constexpr std::size_t file_bytes = std::size_t{2} << 30;
inline constexpr std::size_t json_nesting = 1000;
inline constexpr std::size_t nodes = 2'000'000;
/// In all the channels of one file.
inline constexpr std::size_t keys = 100'000'000;
/// Of a Bezier curve, a B-spline or a surface.
inline constexpr std::size_t degree = 24;
inline constexpr std::size_t lagrange_points = 16;
/// Of one path or surface, and the characters of one text.
inline constexpr std::size_t control_points = 100'000;
/// The side of a rendered picture or a decoded image, in pixels.
inline constexpr std::size_t picture_side = 16'384;
/// All that the accessors and compressed meshes of one file decode to, or one image.
inline constexpr std::size_t decoded_bytes = std::size_t{2} << 30;
/// Of any number in a scene file, so that products of them stay finite as floats.
inline constexpr double magnitude = 1e12;

/// Throws an Error that names `what` (a plural, such as "nodes") if `count` is above `limit`.
void enforce(std::size_t count, std::size_t limit, std::string_view what);

}  // namespace keyline::limits
