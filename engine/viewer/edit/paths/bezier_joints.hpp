// How the flat list of a Bezier path's points divides into joints, which the curve passes through,
// and the handles between them.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>

#include <keyline/curves/path_spline.hpp>

namespace keyline {

class BezierJoints {
public:
    explicit BezierJoints(const Path& path)
        : count_(path.points.size()),
          degree_(static_cast<std::size_t>(path.degree)),
          wraps_(path.closed && count_ % degree_ == 0) {}

    [[nodiscard]] std::size_t degree() const { return degree_; }
    /// Whether the last segment ends on point 0.
    [[nodiscard]] bool wraps() const { return wraps_; }
    [[nodiscard]] bool is_joint(std::size_t index) const { return index % degree_ == 0; }

    /// The point `steps` along from `index` on one side, unless that is beyond an end.
    [[nodiscard]] std::optional<std::size_t> beside(std::size_t index, Approach side,
                                                    std::size_t steps = 1) const {
        const std::size_t shifted =
            side == Approach::after ? index + count_ + steps : index + count_ - steps;
        const bool inside = wraps_ || (shifted >= count_ && shifted < 2 * count_);
        return inside ? std::optional(shifted % count_) : std::nullopt;
    }

    /// The joint that a point belongs to: the nearer end of its segment, or else the first.
    [[nodiscard]] std::size_t joint_of(std::size_t index) const {
        return (index + (degree_ - 1) / 2) / degree_ * degree_ % count_;
    }

private:
    std::size_t count_;
    std::size_t degree_;
    bool wraps_;
};

/// A closed Bezier path can also be written like an open one. This gives it the form that wraps.
inline void wrap_closed_bezier(Path& path) {
    if (path.closed && path.points.size() > 1 && !BezierJoints(path).wraps()) {
        path = to_bezier_path(to_spline(path));
    }
}

/// Edits a copy of a path or a surface, which so stays as it was if the result is refused.
template <class Geometry, class Edit>
void edit_checked(Geometry& geometry, Edit edit) {
    Geometry edited = geometry;
    edit(edited);
    validate(edited);
    geometry = std::move(edited);
}

}  // namespace keyline
