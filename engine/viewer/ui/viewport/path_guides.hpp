// What the viewport shows of the selected path.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <keyline/curves/continuity.hpp>
#include <keyline/curves/queries.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/geometry.hpp>

#include "viewer/ui/viewport/guides.hpp"

namespace keyline {

/// A polyline that looks like the curve at any zoom that is of use.
std::vector<SplinePoint<Vec3>> drawn_outline(const Spline& spline);

/// A tooth of a curvature comb, which points away from the centre of the turn.
struct CombTooth {
    Vec3 root{0};
    Vec3 tip{0};
};
/// Teeth in proportion to the curvature, with one on each side of every joint. They are scaled to
/// suit the path's size, and those of the sharpest turns are cut short.
std::vector<CombTooth> curvature_comb(const ArcLength& path);

/// The rounds of de Casteljau's algorithm at a parameter: first the Bezier points of the piece that
/// holds it, and last the one point on the curve.
std::vector<std::vector<Vec3>> construction_at(const Spline& spline, double parameter);

/// The parameter that a path has reached at `time`. It is that of `follower`, or if that is `no_id`
/// the parameter runs evenly over the clips playing.
double parameter_at_time(const ArcLength& path, const Evaluator& evaluator, NodeId follower,
                         double time);

/// The node that follows `path`, a camera if one does; `no_id` if none.
NodeId follower_of(const Scene& scene, const SceneIndex& index, NodeId path);

/// Keeps what it works out until the path changes.
class PathGuides {
public:
    /// Takes the active node's path, or none.
    void update(const GuideScene& scene, GeometryCache& geometry);
    void draw(std::vector<GuideLine>& lines, const GuideScene& scene, const Evaluator& evaluator);

    struct Joint {
        Vec3 position{0};  ///< in the world
        Continuity continuity = Continuity::none;
    };
    [[nodiscard]] std::vector<Joint> joints() const;

    struct Place {
        Vec3 position{0};  ///< in the world
        double parameter = 0;
    };
    /// The place on the path that shows nearest to `pixel`, if it is within `reach` pixels.
    [[nodiscard]] std::optional<Place> place_at(const View& view, const Vec2& pixel,
                                                double reach) const;

private:
    void draw_influence(std::vector<GuideLine>& lines, const GuideScene& scene) const;
    void draw_comb(std::vector<GuideLine>& lines);
    void draw_construction(std::vector<GuideLine>& lines, double parameter) const;
    [[nodiscard]] Vec3 position(double parameter) const;

    std::shared_ptr<const ArcLength> path_;
    Mat4 world_{1};
    std::vector<SplinePoint<Vec3>> outline_;
    std::vector<Vec3> world_outline_;
    std::vector<SplineJoint> joints_;
    std::vector<CombTooth> comb_;
};

}  // namespace keyline
