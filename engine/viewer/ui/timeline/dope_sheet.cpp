#include "viewer/ui/timeline/dope_sheet.hpp"

#include <algorithm>
#include <cmath>

#include "viewer/ui/timeline/ruler.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {

std::optional<double> DopeSheet::key_time_at(ImVec2 point) const {
    const double time = state_.axis.time_at(point.x);
    double least = double{px(7)} * state_.axis.seconds_per_pixel();
    std::optional<double> nearest;
    const auto consider = [&](double key) {
        if (std::abs(key - time) < least) {
            least = std::abs(key - time);
            nearest = key;
        }
    };
    if (point.y < layout().summary().max.y) {
        const auto tallies = state_.list().times();
        const auto next = std::ranges::lower_bound(tallies, time, {}, &KeyTally::time);
        consider(next == tallies.end() ? infinity : next->time);
        consider(next == tallies.begin() ? infinity : (next - 1)->time);
        return nearest;
    }
    for (const ListedCurve& curve : layout().curves_at(point.y)) {
        const KeyTimes times(state_.workspace.scene(), curve.ref);
        consider(times[times.last_until(time)]);
        consider(times[std::min(times.first_from(time), times.size() - 1)]);
    }
    return nearest;
}

void DopeSheet::add_keys_within(std::vector<KeyRef>& keys, std::span<const ListedCurve> curves,
                                const TimeRange& range) const {
    for (const ListedCurve& curve : curves) {
        const KeyTimes times =
            state_.locked(curve) ? KeyTimes() : KeyTimes(state_.workspace.scene(), curve.ref);
        for (std::uint32_t key = times.first_from(range.start - time_slack(range.start));
             key < times.size() && times[key] <= range.end + time_slack(range.end); ++key) {
            keys.push_back({curve.ref, key});
        }
    }
}

bool DopeSheet::has_key_at(ImVec2 point) const {
    return key_time_at(point).has_value();
}

std::vector<KeyRef> DopeSheet::keys_at(ImVec2 point) const {
    std::vector<KeyRef> keys;
    if (const auto time = key_time_at(point)) {
        add_keys_within(keys, layout().curves_at(point.y), {*time, *time});
    }
    return keys;
}

std::vector<KeyRef> DopeSheet::keys_in(const Strip& box) const {
    const TimeRange range{state_.axis.time_at(box.min.x), state_.axis.time_at(box.max.x)};
    const auto is_crossed = [&](const Strip& row) {
        return box.min.y < row.max.y - px(4) && box.max.y > row.min.y + px(4);
    };
    std::vector<KeyRef> keys;
    if (is_crossed(layout().summary())) {
        add_keys_within(keys, state_.list().curves(), range);
        return keys;
    }
    for (std::uint32_t index = layout().first(); index < layout().end(); ++index) {
        if (is_crossed(layout().row(index))) {
            add_keys_within(keys, state_.curves_of(state_.rows()[index]), range);
        }
    }
    return keys;
}

std::vector<CurveRef> DopeSheet::curves_at(ImVec2 point) const {
    std::vector<CurveRef> curves;
    for (const ListedCurve& curve : layout().curves_at(point.y)) {
        if (!state_.locked(curve)) {
            curves.push_back(curve.ref);
        }
    }
    return curves;
}

Strip DopeSheet::selection_box() const {
    const auto times = state_.selected_times();
    const float y = layout().summary().center().y;
    return times.empty()
               ? Strip{}
               : Strip{{state_.axis.x_of(times.front()), y}, {state_.axis.x_of(times.back()), y}};
}

void DopeSheet::paint_summary() const {
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    const Strip row = layout().summary();
    const auto tallies = state_.list().times();
    const auto selected = state_.selected_times();
    draw.AddRectFilled(row.min, row.max, theme::fade(theme::line, 0.6F));
    if (const Strip box = selection_box(); box.width() > 0) {
        draw.AddRectFilled(box.min - px(10, 7), box.max + px(10, 7),
                           theme::fade(theme::selected, 0.16F));
    }
    std::vector<float> places;
    state_.axis.add_places(places, tallies.size(), [&](std::size_t i) { return tallies[i].time; });
    paint_key_marks(places, row.center().y, px(5.5F), theme::text);
    places.clear();
    state_.axis.add_places(places, selected.size(), [&](std::size_t i) { return selected[i]; });
    paint_key_marks(places, row.center().y, px(5.5F), theme::selected);
    landmark("summary row", row.min, row.max);
}

void DopeSheet::paint_row(std::uint32_t index) const {
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    const TimeAxis& axis = state_.axis;
    const Scene& scene = state_.workspace.scene();
    const Strip row = layout().row(index);
    const bool of_node = state_.rows()[index].curve == no_id;
    const auto curves = state_.curves_of(state_.rows()[index]);

    std::vector<float> places;
    std::vector<float> selected_places;
    TimeRange keyed{infinity, -infinity};
    bool inert = true;
    std::span<const float> placed;
    for (const ListedCurve& curve : curves) {
        const Channel& channel = channel_of(scene, curve.ref);
        const KeyTimes times(channel, curve.ref.component);
        const auto selected = keys_on(state_.selected(), curve.ref);
        // The curves of a packed channel all have the same times, and often the next channel's too.
        const PackedKeys* packed = channel.packed();
        if (!packed || placed.data() != packed->times.data() || placed.size() != times.size()) {
            placed = packed ? packed->times.span() : placed;
            axis.add_places(places, times.size(), [&](std::size_t key) { return times[key]; });
        }
        axis.add_places(selected_places, selected.size(),
                        [&](std::size_t i) { return times[selected[i].key]; });
        keyed = {std::min(keyed.start, times[0]), std::max(keyed.end, times[times.size() - 1])};
        inert = inert && (state_.locked(curve) || is_muted(channel, curve.ref.component));
    }

    const ImU32 color =
        theme::fade(of_node ? theme::dim : curve_color(curves[0]), inert ? 0.35F : 1);
    const float y = row.center().y;
    const float radius = px(of_node ? 5 : 4.5F);
    draw.AddRectFilled(row.min, row.max, of_node ? theme::fade(theme::faint_line, 0.7F) : 0);
    draw.AddRectFilled({row.min.x, row.max.y - px(1)}, row.max, theme::fade(theme::shade, 0.6F));
    draw.AddRectFilled({std::max(axis.x_of(keyed.start), row.min.x), y - px(1)},
                       {std::min(axis.x_of(keyed.end), row.max.x), y + px(1)},
                       theme::fade(color, 0.25F));
    paint_key_marks(places, y, radius, color);
    paint_key_marks(selected_places, y, radius + px(0.5F), theme::selected);
}

void DopeSheet::draw(const Strip& area) {
    area_ = area;
    const bool hovered = area.take_pointer("dope sheet");
    const VerticalInput vertical = navigate_time(state_, hovered);
    scroll_rows(state_, area, double{-vertical.pan / RowLayout::row_height() - 2 * vertical.wheel});
    pointer_.take_input(*this, hovered, vertical.menu);

    ImDrawList& draw = *ImGui::GetWindowDrawList();
    draw.PushClipRect(area.min, area.max, true);
    paint_time_grid(state_, area);
    paint_playhead_line(state_, area);
    if (!state_.list().curves().empty()) {
        paint_summary();
    }
    draw.PushClipRect(layout().scrolled().min, area.max, true);
    for (std::uint32_t index = layout().first(); index < layout().end(); ++index) {
        paint_row(index);
    }
    draw.PopClipRect();
    const ImVec2 mouse = ImGui::GetIO().MousePos;
    if (const auto time = pointer_.on_key() ? key_time_at(mouse) : std::nullopt) {
        const auto row = layout().row_at(mouse.y);
        const float y = (row ? layout().row(*row) : layout().summary()).center().y;
        paint_diamond({state_.axis.x_of(*time), y}, px(7.5F), theme::bright, false);
    }
    pointer_.paint(*this);
    draw.PopClipRect();
}

}  // namespace keyline
