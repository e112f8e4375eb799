#include "viewer/ui/files/demos.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

#include <keyline/io/files.hpp>
#include <keyline/io/json.hpp>

namespace keyline {

std::filesystem::path first_demo(const std::filesystem::path& folder) {
    return folder / "fly-through.scene.json";
}

std::vector<Demo> find_demos(const std::filesystem::path& folder) {
    std::vector<Demo> demos;
    std::error_code none;
    for (const auto& entry : std::filesystem::directory_iterator(folder, none)) {
        const std::string name = entry.path().filename().string();
        if (!name.ends_with(".scene.json")) {
            continue;
        }
        Demo& demo = demos.emplace_back(Demo{entry.path(), name, ""});
        try {
            const JsonDocument document(decode_text(read_file(demo.file).span()), name);
            demo.title = document.root()["title"].string(name);
            demo.description = document.root()["description"].string("");
        } catch (const Error& error) {
            demo.description = error.what();
        }
    }
    std::ranges::sort(demos, {}, [&](const Demo& demo) {
        return std::pair(demo.file != first_demo(folder), demo.title);
    });
    return demos;
}

}  // namespace keyline
