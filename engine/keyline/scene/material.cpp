#include <keyline/scene/material.hpp>

#include <cmath>

namespace keyline {

Vec3 srgb_to_linear(const Vec3& color) {
    const auto decode = [](double c) {
        return c <= 0.04045 ? c / 12.92 : std::pow((c + 0.055) / 1.055, 2.4);
    };
    return {decode(color.r), decode(color.g), decode(color.b)};
}

Vec3 linear_to_srgb(const Vec3& color) {
    const auto encode = [](double c) {
        return c <= 0.0031308 ? c * 12.92 : 1.055 * std::pow(c, 1 / 2.4) - 0.055;
    };
    return {encode(color.r), encode(color.g), encode(color.b)};
}

}  // namespace keyline
