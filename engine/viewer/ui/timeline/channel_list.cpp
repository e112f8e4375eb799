#include "viewer/ui/timeline/channel_list.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <keyline/scene/names.hpp>

#include "viewer/edit/keys/shape_edits.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/timeline/key_menu.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

enum class CurveSwitch : std::uint8_t { hide, mute, lock };

struct SwitchLook {
    const char* name;
    const char* off;
    const char* on;
    const char* tip;
};

constexpr std::array switch_looks{
    SwitchLook{"hide", icon::eye, icon::eye_off, "Hide from the graph"},
    SwitchLook{"mute", icon::sound, icon::mute, "Mute: keep the keys, but let them move nothing"},
    SwitchLook{"lock", icon::unlock, icon::lock, "Lock against edits in the graph and dope sheet"}};

bool is_switched(const TimelineState& state, std::span<const ListedCurve> curves,
                 CurveSwitch which) {
    return std::ranges::all_of(curves, [&](const ListedCurve& curve) {
        return which == CurveSwitch::hide ? state.hidden(curve)
               : which == CurveSwitch::lock
                   ? state.locked(curve)
                   : is_muted(channel_of(state.workspace.scene(), curve.ref), curve.ref.component);
    });
}

void flip_switch(TimelineState& state, std::span<const ListedCurve> curves, CurveSwitch which) {
    const bool on = !is_switched(state, curves, which);
    if (which == CurveSwitch::hide) {
        state.set_hidden(curves, on);
    } else if (which == CurveSwitch::lock) {
        state.set_locked(curves, on);
    } else {
        std::vector<CurveRef> refs;
        for (const ListedCurve& curve : curves) {
            refs.push_back(curve.ref);
        }
        std::ranges::sort(refs);
        state.workspace.edit(on ? "Mute" : "Unmute",
                             [&](Scene& scene, Selection&) { set_muted(scene, refs, on); });
    }
}

Strip switch_place(const Strip& row, std::size_t which) {
    const float left = row.max.x - px(8) - px(20) * static_cast<float>(switch_looks.size() - which);
    return {{left, row.min.y}, {left + px(20), row.max.y}};
}

void paint_centered(const Strip& place, std::string_view text, ImU32 color) {
    const ImVec2 corner = place.center() - ImVec2(text_width(text), ImGui::GetFontSize()) * 0.5F;
    paint_text({std::round(corner.x), std::round(corner.y)}, text, color);
}

float row_text_top(const Strip& row) {
    return std::round(row.center().y - ImGui::GetFontSize() / 2);
}

/// Paints the switches that are on, or all under the pointer. Returns where they begin.
float paint_switches(const TimelineState& state, const Strip& row,
                     std::span<const ListedCurve> curves, bool pointed, const std::string& name) {
    float left = row.max.x - px(10);
    ImGui::PushFont(theme::small_font());
    for (std::size_t which = 0; which < switch_looks.size(); ++which) {
        const Strip place = switch_place(row, which);
        const SwitchLook& look = switch_looks[which];
        const bool on = is_switched(state, curves, static_cast<CurveSwitch>(which));
        if (on || pointed) {
            const bool under = pointed && place.holds(ImGui::GetIO().MousePos);
            paint_centered(place, on ? look.on : look.off,
                           under ? theme::bright
                           : on  ? theme::warning
                                 : theme::faint);
            left = std::min(left, place.min.x);
        }
        if (probing()) {
            landmark(std::string(look.name) + ' ' + name, place.min, place.max);
        }
    }
    ImGui::PopFont();
    return left;
}

void paint_group_row(const TimelineState& state, const Strip& row, const CurveGroup& group,
                     bool pointed) {
    Workspace& workspace = state.workspace;
    std::string name = display_name(workspace.scene(), group.name.target);
    const bool selected = workspace.selection().has(group.name.target.node);
    ImGui::GetWindowDrawList()->AddRectFilled(row.min, row.max, selected ? theme::selected_row : 0);
    landmark("row " + name, row.min, {switch_place(row, 0).min.x, row.max.y});
    const float right = paint_switches(state, row, state.list().curves(group), pointed, name);
    paint_centered({row.min + px(4, 0), {row.min.x + px(22), row.max.y}},
                   state.is_open(group) ? icon::caret_down : icon::caret_right, theme::dim);
    const float left = row.min.x + px(22);
    const float used = paint_text({left, row_text_top(row)}, name, theme::text, right - left);
    if (workspace.clips().size() > 1 && right - left - used > px(30)) {
        paint_text({left + used + px(6), row_text_top(row)},
                   clip_name(workspace.scene(), group.name.clip), theme::faint,
                   right - left - used - px(6));
    }
}

void paint_curve_row(const TimelineState& state, const Strip& row, const ListedCurve& curve,
                     bool pointed) {
    const Scene& scene = state.workspace.scene();
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    const std::string label = curve_label(scene, curve.target, curve.ref.component);
    const std::string name = display_name(scene, curve.target) + ' ' + label;
    const bool in_view = state.option(TimelineOption::dope_sheet) ||
                         std::ranges::count(state.graphed(), curve.ref, &ListedCurve::ref) > 0;
    const bool has_selected = !keys_on(state.selected(), curve.ref).empty();
    draw.AddRectFilled(row.min, row.max,
                       state.picked().contains(curve.name()) ? theme::selected_row : 0);
    landmark("row " + name, row.min, {switch_place(row, 0).min.x, row.max.y});

    float right = paint_switches(state, row, {&curve, 1}, pointed, name);
    const float left = row.min.x + px(37);
    if (right > switch_place(row, 2).min.x && right - left - text_width(label) > px(40)) {
        const double value =
            state.shown(curve.ref).value(curve.ref.component, state.workspace.timeline.time());
        const std::string text = is_angle(curve.target.property) ? format_to_step(value, 0.1) + "°"
                                                                 : format_to_step(value, 0.01);
        ImGui::PushFont(theme::small_font());
        right -= text_width(text);
        paint_text({std::round(right), row_text_top(row)}, text, theme::faint);
        ImGui::PopFont();
        probe_value("value " + name, text);
    }
    const ImVec2 swatch(row.min.x + px(27), row.center().y);
    draw.AddCircleFilled(swatch, px(3.5F), theme::fade(curve_color(curve), in_view ? 1 : 0.35F));
    paint_text({left, row_text_top(row)}, label,
               has_selected ? theme::bright
               : in_view    ? theme::dim
                            : theme::faint,
               right - left - px(4));
}

/// A node's row selects the node, and a curve's row puts that curve alone in the graph.
void click_row(TimelineState& state, const ChannelRow& row, bool add) {
    const NodeId node = state.list().groups()[row.group].name.target.node;
    if (row.curve == no_id && node != no_id) {
        state.pick({});
        if (add) {
            state.workspace.selection().toggle(node);
        } else {
            state.workspace.selection().select(node);
        }
        return;
    }
    std::set<CurveName> picked = add ? state.picked() : std::set<CurveName>();
    for (const ListedCurve& curve : state.curves_of(row)) {
        if (!picked.insert(curve.name()).second) {
            picked.erase(curve.name());
        }
    }
    state.pick(std::move(picked));
}

void take_row_input(TimelineState& state, const ChannelRow& row, const Strip& place) {
    const ImGuiIO& io = ImGui::GetIO();
    const bool clicked = ImGui::IsMouseClicked(ImGuiMouseButton_Left);
    const auto curves = state.curves_of(row);
    state.pointed = curves;
    if (ImGui::IsMouseClicked(ImGuiMouseButton_Right)) {
        if (row.curve == no_id || !state.picked().contains(curves.front().name())) {
            click_row(state, row, false);
        }
        state.select({});
    }
    if (ImGui::IsMouseReleased(ImGuiMouseButton_Right)) {
        ImGui::OpenPopup("curve menu");
    }
    for (std::size_t which = 0; which < switch_looks.size(); ++which) {
        if (switch_place(place, which).holds(io.MousePos)) {
            tooltip(switch_looks[which].tip);
            if (clicked) {
                flip_switch(state, curves, static_cast<CurveSwitch>(which));
            }
            return;
        }
    }
    if (clicked && row.curve == no_id && io.MousePos.x < place.min.x + px(22)) {
        const CurveGroup& group = state.list().groups()[row.group];
        state.set_open(group, !state.is_open(group));
    } else if (clicked) {
        click_row(state, row, io.KeyCtrl || io.KeyShift);
    }
}

void draw_row_scroll_bar(TimelineState& state, const Strip& area) {
    const RowLayout layout(state, area);
    const auto count = static_cast<double>(state.rows().size());
    if (count <= layout.capacity()) {
        return;
    }
    const Strip track{{area.max.x - px(8), layout.scrolled().min.y}, area.max};
    const bool hovered = track.take_pointer("row scroll bar");
    const float length =
        std::max(track.height() * static_cast<float>(layout.capacity() / count), px(18));
    const double rows_per_pixel =
        (count - layout.capacity()) / double{std::max(track.height() - length, 1.0F)};
    const auto top = [&] {
        return track.min.y + static_cast<float>(state.scroll / rows_per_pixel);
    };
    const ImGuiIO& io = ImGui::GetIO();
    if (ImGui::IsItemActivated()) {
        const float off = io.MousePos.y - top() - length / 2;
        scroll_rows(state, area, std::abs(off) > length / 2 ? double{off} * rows_per_pixel : 0);
    } else if (ImGui::IsItemActive()) {
        scroll_rows(state, area, double{io.MouseDelta.y} * rows_per_pixel);
    }
    ImGui::GetWindowDrawList()->AddRectFilled(
        {track.min.x + px(2), top()}, {track.max.x - px(2), top() + length},
        hovered || ImGui::IsItemActive() ? theme::faint : theme::hover, px(2));
}

void reveal_row(TimelineState& state, const Strip& area) {
    const RowLayout layout(state, area);
    const double row = std::exchange(state.row_to_reveal, no_id);
    const bool out_of_view = row < state.scroll || row + 1 > state.scroll + layout.capacity();
    const bool from_elsewhere = !area.holds(ImGui::GetIO().MousePos);
    scroll_rows(state, area,
                row != no_id && (out_of_view || from_elsewhere) ? row - state.scroll : 0);
}

}  // namespace

RowLayout::RowLayout(const TimelineState& state, const Strip& area) : state_(state), area_(area) {}

Strip RowLayout::summary() const {
    return {area_.min, {area_.max.x, area_.min.y + row_height()}};
}

Strip RowLayout::row(std::uint32_t index) const {
    const float top = summary().max.y + std::round(on_screen(index - state_.scroll) * row_height());
    return {{area_.min.x, top}, {area_.max.x, top + row_height()}};
}

std::uint32_t RowLayout::first() const {
    return std::min(static_cast<std::uint32_t>(state_.scroll), end());
}

std::uint32_t RowLayout::end() const {
    return static_cast<std::uint32_t>(
        std::min(std::ceil(state_.scroll + capacity()), static_cast<double>(state_.rows().size())));
}

double RowLayout::capacity() const {
    return std::max(double{scrolled().height() / row_height()}, 0.0);
}

std::optional<std::uint32_t> RowLayout::row_at(float y) const {
    const double row = state_.scroll + double{(y - summary().max.y) / row_height()};
    return y >= summary().max.y && row < end() ? std::optional(static_cast<std::uint32_t>(row))
                                               : std::nullopt;
}

std::span<const ListedCurve> RowLayout::curves_at(float y) const {
    if (const auto index = row_at(y)) {
        return state_.curves_of(state_.rows()[*index]);
    }
    return y < summary().max.y ? state_.list().curves() : std::span<const ListedCurve>();
}

void scroll_rows(TimelineState& state, const Strip& area, double rows) {
    const double most =
        static_cast<double>(state.rows().size()) - RowLayout(state, area).capacity();
    state.scroll = std::max(std::min(state.scroll + rows, most), 0.0);
}

void draw_channel_list(TimelineState& state, const Strip& area) {
    const ImGuiIO& io = ImGui::GetIO();
    const RowLayout layout(state, area);
    const bool hovered = Strip{area.min, area.max - px(8, 0)}.take_pointer("channel list");
    scroll_rows(state, area, hovered ? double{-2 * io.MouseWheel} : 0);
    const auto pointed = hovered ? layout.row_at(io.MousePos.y) : std::nullopt;
    const bool on_summary = hovered && layout.summary().holds(io.MousePos);
    state.pointed = {};
    if (pointed) {
        take_row_input(state, state.rows()[*pointed], layout.row(*pointed));
    } else if (on_summary) {
        tooltip("Put every curve in the graph");
        if (ImGui::IsMouseClicked(ImGuiMouseButton_Left)) {
            state.pick({});
            state.workspace.selection().select(no_id);
        }
    }
    draw_curve_menu(state, "curve menu");
    state.update();
    reveal_row(state, area);
    if (state.list().curves().empty()) {
        return;
    }

    ImDrawList& draw = *ImGui::GetWindowDrawList();
    const Strip summary = layout.summary();
    draw.AddRectFilled(summary.min, summary.max, on_summary ? theme::faint_line : 0);
    paint_text({summary.min.x + px(9), row_text_top(summary)},
               "All " + counted(state.list().curves().size(), "curve"), theme::dim);
    draw.PushClipRect(layout.scrolled().min, area.max, true);
    for (std::uint32_t index = layout.first(); index < layout.end(); ++index) {
        const ChannelRow& row = state.rows()[index];
        const Strip place = layout.row(index);
        draw.AddRectFilled(place.min, place.max, pointed == index ? theme::faint_line : 0);
        if (row.curve == no_id) {
            paint_group_row(state, place, state.list().groups()[row.group], pointed == index);
        } else {
            paint_curve_row(state, place, state.list().curves()[row.curve], pointed == index);
        }
    }
    draw.PopClipRect();
    draw_row_scroll_bar(state, area);
}

}  // namespace keyline
