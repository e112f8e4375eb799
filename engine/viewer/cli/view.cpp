#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <numeric>
#include <system_error>

#include <fmt/core.h>

#include "viewer/cli/input.hpp"
#include "viewer/ui/viewer.hpp"

namespace keyline {
namespace {

/// Beside an installed program, and else in the sources that it was built from.
std::filesystem::path find_demo_folder() {
    std::error_code none;
    const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe", none);
    std::filesystem::path installed = program.parent_path().parent_path() / "share/keyline/scenes";
    return std::filesystem::is_directory(installed, none) ? installed : KEYLINE_SOURCE_SCENES;
}

void print_frame_times(std::vector<double> seconds) {
    std::ranges::sort(seconds);
    const auto count = static_cast<double>(seconds.size());
    const auto milliseconds_at = [&](double fraction) {
        return 1000 * seconds[static_cast<std::size_t>(fraction * (count - 1))];
    };
    fmt::print(
        "{{\"frames\": {}, \"mean_ms\": {:.3f}, \"median_ms\": {:.3f}, \"p95_ms\": {:.3f}}}\n",
        seconds.size(), 1000 * std::accumulate(seconds.begin(), seconds.end(), 0.0) / count,
        milliseconds_at(0.5), milliseconds_at(0.95));
}

int run_view(const Arguments& arguments) {
    const std::vector<double> times = run_viewer({
        .file = arguments.text("FILE"),
        .demo_folder = find_demo_folder(),
        .choose_clips =
            [&](const Loaded& loaded) {
                print_warnings(loaded.warnings);
                return chosen_clips(loaded.scene, arguments);
            },
        .time = arguments.number("--time"),
        .paused = arguments.has("--paused"),
        .keep_open = arguments.has("--keep-open"),
        .scale = arguments.number("--scale", 0.5, 4),
        .timed_frames = arguments.whole("--time-frames", 1, 1'000'000).value_or(0),
    });
    if (!times.empty()) {
        print_frame_times(times);
    }
    return 0;
}

}  // namespace

Subcommand view_command() {
    return {
        .help = "Open the viewer; with no file, on the first demo",
        .options = {{.name = "FILE", .help = file_option().help},
                    clip_option(),
                    {.name = "--time", .value = "T", .help = "Start at this time, in seconds"},
                    {.name = "--paused", .help = "Start paused"},
                    {.name = "--scale",
                     .value = "N",
                     .help = "Size of the interface: 2 for 200% (default: the monitor's)"},
                    {.name = "--keep-open",
                     .help = "If FILE cannot be opened, say why in the window instead of exiting"},
                    {.name = "--time-frames",
                     .value = "N",
                     .help =
                         "Draw N frames as fast as possible, print their times as JSON, and exit"}},
        .run = run_view};
}

}  // namespace keyline
