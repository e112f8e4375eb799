#pragma once

#include <span>

#include <keyline/scene/scene.hpp>

#include "viewer/render/draw_options.hpp"

namespace keyline {

/// The theme's colours are made for a dark ground. On a pale stage this takes the white out of
/// them, so that greys turn dark and hues turn deep.
void suit_to_stage(std::span<GuideLine> lines, const Stage& stage);

}  // namespace keyline
