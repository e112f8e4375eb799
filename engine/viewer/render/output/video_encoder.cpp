#include "viewer/render/output/video_encoder.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <system_error>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/io/descriptor.hpp>
#include <keyline/io/files.hpp>

namespace keyline {
namespace {

constexpr int wait_step_ms = 50;
/// One palette for a whole GIF means holding all of its frames, which is done up to this size.
constexpr double gif_bytes_held = 1.5e9;

std::string gif_filter(const RenderRequest& request) {
    const double bytes = 4.0 * request.size.width * request.size.height *
                         static_cast<double>(request.frames->count());
    const bool one_palette = bytes <= gif_bytes_held;
    return fmt::format(
        "split[a][b];[a]palettegen=stats_mode={}[p];"
        "[b][p]paletteuse=dither=bayer:bayer_scale=4:new={:d}",
        one_palette ? "full" : "single", !one_palette);
}

std::vector<std::string> ffmpeg_arguments(const RenderPlan& plan) {
    const RenderRequest& request = plan.request;
    std::vector<std::string> words;
    const auto add = [&](std::initializer_list<std::string> more) {
        words.insert(words.end(), more);
    };
    add({"ffmpeg", "-nostdin", "-loglevel", "error", "-y"});
    add({"-f", "rawvideo", "-pixel_format", "rgba", "-framerate", fmt::format("{}", *request.fps)});
    add({"-video_size", fmt::format("{}x{}", request.size.width, request.size.height)});
    add({"-i", "pipe:0"});
    if (plan.kind == OutputKind::gif) {
        add({"-filter_complex", gif_filter(request), "-loop", "0", "-f", "gif"});
    } else {
        // Left alone, ffmpeg converts by BT.601 and says nothing, and players then assume BT.709.
        add({"-vf", fmt::format("scale=out_color_matrix=bt709:out_range=tv:flags=area+accurate_rnd,"
                                "format={}",
                                request.options.transparent ? "yuva420p" : "yuv420p")});
        add({"-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "bt709"});
        add({"-color_range", "tv"});
    }
    if (plan.kind == OutputKind::mp4) {
        add({"-c:v", "libx264", "-preset", "veryfast", "-crf", "17"});
        add({"-movflags", "+faststart", "-f", "mp4"});
    } else if (plan.kind == OutputKind::webm) {
        add({"-c:v", "libvpx-vp9", "-crf", "24", "-b:v", "0", "-cpu-used", "5", "-row-mt", "1"});
        add({"-f", "webm"});
    }
    // Unlike `pipe:1` this can seek, which an MP4 needs.
    add({"file:/dev/fd/1"});
    return words;
}

/// Starts the program with these as its standard input, output and error.
pid_t start_encoder(std::vector<std::string> words, const std::array<int, 3>& streams) {
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int number = 0; const int stream : streams) {
        posix_spawn_file_actions_adddup2(&actions, stream, number++);
    }
    // In a process group of its own it does not get the terminal's Ctrl+C, which is ours to act on.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    pid_t child = 0;
    const int failure =
        posix_spawnp(&child, arguments[0], &actions, &attributes, arguments.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    errno = failure;
    return failure == 0 ? child : -1;
}

/// On the same disk as `output`, which has to have room for the video anyway.
int nameless_file_beside(const std::filesystem::path& output) {
    std::string name = (output.parent_path() / ".keyline-XXXXXX").string();
    const int number = ::mkostemp(name.data(), O_CLOEXEC);
    if (number >= 0) {
        ::unlink(name.c_str());
    }
    return number;
}

/// A socket, as a write to a pipe that ffmpeg has left would end this whole program.
std::array<int, 2> connected_pair() {
    std::array ends{-1, -1};
    ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data());
    return ends;
}

}  // namespace

bool has_ffmpeg() {
    const char* variable = std::getenv("PATH");
    const std::string folders = variable != nullptr ? variable : "/bin:/usr/bin";
    for (std::size_t first = 0; first <= folders.size();) {
        const std::size_t end = std::min(folders.find(':', first), folders.size());
        const auto program = std::filesystem::path(folders.substr(first, end - first)) / "ffmpeg";
        std::error_code ignored;
        if (std::filesystem::is_regular_file(program, ignored) &&
            ::access(program.c_str(), X_OK) == 0) {
            return true;
        }
        first = end + 1;
    }
    return false;
}

struct VideoEncoder::State {
    State(const RenderPlan& plan, std::function<void()> waiting, const std::array<int, 2>& ends)
        : output(plan.request.output),
          while_waiting(std::move(waiting)),
          frames(ends[0]),
          complaints(::memfd_create("ffmpeg", MFD_CLOEXEC)),
          video(nameless_file_beside(output)) {
        const Descriptor theirs(ends[1]);
        if (std::min({frames.get(), complaints.get(), video.get()}) < 0) {
            fail("cannot be written: " + std::generic_category().message(errno));
        }
        child =
            start_encoder(ffmpeg_arguments(plan), {theirs.get(), video.get(), complaints.get()});
        if (child < 0) {
            fail("ffmpeg cannot be started: " + std::generic_category().message(errno));
        }
    }

    [[noreturn]] void fail(std::string cause) const {
        throw Error(Message{.file = output.string(), .cause = std::move(cause)});
    }

    /// Throws with ffmpeg's first complaint, which is the cause of any others.
    [[noreturn]] void fail_with_complaint() const {
        std::array<char, 400> said{};
        const ssize_t count = ::pread(complaints.get(), said.data(), said.size(), 0);
        const std::string_view text(said.data(), static_cast<std::size_t>(std::max(count, 0L)));
        fail(fmt::format("ffmpeg failed{}{}", text.empty() ? "" : ": ",
                         text.substr(0, text.find('\n'))));
    }

    /// Returns whether ffmpeg did well.
    bool wait_for_end() {
        ::shutdown(frames.get(), SHUT_WR);
        int status = 0;
        pid_t ended = 0;
        while ((ended = ::waitpid(child, &status, WNOHANG)) == 0) {
            while_waiting();
            ::poll(nullptr, 0, wait_step_ms / 10);
        }
        child = -1;
        return ended > 0 && WIFEXITED(status) && WEXITSTATUS(status) == 0;
    }

    std::filesystem::path output;
    std::function<void()> while_waiting;
    Descriptor frames;
    Descriptor complaints;
    Descriptor video;
    pid_t child = -1;
};

VideoEncoder::VideoEncoder(const RenderPlan& plan, std::function<void()> while_waiting)
    : state_(std::make_unique<State>(plan, std::move(while_waiting), connected_pair())) {}

VideoEncoder::~VideoEncoder() {
    if (state_->child > 0) {
        ::kill(state_->child, SIGKILL);
        ::waitpid(state_->child, nullptr, 0);
    }
}

void VideoEncoder::add(const Bitmap& frame) {
    auto left = std::as_bytes(std::span(frame.pixels));
    while (!left.empty()) {
        const ssize_t sent =
            ::send(state_->frames.get(), left.data(), left.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
        if (sent >= 0) {
            left = left.subspan(static_cast<std::size_t>(sent));
        } else if (errno != EAGAIN && errno != EINTR) {
            state_->wait_for_end();
            state_->fail_with_complaint();
        } else if (pollfd room{state_->frames.get(), POLLOUT, 0};
                   ::poll(&room, 1, wait_step_ms) <= 0) {
            state_->while_waiting();
        }
    }
}

void VideoEncoder::finish() {
    const bool encoded = state_->wait_for_end();
    const off_t length = ::lseek(state_->video.get(), 0, SEEK_END);
    // With a full disk ffmpeg can complain and still report success.
    if (!encoded || length <= 0 || ::lseek(state_->complaints.get(), 0, SEEK_END) > 0) {
        state_->fail_with_complaint();
    }
    const auto size = static_cast<std::size_t>(length);
    void* start = ::mmap(nullptr, size, PROT_READ, MAP_SHARED, state_->video.get(), 0);
    if (start == MAP_FAILED) {
        state_->fail("cannot be written: " + std::generic_category().message(errno));
    }
    const auto unmap = [size](void* mapping) { ::munmap(mapping, size); };
    const std::unique_ptr<void, decltype(unmap)> mapped(start, unmap);
    write_file(state_->output, {static_cast<const char*>(start), size});
}

}  // namespace keyline
