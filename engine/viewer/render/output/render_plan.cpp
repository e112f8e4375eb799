#include "viewer/render/output/render_plan.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <system_error>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/base/limits.hpp>
#include <keyline/base/text.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/render/output/video_encoder.hpp"

namespace keyline {
namespace {

/// How long a turntable takes about something that does not move.
constexpr double still_turn_seconds = 6;
/// A GIF counts time in hundredths of a second, and browsers slow down a frame of only one.
constexpr double fastest_gif = 50;
/// Durations come from floats, so one may overshoot a whole number of frames by this much.
constexpr double frame_slack = 1e-3;

struct NumberPattern {
    std::size_t start = 0;
    std::size_t length = 0;
    int digits = 1;
};

std::optional<NumberPattern> number_pattern(const std::string& name) {
    const auto in_range = [&](std::size_t at, char least, char most) {
        return at < name.size() && name[at] >= least && name[at] <= most;
    };
    for (std::size_t at = name.rfind('%'); at != std::string::npos;
         at = at == 0 ? std::string::npos : name.rfind('%', at - 1)) {
        if (in_range(at + 1, '0', '0') && in_range(at + 2, '1', '9') &&
            in_range(at + 3, 'd', 'd')) {
            return NumberPattern{at, 4, name[at + 2] - '0'};
        }
        if (in_range(at + 1, 'd', 'd') && !in_range(at + 2, 'a', 'z')) {
            return NumberPattern{at, 2, 1};
        }
    }
    return std::nullopt;
}

FrameSpan default_frames(const RenderPlan& plan) {
    const RenderRequest& request = plan.request;
    if (plan.kind == OutputKind::picture) {
        return {};
    }
    if (request.time && !request.turntable) {
        const std::int64_t frame = std::llround(*request.time * *request.fps);
        return {frame, frame};
    }
    return frames_between(0, plan.whole_seconds, *request.fps);
}

}  // namespace

FrameSpan frames_between(double start, double end, double fps) {
    const std::int64_t first = std::llround(std::ceil(start * fps - frame_slack));
    const std::int64_t after = std::llround(std::ceil(end * fps - frame_slack));
    return {first, std::max(first, after - 1)};
}

std::optional<OutputKind> output_kind(const std::filesystem::path& output) {
    const std::string name = output.filename().string();
    const std::string lower = lower_case(name);
    if (lower.ends_with(".png")) {
        return number_pattern(name) ? OutputKind::numbered_pictures : OutputKind::picture;
    }
    if (lower.ends_with(".mp4")) {
        return OutputKind::mp4;
    }
    if (lower.ends_with(".webm")) {
        return OutputKind::webm;
    }
    return lower.ends_with(".gif") ? std::optional(OutputKind::gif) : std::nullopt;
}

std::filesystem::path numbered_file(const std::filesystem::path& output, std::int64_t frame) {
    std::string name = output.filename().string();
    if (const auto pattern = number_pattern(name)) {
        name.replace(pattern->start, pattern->length,
                     fmt::format("{:0{}}", frame, pattern->digits));
    }
    return output.parent_path() / name;
}

std::string request_problem(const RenderRequest& request) {
    const std::optional<OutputKind> kind = output_kind(request.output);
    const auto [width, height] = request.size;
    if (!kind) {
        return fmt::format("\"{}\" has to end in .png, .mp4, .webm or .gif",
                           request.output.string());
    }
    if (std::min(width, height) < 1 || std::max(width, height) > int{limits::picture_side}) {
        return fmt::format("a picture's sides have to be from 1 to the limit of {} pixels",
                           limits::picture_side);
    }
    if (request.frames && request.frames->count() < 1) {
        return "the last frame comes before the first";
    }
    if (request.frames && request.frames->count() > 1 && kind == OutputKind::picture) {
        return "one PNG holds one frame; put a number pattern in its name, as in out_%04d.png";
    }
    if (request.options.transparent && kind == OutputKind::mp4) {
        return "an MP4 cannot be transparent; a PNG, a WebM or a GIF can";
    }
    return {};
}

RenderPlan plan_render(const Scene& scene, RenderRequest request) {
    if (const std::string problem = request_problem(request); !problem.empty()) {
        throw Error(problem);
    }
    if (request.camera != no_id && !scene.nodes[request.camera].camera) {
        throw Error(fmt::format("\"{}\" is not a camera", display_name(scene, request.camera)));
    }
    if (request.camera == no_id && !request.view && !request.named_view) {
        const std::vector<NodeId> cameras = cameras_of(scene);
        request.camera = cameras.empty() || request.turntable ? no_id : cameras.front();
    }
    request.options.thin_paths = request.thin_paths.value_or(request.camera == no_id);
    request.fps = request.fps.value_or(scene.fps);

    RenderPlan plan{.request = request, .kind = *output_kind(request.output)};
    for (const ClipId clip : request.clips) {
        plan.clip_seconds = std::max(plan.clip_seconds, duration_of(scene.clips[clip]));
    }
    const bool held = request.time && plan.kind != OutputKind::picture;
    const bool still = plan.clip_seconds <= 0 || held;
    plan.whole_seconds =
        request.turntable && still ? still_turn_seconds : plan.clip_seconds * request.loops;

    if (plan.kind == OutputKind::gif && *request.fps > fastest_gif && !request.frames) {
        plan.request.fps = fastest_gif;
        plan.notices.push_back(
            fmt::format("a GIF shows at most {0} frames a second, so it has {0}", fastest_gif));
    } else if (plan.kind == OutputKind::gif && *request.fps > fastest_gif) {
        plan.notices.push_back(
            fmt::format("browsers slow down a GIF of more than {} frames a second", fastest_gif));
    }
    plan.request.frames = request.frames ? *request.frames : default_frames(plan);
    limits::enforce(static_cast<std::size_t>(plan.request.frames->count()), most_frames, "frames");

    const PixelSize even{request.size.width + request.size.width % 2,
                         request.size.height + request.size.height % 2};
    if ((plan.kind == OutputKind::mp4 || plan.kind == OutputKind::webm) && even != request.size) {
        plan.request.size = even;
        plan.notices.push_back(fmt::format("a video needs even sides, so {}x{} becomes {}x{}",
                                           request.size.width, request.size.height, even.width,
                                           even.height));
    }
    return plan;
}

void check_can_write(const RenderPlan& plan) {
    const std::filesystem::path& output = plan.request.output;
    const std::filesystem::path folder = output.has_parent_path() ? output.parent_path() : ".";
    const auto refuse = [&](const std::string& cause) {
        throw Error(Message{.file = output.string(), .cause = "cannot be written: " + cause});
    };
    std::error_code ignored;
    const bool exists = std::filesystem::exists(output, ignored);
    if (exists && !std::filesystem::is_regular_file(output, ignored)) {
        refuse("it is not a regular file");
    }
    if (::access(folder.c_str(), W_OK) != 0 || (exists && ::access(output.c_str(), W_OK) != 0)) {
        refuse(std::generic_category().message(errno));
    }
    if (is_video(plan.kind) && !has_ffmpeg()) {
        throw Error(Message{.file = output.string(),
                            .cause = "a video needs the program ffmpeg, which is not installed or "
                                     "not on the PATH; numbered PNGs need nothing"});
    }
}

}  // namespace keyline
