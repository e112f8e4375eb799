#include "viewer/ui/timeline/value_axis.hpp"

#include <algorithm>
#include <cmath>

namespace keyline {
namespace {

/// A curve that varies by less than this share of its size, or of 1, is flat: to fill the graph
/// with it would show only the rounding of its keys.
constexpr double flat_share = 1e-4;

ValueRange with_some_height(const ValueRange& range, bool angles) {
    const double size = std::max({std::abs(range.min), std::abs(range.max), 1.0});
    if (range.max - range.min > flat_share * (angles ? std::max(size, 100.0) : size)) {
        return range;
    }
    const double half = angles ? 45 : std::max(size / 2, 1.0);
    return {range.min - half, range.max + half};
}

double middle_of(const ValueRange& range) {
    return (range.min + range.max) / 2;
}

bool is_angle_curve(const ListedCurve& curve) {
    return is_angle(curve.target.property);
}

}  // namespace

void ValueAxis::update(const Strip& area) {
    area_ = area;
    const auto curves = state_.graphed();
    if (curves.empty()) {
        subject_seen_.reset();
    } else if (subject_seen_ != state_.subject_changes()) {
        subject_seen_ = state_.subject_changes();
        fit_each_ = fit_each_asked_.value_or(std::ranges::any_of(curves, is_angle_curve) &&
                                             !std::ranges::all_of(curves, is_angle_curve));
        frame_all();
    }
    for (const ListedCurve& curve : curves) {
        if (fit_each_ && !fitted_.contains(curve.name())) {
            fitted_[curve.name()] = with_some_height(
                state_.shown(curve.ref).value_range(curve.ref.component), is_angle_curve(curve));
        }
    }
}

ValueScale ValueAxis::common_scale() const {
    return {area_.center().y, middle_of(shown_),
            (shown_.max - shown_.min) / double{std::max(area_.height(), 1.0F)}};
}

ValueScale ValueAxis::scale(const ListedCurve& curve) const {
    const ValueScale common = common_scale();
    const auto found = fitted_.find(curve.name());
    if (!fit_each_ || found == fitted_.end()) {
        return common;
    }
    const double half = (found->second.max - found->second.min) / 2;
    return {common.middle_y, middle_of(found->second) + common.middle_value * half,
            common.per_pixel * half};
}

void ValueAxis::set_fit_each(bool on) {
    fit_each_asked_ = fit_each_ = on;
    frame_all();
}

void ValueAxis::frame_all() {
    fitted_.clear();
    ValueRange range{-1, 1};
    const auto curves = state_.graphed();
    if (!fit_each_ && !curves.empty()) {
        range = no_values;
        for (const ListedCurve& curve : curves) {
            range = joined(range, state_.shown(curve.ref).value_range(curve.ref.component));
        }
        range = with_some_height(range, std::ranges::all_of(curves, is_angle_curve));
    }
    show(range);
}

void ValueAxis::frame_between(float top, float bottom) {
    if (bottom - top < 0.01F) {
        pan(area_.center().y - top);
    } else {
        show({common_scale().value_at(bottom), common_scale().value_at(top)});
    }
}

void ValueAxis::show(const ValueRange& range) {
    const double inner = std::max(area_.height() - px(40), area_.height() / 2);
    const double half = (range.max - range.min) / 2 * (inner > 0 ? area_.height() / inner : 1);
    shown_ = {middle_of(range) - half, middle_of(range) + half};
}

void ValueAxis::zoom(double factor, float y) {
    const double pivot = common_scale().value_at(y);
    const double height = shown_.max - shown_.min;
    factor = std::clamp(height * factor, 1e-6 * std::max(std::abs(pivot), 1.0), 1e13) / height;
    shown_ = {pivot + (shown_.min - pivot) * factor, pivot + (shown_.max - pivot) * factor};
}

void ValueAxis::pan(float pixels) {
    const double shift = double{pixels} * common_scale().per_pixel;
    shown_ = {shown_.min + shift, shown_.max + shift};
}

}  // namespace keyline
