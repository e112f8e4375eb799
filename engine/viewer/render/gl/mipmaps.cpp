#include "viewer/render/gl/mipmaps.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>

#include <keyline/scene/material.hpp>

namespace keyline {
namespace {

/// Between a byte and an amount that can be averaged, with enough steps to keep every dark level.
struct LevelScale {
    static constexpr std::uint32_t steps = 255 * 32;

    explicit LevelScale(bool srgb) {
        const auto amount_at = [&](double level) {
            return steps * (srgb ? srgb_to_linear(Vec3(level / 255)).x : level / 255);
        };
        std::size_t filled = 0;
        for (std::size_t level = 0; level < amounts.size(); ++level) {
            amounts[level] =
                static_cast<std::uint32_t>(std::lround(amount_at(static_cast<double>(level))));
            const double limit = amount_at(static_cast<double>(level) + 0.5);
            for (; filled <= steps && static_cast<double>(filled) < limit; ++filled) {
                levels[filled] = static_cast<std::uint8_t>(level);
            }
        }
    }

    std::array<std::uint32_t, 256> amounts{};
    std::array<std::uint8_t, steps + 1> levels{};
};

/// Each pixel is the mean of two by two, or of three along a side that is odd.
Bitmap halved(const Bitmap& whole, const LevelScale& scale) {
    Bitmap half(std::max(whole.width / 2, 1), std::max(whole.height / 2, 1));
    const int columns = std::min(whole.width, 2 + whole.width % 2);
    const int rows = std::min(whole.height, 2 + whole.height % 2);
    const float share = 1 / static_cast<float>(columns * rows);
    const auto mean = [&](std::uint32_t sum) {
        return static_cast<std::uint32_t>(static_cast<float>(2 * sum) * share + 1) / 2;
    };
    for (int y = 0; y < half.height; ++y) {
        for (int x = 0; x < half.width; ++x) {
            std::array<std::uint32_t, 4> sums{};
            for (int row = 0; row < rows; ++row) {
                for (const glm::u8vec4& pixel :
                     std::span(&whole.at(2 * x, 2 * y + row), static_cast<std::size_t>(columns))) {
                    sums[0] += scale.amounts[pixel.r];
                    sums[1] += scale.amounts[pixel.g];
                    sums[2] += scale.amounts[pixel.b];
                    sums[3] += pixel.a;
                }
            }
            half.at(x, y) = {scale.levels[mean(sums[0])], scale.levels[mean(sums[1])],
                             scale.levels[mean(sums[2])], mean(sums[3])};
        }
    }
    return half;
}

}  // namespace

std::vector<Bitmap> mipmaps_of(Bitmap bitmap, bool srgb) {
    const LevelScale scale(srgb);
    std::vector<Bitmap> levels;
    levels.push_back(std::move(bitmap));
    while (levels.back().pixels.size() > 1) {
        levels.push_back(halved(levels.back(), scale));
    }
    return levels;
}

}  // namespace keyline
