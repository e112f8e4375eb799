// Placing a glTF inside a scene.
#pragma once

#include <memory>

#include <keyline/scene/scene.hpp>

namespace keyline {

/// Hangs the model's nodes below `holder`, and adds its meshes, materials, skins and clips. Each
/// list grows by the model's, in order, so the node with glTF index i gets id `first + i`, where
/// `first` is returned.
NodeId attach_model(Scene& scene, NodeId holder, const std::shared_ptr<const Model>& model);

/// An opened glTF, with its edits, as a scene in which one new root node holds that glTF as its
/// model. Ids do not change. Any other scene is returned as it is.
Scene refer_to_source(Scene scene);

/// The reverse, for such a scene that was saved and read again. Throws an Error for any other.
Scene open_held_model(const Scene& scene);

}  // namespace keyline
