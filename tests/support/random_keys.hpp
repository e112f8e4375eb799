// Seeded curves and packed keys that use every mode.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <keyline/anim/clip.hpp>

#include "support/random_paths.hpp"

namespace keyline::test {

class RandomKeys : public RandomPaths {
public:
    using RandomPaths::RandomPaths;

    template <class Enum>
    Enum any() {
        return static_cast<Enum>(below(words_for<Enum>.size()));
    }

    /// A slope, or an offset that may outreach its segment. `sign` is that of its time.
    Handle handle(double sign) {
        if (below(2) == 0) {
            return number(-3, 3);
        }
        return Vec2(sign * number(0.05, 1.5), number(-2, 2));
    }

    /// With values from -2 to 2, from about time 0, and no jumps but those of steps.
    Curve curve(std::size_t count) {
        Curve curve{.basis = below(8) == 0 ? Basis::bspline : Basis::keys};
        const bool one_mode = below(2) == 0;
        const auto mode = any<Tangent>();
        for (const double time : rising(count)) {
            curve.keys.push_back({.time = time - 1,
                                  .value = number(-2, 2),
                                  .interp = below(3) == 0 ? any<Interp>() : Interp::cubic,
                                  .tangent = one_mode ? mode : any<Tangent>(),
                                  .in = handle(-1),
                                  .out = handle(1),
                                  .tcb = point() / 10.0});
        }
        return curve;
    }

    /// From about time 0, and now and then repeated.
    Slice<float> times(std::size_t count) {
        std::vector<float> times{static_cast<float>(number(-0.5, 0.5))};
        while (times.size() < count) {
            times.push_back(times.back() +
                            (below(10) == 0 ? 0 : static_cast<float>(number(0.1, 1))));
        }
        return Slice(std::move(times));
    }

    /// Numbers are within 1.2 of 0. A cubic quaternion keeps well clear of having no length.
    PackedKeys packed(std::uint32_t width, Interp interp, const Slice<float>& times) {
        std::vector<float> values(times.size() * width * (interp == Interp::cubic ? 3 : 1));
        for (std::size_t i = 0; i < values.size(); ++i) {
            const bool w = interp == Interp::cubic && width == 4 && i % 12 == 7;
            values[i] = static_cast<float>(number(w ? 0.8 : -1.2, 1.2));
        }
        return {interp, width, times, Slice(std::move(values))};
    }
};

}  // namespace keyline::test
