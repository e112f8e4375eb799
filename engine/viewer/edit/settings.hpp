#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace keyline {

/// Keyline's folders under `XDG_CONFIG_HOME` and `XDG_STATE_HOME`, or under their defaults. Empty
/// if the user has no home. They may not exist yet.
std::filesystem::path config_folder();
std::filesystem::path state_folder();

/// What the viewer remembers from one run to the next.
class Settings {
public:
    /// Reads `file`. One that is missing or damaged gives the defaults.
    explicit Settings(std::filesystem::path file = {});

    /// By names such as "viewport.grid".
    [[nodiscard]] double number(std::string_view name, double fallback) const;
    [[nodiscard]] bool flag(std::string_view name, bool fallback) const;
    void set_number(std::string_view name, double value);
    void set_flag(std::string_view name, bool value);

    /// The latest first.
    [[nodiscard]] const std::vector<std::filesystem::path>& recent() const { return recent_; }
    void add_recent(const std::filesystem::path& file);
    void clear_recent();

    /// Writes the file if anything changed. Throws an Error if it cannot.
    void save();

private:
    std::filesystem::path file_;
    std::map<std::string, double, std::less<>> numbers_;
    std::vector<std::filesystem::path> recent_;
    bool changed_ = false;
};

}  // namespace keyline
