// doctest, with what the tests of every layer need from it.
#pragma once

#include <cmath>
#include <ostream>
#include <string>
#include <string_view>

#include <doctest/doctest.h>

#include <keyline/base/error.hpp>
#include <keyline/base/math.hpp>

namespace keyline::test {

/// How far apart two values are, for `CHECK(gap(got, want) < 1e-9)`. A NaN fails that check.
inline double gap(double a, double b) {
    return std::abs(a - b);
}

template <glm::length_t N, class A, class B>
double gap(const glm::vec<N, A>& a, const glm::vec<N, B>& b) {
    return glm::distance(glm::vec<N, double>(a), glm::vec<N, double>(b));
}

inline double gap(const Mat4& a, const Mat4& b) {
    return gap(a[0], b[0]) + gap(a[1], b[1]) + gap(a[2], b[2]) + gap(a[3], b[3]);
}

/// The text of the Error that `action` throws; empty if it throws none.
template <class Action>
std::string error_from(Action action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return {};
}

/// For `CHECK(text == Having("part"))`, which prints both when it fails.
struct Having {
    explicit Having(std::string_view wanted) : part(wanted) {}

    std::string part;

    friend bool operator==(const std::string& text, const Having& having) {
        return text.find(having.part) != std::string::npos;
    }
    friend std::ostream& operator<<(std::ostream& out, const Having& having) {
        return out << "text having \"" << having.part << '"';
    }
};

}  // namespace keyline::test
