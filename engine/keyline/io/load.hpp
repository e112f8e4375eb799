#pragma once

#include <cstdint>
#include <filesystem>

#include <keyline/base/error.hpp>
#include <keyline/base/slice.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

enum class FileFormat : std::uint8_t { scene, gltf, glb };

struct Loaded {
    Scene scene;
    FileFormat format = FileFormat::scene;
    Warnings warnings;
    bool had_comments = false;  ///< which saving would drop
};

/// Reads a scene file, a `.gltf` or a `.glb`, told apart by content. Throws an Error that names
/// the file, the place and the cause.
Loaded load(const std::filesystem::path& file, const Progress& progress = {});

/// The same from memory. `file` names it in messages, and references start from its folder.
Loaded load(const Bytes& content, const std::filesystem::path& file, const Progress& progress = {});

/// As `load`, but refuses a scene file. `scene.source` of the result is the model.
Loaded load_gltf(const std::filesystem::path& file, const Progress& progress = {});

}  // namespace keyline
