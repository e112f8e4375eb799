#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <imgui.h>

#include <keyline/anim/clip.hpp>

#include "viewer/ui/theme.hpp"

namespace keyline {

/// A part of the timeline area, in pixels.
struct Strip {
    ImVec2 min;
    ImVec2 max;

    [[nodiscard]] float width() const { return max.x - min.x; }
    [[nodiscard]] float height() const { return max.y - min.y; }
    [[nodiscard]] ImVec2 center() const { return (min + max) * 0.5F; }
    [[nodiscard]] bool holds(ImVec2 point) const {
        return point.x >= min.x && point.x <= max.x && point.y >= min.y && point.y <= max.y;
    }

    /// Makes it an item that any mouse button can press. Returns whether the pointer is over it.
    bool take_pointer(const char* id) const;
};

/// Where a number falls on the screen, kept near enough to it for floats and integers to hold.
float on_screen(double position);

/// The least of 1, 2 and 5 times a power of ten that is `least` or more.
double round_step(double least);
/// `number` with just the decimals that multiples of `step` need.
std::string format_to_step(double number, double step);

/// The lines of the time grid: every `major` seconds a labelled one, in `parts` divisions.
struct TimeGrid {
    double major = 1;
    int parts = 1;
};

/// The stretch of time that the ruler, the graph editor and the dope sheet all show.
struct TimeAxis {
    float left = 0;
    float width = 1;
    TimeRange shown{0, 1};

    [[nodiscard]] double seconds_per_pixel() const { return shown.length() / double{width}; }
    [[nodiscard]] float x_of(double time) const {
        return on_screen(double{left} + (time - shown.start) / seconds_per_pixel());
    }
    [[nodiscard]] double time_at(float x) const {
        return shown.start + double{x - left} * seconds_per_pixel();
    }

    /// Shows exactly `range`, as far as the limits of zooming allow.
    void show(const TimeRange& range);
    /// Shows `range` with room on both sides.
    void frame(const TimeRange& range);
    /// A factor above 1 shows more; the time at `x` stays there.
    void zoom(double factor, float x);
    void pan(float pixels);

    /// In round frames at `fps`, or in round seconds if `fps` is 0.
    [[nodiscard]] TimeGrid grid(double fps) const;

    /// Adds the places of those of `count` rising times that are in view, no more than one in two
    /// pixels. The cost follows the places added, not `count`.
    template <class TimeOf>
    void add_places(std::vector<float>& places, std::size_t count, const TimeOf& time_of) const {
        const auto first_from = [&](std::size_t low, double time) {
            for (std::size_t high = count; low < high && time_of(low) < time;) {
                const std::size_t middle = low + (high - low) / 2;
                if (time_of(middle) < time) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            return low;
        };
        const double margin = double{px(8)} * seconds_per_pixel();
        const double gap = double{px(2)} * seconds_per_pixel();
        for (std::size_t index = first_from(0, shown.start - margin);
             index < count && time_of(index) <= shown.end + margin;
             index = first_from(index + 1, time_of(index) + gap)) {
            places.push_back(x_of(time_of(index)));
        }
    }
};

/// Paints keys at `places`, which it sorts: as diamonds, or as a bar where they crowd together.
void paint_key_marks(std::vector<float>& places, float y, float radius, ImU32 color);

}  // namespace keyline
