#include "viewer/edit/settings.hpp"

#include <cstdlib>
#include <system_error>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/text.hpp>
#include <keyline/io/files.hpp>
#include <keyline/io/json.hpp>

namespace keyline {
namespace {

constexpr std::size_t most_recent_files = 10;

/// The XDG rules have a relative path in either variable ignored.
std::filesystem::path xdg_folder(const char* variable, const char* below_home) {
    if (const char* base = std::getenv(variable); base != nullptr && base[0] == '/') {
        return std::filesystem::path(base) / "keyline";
    }
    if (const char* home = std::getenv("HOME"); home != nullptr && home[0] == '/') {
        return std::filesystem::path(home) / below_home / "keyline";
    }
    return {};
}

}  // namespace

std::filesystem::path config_folder() {
    return xdg_folder("XDG_CONFIG_HOME", ".config");
}

std::filesystem::path state_folder() {
    return xdg_folder("XDG_STATE_HOME", ".local/state");
}

Settings::Settings(std::filesystem::path file) : file_(std::move(file)) {
    try {
        const JsonDocument document(decode_text(read_file(file_).span()), file_.string());
        const Json root = document.root();
        for (const std::string_view name : root.names()) {
            if (root[name].is_number()) {
                numbers_.emplace(name, root[name].number());
            }
        }
        for (const Json item : root["recent"]) {
            recent_.emplace_back(item.string());
        }
    } catch (const Error&) {
        changed_ = false;  // what could be read stands, and the file is left until a change
    }
}

double Settings::number(std::string_view name, double fallback) const {
    const auto found = numbers_.find(name);
    return found == numbers_.end() ? fallback : found->second;
}

bool Settings::flag(std::string_view name, bool fallback) const {
    return number(name, fallback ? 1 : 0) != 0;
}

void Settings::set_number(std::string_view name, double value) {
    const auto [entry, added] = numbers_.try_emplace(std::string(name), value);
    changed_ |= std::exchange(entry->second, value) != value || added;
}

void Settings::set_flag(std::string_view name, bool value) {
    set_number(name, value ? 1 : 0);
}

void Settings::add_recent(const std::filesystem::path& file) {
    if (!is_utf8(file.native())) {
        return;  // JSON cannot hold its name
    }
    std::vector<std::filesystem::path> files{file};
    for (const std::filesystem::path& other : recent_) {
        if (other != file && files.size() < most_recent_files) {
            files.push_back(other);
        }
    }
    changed_ |= files != recent_;
    recent_ = std::move(files);
}

void Settings::clear_recent() {
    recent_.clear();
    changed_ = true;
}

void Settings::save() {
    if (!std::exchange(changed_, false) || file_.empty()) {
        return;
    }
    std::string text = "{\n";
    for (const auto& [name, value] : numbers_) {
        text += fmt::format("  {}: {},\n", json_quote(name), json_number(value));
    }
    text += "  \"recent\": [";
    for (const std::filesystem::path& file : recent_) {
        text += (&file == recent_.data() ? "\n    " : ",\n    ") + json_quote(file.string());
    }
    std::error_code reported_by_the_write;
    std::filesystem::create_directories(file_.parent_path(), reported_by_the_write);
    write_file(file_, text + "\n  ]\n}\n");
}

}  // namespace keyline
