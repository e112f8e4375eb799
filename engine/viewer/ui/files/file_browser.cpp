#include "viewer/ui/files/file_browser.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <system_error>
#include <utility>

#include <fmt/core.h>
#include <imgui.h>
#include <imgui_stdlib.h>

#include <keyline/base/text.hpp>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/window/ui_context.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

namespace fs = std::filesystem;

fs::path home_folder() {
    const char* home = std::getenv("HOME");
    return home != nullptr ? home : "/";
}

/// How many letters of `name` are one of the endings; `.json` will do for `.scene.json`.
std::size_t ending_length(const std::string& name, const std::vector<std::string>& endings) {
    const std::string lowered = lower_case(name);
    for (const std::string& ending : endings) {
        for (const std::string& form : {ending, ending.substr(ending.rfind('.'))}) {
            if (lowered.ends_with(form)) {
                return form.size();
            }
        }
    }
    return 0;
}

std::string size_label(std::uintmax_t bytes) {
    const double kilobytes = static_cast<double>(bytes) / 1000;
    return kilobytes < 1000 ? fmt::format("{:.0f} kB", std::max(kilobytes, 1.0))
                            : fmt::format("{:.1f} MB", kilobytes / 1000);
}

bool is_folder(const fs::path& path) {
    std::error_code unknown;
    return fs::is_directory(path, unknown);
}

}  // namespace

std::optional<std::string> FileBrowser::prepare() {
    if (std::optional<FileRequest>& waiting = workspace_.prompts().file_request) {
        request_ = std::exchange(waiting, std::nullopt);
        const fs::path& start = request_->start;
        const fs::path folder = is_folder(start) ? start : start.parent_path();
        std::error_code unknown;
        name_ = is_folder(start) ? "" : start.filename().string();
        enter(is_folder(folder)    ? fs::absolute(folder, unknown)
              : is_folder(folder_) ? folder_
                                   : fs::current_path(unknown));
    }
    return request_ ? std::optional(request_->title) : std::nullopt;
}

void FileBrowser::enter(const fs::path& folder) {
    folder_ = (folder / "").lexically_normal().parent_path();
    entries_.clear();
    std::error_code failure;
    for (fs::directory_iterator at(folder_, failure), end; !failure && at != end;
         at.increment(failure)) {
        std::error_code unknown;
        Entry entry{at->path().filename().string(), at->is_directory(unknown)};
        const bool suits = entry.folder || ending_length(entry.name, request_->endings) > 0;
        if (show_all_ || (suits && !entry.name.starts_with('.'))) {
            const std::uintmax_t bytes = at->file_size(unknown);
            entry.bytes = unknown ? 0 : bytes;
            entries_.push_back(std::move(entry));
        }
    }
    std::ranges::sort(entries_, {}, [](const Entry& entry) {
        return std::pair(!entry.folder, lower_case(entry.name));
    });
    complaint_ = failure ? "This folder cannot be read: " + failure.message() : "";
    focus_name_ = true;
    scroll_to_top_ = true;
}

void FileBrowser::draw_places() {
    if (icon_button(icon::up, "Parent folder")) {
        enter(folder_.parent_path());
    }
    ImGui::SameLine(0, px(2));
    if (icon_button(icon::home, "Home folder")) {
        enter(home_folder());
    }
    ImGui::SameLine();
    ImGui::SetNextItemWidth(ImGui::GetContentRegionAvail().x - ImGui::GetFrameHeight() - px(8));
    if (std::string typed = folder_.string(); text_field("folder", typed)) {
        enter(folder_ / typed);
    }
    ImGui::SameLine();
    if (icon_button(icon::eye, "Show all files, also hidden ones", show_all_)) {
        show_all_ = !show_all_;
        enter(folder_);
    }
}

/// Returns whether a file was double-clicked.
bool FileBrowser::draw_entries() {
    const float height = std::clamp(ImGui::GetIO().DisplaySize.y - px(230), px(60), px(330));
    ImGui::PushStyleColor(ImGuiCol_ChildBg, theme::canvas);
    ImGui::PushStyleVar(ImGuiStyleVar_ChildRounding, px(4));
    ImGui::BeginChild("entries", {0, height}, false, ImGuiWindowFlags_AlwaysUseWindowPadding);
    ImGui::PopStyleVar();
    ImGui::PopStyleColor();
    if (std::exchange(scroll_to_top_, false)) {
        ImGui::SetScrollY(0);
    }
    std::optional<Entry> opened;
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(entries_.size()));
    while (clipper.Step()) {
        for (int row = clipper.DisplayStart; row < clipper.DisplayEnd; ++row) {
            const Entry& entry = entries_[static_cast<std::size_t>(row)];
            const ImVec2 corner = ImGui::GetCursorScreenPos();
            const float width = ImGui::GetContentRegionAvail().x;
            ImGui::PushID(row);
            ImGui::Selectable("##entry", entry.name == name_, ImGuiSelectableFlags_DontClosePopups);
            ImGui::PopID();
            landmark(entry.name);
            if (ImGui::IsItemClicked()) {
                // While saving, a folder must not take the place of the name that was typed.
                name_ = entry.folder && request_->saving ? name_ : entry.name;
                opened = ImGui::IsMouseDoubleClicked(0) ? std::optional(entry) : std::nullopt;
            }
            const std::string size = entry.folder ? "" : size_label(entry.bytes);
            paint_text(corner, entry.folder ? icon::folder : icon::file,
                       entry.folder ? theme::accent : theme::dim);
            paint_text(corner + px(24, 0), entry.name, theme::text, width - px(100));
            paint_text(corner + ImVec2(width - text_width(size), 0), size, theme::faint);
        }
    }
    if (entries_.empty()) {
        empty_hint(icon::open, "This folder has no files of this kind.");
    }
    ImGui::EndChild();
    if (opened && opened->folder) {
        name_ = request_->saving ? name_ : "";
        enter(folder_ / opened->name);
    }
    return opened && !opened->folder;
}

/// Returns whether Enter was pressed in it.
bool FileBrowser::draw_name() {
    std::vector<std::string>& endings = request_->endings;
    const bool formats = request_->saving && endings.size() > 1;
    ui_context().fonts.note(name_);
    if (std::exchange(focus_name_, false)) {
        ui_context().focus_next_item();
    }
    ImGui::SetNextItemWidth(formats ? -px(126) : -1);
    const bool entered = ImGui::InputTextWithHint(
        "##name", "A file's name, or a path", &name_,
        ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
    landmark("file name");
    probe_value("file name", name_);
    if (formats) {
        ImGui::SameLine();
        ImGui::SetNextItemWidth(-1);
        const std::vector<std::string_view> choices(endings.begin(), endings.end());
        const auto typed = std::ranges::find_if(
            endings, [&](const std::string& ending) { return ending_length(name_, {ending}) > 0; });
        auto index = static_cast<std::size_t>(typed == endings.end() ? 0 : typed - endings.begin());
        if (choice_field("file format", index, choices)) {
            name_.replace(name_.size() - ending_length(name_, endings), std::string::npos,
                          endings[index]);
        }
    }
    return entered;
}

void FileBrowser::accept() {
    fs::path file = name_ == "~" || name_.starts_with("~/")
                        ? fs::path(home_folder().string() + name_.substr(1))
                        : (folder_ / name_).lexically_normal();
    if (is_folder(file)) {
        name_ = request_->saving ? request_->start.filename().string() : "";
        enter(file);
        return;
    }
    const std::vector<std::string>& endings = request_->endings;
    if (request_->saving && !endings.empty() && ending_length(name_, endings) == 0) {
        file += endings[0];
    }
    std::error_code unknown;
    const bool there = fs::exists(file, unknown);
    if (request_->saving ? !is_folder(file.parent_path()) : !there) {
        complaint_ = request_->saving ? "There is no folder " + file.parent_path().string()
                                      : "There is no file " + file.string();
        focus_name_ = true;
        return;
    }
    folder_ = file.parent_path();
    FileRequest request = *std::exchange(request_, std::nullopt);
    const auto proceed = [chosen = request.chosen, file] { chosen(file); };
    if (!request.saving || !there) {
        workspace_.later(proceed);
        return;
    }
    request.start = file;
    Prompts& prompts = workspace_.prompts();
    prompts.ask({.title = "Replace the file?",
                 .text = file.string() + " is there already.",
                 .answers = {{"Replace", proceed},
                             {"Cancel", [&prompts, request] { prompts.choose_file(request); }}}});
    workspace_.request_frame();
}

void FileBrowser::draw() {
    bool open = request_.has_value();
    const std::string title = open ? request_->title : "";
    if (!begin_dialog((title + "###files").c_str(), open, 620)) {
        return;
    }
    draw_places();
    bool accepted = draw_entries();
    const bool naming = draw_name();
    // The name always has the keyboard, so Esc cannot wait for it to be given up.
    open &= !(ImGui::GetIO().WantTextInput && ui_context().keys.pressed("Escape"));
    if (!complaint_.empty()) {
        wrapped_text(complaint_, theme::warning);
        probe_value("complaint", complaint_);
    }
    const std::array labels{request_->saving ? "Save" : "Open", "Cancel"};
    const std::optional<std::size_t> button = dialog_buttons(labels, !name_.empty());
    end_dialog();
    accepted |= naming || button == 0;
    if (!open || button == 1) {
        request_.reset();
    } else if (accepted) {
        accept();
    }
}

}  // namespace keyline
