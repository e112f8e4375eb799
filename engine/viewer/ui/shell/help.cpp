#include "viewer/ui/shell/help.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <glad/gl.h>

#include <keyline/base/built_in.hpp>
#include <keyline/base/text.hpp>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/shell/menu_bar.hpp"
#include "viewer/ui/shell/prompt_view.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

/// In the order of Panel.
constexpr std::array help_headings{"Anywhere", "Over the viewport", "Over the timeline",
                                   "Over the outliner", "Over the inspector"};

std::vector<ControlHint> all_controls(const Commands& commands, const std::string& filter) {
    std::vector<ControlHint> controls = commands.hints();
    std::vector<Command> as_in_menus = commands.all();
    std::ranges::stable_sort(as_in_menus, {}, [](const Command& command) {
        const auto starts = [&](const char* title) { return command.menu.starts_with(title); };
        return std::pair(std::ranges::find_if(menu_titles, starts), command.group);
    });
    for (const Command& command : as_in_menus) {
        if (!command.shortcut.empty()) {
            controls.push_back({command.scope, command.shortcut, command.name});
        }
    }
    std::erase_if(controls, [wanted = lower_case(filter)](const ControlHint& control) {
        return lower_case(control.input + ' ' + control.effect).find(wanted) == std::string::npos;
    });
    return controls;
}

void draw_control_table(const std::vector<ControlHint>& controls) {
    const int pairs = ImGui::GetContentRegionAvail().x > px(700) ? 2 : 1;
    if (!ImGui::BeginTable("controls", 2 * pairs,
                           ImGuiTableFlags_RowBg | ImGuiTableFlags_SizingStretchSame)) {
        return;
    }
    for (int pair = 0; pair < pairs; ++pair) {
        ImGui::TableSetupColumn("input", 0, 2);
        ImGui::TableSetupColumn("effect", 0, 3);
    }
    // Down the first column, then down the second.
    const auto columns = static_cast<std::size_t>(pairs);
    const std::size_t rows = (controls.size() + columns - 1) / columns;
    for (std::size_t row = 0; row < rows; ++row) {
        ImGui::TableNextRow();
        for (std::size_t index = row; index < controls.size(); index += rows) {
            ImGui::TableNextColumn();
            wrapped_text(controls[index].input, theme::accent);
            ImGui::TableNextColumn();
            wrapped_text(controls[index].effect);
            probe_value("shortcut of " + controls[index].effect, controls[index].input);
        }
    }
    ImGui::EndTable();
}

}  // namespace

Help::Help(Workspace& workspace) : workspace_(workspace) {
    workspace.commands.add({.name = "Shortcuts",
                            .menu = "Help",
                            .group = 10,
                            .icon = icon::keyboard,
                            .help = "All that the keys and the mouse do",
                            .shortcut = "F1",
                            .run = [this] { shortcuts_ = true; }});
    workspace.commands.add({.name = "Messages",
                            .menu = "Help",
                            .group = 20,
                            .icon = icon::list,
                            .help = "The warnings and errors so far",
                            .run = [this] { messages_ = true; }});
    workspace.commands.add(
        {.name = "About Keyline", .menu = "Help", .group = 90, .icon = icon::info, .run = [this] {
             about_ = true;
         }});
}

void Help::draw() {
    draw_shortcuts();
    draw_messages();
    draw_about();
}

void Help::draw_shortcuts() {
    if (!begin_dialog("Shortcuts", shortcuts_, 900)) {
        return;
    }
    ImGui::SetNextItemWidth(-1);
    filter_field("shortcut filter", filter_);
    ImGui::BeginChild("list", {0, std::min(ImGui::GetIO().DisplaySize.y - px(130), px(700))});
    const std::vector<ControlHint> all = all_controls(workspace_.commands, filter_);
    for (std::size_t panel = 0; panel < help_headings.size(); ++panel) {
        std::vector<ControlHint> controls = all;
        std::erase_if(controls, [&](const ControlHint& control) {
            return control.panel != static_cast<Panel>(panel);
        });
        if (!controls.empty()) {
            ImGui::PushID(static_cast<int>(panel));
            ImGui::Spacing();
            ImGui::PushFont(theme::bold_font());
            literal_text(help_headings.at(panel), theme::bright);
            ImGui::PopFont();
            draw_control_table(controls);
            ImGui::PopID();
        }
    }
    if (all.empty()) {
        empty_hint(icon::search, "No shortcut has those words. F3 finds every command.");
    }
    ImGui::EndChild();
    end_dialog();
}

void Help::draw_messages() {
    if (!begin_dialog("Messages", messages_, 680)) {
        return;
    }
    const std::deque<Notice>& notices = workspace_.prompts().notices;
    ImGui::BeginChild("log", {0, std::min(ImGui::GetIO().DisplaySize.y - px(150), px(340))});
    std::for_each(notices.rbegin(), notices.rend(), [](const Notice& notice) {
        draw_notice_icon(notice.level);
        wrapped_text(notice.text);
    });
    if (notices.empty()) {
        empty_hint(icon::done, "There has been nothing to report.");
    }
    ImGui::EndChild();
    const std::optional<std::size_t> button = dialog_buttons(std::array{"Close", "Copy all"});
    if (button == 1) {
        std::string text;
        for (const Notice& notice : notices) {
            text += notice.text + '\n';
        }
        ImGui::SetClipboardText(text.c_str());
    }
    messages_ &= button != 0;
    end_dialog();
}

void Help::draw_about() {
    if (!begin_dialog("About Keyline", about_)) {
        return;
    }
    wrapped_text(
        fmt::format("Keyline {}: a keyframe animation viewer and curve editor.", version()));
    wrapped_text(
        fmt::format("Drawing with {}.", reinterpret_cast<const char*>(glGetString(GL_RENDERER))),
        theme::dim);
    wrapped_text("Set in Inter and Fork Awesome, both under the SIL Open Font License.",
                 theme::dim);
    about_ &= !dialog_buttons(std::array{"Close"});
    end_dialog();
}

}  // namespace keyline
