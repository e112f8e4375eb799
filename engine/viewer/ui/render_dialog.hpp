#pragma once

#include <memory>

namespace keyline {

class Workspace;

/// Renders the open scene to pictures or a video while the window stays in use. It registers the
/// command that opens it, in the File menu.
class RenderDialog {
public:
    explicit RenderDialog(Workspace& workspace);
    ~RenderDialog();
    RenderDialog(const RenderDialog&) = delete;
    RenderDialog& operator=(const RenderDialog&) = delete;

    /// Call it once a frame, outside any panel: it makes its own window when it is open.
    void draw();

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace keyline
