#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

#include <keyline/io/load.hpp>

namespace keyline {

struct ViewerOptions {
    std::filesystem::path file;  ///< empty for the first demo
    std::filesystem::path demo_folder;
    /// Picks the clips to play in that file, and may tell of its warnings. It may throw an Error.
    std::function<std::vector<ClipId>(const Loaded&)> choose_clips;
    std::optional<double> time;
    bool paused = false;
    bool keep_open = false;        ///< if the file cannot be opened, says so in the window
    std::optional<float> scale;    ///< in place of the monitor's; 1 for 100%
    std::size_t timed_frames = 0;  ///< if not 0, it draws that many as fast as it can, and returns
};

/// Runs the viewer until the user quits. Returns the seconds that each timed frame took. Throws an
/// Error if there is no display or no OpenGL 3.3, or if the file cannot be opened.
std::vector<double> run_viewer(const ViewerOptions& options);

}  // namespace keyline
