#include "viewer/ui/timeline/curve_trace.hpp"

#include <algorithm>
#include <cmath>

namespace keyline {
namespace {

/// In pixels: too little to see in an antialiased line.
constexpr float trace_tolerance = 0.12F;

float inner_product(ImVec2 a, ImVec2 b) {
    return a.x * b.x + a.y * b.y;
}

struct Tracer {
    const ShownChannel& channel;
    std::uint32_t curve;
    const TimeAxis& axis;
    const ValueScale& scale;
    double step;  ///< seconds

    [[nodiscard]] ImVec2 at(double time) const {
        return {axis.x_of(time), scale.y_of(channel.value(curve, time))};
    }

    void sample(Polyline& line, double from, double to) const {
        for (int index = 0; from < to && from + (index - 1) * step < to; ++index) {
            line.add(at(std::min(from + index * step, to)));
        }
    }

    /// Passes through each key, arriving from just before it so that a jump is upright.
    void follow_keys(Polyline& line, std::vector<Strip>& dense, double from, double to) const {
        const KeyTimes times = channel.times(curve);
        std::uint32_t key = times.first_from(from);
        line.add(at(from));
        for (int column = 1; from + (column - 1) * step < to; ++column) {
            const double start = from + (column - 1) * step;
            const double end = std::min(from + column * step, to);
            const std::uint32_t next =
                key < times.size() && times[key] <= end ? times.last_until(end) + 1 : key;
            if (next - key > 2) {
                const ValueRange values = channel.key_values(curve, key, next);
                const Strip bar{{axis.x_of(start), scale.y_of(values.max)},
                                {axis.x_of(end), scale.y_of(values.min)}};
                if (bar.height() > std::abs(at(end).y - at(start).y) + 1) {
                    dense.push_back(bar);
                }
                key = next;
            }
            for (; key < next; ++key) {
                const ImVec2 point = at(times[key]);
                const float arrival = at(times[key] - 3e-7 * std::max(std::abs(times[key]), 1.0)).y;
                if (key > 0 && std::abs(arrival - point.y) > 1) {
                    line.add({point.x, arrival});
                }
                line.add(point);
            }
            line.add(at(end));
        }
    }
};

}  // namespace

void Polyline::add(ImVec2 point) {
    if (!points_.empty()) {
        const ImVec2 step = point - points_.back();
        if (inner_product(step, step) < trace_tolerance * trace_tolerance) {
            return;
        }
    }
    const ImVec2 span = points_.size() > 1 ? point - points_[points_.size() - 2] : ImVec2();
    if (span.x > 0 && span.y >= least_slope_ * span.x && span.y <= most_slope_ * span.x) {
        points_.back() = point;
        least_slope_ = std::max(least_slope_, (span.y - trace_tolerance) / span.x);
        most_slope_ = std::min(most_slope_, (span.y + trace_tolerance) / span.x);
        return;
    }
    const ImVec2 step = points_.empty() ? ImVec2() : point - points_.back();
    least_slope_ = step.x > 0 ? (step.y - trace_tolerance) / step.x : 1;
    most_slope_ = step.x > 0 ? (step.y + trace_tolerance) / step.x : -1;
    points_.push_back(point);
}

void Polyline::paint(ImU32 color, float thickness) const {
    // ImGui's joints grow spikes at a sharp corner, so each such corner ends a piece.
    std::size_t first = 0;
    for (std::size_t last = 1; last < points_.size(); ++last) {
        if (last + 1 == points_.size() || inner_product(points_[last] - points_[last - 1],
                                                        points_[last + 1] - points_[last]) <= 0) {
            ImGui::GetWindowDrawList()->AddPolyline(
                &points_[first], static_cast<int>(last - first + 1), color, 0, thickness);
            first = last;
        }
    }
}

float Polyline::distance_to(ImVec2 point, float reach) const {
    float least = reach;
    auto end = std::ranges::lower_bound(points_, point.x - reach, {}, &ImVec2::x);
    for (end += end == points_.begin() && !points_.empty() ? 1 : 0;
         end != points_.end() && (end - 1)->x <= point.x + reach; ++end) {
        const ImVec2 along = *end - *(end - 1);
        const ImVec2 to_point = point - *(end - 1);
        const float part = inner_product(to_point, along) / inner_product(along, along);
        const ImVec2 away = to_point - along * std::clamp(part, 0.0F, 1.0F);
        least = std::min(least, std::hypot(away.x, away.y));
    }
    return least;
}

void CurveTrace::update(const ShownChannel& channel, std::uint32_t curve, const TimeAxis& axis,
                        const ValueScale& scale, float step) {
    const TraceView view{channel.channel().revision(),
                         channel.order(),
                         axis.shown,
                         axis.left,
                         axis.width,
                         scale,
                         step};
    if (view == view_) {
        return;
    }
    *this = {};
    view_ = view;
    const KeyTimes times = channel.times(curve);
    const double first = std::clamp(times[0], axis.shown.start, axis.shown.end);
    const double last = std::clamp(times[times.size() - 1], axis.shown.start, axis.shown.end);
    const Tracer tracer{channel, curve, axis, scale, double{step} * axis.seconds_per_pixel()};
    tracer.sample(before_, axis.shown.start, first);
    tracer.follow_keys(keyed_, dense_, first, last);
    tracer.sample(after_, last, axis.shown.end);
}

void CurveTrace::paint(ImU32 color, float thickness) const {
    before_.paint(theme::fade(color, 0.35F), px(1));
    after_.paint(theme::fade(color, 0.35F), px(1));
    for (const Strip& bar : dense_) {
        ImGui::GetWindowDrawList()->AddRectFilled(bar.min, bar.max, theme::fade(color, 0.6F));
    }
    keyed_.paint(color, thickness);
}

float CurveTrace::distance_to(ImVec2 point, float reach) const {
    return std::min({before_.distance_to(point, reach), keyed_.distance_to(point, reach),
                     after_.distance_to(point, reach)});
}

}  // namespace keyline
