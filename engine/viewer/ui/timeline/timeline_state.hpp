#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "viewer/edit/keys/curve_list.hpp"
#include "viewer/edit/keys/shown_channel.hpp"
#include "viewer/ui/timeline/time_axis.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {

/// The switches of the timeline area that are remembered from one run to the next.
enum class TimelineOption : std::uint8_t {
    dope_sheet,
    seconds,
    snap,
    velocity,
    acceleration,
    continuity
};

/// A row of the channel list and the dope sheet: a node's summary, or one of its curves.
struct ChannelRow {
    std::uint32_t group = 0;
    std::uint32_t curve = no_id;  ///< an index into the listed curves
};

ImU32 curve_color(const ListedCurve& curve);
/// Whether its values are degrees.
bool is_angle(Property property);

/// What the parts of the timeline area share: which curves are listed, graphed and open to edits.
class TimelineState {
public:
    /// More curves than this are an unreadable tangle, and slow to draw.
    static constexpr std::size_t most_graphed = 96;

    explicit TimelineState(Workspace& shared);

    Workspace& workspace;
    TimeAxis axis;
    std::string filter;

    /// Catches up with the scene, the clips and the selection. It is free if none has changed.
    void update();

    [[nodiscard]] bool option(TimelineOption which) const;
    void set_option(TimelineOption which, bool on);

    /// On the nearest frame if snapping is on.
    [[nodiscard]] double snapped(double time) const;
    /// How many of the ruler's units, frames or seconds, make a second.
    [[nodiscard]] double units_per_second() const;
    [[nodiscard]] std::string format_time(double time) const;
    /// From 0, or an earlier key, to the end of the clips or a later key.
    [[nodiscard]] TimeRange whole_range() const;

    [[nodiscard]] const CurveList& list() const { return list_; }
    [[nodiscard]] std::span<const ChannelRow> rows() const { return rows_; }
    [[nodiscard]] std::span<const ListedCurve> curves_of(const ChannelRow& row) const;
    [[nodiscard]] bool is_open(const CurveGroup& group) const;
    void set_open(const CurveGroup& group, bool open);
    /// How far the rows are scrolled, in rows.
    double scroll = 0;
    /// A row for the list to bring into view, or `no_id`.
    std::uint32_t row_to_reveal = no_id;

    /// The curves that were clicked in the list; else those of the selected nodes; else those
    /// below them; else all.
    [[nodiscard]] std::span<const ListedCurve> subject() const { return subject_; }
    /// Those of the subject that are not hidden, up to `most_graphed`.
    [[nodiscard]] std::span<const ListedCurve> graphed() const { return graphed_; }
    /// Counts the times that the user has turned to other curves, which no edit does.
    [[nodiscard]] std::uint64_t subject_changes() const { return subject_changes_; }
    /// Those whose keys the editor in view can select.
    [[nodiscard]] std::vector<ListedCurve> editable() const;
    /// What a command for whole curves acts on: the curves of the selected keys, else the subject.
    [[nodiscard]] std::vector<CurveRef> chosen_curves() const;

    [[nodiscard]] const std::set<CurveName>& picked() const { return picked_; }
    void pick(std::set<CurveName> curves);
    [[nodiscard]] bool hidden(const ListedCurve& curve) const;
    [[nodiscard]] bool locked(const ListedCurve& curve) const;
    void set_hidden(std::span<const ListedCurve> curves, bool on);
    void set_locked(std::span<const ListedCurve> curves, bool on);
    /// The curve under the pointer in the list, for the graph to light up.
    std::span<const ListedCurve> pointed;

    [[nodiscard]] const std::vector<KeyRef>& selected() const;
    /// `keys` may be in any order.
    void select(std::vector<KeyRef> keys);
    /// The times of the selected keys, rising, each once.
    [[nodiscard]] std::span<const double> selected_times() const { return selected_times_; }

    /// Good until the next `update`.
    [[nodiscard]] const ShownChannel& shown(const CurveRef& curve) const;

private:
    void forget();
    void follow_selected_nodes();
    void find_subject();
    void lay_out_rows();
    void keep_editable_keys();
    void find_selected_times();

    CurveList list_;
    std::vector<ChannelRow> rows_;
    std::vector<ListedCurve> subject_;
    std::vector<ListedCurve> graphed_;
    std::map<CurveName, bool> open_;
    std::set<CurveName> picked_;
    std::set<CurveName> hidden_;
    std::set<CurveName> locked_;

    // What the last update saw.
    std::vector<ClipId> clips_;
    std::vector<NodeId> nodes_;
    std::string filter_seen_;
    std::tuple<Revision, std::size_t> selection_seen_;
    bool stale_ = true;
    bool fresh_ = true;

    std::uint64_t subject_changes_ = 0;
    std::vector<double> selected_times_;
    /// By place in the scene. An entry is made anew when its channel has another revision.
    mutable std::map<CurveRef, std::unique_ptr<ShownChannel>> shown_;
};

}  // namespace keyline
