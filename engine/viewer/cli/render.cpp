#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/text.hpp>
#include <keyline/scene/names.hpp>

#include "viewer/cli/input.hpp"
#include "viewer/cli/subcommand.hpp"
#include "viewer/render/output/render_job.hpp"

namespace keyline {
namespace {

/// All that a signal handler can reach.
std::atomic<bool>& stop_requested() {
    static constinit std::atomic<bool> requested = false;
    return requested;
}

/// The first Ctrl+C cancels the job, and a second ends the program at once.
void cancel_on_signals() {
    struct sigaction action{};
    action.sa_handler = [](int) { stop_requested() = true; };
    action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
    ::sigaction(SIGINT, &action, nullptr);
    ::sigaction(SIGTERM, &action, nullptr);
}

/// A bar on a terminal, and in a log a line now and then.
class TerminalProgress {
public:
    explicit TerminalProgress(const RenderPlan& plan) : plan_(plan) {}
    ~TerminalProgress() {
        if (terminal_ && shown_at_ > 0) {
            std::fputs("\r\033[K", stderr);
        }
    }
    TerminalProgress(const TerminalProgress&) = delete;
    TerminalProgress& operator=(const TerminalProgress&) = delete;

    void show(double fraction) {
        constexpr std::size_t width = 30;
        const double elapsed = std::chrono::duration<double>(Clock::now() - start_).count();
        if (elapsed - shown_at_ < (terminal_ ? 0.2 : 10)) {
            return;
        }
        shown_at_ = elapsed;
        const std::string status = render_status(plan_, fraction, elapsed);
        if (terminal_) {
            const std::string bar(static_cast<std::size_t>(fraction * width), '#');
            std::fputs(fmt::format("\r[{:.<{}}] {}\033[K", bar, width, status).c_str(), stderr);
        } else {
            print_notice(status);
        }
    }

private:
    using Clock = std::chrono::steady_clock;

    const RenderPlan& plan_;
    bool terminal_ = ::isatty(STDERR_FILENO) != 0;
    Clock::time_point start_ = Clock::now();
    double shown_at_ = 0;
};

/// Two whole numbers with `separator` between them, as `example` has.
std::pair<int, int> number_pair(const Arguments& arguments, std::string_view name, char separator,
                                std::string_view example) {
    const std::string text = lower_case(arguments.text(name));
    const auto whole = [&](std::string_view part) {
        const std::optional<double> number = parse_number(part);
        if (!number || *number != std::floor(*number)) {
            throw UsageError(fmt::format("{} takes two whole numbers, as in {}, not \"{}\"", name,
                                         example, arguments.text(name)));
        }
        if (std::abs(*number) > most_frames) {
            throw UsageError(
                fmt::format("{} {} is far over the limit", name, arguments.text(name)));
        }
        return static_cast<int>(*number);
    };
    const std::size_t split = text.find(separator);
    return {whole(text.substr(0, split)),
            whole(split == std::string::npos ? "" : text.substr(split + 1))};
}

NamedView named_view_argument(const Arguments& arguments) {
    const std::string word = arguments.text("--view");
    const std::optional<std::size_t> index = find_word(word, words_for<NamedView>);
    if (!index) {
        throw UsageError(fmt::format("--view has no \"{}\"; did you mean {}?", word,
                                     nearest_word(word, words_for<NamedView>)));
    }
    return static_cast<NamedView>(*index);
}

/// All that does not depend on the file, so that a slip is told before a long load.
RenderRequest request_from(const Arguments& arguments) {
    RenderRequest request{
        .output = arguments.text("--output"),
        .fps = arguments.number("--fps", 0.001, 10'000),
        .time = arguments.number("--time"),
        .loops = static_cast<int>(arguments.whole("--loops", 1, most_loops).value_or(1)),
        .turntable = arguments.has("--turntable"),
        .blur_samples =
            static_cast<int>(arguments.whole("--motion-blur", 1, most_blur_samples).value_or(1)),
        .options = {.grid = !arguments.has("--no-grid"),
                    .wireframe = arguments.has("--wireframe"),
                    .skeleton = arguments.has("--skeleton"),
                    .transparent = arguments.has("--transparent")}};
    request.shutter = arguments.number("--shutter", 0, 10).value_or(request.shutter);
    if (arguments.has("--paths") || arguments.has("--no-paths")) {
        request.thin_paths = arguments.has("--paths");
    }
    if (arguments.has("--size")) {
        const auto [width, height] = number_pair(arguments, "--size", 'x', "1280x720");
        request.size = {width, height};
    }
    if (arguments.has("--frames")) {
        const auto [first, last] = number_pair(arguments, "--frames", ':', "0:47");
        request.frames = {first, last};
    }
    if (arguments.has("--view")) {
        request.named_view = named_view_argument(arguments);
    }
    if (const std::string problem = request_problem(request); !problem.empty()) {
        throw UsageError(problem);
    }
    return request;
}

int run_render(const Arguments& arguments) {
    RenderRequest request = request_from(arguments);
    const Scene scene = load_argument(arguments);
    request.clips = chosen_clips(scene, arguments);
    if (arguments.has("--camera")) {
        request.camera = NodeNames(scene).find(arguments.text("--camera"));
    }
    const RenderPlan plan = plan_render(scene, std::move(request));
    for (const std::string& notice : plan.notices) {
        print_notice(notice);
    }

    cancel_on_signals();
    Warnings warnings;
    {
        TerminalProgress bar(plan);
        warnings = render_to_files(scene, plan, [&](double fraction) {
            if (stop_requested()) {
                throw Cancelled();
            }
            bar.show(fraction);
        });
    }
    for (Message& warning : warnings) {
        warning.file = arguments.text("FILE");
    }
    print_warnings(warnings);
    return 0;
}

}  // namespace

Subcommand render_command() {
    return {
        .name = "render",
        .help = "Draw a picture, numbered pictures or a video, with no display",
        .options =
            {file_option(),
             {.name = "-o,--output",
              .value = "OUT",
              .help = "out.png, out_%04d.png, out.mp4, out.webm or out.gif",
              .required = true},
             clip_option(),
             {"--time", "T", "The one time to show, in seconds"},
             {.name = "--frames",
              .value = "A:B",
              .help = "Frames A to B, both included; frame n shows time n / fps (default: all)",
              .excludes = "--time"},
             {"--fps", "N", "Frames a second (default: the scene's)"},
             {"--loops", "N", "Play the clip N times"},
             {"--size", "WxH", "In pixels (default: 1280x720)"},
             {"--camera", "NODE",
              "Look through this (default: the first camera, else --view whole)"},
             {.name = "--view",
              .value = "VIEW",
              .help = "In place of a camera: whole, start, front, side or top",
              .excludes = "--camera"},
             {"--turntable", "", "Go once around the scene"},
             {"--motion-blur", "N", "Blend N poses into each frame"},
             {"--shutter", "S", "The share of a frame's time that those span (default: 0.5)"},
             {"--transparent", "", "Leave out the sky and the floor, but keep the shadows"},
             {"--no-grid", "", "Leave out the lines on the floor"},
             {"--paths", "", "Show paths with no thickness through a camera too"},
             {.name = "--no-paths", .help = "Leave them out of every view", .excludes = "--paths"},
             {"--skeleton", "", "Draw joints and bones on top"},
             {"--wireframe", "", "Draw the edges of triangles"}},
        .run = run_render};
}

}  // namespace keyline
