#include <keyline/analysis/common/clumps.hpp>

#include <algorithm>
#include <numeric>

namespace keyline {

std::vector<std::vector<std::uint32_t>> clump_points(std::span<const glm::vec3> points,
                                                     std::size_t most) {
    std::vector<std::uint32_t> order(points.size());
    std::iota(order.begin(), order.end(), 0U);
    std::vector<std::vector<std::uint32_t>> clumps;
    std::vector<std::span<std::uint32_t>> waiting(order.empty() ? 0 : 1, order);
    while (!waiting.empty()) {
        const std::span<std::uint32_t> part = waiting.back();
        waiting.pop_back();
        if (part.size() <= most) {
            clumps.emplace_back(part.begin(), part.end());
            continue;
        }
        Box box;
        for (const std::uint32_t index : part) {
            box.extend(Vec3(points[index]));
        }
        const Vec3 size = box.size();
        const int axis = size.x >= size.y && size.x >= size.z ? 0 : (size.y >= size.z ? 1 : 2);
        const std::size_t half = part.size() / 2;
        std::ranges::nth_element(part, part.begin() + static_cast<std::ptrdiff_t>(half), {},
                                 [&](std::uint32_t index) { return points[index][axis]; });
        waiting.push_back(part.first(half));
        waiting.push_back(part.subspan(half));
    }
    return clumps;
}

}  // namespace keyline
