// Filling outlines by a sweep upwards. Between two heights at which there are vertices, the edges
// stand in one order from left to right, and the inside is a row of trapezoids. A trapezoid goes on
// growing for as long as the same two edges bound it, which keeps the triangles few.
#include <algorithm>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include <keyline/curves/path_spline.hpp>
#include <keyline/curves/queries.hpp>
#include <keyline/scene/geometry.hpp>
#include <keyline/scene/meshing/grid.hpp>

namespace keyline {
namespace {

/// How far an edge may stray from its outline, as a share of that outline's size.
constexpr double fill_stray = 3e-3;

struct FillEdge {
    Vec2 low;
    Vec2 high;
    int winding;  ///< 1 if the outline runs up it, and -1 if down

    [[nodiscard]] double x_at(double y) const {
        return blend(low.x, high.x, (y - low.y) / (high.y - low.y));
    }
};

/// Outlines that overlap, as those of one letter do, and so are filled together.
struct FillGroup {
    std::vector<FillEdge> edges;
    Extent<Vec2> box;
};

FillGroup outline_edges(const Path& outline) {
    const Spline spline = to_spline(outline);
    const auto [min, max] = spline.bounds();
    const auto points = flatten(spline, fill_stray * glm::distance(min, max));
    FillGroup group{.box = {min, max}};
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Vec2 from = points[i].position;
        const Vec2 to = points[(i + 1) % points.size()].position;
        if (from.y != to.y) {
            group.edges.push_back(from.y < to.y ? FillEdge{from, to, 1} : FillEdge{to, from, -1});
        }
    }
    return group;
}

std::vector<FillGroup> group_outlines(std::span<const Path> outlines) {
    const auto overlap = [](const Extent<Vec2>& a, const Extent<Vec2>& b) {
        return a.min.x < b.max.x && b.min.x < a.max.x && a.min.y < b.max.y && b.min.y < a.max.y;
    };
    // A hole may come before or after its outline, and a few other outlines may stand between.
    constexpr std::size_t look_back = 32;
    std::vector<FillGroup> groups;
    for (const Path& outline : outlines) {
        FillGroup group = outline_edges(outline);
        for (std::size_t i = groups.size(), seen = 0; i-- > 0 && seen < look_back; ++seen) {
            if (overlap(group.box, groups[i].box)) {
                group.edges.insert(group.edges.end(), groups[i].edges.begin(),
                                   groups[i].edges.end());
                group.box.extend(groups[i].box.min);
                group.box.extend(groups[i].box.max);
                groups.erase(groups.begin() + static_cast<std::ptrdiff_t>(i));
            }
        }
        groups.push_back(std::move(group));
    }
    return groups;
}

void fill_group(Primitive& primitive, std::vector<FillEdge> edges) {
    std::ranges::sort(edges, {}, [](const FillEdge& edge) { return edge.low.y; });
    std::vector<double> heights;
    for (const FillEdge& edge : edges) {
        heights.insert(heights.end(), {edge.low.y, edge.high.y});
    }
    std::ranges::sort(heights);
    heights.erase(std::unique(heights.begin(), heights.end()), heights.end());

    // The left and right edge of each trapezoid that is still growing, and the height of its base.
    using Trapezoids = std::map<std::pair<std::size_t, std::size_t>, double>;
    Trapezoids growing;
    std::vector<std::size_t> crossing;
    std::size_t next = 0;
    for (std::size_t level = 0; level < heights.size(); ++level) {
        const double y = heights[level];
        const double middle = (y + heights[std::min(level + 1, heights.size() - 1)]) / 2;
        std::erase_if(crossing, [&](std::size_t i) { return edges[i].high.y <= y; });
        for (; next < edges.size() && edges[next].low.y <= y; ++next) {
            crossing.push_back(next);
        }
        std::ranges::sort(crossing, {}, [&](std::size_t i) { return edges[i].x_at(middle); });

        Trapezoids inside;
        std::size_t left = 0;
        int winding = 0;
        for (const std::size_t i : crossing) {
            left = winding == 0 ? i : left;
            winding += edges[i].winding;
            if (winding == 0) {
                const auto earlier = growing.extract({left, i});
                inside[{left, i}] = earlier ? earlier.mapped() : y;
            }
        }
        for (const auto& [sides, base] : std::exchange(growing, std::move(inside))) {
            for (const std::size_t side : {sides.first, sides.second}) {
                add_vertex(primitive, {edges[side].x_at(base), base, 0}, {0, 0, 1});
                add_vertex(primitive, {edges[side].x_at(y), y, 0}, {0, 0, 1});
            }
            join_grid(primitive, 2, 2, false);
        }
    }
}

}  // namespace

Mesh fill_mesh(std::span<const Path> outlines) {
    std::vector<FillGroup> groups = group_outlines(outlines);
    Primitive primitive;
    for (std::size_t i = 0; i < groups.size(); ++i) {
        const auto [min, max] = groups[i].box;
        fill_group(primitive, std::move(groups[i].edges));
        for (std::size_t k = primitive.along.size(); k < primitive.positions.size(); ++k) {
            const double across =
                max.x > min.x ? (primitive.positions[k].x - min.x) / (max.x - min.x) : 0;
            primitive.along.push_back(
                static_cast<float>((static_cast<double>(i) + std::clamp(across, 0.0, 1.0)) /
                                   static_cast<double>(groups.size())));
        }
    }
    return mesh_of("text", std::move(primitive));
}

}  // namespace keyline
