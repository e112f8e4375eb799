#pragma once

#include "viewer/ui/files/file_browser.hpp"

namespace keyline {

/// Draws what is posted to the workspace's prompts, and the progress of its jobs.
class PromptView {
public:
    explicit PromptView(Workspace& workspace) : workspace_(workspace), browser_(workspace) {}

    /// Before any other dialog is drawn, since these go in front.
    void draw_dialogs();
    /// At the foot of the viewport.
    void draw_notices();
    void dismiss_notices();

private:
    void draw_question();

    Workspace& workspace_;
    FileBrowser browser_;
    float notices_height_ = 0;
};

/// The icon of a notice's level, in its colour, with what follows on the same line.
void draw_notice_icon(NoticeLevel level);

}  // namespace keyline
