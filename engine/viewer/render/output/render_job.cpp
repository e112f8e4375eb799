#include "viewer/render/output/render_job.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <optional>
#include <thread>
#include <utility>

#include <fmt/core.h>

#include <keyline/io/files.hpp>

#include "viewer/render/offscreen.hpp"
#include "viewer/render/output/frame_source.hpp"
#include "viewer/render/output/video_encoder.hpp"

namespace keyline {
namespace {

/// Packs and writes one PNG at a time, on another thread.
class PngWriter {
public:
    void add(std::filesystem::path file, Bitmap bitmap) {
        finish();
        worker_ = std::jthread([this, file = std::move(file), bitmap = std::move(bitmap)] {
            try {
                write_file(file, encode_png(bitmap));
            } catch (...) {
                failure_ = std::current_exception();
            }
        });
    }

    void finish() {
        worker_ = {};
        if (failure_) {
            std::rethrow_exception(failure_);
        }
    }

private:
    std::exception_ptr failure_;
    std::jthread worker_;
};

}  // namespace

Warnings render_to_files(const Scene& scene, const RenderPlan& plan, const Progress& progress) {
    check_can_write(plan);
    const FrameSpan frames = *plan.request.frames;
    double done = 0;
    const auto report_part = [&](double part) {
        report(progress, (done + part) / static_cast<double>(frames.count()));
    };

    std::optional<VideoEncoder> video;
    if (is_video(plan.kind)) {
        video.emplace(plan, [&] { report_part(0); });
    }
    PngWriter pictures;
    const OffscreenContext context;
    FrameSource source(scene, plan);
    for (std::int64_t frame = frames.first; frame <= frames.last; ++frame) {
        report_part(0);
        Bitmap bitmap = source.draw(frame, report_part);
        ++done;
        report_part(0);
        if (video) {
            video->add(bitmap);
        } else {
            pictures.add(numbered_file(plan.request.output, frame), std::move(bitmap));
        }
    }
    if (video) {
        video->finish();
    }
    pictures.finish();
    return source.take_warnings();
}

std::string render_status(const RenderPlan& plan, double fraction, double elapsed_seconds) {
    if (fraction >= 1) {
        return "finishing";
    }
    const std::int64_t count = plan.request.frames->count();
    const auto drawn = static_cast<std::int64_t>(fraction * static_cast<double>(count) + 1e-6);
    std::string status = fmt::format("frame {} of {}", std::min(drawn + 1, count), count);
    if (fraction > 0) {
        const long left = std::lround(std::ceil(elapsed_seconds * (1 - fraction) / fraction));
        status += fmt::format(", {}:{:02} left", left / 60, left % 60);
    }
    return status;
}

}  // namespace keyline
