#pragma once

#include <optional>
#include <string>

#include <keyline/scene/scene.hpp>

#include "viewer/edit/selection.hpp"

namespace keyline {

/// Adds an empty clip, with a number after `name` if another has that name.
ClipId add_clip(Scene& scene, const std::string& name);

/// Throws an Error if the name is empty or another clip's.
void rename_clip(Scene& scene, ClipId clip, const std::string& name);

/// The copy is the last clip, and shares its keys until they are edited.
ClipId duplicate_clip(Scene& scene, ClipId clip);

/// Later clips move down by one.
void delete_clip(Scene& scene, Selection& selection, ClipId clip);

/// In seconds; unset, the clip ends with its last key. Throws an Error unless it is above 0.
void set_clip_duration(Scene& scene, ClipId clip, std::optional<double> duration);

/// Keeps the motion within `range` as it is, moved to start at 0, and drops the keys outside. A
/// curve that reaches into the range by extrapolation keeps all its keys. Throws an Error if the
/// range has no length.
void trim_clip(Scene& scene, Selection& selection, ClipId clip, const TimeRange& range);

}  // namespace keyline
