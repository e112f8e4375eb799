#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace keyline {

struct Demo {
    std::filesystem::path file;
    std::string title;
    std::string description;
};

/// The one that the viewer starts with.
std::filesystem::path first_demo(const std::filesystem::path& folder);

/// The scene files in `folder`: the first demo, then the others by title.
std::vector<Demo> find_demos(const std::filesystem::path& folder);

}  // namespace keyline
