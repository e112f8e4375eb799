// Choosing the slopes of a cubic that passes through given values.
//
// At a value, h0 and h1 are the lengths in parameter of the segments before and after it, and d0
// and d1 are the slopes of their chords.
#pragma once

#include <span>
#include <vector>

#include <keyline/curves/point.hpp>

namespace keyline {

/// The slope of the parabola through the value and its two neighbours. Each chord is weighed by
/// the length of the other segment, so that uneven knots cause no lurch.
template <class P>
P catmull_rom_slope(double h0, const P& d0, double h1, const P& d1) {
    return (d0 * h1 + d1 * h0) / (h0 + h1);
}

/// Kochanek and Bartels (1984), on uneven knots. `tcb` holds tension, which shortens both slopes,
/// continuity, which parts them, and bias, which leans both to one chord. All 0 is Catmull-Rom.
template <class P>
P tcb_slope(double h0, const P& d0, double h1, const P& d1, const Vec3& tcb, Approach side) {
    const double continuity = side == Approach::before ? tcb.y : -tcb.y;
    return catmull_rom_slope(h0, d0 * ((1 - continuity) * (1 + tcb.z)), h1,
                             d1 * ((1 + continuity) * (1 - tcb.z))) *
           (1 - tcb.x);
}

/// One equation of a tridiagonal system: below x[i-1] + diagonal x[i] + above x[i+1].
struct TridiagonalRow {
    double below = 0;
    double diagonal = 1;
    double above = 0;
};

/// Replaces the right-hand sides by the solution, in linear time. The first row's `below` and the
/// last row's `above` are ignored. It does not pivot, so each diagonal must outweigh its row.
template <class P>
void solve_tridiagonal(std::span<const TridiagonalRow> rows, std::vector<P>& values);

/// The same where those two wrap round, to the last unknown and the first.
template <class P>
void solve_cyclic_tridiagonal(std::span<const TridiagonalRow> rows, std::vector<P>& values);

/// The slope at each value that makes the acceleration continuous, and 0 at open ends. `times`
/// increase, one for each value and, if closed, one more for the return to the first.
template <class P>
std::vector<P> natural_slopes(const std::vector<P>& values, std::span<const double> times,
                              bool closed = false);

}  // namespace keyline
