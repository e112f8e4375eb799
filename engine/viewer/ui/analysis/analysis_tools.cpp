#include "viewer/ui/analysis/analysis_tools.hpp"

#include "viewer/ui/analysis/camera_tools.hpp"
#include "viewer/ui/analysis/problems_panel.hpp"
#include "viewer/ui/analysis/simplify_dialog.hpp"

namespace keyline {

struct AnalysisTools::Tools {
    explicit Tools(Workspace& workspace)
        : simplify(workspace), problems(workspace), camera(workspace) {}

    SimplifyDialog simplify;
    ProblemsPanel problems;
    CameraTools camera;
};

AnalysisTools::AnalysisTools(Workspace& workspace) : tools_(std::make_unique<Tools>(workspace)) {}

AnalysisTools::~AnalysisTools() = default;

void AnalysisTools::draw_problems() {
    tools_->problems.draw();
}

std::size_t AnalysisTools::problem_count() const {
    return tools_->problems.count();
}

void AnalysisTools::draw_dialogs() {
    tools_->simplify.draw();
    tools_->camera.draw();
    tools_->problems.update();
}

}  // namespace keyline
