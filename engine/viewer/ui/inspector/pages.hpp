// The inspector's pages, and the rows that they are made of.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include <keyline/scene/scene.hpp>

#include "viewer/ui/widgets.hpp"

namespace keyline {

void draw_node_page(Workspace& workspace, NodeId node);
void draw_scene_page(Workspace& workspace);

/// Rows for a property that can be animated: its label, its value at the playhead and a key button.
/// A field's landmark is the property's name, such as `translation.x`.
void number_property(Workspace& workspace, std::string_view label, const Target& target,
                     const NumberStyle& style, std::string_view tip = {},
                     std::optional<std::uint32_t> component = {});
void vector_property(Workspace& workspace, std::string_view label, const Target& target,
                     const NumberStyle& style, std::string_view tip = {});
/// Red, green and blue.
void color_property(Workspace& workspace, std::string_view label, const Target& target);

/// A list of the nodes that `suits` picks, and of `none` if that is given. Returns whether `node`
/// changed.
bool node_field(const Scene& scene, const char* id, NodeId& node, const char* none,
                const std::function<bool(NodeId)>& suits);

}  // namespace keyline
