#pragma once

#include <span>

#include "viewer/render/draw_list.hpp"
#include "viewer/render/draw_options.hpp"
#include "viewer/render/lens.hpp"

namespace keyline {

/// Finds clipping depths that hold all that a view sees, at any scale, and spend the depth buffer's
/// precision on it.
class DepthFit {
public:
    explicit DepthFit(const View& view) : lens_(view, {1, 2}) {}

    void add(const DrawList& list);
    void add(std::span<const GuideLine> lines);

    /// Those that the view sets are kept.
    [[nodiscard]] DepthRange range() const;

private:
    void add(const Box& box, DepthRange& range);

    Lens lens_;
    DepthRange meshes_;
    DepthRange lines_;
    double nearest_middle_ = infinity;  ///< of the things that lie wholly ahead
};

}  // namespace keyline
