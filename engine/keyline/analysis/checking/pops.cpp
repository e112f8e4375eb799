// A motion is cut into moves from key to key. The median of the nearby velocities says what each
// move should have been: it follows a trend and a bounce, and ignores a stray. A pop is a move of
// one frame or so that exceeds it by far more than the motion nearby ever moves or changes. One
// key out of line shows even in fast motion, as nothing that is meant zigzags from frame to frame.
#include <algorithm>
#include <cmath>
#include <optional>

#include <fmt/core.h>

#include <keyline/analysis/checking/faults.hpp>
#include <keyline/analysis/common/key_times.hpp>
#include <keyline/analysis/common/reshape.hpp>

namespace keyline {
namespace {

/// Seconds. However fast the frame rate, the eye takes a change this quick for a jump.
constexpr double blink = 0.051;
/// Seconds. A jump that comes back within this is one fault with its return, and a fix spreads a
/// jump over this much on each side.
constexpr double pop_reach = 0.26;
/// Moves on each side that give the expected velocity; twice as many give the usual unrest.
constexpr std::size_t pop_window = 4;
/// This many jumps from standing still in one channel are a style: blinks, ticks or baked steps.
constexpr std::size_t habit = 3;

struct KeyMove {
    TimeRange span;
    Vec3 change{0};
    Vec3 velocity{0};
    bool sudden = false;  ///< it is short enough to be a pop
};

struct Jump {
    std::size_t move = 0;
    Vec3 excess{0};
    bool certain = false;
    bool from_rest = false;
};

double quantile_of(std::vector<double>& numbers, double share) {
    if (numbers.empty()) {
        return 0;
    }
    const auto at = numbers.begin() + std::lround(share * static_cast<double>(numbers.size() - 1));
    std::ranges::nth_element(numbers, at);
    return *at;
}

class PopFinder {
public:
    PopFinder(const CheckedChannel& checked, const Trace& trace)
        : checked_(checked), trace_(trace) {
        const double spacing = usual_spacing(trace.times());
        frame_ = std::min(1 / checked.scene.fps, spacing);
        instant_ =
            std::max({1.05 / checked.scene.fps, blink, spacing <= pop_reach ? 1.5 * spacing : 0});
        cut_into_moves();
    }

    std::vector<Finding> run() {
        std::vector<Finding> findings;
        std::vector<Finding> from_rest;
        for (std::size_t i = 0; i < moves_.size(); ++i) {
            const std::optional<Jump> spike = spike_at(i);
            const std::optional<Jump> jump = spike ? spike : jump_at(i);
            if (!jump) {
                continue;
            }
            const std::size_t back = spike ? i + 1 : return_of(*jump);
            if (spike || !hides_or_shows(moves_[i].span)) {
                (jump->from_rest ? from_rest : findings).push_back(describe(*jump, back));
            }
            i = back;
        }
        if (from_rest.size() < habit) {
            findings.insert(findings.end(), from_rest.begin(), from_rest.end());
        }
        return findings;
    }

private:
    void add_move(double start, double end, const Vec4& value, bool sudden) {
        const Vec3 change = trace_.change(last_, value);
        moves_.push_back({{start, end}, change, change / std::max(end - start, frame_), sudden});
        last_ = value;
    }

    void cut_into_moves() {
        const std::vector<double> steps = step_times(checked_.channel());
        const std::vector<double> doubled = doubled_times(checked_.channel());
        const std::vector<double>& times = trace_.times();
        last_ = trace_.at(times.front());
        for (std::size_t k = 1; k < times.size(); ++k) {
            const double end = times[k];
            double start = times[k - 1];
            const bool sudden = end - start <= instant_;
            // Beside a jump it is the speed there that counts, not that of a long segment.
            if (end - start > 6 * instant_) {
                for (const double between :
                     {start + instant_, start + 2 * instant_, end - 2 * instant_, end - instant_}) {
                    add_move(start, between, trace_.at(between), false);
                    start = between;
                }
            }
            const bool step = std::ranges::binary_search(steps, end);
            const bool jumps = step || std::ranges::binary_search(doubled, end);
            if (!same_instant(start, end)) {
                add_move(start, end, trace_.at(jumps ? just_before(end) : end), sudden);
            }
            if (jumps && !step) {
                add_move(end, end, trace_.at(end), true);
            } else if (jumps) {
                last_ = trace_.at(end);
            }
        }
    }

    /// Calls `visit(index)` for the moves within `reach` of one, itself left out.
    template <class Visit>
    void around(std::size_t move, std::size_t reach, Visit visit) const {
        for (std::size_t i = move - std::min(move, reach);
             i < std::min(moves_.size(), move + reach + 1); ++i) {
            if (i != move) {
                visit(i);
            }
        }
    }

    Vec3 expected_velocity(std::size_t move) {
        Vec3 expected(0);
        for (int axis = 0; axis < 3; ++axis) {
            numbers_.assign(1, moves_[move].velocity[axis]);
            around(move, pop_window,
                   [&](std::size_t i) { numbers_.push_back(moves_[i].velocity[axis]); });
            expected[axis] = quantile_of(numbers_, 0.5);
        }
        return expected;
    }

    /// A jump differs from the moves on both its sides, which spares most moves a closer look.
    [[nodiscard]] bool stands_out(std::size_t move, double frame) const {
        bool stands = moves_[move].sudden && moves_.size() > 2;
        around(move, 1, [&](std::size_t i) {
            stands = stands && glm::distance(moves_[move].velocity, moves_[i].velocity) * frame >
                                   2 * trace_.noticeable();
        });
        return stands;
    }

    /// How the velocity changes at the key that ends a move, as a distance over `frame`.
    [[nodiscard]] Vec3 bend_after(std::size_t move, double frame) const {
        return (moves_[move + 1].velocity - moves_[move].velocity) * frame;
    }

    /// A key that is off by d bends the motion by d, -2d and d, at it and at the keys beside it.
    std::optional<Jump> spike_at(std::size_t index) {
        if (index == 0 || index + 2 >= moves_.size() || !moves_[index].sudden ||
            !moves_[index + 1].sudden) {
            return std::nullopt;
        }
        const double frame = std::max(moves_[index].span.length(), frame_);
        // Among uneven keys, three may well be all there is of a swing.
        for (const std::size_t i : {index - 1, index + 1, index + 2}) {
            if (std::abs(moves_[i].span.length() - moves_[index].span.length()) > frame / 4) {
                return std::nullopt;
            }
        }
        const Vec3 before = bend_after(index - 1, frame);
        const Vec3 after = bend_after(index + 1, frame);
        const Vec3 off = (before - 2.0 * bend_after(index, frame) + after) / 6.0;
        const double size = glm::length(off);
        const double lopsided = std::max(glm::distance(before, off), glm::distance(after, off));
        if (!(size > 4 * trace_.noticeable()) || lopsided > 0.6 * size) {
            return std::nullopt;
        }
        numbers_.clear();
        around(index, 2 * pop_window, [&](std::size_t i) {
            if (i + 1 < moves_.size() && i + 1 != index && i != index + 1) {
                numbers_.push_back(glm::length(bend_after(i, frame)));
            }
        });
        const double unrest = quantile_of(numbers_, 0.7);
        if (numbers_.size() < pop_window || size < 2.5 * unrest) {
            return std::nullopt;
        }
        return Jump{.move = index,
                    .excess = off,
                    .certain = lopsided < 0.4 * size && size > 4 * unrest &&
                               size > 10 * trace_.noticeable() && frame <= baked_spacing,
                    .from_rest = unrest < size / 1000};
    }

    std::optional<Jump> jump_at(std::size_t index) {
        const KeyMove& move = moves_[index];
        const double frame = std::max(move.span.length(), frame_);
        if (!stands_out(index, frame)) {
            return std::nullopt;
        }
        const Vec3 expected = expected_velocity(index);
        const Vec3 excess = move.change - expected * move.span.length();
        const double size = glm::length(excess);
        if (!(size > 4 * trace_.noticeable())) {
            return std::nullopt;
        }
        // A quick action gathers speed in the frames beside its fastest; a pop does not.
        double eased = 0;
        around(index, 1, [&](std::size_t i) {
            eased = std::max(
                eased, glm::dot(moves_[i].velocity - expected, excess) * frame / (size * size));
        });
        numbers_.clear();
        around(index, 2 * pop_window,
               [&](std::size_t i) { numbers_.push_back(glm::length(moves_[i].velocity)); });
        const double usual_move = frame * quantile_of(numbers_, 0.7);
        numbers_.clear();
        around(index, 2 * pop_window, [&](std::size_t i) {
            if (i > 0 && i != index + 1) {
                numbers_.push_back(glm::distance(moves_[i].velocity, moves_[i - 1].velocity));
            }
        });
        const double unrest = frame * quantile_of(numbers_, 0.7);
        if (eased > 0.25 || size < 1.25 * usual_move || size < 5 * unrest) {
            return std::nullopt;
        }
        return Jump{.move = index,
                    .excess = excess,
                    .certain = eased < 0.12 && size > 2 * usual_move && size > 8 * unrest &&
                               size > 10 * trace_.noticeable() &&
                               move.span.length() <= baked_spacing,
                    .from_rest = usual_move < size / 1000};
    }

    /// The move that undoes the jump soon after, or else the jump's own.
    std::size_t return_of(const Jump& jump) {
        const double latest = moves_[jump.move].span.end + pop_reach;
        for (std::size_t i = jump.move + 1; i < moves_.size() && moves_[i].span.start < latest;
             ++i) {
            const Vec3 excess = moves_[i].change - expected_velocity(i) * moves_[i].span.length();
            if (moves_[i].sudden &&
                glm::length(excess + jump.excess) < 0.4 * glm::length(jump.excess)) {
                return i;
            }
        }
        return jump.move;
    }

    /// Scaling to nothing is how a glTF hides a thing.
    [[nodiscard]] bool hides_or_shows(const TimeRange& span) const {
        if (checked_.channel().target.property != Property::scale) {
            return false;
        }
        const double before = glm::length(trace_.at(just_before(span.start)));
        const double after = glm::length(trace_.at(span.end));
        return std::min(before, after) < hidden_share * std::max(before, after);
    }

    /// A punch may cross most of its way in one frame too, but the frames around it are brisk.
    [[nodiscard]] bool is_in_quick_action(const Jump& jump) const {
        const double frame = std::max(moves_[jump.move].span.length(), frame_);
        double fastest = 0;
        around(jump.move, pop_window, [&](std::size_t i) {
            fastest = std::max(fastest, glm::length(moves_[i].velocity));
        });
        return glm::length(jump.excess) < 6 * fastest * frame;
    }

    [[nodiscard]] Finding describe(const Jump& jump, std::size_t back) const {
        const bool returns = back != jump.move;
        const TimeRange span = moves_[jump.move].span;
        const bool cut = !returns && checked_.scene.nodes[checked_.channel().target.node].camera;
        // A jump between two holds may be a baked step, and a camera's may be a cut.
        const bool may_be_meant = cut || (jump.from_rest && !returns);
        const bool sure = jump.certain && !may_be_meant && (returns || !is_in_quick_action(jump));
        Finding finding =
            checked_.finding(FaultKind::pop, sure ? Severity::error : Severity::warning,
                             jump.move == 0 && !returns ? span.start : span.end);
        finding.span = {span.start, moves_[back].span.end};
        finding.message = fmt::format(
            "The {} jumps by {}{}.{}", trace_.noun(), trace_.amount(glm::length(jump.excess)),
            returns ? " and straight back" : ", far more than the motion around it",
            may_be_meant ? " If that is meant, make it a step key." : "");
        finding.fix = returns ? "Bridge the spike" : "Ease over the jump";
        return finding;
    }

    const CheckedChannel& checked_;
    const Trace& trace_;
    double frame_ = 0;
    double instant_ = 0;  ///< the longest move that can be a pop
    std::vector<KeyMove> moves_;
    Vec4 last_{0};
    std::vector<double> numbers_;
};

/// Of the segment that ends at a key; nothing if there is no such segment or it takes no time.
std::optional<double> chord_into(const std::vector<Key>& keys, std::size_t key) {
    if (key == 0 || key >= keys.size() || keys[key].time == keys[key - 1].time) {
        return std::nullopt;
    }
    return (keys[key].value - keys[key - 1].value) / (keys[key].time - keys[key - 1].time);
}

void mend_pop(std::vector<Key>& keys, std::size_t first, std::size_t last) {
    const std::optional<double> before = chord_into(keys, first);
    const std::optional<double> after = chord_into(keys, last + 1);
    const double in = before.value_or(after.value_or(0));
    const double out = after.value_or(in);
    const TimeRange span{keys[first].time, keys[last].time};
    const double jump = keys[last].value - keys[first].value - (in + out) / 2 * span.length();
    if (last > first + 1 && span.length() > 0) {
        for (std::size_t k = first + 1; k < last; ++k) {
            const double u = (keys[k].time - span.start) / span.length();
            keys[k].value = std::lerp(keys[first].value, keys[last].value, u * u * (3 - 2 * u)) +
                            span.length() * u * (1 - u) * ((1 - u) * in - u * out);
        }
    } else if (first == 0) {
        keys[first].value += jump;
    } else if (last + 1 == keys.size()) {
        keys[last].value -= jump;
    } else {
        // Among few keys, only those beside the jump can take it up.
        const TimeRange spread{
            std::clamp(span.start - pop_reach, keys.front().time, keys[first - 1].time),
            std::clamp(span.end + pop_reach, keys[last + 1].time, keys.back().time)};
        for (std::size_t k = 0; k < keys.size(); ++k) {
            add_to_key(keys[k],
                       jump * (ease_over(spread, keys[k].time) - Vec2(k >= last ? 1 : 0, 0)));
        }
    }
    // Slopes that were baked beside the jump have the jump in them.
    for (std::size_t k = first; k <= last; ++k) {
        if (keys[k].tangent == Tangent::matched || keys[k].tangent == Tangent::broken) {
            keys[k].tangent = Tangent::catmull_rom;
        }
    }
}

}  // namespace

std::vector<Finding> find_pops(const CheckedChannel& checked, const Trace& trace) {
    if (!(trace.extent() > trace.noticeable())) {
        return {};
    }
    return PopFinder(checked, trace).run();
}

void fix_pop(Channel& channel, const Finding& finding) {
    Curves& curves = edit_curves(channel);
    const bool quaternion = channel.target.property == Property::quaternion;
    if (quaternion) {
        align_signs(curves);
    }
    for (Curve& curve : curves) {
        std::vector<Key>& keys = curve.keys;
        const auto first = std::ranges::lower_bound(keys, finding.span.start, {}, &Key::time);
        const auto end = std::ranges::upper_bound(keys, finding.span.end, {}, &Key::time);
        if (curve.active() && end - first >= 2) {
            mend_pop(keys, static_cast<std::size_t>(first - keys.begin()),
                     static_cast<std::size_t>(end - keys.begin()) - 1);
        }
    }
    if (quaternion) {
        normalize_keys(curves);
    }
}

}  // namespace keyline
