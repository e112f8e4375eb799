#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <keyline/analysis/check.hpp>

#include "viewer/ui/workspace.hpp"

namespace keyline {

/// Lists the faults of the open scene, and marks them on the timeline. It checks again in the
/// background once edits have paused, and does nothing while the scene stays the same.
class ProblemsPanel {
public:
    explicit ProblemsPanel(Workspace& workspace);

    /// Call on every frame.
    void update();
    void draw();
    /// Errors and warnings.
    [[nodiscard]] std::size_t count() const { return count_; }

private:
    /// The findings of one kind, the gravest first.
    struct Group {
        FaultKind kind = FaultKind::pop;
        std::vector<Finding> findings;
        bool fixable = false;
    };

    [[nodiscard]] bool fresh() const { return checked_ == workspace_.document.revision(); }
    [[nodiscard]] bool can_fix() const { return fresh() && !fixing_.running(); }
    void take(const Scene& scene, Revision revision, const std::vector<Finding>& findings);
    void mark_timeline();
    void go_to(const Finding& finding);
    void fix(const std::string& label, std::span<const Finding> findings);
    void draw_group(const Group& group);
    void draw_finding(const Finding& finding);

    Workspace& workspace_;
    Scene scene_;  ///< that was checked, which the findings' ids refer to
    Revision checked_ = 0;
    Revision started_ = 0;
    Revision seen_ = 0;
    double seen_at_ = 0;
    Job checking_;
    Job fixing_;
    std::vector<Group> groups_;
    std::size_t count_ = 0;
    std::optional<std::vector<ClipId>> marked_;
    std::optional<Finding> picked_;
};

}  // namespace keyline
