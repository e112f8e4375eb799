#include <keyline/curves/checks.hpp>

#include <cmath>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/base/limits.hpp>

namespace keyline {

void check_point_count(std::size_t count) {
    if (count == 0) {
        throw Error("\"points\" is empty, and needs at least one point");
    }
    limits::enforce(count, limits::control_points, "points");
}

std::size_t checked_degree(int degree) {
    if (degree < 1 || static_cast<std::size_t>(degree) > limits::degree) {
        throw Error(fmt::format("\"degree\" is {}, and must be from 1 to the limit of {}", degree,
                                limits::degree));
    }
    return static_cast<std::size_t>(degree);
}

void check_list_size(const char* field, std::size_t size, std::size_t wanted, const char* reason) {
    if (size != wanted) {
        throw Error(
            fmt::format("\"{}\" has {} items, and needs {}: {}", field, size, wanted, reason));
    }
}

void check_rising(const char* field, std::span<const double> values) {
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (!std::isfinite(values[i])) {
            throw Error(fmt::format("{}[{}] is not a finite number", field, i));
        }
        if (i > 0 && values[i] < values[i - 1]) {
            throw Error(fmt::format("\"{0}\" must never decrease, but {0}[{1}] is {2}, after {3}",
                                    field, i, values[i], values[i - 1]));
        }
    }
}

void check_weights(std::span<const double> weights, std::size_t count) {
    if (!weights.empty()) {
        check_list_size("weights", weights.size(), count, "one for each point");
    }
    for (std::size_t i = 0; i < weights.size(); ++i) {
        if (!(weights[i] >= 1 / limits::magnitude && weights[i] <= limits::magnitude)) {
            throw Error(fmt::format("weights[{}] is {}, and must be positive, from {:g} to {:g}", i,
                                    weights[i], 1 / limits::magnitude, limits::magnitude));
        }
    }
}

}  // namespace keyline
