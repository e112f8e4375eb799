#pragma once

#include <vector>

#include <keyline/io/images.hpp>

namespace keyline {

/// `bitmap`, and then each half of the one before, down to one pixel. Colours that are `srgb` are
/// averaged as light. Unlike glGenerateMipmap it runs on any thread, and a software rasteriser has
/// no shader to compile for it.
std::vector<Bitmap> mipmaps_of(Bitmap bitmap, bool srgb);

}  // namespace keyline
