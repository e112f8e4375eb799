#pragma once

#include <limits>

#include "viewer/render/draw_options.hpp"

namespace keyline {

/// Picks the quality of each frame: the best that keeps up while the picture moves, and the best
/// of all once it is still.
class QualityGovernor {
public:
    /// A frame that takes longer than this many seconds is late. It is well under a
    /// thirtieth, so that uneven frames still come thirty to a second.
    static constexpr double budget = 1.0 / 40;
    /// The picture counts as still after this many seconds without a change.
    static constexpr double settling_time = 0.3;

    /// Call once a frame. `now` and `last_cost`, the time that the frame before took, are seconds.
    Quality choose(bool changed, double now, double last_cost);

private:
    void judge(double cost);

    Quality moving_ = Quality::high;
    double last_change_ = -std::numeric_limits<double>::infinity();
    bool measuring_ = false;  ///< the frame before was drawn afresh, at `moving_`
    int late_frames_ = 0;
    int quick_frames_ = 0;
    int patience_ = 30;  ///< the quick frames in a row that earn a step up
    bool stepped_up_ = false;
    bool in_motion_ = false;
};

}  // namespace keyline
