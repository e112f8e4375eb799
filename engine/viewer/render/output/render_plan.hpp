// What to render to files, as it is asked for and as it is settled.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <keyline/base/words.hpp>
#include <keyline/scene/scene.hpp>

#include "viewer/render/draw_options.hpp"
#include "viewer/render/view.hpp"

namespace keyline {

enum class OutputKind : std::uint8_t { picture, numbered_pictures, mp4, webm, gif };

constexpr bool is_video(OutputKind kind) {
    return kind != OutputKind::picture && kind != OutputKind::numbered_pictures;
}

/// By the name's ending. A PNG is numbered if its name, not its folder, holds `%04d` or the like,
/// or `%d` with no letter after it; any other `%` is just that.
std::optional<OutputKind> output_kind(const std::filesystem::path& output);

/// `output` with `frame` in place of its number pattern.
std::filesystem::path numbered_file(const std::filesystem::path& output, std::int64_t frame);

/// Views that need no camera. All but `start` hold the whole of the clips.
enum class NamedView : std::uint8_t { whole, start, front, side, top };
template <>
inline constexpr auto words_for<NamedView> = word_list("whole", "start", "front", "side", "top");

/// Both ends are included.
struct FrameSpan {
    std::int64_t first = 0;
    std::int64_t last = 0;

    [[nodiscard]] std::int64_t count() const { return last - first + 1; }
};

/// At least one frame. That at `end` is left out, so that a video lasts as long as the span, and
/// loops with no frame twice.
FrameSpan frames_between(double start, double end, double fps);

inline constexpr std::int64_t most_frames = 10'000'000;
inline constexpr int most_blur_samples = 64;
inline constexpr int most_loops = 1000;

struct RenderRequest {
    std::filesystem::path output;
    std::vector<ClipId> clips;
    PixelSize size{1280, 720};
    std::optional<double> fps;  ///< unset: the scene's

    /// Frame n shows time n / fps. With neither of these, a single picture shows time 0, and all
    /// else the whole of the clips. A turntable holds `time` still while it turns.
    std::optional<double> time;
    std::optional<FrameSpan> frames;
    int loops = 1;  ///< how many times the clips play

    /// The first of these that is set, else the scene's first camera, else `whole`.
    NodeId camera = no_id;
    std::optional<View> view;
    std::optional<NamedView> named_view;
    bool turntable = false;  ///< the view goes once about the scene in the whole length

    int blur_samples = 1;  ///< poses to a frame
    double shutter = 0.5;  ///< the share of a frame's time that they span, about its own
    /// Takes the place of that in `options`. Unset: only where no camera is looked through.
    std::optional<bool> thin_paths;
    DrawOptions options;
};

/// Why no scene could be rendered so; empty if one could.
std::string request_problem(const RenderRequest& request);

/// A request with nothing left open: its size is one that the format takes, and `fps` and `frames`
/// are set.
struct RenderPlan {
    RenderRequest request;
    OutputKind kind = OutputKind::picture;
    double clip_seconds = 0;
    double whole_seconds = 0;  ///< all loops, and one turn of a turntable
    std::vector<std::string> notices;
};

/// Throws an Error if the request has a problem. Touches no file.
RenderPlan plan_render(const Scene& scene, RenderRequest request);

/// Throws an Error if the output cannot be written, or needs ffmpeg and there is none.
void check_can_write(const RenderPlan& plan);

}  // namespace keyline
