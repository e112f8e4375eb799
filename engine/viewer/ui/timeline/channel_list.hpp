#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "viewer/ui/timeline/timeline_state.hpp"

namespace keyline {

/// Where the rows lie, alike in the channel list and the dope sheet. The first, which sums up all
/// the curves, stays in place while the others scroll below it.
class RowLayout {
public:
    RowLayout(const TimelineState& state, const Strip& area);

    static float row_height() { return px(20); }

    [[nodiscard]] Strip summary() const;
    [[nodiscard]] Strip scrolled() const { return {{area_.min.x, summary().max.y}, area_.max}; }
    [[nodiscard]] Strip row(std::uint32_t index) const;
    /// The rows in view run from `first` up to `end`.
    [[nodiscard]] std::uint32_t first() const;
    [[nodiscard]] std::uint32_t end() const;
    /// The curves that the row at `y` stands for; none below the last row.
    [[nodiscard]] std::span<const ListedCurve> curves_at(float y) const;
    [[nodiscard]] std::optional<std::uint32_t> row_at(float y) const;
    /// How many rows there is room for.
    [[nodiscard]] double capacity() const;

private:
    const TimelineState& state_;
    Strip area_;
};

/// Scrolls by some rows, as far as there are any.
void scroll_rows(TimelineState& state, const Strip& area, double rows);

/// The animated nodes and their curves, with the switches that hide, mute and lock them.
void draw_channel_list(TimelineState& state, const Strip& area);

}  // namespace keyline
