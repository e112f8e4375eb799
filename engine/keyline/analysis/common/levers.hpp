// How much an error in a channel shows in the world. These are first guesses, which measuring then
// corrects, so they need only be of the right size.
#pragma once

#include <vector>

#include <keyline/scene/geometry.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

struct Lever {
    /// How far something moves for each unit of the channel's value, or degree of a rotation; 0 for
    /// a channel, such as a colour, that moves nothing.
    double length = 0;
    /// The channels on the longest chain of nodes through this one, whose errors all add up.
    double chain = 1;
    double reach = 0;  ///< from the node to the furthest thing that it carries, in the world
};

/// One for each channel of the clip. A camera counts as reaching across the scene, and a node
/// that carries nothing as carrying a short bone, so that their turns are kept too.
std::vector<Lever> levers_of(const Scene& scene, ClipId clip, GeometryCache& geometry);

}  // namespace keyline
