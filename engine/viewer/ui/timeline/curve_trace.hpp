#pragma once

#include <cstdint>
#include <vector>

#include "viewer/ui/timeline/value_axis.hpp"

namespace keyline {

/// Collects a line from left to right, leaving out the points that add nothing visible.
class Polyline {
public:
    void add(ImVec2 point);
    void paint(ImU32 color, float thickness) const;
    /// How far the line is from `point`, if it comes within `reach`; else `reach`.
    [[nodiscard]] float distance_to(ImVec2 point, float reach) const;

private:
    std::vector<ImVec2> points_;
    /// The slopes from the last point but one that pass close to every point left out since.
    float least_slope_ = 0;
    float most_slope_ = 0;
};

/// What a trace depends on. While it stays the same, as in playback, the trace is kept.
struct TraceView {
    Revision channel = 0;
    EulerOrder order = EulerOrder::xyz;
    TimeRange shown;
    float left = 0;
    float width = 0;
    ValueScale scale;
    float step = 1;  ///< pixels between samples

    bool operator==(const TraceView&) const = default;
};

/// One curve as it looks in the graph. Making it costs as much as the pixels across, however many
/// keys lie there: where they outnumber the pixels it takes their range from the channel's index.
class CurveTrace {
public:
    void update(const ShownChannel& channel, std::uint32_t curve, const TimeAxis& axis,
                const ValueScale& scale, float step);

    /// The parts outside the keys are fainter.
    void paint(ImU32 color, float thickness) const;
    [[nodiscard]] float distance_to(ImVec2 point, float reach) const;

private:
    TraceView view_;
    Polyline before_;
    Polyline keyed_;
    Polyline after_;
    std::vector<Strip> dense_;
};

}  // namespace keyline
