// The state of the OpenGL context as a whole, and of the process that its driver runs in.
#pragma once

#include "viewer/render/gl/objects.hpp"

namespace keyline {

/// Whether the current context is one of Mesa's software rasterisers.
bool draws_in_software();

/// A software rasteriser allocates and frees its vertices in every call. Left to itself, the C
/// library hands that memory back to the system each time, and then has to fault it in again.
void keep_freed_memory();

/// Sets what the passes take for granted, and at the end what others do.
class DrawingScope {
public:
    explicit DrawingScope(const GlVertexArray& no_vertices);
    ~DrawingScope();
    DrawingScope(const DrawingScope&) = delete;
    DrawingScope& operator=(const DrawingScope&) = delete;
};

}  // namespace keyline
