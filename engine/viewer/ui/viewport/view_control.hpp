#pragma once

#include <optional>
#include <string>

#include "viewer/ui/viewport/navigation.hpp"
#include "viewer/ui/viewport/viewport_state.hpp"

namespace keyline {

/// Steers the workspace's viewpoint. Any move of the view while a camera is looked through leaves
/// that camera, and carries on from where it stood.
class ViewControl {
public:
    explicit ViewControl(ViewportState& state) : state_(state) {}

    void opened(Opening how);
    /// Call it first on each frame. With `listening`, the flying keys can start a flight.
    void update(PixelSize size, bool listening);

    void orbit(const Vec2& pixels);
    void look_around(const Vec2& pixels);
    void pan(const Vec2& pixels);
    /// Each step goes a little nearer to what shows at `pixel`.
    void zoom(double steps, const Vec2& pixel);
    [[nodiscard]] bool flying() const { return flying_; }

    /// These glide there.
    void frame_selection();
    void frame_all();
    void go_to_start();
    void center_on(const Vec3& point);
    /// From the opposite side if it is there already.
    void look_along(AxisView axis);
    [[nodiscard]] bool gliding() const { return glide_.has_value(); }

    void toggle_projection();

    /// `no_id` for the free view.
    void look_through(NodeId camera);
    void next_camera();
    /// The camera to switch to, or to show inset: the one that is selected or follows the selected
    /// path, else the last one used, else the first. `no_id` if the scene has none.
    [[nodiscard]] NodeId favoured_camera();

    /// What is shown now, a camera's view too, with a pivot.
    [[nodiscard]] OrbitView shown();
    /// The box of the selected points or nodes, or of the scene if there are none.
    [[nodiscard]] Box selection_box();

private:
    struct Glide {
        OrbitView from;
        OrbitView to;
        double elapsed = 0;
    };

    [[nodiscard]] OrbitView free_view() const;
    /// Leaves any camera and ends any glide.
    [[nodiscard]] OrbitView take_over();
    /// Where the view is going, or where it is.
    [[nodiscard]] OrbitView destination();
    void set(const OrbitView& orbit);
    void glide_to(const OrbitView& orbit);
    void fly(bool listening);
    [[nodiscard]] Box measure_scene();
    [[nodiscard]] OrbitView start_view();

    ViewportState& state_;
    std::optional<Glide> glide_;
    double scene_size_ = 10;
    NodeId last_camera_ = no_id;
    std::optional<std::string> camera_name_;  ///< of the one looked through, to find it on a reload
    bool starting_ = true;
    bool flying_ = false;
};

}  // namespace keyline
