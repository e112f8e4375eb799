// A tube is a ring carried along a curve without twisting. Rings stand only where the curve needs
// them, since triangles are what a software rasteriser pays for.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>
#include <vector>

#include <keyline/curves/frames.hpp>
#include <keyline/curves/path_spline.hpp>
#include <keyline/curves/queries.hpp>
#include <keyline/scene/geometry.hpp>
#include <keyline/scene/meshing/grid.hpp>

namespace keyline {
namespace {

constexpr double whole_turn = 2 * std::numbers::pi;
/// The axis strays from the curve by this share of the thickness, or of the curve's size if the
/// tube is a mere thread.
constexpr double stray_of_thickness = 0.08;
constexpr double stray_of_size = 2e-4;
/// Between two rings along a bend, and between two that round a corner, in radians.
constexpr double bend_step = 0.45;
constexpr double corner_step = 0.8;
/// Directions closer than this make no corner that could be seen.
constexpr double least_corner = 0.02;
/// Bounds the memory of a tube to a few hundred megabytes, however tangled its curve.
constexpr std::size_t most_bend_rings = 500'000;

struct TubeRing {
    CurveFrame frame;
    double distance = 0;  ///< along all the curves of the tube
};

/// A thick tube fills more of the picture, and so gets more sides.
std::size_t tube_sides(double thickness, double size) {
    return thickness > 0.04 * size ? 16 : (thickness > 0.008 * size ? 8 : 6);
}

/// Adds a ring. At a corner, rings first pivot about it, which rounds its outside.
void turn_to(std::vector<TubeRing>& rings, const Vec3& position, const Vec3& forward,
             double distance) {
    const CurveFrame from = rings.back().frame;
    const double angle = radians_between(from.forward, forward);
    const Vec3 normal = glm::cross(from.forward, forward);
    const Vec3 axis = glm::length(normal) > least_corner ? glm::normalize(normal) : from.up;
    const int steps = static_cast<int>(std::ceil(angle / corner_step));
    for (int i = 1; i < steps; ++i) {
        const Vec3 between = glm::angleAxis(angle * i / steps, axis) * from.forward;
        rings.push_back({transport_frame(rings.back().frame, position, between), distance});
    }
    rings.push_back({transport_frame(rings.back().frame, position, forward), distance});
}

class TubeBuilder {
public:
    TubeBuilder(double thickness, double size, double length, std::size_t pieces)
        : radius_(thickness / 2),
          tolerance_(std::max(stray_of_thickness * thickness, stray_of_size * size)),
          length_(length),
          ring_share_(std::max<std::size_t>(most_bend_rings / pieces, 2)),
          sides_(tube_sides(thickness, size)) {}

    void add_curve(const ArcLength& curve) {
        const Spline& spline = curve.spline();
        const std::vector<SplinePoint<Vec3>> points = ring_places(spline);
        std::vector<TubeRing> rings;
        bool whole = true;
        for (std::size_t i = 0; i < points.size(); ++i) {
            const auto& [t, position] = points[i];
            if (i > 0 && glm::distance(position, points[i - 1].position) <= spline.noise()) {
                continue;
            }
            const double distance = travelled_ + curve.length_at(t);
            const Vec3 leaving = unit_or(spline.tangent(t), CurveFrame().forward);
            if (i > 0 && t == points[i - 1].parameter) {
                add_strand(std::exchange(rings, {}), false);
                whole = false;
            }
            if (rings.empty()) {
                rings.push_back({level_frame(position, leaving), distance});
                continue;
            }
            const Vec3 arriving = unit_or(spline.tangent(t, Approach::before), leaving);
            if (radians_between(arriving, leaving) > least_corner) {
                turn_to(rings, position, arriving, distance);
            }
            turn_to(rings, position, leaving, distance);
        }
        add_strand(std::move(rings), whole && spline.closed() && curve.length() > 0);
        travelled_ += curve.length();
    }

    Primitive finish() { return std::move(primitive_); }

private:
    [[nodiscard]] std::vector<SplinePoint<Vec3>> ring_places(const Spline& spline) const {
        for (double slack = 1;; slack *= 4) {
            auto points = flatten(spline, tolerance_ * slack, bend_step * slack);
            if (points.size() <= ring_share_ * spline.piece_count()) {
                return points;
            }
        }
    }

    void add_strand(std::vector<TubeRing> rings, bool closed) {
        const TubeRing first = rings.front();
        const TubeRing last = rings.back();
        if (closed && last.distance > first.distance) {
            // The ends match once the twist of a lap is a whole number of sides.
            const double twist = std::remainder(last.frame.roll_towards(first.frame.up),
                                                whole_turn / static_cast<double>(sides_));
            for (TubeRing& ring : rings) {
                ring.frame = ring.frame.rolled(twist * (ring.distance - first.distance) /
                                               (last.distance - first.distance));
            }
        }
        const std::size_t start = primitive_.positions.size();
        const int cap_rings = closed ? 0 : static_cast<int>(sides_ + 2) / 4;
        for (int i = cap_rings; i > 0; --i) {
            add_ring(first, -1.0 * i / cap_rings);
        }
        for (const TubeRing& ring : rings) {
            add_ring(ring, 0);
        }
        for (int i = 1; i <= cap_rings; ++i) {
            add_ring(last, 1.0 * i / cap_rings);
        }
        join_grid(primitive_, (primitive_.positions.size() - start) / sides_, sides_, true);
    }

    /// `latitude` runs from -1 to 1 over a ball about the ring's centre, which makes round ends.
    void add_ring(const TubeRing& ring, double latitude) {
        const double ahead = std::sin(latitude * whole_turn / 4);
        const double around = std::sqrt(1 - ahead * ahead);
        for (std::size_t i = 0; i < sides_; ++i) {
            const double angle = whole_turn * static_cast<double>(i) / static_cast<double>(sides_);
            const Vec3 normal = ring.frame.rolled(angle).up * around + ring.frame.forward * ahead;
            add_vertex(primitive_, ring.frame.position + normal * radius_, normal);
            primitive_.along.push_back(length_ > 0 ? static_cast<float>(ring.distance / length_)
                                                   : 0);
        }
    }

    double radius_;
    double tolerance_;
    double length_;
    std::size_t ring_share_;
    std::size_t sides_;
    double travelled_ = 0;
    Primitive primitive_;
};

}  // namespace

Mesh tube_mesh(std::span<const Path> paths, double thickness) {
    if (!(thickness > 0) || paths.empty()) {
        return {};
    }
    std::vector<ArcLength> curves;
    Box box;
    double length = 0;
    std::size_t pieces = 0;
    for (const Path& path : paths) {
        const ArcLength& curve = curves.emplace_back(to_spline(path));
        length += curve.length();
        pieces += curve.spline().piece_count();
        for (const Vec3& point : path.points) {
            box.extend(point);
        }
    }
    TubeBuilder builder(thickness, glm::length(box.size()), length, pieces);
    for (const ArcLength& curve : curves) {
        builder.add_curve(curve);
    }
    return mesh_of("tube", builder.finish());
}

}  // namespace keyline
