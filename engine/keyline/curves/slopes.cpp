#include <keyline/curves/slopes.hpp>

#include <cstddef>

namespace keyline {

/// Thomas's algorithm: each row clears the entry below its diagonal, then the rows are solved from
/// the last to the first.
template <class P>
void solve_tridiagonal(std::span<const TridiagonalRow> rows, std::vector<P>& values) {
    std::vector<double> above(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
        double diagonal = rows[i].diagonal;
        if (i > 0) {
            diagonal -= rows[i].below * above[i - 1];
            values[i] -= values[i - 1] * rows[i].below;
        }
        above[i] = rows[i].above / diagonal;
        values[i] /= diagonal;
    }
    for (std::size_t i = rows.size(); i > 1; --i) {
        values[i - 2] -= values[i - 1] * above[i - 2];
    }
}

/// Were the last unknown x known, the others would be an open system. So they are solved for as
/// `values - x pull`, and the last row then gives x.
template <class P>
void solve_cyclic_tridiagonal(std::span<const TridiagonalRow> rows, std::vector<P>& values) {
    if (rows.empty()) {
        return;
    }
    const TridiagonalRow& row = rows.back();
    const std::size_t last = rows.size() - 1;
    if (last == 0) {
        values[0] /= row.below + row.diagonal + row.above;
        return;
    }
    std::vector<double> pull(last);
    pull.front() += rows.front().below;
    pull.back() += rows[last - 1].above;
    solve_tridiagonal(rows.first(last), pull);
    solve_tridiagonal(rows.first(last), values);
    values[last] = (values[last] - values[last - 1] * row.below - values[0] * row.above) /
                   (row.diagonal - pull.back() * row.below - pull.front() * row.above);
    for (std::size_t i = 0; i < last; ++i) {
        values[i] -= values[last] * pull[i];
    }
}

/// A cubic with slopes m0 and m1 and chord slope d starts with acceleration (6 d - 4 m0 - 2 m1) /
/// h. Setting that equal on both sides of a value gives
///
///     h1 m[i-1] + 2 (h0 + h1) m[i] + h0 m[i+1] = 3 (h1 d0 + h0 d1)
///
/// and setting it to 0 at an end gives 2 m[0] + m[1] = 3 d.
template <class P>
std::vector<P> natural_slopes(const std::vector<P>& values, std::span<const double> times,
                              bool closed) {
    const std::size_t count = values.size();
    std::vector<P> slopes(count, P(0));
    if (count < 2) {
        return slopes;
    }
    const auto duration = [&](std::size_t i) { return times[i + 1] - times[i]; };
    const auto chord = [&](std::size_t i) {
        return (values[(i + 1) % count] - values[i]) / duration(i);
    };
    std::vector<TridiagonalRow> rows(count);
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t before = (i + count - 1) % count;
        if (!closed && (i == 0 || i + 1 == count)) {
            rows[i] = {1, 2, 1};
            slopes[i] = chord(i == 0 ? 0 : before) * 3.0;
        } else {
            const double h0 = duration(before);
            const double h1 = duration(i);
            rows[i] = {h1, 2 * (h0 + h1), h0};
            slopes[i] = (chord(before) * h1 + chord(i) * h0) * 3.0;
        }
    }
    if (closed) {
        solve_cyclic_tridiagonal(rows, slopes);
    } else {
        solve_tridiagonal(rows, slopes);
    }
    return slopes;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define KEYLINE_SLOPES(P)                                                                     \
    template void solve_tridiagonal(std::span<const TridiagonalRow>, std::vector<P>&);        \
    template void solve_cyclic_tridiagonal(std::span<const TridiagonalRow>, std::vector<P>&); \
    template std::vector<P> natural_slopes(const std::vector<P>&, std::span<const double>, bool);
// NOLINTEND(bugprone-macro-parentheses)
KEYLINE_FOR_EACH_POINT_TYPE(KEYLINE_SLOPES)

}  // namespace keyline
