// The uniform cubic B-spline of fewest spans that follows a run of samples. It is C2 whatever they
// are, so the fit rounds their corners and drops their tremor.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <keyline/curves/path.hpp>

namespace keyline {

/// A value with its derivative by the fraction of the whole spline.
struct SplineValue {
    Vec4 value{0};
    Vec4 slope{0};
};

struct FittedSpline {
    std::vector<Vec4> points;
    std::vector<double> knots;  ///< 0 to `spans`; clamped unless it is closed
    std::size_t spans = 1;
    bool closed = false;

    /// `fraction` runs from 0 to 1.
    [[nodiscard]] SplineValue at(double fraction) const;
    /// Of the first three numbers.
    [[nodiscard]] Path path() const;
};

/// Samples for each span that a fit may have.
inline constexpr std::size_t samples_per_span = 8;

/// `samples` are evenly spaced and include both ends, which an open spline passes through. It has
/// at most one span for each `samples_per_span` of them, even if it then misses the tolerance.
FittedSpline fit_spline(std::span<const Vec4> samples, bool closed, double tolerance);

/// The diagonal of the box around them.
double spread_of(std::span<const Vec4> samples);

/// `spans * samples_per_span + 1` values of `value(fraction)`, from 0 to 1.
template <class Value>
std::vector<Vec4> even_samples(std::size_t spans, Value value) {
    std::vector<Vec4> samples;
    const std::size_t last = spans * samples_per_span;
    for (std::size_t i = 0; i <= last; ++i) {
        samples.push_back(value(static_cast<double>(i) / static_cast<double>(last)));
    }
    return samples;
}

}  // namespace keyline
