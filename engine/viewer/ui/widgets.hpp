// The controls that all panels are built from. A `std::string_view` here is always shown as it is,
// so it may be a user's text; a `const char*` label or id is ImGui's, with its `##`. Each control
// with a label, id or tip leaves a landmark of that name.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <imgui.h>

#include <keyline/anim/property.hpp>
#include <keyline/base/math.hpp>
#include <keyline/base/words.hpp>

#include "viewer/ui/theme.hpp"

namespace keyline {

class Workspace;

// Text.

void literal_text(std::string_view text, ImU32 color = theme::text);
void wrapped_text(std::string_view text, ImU32 color = theme::text);
/// Paints one line in the current window and font from its top left corner, ending it with an
/// ellipsis if it is wider than `max_width`. Returns the width painted.
float paint_text(ImVec2 corner, std::string_view text, ImU32 color = theme::text,
                 float max_width = 1e9F);
float text_width(std::string_view text);
/// Such as "1,204 keys". `noun` is singular, and takes an s.
std::string counted(std::size_t count, std::string_view noun);

/// For the last item, once the pointer has rested on it.
void tooltip(std::string_view text, std::string_view shortcut = {});
/// The same for something painted, which the caller knows to be under the pointer.
void tooltip_here(std::string_view text, std::string_view shortcut = {});
/// Says in the middle of the space left what to do next.
void empty_hint(const char* icon, std::string_view text);

// Buttons. They return whether they were clicked.

/// Square, and flat unless it is `on`.
bool icon_button(const char* icon, std::string_view tip, bool on = false);
/// `primary` gives it the accent colour.
bool text_button(const char* label, std::string_view tip = {}, bool primary = false);
/// One of a row of tabs or modes.
bool tab_button(const char* label, bool on, std::string_view tip = {});
/// A row of a list or a combo box. Push an ID where texts may repeat.
bool literal_selectable(std::string_view text, bool selected, ImGuiSelectableFlags flags = 0);
bool menu_item(std::string_view text, bool checked = false, bool enabled = true,
               std::string_view shortcut = {}, const char* icon = nullptr);
/// A submenu in line with those items. If it is open, close it with `ImGui::EndMenu`.
bool begin_submenu(const char* label, bool enabled = true);

/// These show a command's icon, label, state and shortcut, and run it. The button has the icon
/// alone if there is one, unless it is given a label.
void command_button(Workspace& workspace, std::string_view name, const char* label = nullptr);
void command_item(Workspace& workspace, std::string_view name);
/// Fills the current popup with a menu or a submenu, such as "View/Cameras".
void command_menu_items(Workspace& workspace, std::string_view menu);

/// The diamond that shows whether a property is keyed at the playhead, and keys it.
void key_button(Workspace& workspace, const Target& target,
                std::optional<std::uint32_t> component = {});
void paint_diamond(ImVec2 center, float radius, ImU32 color, bool filled = true);

// Fields. They take ImGui's item width, show no label, and return whether the value changed; pass
// that on with `Workspace::edit_live`, which makes a whole drag one undo step.

struct NumberStyle {
    double step = 0.01;  ///< for each pixel dragged; a tenth of it with Shift
    double min = -1e12;
    double max = 1e12;
    int decimals = 3;            ///< the most that are shown; a typed number keeps all of its own
    const char* unit = "";       ///< follows the number: "°", " mm"
    ImU32 stripe = 0;            ///< a colour for the left edge, such as an axis's
    const char* zero = nullptr;  ///< a word to show for 0, where that has a meaning of its own
};

/// Drag it, or click and type. A typed number counts on Enter, Tab or a click elsewhere.
bool number_field(const char* id, double& value, const NumberStyle& style = {});
bool integer_field(const char* id, int& value, int min, int max);
/// Three in a row, with the axes' colours. Their landmarks are `id.x`, `id.y` and `id.z`.
bool vector_field(const char* id, Vec3& value, const NumberStyle& style = {});
/// Changes `text` only on Enter or a click elsewhere. `focus` starts typing with all selected.
bool text_field(const char* id, std::string& text, bool focus = false);
/// Changes `text` with each letter.
bool filter_field(const char* id, std::string& text, const char* hint = "Filter");
bool check_field(const char* label, bool& value, std::string_view tip = {});
/// A swatch that opens a picker. `color` is linear.
bool color_field(const char* id, Vec3& color);
bool choice_field(const char* id, std::size_t& index, std::span<const std::string_view> choices);
/// A combo box that shows `preview`. If it is open, fill it and call `ImGui::EndCombo`.
bool begin_choice(const char* id, std::string_view preview);

template <class Enum>
bool word_field(const char* id, Enum& value) {
    auto index = static_cast<std::size_t>(value);
    const bool changed = choice_field(id, index, words_for<Enum>);
    value = static_cast<Enum>(index);
    return changed;
}

// Forms and dialogs.

/// A heading that folds what follows. Returns whether it is open.
bool section(const char* label, bool open_at_first = true);
/// Starts a row with its label, and gives the next field the rest of it, less a key button's room.
void field_label(std::string_view label, std::string_view tip = {});

/// Call on each frame. While `open`, it shows a centred window `width` wide at 100%, and returns
/// true: then fill it and call `end_dialog`. Esc and its close button clear `open`. A dialog that
/// is not `modal` sits in a corner of the viewport, and leaves the window in use.
bool begin_dialog(const char* title, bool& open, float width = 420, bool modal = true);
void end_dialog();
/// A row at the right. Returns which was clicked; Enter gives the first, which is the primary one
/// and is greyed unless `first_enabled`.
std::optional<std::size_t> dialog_buttons(std::span<const char* const> labels,
                                          bool first_enabled = true);
void progress_bar(double fraction, std::string_view text = {});

// What window tests steer by. These do nothing unless the program runs under one.

[[nodiscard]] bool probing();
/// Names the last item's rectangle, another rectangle, or a point on the screen, for this frame.
void landmark(std::string_view name);
void landmark(std::string_view name, ImVec2 min, ImVec2 max);
void landmark(std::string_view name, ImVec2 point);
/// Names something that is shown on this frame, such as a count of keys.
void probe_value(std::string_view name, std::string_view value);

}  // namespace keyline
