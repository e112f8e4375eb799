#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <keyline/scene/scene.hpp>

#include "viewer/edit/selection.hpp"

namespace keyline {

/// What the graph editor calls a curve: `Position X`, `Focal length`, or a morph target's name.
std::string curve_label(const Scene& scene, const Target& target, std::uint32_t component);

/// Names a curve in a way that lasts while channels come and go.
struct CurveName {
    ClipId clip = 0;
    Target target;
    std::uint32_t component = 0;

    auto operator<=>(const CurveName&) const = default;
};

struct ListedCurve {
    CurveRef ref;
    Target target;

    [[nodiscard]] CurveName name() const { return {ref.clip, target, ref.component}; }
};

/// The curves of one node, or of one shared material, in one clip.
struct CurveGroup {
    CurveName name;  ///< with the default property and component
    std::uint32_t first = 0;
    std::uint32_t count = 0;
};

/// How many listed curves have a key at one time.
struct KeyTally {
    double time = 0;
    std::ptrdiff_t count = 0;
};

/// The curves that the playing clips have keys for, by node, and all the times of those keys.
class CurveList {
public:
    /// Lists the curves whose node or label holds each word of `filter`, in any letter case.
    /// While only keys change, it costs as much as the channels that were edited.
    /// Returns whether the list of curves was made anew.
    bool update(const Scene& scene, const std::vector<ClipId>& clips, std::string_view filter);

    [[nodiscard]] std::span<const CurveGroup> groups() const { return groups_; }
    [[nodiscard]] std::span<const ListedCurve> curves() const { return curves_; }
    [[nodiscard]] std::span<const ListedCurve> curves(const CurveGroup& group) const {
        return curves().subspan(group.first, group.count);
    }
    /// Rising, each time once.
    [[nodiscard]] std::span<const KeyTally> times() const { return times_; }

private:
    [[nodiscard]] std::vector<std::uint32_t> listed(const Channel& channel) const;
    void rebuild();
    bool follow_edits(const Scene& before);
    void add_times(std::vector<KeyTally> changes);

    Scene scene_;
    std::vector<ClipId> clips_;
    std::string filter_;
    std::vector<CurveGroup> groups_;
    std::vector<ListedCurve> curves_;
    std::vector<KeyTally> times_;
};

}  // namespace keyline
