#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <vector>

#include <keyline/base/ids.hpp>

namespace keyline {

/// One number's curve. For a quaternion, components 0 to 2 are the angles that it is shown as.
struct CurveRef {
    ClipId clip = 0;
    std::uint32_t channel = 0;
    std::uint32_t component = 0;

    auto operator<=>(const CurveRef&) const = default;
};

struct KeyRef {
    CurveRef curve;
    std::uint32_t key = 0;

    auto operator<=>(const KeyRef&) const = default;
};

/// What the user has picked. Undo restores it with the scene, so its indices always fit.
struct Selection {
    std::vector<NodeId> nodes;          ///< the last is the active one
    std::vector<KeyRef> keys;           ///< sorted
    std::vector<std::uint32_t> points;  ///< of the active node's path or surface, row by row

    [[nodiscard]] NodeId active() const { return nodes.empty() ? no_id : nodes.back(); }
    [[nodiscard]] bool has(NodeId node) const { return std::ranges::count(nodes, node) > 0; }

    /// Selects `node` alone, or no node if it is `no_id`.
    void select(NodeId node) {
        if (node != active()) {
            points.clear();
        }
        nodes.assign(node == no_id ? 0 : 1, node);
    }

    void toggle(NodeId node) {
        points.clear();
        if (std::erase(nodes, node) == 0) {
            nodes.push_back(node);
        }
    }

    bool operator==(const Selection&) const = default;
};

}  // namespace keyline
