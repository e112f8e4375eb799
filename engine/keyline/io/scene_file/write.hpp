// The steps of `scene_file_text`. The scene that they take is never an opened glTF.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <keyline/scene/names.hpp>

namespace keyline {

/// The text of each root node, with all below it. Of a model, only what differs from its file.
std::vector<std::string> nodes_text(const Scene& scene, const NodeNames& names,
                                    const std::filesystem::path& folder);

/// The text of each clip. Of a model's clips, only the curves that differ from its file.
std::vector<std::string> clips_text(const Scene& scene, const NodeNames& names);

}  // namespace keyline
