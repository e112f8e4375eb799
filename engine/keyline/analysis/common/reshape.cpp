#include <keyline/analysis/common/reshape.hpp>

#include <algorithm>
#include <cmath>

namespace keyline {
namespace {

void add_slope(Handle& handle, double slope) {
    if (Vec2* offset = std::get_if<Vec2>(&handle)) {
        offset->y += slope * offset->x;
    } else {
        std::get<double>(handle) += slope;
    }
}

void scale_key(Curves& curves, std::size_t index, double factor) {
    for (Curve& curve : curves) {
        Key& key = curve.keys[index];
        key.value *= factor;
        for (Handle* handle : {&key.in, &key.out}) {
            Vec2* offset = std::get_if<Vec2>(handle);
            (offset != nullptr ? offset->y : std::get<double>(*handle)) *= factor;
        }
    }
}

}  // namespace

Vec2 ease_over(const TimeRange& range, double time) {
    const double u = std::clamp((time - range.start) / range.length(), 0.0, 1.0);
    return {u * u * (3 - 2 * u), 6 * u * (1 - u) / range.length()};
}

void add_to_key(Key& key, const Vec2& change) {
    key.value += change.x;
    if (key.tangent == Tangent::matched || key.tangent == Tangent::broken) {
        add_slope(key.in, change.y);
        add_slope(key.out, change.y);
    }
}

Vec4 quaternion_key(const Curves& quaternion, std::size_t index) {
    return {quaternion[0].keys[index].value, quaternion[1].keys[index].value,
            quaternion[2].keys[index].value, quaternion[3].keys[index].value};
}

void align_signs(Curves& quaternion, const std::function<bool(std::size_t)>& may_flip) {
    bool flipping = false;
    for (std::size_t k = 1; k < quaternion.front().keys.size(); ++k) {
        // Flipping both ends of a segment leaves it as it was.
        const double agreement =
            glm::dot(quaternion_key(quaternion, k - 1), quaternion_key(quaternion, k));
        flipping = !may_flip || may_flip(k) ? agreement < 0 : flipping;
        if (flipping) {
            scale_key(quaternion, k, -1);
        }
    }
}

void normalize_keys(Curves& quaternion) {
    for (std::size_t k = 0; k < quaternion.front().keys.size(); ++k) {
        const double length = glm::length(quaternion_key(quaternion, k));
        // A key that is of unit length to a float's precision keeps its very numbers.
        if (length > 0 && std::abs(length - 1) > 1e-6) {
            scale_key(quaternion, k, 1 / length);
        }
    }
}

}  // namespace keyline
