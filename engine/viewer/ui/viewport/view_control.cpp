#include "viewer/ui/viewport/view_control.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include <keyline/pose/bounds.hpp>
#include <keyline/scene/tree.hpp>

#include "viewer/render/renderer.hpp"
#include "viewer/ui/viewport/manipulation.hpp"
#include "viewer/ui/viewport/path_guides.hpp"

namespace keyline {
namespace {

constexpr double glide_seconds = 0.22;
constexpr double orbit_radians_a_pixel = 0.006;
constexpr double look_radians_a_pixel = 0.003;
constexpr double zoom_a_step = 0.85;
constexpr double hurried_flying = 3;
/// After a stall, the flight goes on from where it was seen.
constexpr double longest_flying_step = 0.25;
/// A larger scene is framed as it stands, since posing it over the clip would delay its opening.
constexpr std::uint32_t most_nodes_swept = 2000;

}  // namespace

void ViewControl::opened(Opening how) {
    glide_.reset();
    last_camera_ = no_id;
    starting_ = starting_ || how == Opening::fresh;
    Workspace& workspace = state_.workspace;
    workspace.viewpoint.camera = no_id;
    for (const NodeId camera : state_.index().cameras) {
        if (how == Opening::reload && workspace.scene().nodes[camera].name == camera_name_) {
            look_through(camera);
            break;
        }
    }
}

void ViewControl::update(PixelSize size, bool listening) {
    Workspace& workspace = state_.workspace;
    workspace.viewpoint.free.size = size;
    if (std::exchange(starting_, false)) {
        set(start_view());
        const NodeId camera = workspace.scene().stage->camera;
        look_through(std::ranges::count(state_.index().cameras, camera) > 0 ? camera : no_id);
    }
    if (glide_) {
        glide_->elapsed += workspace.frame_interval();
        const double left = std::max(1 - glide_->elapsed / glide_seconds, 0.0);
        set(blended(glide_->from, glide_->to, 1 - left * left * left));
        if (left == 0) {
            glide_.reset();
        }
        workspace.request_frame();
    }
    fly(listening);

    camera_name_.reset();
    if (const NodeId camera = workspace.viewpoint.camera; camera != no_id) {
        last_camera_ = camera;
        camera_name_ = workspace.scene().nodes[camera].name;
    }
}

void ViewControl::orbit(const Vec2& pixels) {
    OrbitView from = take_over();
    if (axis_of(from.view)) {
        from = with_projection(from, Projection::perspective);
    }
    set(orbited(from, pixels * (orbit_radians_a_pixel / px(1))));
}

void ViewControl::look_around(const Vec2& pixels) {
    set(looked_around(take_over(), pixels * (look_radians_a_pixel / px(1))));
}

void ViewControl::pan(const Vec2& pixels) {
    set(panned(take_over(), pixels));
}

void ViewControl::zoom(double steps, const Vec2& pixel) {
    set(zoomed(take_over(), std::pow(zoom_a_step, steps), pixel, scene_size_));
}

void ViewControl::frame_selection() {
    if (state_.workspace.selection().nodes.empty()) {
        frame_all();
        return;
    }
    Box box = selection_box();
    if (box.min == box.max) {
        box = {box.min - scene_size_ / 20, box.max + scene_size_ / 20};
    }
    OrbitView from = destination();
    from.view.yfov = View().yfov;
    glide_to(framing(from, box));
}

void ViewControl::frame_all() {
    OrbitView from = destination();
    from.view.yfov = View().yfov;
    glide_to(framing(from, measure_scene()));
}

void ViewControl::go_to_start() {
    glide_to(start_view());
}

void ViewControl::center_on(const Vec3& point) {
    const View view = destination().view;
    const double distance = view.perspective() ? view.depth_of(point) : destination().distance();
    glide_to(look_from(view, point - view.forward() * distance, point));
}

void ViewControl::look_along(AxisView axis) {
    const OrbitView from = destination();
    const auto opposite = static_cast<AxisView>((static_cast<int>(axis) + 3) % 6);
    glide_to(along_axis(from, axis_of(from.view) == axis ? opposite : axis));
}

void ViewControl::toggle_projection() {
    const OrbitView from = take_over();
    set(with_projection(
        from, from.view.perspective() ? Projection::orthographic : Projection::perspective));
}

void ViewControl::look_through(NodeId camera) {
    if (glide_) {
        set(std::exchange(glide_, std::nullopt)->to);
    }
    state_.workspace.viewpoint.camera = camera;
    state_.workspace.request_frame();
}

void ViewControl::next_camera() {
    const std::vector<NodeId>& cameras = state_.index().cameras;
    const auto now = std::ranges::find(cameras, state_.workspace.viewpoint.camera);
    const auto next = now == cameras.end() ? cameras.begin() : now + 1;
    look_through(next == cameras.end() ? no_id : *next);
}

NodeId ViewControl::favoured_camera() {
    const Scene& scene = state_.workspace.scene();
    const SceneIndex& index = state_.index();
    const NodeId active = state_.workspace.selection().active();
    const NodeId rider = state_.active().path ? follower_of(scene, index, active) : no_id;
    for (const NodeId camera : {active, rider, last_camera_}) {
        if (std::ranges::count(index.cameras, camera) > 0) {
            return camera;
        }
    }
    return index.cameras.empty() ? no_id : index.cameras.front();
}

OrbitView ViewControl::shown() {
    Workspace& workspace = state_.workspace;
    if (workspace.viewpoint.camera == no_id) {
        return free_view();
    }
    View view = workspace.view();
    const Vec2 middle = from_imgui(state_.size()) / 2.0;
    const auto seen = workspace.renderer().pick(workspace.scene(), workspace.pose(), view, middle);
    // With nothing in the middle of the picture, the pivot is as deep as the selection or the
    // scene.
    const Box subject = seen ? Box{seen->point, seen->point} : selection_box();
    double distance = subject.empty() ? 0 : view.depth_of(subject.center());
    if (!seen && !(distance > scene_size_ / 20)) {
        distance = scene_size_ / 4;
    }
    if (!view.perspective()) {
        // The free view's zoom goes with its distance, so the eye moves to keep the picture.
        view.yfov = View().yfov;
        const double zoom_distance = view.half_height / std::tan(view.yfov / 2);
        view.eye += view.forward() * (distance - zoom_distance);
        distance = zoom_distance;
    }
    view.near = view.far = 0;
    return look_from(view, view.eye, view.eye + view.forward() * distance);
}

Box ViewControl::selection_box() {
    Workspace& workspace = state_.workspace;
    const Selection& selection = workspace.selection();
    const Pose& pose = workspace.pose();
    Box box;
    for (const Knob& knob : control_knobs(pose, selection)) {
        if (knob.selected || selection.points.empty()) {
            box.extend(knob.position);
        }
    }
    if (!box.empty() && !selection.points.empty()) {
        return box;
    }
    std::vector<NodeId> nodes;
    std::vector<bool> taken(pose.scene().nodes.size());
    for (const NodeId root : selection.nodes) {
        for (const NodeId node :
             taken[root] ? std::vector<NodeId>() : subtree(pose.scene(), root)) {
            taken[node] = true;
            nodes.push_back(node);
        }
    }
    box.extend(nodes.empty() ? workspace.bounds().of_scene(pose)
                             : workspace.bounds().of_nodes(pose, nodes));
    return box;
}

OrbitView ViewControl::free_view() const {
    const Viewpoint& viewpoint = state_.workspace.viewpoint;
    return {viewpoint.free, viewpoint.pivot};
}

OrbitView ViewControl::take_over() {
    const OrbitView orbit = destination();
    glide_.reset();
    state_.workspace.viewpoint.camera = no_id;
    return orbit;
}

OrbitView ViewControl::destination() {
    OrbitView orbit = glide_ ? glide_->to : shown();
    orbit.view.size = state_.workspace.viewpoint.free.size;
    return orbit;
}

void ViewControl::set(const OrbitView& orbit) {
    Viewpoint& viewpoint = state_.workspace.viewpoint;
    const PixelSize size = viewpoint.free.size;
    viewpoint.free = orbit.view;
    viewpoint.free.size = size;
    viewpoint.pivot = orbit.pivot;
}

void ViewControl::glide_to(const OrbitView& orbit) {
    glide_ = Glide{shown(), orbit};
    set(glide_->from);
    state_.workspace.viewpoint.camera = no_id;
    state_.workspace.request_frame();
}

void ViewControl::fly(bool listening) {
    Workspace& workspace = state_.workspace;
    const auto held = [&](const char* key) { return workspace.keyboard.held(key) ? 1.0 : 0.0; };
    const Vec3 controls(held("D") - held("A"), held("E") - held("Q"), held("W") - held("S"));
    const ImGuiIO& io = ImGui::GetIO();
    flying_ = (listening || flying_) && controls != Vec3(0) && !io.KeyCtrl && !io.KeyAlt &&
              !workspace.document.in_gesture();
    if (!flying_) {
        return;
    }
    const double seconds = std::min(workspace.frame_interval(), longest_flying_step) *
                           (io.KeyShift ? hurried_flying : 1);
    const OrbitView from = take_over();
    // Going forwards changes nothing in an orthographic picture, so there it goes up the picture.
    set(from.view.perspective() ? flown(from, controls, seconds, scene_size_)
                                : panned(from, Vec2(-controls.x, controls.y + controls.z) *
                                                   (seconds * from.view.size.height)));
    workspace.request_frame();
}

Box ViewControl::measure_scene() {
    Workspace& workspace = state_.workspace;
    Box box = workspace.bounds().of_scene(workspace.pose());
    if (workspace.scene().nodes.size() <= most_nodes_swept &&
        workspace.evaluator().duration() > 0) {
        Evaluator sweep(workspace.scene(), workspace.clips());
        box.extend(workspace.bounds().over_clip(sweep));
    }
    const double size = box.empty() ? 0 : glm::length(box.size());
    if (size > 0 && size < infinity) {
        scene_size_ = size;
        return box;
    }
    scene_size_ = 10;
    const Vec3 center = size == 0 && !box.empty() ? box.center() : Vec3(0);
    return {center - Vec3(3, 0, 3), center + Vec3(3, 2, 3)};
}

OrbitView ViewControl::start_view() {
    const Box box = measure_scene();
    const View view = default_view(box, state_.workspace.viewpoint.free.size);
    const std::optional<StartView>& start = state_.workspace.scene().stage->view;
    return start ? look_from(view, start->eye, start->target)
                 : look_from(view, view.eye, box.center());
}

}  // namespace keyline
