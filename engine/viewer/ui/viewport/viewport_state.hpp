#pragma once

#include <cstdint>
#include <optional>

#include <imgui.h>

#include "viewer/ui/theme.hpp"
#include "viewer/ui/viewport/guides.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {

/// What the left button does. The first three show the gizmo of the same name.
enum class ViewportTool : std::uint8_t { move, rotate, scale, select, draw };

/// What the parts of the viewport share.
struct ViewportState {
    Workspace& workspace;
    Overlays overlays;
    ViewportTool tool = ViewportTool::move;
    bool own_axes = false;   ///< gizmos take the node's axes, not the world's
    bool extending = false;  ///< drawing adds to the selected path, and does not start another
    PathType drawn_type = PathType::bspline;
    ImVec2 corner;  ///< of the picture, on the screen
    SceneIndex listed;

    /// Up to date with the scene.
    [[nodiscard]] const SceneIndex& index() {
        listed.update(workspace.scene());
        return listed;
    }

    /// Good until the next edit.
    [[nodiscard]] GuideScene guide_scene() {
        return {
            workspace.pose(),           index(), workspace.selection(), overlays, workspace.view(),
            workspace.viewpoint.camera, px(1)};
    }

    /// The active node; one with no parts if there is none.
    [[nodiscard]] const Object3D& active() const {
        static const Object3D none;
        const NodeId node = workspace.selection().active();
        return node == no_id ? none : workspace.scene().nodes[node];
    }

    [[nodiscard]] ImVec2 size() const {
        const PixelSize pixels = workspace.viewpoint.free.size;
        return {static_cast<float>(pixels.width), static_cast<float>(pixels.height)};
    }
    [[nodiscard]] ImVec2 to_screen(const Vec2& pixel) const { return corner + to_imgui(pixel); }
    /// The pixel of the view that the pointer is on.
    [[nodiscard]] Vec2 pointer() const { return from_imgui(ImGui::GetMousePos() - corner); }

    /// Nothing if the point is outside the picture.
    [[nodiscard]] std::optional<ImVec2> to_screen(const View& view, const Vec3& point) const {
        const auto pixel = view.project(point);
        if (!pixel || *pixel != glm::clamp(*pixel, Vec2(0), from_imgui(size()))) {
            return std::nullopt;
        }
        return to_screen(*pixel);
    }
};

}  // namespace keyline
