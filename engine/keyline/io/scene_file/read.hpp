#pragma once

#include <filesystem>

#include <keyline/io/json.hpp>
#include <keyline/io/scene_file/field_reader.hpp>
#include <keyline/scene/names.hpp>

namespace keyline {

/// The scene that a parsed scene file describes. References start from the folder of `file`.
Scene read_scene_file(Json root, const std::filesystem::path& file, Warnings& warnings,
                      const Progress& progress);

// Its steps.

/// Adds the file's `nodes`, with their models and all that refers from one node to another.
void read_nodes(Json nodes, Scene& scene, SceneReading& reading);

/// Sets the parts that a node's fields give, but for `follow`. Fields left out stay as they are.
void read_parts(FieldReader& fields, Object3D& node, SceneReading& reading);

/// Puts the file's `clips` ahead of those that the scene has from its models.
void read_clips(Json clips, Scene& scene, const NodeNames& names, SceneReading& reading);

/// The node that `reference` names. Throws an Error at its place if there is none, or it is
/// removed.
NodeId read_reference(Json reference, const NodeNames& names, const Scene& scene);

}  // namespace keyline
