#pragma once

#include <memory>

namespace keyline {

class Workspace;

/// All that is below the viewport: the transport bar, the ruler, the graph editor and the dope
/// sheet, with the commands for playback, keys and clips.
class TimelineArea {
public:
    explicit TimelineArea(Workspace& workspace);
    ~TimelineArea();
    TimelineArea(const TimelineArea&) = delete;
    TimelineArea& operator=(const TimelineArea&) = delete;

    /// Fills the current ImGui window, which should have no padding and no scrolling of its own.
    void draw();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace keyline
