// The one table that the menus, the shortcuts, the palette and the help page are all made from.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "viewer/ui/keyboard.hpp"

namespace keyline {

enum class Panel : std::uint8_t { anywhere, viewport, timeline, outliner, inspector };

struct Command {
    std::string name;  ///< unique, and clear on its own in the palette: "Add box"
    /// One of File, Edit, Add, View, Play, Keys, Path, Tools, Demos and Help, or a submenu such as
    /// "View/Overlays". Empty for the palette and context menus alone.
    std::string menu;
    std::string label;  ///< what the menu says, if not `name`: "Box", "Open…"
    int group = 50;     ///< a menu goes by group, then in the order added; a line parts the groups
    const char* icon = nullptr;
    std::string help;  ///< a sentence for the tooltip
    /// As `parse_chord` takes it, or several such: "Ctrl+Shift+Z or Ctrl+Y". It never fires while
    /// a dialog or menu is open or a mouse button is down, and only the File menu's while text is
    /// typed.
    std::string shortcut;
    /// The shortcut works while the pointer is over this panel, and there wins over one that works
    /// anywhere. Of two in one panel, the first that is enabled runs.
    Panel scope = Panel::anywhere;
    bool repeats = false;  ///< holding the key runs it again
    /// Runs before any panel draws. An Error that it throws is shown to the user.
    std::function<void()> run;
    std::function<bool()> enabled;  ///< empty for always; asked often, so keep it cheap
    std::function<bool()> checked;  ///< set for a switch

    [[nodiscard]] bool available() const { return !enabled || enabled(); }
};

/// Something done with the mouse or held keys, which the help page lists beside the shortcuts.
struct ControlHint {
    Panel panel = Panel::anywhere;
    std::string input;   ///< "Right drag"
    std::string effect;  ///< "Pan"
};

class Commands {
public:
    using List = std::function<std::vector<Command>()>;

    /// Throws std::logic_error if the name is taken or the shortcut cannot be read.
    void add(Command command);
    /// Commands that come and go, such as one for each camera. They have no shortcuts, and `list`
    /// is called only while a menu or the palette is open. Their names may hold users' text.
    void add_list(List list);
    void add_hint(ControlHint hint);

    /// Throws std::logic_error if `add` was given no such command.
    [[nodiscard]] const Command& named(std::string_view name) const;
    /// The enabled command that `chord` runs while the pointer is over `hovered`, if any.
    [[nodiscard]] const Command* bound_to(const Chord& chord, Panel hovered) const;
    /// With the lists' commands, in the order added.
    [[nodiscard]] std::vector<Command> all() const;
    /// Those that have every word of `query` in their name, menu or help, the best fit first.
    [[nodiscard]] std::vector<Command> search(std::string_view query) const;
    [[nodiscard]] const std::vector<ControlHint>& hints() const { return hints_; }

private:
    struct Entry {
        Command command;
        std::vector<Chord> chords;
    };

    std::vector<Entry> entries_;
    std::vector<List> lists_;
    std::vector<ControlHint> hints_;
};

}  // namespace keyline
