#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include <keyline/base/ids.hpp>
#include <keyline/base/math.hpp>

namespace keyline {

/// Strips, fans and loops are unrolled into these when they are read.
enum class Topology : std::uint8_t { triangles, lines, points };

/// Offsets from a primitive's vertices. Each list is empty or has one item a vertex.
struct MorphTarget {
    std::vector<glm::vec3> positions;
    std::vector<glm::vec3> normals;

    bool operator==(const MorphTarget&) const = default;
};

/// Vertices drawn with one material. Each attribute is empty or has one item a vertex.
struct Primitive {
    Topology topology = Topology::triangles;
    std::vector<std::uint32_t> indices;  ///< always given, and all in range
    std::vector<glm::vec3> positions;
    std::vector<glm::vec3> normals;  ///< if empty, faces are shaded flat
    std::vector<glm::vec4> tangents;
    std::array<std::vector<glm::vec2>, 2> uvs;
    std::vector<glm::vec4> colors;  ///< linear
    std::vector<float> along;       ///< of a tube: the fraction of its length, for revealing it

    std::uint32_t influences = 0;       ///< joints a vertex: 0, 4 or 8
    std::vector<std::uint16_t> joints;  ///< `influences` a vertex; in range for every skin used
    std::vector<float> joint_weights;   ///< the same, summing to 1
    std::vector<MorphTarget> morph_targets;

    MaterialId material = no_id;  ///< none: the node's own

    bool operator==(const Primitive&) const = default;
};

struct Mesh {
    std::string name;
    std::vector<Primitive> primitives;
    std::vector<std::string> morph_names;  ///< may be fewer than the targets

    bool operator==(const Mesh&) const = default;
};

/// A skinned vertex goes to the world by its joints alone: its node's own transform plays no part.
struct Skin {
    std::vector<NodeId> joints;
    std::vector<glm::mat4> inverse_binds;  ///< one a joint

    bool operator==(const Skin&) const = default;
};

}  // namespace keyline
