#pragma once

#include <memory>

namespace keyline {

class Workspace;

/// The panel that shows the scene, with its navigation, guides and editing tools.
class Viewport {
public:
    /// Registers the viewport's commands. The OpenGL context must be current while it lives.
    explicit Viewport(Workspace& workspace);
    ~Viewport();
    Viewport(const Viewport&) = delete;
    Viewport& operator=(const Viewport&) = delete;

    /// Fills the current ImGui region, which should have no padding. Call it after the other
    /// panels, so that their edits show on the same frame.
    void draw();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace keyline
