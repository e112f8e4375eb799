#pragma once

#include <filesystem>
#include <string_view>

#include <keyline/io/load.hpp>

namespace keyline::test {

/// Loads a scene file or a glTF from its content, as if that stood in `file`.
Loaded load_text(std::string_view text, const std::filesystem::path& file = "test.scene.json");

/// The scene of a file with these fields, such as `"nodes": [{"name": "a"}]`.
Scene scene_with(std::string_view fields);

NodeId node_named(const Scene& scene, std::string_view reference);

}  // namespace keyline::test
