// Scenes with a key on every frame, as exporters write them.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include <keyline/analysis/check.hpp>
#include <keyline/base/transform.hpp>
#include <keyline/scene/scene.hpp>

#include "support/checks.hpp"

namespace keyline::test {

using Formula = std::function<Vec4(double)>;

inline constexpr double baked_fps = 30;

/// Cubic keys get the slopes of `smooth`, or else of `formula` itself.
inline Channel baked(const Target& target, const Formula& formula, double duration,
                     Interp interp = Interp::linear, const Formula& smooth = {}) {
    const std::uint32_t width = std::max(1U, width_of(target.property));
    std::vector<float> times;
    std::vector<float> values;
    const auto add = [&](const Vec4& value) {
        for (int c = 0; c < static_cast<int>(width); ++c) {
            values.push_back(static_cast<float>(value[c]));
        }
    };
    for (long frame = 0; frame <= std::lround(duration * baked_fps); ++frame) {
        const double time = static_cast<double>(frame) / baked_fps;
        const Formula& sloped = smooth ? smooth : formula;
        const Vec4 slope = (sloped(time + 1e-5) - sloped(time - 1e-5)) / 2e-5;
        times.push_back(static_cast<float>(time));
        if (interp == Interp::cubic) {
            add(slope);
        }
        add(formula(time));
        if (interp == Interp::cubic) {
            add(slope);
        }
    }
    return {.target = target,
            .keys = PackedKeys{interp, width, Slice<float>(times), Slice<float>(values)}};
}

inline ClipId add_clip(Scene& scene, const std::vector<Channel>& channels) {
    Clip clip{.name = "clip " + std::to_string(scene.clips.size())};
    for (const Channel& channel : channels) {
        clip.channels.push_back(channel);
    }
    return scene.clips.push_back(clip);
}

inline Vec4 turned(double x, double y, double z) {
    return xyzw(from_euler({x, y, z}));
}

/// Those above `info`, as text that a failed check prints.
inline std::string faults_in(const Scene& scene) {
    std::string text;
    for (const Finding& finding : check(scene)) {
        if (finding.severity != Severity::info) {
            text += std::to_string(finding.time) + " s: " + finding.message + "\n";
        }
    }
    return text;
}

inline std::vector<Finding> findings_of(const Scene& scene, FaultKind kind) {
    std::vector<Finding> findings = check(scene);
    std::erase_if(findings, [&](const Finding& finding) { return finding.kind != kind; });
    return findings;
}

/// Checks that there is one finding of the kind, where it should be, and that its fix leaves no
/// fault of any kind. Returns the finding, and leaves the scene fixed.
inline Finding find_and_fix(Scene& scene, FaultKind kind, NodeId node, double time,
                            double within = 0.04) {
    const std::vector<Finding> findings = findings_of(scene, kind);
    INFO(faults_in(scene));
    REQUIRE(findings.size() == 1);
    CHECK(findings[0].target.node == node);
    CHECK(gap(findings[0].time, time) <= within);
    const double duration = duration_of(scene.clips[findings[0].clip]);
    apply_fixes(scene, findings);
    CHECK(findings_of(scene, kind).empty());
    CHECK(faults_in(scene) == "");
    CHECK(duration_of(scene.clips[findings[0].clip]) == duration);
    return findings[0];
}

}  // namespace keyline::test
