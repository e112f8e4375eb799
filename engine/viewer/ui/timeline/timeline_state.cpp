#include "viewer/ui/timeline/timeline_state.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <utility>

#include <fmt/core.h>

#include <keyline/scene/tree.hpp>

#include "viewer/edit/keys/angles.hpp"
#include "viewer/edit/keys/channel_access.hpp"

namespace keyline {
namespace {

constexpr std::array timeline_option_names{"timeline.dope_sheet",   "timeline.seconds",
                                           "timeline.snap",         "timeline.velocity",
                                           "timeline.acceleration", "timeline.continuity"};

/// Seconds shown while there is nothing to go by.
constexpr double empty_timeline = 4;
/// With up to this many nodes, listed or newly selected, their rows open by themselves.
constexpr std::size_t few_nodes = 3;

void mark_curves(std::set<CurveName>& marked, std::span<const ListedCurve> curves, bool on) {
    for (const ListedCurve& curve : curves) {
        if (on) {
            marked.insert(curve.name());
        } else {
            marked.erase(curve.name());
        }
    }
}

}  // namespace

bool is_angle(Property property) {
    return property == Property::rotation || property == Property::quaternion ||
           property == Property::follow_roll || property == Property::camera_fov ||
           property == Property::light_inner_angle || property == Property::light_outer_angle;
}

ImU32 curve_color(const ListedCurve& curve) {
    const Property property = curve.target.property;
    const std::uint32_t component = curve.ref.component;
    // Rotation and scale take colours near the axes' own, so that nine curves can be told apart.
    if (property == Property::rotation || property == Property::quaternion) {
        return theme::series.at(std::array{3U, 4U, 5U}.at(component));
    }
    if (property == Property::scale) {
        return theme::series.at(std::array{2U, 0U, 1U}.at(component));
    }
    if (width_of(property) > 1) {
        return theme::axes.at(component);
    }
    return theme::series.at((static_cast<std::size_t>(property) + component) %
                            theme::series.size());
}

TimelineState::TimelineState(Workspace& shared) : workspace(shared) {
    workspace.on_open([this](Opening how) {
        stale_ = true;
        shown_.clear();
        if (how == Opening::fresh) {
            forget();
        }
    });
}

void TimelineState::forget() {
    filter.clear();
    open_.clear();
    picked_.clear();
    hidden_.clear();
    locked_.clear();
    nodes_.clear();
    scroll = 0;
    fresh_ = true;
}

void TimelineState::update() {
    const std::vector<ClipId>& clips = workspace.clips();
    const bool relisted = list_.update(workspace.scene(), clips, filter);
    // The first key makes the first clip, and a new clip has nothing to frame: the view stays.
    const bool other_clips =
        fresh_ || (clips != clips_ && !clips_.empty() && !list_.times().empty());
    const bool other_nodes = workspace.selection().nodes != nodes_;
    if (other_clips) {
        axis.frame(whole_range());
    }
    if (other_clips || other_nodes || filter != filter_seen_) {
        ++subject_changes_;
        stale_ = true;
    }
    clips_ = clips;
    filter_seen_ = filter;
    fresh_ = false;
    if (other_nodes) {
        follow_selected_nodes();
    }
    if (shown_.size() > 4 * most_graphed) {
        shown_.clear();
    }

    const bool rearranged = std::exchange(stale_, false) || relisted;
    if (rearranged) {
        pointed = {};
        find_subject();
        lay_out_rows();
    }
    if (other_nodes) {
        const auto row = std::ranges::find_if(rows_, [&](const ChannelRow& candidate) {
            return !nodes_.empty() &&
                   list_.groups()[candidate.group].name.target.node == nodes_.back();
        });
        row_to_reveal =
            row == rows_.end() ? no_id : static_cast<std::uint32_t>(row - rows_.begin());
    }
    if (rearranged ||
        selection_seen_ != std::tuple(workspace.document.revision(), selected().size())) {
        drop_missing_keys(workspace.scene(), workspace.selection());
        if (rearranged) {
            keep_editable_keys();
        }
        find_selected_times();
    }
}

void TimelineState::follow_selected_nodes() {
    nodes_ = workspace.selection().nodes;
    picked_.clear();
    for (const ClipId clip : clips_) {
        for (const NodeId node :
             std::span(nodes_).first(nodes_.size() <= few_nodes ? nodes_.size() : 0)) {
            open_.try_emplace(CurveName{clip, {.node = node}}, true);
        }
    }
}

void TimelineState::find_subject() {
    const auto take = [&](const auto& wanted) {
        std::ranges::copy_if(list_.curves(), std::back_inserter(subject_), wanted);
    };
    std::vector<bool> marked(workspace.scene().nodes.size());
    const auto is_marked = [&](const ListedCurve& curve) {
        return curve.target.node != no_id && marked[curve.target.node];
    };
    subject_.clear();
    if (!picked_.empty()) {
        take([&](const ListedCurve& curve) { return picked_.contains(curve.name()); });
    }
    if (subject_.empty() && !nodes_.empty()) {
        for (const NodeId node : nodes_) {
            marked[node] = true;
        }
        take(is_marked);
    }
    if (subject_.empty() && !nodes_.empty()) {
        for (const NodeId node : tree_order(workspace.scene())) {
            const NodeId parent = workspace.scene().nodes[node].parent;
            marked[node] = marked[node] || (parent != no_id && marked[parent]);
        }
        take(is_marked);
    }
    if (subject_.empty()) {
        subject_.assign(list_.curves().begin(), list_.curves().end());
    }
    graphed_.clear();
    for (const ListedCurve& curve : subject_) {
        if (graphed_.size() < most_graphed && !hidden(curve)) {
            graphed_.push_back(curve);
        }
    }
}

void TimelineState::lay_out_rows() {
    rows_.clear();
    for (std::uint32_t index = 0; index < list_.groups().size(); ++index) {
        const CurveGroup& group = list_.groups()[index];
        rows_.push_back({index});
        for (std::uint32_t curve = 0; curve < (is_open(group) ? group.count : 0); ++curve) {
            rows_.push_back({index, group.first + curve});
        }
    }
}

/// No command may change a key that the user cannot see or has locked.
void TimelineState::keep_editable_keys() {
    if (selected().empty()) {
        return;
    }
    std::vector<CurveRef> open;
    for (const ListedCurve& curve : editable()) {
        open.push_back(curve.ref);
    }
    std::ranges::sort(open);
    std::erase_if(workspace.selection().keys,
                  [&](const KeyRef& ref) { return !std::ranges::binary_search(open, ref.curve); });
}

void TimelineState::find_selected_times() {
    selection_seen_ = {workspace.document.revision(), selected().size()};
    selected_times_.clear();
    std::span<const KeyRef> keys = selected();
    std::size_t last_run = 0;
    while (!keys.empty()) {
        const auto run = keys_on(keys, keys.front().curve);
        const KeyTimes times(workspace.scene(), run.front().curve);
        const auto earlier = std::span(selected_times_).last(last_run);
        const auto time_of = [&](const KeyRef& ref) { return times[ref.key]; };
        // Curves are mostly keyed alike, which leaves little to sort.
        if (!std::ranges::equal(run, earlier, {}, time_of)) {
            std::ranges::transform(run, std::back_inserter(selected_times_), time_of);
            last_run = run.size();
        }
        keys = keys.subspan(run.size());
    }
    std::ranges::sort(selected_times_);
    selected_times_.erase(std::unique(selected_times_.begin(), selected_times_.end()),
                          selected_times_.end());
}

bool TimelineState::option(TimelineOption which) const {
    return workspace.settings.flag(timeline_option_names.at(static_cast<std::size_t>(which)),
                                   which == TimelineOption::snap);
}

void TimelineState::set_option(TimelineOption which, bool on) {
    workspace.settings.set_flag(timeline_option_names.at(static_cast<std::size_t>(which)), on);
    stale_ = true;
    if (which != TimelineOption::dope_sheet || on) {
        return;
    }
    // Keys that were selected in the dope sheet bring their curves to the graph.
    std::set<CurveName> keyed;
    for (const ListedCurve& curve : list_.curves()) {
        if (!keys_on(selected(), curve.ref).empty()) {
            keyed.insert(curve.name());
        }
    }
    const auto in_graph = std::ranges::count_if(
        graphed_, [&](const ListedCurve& curve) { return keyed.contains(curve.name()); });
    if (in_graph < std::ssize(keyed)) {
        pick(std::move(keyed));
    }
}

double TimelineState::snapped(double time) const {
    const double fps = workspace.scene().fps;
    return option(TimelineOption::snap) ? std::round(time * fps) / fps : time;
}

double TimelineState::units_per_second() const {
    return option(TimelineOption::seconds) ? 1 : workspace.scene().fps;
}

std::string TimelineState::format_time(double time) const {
    if (option(TimelineOption::seconds)) {
        return fmt::format("{:.2f} s", time);
    }
    const double frame = time * workspace.scene().fps;
    return format_to_step(frame, std::abs(frame - std::round(frame)) < 0.05 ? 1 : 0.1);
}

TimeRange TimelineState::whole_range() const {
    TimeRange range{0, workspace.evaluator().duration()};
    if (!list_.times().empty()) {
        range = {std::min(0.0, list_.times().front().time),
                 std::max(range.end, list_.times().back().time)};
    }
    return range.length() > 0 ? range : TimeRange{0, empty_timeline};
}

std::span<const ListedCurve> TimelineState::curves_of(const ChannelRow& row) const {
    return row.curve == no_id ? list_.curves(list_.groups()[row.group])
                              : list_.curves().subspan(row.curve, 1);
}

bool TimelineState::is_open(const CurveGroup& group) const {
    const auto found = open_.find(group.name);
    return found != open_.end() ? found->second : list_.groups().size() <= few_nodes;
}

void TimelineState::set_open(const CurveGroup& group, bool open) {
    open_[group.name] = open;
    stale_ = true;
}

std::vector<ListedCurve> TimelineState::editable() const {
    std::vector<ListedCurve> curves;
    std::ranges::copy_if(option(TimelineOption::dope_sheet) ? list_.curves() : graphed(),
                         std::back_inserter(curves),
                         [&](const ListedCurve& curve) { return !locked(curve); });
    return curves;
}

std::vector<CurveRef> TimelineState::chosen_curves() const {
    std::vector<CurveRef> curves;
    for (std::span<const KeyRef> keys = selected(); !keys.empty();
         keys = keys.subspan(keys_on(keys, curves.back()).size())) {
        curves.push_back(keys.front().curve);
    }
    for (const ListedCurve& curve : subject().first(curves.empty() ? subject_.size() : 0)) {
        if (!locked(curve) && !hidden(curve) && !KeyTimes(workspace.scene(), curve.ref).empty()) {
            curves.push_back(curve.ref);
        }
    }
    std::ranges::sort(curves);
    return curves;
}

void TimelineState::pick(std::set<CurveName> curves) {
    if (curves != picked_) {
        picked_ = std::move(curves);
        ++subject_changes_;
        stale_ = true;
    }
}

bool TimelineState::hidden(const ListedCurve& curve) const {
    return hidden_.contains(curve.name());
}

bool TimelineState::locked(const ListedCurve& curve) const {
    return locked_.contains(curve.name());
}

void TimelineState::set_hidden(std::span<const ListedCurve> curves, bool on) {
    mark_curves(hidden_, curves, on);
    stale_ = true;
}

void TimelineState::set_locked(std::span<const ListedCurve> curves, bool on) {
    mark_curves(locked_, curves, on);
    stale_ = true;
}

const std::vector<KeyRef>& TimelineState::selected() const {
    return workspace.selection().keys;
}

void TimelineState::select(std::vector<KeyRef> keys) {
    sort_key_refs(keys);
    workspace.selection().keys = std::move(keys);
    find_selected_times();
}

const ShownChannel& TimelineState::shown(const CurveRef& curve) const {
    const Scene& scene = workspace.scene();
    const Shared<Channel>& channel = scene.clips[curve.clip].channels.shared(curve.channel);
    const EulerOrder order = euler_order_of(scene, *channel);
    std::unique_ptr<ShownChannel>& entry = shown_[{curve.clip, curve.channel}];
    if (!entry || entry->channel().revision() != channel.revision() || entry->order() != order) {
        entry = std::make_unique<ShownChannel>(channel, order);
    }
    return *entry;
}

}  // namespace keyline
