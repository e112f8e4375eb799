#pragma once

#include <vector>

#include <keyline/curves/path.hpp>
#include <keyline/scene/parts.hpp>

namespace keyline {

/// The contours of the text's letters in writing order, as closed Bezier paths: quadratic from a
/// TrueType font and cubic from a PostScript one. Letters are set left to right by their advances
/// and kerning pairs. Throws an Error that names a font that cannot be read, or a character that
/// it lacks.
std::vector<Path> text_outlines(const Text& text);

}  // namespace keyline
