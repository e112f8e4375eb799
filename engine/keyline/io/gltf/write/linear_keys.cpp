#include <keyline/io/gltf/write/linear_keys.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include <keyline/anim/sampler.hpp>
#include <keyline/base/limits.hpp>
#include <keyline/base/transform.hpp>

namespace keyline {
namespace {

/// Of one segment. A piece's error falls with the square of its length, so this many are enough
/// for a bend of ten million times the tolerance.
constexpr double most_pieces = 4096;

class Straightener {
public:
    Straightener(const FittedKeys& keys, Property property)
        : sampler_(Channel{{.property = property}, keys.packed()}),
          width_(keys.width),
          rotation_(property == Property::quaternion) {}

    [[nodiscard]] std::vector<double> value(double time) const {
        if (rotation_) {
            const Vec4 turn = xyzw(sampler_.rotation(time));
            return {turn.x, turn.y, turn.z, turn.w};
        }
        std::vector<double> numbers(width_);
        sampler_.sample(time, numbers);
        return numbers;
    }

    /// The ends of the fewest even pieces that follow one segment.
    [[nodiscard]] std::vector<float> cut(float start, float end, double tolerance) const {
        std::vector<float> times;
        for (int pieces = 1;;) {
            times = {start};
            double worst = 0;
            for (int piece = 1; piece <= pieces; ++piece) {
                const float time = std::lerp(start, end, static_cast<float>(1.0 * piece / pieces));
                if (time > times.back()) {
                    worst = std::max(worst, error(times.back(), time));
                    times.push_back(time);
                }
            }
            if (worst <= tolerance || pieces == most_pieces) {
                times.erase(times.begin());
                return times;
            }
            pieces = static_cast<int>(std::clamp(std::ceil(pieces * std::sqrt(worst / tolerance)),
                                                 pieces + 1.0, most_pieces));
        }
    }

private:
    /// How far a line between two times is from the motion, at the times that a float can hold.
    [[nodiscard]] double error(float start, float end) const {
        const std::vector<double> from = value(start);
        const std::vector<double> to = value(end);
        double worst = 0;
        for (const float fraction : {0.21F, 0.5F, 0.79F}) {  // where a bend or an S is furthest off
            const double time = std::lerp(start, end, fraction);
            const double along = (time - start) / (double{end} - start);
            worst = std::max(worst, rotation_ ? degrees_off(from, to, along, value(time))
                                              : distance_off(from, to, along, value(time)));
        }
        return worst;
    }

    using Numbers = std::span<const double>;

    static double distance_off(Numbers from, Numbers to, double along, Numbers truth) {
        double distance = 0;
        for (std::size_t i = 0; i < truth.size(); ++i) {
            const double off = std::abs(std::lerp(from[i], to[i], along) - truth[i]);
            const double rounding = std::abs(truth[i]) * std::numeric_limits<float>::epsilon();
            distance = std::hypot(distance, std::max(off - rounding, 0.0));
        }
        return distance;
    }

    static double degrees_off(Numbers from, Numbers to, double along, Numbers truth) {
        const auto quat = [](Numbers n) { return quat_from_xyzw({n[0], n[1], n[2], n[3]}); };
        const Quat a = quat(from);
        const Quat b = glm::dot(a, quat(to)) < 0 ? -quat(to) : quat(to);
        return std::max(degrees_between(slerp(a, b, along), quat(truth)),
                        degrees_between(unit_rotation(a * (1 - along) + b * along), quat(truth)));
    }

    ChannelSampler sampler_;
    std::uint32_t width_;
    bool rotation_;
};

}  // namespace

FittedKeys as_linear_keys(const FittedKeys& keys, Property property, double tolerance) {
    if (keys.interp == Interp::step ||
        (keys.interp == Interp::linear && property != Property::quaternion)) {
        return keys;
    }
    const Straightener motion(keys, property);
    FittedKeys lines{.interp = Interp::linear, .width = keys.width, .times = {keys.times.front()}};
    for (std::size_t key = 1; key < keys.size(); ++key) {
        const std::vector<float> ends = motion.cut(keys.times[key - 1], keys.times[key], tolerance);
        limits::enforce(lines.size() + ends.size(), limits::keys, "keys");
        lines.times.insert(lines.times.end(), ends.begin(), ends.end());
    }
    for (const float time : lines.times) {
        for (const double number : motion.value(time)) {
            lines.values.push_back(static_cast<float>(number));
        }
    }
    return lines;
}

}  // namespace keyline
