#include "viewer/ui/timeline/key_commands.hpp"

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "viewer/edit/keys/easing.hpp"
#include "viewer/edit/keys/handles.hpp"
#include "viewer/edit/keys/key_edits.hpp"
#include "viewer/edit/keys/shape_edits.hpp"
#include "viewer/ui/icons.hpp"

namespace keyline {
namespace {

/// With what was in hand at the time: keys go to another node or curve only if the user has turned
/// to it since copying them.
struct KeyClipboard {
    CopiedKeys keys;
    NodeId node = no_id;
    std::set<CurveName> picked;
};

/// Commands run before the panels draw, perhaps after another has changed the scene.
void add_timeline_command(TimelineState& state, Command command) {
    command.menu = command.menu.empty() ? "Keys" : "Keys/" + command.menu;
    command.run = [&state, run = std::move(command.run), enabled = command.enabled] {
        state.update();
        if (!enabled || enabled()) {
            run();
            state.select(state.selected());
        }
    };
    state.workspace.commands.add(std::move(command));
}

/// A command that is one edit of the selected keys.
void add_key_edit(TimelineState& state, Command command, Document::Change change) {
    command.scope = Panel::timeline;
    command.enabled = [&state] { return !state.selected().empty(); };
    command.run = [&state, label = command.name, change = std::move(change)] {
        state.workspace.edit(label, change);
    };
    add_timeline_command(state, std::move(command));
}

/// A command that is one edit of the chosen curves.
void add_curve_edit(TimelineState& state, Command command,
                    std::function<void(Scene&, std::span<const CurveRef>)> change) {
    command.group = 40;
    if (!command.enabled) {
        command.enabled = [&state] { return !state.subject().empty(); };
    }
    command.run = [&state, label = command.name, change = std::move(change)] {
        const std::vector<CurveRef> curves = state.chosen_curves();
        state.workspace.edit(label, [&](Scene& scene, Selection&) { change(scene, curves); });
    };
    add_timeline_command(state, std::move(command));
}

/// A menu ticks the mode of the first selected key, or of the first chosen curve.
std::function<bool()> first_key_is(const TimelineState& state,
                                   std::function<bool(const Key&)> test) {
    return [&state, test = std::move(test)] {
        const Scene& scene = state.workspace.scene();
        if (state.selected().empty()) {
            return false;
        }
        const auto [curve, key] = state.selected().front();
        return key < KeyTimes(scene, curve).size() &&
               test(stored_key(channel_of(scene, curve), curve.component, key));
    };
}

std::optional<CurveRef> first_chosen(const TimelineState& state) {
    if (state.subject().empty()) {
        return std::nullopt;
    }
    const CurveRef curve =
        state.selected().empty() ? state.subject().front().ref : state.selected().front().curve;
    return KeyTimes(state.workspace.scene(), curve).empty() ? std::nullopt : std::optional(curve);
}

std::function<bool()> first_curve_is(const TimelineState& state,
                                     std::function<bool(const Curve&)> test) {
    return [&state, test = std::move(test)] {
        const auto curve = first_chosen(state);
        const Curves* curves =
            curve ? channel_of(state.workspace.scene(), *curve).curves() : nullptr;
        return curves ? test((*curves)[curve->component]) : curve && test(Curve{});
    };
}

Command choice_of(const char* submenu, std::string_view label, const char* help) {
    return {.name = choice_command(submenu, label),
            .menu = submenu,
            .label = std::string(label),
            .group = 30,
            .help = help};
}

void add_keying_commands(TimelineState& state) {
    Workspace& workspace = state.workspace;
    add_timeline_command(state,
                         {.name = "Auto-key",
                          .group = 10,
                          .icon = icon::record,
                          .help = "While on, every change to a value keys it at the playhead.",
                          .shortcut = "Shift+I",
                          .run = [&] { workspace.auto_key = !workspace.auto_key; },
                          .checked = [&] { return workspace.auto_key; }});
    const auto key_nodes = [&workspace] {
        const Keying keying = workspace.keying();
        workspace.edit("Key transform", [&](Scene& scene, Selection& selection) {
            for (const NodeId node : std::vector(selection.nodes)) {
                for (const auto property :
                     {Property::translation, Property::rotation, Property::scale}) {
                    add_key(scene, selection, keying, {node, property});
                }
            }
        });
    };
    add_timeline_command(state, {.name = "Key transform",
                                 .group = 10,
                                 .icon = icon::key,
                                 .help = "Key where the selected nodes are, at the playhead.",
                                 .shortcut = "I",
                                 .run = key_nodes,
                                 .enabled = [&] { return !workspace.selection().nodes.empty(); }});
    const auto key_curves = [&] {
        const std::vector<CurveRef> curves = state.chosen_curves();
        workspace.edit("Add keys", [&](Scene& scene, Selection& selection) {
            insert_keys(scene, selection, curves, workspace.timeline.time());
        });
    };
    add_timeline_command(state, {.name = "Add keys at playhead",
                                 .group = 10,
                                 .icon = icon::plus,
                                 .help = "Key the curves in hand, without changing their shape.",
                                 .shortcut = "K",
                                 .scope = Panel::timeline,
                                 .run = key_curves,
                                 .enabled = [&] { return !state.subject().empty(); }});
}

void add_clipboard_commands(TimelineState& state) {
    Workspace& workspace = state.workspace;
    const auto clipboard = std::make_shared<KeyClipboard>();
    const auto copy = [&state, clipboard](const Scene& scene, const Selection& selection) {
        *clipboard = {copy_keys(scene, selection), selection.active(), state.picked()};
    };
    add_key_edit(state, {.name = "Cut keys", .group = 20, .icon = icon::cut, .shortcut = "Ctrl+X"},
                 [copy](Scene& scene, Selection& selection) {
                     copy(scene, selection);
                     delete_keys(scene, selection);
                 });
    add_key_edit(
        state, {.name = "Copy keys", .group = 20, .icon = icon::copy, .shortcut = "Ctrl+C"}, copy);
    const auto paste = [&state, &workspace, clipboard] {
        PastePlace place{workspace.timeline.time(), workspace.clips()};
        if (workspace.selection().active() != clipboard->node) {
            place.node = workspace.selection().active();
        }
        if (state.picked() != clipboard->picked && state.subject().size() == 1) {
            place.curve = state.subject().front().ref;
        }
        workspace.edit("Paste keys", [&](Scene& scene, Selection& selection) {
            paste_keys(scene, selection, clipboard->keys, place);
        });
    };
    add_timeline_command(
        state,
        {.name = "Paste keys",
         .group = 20,
         .icon = icon::paste,
         .help = "At the playhead, and on another node or curve if you have picked one since.",
         .shortcut = "Ctrl+V",
         .scope = Panel::timeline,
         .run = paste,
         .enabled = [clipboard] { return !clipboard->keys.empty(); }});
    add_key_edit(
        state,
        {.name = "Duplicate keys",
         .group = 20,
         .icon = icon::duplicate,
         .help = "The copies start at the playhead if it is past the keys, else just after them.",
         .shortcut = "Ctrl+D"},
        [&workspace](Scene& scene, Selection& selection) {
            const TimeRange range = *time_range_of(scene, selection.keys);
            const double now = workspace.timeline.time();
            const bool past = now > range.end - time_slack(now) && !same_time(now, range.start);
            duplicate_keys(scene, selection,
                           past ? now - range.start : range.length() + 1 / scene.fps);
        });
    add_key_edit(state,
                 {.name = "Delete keys",
                  .group = 20,
                  .icon = icon::trash,
                  .shortcut = "Delete or Backspace"},
                 delete_keys);
}

void select_every_key(TimelineState& state, const std::function<bool(const CurveRef&)>& wanted) {
    std::vector<ListedCurve> curves = state.editable();
    std::ranges::sort(curves, {}, &ListedCurve::ref);
    std::vector<KeyRef> keys;
    for (const ListedCurve& curve : curves) {
        const std::uint32_t count =
            wanted(curve.ref) ? KeyTimes(state.workspace.scene(), curve.ref).size() : 0;
        for (std::uint32_t key = 0; key < count; ++key) {
            keys.push_back({curve.ref, key});
        }
    }
    state.select(std::move(keys));
}

void add_selection_commands(TimelineState& state) {
    const auto add = [&](const char* name, const char* shortcut, std::function<void()> run) {
        add_timeline_command(state, {.name = name,
                                     .menu = "Select",
                                     .group = 25,
                                     .shortcut = shortcut,
                                     .scope = Panel::timeline,
                                     .run = std::move(run),
                                     .enabled = [&] { return !state.subject().empty(); }});
    };
    add("Select all keys", "Ctrl+A",
        [&] { select_every_key(state, [](const CurveRef&) { return true; }); });
    add("Select whole curves", "L", [&] {
        const std::vector<CurveRef> chosen = state.chosen_curves();
        select_every_key(state, [&](const CurveRef& curve) {
            return std::ranges::binary_search(chosen, curve);
        });
    });
    add("Select no keys", "Ctrl+Shift+A", [&] { state.select({}); });
}

void add_timing_commands(TimelineState& state) {
    const auto timing = [](const char* name, const char* shortcut = "") {
        return Command{
            .name = name, .menu = "Timing", .group = 25, .shortcut = shortcut, .repeats = true};
    };
    for (const int way : {-1, 1}) {
        add_key_edit(state,
                     way < 0 ? timing("Move keys a frame earlier", "Ctrl+Left")
                             : timing("Move keys a frame later", "Ctrl+Right"),
                     [way](Scene& scene, Selection& selection) {
                         const double start = time_range_of(scene, selection.keys)->start;
                         retime_keys(scene, selection,
                                     {.shift = std::max(way / scene.fps, std::min(-start, 0.0))});
                     });
    }
    add_key_edit(state, timing("Put keys on whole frames"), snap_keys);
    add_key_edit(state, timing("Reverse keys in time"), [](Scene& scene, Selection& selection) {
        const TimeRange range = *time_range_of(scene, selection.keys);
        retime_keys(scene, selection, {.scale = -1, .pivot = (range.start + range.end) / 2});
    });
}

void add_shape_commands(TimelineState& state) {
    constexpr std::array tangent_help{
        "Smooth, and never overshoots.",
        "Smooth, along the line between the neighbouring keys.",
        "Catmull-Rom with three numbers to adjust, under Type exact numbers.",
        "So smooth that acceleration is continuous too.",
        "Comes to rest at the key.",
        "Two handles that stay in line.",
        "Two handles that move apart, for a corner."};
    for (std::size_t index = 0; index < interp_labels.size(); ++index) {
        const auto interp = static_cast<Interp>(index);
        Command command = choice_of("Interpolation", interp_labels[index],
                                    "The shape of the curve from each selected key to the next.");
        command.checked = first_key_is(state, [=](const Key& key) { return key.interp == interp; });
        add_key_edit(state, std::move(command), [=](Scene& scene, Selection& selection) {
            set_interp(scene, selection.keys, interp);
        });
    }
    for (std::size_t index = 0; index < tangent_labels.size(); ++index) {
        const auto tangent = static_cast<Tangent>(index);
        Command command = choice_of("Tangents", tangent_labels[index], tangent_help.at(index));
        command.checked =
            first_key_is(state, [=](const Key& key) { return key.tangent == tangent; });
        add_key_edit(state, std::move(command), [=](Scene& scene, Selection& selection) {
            set_tangent(scene, selection.keys, tangent);
        });
    }
    for (const bool free : {false, true}) {
        Command command =
            choice_of("Handles", handle_labels.at(free ? 1 : 0),
                      free ? "Dragging a handle sets its slope and its length."
                           : "Dragging a handle sets its slope, which glTF keeps exactly.");
        command.checked =
            first_key_is(state, [=](const Key& key) { return has_free_handles(key) == free; });
        add_key_edit(state, std::move(command), [=](Scene& scene, Selection& selection) {
            set_free_handles(scene, selection.keys, free);
        });
    }
    for (const Easing& easing : easing_presets()) {
        add_key_edit(state,
                     choice_of("Easing", easing.name, "Shape the curve between the selected keys."),
                     [shape = easing.shape](Scene& scene, Selection& selection) {
                         apply_easing(scene, selection, shape);
                     });
    }
}

void add_curve_commands(TimelineState& state) {
    for (const TimeSide side : {TimeSide::before, TimeSide::after}) {
        const bool before = side == TimeSide::before;
        for (std::size_t index = 0; index < extrapolation_labels.size(); ++index) {
            const auto mode = static_cast<Extrapolation>(index);
            Command command =
                choice_of(before ? "Before first key" : "After last key",
                          extrapolation_labels[index], "What the curve does outside its keys.");
            command.checked = first_curve_is(state, [=](const Curve& curve) {
                return (before ? curve.before : curve.after) == mode;
            });
            add_curve_edit(state, std::move(command),
                           [=](Scene& scene, std::span<const CurveRef> curves) {
                               set_extrapolation(scene, curves, side, mode);
                           });
        }
    }
    const auto is_bspline =
        first_curve_is(state, [](const Curve& curve) { return curve.basis == Basis::bspline; });
    const auto chosen_is_quaternion = [&state](bool wanted) {
        return [&state, wanted] {
            const auto curve = first_chosen(state);
            return curve &&
                   holds_quaternions(channel_of(state.workspace.scene(), *curve)) == wanted;
        };
    };
    add_curve_edit(state,
                   {.name = "Keys as B-spline points",
                    .help = "The curve is drawn towards its keys, not through them, and is C2.",
                    .enabled = chosen_is_quaternion(false),
                    .checked = is_bspline},
                   [is_bspline](Scene& scene, std::span<const CurveRef> curves) {
                       set_basis(scene, curves, is_bspline() ? Basis::keys : Basis::bspline);
                   });
    add_curve_edit(
        state,
        {.name = "Convert quaternions to Euler angles",
         .help = "Each angle gets keys of its own, and can make whole turns between two.",
         .enabled = chosen_is_quaternion(true)},
        convert_to_euler);
    add_timeline_command(state,
                         {.name = "Delete curves",
                          .group = 40,
                          .icon = icon::trash,
                          .help = "Remove every key of the curves in hand.",
                          .run =
                              [&state] {
                                  state.workspace.commands.named("Select whole curves").run();
                                  state.workspace.edit("Delete curves", delete_keys);
                              },
                          .enabled = [&state] { return !state.subject().empty(); }});
}

}  // namespace

void add_key_commands(TimelineState& state) {
    add_keying_commands(state);
    add_clipboard_commands(state);
    add_selection_commands(state);
    add_timing_commands(state);
    add_shape_commands(state);
    add_curve_commands(state);
}

}  // namespace keyline
