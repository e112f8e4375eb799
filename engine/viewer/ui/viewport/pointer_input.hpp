#pragma once

#include <cstdint>
#include <optional>

#include "viewer/ui/viewport/context_menu.hpp"
#include "viewer/ui/viewport/handles.hpp"
#include "viewer/ui/viewport/view_control.hpp"

namespace keyline {

/// Turns the mouse over the picture into navigation, selection, drags and the right-click menu.
class PointerInput {
public:
    PointerInput(ViewportState& state, ViewControl& control, Handles& handles)
        : state_(state), control_(control), handles_(handles) {}

    /// `hovered` is whether the pointer is on the picture, and on nothing that lies over it.
    void update(bool hovered);
    void draw_menu();
    /// The selection box.
    void paint() const;
    /// Whether a button that went down on the picture is still down.
    [[nodiscard]] bool pressed() const { return press_.has_value(); }
    /// Forgets that press, as when another scene is opened.
    void reset();

private:
    enum class Action : std::uint8_t { orbit, look, pan, zoom, box, handle, cancelled };

    struct Press {
        ImGuiMouseButton button = ImGuiMouseButton_Left;
        Action action = Action::orbit;
        Vec2 start{0};
        Vec2 last{0};
        bool moved = false;
        bool second_click = false;
    };

    [[nodiscard]] Action action_for(ImGuiMouseButton button);
    void drag(Press& press);
    void release(const Press& press);
    void click(const Press& press);
    void click_handle(const Press& press);
    void select_box(const Press& press);
    void open_menu(const Vec2& pixel);
    void escape();
    [[nodiscard]] NodeId node_under(const Vec2& pixel);

    ViewportState& state_;
    ViewControl& control_;
    Handles& handles_;
    std::optional<Press> press_;
    MenuSubject subject_;
    bool was_hovered_ = false;
};

}  // namespace keyline
