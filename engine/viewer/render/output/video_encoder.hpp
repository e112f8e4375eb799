#pragma once

#include <functional>
#include <memory>

#include <keyline/io/images.hpp>

#include "viewer/render/output/render_plan.hpp"

namespace keyline {

/// Whether there is a program called ffmpeg on the PATH.
bool has_ffmpeg();

/// Feeds frames to ffmpeg, which encodes one while the next is drawn. It writes to a file that has
/// no name, so the output's own name never reaches it, and however the job ends nothing
/// half-written is left. All here throw an Error that names the output and quotes ffmpeg.
class VideoEncoder {
public:
    /// `while_waiting` is called several times a second during any wait, and may throw.
    VideoEncoder(const RenderPlan& plan, std::function<void()> while_waiting);
    /// Stops ffmpeg if it still runs.
    ~VideoEncoder();
    VideoEncoder(const VideoEncoder&) = delete;
    VideoEncoder& operator=(const VideoEncoder&) = delete;

    /// `frame` must have the plan's size.
    void add(const Bitmap& frame);
    /// Waits for the last frames to be encoded, and writes the output.
    void finish();

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace keyline
