#include <keyline/analysis/fitting/least_squares.hpp>

#include <algorithm>
#include <cmath>

namespace keyline {
namespace {

/// A pivot this small a part of its diagonal is rounding error, not information.
constexpr double lost_pivot = 1e-13;

}  // namespace

void BandedLeastSquares::reset(std::size_t unknowns, std::size_t band, std::size_t width) {
    unknowns_ = unknowns;
    band_ = band;
    width_ = width;
    matrix_.assign(unknowns * (band + 1), 0.0);
    sides_.assign(unknowns * width, 0.0);
}

void BandedLeastSquares::add(std::span<const Term> terms, std::span<const double> target,
                             double weight) {
    const double* wanted = target.data();
    for (const Term& row : terms) {
        const double factor = weight * row.factor;
        for (const Term& column : terms) {
            if (column.unknown <= row.unknown) {
                entry(row.unknown, column.unknown) += factor * column.factor;
            }
        }
        double* side = &sides_[row.unknown * width_];
        for (std::size_t c = 0; c < width_; ++c) {
            side[c] += factor * wanted[c];
        }
    }
}

bool BandedLeastSquares::solve() {
    for (std::size_t row = 0; row < unknowns_; ++row) {
        const std::size_t first = row - std::min(row, band_);
        const double diagonal = entry(row, row);
        for (std::size_t column = first; column < row; ++column) {
            double sum = entry(row, column);
            for (std::size_t k = first; k < column; ++k) {
                sum -= entry(row, k) * entry(column, k);
            }
            const double factor = sum / entry(column, column);
            entry(row, column) = factor;
            entry(row, row) -= factor * factor;
            subtract_side(row, column, factor);
        }
        if (!(entry(row, row) > lost_pivot * diagonal)) {
            return false;
        }
        entry(row, row) = std::sqrt(entry(row, row));
        divide_side(row);
    }
    for (std::size_t row = unknowns_; row-- > 0;) {
        for (std::size_t later = row + 1; later < std::min(unknowns_, row + band_ + 1); ++later) {
            subtract_side(row, later, entry(later, row));
        }
        divide_side(row);
    }
    return true;
}

void BandedLeastSquares::subtract_side(std::size_t row, std::size_t other, double factor) {
    for (std::size_t c = 0; c < width_; ++c) {
        sides_[row * width_ + c] -= factor * sides_[other * width_ + c];
    }
}

void BandedLeastSquares::divide_side(std::size_t row) {
    for (std::size_t c = 0; c < width_; ++c) {
        sides_[row * width_ + c] /= entry(row, row);
    }
}

}  // namespace keyline
