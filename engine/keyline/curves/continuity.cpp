#include <keyline/curves/continuity.hpp>

#include <algorithm>
#include <cstddef>

namespace keyline {
namespace {

struct JointVerdict {
    Continuity continuity = Continuity::none;
    bool same_velocity = false;
};

/// Judges the joint at the start of piece `index`. Each quantity is allowed a share of its own size
/// and the rounding of the points that it is made from.
template <class P>
JointVerdict judge_joint(const BasicSpline<P>& spline, std::size_t index) {
    const std::size_t previous = (index == 0 ? spline.piece_count() : index) - 1;
    const auto breaks = spline.breaks();
    const double t = breaks[index];
    const double h = std::min(breaks[previous + 1] - breaks[previous], breaks[index + 1] - t);
    const double size =
        std::max(spline.piece(previous).polygon_length(), spline.piece(index).polygon_length());
    const Derivatives<P> in = spline.derivatives(SplinePlace{previous, 1});
    const Derivatives<P> out = spline.derivatives(SplinePlace{index, 0});
    const auto agree = [](const P& a, const P& b, double slack) {
        return glm::distance(a, b) <=
               continuity_tolerance * std::max(glm::length(a), glm::length(b)) + slack;
    };

    if (glm::distance(in.position, out.position) > continuity_tolerance * size + spline.noise()) {
        return {Continuity::none};
    }
    if (size <= spline.noise()) {
        return {Continuity::c2, true};
    }
    const double per_piece = static_cast<double>(spline.degree()) / h;
    const double speed = std::min(glm::length(in.velocity), glm::length(out.velocity));
    const double velocity_slack = spline.noise() * per_piece;
    const double acceleration_slack = (velocity_slack + continuity_tolerance * speed) * per_piece;
    const bool c1 = agree(in.velocity, out.velocity, velocity_slack);
    const bool c2 = c1 && agree(in.acceleration, out.acceleration, acceleration_slack);
    if constexpr (dimensions<P> > 1) {
        const bool moving = speed > velocity_slack;
        if (!agree(spline.tangent(t, Approach::before), spline.tangent(t, Approach::after),
                   moving ? velocity_slack / speed : spline.noise() / size)) {
            return {Continuity::c0};
        }
        if (!c2 && moving &&
            agree(spline.curvature_vector(t, Approach::before),
                  spline.curvature_vector(t, Approach::after),
                  continuity_tolerance / size + velocity_slack * per_piece / (speed * speed))) {
            return {Continuity::g2, c1};
        }
    }
    const Continuity least = dimensions<P> > 1 ? Continuity::g1 : Continuity::c0;
    return {c2 ? Continuity::c2 : (c1 ? Continuity::c1 : least), c1};
}

}  // namespace

template <class P>
std::vector<SplineJoint> joints_of(const BasicSpline<P>& spline) {
    std::vector<SplineJoint> joints;
    for (std::size_t i = spline.closed() ? 0 : 1; i < spline.piece_count(); ++i) {
        joints.push_back({spline.breaks()[i], judge_joint(spline, i).continuity});
    }
    return joints;
}

template <class P>
Continuity continuity_of(const BasicSpline<P>& spline) {
    JointVerdict all{Continuity::c2, true};
    for (std::size_t i = spline.closed() ? 0 : 1; i < spline.piece_count(); ++i) {
        const JointVerdict one = judge_joint(spline, i);
        all = {std::min(all.continuity, one.continuity), all.same_velocity && one.same_velocity};
    }
    // A G2 joint ranks above a C1 joint, but need not be C1 itself.
    return all.continuity == Continuity::c1 && !all.same_velocity ? Continuity::g1 : all.continuity;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define KEYLINE_CONTINUITY(P)                                           \
    template std::vector<SplineJoint> joints_of(const BasicSpline<P>&); \
    template Continuity continuity_of(const BasicSpline<P>&);
// NOLINTEND(bugprone-macro-parentheses)
KEYLINE_FOR_EACH_POINT_TYPE(KEYLINE_CONTINUITY)

}  // namespace keyline
