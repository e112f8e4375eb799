#pragma once

#include <cstddef>
#include <memory>

namespace keyline {

class Workspace;

/// Simplify, the Problems panel and the camera moves, with their commands.
class AnalysisTools {
public:
    explicit AnalysisTools(Workspace& workspace);
    ~AnalysisTools();
    AnalysisTools(const AnalysisTools&) = delete;
    AnalysisTools& operator=(const AnalysisTools&) = delete;

    /// Fills the Problems tab.
    void draw_problems();
    /// Errors and warnings in the latest check, for a badge on that tab.
    [[nodiscard]] std::size_t problem_count() const;

    /// Call on every frame, whichever tab shows: it also keeps the check up to date.
    void draw_dialogs();

private:
    struct Tools;
    std::unique_ptr<Tools> tools_;
};

}  // namespace keyline
