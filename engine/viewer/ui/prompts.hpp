// What the program asks and tells the user. Any code may post here; the window draws it.
#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace keyline {

struct Answer {
    std::string label;
    std::function<void()> action;  ///< may be empty
};

/// Enter gives the first answer, and Esc the last.
struct Question {
    std::string title;
    std::string text;
    std::vector<Answer> answers;
};

struct FileRequest {
    std::string title;
    bool saving = false;  ///< takes a new name, and asks before replacing a file
    /// Such as ".mp4". Other files are hidden, and a new name with none of these gets the first.
    std::vector<std::string> endings;
    std::filesystem::path start;  ///< a folder, or the file to suggest; empty for the last used
    std::function<void(const std::filesystem::path&)> chosen;
};

enum class NoticeLevel : std::uint8_t { info, warning, error };

struct Notice {
    NoticeLevel level = NoticeLevel::info;
    std::string text;
    std::optional<double> shown_at;
    bool dismissed = false;
};

class Prompts {
public:
    /// Both open above any other dialog, and call back before any panel draws.
    void ask(Question question) { questions.push_back(std::move(question)); }
    void choose_file(FileRequest request) { file_request = std::move(request); }

    std::deque<Question> questions;
    std::optional<FileRequest> file_request;
    std::deque<Notice> notices;  ///< the oldest first
};

}  // namespace keyline
