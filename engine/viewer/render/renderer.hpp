// Scene + Pose + View in, pixels out. Everything here needs a current OpenGL 3.3 context, from
// construction to destruction: a window's, or an OffscreenContext. Calls leave framebuffer 0 bound.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include <keyline/base/error.hpp>
#include <keyline/io/images.hpp>
#include <keyline/scene/scene.hpp>

#include "viewer/render/draw_options.hpp"
#include "viewer/render/view.hpp"

namespace keyline {

class GeometryCache;

/// A texture that a Renderer draws into. It takes the size of the view, and remembers what it
/// shows, so drawing the same thing again costs next to nothing.
class Picture {
public:
    Picture();
    ~Picture();
    Picture(const Picture&) = delete;
    Picture& operator=(const Picture&) = delete;

    /// The OpenGL name of an sRGB picture with its top row first, as ImGui takes it by default.
    /// 0 until something is drawn.
    [[nodiscard]] std::uint32_t texture() const;
    /// Waits for the drawing, and copies it out.
    [[nodiscard]] Bitmap read() const;

private:
    friend class Renderer;
    struct State;
    std::unique_ptr<State> state_;
};

/// A mesh's surface under a pixel.
struct PickedSurface {
    NodeId node = no_id;
    Vec3 point{0};  ///< in the world
};

/// Holds the shaders, meshes, textures and shadow map that all its pictures share. It notices by
/// itself what changed, a whole new scene included, and what it keeps never changes a picture.
class Renderer {
public:
    /// `geometry` must outlive it.
    explicit Renderer(GeometryCache& geometry);
    ~Renderer();
    Renderer(const Renderer&) = delete;
    Renderer& operator=(const Renderer&) = delete;

    /// `pose` must be a pose of `scene`. Returns false if `picture` showed just this already.
    bool draw(Picture& picture, const Scene& scene, const Pose& pose, const View& view,
              const DrawOptions& options = {});

    /// The nearest mesh, tube or surface at `pixel`, as posed, skinned and morphed.
    [[nodiscard]] std::optional<PickedSurface> pick(const Scene& scene, const Pose& pose,
                                                    const View& view, const Vec2& pixel);

    /// What could not be drawn since the last call, such as a damaged image. Each is told once.
    [[nodiscard]] Warnings take_warnings();

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace keyline
