// What a fly-around and a recorded flight both add to a scene.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include <keyline/scene/scene.hpp>

namespace keyline {

/// `wanted`, with a number after it if a node or a clip has that name.
std::string unused_name(const Scene& scene, std::string_view wanted);

/// That of the longest; 0 if there are none.
double longest_duration(const Scene& scene, std::span<const ClipId> clips);

/// Adds a clip of this duration, in which `clips` play together over and over. If they are
/// the only clip, and it is no glTF's and no longer, that one is lengthened instead.
ClipId add_repeating_clip(Scene& scene, std::span<const ClipId> clips, std::string name,
                          double duration);

/// Adds `node` below its path, which it runs along evenly in `clip` and stands at the start of in
/// any other.
NodeId add_runner(Scene& scene, Object3D node, Follow follow, ClipId clip);

}  // namespace keyline
