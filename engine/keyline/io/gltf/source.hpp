// What the reader keeps of a glTF, so that the writer can patch the file and not rebuild it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include <keyline/anim/property.hpp>
#include <keyline/base/slice.hpp>

namespace keyline {

/// The content of a buffer, or of an image that has a `uri`.
struct GltfResource {
    Bytes bytes;                 ///< empty if it is missing, or only stands in for compressed data
    std::filesystem::path file;  ///< with links followed; empty if it lies in the glTF itself
    bool outside = false;        ///< `file` is not within the model's folder

    bool operator==(const GltfResource&) const = default;
};

/// A glTF channel that moves `target`. One channel moves every node that shares its camera or
/// light, and several may each move one morph weight of the same node.
struct ChannelUse {
    std::uint32_t channel = 0;
    Target target;
    bool reordered = false;  ///< its keys had to be sorted, so its times are not the file's
};

struct GltfSource {
    bool binary = false;
    Bytes json;          ///< as UTF-8 text, which takes a fraction of the memory of its tree
    Bytes other_chunks;  ///< of a .glb, after its JSON and its buffer
    std::vector<GltfResource> buffers;
    std::vector<GltfResource> images;
    std::vector<std::vector<ChannelUse>> played;  ///< for each animation, in channel order
    std::uint32_t scene = 0;                      ///< the one that was opened
};

}  // namespace keyline
