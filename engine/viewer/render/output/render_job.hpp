#pragma once

#include <string>

#include <keyline/base/error.hpp>

#include "viewer/render/output/render_plan.hpp"

namespace keyline {

/// Draws the plan's frames in an OpenGL context of its own, so on any thread, and writes them while
/// it draws the next. Returns what could not be drawn. Throws an Error, or the Cancelled that
/// `progress` throws; then every file is whole, old or new.
Warnings render_to_files(const Scene& scene, const RenderPlan& plan, const Progress& progress = {});

/// Such as "frame 12 of 48, 1:05 left", from the fraction that `render_to_files` last reported.
std::string render_status(const RenderPlan& plan, double fraction, double elapsed_seconds);

}  // namespace keyline
