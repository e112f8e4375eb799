// Seeded paths of every type, for properties that must hold of them all.
#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include <keyline/curves/path.hpp>

namespace keyline::test {

/// Gives the same sequence with every standard library, which the standard distributions do not.
class RandomPaths {
public:
    explicit RandomPaths(std::uint32_t seed) : engine_(seed) {}

    double number(double low, double high) {
        return low + (high - low) * static_cast<double>(engine_()) / 0x1p32;
    }
    std::size_t below(std::size_t count) { return engine_() % count; }
    Vec3 point() { return {number(-5, 5), number(-5, 5), number(-5, 5)}; }

    std::vector<Vec3> points(std::size_t count) {
        std::vector<Vec3> all(count);
        for (Vec3& one : all) {
            one = point();
        }
        return all;
    }

    std::vector<double> numbers(std::size_t count, double low, double high) {
        std::vector<double> all(count);
        for (double& one : all) {
            one = number(low, high);
        }
        return all;
    }

    /// Strictly increasing, and unevenly.
    std::vector<double> rising(std::size_t count) {
        std::vector<double> all = numbers(count, 0.3, 2);
        for (std::size_t i = 1; i < count; ++i) {
            all[i] += all[i - 1];
        }
        return all;
    }

    /// Open or closed, with or without each of the fields that its type has.
    Path path(PathType type) {
        Path path{.type = type, .closed = below(2) == 0, .degree = 2 + static_cast<int>(below(4))};
        const auto degree = static_cast<std::size_t>(path.degree);
        const std::size_t count = type == PathType::bezier
                                      ? degree * (2 + below(3)) + (path.closed ? 0 : 1)
                                      : 6 + below(5);
        path.points = points(count);
        path.alpha = static_cast<double>(below(3)) / 2;
        if ((type == PathType::bspline || type == PathType::bezier) && below(2) == 0) {
            path.weights = numbers(count, 0.3, 3);
        }
        if (type == PathType::bspline && below(2) == 0) {
            path.knots = rising(count + 1 + (path.closed ? 0 : degree));
        }
        if (type == PathType::hermite) {
            path.tangents = points(count);
            path.accelerations = points(below(2) * count);
        }
        if (type == PathType::catmull_rom && below(3) == 0) {
            path.tcb = point() / 10.0;
        }
        return path;
    }

    /// `each` of every type.
    std::vector<Path> paths(std::size_t each) {
        std::vector<Path> all(each * words_for<PathType>.size());
        for (std::size_t i = 0; i < all.size(); ++i) {
            all[i] = path(static_cast<PathType>(i / each));
        }
        return all;
    }

private:
    std::mt19937 engine_;
};

}  // namespace keyline::test
