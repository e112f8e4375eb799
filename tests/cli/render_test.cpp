#include <algorithm>
#include <cmath>
#include <filesystem>

#include <keyline/io/files.hpp>
#include <keyline/io/images.hpp>

#include "support/checks.hpp"
#include "support/process.hpp"
#include "support/project_paths.hpp"
#include "support/scratch.hpp"

using namespace keyline;
using namespace keyline::test;
namespace fs = std::filesystem;

namespace {

using Words = std::vector<std::string>;

/// A red square crosses a black picture in one second. At 96x48 it is 16 pixels wide, and its
/// middle runs from column 16 to column 80.
constexpr std::string_view crossing_square = R"({"keyline": 1, "fps": 12,
    "stage": {"sky": "#000000", "horizon": "#000000", "floor": false},
    "nodes": [
      {"name": "square", "mesh": "box", "material": {"color": "#e51818", "unlit": true}},
      {"name": "eye", "translation": [0, 0, 5],
       "camera": {"projection": "orthographic", "xmag": 3, "ymag": 1.5}},
      {"name": "behind", "translation": [0, 0, -5], "rotation": [0, 180, 0],
       "camera": {"projection": "orthographic", "xmag": 3, "ymag": 1.5}}],
    "clips": [{"channels": [{"node": "square", "property": "translation.x", "interp": "linear",
                             "keys": [[0, -2], [1, 2]]}]}]})";

const Vec3 square_red(229, 24, 24);

struct RenderFolder : Scratch {
    RenderFolder() { write("in.scene.json", crossing_square); }

    Finished render(Words words, Words environment = {}) const {
        if (std::ranges::count(words, "--size") == 0) {
            words.insert(words.end(), {"--size", "96x48"});
        }
        words.insert(words.begin(), {"render", "in.scene.json"});
        return run_keyline(words, {std::move(environment), folder()});
    }

    Bitmap picture(const std::string& name) const {
        return decode_image(read_file(folder() / name).span());
    }

    /// As a player shows it.
    Bitmap video_frame(const std::string& name, int frame, Words decoder = {}) const {
        decoder.insert(decoder.begin(), {"ffmpeg", "-y"});
        decoder.insert(decoder.end(),
                       {"-i", "file:" + (folder() / name).string(), "-vf",
                        "select=eq(n\\," + std::to_string(frame) + ")", "-frames:v", "1",
                        "-sws_flags", "accurate_rnd+full_chroma_int", folder() / "frame.png"});
        REQUIRE(run(decoder).status == 0);
        return picture("frame.png");
    }

    std::string probe(const std::string& name) const {
        return run({"ffprobe", "-count_frames", "-show_streams", "-show_format",
                    "file:" + (folder() / name).string()})
            .out;
    }

    /// All but the scene, hidden files included.
    [[nodiscard]] std::ptrdiff_t files_made() const {
        return std::distance(fs::directory_iterator(folder()), {}) - 1;
    }
};

/// The column of the middle of all that is red.
double red_column(const Bitmap& picture) {
    Vec2 sum(0);
    for (int y = 0; y < picture.height; ++y) {
        for (int x = 0; x < picture.width; ++x) {
            sum += Vec2(x + 0.5, 1) * static_cast<double>(picture.at(x, y).r);
        }
    }
    return sum.x / sum.y;
}

}  // namespace

TEST_CASE_FIXTURE(RenderFolder, "render draws one time through the first camera, or a named one") {
    const Finished done = render({"-o", "a.png", "--time", "0.25"});
    CHECK(done.status == 0);
    CHECK(done.err.empty());
    CHECK(gap(red_column(picture("a.png")), 32) < 0.01);
    CHECK(Vec3(picture("a.png").at(32, 24)) == square_red);
    render({"-o", "a.png", "--time", "0.25", "--camera", "behind"});
    CHECK(gap(red_column(picture("a.png")), 64) < 0.01);
}

TEST_CASE_FIXTURE(RenderFolder, "with no camera, the whole clip stays in the picture") {
    render({"-o", "%d.png", "--view", "whole", "--fps", "1", "--frames", "0:1"});
    for (const char* name : {"0.png", "1.png"}) {
        const Bitmap frame = picture(name);
        CHECK(std::ranges::count(frame.pixels, glm::u8vec4(229, 24, 24, 255)) > 50);
        for (int y = 0; y < frame.height; ++y) {
            CHECK(frame.at(0, y).r + frame.at(frame.width - 1, y).r == 0);
        }
    }
}

TEST_CASE_FIXTURE(RenderFolder, "a frame is the same alone as in a range") {
    const auto frames = [&](const std::string& name, const std::string& range) {
        return run_keyline({"render", source_file("scenes/bouncing-ball.scene.json"), "-o",
                            folder() / name, "--frames", range, "--size", "160x90", "--turntable",
                            "--motion-blur", "2"});
    };
    REQUIRE(frames("all_%04d.png", "8:11").status == 0);
    REQUIRE(frames("one_%04d.png", "11:11").status == 0);
    CHECK(files_made() == 5);
    CHECK(picture("one_0011.png") == picture("all_0011.png"));
    CHECK(picture("one_0011.png") != picture("all_0010.png"));
}

TEST_CASE_FIXTURE(RenderFolder, "a video at 60 frames a second keeps its duration and its red") {
    for (const std::string name : {"a.mp4", "a.webm"}) {
        CAPTURE(name);
        REQUIRE(render({"-o", name, "--fps", "60"}).status == 0);
        const std::string facts = probe(name);
        for (const char* fact : {"nb_read_frames=60\n", "duration=1.0", "color_space=bt709",
                                 "color_primaries=bt709", "color_range=tv"}) {
            CHECK(facts == Having(fact));
        }
        const Bitmap frame = video_frame(name, 32);
        CHECK(gap(red_column(frame), 16 + 64 * 32 / 60.0) < 0.5);
        CHECK(gap(Vec3(frame.at(50, 24)), square_red) < 4);
    }
}

TEST_CASE_FIXTURE(RenderFolder, "odd sides are made even, with a notice") {
    CHECK(render({"-o", "a.mp4", "--size", "641x481", "--frames", "0:1"}).err ==
          Having("641x481 becomes 642x482"));
    CHECK(probe("a.mp4") == Having("width=642\nheight=482"));
}

TEST_CASE_FIXTURE(RenderFolder, "a GIF has each frame, and loops play the clip again") {
    REQUIRE(render({"-o", "a.gif", "--loops", "2"}).status == 0);
    CHECK(probe("a.gif") == Having("nb_read_frames=24\n"));
    CHECK(gap(red_column(video_frame("a.gif", 15)), 32) < 0.1);
}

TEST_CASE_FIXTURE(RenderFolder, "transparency reaches a PNG, a WebM and a GIF") {
    for (const std::string name : {"a.png", "a.webm", "a.gif"}) {
        CAPTURE(name);
        REQUIRE(render({"-o", name, "--transparent", "--time", "0.5"}).status == 0);
        const Bitmap frame =
            video_frame(name, 0, name == "a.webm" ? Words{"-c:v", "libvpx-vp9"} : Words{});
        CHECK(frame.at(4, 4).a < 3);
        CHECK(frame.at(48, 24).a > 252);
    }
}

TEST_CASE_FIXTURE(RenderFolder, "a turntable goes once about the scene") {
    render({"-o", "%d.png", "--turntable", "--camera", "eye", "--time", "0", "--fps", "2"});
    CHECK(files_made() == 12);
    CHECK(gap(red_column(picture("0.png")), 16) < 0.01);
    CHECK(gap(red_column(picture("3.png")), 48) < 0.01);
    CHECK(gap(red_column(picture("6.png")), 80) < 0.01);
}

TEST_CASE_FIXTURE(RenderFolder,
                  "motion blur averages light over the shutter, about the frame's time") {
    // The square moves its own width while the shutter is open.
    render({"-o", "a.png", "--time", "0.5", "--fps", "2", "--motion-blur", "16"});
    const Bitmap frame = picture("a.png");
    CHECK(gap(red_column(frame), 48) < 0.05);
    CHECK(frame.at(30, 24).r == 0);
    const double half_the_light = 255 * (1.055 * std::pow(0.7835 / 2, 1 / 2.4) - 0.055);
    CHECK(gap((frame.at(39, 24).r + frame.at(40, 24).r) / 2.0, half_the_light) < 4);
}

TEST_CASE_FIXTURE(RenderFolder, "any file name will do") {
    for (const std::string name : {"-a b é 100% #1.mp4", "http:x%04d.gif", "-$(x) 50%.png"}) {
        CHECK(render({"--output=" + name, "--time", "0"}).status == 0);
        CHECK(contents(folder() / name).size() > 100);
    }
    CHECK(files_made() == 3);
}

TEST_CASE_FIXTURE(RenderFolder, "a missing ffmpeg or folder is named before anything is drawn") {
    const std::string no_opengl = "__EGL_VENDOR_LIBRARY_FILENAMES=" + (folder() / "none").string();
    const Finished done = render({"-o", "a.mp4"}, {"PATH=" + folder().string(), no_opengl});
    CHECK(done.status == 1);
    CHECK(done.err == Having("needs the program ffmpeg"));
    CHECK(render({"-o", "nowhere/a.png"}, {no_opengl}).err ==
          Having("nowhere/a.png: cannot be written"));
    CHECK(render({"-o", "a.png"}, {no_opengl}).err == Having("OpenGL 3.3"));
    CHECK(files_made() == 0);
}

TEST_CASE_FIXTURE(RenderFolder,
                  "a failed or cancelled video leaves the old file, and nothing else") {
    const Scratch programs;
    const auto with_ffmpeg = [&](const std::string& script) {
        fs::permissions(programs.write("ffmpeg", "#!/bin/sh\nprintf half\n" + script),
                        fs::perms::owner_all);
        write("a.mp4", "old");
        const Finished done = render({"-o", "a.mp4", "--frames", "0:1000000"},
                                     {"PATH=" + programs.folder().string() + ":/usr/bin:/bin"});
        CHECK(done.status == 1);
        CHECK(contents(folder() / "a.mp4") == "old");
        CHECK(files_made() == 1);
        return done.err;
    };
    CHECK(with_ffmpeg("echo No space left on device >&2; exit 1") ==
          Having("a.mp4: ffmpeg failed: No space left on device"));
    // This one takes some frames, presses Ctrl+C for the user, and then hangs.
    CHECK(with_ffmpeg("head -c 100000 >/dev/null; kill -INT $PPID; exec sleep 600") ==
          Having("cancelled"));
}

TEST_CASE_FIXTURE(RenderFolder, "slips in render's flags are bad usage") {
    const auto refusal = [&](const Words& words) {
        const Finished done = render(words);
        CHECK(done.status == 2);
        return done.err;
    };
    CHECK(refusal({"-o", "a.avi"}) == Having(".mp4"));
    CHECK(refusal({"-o", "a.png", "--size", "big"}) == Having("1280x720"));
    CHECK(refusal({"-o", "a.png", "--size", "100000x100000"}) == Having("16384"));
    CHECK(refusal({"-o", "a.mp4", "--frames", "5:2"}) == Having("before the first"));
    CHECK(refusal({"-o", "a.mp4", "--fps", "0"}) == Having("--fps"));
    CHECK(refusal({"-o", "a.png", "--view", "frnt"}) == Having("front"));
    CHECK(render({"-o", "a.png", "--camera", "eyes"}).status == 1);
    CHECK(files_made() == 0);
}
