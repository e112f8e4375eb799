// From tangent modes to handles. A jump ends one run of keys and starts another, so a key beside
// one takes its mode's rule for an end.
#include <algorithm>
#include <cmath>

#include <keyline/anim/compiled_curve.hpp>
#include <keyline/curves/slopes.hpp>

namespace keyline {
namespace {

/// The segments before and after a key: their durations, 0 where there is none, and chord slopes.
struct KeyChords {
    double h0 = 0;
    double d0 = 0;
    double h1 = 0;
    double d1 = 0;

    [[nodiscard]] bool inner() const { return h0 > 0 && h1 > 0; }
    [[nodiscard]] double only_chord() const { return h0 > 0 ? d0 : d1; }
    /// The time that a slope's handle spans. With no segment on its side it is only for show.
    [[nodiscard]] double reach(TimeSide side) const {
        const double own = side == TimeSide::before ? h0 : h1;
        const double longer = std::max(h0, h1);
        return (own > 0 ? own : (longer > 0 ? longer : 1)) / 3;
    }
};

KeyChords chords_at(std::span<const Key> keys, std::size_t i) {
    KeyChords chords;
    if (i > 0 && keys[i].time > keys[i - 1].time) {
        chords.h0 = keys[i].time - keys[i - 1].time;
        chords.d0 = (keys[i].value - keys[i - 1].value) / chords.h0;
    }
    if (i + 1 < keys.size() && keys[i + 1].time > keys[i].time) {
        chords.h1 = keys[i + 1].time - keys[i].time;
        chords.d1 = (keys[i + 1].value - keys[i].value) / chords.h1;
    }
    return chords;
}

/// A weighted harmonic mean of the chords, which is at most three times the lesser: the bound
/// within which a cubic stays monotone.
double monotone_slope(const KeyChords& c) {
    if (c.d0 * c.d1 <= 0) {
        return 0;
    }
    return 3 * (c.h0 + c.h1) / ((2 * c.h1 + c.h0) / c.d0 + (c.h1 + 2 * c.h0) / c.d1);
}

Handle handle_by_mode(const Key& key, const KeyChords& c, TimeSide side) {
    const Approach approach = side == TimeSide::before ? Approach::before : Approach::after;
    switch (key.tangent) {
        case Tangent::automatic:
            return monotone_slope(c);
        case Tangent::catmull_rom:
        case Tangent::natural:  // stands until the natural keys are solved for
            return c.inner() ? catmull_rom_slope(c.h0, c.d0, c.h1, c.d1) : c.only_chord();
        case Tangent::tcb:
            return c.inner() ? tcb_slope(c.h0, c.d0, c.h1, c.d1, key.tcb, approach)
                             : (1 - key.tcb.x) * c.only_chord();
        case Tangent::flat:
            return 0.0;
        default:
            return side == TimeSide::before ? key.in : key.out;
    }
}

void place_handle(KeyHandles& handles, TimeSide side, const Handle& handle, const KeyChords& c) {
    const double sign = side == TimeSide::before ? -1 : 1;
    Vec2& offset = side == TimeSide::before ? handles.in : handles.out;
    double& slope = side == TimeSide::before ? handles.in_slope : handles.out_slope;
    if (const double* given = std::get_if<double>(&handle)) {
        slope = *given;
        offset = Vec2(1, slope) * (sign * c.reach(side));
    } else {
        offset = std::get<Vec2>(handle);
        offset.x = offset.x * sign > 0 ? offset.x : 0;
        slope = offset.x != 0 ? offset.y / offset.x : 0;
    }
}

/// With slope m at a key, and the far handle of a segment of duration h at (dt, dv) from that key,
/// the acceleration there is 6 (dv - m dt) / h^2. Making it the same on both sides, or 0 where only
/// one is cubic, gives one equation for each natural key.
void solve_natural_keys(std::span<const Key> keys, std::vector<KeyHandles>& handles) {
    std::vector<TridiagonalRow> rows(keys.size());
    std::vector<double> slopes(keys.size());
    for (std::size_t i = 0; i < keys.size(); ++i) {
        slopes[i] = handles[i].out_slope;
        if (keys[i].tangent != Tangent::natural) {
            continue;
        }
        TridiagonalRow row{.diagonal = 0};
        double sum = 0;
        const auto add_side = [&](std::size_t other, const Vec2& handle, double& coupling) {
            const double h = keys[other].time - keys[i].time;
            Vec2 far(h, keys[other].value - keys[i].value);
            if (keys[other].tangent == Tangent::natural) {
                far.x -= h / 3;
                coupling = 1 / (3 * std::abs(h));
            } else {
                far += shortened_handle(handle, std::abs(h));
            }
            row.diagonal += far.x / (h * std::abs(h));
            sum += far.y / (h * std::abs(h));
        };
        const KeyChords chords = chords_at(keys, i);
        if (chords.h0 > 0 && keys[i - 1].interp == Interp::cubic) {
            add_side(i - 1, handles[i - 1].out, row.below);
        }
        if (chords.h1 > 0 && keys[i].interp == Interp::cubic) {
            add_side(i + 1, handles[i + 1].in, row.above);
        }
        // A far handle that reaches all the way to this key leaves its slope no say.
        if (row.diagonal * std::max(chords.h0, chords.h1) > rounding_noise) {
            rows[i] = row;
            slopes[i] = sum;
        }
    }
    solve_tridiagonal<double>(rows, slopes);
    for (std::size_t i = 0; i < keys.size(); ++i) {
        if (keys[i].tangent == Tangent::natural) {
            const KeyChords chords = chords_at(keys, i);
            place_handle(handles[i], TimeSide::before, slopes[i], chords);
            place_handle(handles[i], TimeSide::after, slopes[i], chords);
        }
    }
}

}  // namespace

Vec2 shortened_handle(const Vec2& offset, double duration) {
    const double reach = std::abs(offset.x);
    return reach > duration ? Vec2(std::copysign(duration, offset.x), offset.y * duration / reach)
                            : offset;
}

std::vector<KeyHandles> key_handles(std::span<const Key> keys) {
    std::vector<KeyHandles> handles(keys.size());
    bool any_natural = false;
    for (std::size_t i = 0; i < keys.size(); ++i) {
        const KeyChords chords = chords_at(keys, i);
        for (const TimeSide side : {TimeSide::before, TimeSide::after}) {
            place_handle(handles[i], side, handle_by_mode(keys[i], chords, side), chords);
        }
        any_natural = any_natural || keys[i].tangent == Tangent::natural;
    }
    if (any_natural) {
        solve_natural_keys(keys, handles);
    }
    return handles;
}

}  // namespace keyline
