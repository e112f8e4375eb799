#include "viewer/ui/analysis/background_edit.hpp"

#include <utility>

namespace keyline {

Job edit_in_background(Workspace& workspace, const std::string& label,
                       std::function<JobFinish(Scene&, const Progress&)> change) {
    const auto work = [&workspace, label, change = std::move(change), before = workspace.scene(),
                       revision =
                           workspace.document.revision()](const Progress& progress) -> JobFinish {
        Scene after = before;
        const JobFinish finish = change(after, progress);
        return [&workspace, label, revision, after, finish] {
            if (workspace.document.revision() != revision) {
                workspace.warn(label + " was not done, as the scene changed meanwhile.");
                return;
            }
            const bool done = workspace.edit(label, [&](Scene& scene, Selection& selection) {
                scene = after;
                selection.keys.clear();
                selection.points.clear();
            });
            if (done && finish) {
                finish();
            }
        };
    };
    return workspace.jobs.start(label, work);
}

}  // namespace keyline
