#include <keyline/analysis/checking/trace.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include <keyline/analysis/common/key_times.hpp>
#include <keyline/scene/properties.hpp>

namespace keyline {
namespace {

constexpr double noticeable_degrees = 0.5;
/// Of a scale or a morph weight; half as much of the size of what is moved.
constexpr double noticeable_share = 0.005;
/// Few keys may hide a whole swing or turn between them.
constexpr int extent_looks = 24;

}  // namespace

Vec3 turn_between(const Quat& from, const Quat& to) {
    const Quat turn = to * glm::conjugate(from);
    const Vec3 axis(xyzw(turn.w < 0 ? -turn : turn));
    const double sine = glm::length(axis);
    return sine > 0 ? axis * (glm::degrees(2 * std::atan2(sine, std::abs(turn.w))) / sine) : axis;
}

Trace::Trace(const Scene& scene, const Channel& channel, const Lever& lever,
             std::uint32_t component)
    : sampler_(channel),
      property_(channel.target.property),
      component_(component),
      order_(scene.nodes[channel.target.node].rotation_order),
      times_(keyed_times(channel)) {
    if (width_of(property_) == 3) {
        for (int c = 0; c < 3; ++c) {
            rest_[c] = rest_value(scene, channel.target, static_cast<std::uint32_t>(c));
        }
    }
    const Vec4 first = at(times_.front());
    double largest = 0;
    const auto look_at = [&](double time) {
        const Vec4 value = at(time);
        extent_ = std::max(extent_, glm::length(change(first, value)));
        largest = std::max({largest, std::abs(value.x), std::abs(value.y), std::abs(value.z)});
    };
    std::ranges::for_each(times_, look_at);
    for (int i = 1; times_.size() < extent_looks && i < extent_looks; ++i) {
        look_at(std::lerp(times_.front(), times_.back(), static_cast<double>(i) / extent_looks));
    }

    if (is_rotation()) {
        noticeable_ = noticeable_degrees;
    } else if (property_ == Property::translation) {
        double size = lever.length > 0 ? lever.reach / lever.length : infinity;
        // A camera reaches across the scene, but it is against its own path that a bump shows.
        size = scene.nodes[channel.target.node].camera ? std::min(size, extent_) : size;
        noticeable_ = std::max(noticeable_share / 2 * size, 1e-6 * largest);
    } else {
        noticeable_ = noticeable_share * (property_ == Property::scale ? largest : 1);
    }
}

bool Trace::is_rotation() const {
    return property_ == Property::rotation || property_ == Property::quaternion;
}

Vec4 Trace::at(double time) const {
    if (property_ == Property::quaternion) {
        return xyzw(sampler_.rotation(time));
    }
    if (group_of(property_) != PropertyGroup::transform) {
        return {sampler_.moves(component_) ? sampler_.value(component_, time) : 0, 0, 0, 0};
    }
    Vec3 value = rest_;
    sampler_.sample(time, {&value.x, 3});
    return is_rotation() ? xyzw(from_euler(value, order_)) : Vec4(value, 0);
}

Vec3 Trace::change(const Vec4& from, const Vec4& to) const {
    return is_rotation() ? turn_between(quat_from_xyzw(from), quat_from_xyzw(to)) : Vec3(to - from);
}

std::string Trace::noun() const {
    if (property_ == Property::translation || property_ == Property::scale) {
        return property_ == Property::scale ? "scale" : "position";
    }
    return is_rotation() ? "rotation" : property_name(property_, component_);
}

std::string Trace::amount(double size) const {
    return fmt::format("{:.{}f}{}", size,
                       std::clamp(2 - static_cast<int>(std::floor(std::log10(size))), 0, 9),
                       is_rotation() ? "°" : "");
}

}  // namespace keyline
