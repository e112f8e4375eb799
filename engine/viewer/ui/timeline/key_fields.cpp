#include "viewer/ui/timeline/key_fields.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include <keyline/scene/names.hpp>

#include "viewer/edit/keys/handles.hpp"
#include "viewer/edit/keys/key_edits.hpp"
#include "viewer/edit/keys/shape_edits.hpp"
#include "viewer/ui/timeline/playback.hpp"
#include "viewer/ui/widgets.hpp"

namespace keyline {
namespace {

/// A copy of what the fields show, since any of them may change the scene under the next.
struct LeadingKey {
    KeyRef ref;
    Target target;
    Key stored;
    double time = 0;
    double value = 0;
    std::array<std::optional<Vec2>, 2> handles;

    explicit LeadingKey(const TimelineState& state)
        : ref(state.selected().front()), time(state.selected_times().front()) {
        const ShownChannel& channel = state.shown(ref.curve);
        const std::uint32_t component = ref.curve.component;
        target = channel.channel()->target;
        stored = stored_key(*channel.channel(), component, ref.key);
        value = channel.point(component, ref.key).y;
        handles = {channel.handle(component, ref.key, TimeSide::before),
                   channel.handle(component, ref.key, TimeSide::after)};
    }

    [[nodiscard]] NumberStyle style() const {
        return {.step = is_angle(target.property) ? 0.5 : 0.01,
                .unit = is_angle(target.property) ? "°" : "",
                .stripe = curve_color({ref.curve, target})};
    }
};

void key_time_field(TimelineState& state, LeadingKey key) {
    if (time_field(state, "key time", key.time)) {
        state.workspace.edit_live("Move keys", [&](Scene& scene, Selection& selection) {
            const TimeRange range = time_range_of(scene, selection.keys).value_or(TimeRange{});
            retime_keys(scene, selection, {.shift = key.time - range.start});
        });
    }
    tooltip("When the key is. Several keys move together.");
}

void key_value_field(TimelineState& state, LeadingKey key) {
    if (number_field("key value", key.value, key.style())) {
        state.workspace.edit_live("Set key value", [&](Scene& scene, Selection& selection) {
            set_key_values(scene, selection, key.value);
        });
    }
    tooltip("The key's value. Several keys all take it.");
}

void key_interp_field(TimelineState& state, LeadingKey key) {
    if (word_field("key interpolation", key.stored.interp)) {
        state.workspace.edit("Set interpolation", [&](Scene& scene, Selection& selection) {
            set_interp(scene, selection.keys, key.stored.interp);
        });
    }
    tooltip("The shape of the curve from this key to the next");
}

void key_tangent_field(TimelineState& state, LeadingKey key) {
    if (word_field("key tangent", key.stored.tangent)) {
        state.workspace.edit("Set tangents", [&](Scene& scene, Selection& selection) {
            set_tangent(scene, selection.keys, key.stored.tangent);
        });
    }
    tooltip("Where the key's slopes come from");
}

void handle_fields(TimelineState& state, const LeadingKey& key, TimeSide side) {
    const bool out = side == TimeSide::after;
    const std::optional<Vec2>& handle = key.handles.at(out ? 1 : 0);
    if (!handle) {
        return;
    }
    double reach = std::abs(handle->x);
    double slope = reach > 0 ? handle->y / handle->x : 0;
    field_label(out ? "Slope out" : "Slope in", "In value per second");
    bool changed = number_field(out ? "slope out" : "slope in", slope,
                                {.step = 5 * key.style().step, .unit = " /s"});
    if (has_free_handles(key.stored)) {
        field_label(out ? "Length out" : "Length in", "How far the handle reaches in time");
        changed |= number_field(out ? "length out" : "length in", reach,
                                {.step = 0.002, .min = 0.001, .unit = " s"});
    }
    if (changed) {
        const Vec2 offset = Vec2(1, slope) * std::max(reach, 0.001) * (out ? 1.0 : -1.0);
        state.workspace.edit_live("Move handle", [&](Scene& scene, Selection&) {
            move_handle(scene, {key.ref, side, offset});
        });
    }
}

void tcb_fields(TimelineState& state, LeadingKey key) {
    int index = 0;
    for (const char* name : {"Tension", "Continuity", "Bias"}) {
        field_label(name);
        if (number_field(name, key.stored.tcb[index++], {.min = -1, .max = 1})) {
            state.workspace.edit_live("Set tension, continuity and bias",
                                      [&](Scene& scene, Selection& selection) {
                                          set_tcb(scene, selection.keys, key.stored.tcb);
                                      });
        }
    }
}

}  // namespace

void draw_key_fields(TimelineState& state, float width) {
    if (state.selected().empty()) {
        return;
    }
    const LeadingKey key(state);
    const std::size_t count = state.selected().size();
    const std::string title = count == 1 ? "Key" : counted(count, "key");
    const float gap = px(4);
    width -= text_width(title) + gap;
    if (width < 0) {
        return;
    }
    ImGui::AlignTextToFramePadding();
    literal_text(title, theme::selected);
    for (const auto& [field, needs] :
         {std::pair(&key_time_field, 58.0F), std::pair(&key_value_field, 72.0F),
          std::pair(&key_interp_field, 74.0F), std::pair(&key_tangent_field, 96.0F)}) {
        width -= px(needs) + gap;
        if (width >= 0) {
            ImGui::SameLine(0, gap);
            ImGui::SetNextItemWidth(px(needs));
            field(state, key);
        }
    }
}

void draw_key_numbers(TimelineState& state, bool open) {
    if (open && !state.selected().empty()) {
        ImGui::OpenPopup("key numbers");
    }
    // Above the timeline, where it hides nothing of the curve that it changes.
    const ImVec2 corner = ImGui::GetWindowPos();
    if (corner.y > px(300)) {
        ImGui::SetNextWindowPos({corner.x + ImGui::GetWindowWidth() - px(8), corner.y - px(10)},
                                ImGuiCond_Always, {1, 1});
    }
    ImGui::SetNextWindowSize({px(270), 0});
    if (!ImGui::BeginPopup("key numbers")) {
        return;
    }
    if (state.selected().empty()) {
        ImGui::CloseCurrentPopup();
        ImGui::EndPopup();
        return;
    }
    const LeadingKey key(state);
    const Scene& scene = state.workspace.scene();
    const bool one = state.selected().size() == 1;
    wrapped_text(one ? display_name(scene, key.target) + "  ·  " +
                           curve_label(scene, key.target, key.ref.curve.component)
                     : counted(state.selected().size(), "key"),
                 theme::dim);
    field_label(state.option(TimelineOption::seconds) ? "Time" : "Frame");
    key_time_field(state, key);
    field_label("Value");
    key_value_field(state, key);
    field_label("Segment");
    key_interp_field(state, key);
    field_label("Tangents");
    key_tangent_field(state, key);
    if (key.stored.tangent == Tangent::tcb) {
        tcb_fields(state, key);
    } else if (one) {
        handle_fields(state, key, TimeSide::before);
        handle_fields(state, key, TimeSide::after);
    }
    ImGui::EndPopup();
}

}  // namespace keyline
