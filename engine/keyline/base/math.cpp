#include <keyline/base/math.hpp>

namespace keyline {

Box transform_box(const Mat4& matrix, const Box& box) {
    if (box.empty()) {
        return box;
    }
    const Vec3 center = transform_point(matrix, box.center());
    const Vec3 half = box.size() / 2.0;
    Vec3 reach(0);
    for (int axis = 0; axis < 3; ++axis) {
        reach += glm::abs(Vec3(matrix[axis])) * half[axis];
    }
    return {center - reach, center + reach};
}

}  // namespace keyline
