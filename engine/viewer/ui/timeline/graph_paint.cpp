#include "viewer/ui/timeline/graph_paint.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>

#include <fmt/core.h>

#include <keyline/scene/names.hpp>

#include "viewer/edit/keys/handles.hpp"
#include "viewer/ui/timeline/curve_trace.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

/// The keys from `first` up to `end`.
struct KeysInView {
    std::uint32_t first = 0;
    std::uint32_t end = 0;
    float spacing = 0;  ///< the mean, in pixels
};

/// With the nearest key beyond each side, whose handle or polygon may reach in.
KeysInView keys_in_view(const PlottedCurve& plotted) {
    const KeyTimes times = plotted.times();
    const TimeAxis& axis = plotted.state.axis;
    const std::uint32_t first = times.last_until(axis.shown.start);
    const std::uint32_t last =
        std::clamp(times.first_from(axis.shown.end), first, times.size() - 1);
    const float across = std::min(axis.x_of(times[last]) - axis.x_of(times[first]), 3 * axis.width);
    return {first, last + 1,
            last - first < 8 ? axis.width : across / static_cast<float>(last - first)};
}

std::span<const KeyRef> selected_in_view(const PlottedCurve& plotted, const KeysInView& view) {
    const auto keys = keys_on(plotted.state.selected(), plotted.curve.ref);
    return {std::ranges::lower_bound(keys, view.first, {}, &KeyRef::key),
            std::ranges::lower_bound(keys, view.end, {}, &KeyRef::key)};
}

/// Far cheaper to rasterise than an antialiased shape, which counts when there are thousands.
void paint_speck(ImVec2 at, float half, ImU32 color) {
    ImGui::GetWindowDrawList()->AddRectFilled(at - ImVec2(half, half), at + ImVec2(half, half),
                                              color);
}

template <class Visit>
void for_each_value_line(const ValueScale& scale, const Strip& area, const Visit& visit) {
    const double step = round_step(scale.per_pixel * double{px(26)});
    const double first = std::ceil(scale.value_at(area.max.y) / step);
    for (int line = 0; line <= static_cast<int>(area.height() / px(26)); ++line) {
        const double value = (first + line) * step;
        visit(value, std::floor(scale.y_of(value)), step);
    }
}

struct DerivativeLook {
    TimelineOption option;
    double CurveSample::* number;
    const char* name;
    const char* unit;
    ImU32 color;
};

void paint_derivative(std::span<const std::pair<float, CurveSample>> samples, const Strip& area,
                      const DerivativeLook& look) {
    // An upright handle has a spike that would flatten all the rest, so the top few are let go.
    std::vector<double> sizes;
    for (const auto& [x, sample] : samples) {
        sizes.push_back(std::abs(sample.*look.number));
    }
    std::ranges::sort(sizes);
    const double usual = sizes[sizes.size() * 49 / 50];
    const double size =
        usual > 1e-6 ? std::min(sizes.back(), 3 * usual) : std::max(sizes.back(), 1e-3);
    const ValueScale scale{area.center().y, 0, size / double{area.height() * 0.42F}};
    Polyline line;
    for (const auto& [x, sample] : samples) {
        line.add({x, scale.y_of(sample.*look.number)});
    }
    line.paint(theme::fade(look.color, 0.75F), px(1));
}

}  // namespace

std::vector<HandleTip> handle_tips(const PlottedCurve& plotted) {
    const KeysInView view = keys_in_view(plotted);
    const auto selected = selected_in_view(plotted, view);
    std::vector<HandleTip> tips;
    if (selected.size() > 2 && view.spacing < px(30)) {
        return tips;
    }
    for (const KeyRef& ref : selected) {
        const Vec2 point = plotted.channel.point(plotted.component(), ref.key);
        for (const TimeSide side : {TimeSide::before, TimeSide::after}) {
            const auto offset = plotted.channel.handle(plotted.component(), ref.key, side);
            if (!offset) {
                continue;
            }
            // Only its direction matters to a slope, so it is drawn at a length that can be held.
            const Vec2 reach =
                *offset / Vec2(plotted.state.axis.seconds_per_pixel(), plotted.scale.per_pixel);
            const double length = glm::length(reach);
            const bool free = has_free_handles(
                stored_key(*plotted.channel.channel(), plotted.component(), ref.key));
            const double shown = free ? length : std::clamp<double>(length, px(22), px(56));
            tips.push_back(
                {ref, side, plotted.place(point + *offset * (length > 0 ? shown / length : 0))});
        }
    }
    return tips;
}

void paint_handle(const PlottedCurve& plotted, const HandleTip& tip, bool lit) {
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    const Key key = stored_key(*plotted.channel.channel(), plotted.component(), tip.key.key);
    const ImU32 color = lit ? theme::bright : has_own_handles(key) ? theme::selected : theme::dim;
    const ImVec2 half = px(3.5F, 3.5F);
    const float rounding = has_free_handles(key) ? half.x : px(1);
    const ImVec2 centered = px(0.5F, 0.5F);
    draw.AddLine(plotted.key_place(tip.key.key) - centered, tip.place - centered,
                 theme::fade(color, 0.8F), px(1));
    draw.AddRectFilled(tip.place - half, tip.place + half, color, rounding);
    if (key.tangent == Tangent::broken) {
        draw.AddRectFilled(tip.place - half * 0.55F, tip.place + half * 0.55F, theme::canvas,
                           rounding);
    }
    landmark(tip.side == TimeSide::before ? "in handle" : "out handle", tip.place);
}

void paint_keys(const PlottedCurve& plotted, ImU32 color, bool small) {
    const KeysInView view = keys_in_view(plotted);
    if (view.spacing < px(small ? 12 : 4)) {
        return;
    }
    if (plotted.channel.is_bspline(plotted.component())) {
        Polyline polygon;
        for (std::uint32_t key = view.first; key < view.end; ++key) {
            polygon.add(plotted.key_place(key));
        }
        polygon.paint(theme::fade(color, 0.35F), px(1));
    }
    for (std::uint32_t key = view.first; key < view.end; ++key) {
        const ImVec2 at = plotted.key_place(key);
        if (small || view.spacing < px(10)) {
            paint_speck(at, px(1.5F), color);
        } else {
            paint_diamond(at, px(5.5F), theme::canvas);
            paint_diamond(at, px(4), color);
        }
        if (probing() && !small) {
            const Scene& scene = plotted.state.workspace.scene();
            landmark(
                fmt::format("{} {} key {}", display_name(scene, plotted.curve.target),
                            curve_label(scene, plotted.curve.target, plotted.component()), key),
                at);
        }
    }
}

void paint_selected_keys(const PlottedCurve& plotted) {
    const KeysInView view = keys_in_view(plotted);
    const auto selected = selected_in_view(plotted, view);
    const bool crowded = selected.size() > 16 && view.spacing < px(14);
    const std::size_t stride =
        1 + selected.size() / static_cast<std::size_t>(plotted.state.axis.width / 3 + 1);
    for (std::size_t index = 0; index < selected.size(); index += stride) {
        const ImVec2 at = plotted.key_place(selected[index].key);
        if (crowded) {
            paint_speck(at, px(1.5F), theme::selected);
        } else {
            paint_diamond(at, px(6.5F), theme::canvas);
            paint_diamond(at, px(5), theme::selected);
        }
    }
}

void paint_continuity(const PlottedCurve& plotted, const Strip& area) {
    constexpr std::array labels{"jump", "C0", "C1", "C2"};
    constexpr std::array colors{theme::error, theme::warning, theme::dim, theme::good};
    const KeysInView view = keys_in_view(plotted);
    if (view.spacing < px(22)) {
        return;
    }
    ImGui::PushFont(theme::small_font());
    const std::uint32_t end = std::min(view.end, plotted.times().size() - 1);
    for (std::uint32_t key = std::max(view.first, 1U); key < end; ++key) {
        const auto level =
            static_cast<std::size_t>(plotted.channel.continuity(plotted.component(), key));
        const ImVec2 at = plotted.key_place(key);
        // On the outside of the bend, where the curve is not.
        const float between = (plotted.key_place(key - 1).y + plotted.key_place(key + 1).y) / 2;
        const bool below = at.y > between ? at.y < area.max.y - px(18) : at.y < area.min.y + px(18);
        paint_text({std::round(at.x - text_width(labels.at(level)) / 2),
                    std::round(at.y + (below ? px(5) : -px(6) - ImGui::GetFontSize()))},
                   labels.at(level), colors.at(level));
    }
    ImGui::PopFont();
}

void paint_derivatives(const PlottedCurve& plotted, const Strip& area) {
    constexpr std::array looks{
        DerivativeLook{TimelineOption::velocity, &CurveSample::velocity, "Velocity", "/s",
                       theme::keyed},
        DerivativeLook{TimelineOption::acceleration, &CurveSample::acceleration, "Acceleration",
                       "/s²", theme::text}};
    const TimelineState& state = plotted.state;
    std::vector<std::pair<float, CurveSample>> samples;
    ImVec2 corner = area.min + px(52, -1);
    for (const DerivativeLook& look : looks) {
        if (!state.option(look.option)) {
            continue;
        }
        if (samples.empty()) {
            for (int column = 0; column <= static_cast<int>(area.width() / px(1.5F)); ++column) {
                const float x = area.min.x + static_cast<float>(column) * px(1.5F);
                samples.emplace_back(
                    x, plotted.channel.sample(plotted.component(), state.axis.time_at(x)));
            }
            corner.x = paint_plate(corner, {0, 0},
                                   curve_label(state.workspace.scene(), plotted.curve.target,
                                               plotted.component()),
                                   curve_color(plotted.curve))
                           .max.x;
        }
        paint_derivative(samples, area, look);
        const double now =
            plotted.channel.sample(plotted.component(), state.workspace.timeline.time()).*
            look.number;
        const std::string text =
            fmt::format("{} {}{}{}", look.name, format_to_step(now, 0.01),
                        is_angle(plotted.curve.target.property) ? "°" : " ", look.unit);
        corner.x = paint_plate(corner, {0, 0}, text, look.color).max.x;
        probe_value(look.name, text);
    }
}

void paint_value_grid(const ValueScale& scale, const Strip& area) {
    for_each_value_line(scale, area, [&](double value, float y, double) {
        ImGui::GetWindowDrawList()->AddRectFilled({area.min.x, y}, {area.max.x, y + px(1)},
                                                  value == 0 ? theme::line : theme::faint_line);
    });
}

void paint_value_labels(const ValueScale& scale, const Strip& area, ImU32 color, const char* unit) {
    ImGui::PushFont(theme::small_font());
    for_each_value_line(scale, area, [&](double value, float y, double step) {
        const std::string label = format_to_step(value, step) + unit;
        const ImVec2 size(text_width(label), ImGui::GetFontSize());
        const ImVec2 corner(area.min.x + px(5), std::round(y - size.y / 2));
        if (corner.y > area.min.y && corner.y + size.y < area.max.y) {
            ImGui::GetWindowDrawList()->AddRectFilled(corner - px(5, 0), corner + size + px(3, 0),
                                                      theme::fade(theme::gutter, 0.85F), px(2));
            paint_text(corner, label, color);
        }
    });
    ImGui::PopFont();
}

Strip paint_plate(ImVec2 anchor, ImVec2 corner, std::string_view text, ImU32 color) {
    ImGui::PushFont(theme::small_font());
    const ImVec2 size = ImVec2(text_width(text), ImGui::GetFontSize()) + px(12, 4);
    const ImVec2 min(std::round(anchor.x - size.x * corner.x),
                     std::round(anchor.y - size.y * corner.y));
    ImGui::GetWindowDrawList()->AddRectFilled(min, min + size, theme::overlay, px(3));
    paint_text(min + px(6, 2), text, color);
    ImGui::PopFont();
    return {min, min + size};
}

}  // namespace keyline
