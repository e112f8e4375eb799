#pragma once

#include <optional>
#include <vector>

#include <keyline/analysis/simplify.hpp>

#include "viewer/ui/workspace.hpp"

namespace keyline {

/// A slider for the tolerance, with the result playing in the viewport meanwhile. All the time that
/// it is open is one gesture, so it is one undo step or none.
class SimplifyDialog {
public:
    explicit SimplifyDialog(Workspace& workspace);

    void draw();

private:
    struct Request {
        std::vector<ClipId> clips;
        double tolerance = 0;

        bool operator==(const Request&) const = default;
    };

    void open();
    void close(bool keep);
    [[nodiscard]] Request wanted();
    void keep_up();
    void show(const Request& request, const Scene& simplified, const SimplifyReport& report);
    void draw_clip_choice();
    void draw_tolerance();
    void draw_result(bool fresh);

    Workspace& workspace_;
    bool open_ = false;
    bool all_clips_ = false;
    bool applying_ = false;  ///< Apply was pressed, and the result is on its way
    double size_ = 1;        ///< of the scene, which the slider's range follows
    double tolerance_ = 0;
    Scene original_;
    Revision revision_ = 0;  ///< of the document as this dialog left it
    Job job_;
    std::optional<Request> started_;
    std::optional<Request> shown_;
    SimplifyReport report_;
};

}  // namespace keyline
