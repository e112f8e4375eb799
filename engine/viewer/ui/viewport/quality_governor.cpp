#include "viewer/ui/viewport/quality_governor.hpp"

#include <algorithm>

namespace keyline {
namespace {

/// One or two late frames are a hiccup, such as a shader being compiled.
constexpr int late_frames_borne = 3;
/// A step up can double the cost, so it is tried only from below this much of the budget.
constexpr double quick_fraction = 0.55;
constexpr int greatest_patience = 1920;

Quality quality_step(Quality quality, int steps) {
    return static_cast<Quality>(static_cast<int>(quality) + steps);
}

}  // namespace

Quality QualityGovernor::choose(bool changed, double now, double last_cost) {
    if (measuring_) {
        judge(last_cost);
    }
    // A lone change, such as a click, is drawn well at once. The time that a slow frame took to
    // draw is not time at rest.
    const bool recent = now - last_change_ < settling_time + (changed ? last_cost : 0);
    in_motion_ = recent && (changed || in_motion_);
    measuring_ = changed && in_motion_;
    if (changed) {
        last_change_ = now;
    }
    return in_motion_ ? moving_ : Quality::high;
}

void QualityGovernor::judge(double cost) {
    late_frames_ = cost > budget ? late_frames_ + 1 : 0;
    quick_frames_ = cost < budget * quick_fraction ? quick_frames_ + 1 : 0;
    if (late_frames_ >= late_frames_borne && moving_ != Quality::lowest) {
        moving_ = quality_step(moving_, -1);
        late_frames_ = 0;
        // A step up that has to be taken back is tried less often, so the picture does not flicker.
        if (stepped_up_) {
            patience_ = std::min(patience_ * 4, greatest_patience);
        }
        stepped_up_ = false;
    } else if (quick_frames_ >= patience_ && moving_ != Quality::high) {
        moving_ = quality_step(moving_, 1);
        quick_frames_ = 0;
        stepped_up_ = true;
    }
}

}  // namespace keyline
