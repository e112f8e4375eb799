// What `load` and `save` call for glTF.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include <keyline/io/json.hpp>
#include <keyline/io/save.hpp>

namespace keyline {

/// Reads a `.glb`, which `content` starts with the magic of.
std::shared_ptr<const Model> read_glb(const Bytes& content, const std::filesystem::path& file,
                                      Warnings& warnings, const Progress& progress);

/// Reads a `.gltf`: `text` is its JSON in UTF-8, and `root` the same, parsed.
std::shared_ptr<const Model> read_gltf(std::string text, Json root,
                                       const std::filesystem::path& file, Warnings& warnings,
                                       const Progress& progress);

/// Writes a `.gltf` or a `.glb`, as `save` does.
Warnings write_gltf(const Scene& scene, const std::filesystem::path& file, FileFormat format,
                    const SaveOptions& options);

/// What in `scene` a glTF would keep only in baked form or not at all, such as `the path "tour"`.
std::vector<std::string> lost_in_gltf(const Scene& scene);

/// The files that an export packs only if `SaveOptions::pack_outside_files` allows it.
std::vector<std::filesystem::path> outside_files(const Scene& scene);

}  // namespace keyline
