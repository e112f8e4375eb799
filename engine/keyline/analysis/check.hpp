// Finding faults in motion, and mending them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <keyline/base/error.hpp>
#include <keyline/base/words.hpp>
#include <keyline/scene/scene.hpp>

namespace keyline {

enum class FaultKind : std::uint8_t {
    pop,
    loop_seam,
    long_way,
    camera_jolt,
    camera_collision,
    idle_channel
};
template <>
inline constexpr auto words_for<FaultKind> =
    word_list("pop", "loop-seam", "long-way", "camera-jolt", "camera-collision", "idle-channel");

/// An error is hardly ever meant, a warning may be, and an info probably is, or does not show.
enum class Severity : std::uint8_t { error, warning, info };
template <>
inline constexpr auto words_for<Severity> = word_list("error", "warning", "info");

struct Finding {
    FaultKind kind = FaultKind::pop;
    Severity severity = Severity::warning;
    ClipId clip = 0;
    Target target;  ///< of a camera's faults, only the node counts
    double time = 0;
    std::string message;
    std::string fix;  ///< what `apply_fixes` would do, in a few words; empty if it can do nothing

    std::uint32_t channel = no_id;    ///< of the clip, if the fault lies in one
    std::uint32_t component = no_id;  ///< if it lies in just one curve of that channel
    TimeRange span;                   ///< the stretch that is at fault

    bool operator==(const Finding&) const = default;
};

/// The faults of every clip, each played alone: by severity, then by clip, kind and time. Takes
/// time in proportion to the keys, and for each moving camera to the duration and the meshes.
std::vector<Finding> check(const Scene& scene, const Progress& progress = {});

/// Mends findings that `check` gave for this very scene, passing over those with no `fix`. Throws
/// an Error, and changes nothing, if a camera cannot be steered clear.
void apply_fixes(Scene& scene, std::span<const Finding> findings, const Progress& progress = {});

}  // namespace keyline
