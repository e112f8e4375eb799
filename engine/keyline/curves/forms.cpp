#include <keyline/curves/forms.hpp>

#include <cstddef>

namespace keyline {

template <class P>
Bezier<P> to_bezier(const CubicHermite<P>& curve) {
    return {curve.start, curve.start + curve.start_velocity / 3.0,
            curve.end - curve.end_velocity / 3.0, curve.end};
}

template <class P>
Bezier<P> to_bezier(const QuinticHermite<P>& curve) {
    const auto& [start, end] = curve;
    return {start.position,
            start.position + start.velocity / 5.0,
            start.position + start.velocity * 0.4 + start.acceleration / 20.0,
            end.position - end.velocity * 0.4 + end.acceleration / 20.0,
            end.position - end.velocity / 5.0,
            end.position};
}

template <class P>
CubicHermite<P> to_cubic_hermite(const Bezier<P>& curve) {
    const auto [start, end] = to_quintic_hermite(curve);
    return {start.position, start.velocity, end.position, end.velocity};
}

template <class P>
QuinticHermite<P> to_quintic_hermite(const Bezier<P>& curve) {
    return {curve.derivatives(0), curve.derivatives(1)};
}

template <class P>
std::vector<P> to_monomial(const Bezier<P>& curve) {
    std::vector<P> coefficients;
    Bezier<P> derivative = curve;
    double factorial = 1;
    for (std::size_t k = 0; k <= curve.degree(); ++k) {
        coefficients.push_back(derivative[0] / factorial);
        derivative = derivative.derivative();
        factorial *= static_cast<double>(k + 1);
    }
    return coefficients;
}

/// Dividing by the binomials leaves the differences at the first point, and summing undoes them.
template <class P>
Bezier<P> from_monomial(const std::vector<P>& coefficients) {
    Bezier<P> curve{std::span(coefficients)};
    const std::size_t degree = curve.degree();
    double binomial = 1;
    for (std::size_t k = 1; k <= degree; ++k) {
        binomial = binomial * static_cast<double>(degree + 1 - k) / static_cast<double>(k);
        curve[k] /= binomial;
    }
    for (std::size_t round = 1; round <= degree; ++round) {
        for (std::size_t i = degree; i >= round; --i) {
            curve[i] += curve[i - 1];
        }
    }
    return curve;
}

template <class P>
P evaluate_monomial(std::span<const P> coefficients, double t) {
    P value(0);
    for (std::size_t k = coefficients.size(); k > 0; --k) {
        value = value * t + coefficients[k - 1];
    }
    return value;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define KEYLINE_FORMS(P)                                             \
    template Bezier<P> to_bezier(const CubicHermite<P>&);            \
    template Bezier<P> to_bezier(const QuinticHermite<P>&);          \
    template CubicHermite<P> to_cubic_hermite(const Bezier<P>&);     \
    template QuinticHermite<P> to_quintic_hermite(const Bezier<P>&); \
    template std::vector<P> to_monomial(const Bezier<P>&);           \
    template Bezier<P> from_monomial(const std::vector<P>&);         \
    template P evaluate_monomial(std::span<const P>, double);
// NOLINTEND(bugprone-macro-parentheses)
KEYLINE_FOR_EACH_POINT_TYPE(KEYLINE_FORMS)

}  // namespace keyline
