#include "viewer/ui/viewport/pointer_input.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "viewer/ui/viewport/path_tool.hpp"
#include "viewer/ui/viewport/picking.hpp"

namespace keyline {
namespace {

constexpr const char* viewport_menu_id = "viewport menu";
/// In pixels at 100%: a press that strays less than this is a click.
constexpr float click_slack = 4;
constexpr float pixels_a_zoom_step = 24;

std::optional<PickedSurface> surface_under(Workspace& workspace, const Vec2& pixel) {
    return workspace.renderer().pick(workspace.scene(), workspace.pose(), workspace.view(), pixel);
}

}  // namespace

void PointerInput::update(bool hovered) {
    const ImGuiIO& io = ImGui::GetIO();
    // It goes by the frame before, as the same key may just have closed a menu.
    if (state_.workspace.keyboard.pressed("Escape") && (was_hovered_ || press_)) {
        escape();
    }
    was_hovered_ = hovered;
    for (const ImGuiMouseButton button :
         {ImGuiMouseButton_Left, ImGuiMouseButton_Right, ImGuiMouseButton_Middle}) {
        if (!ImGui::IsMouseClicked(button)) {
            continue;
        }
        if (!press_ && hovered) {
            press_ = Press{.button = button,
                           .action = action_for(button),
                           .start = state_.pointer(),
                           .last = state_.pointer(),
                           .second_click = ImGui::IsMouseDoubleClicked(button)};
        } else if (handles_.dragging()) {
            escape();
        }
    }
    if (press_ && ImGui::IsMouseDown(press_->button)) {
        drag(*press_);
    } else if (press_) {
        release(*std::exchange(press_, std::nullopt));
        // The panels that were drawn before this one have yet to show the result.
        state_.workspace.request_frame();
    }
    if (hovered && io.MouseWheel != 0 && !handles_.dragging()) {
        control_.zoom(io.MouseWheel, state_.pointer());
    }
}

void PointerInput::paint() const {
    if (press_ && press_->moved && press_->action == Action::box) {
        const ImVec2 min = state_.to_screen(glm::min(press_->start, press_->last));
        const ImVec2 max = state_.to_screen(glm::max(press_->start, press_->last));
        ImGui::GetWindowDrawList()->AddRectFilled(min, max, theme::fade(theme::accent, 0.15F));
        ImGui::GetWindowDrawList()->AddRect(min, max, theme::accent, 0, 0, px(1));
    }
}

void PointerInput::draw_menu() {
    if (ImGui::BeginPopup(viewport_menu_id)) {
        fill_context_menu(state_, control_, subject_);
        ImGui::EndPopup();
    }
}

void PointerInput::reset() {
    handles_.let_go(false);
    press_.reset();
    subject_ = {};
}

PointerInput::Action PointerInput::action_for(ImGuiMouseButton button) {
    const ImGuiIO& io = ImGui::GetIO();
    const bool left = button == ImGuiMouseButton_Left;
    if (left && handles_.grab(state_.pointer(), io.KeyShift)) {
        return Action::handle;
    }
    // In a flat view of a shape, a stray drag must not tip the view over.
    const bool shaping =
        axis_of(state_.workspace.view()) &&
        (state_.active().path || state_.active().surface || state_.tool == ViewportTool::draw);
    if (io.KeyCtrl) {
        return Action::zoom;
    }
    if (left && !io.KeyAlt && (state_.tool == ViewportTool::select || shaping)) {
        return Action::box;
    }
    return button == ImGuiMouseButton_Right || io.KeyShift ? Action::pan : Action::orbit;
}

void PointerInput::drag(Press& press) {
    const Vec2 pointer = state_.pointer();
    if (control_.flying() && (press.action == Action::orbit || press.action == Action::pan)) {
        press.action = Action::look;
        press.moved = true;
    }
    press.moved = press.moved || glm::distance(pointer, press.start) >= px(click_slack);
    if (!press.moved) {
        return;
    }
    const Vec2 step = pointer - std::exchange(press.last, pointer);
    if (press.action == Action::handle) {
        handles_.drag_to(pointer);
    } else if (step == Vec2(0)) {
        return;
    } else if (press.action == Action::orbit) {
        control_.orbit(step);
    } else if (press.action == Action::look) {
        control_.look_around(step);
    } else if (press.action == Action::pan) {
        control_.pan(step);
    } else if (press.action == Action::zoom) {
        control_.zoom((step.x - step.y) / px(pixels_a_zoom_step), press.start);
    }
}

void PointerInput::release(const Press& press) {
    handles_.let_go(true);
    if (press.action == Action::cancelled) {
        return;
    }
    if (press.moved) {
        if (press.action == Action::box) {
            select_box(press);
        }
    } else if (press.action == Action::handle) {
        click_handle(press);
    } else if (press.button == ImGuiMouseButton_Left) {
        click(press);
    } else if (press.button == ImGuiMouseButton_Right && state_.tool == ViewportTool::draw) {
        finish_drawing(state_, false);
    } else if (press.button == ImGuiMouseButton_Right) {
        open_menu(press.start);
    }
}

void PointerInput::click(const Press& press) {
    Workspace& workspace = state_.workspace;
    Selection& selection = workspace.selection();
    const ImGuiIO& io = ImGui::GetIO();
    if (state_.tool == ViewportTool::draw || (io.KeyCtrl && state_.active().path)) {
        add_point_at(state_, press.start, state_.extending || state_.tool != ViewportTool::draw);
        return;
    }
    if (const auto place = handles_.path_under(press.start); place && !io.KeyShift) {
        selection.points.clear();
        if (press.second_click) {
            insert_point_at(workspace, place->parameter);
        }
        return;
    }
    if (press.second_click) {
        if (const auto surface = surface_under(workspace, press.start)) {
            control_.center_on(surface->point);
            return;
        }
    }
    const NodeId node = node_under(press.start);
    if (io.KeyShift || io.KeyCtrl) {
        if (node != no_id) {
            selection.toggle(node);
        }
    } else if (!selection.points.empty() && (node == no_id || node == selection.active())) {
        // A click that just misses a point leaves its path selected.
        selection.points.clear();
    } else {
        selection.select(node);
    }
}

void PointerInput::click_handle(const Press& press) {
    const auto knob = handles_.knob_under(press.start);
    // The first of two clicks may have brought up a gizmo under the pointer.
    if (!knob && press.second_click) {
        click(press);
    }
    if (!knob || ImGui::GetIO().KeyShift) {
        return;
    }
    if (knob->kind == Knob::Kind::key) {
        state_.workspace.timeline.seek(knob->time);
    } else if (state_.tool == ViewportTool::draw && !state_.extending) {
        add_point_at(state_, press.start, false);
    } else if (state_.tool == ViewportTool::draw) {
        finish_drawing(state_, knob->index == 0);
    } else {
        state_.workspace.selection().points = {knob->index};
    }
}

void PointerInput::select_box(const Press& press) {
    Selection& selection = state_.workspace.selection();
    const bool adding = ImGui::GetIO().KeyShift;
    const GuideScene scene = state_.guide_scene();
    if (state_.active().path || state_.active().surface) {
        selection.points.clear();
        for (const Knob& knob : handles_.knobs()) {
            if (knob.is_control_point() &&
                ((adding && knob.selected) ||
                 is_in_box(scene.view, knob.position, press.start, press.last))) {
                selection.points.push_back(knob.index);
            }
        }
        return;
    }
    std::vector<NodeId> nodes = nodes_in_box(scene, press.start, press.last);
    if (adding) {
        nodes.insert(nodes.end(), selection.nodes.begin(), selection.nodes.end());
        std::ranges::sort(nodes);
        nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    }
    selection.nodes = std::move(nodes);
}

void PointerInput::open_menu(const Vec2& pixel) {
    Selection& selection = state_.workspace.selection();
    const auto knob = handles_.knob_under(pixel);
    const bool on_selection = knob || handles_.path_under(pixel);
    subject_ = {.node = on_selection ? selection.active() : node_under(pixel),
                .on_point = knob && knob->kind != Knob::Kind::key};
    if (subject_.on_point && !knob->selected) {
        selection.points = {knob->index};
    }
    if (subject_.node != no_id && subject_.node != selection.active()) {
        // The menu of one of several selected nodes is for them all.
        if (std::erase(selection.nodes, subject_.node) == 0) {
            selection.nodes.clear();
        }
        selection.toggle(subject_.node);
        handles_.update();
    }
    if (const auto place = handles_.path_under(pixel)) {
        subject_.parameter = place->parameter;
    }
    ImGui::OpenPopup(viewport_menu_id);
}

void PointerInput::escape() {
    Selection& selection = state_.workspace.selection();
    if (press_) {
        handles_.let_go(false);
        press_->action = Action::cancelled;
    } else if (state_.tool == ViewportTool::draw) {
        finish_drawing(state_, false);
    } else if (!selection.points.empty()) {
        selection.points.clear();
    } else {
        selection.select(no_id);
    }
    state_.workspace.request_frame();
}

NodeId PointerInput::node_under(const Vec2& pixel) {
    Workspace& workspace = state_.workspace;
    const NodeId node =
        node_at(state_.guide_scene(), workspace.geometry(), pixel, surface_under(workspace, pixel));
    return whole_or_part(workspace.scene(), node, workspace.selection().active());
}

}  // namespace keyline
