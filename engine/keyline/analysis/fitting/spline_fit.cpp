#include <keyline/analysis/fitting/spline_fit.hpp>

#include <algorithm>
#include <array>
#include <cmath>

#include <keyline/analysis/fitting/least_squares.hpp>
#include <keyline/base/error.hpp>
#include <keyline/curves/bspline.hpp>

namespace keyline {
namespace {

constexpr std::size_t cubic = 3;
/// A closed spline is the middle of an open one that runs on this many spans each way, which keeps
/// the equations banded. What its ends do fades by about half with each span.
constexpr std::size_t run_on = 24;
/// Against 1 for any other sample: enough to hold an end in place.
constexpr double end_weight = 1e6;

FittedSpline fit_spans(std::span<const Vec4> samples, bool closed, std::size_t spans) {
    const std::size_t extra = closed ? run_on : 0;
    const std::size_t count = spans + 2 * extra + cubic;
    const std::vector<double> knots =
        closed ? unclamped_knots(count, cubic) : clamped_knots(count, cubic);
    const auto last = static_cast<std::ptrdiff_t>(samples.size() - 1);
    const double per_span = static_cast<double>(last) / static_cast<double>(spans);
    const auto beyond = static_cast<std::ptrdiff_t>(static_cast<double>(extra) * per_span);

    BandedLeastSquares solver;
    solver.reset(count, cubic, 4);
    for (std::ptrdiff_t i = -beyond; i <= last + beyond; ++i) {
        const Vec4& sample =
            samples[static_cast<std::size_t>(closed ? (i % last + last) % last : i)];
        const BasisFunctions basis = basis_functions(
            knots, cubic, static_cast<double>(extra) + static_cast<double>(i) / per_span);
        std::array<BandedLeastSquares::Term, cubic + 1> terms;
        for (std::size_t k = 0; k <= cubic; ++k) {
            terms[k] = {basis.first + k, basis.value[k]};
        }
        solver.add(terms, {&sample.x, 4}, !closed && (i == 0 || i == last) ? end_weight : 1);
    }
    if (!solver.solve()) {
        throw Error("no spline fits a motion that is not made of finite numbers");
    }

    FittedSpline spline{.knots = closed ? unclamped_knots(spans + cubic, cubic) : knots,
                        .spans = spans,
                        .closed = closed};
    for (std::size_t i = 0; i < (closed ? spans : count); ++i) {
        const std::span<const double> point = solver.solution(extra + i);
        spline.points.emplace_back(point[0], point[1], point[2], point[3]);
    }
    if (!closed) {
        spline.points.front() = samples.front();
        spline.points.back() = samples.back();
    }
    return spline;
}

bool spline_follows(const FittedSpline& spline, std::span<const Vec4> samples, double tolerance) {
    for (std::size_t i = 0; i < samples.size(); ++i) {
        const double fraction = static_cast<double>(i) / static_cast<double>(samples.size() - 1);
        if (glm::distance(spline.at(fraction).value, samples[i]) > tolerance) {
            return false;
        }
    }
    return true;
}

}  // namespace

SplineValue FittedSpline::at(double fraction) const {
    const auto length = static_cast<double>(spans);
    const BasisFunctions basis = basis_functions(knots, cubic, fraction * length);
    SplineValue sum;
    for (std::size_t k = 0; k <= cubic; ++k) {
        const Vec4& point = points[(basis.first + k) % points.size()];
        sum.value += basis.value[k] * point;
        sum.slope += basis.slope[k] * length * point;
    }
    return sum;
}

Path FittedSpline::path() const {
    return {.points = {points.begin(), points.end()}, .closed = closed};
}

FittedSpline fit_spline(std::span<const Vec4> samples, bool closed, double tolerance) {
    const std::size_t fewest = closed ? cubic + 1 : 1;
    const std::size_t most = std::max(fewest, samples.size() / samples_per_span);
    for (std::size_t spans = fewest;; spans = std::min(most, spans + 1 + spans / 8)) {
        FittedSpline spline = fit_spans(samples, closed, spans);
        if (spans == most || spline_follows(spline, samples, tolerance)) {
            return spline;
        }
    }
}

double spread_of(std::span<const Vec4> samples) {
    Vec4 low = samples.front();
    Vec4 high = low;
    for (const Vec4& sample : samples) {
        low = glm::min(low, sample);
        high = glm::max(high, sample);
    }
    return glm::distance(low, high);
}

}  // namespace keyline
