#include "viewer/ui/timeline/value_axis.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace keyline {
namespace {

/// A curve that varies by less than this share of its size, or of 1, is flat: to fill the graph
/// with it would show only the rounding of its keys.
constexpr double flat_share = 1e-4;

bool is_flat(const ValueRange& range, Property property) {
    const double least = is_angle(property) ? 100 : 1;
    return range.max - range.min <=
           flat_share * std::max({std::abs(range.min), std::abs(range.max), least});
}

/// Curves that do not move yet are about to, so they are given room for that.
ValueRange with_room_to_move(const ValueRange& range, Property property) {
    const double least = is_angle(property) ? 90 : property == Property::translation ? 2.5 : 1;
    const double room = std::max({std::abs(range.min) / 2, std::abs(range.max) / 2, least});
    return {range.min - room, range.max + room};
}

double middle_of(const ValueRange& range) {
    return (range.min + range.max) / 2;
}

}  // namespace

CurveName ValueAxis::scale_name(const CurveName& curve) const {
    // Scale stays near 1, where it reads well beside a position and would only clutter if enlarged.
    const Property property = curve.target.property;
    const Property kind = is_angle(property)            ? Property::rotation
                          : property == Property::scale ? Property::translation
                                                        : property;
    return fit_each_ ? curve : CurveName{.target = {.property = kind}};
}

void ValueAxis::update(const Strip& area) {
    area_ = area;
    if (state_.graphed().empty()) {
        subject_seen_.reset();
    } else if (std::exchange(subject_seen_, state_.subject_changes()) != state_.subject_changes()) {
        frame_all();
    }
    std::map<CurveName, ValueRange> unfitted;
    std::set<CurveName> moving;
    for (const ListedCurve& curve : state_.graphed()) {
        if (const CurveName name = scale_name(curve.name()); !fitted_.contains(name)) {
            const ValueRange own = state_.shown(curve.ref).value_range(curve.ref.component);
            ValueRange& range = unfitted.try_emplace(name, no_values).first->second;
            range = joined(range, own);
            if (!is_flat(own, curve.target.property)) {
                moving.insert(name);
            }
        }
    }
    for (const auto& [name, range] : unfitted) {
        fitted_[name] =
            moving.contains(name) ? range : with_room_to_move(range, name.target.property);
    }
}

ValueScale ValueAxis::unit_scale() const {
    return {area_.center().y, middle_of(shown_),
            (shown_.max - shown_.min) / double{std::max(area_.height(), 1.0F)}};
}

ValueScale ValueAxis::scale(const CurveName& curve) const {
    const ValueScale unit = unit_scale();
    const auto found = fitted_.find(scale_name(curve));
    if (found == fitted_.end()) {
        return unit;
    }
    const double half = (found->second.max - found->second.min) / 2;
    return {unit.middle_y, middle_of(found->second) + unit.middle_value * half,
            unit.per_pixel * half};
}

bool ValueAxis::has_one_scale() const {
    return std::ranges::all_of(state_.graphed(), [&](const ListedCurve& curve) {
        return scale_name(curve.name()) == scale_name(state_.graphed().front().name());
    });
}

void ValueAxis::set_fit_each(bool on) {
    fit_each_ = on;
    frame_all();
}

void ValueAxis::frame_all() {
    fitted_.clear();
    show({-1, 1});
}

void ValueAxis::frame_between(float top, float bottom) {
    if (bottom - top < 0.01F) {
        pan(area_.center().y - top);
    } else {
        show({unit_scale().value_at(bottom), unit_scale().value_at(top)});
    }
}

void ValueAxis::show(const ValueRange& range) {
    const double inner = std::max(area_.height() - px(40), area_.height() / 2);
    const double half = (range.max - range.min) / 2 * (inner > 0 ? area_.height() / inner : 1);
    shown_ = {middle_of(range) - half, middle_of(range) + half};
}

void ValueAxis::zoom(double factor, float y) {
    const double pivot = unit_scale().value_at(y);
    const double height = shown_.max - shown_.min;
    factor = std::clamp(height * factor, 1e-5 * std::max(std::abs(pivot), 1.0), 1e6) / height;
    shown_ = {pivot + (shown_.min - pivot) * factor, pivot + (shown_.max - pivot) * factor};
}

void ValueAxis::pan(float pixels) {
    const double shift = double{pixels} * unit_scale().per_pixel;
    shown_ = {shown_.min + shift, shown_.max + shift};
}

}  // namespace keyline
