#include "viewer/ui/timeline/graph_editor.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include <fmt/core.h>

#include <keyline/scene/names.hpp>

#include "viewer/edit/keys/shape_edits.hpp"
#include "viewer/ui/icons.hpp"
#include "viewer/ui/timeline/ruler.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

/// How near the pointer must come to a key, a handle or a curve, in pixels at 100%.
constexpr float graph_reach = 7;
/// The strip at the left, with the labels, where the wheel and a drag zoom the values.
constexpr float value_gutter = 36;
/// With more curves than this, those that are not in hand are drawn finer and fainter.
constexpr std::size_t few_curves = 12;
/// More selected keys than this are a block to move or scale, and show no handles.
constexpr std::size_t most_with_handles = 200;

float pixels_between(ImVec2 a, ImVec2 b) {
    return std::hypot(a.x - b.x, a.y - b.y);
}

}  // namespace

PlottedCurve GraphEditor::plot(const ListedCurve& curve) const {
    return {state_, curve, state_.shown(curve.ref), values.scale(curve.name())};
}

const ListedCurve* GraphEditor::graphed(const CurveRef& curve) const {
    const auto found = std::ranges::find(state_.graphed(), curve, &ListedCurve::ref);
    return found == state_.graphed().end() ? nullptr : &*found;
}

const ListedCurve* GraphEditor::curve_near(ImVec2 point, float reach) const {
    const ListedCurve* nearest = nullptr;
    float least = reach;
    for (const ListedCurve& curve : state_.graphed()) {
        const auto trace = traces_.find(curve.ref);
        if (trace == traces_.end() || state_.locked(curve)) {
            continue;
        }
        // Of curves that lie on each other, the one in hand wins.
        const float favour = keys_on(state_.selected(), curve.ref).empty() ? 0 : px(1);
        const float away = trace->second.distance_to(point, reach);
        if (away < reach && away - favour < least) {
            least = away - favour;
            nearest = &curve;
        }
    }
    return nearest;
}

const ListedCurve* GraphEditor::leading_curve() const {
    if (!state_.selected().empty()) {
        return graphed(state_.selected().front().curve);
    }
    const auto curves = state_.graphed();
    const auto moving = std::ranges::find_if(curves, [&](const ListedCurve& curve) {
        const ShownChannel& channel = state_.shown(curve.ref);
        const std::uint32_t component = curve.ref.component;
        const ValueRange range = channel.key_values(component, 0, channel.times(component).size());
        return range.max - range.min > 1e-4;
    });
    return curves.empty() ? nullptr : moving == curves.end() ? curves.data() : &*moving;
}

std::vector<KeyRef> GraphEditor::keys_at(ImVec2 point) const {
    std::vector<KeyRef> nearest;
    float least = px(graph_reach);
    for (const ListedCurve& curve : state_.editable()) {
        const PlottedCurve plotted = plot(curve);
        const KeyTimes times = plotted.times();
        const std::uint32_t first =
            times.first_from(state_.axis.time_at(point.x - px(graph_reach)));
        const std::uint32_t end = times.first_from(state_.axis.time_at(point.x + px(graph_reach)));
        const float favour = keys_on(state_.selected(), curve.ref).empty() ? 0 : px(1);
        for (std::uint32_t key = first; key < end; key += 1 + (end - first) / 64) {
            if (const float away = pixels_between(plotted.key_place(key), point) - favour;
                away < least) {
                least = away;
                nearest = {{curve.ref, key}};
            }
        }
    }
    return nearest;
}

std::vector<KeyRef> GraphEditor::keys_near(ImVec2 point) const {
    const ListedCurve* curve = curve_near(point, px(graph_reach));
    if (!curve) {
        return {};
    }
    return {{curve->ref, plot(*curve).times().last_until(state_.axis.time_at(point.x))}};
}

std::vector<KeyRef> GraphEditor::keys_in(const Strip& box) const {
    std::vector<KeyRef> keys;
    for (const ListedCurve& curve : state_.editable()) {
        const PlottedCurve plotted = plot(curve);
        const std::uint32_t end = plotted.times().first_from(state_.axis.time_at(box.max.x));
        for (std::uint32_t key = plotted.times().first_from(state_.axis.time_at(box.min.x));
             key < end; ++key) {
            if (box.holds(plotted.key_place(key))) {
                keys.push_back({curve.ref, key});
            }
        }
    }
    return keys;
}

std::vector<CurveRef> GraphEditor::curves_at(ImVec2 point) const {
    const ListedCurve* curve = curve_near(point, area_.height());
    return curve ? std::vector{curve->ref} : std::vector<CurveRef>();
}

Strip GraphEditor::selection_box() const {
    const auto times = state_.selected_times();
    if (times.empty()) {
        return {};
    }
    Strip box{{state_.axis.x_of(times.front()), 1e9F}, {state_.axis.x_of(times.back()), -1e9F}};
    for (const ListedCurve& curve : state_.graphed()) {
        // Keys are mostly selected in unbroken runs, whose range the channel has at hand.
        for (auto keys = keys_on(state_.selected(), curve.ref); !keys.empty();) {
            const PlottedCurve plotted = plot(curve);
            const auto run_end = std::ranges::partition_point(keys, [&](const KeyRef& ref) {
                return std::ptrdiff_t{ref.key - keys.front().key} == &ref - keys.data();
            });
            const ValueRange range = plotted.channel.key_values(
                curve.ref.component, keys.front().key, (run_end - 1)->key + 1);
            box.min.y = std::min(box.min.y, plotted.scale.y_of(range.max));
            box.max.y = std::max(box.max.y, plotted.scale.y_of(range.min));
            keys = {run_end, keys.end()};
        }
    }
    return box.min.y <= box.max.y ? box : Strip{};
}

std::optional<double> GraphEditor::value_at(const CurveRef& curve, float y) const {
    const Target& target = channel_of(state_.workspace.scene(), curve).target;
    return values.scale({curve.clip, target, curve.component}).value_at(y);
}

std::vector<HandleTip> GraphEditor::handles() const {
    std::vector<HandleTip> tips;
    if (!state_.selected().empty() && state_.selected().size() <= most_with_handles) {
        for (const ListedCurve& curve : state_.graphed()) {
            std::ranges::copy(handle_tips(plot(curve)), std::back_inserter(tips));
        }
    }
    return tips;
}

std::optional<HandleTip> GraphEditor::handle_at(ImVec2 point) const {
    const std::vector<KeyRef> keys = keys_at(point);
    float least = px(graph_reach);
    if (!keys.empty()) {
        least = pixels_between(plot(*graphed(keys[0].curve)).key_place(keys[0].key), point);
    }
    std::optional<HandleTip> nearest;
    for (const HandleTip& tip : handles()) {
        if (pixels_between(tip.place, point) < least) {
            least = pixels_between(tip.place, point);
            nearest = tip;
        }
    }
    return nearest;
}

void GraphEditor::drag_handle() {
    const ImGuiIO& io = ImGui::GetIO();
    Document& document = state_.workspace.document;
    const ImVec2 tip = io.MousePos + drag_->grab;
    const ListedCurve* curve = graphed(drag_->tip.key.curve);
    if (!drag_->started && pixels_between(tip, drag_->tip.place) > px(2)) {
        drag_->started = true;
        document.begin_gesture("Move handle");
    }
    const bool held = curve && (!drag_->started || document.in_gesture());
    if (held && drag_->started && ImGui::IsMousePosValid()) {
        drag_->breaking = drag_->breaking || io.KeyShift;
        drag_->freeing = drag_->freeing || io.KeyCtrl;
        const PlottedCurve plotted = plot(*curve);
        const Vec2 offset = Vec2(state_.axis.time_at(tip.x), plotted.scale.value_at(tip.y)) -
                            plotted.channel.point(plotted.component(), drag_->tip.key.key);
        state_.workspace.update_gesture([&](Scene& scene, Selection&) {
            move_handle(scene,
                        {drag_->tip.key, drag_->tip.side, offset, drag_->breaking, drag_->freeing});
        });
    }
    if (!held || !ImGui::IsMouseDown(ImGuiMouseButton_Left)) {
        document.end_gesture();
        drag_.reset();
    }
}

void GraphEditor::take_input() {
    const ImGuiIO& io = ImGui::GetIO();
    const bool hovered = area_.take_pointer("graph");
    const bool idle = hovered && !drag_ && !zooming_values_ && !pointer_.dragging();
    const bool pressed = idle && ImGui::IsMouseClicked(ImGuiMouseButton_Left) && !is_panning();
    pointed_handle_ = drag_ ? drag_->tip : idle ? handle_at(io.MousePos) : std::nullopt;
    const bool on_gutter = idle && io.MousePos.x < area_.min.x + px(value_gutter) &&
                           !pointed_handle_ && !has_key_at(io.MousePos);

    const VerticalInput vertical = navigate_time(state_, hovered && !on_gutter);
    if (!state_.workspace.document.in_gesture()) {
        values.pan(vertical.pan);
        if (const float wheel = on_gutter ? io.MouseWheel : vertical.wheel; wheel != 0) {
            values.zoom(std::pow(1.2, double{-wheel}), io.MousePos.y);
        }
    }
    if (zooming_values_) {
        values.zoom(std::pow(1.01, double{io.MouseDelta.y / px(1)}), area_.center().y);
    }
    zooming_values_ = (zooming_values_ || (pressed && on_gutter)) && ImGui::IsItemActive();
    if (on_gutter || zooming_values_) {
        ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeNS);
        tooltip("Drag or turn the wheel to zoom the values");
    }

    if (pressed && pointed_handle_) {
        drag_ = HandleDrag{*pointed_handle_, pointed_handle_->place - io.MousePos};
    }
    if (drag_) {
        drag_handle();
    }
    if (vertical.menu && pointed_handle_) {
        state_.select({pointed_handle_->key});
    }
    const bool free = hovered && !pointed_handle_ && !on_gutter && !zooming_values_;
    pointer_.take_input(*this, free, vertical.menu);
    const ListedCurve* near = free && idle ? curve_near(io.MousePos, px(graph_reach)) : nullptr;
    const std::vector<KeyRef> keys =
        pointer_.on_key() ? keys_at(io.MousePos) : std::vector<KeyRef>();
    pointed_curve_ = !keys.empty() ? keys[0].curve : near ? std::optional(near->ref) : std::nullopt;
}

void GraphEditor::paint_curves() {
    const auto curves = state_.graphed();
    std::erase_if(traces_, [&](const auto& entry) { return !graphed(entry.first); });
    const bool many = curves.size() > few_curves;
    const bool any_in_hand = !state_.selected().empty() || !state_.pointed.empty();
    const float step =
        std::clamp(static_cast<float>(curves.size()) / few_curves, 1.0F, 6.0F) * px(1);
    for (const bool in_hand : {false, true}) {
        for (const ListedCurve& curve : curves) {
            if (in_hand != (pointed_curve_ == curve.ref ||
                            std::ranges::count(state_.pointed, curve.ref, &ListedCurve::ref) > 0 ||
                            !keys_on(state_.selected(), curve.ref).empty())) {
                continue;
            }
            const PlottedCurve plotted = plot(curve);
            const bool muted = is_muted(*plotted.channel.channel(), curve.ref.component);
            const float opacity = in_hand ? 1 : (any_in_hand ? 0.55F : 1) * (many ? 0.6F : 1);
            const ImU32 color = theme::fade(muted ? theme::faint : curve_color(curve), opacity);
            CurveTrace& trace = traces_[curve.ref];
            trace.update(plotted.channel, curve.ref.component, state_.axis, plotted.scale, step);
            trace.paint(color, px(in_hand ? 2 : many ? 1 : 1.5F));
            if (!state_.locked(curve)) {
                paint_keys(plotted, color, many && !in_hand);
            }
            if (state_.option(TimelineOption::continuity) &&
                (in_hand || (!many && state_.selected().empty()))) {
                paint_continuity(plotted, area_);
            }
        }
    }
    for (const HandleTip& tip : handles()) {
        paint_handle(plot(*graphed(tip.key.curve)), tip,
                     pointed_handle_ && pointed_handle_->key == tip.key &&
                         pointed_handle_->side == tip.side);
    }
    for (const ListedCurve& curve : curves) {
        paint_selected_keys(plot(curve));
    }
}

void GraphEditor::paint_labels() const {
    const ImVec2 mouse = ImGui::GetIO().MousePos;
    const Scene& scene = state_.workspace.scene();
    if (const ListedCurve* curve = pointed_curve_ ? graphed(*pointed_curve_) : nullptr) {
        std::string label = display_name(scene, curve->target) + "  ·  " +
                            curve_label(scene, curve->target, curve->ref.component);
        for (const KeyRef& ref : pointer_.on_key() ? keys_at(mouse) : std::vector<KeyRef>()) {
            const Vec2 point = plot(*curve).channel.point(ref.curve.component, ref.key);
            label += fmt::format("  ·  {}{} at {}", format_to_step(point.y, 0.001),
                                 is_angle(curve->target.property) ? "°" : "",
                                 state_.format_time(point.x));
            paint_diamond(plot(*curve).place(point), px(7.5F), theme::bright, false);
        }
        const bool left = mouse.x > area_.max.x - px(300);
        const bool above = mouse.y > area_.min.y + px(34);
        paint_plate(mouse + px(left ? -12 : 14, above ? -10 : 16),
                    {left ? 1.0F : 0, above ? 1.0F : 0}, label, curve_color(*curve));
    }
    if (state_.graphed().size() == TimelineState::most_graphed &&
        state_.subject().size() > TimelineState::most_graphed) {
        paint_plate(
            {area_.min.x + px(52), area_.max.y - px(3)}, {0, 1},
            fmt::format("{} of {}: select a node or filter to see others",
                        TimelineState::most_graphed, counted(state_.subject().size(), "curve")),
            theme::dim);
    }
}

/// The view never follows an edit, so keys that one has put out of sight are offered instead.
bool GraphEditor::has_stray_keys() const {
    return std::ranges::any_of(state_.graphed(), [&](const ListedCurve& curve) {
        const PlottedCurve plotted = plot(curve);
        const ValueRange range = plotted.channel.key_values(
            plotted.component(), plotted.times().first_from(state_.axis.shown.start),
            plotted.times().first_from(state_.axis.shown.end));
        return range.min <= range.max && (plotted.scale.y_of(range.max) < area_.min.y ||
                                          plotted.scale.y_of(range.min) > area_.max.y);
    });
}

const char* GraphEditor::advice() const {
    if (pointed_handle_) {
        return "Shift breaks the tangent  ·  Ctrl frees the handle's length";
    }
    return pointed_curve_ && !pointer_.on_key()
               ? "Double-click to add a key  ·  Right-click for easing"
               : pointer_.advice();
}

void GraphEditor::draw(const Strip& area) {
    area_ = area;
    values.update(area);
    // The offer's item comes before the graph's, which would otherwise take the pointer from it.
    const bool on_offer = offer_ && offer_->take_pointer("Fit stray keys");
    if (on_offer && ImGui::IsItemClicked()) {
        values.frame_all();
    }
    take_input();
    values.update(area);

    ImDrawList& draw = *ImGui::GetWindowDrawList();
    draw.PushClipRect(area.min, area.max, true);
    paint_time_grid(state_, area);
    const ListedCurve* leading = leading_curve();
    const ValueScale scale = leading ? values.scale(leading->name()) : ValueScale();
    if (leading) {
        paint_value_grid(scale, area);
        paint_derivatives(plot(*leading), area);
    }
    paint_playhead_line(state_, area);
    paint_curves();
    if (leading) {
        paint_value_labels(scale, area, values.has_one_scale() ? theme::dim : curve_color(*leading),
                           is_angle(leading->target.property) ? "°" : "");
    }
    pointer_.paint(*this);
    paint_labels();
    offer_.reset();
    if (!state_.workspace.document.in_gesture() && has_stray_keys()) {
        offer_ = paint_plate({area.max.x - px(6), area.min.y + px(4)}, {1, 0},
                             fmt::format("{}  Keys out of view: click to fit", icon::fit_height),
                             on_offer ? theme::bright : theme::accent);
    }
    draw.PopClipRect();
}

}  // namespace keyline
