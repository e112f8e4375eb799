// The optional parts of a node.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <keyline/base/ids.hpp>
#include <keyline/base/math.hpp>
#include <keyline/base/shared.hpp>
#include <keyline/base/words.hpp>
#include <keyline/curves/path.hpp>

namespace keyline {

/// A built-in mesh. Each spans -0.5 to 0.5 at its widest, with +Y as its axis.
enum class Shape : std::uint8_t { box, sphere, cylinder, cone, torus, plane };
template <>
inline constexpr auto words_for<Shape> =
    word_list("box", "sphere", "cylinder", "cone", "torus", "plane");

enum class Projection : std::uint8_t { perspective, orthographic };
template <>
inline constexpr auto words_for<Projection> = word_list("perspective", "orthographic");

/// Looks along its node's -Z.
struct Camera {
    Projection projection = Projection::perspective;
    double focal_length = 35;  ///< mm, on a frame 24 mm high
    double aspect = 0;         ///< width over height; 0 for the picture's own
    double near = 0;           ///< clipping distances; 0 to suit the scene
    double far = 0;
    double xmag = 1;  ///< orthographic: half the width and height in view
    double ymag = 1;
    Extras extras;

    bool operator==(const Camera&) const = default;
};

/// Between a focal length in mm and the vertical field of view in radians.
double yfov_of(double focal_length);
double focal_length_of(double yfov);

enum class LightType : std::uint8_t { directional, point, spot };
template <>
inline constexpr auto words_for<LightType> = word_list("directional", "point", "spot");

/// As in KHR_lights_punctual: shines along its node's -Z.
struct Light {
    LightType type = LightType::directional;
    Vec3 color{1};           ///< linear
    double intensity = 3;    ///< lux if directional, else candela
    double range = 0;        ///< 0 for no end
    double inner_angle = 0;  ///< spot: degrees from the axis
    double outer_angle = 45;
    Extras extras;

    bool operator==(const Light&) const = default;
};

/// How a path or a text is drawn.
struct Stroke {
    double thickness = 0;  ///< the tube's diameter; at 0 there is only the viewer's guide line
    double reveal = 1;     ///< the fraction of the length that is drawn

    bool operator==(const Stroke&) const = default;
};

struct PathPart {
    Path curve;
    Stroke stroke;
    Extras extras;

    bool operator==(const PathPart&) const = default;
};

struct SurfacePart {
    Surface patch;
    bool show_net = false;  ///< the viewer draws the control net even when it is not selected
    Extras extras;

    bool operator==(const SurfacePart&) const = default;
};

enum class TextAlign : std::uint8_t { left, center, right };
template <>
inline constexpr auto words_for<TextAlign> = word_list("left", "center", "right");

/// Letter outlines in the node's XY plane, with the first baseline on y = 0.
struct Text {
    std::string string;          ///< UTF-8; a line feed starts a new line
    std::filesystem::path font;  ///< absolute; empty for the built-in font
    double size = 1;             ///< the height of an em
    TextAlign align = TextAlign::left;
    Stroke stroke{.thickness = 0.02};
    std::vector<Path> outlines;  ///< made from the first four fields, in writing order
    Extras extras;

    bool operator==(const Text&) const = default;
};

enum class FollowSpeed : std::uint8_t { constant, parametric };
template <>
inline constexpr auto words_for<FollowSpeed> = word_list("constant", "parametric");

enum class FollowUp : std::uint8_t { level, transport };
template <>
inline constexpr auto words_for<FollowUp> = word_list("level", "transport");

/// Puts a node on a path, whose frame then stands in for its parent's.
struct Follow {
    NodeId path = no_id;
    NodeId look_at = no_id;  ///< none: along the tangent
    FollowSpeed speed = FollowSpeed::constant;
    FollowUp up = FollowUp::level;
    std::optional<double> progress;  ///< 0 to 1; unset, it runs evenly over the clips playing
    double roll = 0;                 ///< degrees about the node's +Z
    double bank = 0;                 ///< degrees of lean into a turn for each m/s^2 sideways
    Extras extras;

    bool operator==(const Follow&) const = default;
};

}  // namespace keyline
