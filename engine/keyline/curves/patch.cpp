#include <keyline/curves/patch.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/curves/checks.hpp>

namespace keyline {
namespace {

/// As `shortest_piece` does for a spline, this keeps second derivatives and their squares finite.
constexpr double shortest_patch_span = 1e-40;

PatchAxis patch_axis(std::size_t count, int degree, const std::vector<double>& knots,
                     const char* field) {
    PatchAxis axis{std::min(checked_degree(degree), count - 1), knots};
    if (knots.empty()) {
        axis.knots = clamped_knots(count, axis.degree);
    }
    check_knots(axis.knots, count, axis.degree, field);
    const auto too_close = [](double a, double b) { return a < b && b - a < shortest_patch_span; };
    if (std::ranges::adjacent_find(axis.knots, too_close) != axis.knots.end()) {
        throw Error(fmt::format("two of \"{}\" are too close to tell apart", field));
    }
    return axis;
}

/// Half the length of the span that holds a parameter, towards its further end.
double step_inwards(const PatchAxis& axis, PatchParameter at) {
    const std::size_t span = find_span(axis.knots, axis.degree, at.value, at.side);
    const double size = axis.knots[span + 1] - axis.knots[span];
    return at.value < axis.knots[span] + size / 2 ? size / 2 : -size / 2;
}

}  // namespace

void validate(const Surface& surface) {
    static_cast<void>(Patch(surface));
}

Patch::Patch(const Surface& surface) {
    const std::size_t rows = surface.points.size();
    check_point_count(rows);
    const std::size_t columns = surface.points[0].size();
    check_point_count(rows * columns);
    if (!surface.weights.empty()) {
        check_list_size("weights", surface.weights.size(), rows, "one list for each row of points");
    }
    u_ = patch_axis(rows, surface.degree_u, surface.knots_u, "knots_u");
    v_ = patch_axis(columns, surface.degree_v, surface.knots_v, "knots_v");
    for (std::size_t i = 0; i < rows; ++i) {
        check_list_size(fmt::format("points[{}]", i).c_str(), surface.points[i].size(), columns,
                        "as many as the first row");
        if (!surface.weights.empty()) {
            check_list_size(fmt::format("weights[{}]", i).c_str(), surface.weights[i].size(),
                            columns, "one for each point of the row");
            check_weights(surface.weights[i], columns);
        }
        for (std::size_t j = 0; j < columns; ++j) {
            const Vec3& point = surface.points[i][j];
            if (!std::isfinite(glm::length(point))) {
                throw Error(fmt::format("points[{}][{}] is not finite", i, j));
            }
            noise_ = std::max(noise_, glm::length(point) * rounding_noise);
            points_.push_back(
                to_homogeneous(point, surface.weights.empty() ? 1 : surface.weights[i][j]));
        }
    }
}

PatchPoint Patch::derivatives(PatchParameter u, PatchParameter v) const {
    const BasisFunctions along_u = basis_functions(u_.knots, u_.degree, u.value, u.side);
    const BasisFunctions along_v = basis_functions(v_.knots, v_.degree, v.value, v.side);
    Derivatives<Vec4> by_u;
    Derivatives<Vec4> by_v;
    Vec4 mixed(0);
    for (std::size_t i = 0; i <= u_.degree; ++i) {
        Derivatives<Vec4> row;
        for (std::size_t j = 0; j <= v_.degree; ++j) {
            const Vec4& point = points_[(along_u.first + i) * v_.count() + along_v.first + j];
            row.position += point * along_v.value[j];
            row.velocity += point * along_v.slope[j];
            row.acceleration += point * along_v.second[j];
        }
        by_u.position += row.position * along_u.value[i];
        by_u.velocity += row.position * along_u.slope[i];
        by_u.acceleration += row.position * along_u.second[i];
        by_v.velocity += row.velocity * along_u.value[i];
        by_v.acceleration += row.acceleration * along_u.value[i];
        mixed += row.velocity * along_u.slope[i];
    }
    by_v.position = by_u.position;
    const auto [position, du, duu] = from_homogeneous(by_u);
    const auto [same, dv, dvv] = from_homogeneous(by_v);
    // The product rule once more: A_uv = w_uv S + w_u S_v + w_v S_u + w S_uv.
    const Vec3 duv =
        (Vec3(mixed) - position * mixed.w - dv * by_u.velocity.w - du * by_v.velocity.w) /
        by_u.position.w;
    return {position, du, dv, duu, duv, dvv};
}

Vec3 Patch::normal(PatchParameter u, PatchParameter v) const {
    const double step_u = step_inwards(u_, u);
    const double step_v = step_inwards(v_, v);
    // Where so many points coincide that the second term vanishes as well, it is taken a little
    // way inside.
    for (const double inside : {0.0, 1e-6, 1e-4, 1e-2, 0.5}) {
        const PatchPoint at =
            derivatives({u.value + step_u * inside, u.side}, {v.value + step_v * inside, v.side});
        const Vec3 du = at.du * std::abs(step_u);
        const Vec3 dv = at.dv * std::abs(step_v);
        const Vec3 du_change = (at.duu * step_u + at.duv * step_v) * std::abs(step_u);
        const Vec3 dv_change = (at.duv * step_u + at.dvv * step_v) * std::abs(step_v);
        const double noise = noise_ * (glm::length(du) + glm::length(dv) + glm::length(du_change) +
                                       glm::length(dv_change));
        for (const Vec3& term :
             {glm::cross(du, dv), glm::cross(du_change, dv) + glm::cross(du, dv_change)}) {
            if (glm::length(term) > noise) {
                return unit_or(term, Vec3(0, 1, 0));
            }
        }
    }
    return {0, 1, 0};
}

Surface revolve(const BSpline<Vec2>& profile) {
    const BSpline<Vec3> circle = nurbs_circle(Vec3(0), Vec3(1, 0, 0), Vec3(0, 0, -1));
    Surface surface{.degree_u = 2,
                    .degree_v = std::max(static_cast<int>(profile.degree()), 1),
                    .knots_u = {circle.knots().begin(), circle.knots().end()},
                    .knots_v = {profile.knots().begin(), profile.knots().end()}};
    const std::size_t count = profile.knots().size() - profile.degree() - 1;
    for (std::size_t i = 0; i < circle.size(); ++i) {
        surface.points.emplace_back();
        surface.weights.emplace_back();
        for (std::size_t j = 0; j < count; ++j) {
            const Vec2 point = profile.point(j % profile.size());
            surface.points.back().push_back(circle.point(i) * point.x + Vec3(0, point.y, 0));
            surface.weights.back().push_back(circle.weight(i) * profile.weight(j % profile.size()));
        }
    }
    return surface;
}

}  // namespace keyline
