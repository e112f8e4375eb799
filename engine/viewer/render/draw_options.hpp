#pragma once

#include <cstdint>
#include <vector>

#include <keyline/base/ids.hpp>
#include <keyline/base/math.hpp>

namespace keyline {

class Pose;

/// Each step down costs clearly less than the one above, and shows the same things. `lowest` has
/// fewer pixels than the view, to be stretched over it.
enum class Quality : std::uint8_t { lowest, low, medium, high };

/// An antialiased line in the world. One whose ends are equal is a round dot.
struct GuideLine {
    Vec3 from{0};
    Vec3 to{0};
    glm::vec4 color{1};   ///< sRGB, as on the screen, and alpha
    float width = 1.5F;   ///< in pixels, before `DrawOptions::line_scale`
    float hidden = 0.2F;  ///< its strength where a mesh hides it: 1 draws it on top

    bool operator==(const GuideLine&) const = default;
};

/// A translucent copy of some nodes in another pose.
struct Ghost {
    const Pose* pose = nullptr;
    std::vector<NodeId> nodes;       ///< just these are drawn, not their children
    glm::vec4 color{1, 1, 1, 0.3F};  ///< sRGB and alpha

    bool operator==(const Ghost&) const = default;
};

/// What a picture shows besides the scene. Joints that move no mesh, paths with no thickness and
/// the nets of surfaces with `show_net` are drawn as lines without being asked for.
struct DrawOptions {
    Quality quality = Quality::high;
    bool grid = true;                 ///< the lines on the floor
    bool thin_paths = true;           ///< paths with no thickness, and surfaces' nets
    bool wireframe = false;           ///< edges, over the shaded meshes
    bool skeleton = false;            ///< the joints of every skin, on top
    bool transparent = false;         ///< no sky and no floor, only the shadows that fall on it
    float line_scale = 1;             ///< multiplies the width of all lines, for dense screens
    std::vector<NodeId> highlighted;  ///< outlined, with all below them
    std::vector<Ghost> ghosts;
    std::vector<GuideLine> lines;

    bool operator==(const DrawOptions&) const = default;
};

}  // namespace keyline
