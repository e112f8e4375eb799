#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "viewer/ui/timeline/curve_trace.hpp"
#include "viewer/ui/timeline/graph_paint.hpp"
#include "viewer/ui/timeline/key_pointer.hpp"

namespace keyline {

/// Curves as value over time, with keys and handles to drag.
class GraphEditor final : public KeyLayout {
public:
    GraphEditor(TimelineState& state, KeyPointer& pointer)
        : values(state), state_(state), pointer_(pointer) {}

    ValueAxis values;

    void draw(const Strip& area);
    /// What can be done with what is under the pointer; may be empty.
    [[nodiscard]] const char* advice() const;

    [[nodiscard]] bool has_key_at(ImVec2 point) const override { return !keys_at(point).empty(); }
    [[nodiscard]] std::vector<KeyRef> keys_at(ImVec2 point) const override;
    [[nodiscard]] std::vector<KeyRef> keys_near(ImVec2 point) const override;
    [[nodiscard]] std::vector<KeyRef> keys_in(const Strip& box) const override;
    [[nodiscard]] std::vector<CurveRef> curves_at(ImVec2 point) const override;
    [[nodiscard]] Strip selection_box() const override;
    [[nodiscard]] std::optional<double> value_at(const CurveRef& curve, float y) const override;

private:
    struct HandleDrag {
        HandleTip tip;
        ImVec2 grab;  ///< from the pointer to the tip
        bool started = false;
        /// Once held during the drag, Shift and Ctrl count, whichever is then let go first.
        bool breaking = false;
        bool freeing = false;
    };

    [[nodiscard]] PlottedCurve plot(const ListedCurve& curve) const;
    [[nodiscard]] const ListedCurve* graphed(const CurveRef& curve) const;
    [[nodiscard]] const ListedCurve* curve_near(ImVec2 point, float reach) const;
    /// The curve whose own values label the graph, and whose derivatives are shown.
    [[nodiscard]] const ListedCurve* leading_curve() const;
    [[nodiscard]] std::vector<HandleTip> handles() const;
    [[nodiscard]] std::optional<HandleTip> handle_at(ImVec2 point) const;
    [[nodiscard]] bool has_stray_keys() const;

    void take_input();
    void drag_handle();
    void paint_curves();
    void paint_labels() const;

    TimelineState& state_;
    KeyPointer& pointer_;
    Strip area_;
    std::map<CurveRef, CurveTrace> traces_;
    std::optional<HandleDrag> drag_;
    std::optional<HandleTip> pointed_handle_;
    std::optional<CurveRef> pointed_curve_;
    bool zooming_values_ = false;
    std::optional<Strip> offer_;
};

}  // namespace keyline
