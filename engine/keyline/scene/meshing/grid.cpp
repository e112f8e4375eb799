#include <keyline/scene/meshing/grid.hpp>

#include <cstdint>
#include <utility>

namespace keyline {

void add_vertex(Primitive& primitive, const Vec3& position, const Vec3& normal) {
    primitive.positions.emplace_back(position);
    primitive.normals.emplace_back(normal);
}

void join_grid(Primitive& primitive, std::size_t rows, std::size_t columns, bool wrap) {
    const auto& at = primitive.positions;
    const std::size_t first = at.size() - rows * columns;
    const auto vertex = [&](std::size_t row, std::size_t column) {
        return static_cast<std::uint32_t>(first + row * columns + column % columns);
    };
    const auto add_triangle = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
        if (at[a] != at[b] && at[b] != at[c] && at[c] != at[a]) {
            primitive.indices.insert(primitive.indices.end(), {a, b, c});
        }
    };
    for (std::size_t i = 0; i + 1 < rows; ++i) {
        for (std::size_t j = 0; j + (wrap ? 0 : 1) < columns; ++j) {
            add_triangle(vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1));
            add_triangle(vertex(i, j), vertex(i + 1, j + 1), vertex(i, j + 1));
        }
    }
}

Mesh mesh_of(std::string name, Primitive primitive) {
    Mesh mesh{.name = std::move(name)};
    if (!primitive.indices.empty()) {
        mesh.primitives.push_back(std::move(primitive));
    }
    return mesh;
}

}  // namespace keyline
