#include "viewer/ui/timeline/key_pointer.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/timeline/key_fields.hpp"
#include "viewer/ui/timeline/key_menu.hpp"
#include "viewer/ui/timeline/ruler.hpp"
#include "viewer/ui/viewport/screen_math.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

/// How far a press may wander, in pixels at 100%, and still be a click.
constexpr float click_slack = 3;

/// How far a hand strays sideways in a straight drag of this many pixels.
double waver_in(double length) {
    return std::clamp<double>(length / 10, px(click_slack), px(8));
}

Strip strip_between(ImVec2 a, ImVec2 b) {
    return {{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}};
}

std::vector<KeyRef> with_keys(std::vector<KeyRef> keys, std::span<const KeyRef> more) {
    keys.insert(keys.end(), more.begin(), more.end());
    return keys;
}

std::vector<KeyRef> without_keys(std::span<const KeyRef> keys, std::vector<KeyRef> unwanted) {
    std::ranges::sort(unwanted);
    std::vector<KeyRef> kept;
    std::ranges::set_difference(keys, unwanted, std::back_inserter(kept));
    return kept;
}

bool all_selected(const TimelineState& state, std::span<const KeyRef> keys) {
    return std::ranges::all_of(
        keys, [&](const KeyRef& ref) { return std::ranges::binary_search(state.selected(), ref); });
}

}  // namespace

std::optional<Strip> KeyPointer::grip(const Strip& box, Action side) const {
    const bool in_time = side == Action::left || side == Action::right;
    if (state_.selected().size() < 2 || (in_time ? box.width() : box.height()) < px(6)) {
        return std::nullopt;
    }
    const float out = px(12);
    const ImVec2 middle = box.center();
    const ImVec2 at = side == Action::left    ? ImVec2(box.min.x - out, middle.y)
                      : side == Action::right ? ImVec2(box.max.x + out, middle.y)
                      : side == Action::top   ? ImVec2(middle.x, box.min.y - out)
                                              : ImVec2(middle.x, box.max.y + out);
    const ImVec2 half = in_time ? px(2, 7) : px(7, 2);
    return Strip{at - half, at + half};
}

KeyPointer::Action KeyPointer::grip_at(const KeyLayout& layout, ImVec2 point) const {
    const Strip box = layout.selection_box();
    for (const Action side : {Action::left, Action::right, Action::top, Action::bottom}) {
        const auto place = grip(box, side);
        if (place && Strip{place->min - px(3, 3), place->max + px(3, 3)}.holds(point)) {
            return side;
        }
    }
    return Action::none;
}

void KeyPointer::take_input(const KeyLayout& layout, bool hovered, bool menu) {
    const ImVec2 mouse = ImGui::GetIO().MousePos;
    Document& document = state_.workspace.document;
    const bool idle = hovered && action_ == Action::none;
    pointed_grip_ = idle ? grip_at(layout, mouse) : action_;
    on_key_ = idle && pointed_grip_ == Action::none && layout.has_key_at(mouse);
    if (idle && !is_panning() && ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left)) {
        double_click(layout);
    } else if (idle && !is_panning() && ImGui::IsMouseClicked(ImGuiMouseButton_Left)) {
        press(layout);
    }

    const ImVec2 moved = mouse - press_point_;
    if (action_ != Action::none && !started_ && std::hypot(moved.x, moved.y) > px(click_slack)) {
        started_ = true;
        if (action_ != Action::box) {
            document.begin_gesture(action_ != Action::move ? "Scale keys"
                                   : copying_              ? "Duplicate keys"
                                                           : "Move keys");
        }
    }
    if (dragging() && (action_ == Action::box ? state_.workspace.keyboard.pressed("Escape")
                                              : !document.in_gesture())) {
        action_ = Action::none;
    }
    if (dragging() && ImGui::IsMousePosValid()) {
        follow_pointer(state_);
        if (action_ == Action::move) {
            move(layout);
        } else if (action_ == Action::left || action_ == Action::right) {
            scale_time();
        } else if (action_ != Action::box) {
            scale_values(layout);
        }
    }
    if (action_ != Action::none && !ImGui::IsMouseDown(ImGuiMouseButton_Left)) {
        release(layout);
    }
    if (pointed_grip_ >= Action::left) {
        ImGui::SetMouseCursor(pointed_grip_ >= Action::top ? ImGuiMouseCursor_ResizeNS
                                                           : ImGuiMouseCursor_ResizeEW);
    }
    state_.update();
    draw_menu(layout, menu);
    draw_key_numbers(state_, std::exchange(numbers_wanted_, false));
    state_.update();
}

void KeyPointer::press(const KeyLayout& layout) {
    const ImGuiIO& io = ImGui::GetIO();
    press_point_ = io.MousePos;
    press_time_ = state_.axis.time_at(press_point_.x);
    started_ = false;
    asked_.reset();
    copying_ = io.KeyCtrl;
    pressed_ = layout.keys_at(press_point_);
    action_ = pointed_grip_ != Action::none ? pointed_grip_
              : pressed_.empty()            ? Action::box
                                            : Action::move;
    if (action_ == Action::move) {
        was_selected_ = all_selected(state_, pressed_);
        if (!was_selected_) {
            state_.select(io.KeyShift ? with_keys(state_.selected(), pressed_) : pressed_);
        }
        key_time_ = KeyTimes(state_.workspace.scene(), pressed_[0].curve)[pressed_[0].key];
    }
    if (action_ != Action::box) {
        range_ = {state_.selected_times().front(), state_.selected_times().back()};
        box_ = layout.selection_box();
    }
}

void KeyPointer::double_click(const KeyLayout& layout) {
    const ImGuiIO& io = ImGui::GetIO();
    if (!on_key_ && pointed_grip_ == Action::none) {
        add_keys(layout.curves_at(io.MousePos), io.MousePos.x);
    } else {
        press(layout);
        numbers_on_release_ = on_key_ && !io.KeyShift;
    }
}

void KeyPointer::add_keys(std::span<const CurveRef> curves, float x) {
    const double time = std::max(state_.snapped(state_.axis.time_at(x)), 0.0);
    if (!curves.empty()) {
        state_.workspace.edit("Add key", [&](Scene& scene, Selection& selection) {
            insert_keys(scene, selection, curves, time);
        });
        state_.select(state_.selected());
    }
}

void KeyPointer::release(const KeyLayout& layout) {
    const ImGuiIO& io = ImGui::GetIO();
    if (action_ == Action::box) {
        const ImVec2 from(state_.axis.x_of(press_time_), press_point_.y);
        std::vector<KeyRef> keys =
            started_ ? layout.keys_in(strip_between(from, io.MousePos)) : layout.keys_near(from);
        state_.select(io.KeyCtrl    ? without_keys(state_.selected(), std::move(keys))
                      : io.KeyShift ? with_keys(state_.selected(), keys)
                                    : std::move(keys));
    } else if (started_) {
        state_.workspace.document.end_gesture();
    } else if (action_ == Action::move && was_selected_) {
        state_.select(io.KeyShift ? without_keys(state_.selected(), pressed_) : pressed_);
    }
    numbers_wanted_ = std::exchange(numbers_on_release_, false) && !started_;
    action_ = Action::none;
}

bool KeyPointer::asks_anew(double in_time, double in_value) {
    const std::array asked{in_time, in_value};
    return std::exchange(asked_, asked) != asked;
}

void KeyPointer::move(const KeyLayout& layout) {
    const ImGuiIO& io = ImGui::GetIO();
    const double dragged = state_.axis.time_at(io.MousePos.x) - press_time_;
    const double across = std::abs(dragged) / state_.axis.seconds_per_pixel();
    const double up = std::abs(double{io.MousePos.y - press_point_.y});
    const bool has_values = layout.value_at(pressed_[0].curve, 0).has_value();

    // A little wavering across a drag changes neither a key's time nor a value that was typed.
    const bool locked = io.KeyShift && has_values;
    const bool in_time = locked ? across >= up : across > waver_in(has_values ? up : 0);
    const bool in_value = has_values && (locked ? up > across : up > waver_in(across) || !in_time);
    const double shift = in_time ? std::max(state_.snapped(key_time_ + dragged) - key_time_,
                                            std::min(-range_.start, 0.0))
                                 : 0;
    if (!asks_anew(shift, in_value ? io.MousePos.y : press_point_.y)) {
        return;
    }
    state_.workspace.update_gesture([&](Scene& scene, Selection& selection) {
        if (copying_ && shift != 0) {
            duplicate_keys(scene, selection, shift);
        }
        if (in_value && up > 0) {
            revalue_keys(scene, selection, [&](const CurveRef& curve) {
                const double from = *layout.value_at(curve, press_point_.y);
                const double pixel = *layout.value_at(curve, press_point_.y - 1) - from;
                return KeyStretch{
                    .shift = to_resolution(*layout.value_at(curve, io.MousePos.y) - from, pixel)};
            });
        }
        if (!copying_) {
            retime_keys(scene, selection, {.shift = shift});
        }
    });
}

void KeyPointer::scale_time() {
    const double edge = action_ == Action::left ? range_.start : range_.end;
    const double pivot = action_ == Action::left ? range_.end : range_.start;
    const double dragged = state_.axis.time_at(ImGui::GetIO().MousePos.x) - press_time_;
    const double target = std::max(state_.snapped(edge + dragged), std::min(range_.start, 0.0));
    if (!same_time(pivot, target) && asks_anew(target, 0)) {
        state_.workspace.update_gesture([&](Scene& scene, Selection& selection) {
            retime_keys(scene, selection,
                        {.scale = (target - pivot) / (edge - pivot), .pivot = pivot});
        });
    }
}

void KeyPointer::scale_values(const KeyLayout& layout) {
    const float edge = action_ == Action::top ? box_.min.y : box_.max.y;
    const float pivot = action_ == Action::top ? box_.max.y : box_.min.y;
    const double scale = 1 + double{(ImGui::GetIO().MousePos.y - press_point_.y) / (edge - pivot)};
    if (!asks_anew(0, scale)) {
        return;
    }
    state_.workspace.update_gesture([&](Scene& scene, Selection& selection) {
        revalue_keys(scene, selection, [&](const CurveRef& curve) {
            return KeyStretch{.scale = scale, .pivot = *layout.value_at(curve, pivot)};
        });
    });
}

void KeyPointer::draw_menu(const KeyLayout& layout, bool open) {
    if (open) {
        menu_point_ = ImGui::GetIO().MousePos;
        const std::vector<KeyRef> keys =
            on_key_ ? layout.keys_at(menu_point_) : layout.keys_near(menu_point_);
        if (!all_selected(state_, keys)) {
            state_.select(keys);
        }
        menu_curves_ = on_key_ ? std::vector<CurveRef>() : layout.curves_at(menu_point_);
        ImGui::OpenPopup("key menu");
    }
    if (!ImGui::BeginPopup("key menu")) {
        return;
    }
    if (!menu_curves_.empty() &&
        menu_item("Add key here", false, true, "Double-click", icon::plus)) {
        std::erase_if(menu_curves_, [&](const CurveRef& curve) {
            return KeyTimes(state_.workspace.scene(), curve).empty();
        });
        add_keys(menu_curves_, menu_point_.x);
    }
    draw_key_menu_items(state_);
    ImGui::EndPopup();
}

const char* KeyPointer::advice() const {
    const bool graph = !state_.option(TimelineOption::dope_sheet);
    if (dragging() && action_ == Action::box) {
        return "Shift adds to the selection  ·  Ctrl takes away";
    }
    if (dragging()) {
        return graph && action_ == Action::move ? "Shift locks to one axis  ·  Esc cancels"
                                                : "Esc cancels";
    }
    if (pointed_grip_ >= Action::left) {
        return "Drag to scale the selected keys";
    }
    return on_key_ ? "Drag to move  ·  Ctrl-drag to copy  ·  Right-click for more" : "";
}

void KeyPointer::paint(const KeyLayout& layout) const {
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    if (dragging() && action_ == Action::box) {
        const Strip box = strip_between({std::round(state_.axis.x_of(press_time_)), press_point_.y},
                                        ImGui::GetIO().MousePos);
        draw.AddRectFilled(box.min, box.max, theme::fade(theme::accent, 0.12F));
        draw.AddRect(box.min, box.max, theme::fade(theme::accent, 0.7F));
        return;
    }
    const Strip box = layout.selection_box();
    if (grip(box, Action::left) && grip(box, Action::top)) {
        draw.AddRect(box.min - px(12, 12), box.max + px(12, 12), theme::fade(theme::selected, 0.2F),
                     px(3));
    }
    for (const auto& [side, name] :
         {std::pair(Action::left, "scale left"), std::pair(Action::right, "scale right"),
          std::pair(Action::top, "scale top"), std::pair(Action::bottom, "scale bottom")}) {
        if (const auto place = grip(box, side)) {
            draw.AddRectFilled(place->min, place->max,
                               pointed_grip_ == side ? theme::bright : theme::selected, px(2));
            landmark(name, place->min, place->max);
        }
    }
}

}  // namespace keyline
