// Adding, copying, moving and deleting nodes and their parts. Each takes the scene and selection of
// a Document's change, and throws an Error that says why if it cannot be done.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include <keyline/pose/pose.hpp>
#include <keyline/scene/scene.hpp>

#include "viewer/edit/selection.hpp"

namespace keyline {

/// Where a new node goes, and how large it is.
struct Placement {
    Vec3 ground{0};  ///< the point that it stands on
    double size = 1;
};

/// On the floor below what a view is looking at, and of a round size that suits its distance.
Placement placement_in_view(const Vec3& eye, const Vec3& pivot);

/// New nodes that look right as they are.
Object3D new_shape(Shape shape, const Placement& place);
Object3D new_light(LightType type, const Placement& place);
Object3D new_text(const Placement& place);
Object3D new_surface(const Placement& place);

/// `name`, with a number if a node has it already, as in `box 2`.
std::string unique_name(const Scene& scene, std::string_view name);

/// Adds a root node under such a name, and selects it.
NodeId add_selected(Scene& scene, Selection& selection, Object3D node);
/// The same for a node that holds `model`, named after its file.
NodeId import_model(Scene& scene, Selection& selection, const std::shared_ptr<const Model>& model);

/// Copies the selected nodes with all below them and their channels, and selects the copies. A copy
/// follows the copy of its path, if that is copied too. A model comes afresh, as its file has it.
void duplicate_selected(Scene& scene, Selection& selection);
void delete_selected(Scene& scene, Selection& selection);

/// Moves the selected nodes below `parent`, in front of its child `before`, or last if that is
/// `no_id`. Each stays where `pose` shows it, unless it has transform channels or follows a path.
void reparent_selected(Scene& scene, const Selection& selection, const Pose& pose, NodeId parent,
                       NodeId before = no_id);

/// Takes a node off its path, and removes the channels of its progress and roll.
void stop_following(Scene& scene, Selection& selection, NodeId node);

/// Sets a node's text and makes its outlines anew.
void set_text(Scene& scene, NodeId node, Text text);

/// Shows another of an opened glTF's scenes.
void show_gltf_scene(Scene& scene, Selection& selection, std::size_t index);
/// Which of them has most of the scene's roots.
std::size_t shown_gltf_scene(const Scene& scene);

}  // namespace keyline
