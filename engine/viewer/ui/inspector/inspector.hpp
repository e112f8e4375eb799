#pragma once

#include <cstdint>

#include <keyline/base/ids.hpp>

namespace keyline {

class AnalysisTools;
class Workspace;

/// The right panel, with tabs for the selected node, the scene and the problems found.
class Inspector {
public:
    Inspector(Workspace& workspace, AnalysisTools& analysis);

    void draw();

private:
    enum class Tab : std::uint8_t { node, scene, problems };

    void draw_tabs();

    Workspace& workspace_;
    AnalysisTools& analysis_;
    Tab tab_ = Tab::scene;
    NodeId last_active_ = no_id;
};

}  // namespace keyline
