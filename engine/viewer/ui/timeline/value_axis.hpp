#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "viewer/ui/timeline/timeline_state.hpp"

namespace keyline {

/// How one curve's values map to heights on the screen.
struct ValueScale {
    double middle_y = 0;
    double middle_value = 0;
    double per_pixel = 1;

    [[nodiscard]] float y_of(double value) const {
        return on_screen(middle_y - (value - middle_value) / per_pixel);
    }
    [[nodiscard]] double value_at(float y) const {
        return middle_value + (middle_y - double{y}) * per_pixel;
    }

    bool operator==(const ValueScale&) const = default;
};

/// The graph's vertical axis. Curves of one kind, such as all the angles, share a scale that fits
/// them to the height; or each curve has its own. It moves only when the user asks it to or turns
/// to other curves, and never because a key was edited.
class ValueAxis {
public:
    explicit ValueAxis(const TimelineState& state) : state_(state) {}

    /// Call on each frame before asking for a scale.
    void update(const Strip& area);
    [[nodiscard]] ValueScale scale(const CurveName& curve) const;
    /// Whether all the graphed curves have the same one.
    [[nodiscard]] bool has_one_scale() const;

    [[nodiscard]] bool fits_each() const { return fit_each_; }
    void set_fit_each(bool on);

    void frame_all();
    /// Shows what lies between two heights now, unless they are as good as one.
    void frame_between(float top, float bottom);
    /// A factor above 1 shows more; what is at `y` stays there.
    void zoom(double factor, float y);
    void pan(float pixels);

private:
    /// The same for all curves that share a scale.
    [[nodiscard]] CurveName scale_name(const CurveName& curve) const;
    [[nodiscard]] ValueScale unit_scale() const;
    void show(const ValueRange& range);

    const TimelineState& state_;
    Strip area_;
    ValueRange shown_{-1, 1};  ///< in units that run from -1 to 1 over each fitted range
    std::map<CurveName, ValueRange> fitted_;
    bool fit_each_ = false;
    std::optional<std::uint64_t> subject_seen_;
};

}  // namespace keyline
