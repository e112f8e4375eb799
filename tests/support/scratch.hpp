#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace keyline::test {

/// A new empty folder, removed with all in it at the end of the scope.
class Scratch {
public:
    Scratch();
    ~Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;

    [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
    std::filesystem::path operator/(const std::filesystem::path& name) const {
        return folder_ / name;
    }

    /// Writes a file, making any folders in its name, and returns its path.
    std::filesystem::path write(const std::filesystem::path& name, std::string_view content) const;

private:
    std::filesystem::path folder_;
};

/// All of a file; empty if there is none.
std::string contents(const std::filesystem::path& file);

}  // namespace keyline::test
