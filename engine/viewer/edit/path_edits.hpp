// Edits to the points of a path or a surface, in the node's own space. Each leaves a path that
// `validate` accepts, or throws an Error that says why it cannot be done.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <keyline/curves/path_spline.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

/// Whether the curve passes through a point, or is only drawn towards it. Of a Bezier path's
/// points, those between the ends of a segment are its handles.
bool is_on_curve(const Path& path, std::uint32_t index);

/// Carries the path on to `position`, after its last point, and returns the new point. A Bezier
/// path gains a whole segment that joins smoothly. The path may have no points yet.
std::uint32_t add_point(Path& path, const Vec3& position);

/// Adds a point at a parameter of `to_spline(path)` without changing the shape, and returns it.
/// Catmull-Rom points cannot hold their shape with one more, so that type becomes Hermite, or
/// Bezier if it has corners. Throws an Error if there is a point there already.
std::uint32_t insert_point(Path& path, double parameter);

/// Moves points by `change`, and turns Hermite tangents with them. A Bezier point takes its handles
/// along. With `keep_matched`, a handle that was in line with the one across the joint keeps it so.
void transform_points(Path& path, std::span<const std::uint32_t> points, const Mat4& change,
                      bool keep_matched = true);
void move_points(Path& path, std::span<const std::uint32_t> points, const Vec3& offset,
                 bool keep_matched = true);

/// A Bezier point goes with its handles, and a handle alone is drawn back into its point. Throws an
/// Error if no point would be left.
void delete_points(Path& path, std::span<const std::uint32_t> points);

/// The tip of a Hermite point's tangent, drawn where the Bezier handle of the same curve lies.
Vec3 tangent_handle(const Path& path, std::uint32_t index, Approach side);
void move_tangent_handle(Path& path, std::uint32_t index, Approach side, const Vec3& position);

/// Whether the curve can have a corner at this point, or at the point whose handle this is: so on
/// Bezier and Hermite paths, but not at their open ends.
bool can_match(const Path& path, std::uint32_t index);
/// Whether it leaves that point in the direction that it arrives in.
bool is_matched(const Path& path, std::uint32_t index);
/// Matching gives both sides their mean velocity. Breaking aims each handle at its neighbouring
/// point, and turns a Hermite path into the Bezier one of the same shape. Returns the point's index
/// afterwards.
std::uint32_t set_matched(Path& path, std::uint32_t index, bool matched);

/// Of a B-spline or a Bezier path. Weights that are all 1 are dropped.
void set_weight(Path& path, std::span<const std::uint32_t> points, double weight);
/// A B-spline keeps its points. A Bezier path keeps its shape as the degree rises, and its joints
/// and their directions as it falls.
void set_degree(Path& path, int degree);
/// To Bezier the shape is kept exactly, and to Hermite as nearly as it can be. Other types take the
/// points as they are, without a Bezier path's handles.
void set_type(Path& path, PathType type);
void set_closed(Path& path, bool closed);
/// Also drops the `times` that inserting a point leaves, so that the spacing follows `alpha` again.
void set_alpha(Path& path, double alpha);

/// Replaces a node's text by one child for each contour, each a path with the text's thickness and
/// material, and its share of their channels. Returns the children.
std::vector<NodeId> text_to_paths(Scene& scene, NodeId node);

/// A surface's points are numbered row by row. Moving one moves those that coincide with it too, so
/// that seams and poles stay shut.
Vec3 surface_point(const Surface& surface, std::uint32_t index);
void transform_points(Surface& surface, std::span<const std::uint32_t> points, const Mat4& change);
void move_points(Surface& surface, std::span<const std::uint32_t> points, const Vec3& offset);
void set_weight(Surface& surface, std::span<const std::uint32_t> points, double weight);

}  // namespace keyline
