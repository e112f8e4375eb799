#pragma once

#include "viewer/ui/timeline/channel_list.hpp"
#include "viewer/ui/timeline/key_pointer.hpp"

namespace keyline {

/// The keys of each row of the channel list as diamonds, for retiming many at once.
class DopeSheet final : public KeyLayout {
public:
    DopeSheet(TimelineState& state, KeyPointer& pointer) : state_(state), pointer_(pointer) {}

    void draw(const Strip& area);

    [[nodiscard]] bool has_key_at(ImVec2 point) const override;
    [[nodiscard]] std::vector<KeyRef> keys_at(ImVec2 point) const override;
    [[nodiscard]] std::vector<KeyRef> keys_near(ImVec2) const override { return {}; }
    [[nodiscard]] std::vector<KeyRef> keys_in(const Strip& box) const override;
    [[nodiscard]] std::vector<CurveRef> curves_at(ImVec2 point) const override;
    [[nodiscard]] Strip selection_box() const override;
    [[nodiscard]] std::optional<double> value_at(const CurveRef&, float) const override {
        return std::nullopt;
    }

private:
    [[nodiscard]] RowLayout layout() const { return {state_, area_}; }
    [[nodiscard]] std::optional<double> key_time_at(ImVec2 point) const;
    void add_keys_within(std::vector<KeyRef>& keys, std::span<const ListedCurve> curves,
                         const TimeRange& range) const;
    void paint_summary() const;
    void paint_row(std::uint32_t index) const;

    TimelineState& state_;
    KeyPointer& pointer_;
    Strip area_;
};

}  // namespace keyline
