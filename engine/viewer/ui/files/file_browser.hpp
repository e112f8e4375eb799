#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "viewer/ui/prompts.hpp"

namespace keyline {

class Workspace;

/// The dialog that answers a FileRequest.
class FileBrowser {
public:
    explicit FileBrowser(Workspace& workspace) : workspace_(workspace) {}

    /// Takes up a waiting request. Returns the dialog's title, or nothing if there is none to show.
    std::optional<std::string> prepare();
    void draw();

private:
    struct Entry {
        std::string name;
        bool folder = false;
        std::uintmax_t bytes = 0;
    };

    void enter(const std::filesystem::path& folder);
    void draw_places();
    bool draw_entries();
    bool draw_name();
    void accept();

    Workspace& workspace_;
    std::optional<FileRequest> request_;
    std::filesystem::path folder_;
    std::vector<Entry> entries_;
    std::string name_;
    std::string complaint_;
    bool show_all_ = false;
    bool focus_name_ = false;
    bool scroll_to_top_ = false;
};

}  // namespace keyline
