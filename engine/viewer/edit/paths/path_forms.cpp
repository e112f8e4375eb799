// Changing what kind of curve a path is.
#include <algorithm>
#include <cstddef>
#include <utility>
#include <variant>
#include <vector>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/curves/arc_length.hpp>
#include <keyline/curves/checks.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/edit/path_edits.hpp"
#include "viewer/edit/paths/bezier_joints.hpp"

namespace keyline {
namespace {

/// How far a Hermite path may stray from the weighted one that it replaces, as a share of its size.
constexpr double hermite_tolerance = 1e-3;
constexpr int most_halvings = 12;

/// The one handle of a quadratic: where the end tangents come closest, if that is ahead of both and
/// not far off, and else the handle that keeps the middle of the curve.
Vec3 quadratic_handle(const RationalBezier<Vec3>& piece) {
    const auto [start, end] = std::pair(piece.derivatives(0), piece.derivatives(1));
    const Vec3 chord = end.position - start.position;
    const Vec3 normal = glm::cross(start.velocity, end.velocity);
    const double scale = glm::dot(normal, normal);
    const double ahead = glm::dot(glm::cross(chord, end.velocity), normal) / scale;
    const double behind = glm::dot(glm::cross(start.velocity, chord), normal) / scale;
    if (ahead > 0 && behind > 0 && ahead + behind < 4) {
        return (start.position + start.velocity * ahead + end.position - end.velocity * behind) /
               2.0;
    }
    return piece.position(0.5) * 2.0 - (start.position + end.position) / 2.0;
}

/// The same ends and end velocities, with the handles between spread along the old polygon.
RationalBezier<Vec3> lowered_piece(const RationalBezier<Vec3>& piece, std::size_t degree) {
    Bezier<Vec3> lower =
        Bezier<Vec3>{piece.point(0), piece.point(piece.degree())}.raised(degree - 1);
    if (degree == 2) {
        lower[1] = quadratic_handle(piece);
    } else if (degree > 2) {
        for (std::size_t k = 2; k + 1 < degree; ++k) {
            const std::size_t at = k * piece.degree();
            lower[k] = blend(piece.point(at / degree), piece.point(at / degree + 1),
                             static_cast<double>(at % degree) / static_cast<double>(degree));
        }
        lower[1] = lower[0] + piece.derivatives(0).velocity / static_cast<double>(degree);
        lower[degree - 1] =
            lower[degree] - piece.derivatives(1).velocity / static_cast<double>(degree);
    }
    return RationalBezier<Vec3>(lower);
}

Path with_bezier_degree(const Path& path, std::size_t degree) {
    const Spline spline = to_spline(path);
    std::vector<Vec4> points;
    for (std::size_t i = 0; i < spline.piece_count(); ++i) {
        const RationalBezier<Vec3> old = spline.piece(i);
        const RationalBezier<Vec3> piece =
            degree >= old.degree() ? old.raised(degree - old.degree()) : lowered_piece(old, degree);
        points.insert(points.end(), piece.lifted().points().begin(), piece.lifted().points().end());
    }
    return to_bezier_path(
        {std::move(points), {spline.breaks().begin(), spline.breaks().end()}, spline.closed()});
}

/// Adds the end of `span` to `breaks`, after enough breaks within it for cubics to follow the
/// curve.
void add_cubic_breaks(const Spline& spline, Interval span, double tolerance, int halvings,
                      std::vector<double>& breaks) {
    const Derivatives<Vec3> from = spline.derivatives(span.start, Approach::after);
    const Derivatives<Vec3> to = spline.derivatives(span.end, Approach::before);
    const double third = span.size() / 3;
    const Bezier<Vec3> cubic{from.position, from.position + from.velocity * third,
                             to.position - to.velocity * third, to.position};
    const auto strays = [&](double share) {
        return glm::distance(cubic.position(share),
                             spline.position(span.start + span.size() * share)) > tolerance;
    };
    if (halvings == 0 || !(strays(0.25) || strays(0.5) || strays(0.75))) {
        breaks.push_back(span.end);
        return;
    }
    const double middle = (span.start + span.end) / 2;
    add_cubic_breaks(spline, {span.start, middle}, tolerance, halvings - 1, breaks);
    add_cubic_breaks(spline, {middle, span.end}, tolerance, halvings - 1, breaks);
}

/// A point at each break, with the mean of the derivatives on its two sides. No polynomial has the
/// shape of a weighted piece, so that gets more points.
Path hermite_path_of(const Path& source) {
    const Spline spline = to_spline(source);
    const Extent<Vec3> extent = spline.bounds();
    const double tolerance = hermite_tolerance * glm::distance(extent.min, extent.max);
    std::vector<double> breaks{spline.start()};
    for (std::size_t i = 0; i < spline.piece_count(); ++i) {
        add_cubic_breaks(spline, {spline.breaks()[i], spline.breaks()[i + 1]}, tolerance,
                         source.weights.empty() ? 0 : most_halvings, breaks);
    }
    Path path{.type = PathType::hermite, .closed = spline.closed()};
    const std::size_t count = spline.degree() == 0 ? 1 : breaks.size() - (path.closed ? 1 : 0);
    for (const double t : std::span(breaks).first(count)) {
        const Derivatives<Vec3> in = spline.derivatives(t, Approach::before);
        const Derivatives<Vec3> out = spline.derivatives(t, Approach::after);
        path.points.push_back(out.position);
        path.tangents.push_back(blend(in.velocity, out.velocity, 0.5));
        if (spline.degree() > 3) {
            path.accelerations.push_back(blend(in.acceleration, out.acceleration, 0.5));
        }
    }
    if (spline.degree() > 0 &&
        !std::ranges::equal(breaks, unclamped_knots(spline.piece_count(), 0))) {
        path.times.assign(breaks.begin(), breaks.end());
    }
    return path;
}

/// Adds the segment back to the start, which carries on from both ends without a corner.
void close_bezier(Path& path) {
    if (path.points.back() != path.points.front()) {
        const Spline spline = to_spline(path);
        const Vec3 first = path.points.front();
        const double reach = glm::distance(path.points.back(), first) / path.degree;
        add_point(path, first);
        if (path.degree > 2) {
            path.points[path.points.size() - 2] = first - spline.tangent(spline.start()) * reach;
        }
    }
    path.closed = true;
    path = to_bezier_path(to_spline(path));
}

/// The channel of a contour that takes up `share` of its text's length, from the text's own.
Channel contour_reveal(Channel channel, Interval share) {
    const double scale = 1 / share.size();
    const auto rescale = [scale](Handle& handle) {
        (std::holds_alternative<Vec2>(handle) ? std::get<Vec2>(handle).y
                                              : std::get<double>(handle)) *= scale;
    };
    for (Curve& curve : edit_curves(channel)) {
        for (Key& key : curve.keys) {
            key.value = (key.value - share.start) * scale;
            rescale(key.in);
            rescale(key.out);
        }
    }
    return channel;
}

/// Gives each contour the reveal and the colours that its text was keyed with.
void hand_down_channels(Scene& scene, NodeId node, std::span<const NodeId> children,
                        std::span<const Interval> shares) {
    const auto is_reveal = [node](const Channel& channel) {
        return channel.target == Target{node, Property::path_reveal};
    };
    for (ClipId clip = 0; clip < scene.clips.size(); ++clip) {
        const SharedList<Channel> channels = scene.clips[clip].channels;
        for (const Channel& channel : channels) {
            const bool colours = channel.target.node == node &&
                                 group_of(channel.target.property) == PropertyGroup::material;
            for (std::size_t i = 0; i < children.size() && (colours || is_reveal(channel)); ++i) {
                Channel own = colours ? channel : contour_reveal(channel, shares[i]);
                own.target.node = children[i];
                scene.clips.edit(clip).channels.push_back(std::move(own));
            }
        }
        if (!scene.nodes[node].path && std::ranges::any_of(channels, is_reveal)) {
            scene.clips.edit(clip).channels.erase_if(is_reveal);
        }
    }
}

}  // namespace

void set_weight(Path& path, std::span<const std::uint32_t> points, double weight) {
    if (path.type != PathType::bspline && path.type != PathType::bezier) {
        throw Error("only the points of a B-spline or a Bezier path have weights");
    }
    edit_checked(path, [&](Path& edited) {
        edited.weights.resize(edited.points.size(), 1);
        for (const std::uint32_t point : points) {
            edited.weights.at(point) = weight;
        }
        if (std::ranges::count(edited.weights, 1.0) == std::ssize(edited.weights)) {
            edited.weights.clear();
        }
    });
}

void set_degree(Path& path, int degree) {
    if (degree == path.degree) {
        return;
    }
    edit_checked(path, [&](Path& edited) {
        if (edited.type == PathType::bezier && edited.points.size() > 1) {
            edited = with_bezier_degree(edited, checked_degree(degree));
        }
        edited.degree = degree;
        edited.knots.clear();
    });
}

void set_type(Path& path, PathType type) {
    if (type == path.type) {
        return;
    }
    edit_checked(path, [&](Path& edited) {
        if (type == PathType::bezier) {
            edited = to_bezier_path(to_spline(path));
            // Straight segments get handles, which are what this type is chosen for.
            set_degree(edited, edited.degree == 1 ? 3 : edited.degree);
        } else if (type == PathType::hermite) {
            edited = hermite_path_of(path);
        } else {
            edited = {.type = type, .closed = path.closed};
            for (std::size_t i = 0; i < path.points.size(); ++i) {
                if (path.type != PathType::bezier || BezierJoints(path).is_joint(i)) {
                    edited.points.push_back(path.points[i]);
                }
            }
        }
        edited.alpha = path.alpha;
    });
}

void set_closed(Path& path, bool closed) {
    if (closed == path.closed) {
        return;
    }
    edit_checked(path, [&](Path& edited) {
        if (path.type == PathType::bezier && path.points.size() > 1) {
            if (closed) {
                close_bezier(edited);
            } else if (const BezierJoints joints(path); joints.wraps()) {
                edited.points.resize(path.points.size() + 1 - joints.degree());
                edited.weights.resize(path.weights.empty() ? 0 : edited.points.size());
            }
        }
        if (std::vector<double>& times = edited.times; !times.empty()) {
            const double mean_step =
                (times.back() - times.front()) /
                static_cast<double>(std::max<std::size_t>(times.size() - 1, 1));
            times.resize(edited.points.size() + (closed ? 1 : 0), times.back() + mean_step);
        }
        edited.knots.clear();
        edited.closed = closed;
    });
}

void set_alpha(Path& path, double alpha) {
    edit_checked(path, [&](Path& edited) {
        edited.alpha = alpha;
        if (edited.type != PathType::hermite) {
            edited.times.clear();
        }
    });
}

std::vector<NodeId> text_to_paths(Scene& scene, NodeId node) {
    const Object3D source = scene.nodes[node];
    if (!source.text) {
        throw Error(fmt::format("\"{}\" has no text", display_name(scene, node)));
    }
    std::vector<Interval> shares;
    double total = 0;
    for (const Path& outline : source.text->outlines) {
        const double before = total;
        total += ArcLength(to_spline(outline)).length();
        shares.push_back({before, total});
    }
    std::vector<NodeId> children;
    for (std::size_t i = 0; i < shares.size(); ++i) {
        shares[i] = shares[i].size() > 0 ? Interval{shares[i].start / total, shares[i].end / total}
                                         : Interval{0, 1};
        Stroke stroke = source.text->stroke;
        stroke.reveal =
            stroke.reveal >= 1
                ? 1
                : std::clamp((stroke.reveal - shares[i].start) / shares[i].size(), 0.0, 1.0);
        children.push_back(add_node(scene,
                                    {.name = fmt::format("{} {}", display_name(scene, node), i + 1),
                                     .path = PathPart{source.text->outlines[i], stroke},
                                     .material = source.material},
                                    node));
    }
    scene.nodes.edit(node).text.reset();
    hand_down_channels(scene, node, children, shares);
    return children;
}

}  // namespace keyline
