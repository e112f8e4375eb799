// keyline bench: how long a file takes to load, pose, edit and draw.
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <fmt/core.h>

#include <keyline/io/json.hpp>
#include <keyline/pose/bounds.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/geometry.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/cli/input.hpp"
#include "viewer/cli/subcommand.hpp"
#include "viewer/render/offscreen.hpp"
#include "viewer/render/renderer.hpp"

namespace keyline {
namespace {

using BenchClock = std::chrono::steady_clock;

constexpr double bench_fps = 60;
constexpr PixelSize bench_size{1280, 720};
constexpr std::size_t most_bench_threads = 1024;

/// Enough poses to a round that playing passes several keys in each.
constexpr int poses_a_round = 20;
constexpr double seconds_a_figure = 0.4;
constexpr double seconds_of_drawing = 2;
constexpr std::size_t least_rounds = 5;

struct BenchFigure {
    std::string name;  ///< in JSON
    std::string label;
    double value = 0;
    std::string unit;
};

double seconds_since(BenchClock::time_point start) {
    return std::chrono::duration<double>(BenchClock::now() - start).count();
}

/// Calls `step(0)`, `step(1)` and so on, in rounds, and gives the seconds a call of the median
/// round. That leaves out warming up, and rounds in which the system ran something else.
double seconds_a_step(const std::function<void(int)>& step, int steps_a_round, double seconds) {
    std::vector<double> rounds;
    const BenchClock::time_point start = BenchClock::now();
    for (int done = 0; rounds.size() < least_rounds || seconds_since(start) < seconds;) {
        const BenchClock::time_point round_start = BenchClock::now();
        for (int i = 0; i < steps_a_round; ++i) {
            step(done++);
        }
        rounds.push_back(seconds_since(round_start) / steps_a_round);
    }
    std::ranges::sort(rounds);
    return rounds[rounds.size() / 2];
}

double playing_time(int frame, double duration) {
    return duration > 0 ? std::fmod(frame / bench_fps, duration) : frame / bench_fps;
}

/// The same times that tests/bench gives the peers: a linear congruential sequence.
class ScrubTimes {
public:
    double next(double duration) {
        state_ = state_ * 1664525U + 1013904223U;
        return (duration > 0 ? duration : 1) * std::ldexp(state_, -32);
    }

private:
    std::uint32_t state_ = 1;
};

/// One step of a drag, as the viewer makes it: copy the scene, move a key, update and pose again.
std::optional<double> seconds_to_drag_a_key(Evaluator& evaluator) {
    if (evaluator.clips().empty()) {
        return std::nullopt;
    }
    const std::vector<ClipId> clips(evaluator.clips().begin(), evaluator.clips().end());
    const Scene before = evaluator.scene();
    const SharedList<Channel>& channels = before.clips[clips.back()].channels;
    const std::uint32_t middle = channels.size() / 2;
    if (channels.empty() || key_count(channels[middle]) == 0) {
        return std::nullopt;
    }
    const auto drag = [&](int step) {
        Scene scene = before;
        for (Curve& curve : edit_curves(scene.clips.edit(clips.back()).channels.edit(middle))) {
            if (!curve.keys.empty()) {
                curve.keys[curve.keys.size() / 2].value += 0.1 * std::sin(step);
            }
        }
        evaluator.update(scene, clips);
        evaluator.evaluate(evaluator.duration() / 2);
    };
    const double seconds = seconds_a_step(drag, poses_a_round, seconds_a_figure);
    evaluator.update(before, clips);
    return seconds;
}

/// Poses and draws as `render` would, without reading the picture back.
double seconds_to_draw(Evaluator& evaluator, const OffscreenContext& context) {
    const Scene& scene = evaluator.scene();
    const std::vector<NodeId> cameras = cameras_of(scene);
    GeometryCache geometry;
    const View framed = cameras.empty()
                            ? default_view(BoundsCache(geometry).over_clip(evaluator), bench_size)
                            : View();
    Renderer renderer(geometry);
    Picture picture;
    const auto draw = [&](int frame) {
        const Pose& pose = evaluator.evaluate(playing_time(frame, evaluator.duration()));
        View view = cameras.empty()
                        ? framed
                        : camera_view(pose.camera(cameras[0]), pose.world(cameras[0]), bench_size);
        // A picture in which nothing moved would not be drawn at all.
        view.eye += view.right() * (view.pixel_length(view.eye + view.forward()) * (frame % 2));
        renderer.draw(picture, scene, pose, view);
        context.finish();
    };
    const double seconds = seconds_a_step(draw, 1, seconds_of_drawing);
    print_warnings(renderer.take_warnings());
    return seconds;
}

double peak_megabytes() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}

void print_figures(const std::vector<BenchFigure>& figures, const std::string& device, bool json) {
    std::string text = json ? "{" : "";
    for (const auto& [name, label, value, unit] : figures) {
        const int decimals = unit.empty() || value >= 100 ? 0 : (value >= 1 ? 2 : 4);
        text += json ? fmt::format("\"{}\": {}, ", name, json_number(value))
                     : fmt::format("{:<16}{:.{}f}{}\n", label, value, decimals, unit);
    }
    if (!device.empty()) {
        text += json ? fmt::format("\"device\": {}, ", json_quote(device))
                     : fmt::format("{:<16}{}\n", "drawn by", device);
    }
    text += json ? fmt::format("\"instruction_set\": {}}}\n", json_quote(pose_instruction_set()))
                 : fmt::format("{:<16}{}\n", "vectors", pose_instruction_set());
    print_text(text);
}

int run_bench(const Arguments& arguments) {
    const std::size_t threads = arguments.whole("--threads", 1, most_bench_threads).value_or(0);

    const BenchClock::time_point start = BenchClock::now();
    const Scene scene = load_argument(arguments);
    Evaluator evaluator(scene, chosen_clips(scene, arguments));
    evaluator.set_threads(static_cast<unsigned>(threads));
    evaluator.evaluate(0);
    const double load = seconds_since(start);

    const double duration = evaluator.duration();
    const double play =
        seconds_a_step([&](int frame) { evaluator.evaluate(playing_time(frame, duration)); },
                       poses_a_round, seconds_a_figure);
    ScrubTimes times;
    const double scrub = seconds_a_step([&](int) { evaluator.evaluate(times.next(duration)); },
                                        poses_a_round, seconds_a_figure);

    const auto nodes = static_cast<double>(tree_order(scene).size());
    const double ns_a_node = 1e9 / std::max(nodes, 1.0);
    std::vector<BenchFigure> figures{
        {"nodes", "nodes", nodes},
        {"threads", "threads", static_cast<double>(evaluator.threads_used())},
        {"load_ms", "loading", load * 1e3, " ms"},
        {"peak_mb", "peak memory", peak_megabytes(), " MB"},
        {"play_ns_per_node", "playing", play * ns_a_node, " ns a node"},
        {"scrub_ns_per_node", "scrubbing", scrub * ns_a_node, " ns a node"},
        {"pose_ms", "one pose", play * 1e3, " ms"}};
    if (const std::optional<double> drag = seconds_to_drag_a_key(evaluator)) {
        figures.push_back({"drag_ms", "dragging a key", *drag * 1e3, " ms"});
    }
    std::string device;
    if (arguments.has("--draw")) {
        const OffscreenContext context;
        device = context.device();
        figures.push_back(
            {"frame_ms", "one frame", seconds_to_draw(evaluator, context) * 1e3, " ms"});
    }
    print_figures(figures, device, arguments.has("--json"));
    return 0;
}

}  // namespace

Subcommand bench_command() {
    return {.name = "bench",
            .help = "Time loading, posing and drawing a file",
            .options = {file_option(),
                        clip_option(),
                        {.name = "--draw", .help = "Also time drawing at 1280x720"},
                        {.name = "--threads",
                         .value = "N",
                         .help = "The most threads for a pose (default: as many as pay)"},
                        json_option()},
            .run = run_bench};
}

}  // namespace keyline
