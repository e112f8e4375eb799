// Where a picture is seen from. Pixel positions count from the top left corner of the picture, so
// the middle of the first pixel is (0.5, 0.5). Depth is distance along the gaze.
#pragma once

#include <optional>

#include <keyline/base/math.hpp>
#include <keyline/scene/parts.hpp>

namespace keyline {

struct PixelSize {
    int width = 1;
    int height = 1;

    [[nodiscard]] double aspect() const { return static_cast<double>(width) / height; }

    bool operator==(const PixelSize&) const = default;
};

struct ViewRay {
    Vec3 origin{0};
    Vec3 direction{0, 0, -1};  ///< of unit length
};

struct View {
    Vec3 eye{0};
    Quat rotation = no_rotation;  ///< it looks along its own -Z, with +Y up
    Projection projection = Projection::perspective;
    double yfov = 0.66;      ///< perspective: radians from the bottom edge to the top
    double half_height = 1;  ///< orthographic: half the height in view
    /// Clipping depths; 0 to suit the posed scene. An orthographic view with neither set also sees
    /// what lies behind its eye.
    double near = 0;
    double far = 0;
    PixelSize size;

    [[nodiscard]] bool perspective() const { return projection == Projection::perspective; }
    [[nodiscard]] Vec3 forward() const { return rotation * Vec3(0, 0, -1); }
    [[nodiscard]] Vec3 right() const { return rotation * Vec3(1, 0, 0); }
    [[nodiscard]] Vec3 up() const { return rotation * Vec3(0, 1, 0); }
    [[nodiscard]] double depth_of(const Vec3& point) const {
        return glm::dot(point - eye, forward());
    }

    /// Half the width and height that are in view at `depth`.
    [[nodiscard]] Vec2 half_extent(double depth) const;
    /// The length in the world that one pixel spans at `point`.
    [[nodiscard]] double pixel_length(const Vec3& point) const;

    /// The pixel position of a world point; nothing if a perspective view has it behind the eye.
    [[nodiscard]] std::optional<Vec2> project(const Vec3& point) const;
    /// The world point at `depth` that `project` takes to `pixel`.
    [[nodiscard]] Vec3 unproject(const Vec2& pixel, double depth) const;
    /// All the points that `project` takes to `pixel`, starting at depth 0.
    [[nodiscard]] ViewRay ray(const Vec2& pixel) const;

    bool operator==(const View&) const = default;
};

/// The rotation that gazes along `direction` with a level horizon. Straight down, -Z is at the top
/// of the picture; straight up, +Z is.
Quat level_gaze(const Vec3& direction);

/// What `camera` sees from a node whose world matrix is `world`, less any scale. If the camera has
/// a shape of its own, all of its frame is kept in view.
View camera_view(const Camera& camera, const Mat4& world, PixelSize size);

/// `view`, still facing the same way, moved (and if orthographic, zoomed) to look at the middle of
/// `box` with all of it in the picture and a small margin. An empty box or a point counts as a
/// box of 2 units.
View frame_box(View view, const Box& box);

/// A perspective view of `box` from the front right and a little above.
View default_view(const Box& box, PixelSize size);

}  // namespace keyline
