#pragma once

#include <cstddef>
#include <span>

#include <keyline/base/error.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

/// Keys are counted as a glTF counts them: one for each time at which a channel is keyed.
struct SimplifyReport {
    std::size_t keys_before = 0;
    std::size_t keys_after = 0;
    double error = 0;  ///< the furthest that any node or vertex was measured to stray
};

/// Replaces each clip's keys by few, such that no node or vertex strays further than `tolerance`
/// (in the scene's units, not negative) while the clip plays alone. A channel that gains nothing is
/// left as it is, and so is the clip's duration. If `progress` throws, `scene` is unchanged.
SimplifyReport simplify_clips(Scene& scene, std::span<const ClipId> clips, double tolerance,
                              const Progress& progress = {});

/// The same for every clip.
SimplifyReport simplify(Scene& scene, double tolerance, const Progress& progress = {});

}  // namespace keyline
