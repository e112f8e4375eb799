// What shapes, tubes and surfaces have in common: each is a grid of vertices.
#pragma once

#include <cstddef>
#include <string>

#include <keyline/scene/mesh.hpp>

namespace keyline {

void add_vertex(Primitive& primitive, const Vec3& position, const Vec3& normal);

/// Joins the last `rows` rows of `columns` vertices, and with `wrap` each row's last to its first.
/// The faces look along the step between rows crossed with the step along a row. Triangles with two
/// corners in one place, as at a pole or a crease, are left out.
void join_grid(Primitive& primitive, std::size_t rows, std::size_t columns, bool wrap);

/// With no primitive if that has no triangles.
Mesh mesh_of(std::string name, Primitive primitive);

}  // namespace keyline
