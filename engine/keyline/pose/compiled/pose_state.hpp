#pragma once

#include <vector>

#include <keyline/pose/compiled/motion.hpp>
#include <keyline/pose/compiled/posed_parts.hpp>
#include <keyline/pose/compiled/program.hpp>
#include <keyline/pose/pose.hpp>

namespace keyline {

/// Read by Pose, and written by Evaluator.
struct Pose::State {
    Motion motion;
    Shared<std::vector<MatrixPlace>> placements;
    std::vector<AffineRows> world;
    PosedParts parts;
    double time = 0;
    Revision revision = 0;
    Revision geometry_revision = 0;
};

}  // namespace keyline
