#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include <keyline/base/error.hpp>
#include <keyline/io/load.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

struct SaveOptions {
    /// Lets a glTF export pack files from outside the model's folder that are not images.
    bool pack_outside_files = false;
    /// Writes no cubic keys to a glTF, for importers that drop their tangents, as Blender's does.
    bool linear_keys = false;
    Progress progress;
};

/// The format that a file name's ending asks for: `.json`, `.gltf` or `.glb`, in any letter case.
std::optional<FileFormat> format_for(const std::filesystem::path& file);

/// Writes `scene` in the format of the file's ending, and returns what that format could not keep.
/// Throws an Error if it fails, and then any old file is as it was.
Warnings save(const Scene& scene, const std::filesystem::path& file,
              const SaveOptions& options = {});

/// The text of a scene file that is to stand in `folder`.
std::string scene_file_text(const Scene& scene, const std::filesystem::path& folder);

}  // namespace keyline
