// Draws test scenes whose pixels can be worked out by hand.
#pragma once

#include <string_view>

#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/geometry.hpp>

#include "support/checks.hpp"
#include "support/scenes.hpp"
#include "viewer/render/renderer.hpp"

namespace keyline::test {

using Rgb = glm::ivec3;

inline constexpr Rgb black{0};
inline constexpr Rgb white{255};
inline constexpr Rgb red{255, 0, 0};
inline constexpr Rgb green{0, 255, 0};
inline constexpr Rgb blue{0, 0, 255};

/// The fields of a scene file with nothing in it.
inline constexpr std::string_view no_nodes = R"("nodes": [])";

/// Orthographic, along -Z at the origin: 100 pixels square, at 20 to a unit.
View front_view();
/// The same from above, with +Z down the picture.
View top_view();

/// The pixel that shows the point x to the right of the middle and y above it, in those views.
Rgb seen(const Bitmap& picture, double x, double y);
/// How many pixels are within 2 levels of `color`.
int count_of(const Bitmap& picture, const Rgb& color);
/// The levels that the sRGB standard gives to linear light.
Vec3 levels(const Vec3& light);

/// One renderer serves all tests, so each also shows that what it kept does no harm.
Renderer& shared_renderer();
Pose pose_of(const Scene& scene, double time = 0);
Bitmap picture_of(const Scene& scene, double time = 0, const View& view = front_view(),
                  const DrawOptions& options = {});

/// A scene file's nodes and clips, against black, with no floor and no light of the surroundings.
Scene in_the_dark(std::string_view fields);

/// From -1 to 1 in x and y, facing +Z, with u to the right and v downwards.
Primitive square();
Material unlit(const Vec4& color = Vec4(1));
/// Adds a root node that draws `primitive`, as a glTF would.
NodeId add_mesh(Scene& scene, Primitive primitive, Material material, Object3D node = {});
/// Adds an image of one row, and gives a texture that shows it with no filtering.
Texture add_texture(Scene& scene, const std::vector<glm::u8vec4>& row);

}  // namespace keyline::test
