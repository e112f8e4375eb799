#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace keyline {

/// Linear least squares in which each equation ties together a few neighbouring unknowns, as a
/// spline's do. The normal equations are then banded, and Cholesky solves them in linear time.
class BandedLeastSquares {
public:
    struct Term {
        std::size_t unknown = 0;
        double factor = 0;
    };

    /// Starts again. Each unknown has `width` numbers, and those of one equation are at most `band`
    /// places apart.
    void reset(std::size_t unknowns, std::size_t band, std::size_t width);

    /// Asks that the terms add up to `target`, which has `width` numbers.
    void add(std::span<const Term> terms, std::span<const double> target, double weight);

    /// Call once, after the equations. False if they do not settle every unknown.
    [[nodiscard]] bool solve();
    [[nodiscard]] std::span<const double> solution(std::size_t unknown) const {
        return {&sides_[unknown * width_], width_};
    }

private:
    /// Of the lower triangle: `column` is from `row - band_` to `row`.
    double& entry(std::size_t row, std::size_t column) {
        return matrix_[row * (band_ + 1) + (row - column)];
    }
    void subtract_side(std::size_t row, std::size_t other, double factor);
    void divide_side(std::size_t row);

    std::size_t unknowns_ = 0;
    std::size_t band_ = 0;
    std::size_t width_ = 0;
    std::vector<double> matrix_;
    std::vector<double> sides_;
};

}  // namespace keyline
