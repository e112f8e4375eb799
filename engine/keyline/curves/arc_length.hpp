// Distance along a spline, and the way back from a distance to a parameter.
//
// Length is the integral of speed, which has no closed form even for a cubic. Each piece is halved
// until a quadrature rule gives the same answer for a stretch as for its two halves, and the
// running total is kept for each stretch. A query integrates only from the start of its stretch.
// The inverse is Newton's method on that integral, whose derivative is the speed itself.
#pragma once

#include <cstddef>
#include <vector>

#include <keyline/curves/spline.hpp>

namespace keyline {

/// A spline with its lengths, good to about ten digits. Queries do not allocate. A gap between two
/// pieces adds no length.
template <class P>
class BasicArcLength {
public:
    explicit BasicArcLength(BasicSpline<P> spline = {});

    [[nodiscard]] const BasicSpline<P>& spline() const { return spline_; }
    [[nodiscard]] double length() const { return length_; }

    /// From the start to `t`, which is clamped to the range.
    [[nodiscard]] double length_at(double t) const;
    /// Where that much has been travelled. `distance` is clamped to the length.
    [[nodiscard]] double parameter_at(double distance) const;

private:
    struct Stretch {
        std::size_t piece = 0;
        Interval fractions;  ///< of the piece
        double start = 0;    ///< the spline's parameter where it begins
        double before = 0;   ///< the length up to there
        double length = 0;
    };

    [[nodiscard]] double speed(std::size_t piece, double fraction) const;
    [[nodiscard]] double integrate(std::size_t piece, double from, double to) const;
    void measure(std::size_t piece, Interval fractions, double estimate, double tolerance,
                 int depth);

    BasicSpline<P> spline_;
    std::vector<Stretch> stretches_;
    double length_ = 0;
};

using ArcLength = BasicArcLength<Vec3>;

}  // namespace keyline
