#pragma once

#include <cstdint>

namespace keyline {

/// Indices into the lists of a Scene.
using NodeId = std::uint32_t;
using ClipId = std::uint32_t;
using MeshId = std::uint32_t;
using MaterialId = std::uint32_t;
using ImageId = std::uint32_t;
using SkinId = std::uint32_t;

inline constexpr std::uint32_t no_id = 0xFFFF'FFFF;

/// Where in a glTF file a node, clip, channel or material came from.
struct Origin {
    NodeId holder = no_id;  ///< the node whose `model` brought it; none if the glTF was opened
    std::uint32_t index = no_id;  ///< its index in that file; none if it was made here

    [[nodiscard]] bool imported() const { return index != no_id; }

    bool operator==(const Origin&) const = default;
};

}  // namespace keyline
