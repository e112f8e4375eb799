// A patch is cut by lines of constant u and v, so its mesh has no cracks. A chord of parameter
// length h misses a curve by about h^2 / 8 times its second derivative, which says how many lines
// each knot span needs.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <keyline/curves/patch.hpp>
#include <keyline/scene/geometry.hpp>
#include <keyline/scene/meshing/grid.hpp>

namespace keyline {
namespace {

/// As a share of the control net's diagonal, for each of the two directions.
constexpr double surface_stray = 7e-4;
/// Shared among the spans of one direction, each of which gets at least one.
constexpr double most_surface_lines = 400;
/// Where a span is looked at to learn how much it bends, and how many places that makes at most.
constexpr std::size_t probes_a_span = 5;
constexpr std::size_t most_probes = 400;
/// A search for an extreme halves its step this often.
constexpr int extreme_rounds = 24;

/// The lines of one direction, and what the spans between its knots need.
struct SurfaceLines {
    explicit SurfaceLines(const PatchAxis& of) : axis(of) {
        for (std::size_t i = axis.degree; i < axis.count(); ++i) {
            if (axis.knots[i] < axis.knots[i + 1]) {
                spans.push_back({axis.knots[i], axis.knots[i + 1]});
            }
        }
        bend.resize(spans.size());
    }

    /// Pairs of a span and a parameter in it.
    [[nodiscard]] std::vector<std::pair<std::size_t, double>> probes() const {
        const std::size_t count = std::clamp<std::size_t>(most_probes / spans.size(), 1,
                                                          std::max(probes_a_span, axis.degree));
        std::vector<std::pair<std::size_t, double>> all;
        for (std::size_t i = 0; i < spans.size(); ++i) {
            for (std::size_t k = 0; k < count; ++k) {
                const double fraction = (static_cast<double>(k) + 0.5) / static_cast<double>(count);
                all.emplace_back(i, blend(spans[i].start, spans[i].end, fraction));
            }
        }
        return all;
    }

    void cut(double tolerance) {
        const double most = std::max(most_surface_lines / static_cast<double>(spans.size()), 1.0);
        for (std::size_t i = 0; i < spans.size(); ++i) {
            const double needed = std::ceil(std::sqrt(bend[i] / (8 * tolerance)));
            const int count = needed > 1 ? static_cast<int>(std::min(needed, most)) : 1;
            // At a knot that stands `degree` times the normal may jump, so each side gets a line.
            const auto same = std::ranges::equal_range(axis.knots, spans[i].start);
            if (i == 0 || same.size() >= axis.degree) {
                lines.emplace_back(spans[i].start, Approach::after);
            }
            for (int k = 1; k <= count; ++k) {
                lines.emplace_back(blend(spans[i].start, spans[i].end, 1.0 * k / count),
                                   Approach::before);
            }
        }
    }

    /// Adds a line unless one is so near that the strip between them would be a sliver.
    void add(double value) {
        constexpr double sliver = 0.02;
        const auto next = std::ranges::upper_bound(lines, value, {}, &PatchParameter::value);
        if (next != lines.begin() && next != lines.end()) {
            const double fraction = (value - (next - 1)->value) / (next->value - (next - 1)->value);
            if (fraction > sliver && fraction < 1 - sliver) {
                lines.emplace(next, value);
            }
        }
    }

    /// The wider of the gaps on either side of a line.
    [[nodiscard]] double gap_at(std::size_t index) const {
        return std::max(lines[std::min(index + 2, lines.size() - 1)].value - lines[index].value,
                        lines[index].value - lines[index - std::min<std::size_t>(index, 2)].value) /
               2;
    }

    const PatchAxis& axis;
    std::vector<Interval> spans;
    std::vector<double> bend;  ///< the most second derivative, per span squared
    std::vector<PatchParameter> lines;
};

void measure_bends(const Patch& patch, SurfaceLines& u, SurfaceLines& v) {
    // Only the part across the direction of travel bends a line; the rest just changes its pace.
    const auto across = [](const Vec3& second, const Vec3& first) {
        const Vec3 direction = unit_or(first, Vec3(0));
        return glm::length(second - direction * glm::dot(second, direction));
    };
    const auto v_probes = v.probes();
    for (const auto& [i, at_u] : u.probes()) {
        for (const auto& [j, at_v] : v_probes) {
            const PatchPoint point = patch.derivatives(at_u, at_v);
            const double hu = u.spans[i].size();
            const double hv = v.spans[j].size();
            const Vec3 normal = unit_or(glm::cross(point.du, point.dv), Vec3(0));
            const double twist = std::abs(glm::dot(point.duv, normal)) * hu * hv;
            u.bend[i] = std::max(u.bend[i], across(point.duu, point.du) * hu * hu + twist);
            v.bend[j] = std::max(v.bend[j], across(point.dvv, point.dv) * hv * hv + twist);
        }
    }
}

/// Walks uphill along `direction` from a vertex, to the parameters of the top nearby.
Vec2 climb(const Patch& patch, const Vec3& direction, Vec2 at, Vec2 step) {
    const auto height = [&](const Vec2& uv) {
        return glm::dot(patch.position(uv.x, uv.y), direction);
    };
    double best = height(at);
    for (int round = 0; round < extreme_rounds; ++round, step /= 2.0) {
        const Vec2 center = at;
        for (const double x : {-1.0, 0.0, 1.0}) {
            for (const double y : {-1.0, 0.0, 1.0}) {
                const Vec2 next = center + step * Vec2(x, y);
                if (const double there = height(next);
                    there > best + rounding_noise * std::abs(best)) {
                    best = there;
                    at = next;
                }
            }
        }
    }
    return at;
}

/// Puts a vertex on the furthest point each way along each axis, so that the mesh has the box of
/// the surface itself.
void add_extremes(const Patch& patch, SurfaceLines& u, SurfaceLines& v) {
    struct Furthest {
        double height = -infinity;
        Vec2 at{0};
        Vec2 step{0};
    };
    const auto direction = [](std::size_t way) {
        return Mat3(way < 3 ? 1 : -1)[static_cast<int>(way % 3)];
    };
    std::array<Furthest, 6> furthest;
    for (std::size_t i = 0; i < u.lines.size(); ++i) {
        for (std::size_t j = 0; j < v.lines.size(); ++j) {
            const Vec2 at(u.lines[i].value, v.lines[j].value);
            const Vec3 position = patch.position(at.x, at.y);
            for (std::size_t way = 0; way < furthest.size(); ++way) {
                if (const double height = glm::dot(position, direction(way));
                    height > furthest[way].height) {
                    furthest[way] = {height, at, {u.gap_at(i), v.gap_at(j)}};
                }
            }
        }
    }
    for (std::size_t way = 0; way < furthest.size(); ++way) {
        const Vec2 top = climb(patch, direction(way), furthest[way].at, furthest[way].step);
        u.add(top.x);
        v.add(top.y);
    }
}

}  // namespace

Mesh surface_mesh(const Surface& surface) {
    const Patch patch(surface);
    Box net;
    for (const std::vector<Vec3>& row : surface.points) {
        for (const Vec3& point : row) {
            net.extend(point);
        }
    }
    SurfaceLines u(patch.u());
    SurfaceLines v(patch.v());
    measure_bends(patch, u, v);
    u.cut(surface_stray * glm::length(net.size()));
    v.cut(surface_stray * glm::length(net.size()));
    add_extremes(patch, u, v);

    // Rounding would leave the vertices of a pole a hair apart, with slivers between them.
    const double grain = rounding_noise * (glm::length(net.min) + glm::length(net.max));
    Primitive primitive;
    for (const PatchParameter& at_u : u.lines) {
        for (const PatchParameter& at_v : v.lines) {
            const Vec3 position = patch.derivatives(at_u, at_v).position;
            add_vertex(primitive, position * glm::step(grain, glm::abs(position)),
                       patch.normal(at_u, at_v));
        }
    }
    join_grid(primitive, u.lines.size(), v.lines.size(), false);
    return mesh_of("surface", std::move(primitive));
}

}  // namespace keyline
