#include <keyline/scene/parts.hpp>

#include <cmath>

namespace keyline {
namespace {

constexpr double half_frame_mm = 12;

}  // namespace

double yfov_of(double focal_length) {
    return 2 * std::atan2(half_frame_mm, focal_length);
}

double focal_length_of(double yfov) {
    return half_frame_mm / std::tan(yfov / 2);
}

}  // namespace keyline
