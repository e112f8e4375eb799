#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <imgui.h>

namespace keyline {

/// ImGui's font atlas. It starts with Latin letters and icons, and takes in any other character
/// once it has been shown: from the built-in font if that has it, else from one of the system's.
class Fonts {
public:
    /// Call it with any text that the program did not write itself.
    void note(std::string_view text);
    /// Whether `build` would add characters.
    [[nodiscard]] bool outdated() const { return !wanted_.empty(); }
    /// Between frames only. The atlas's texture must then be made again.
    void build(float scale);

    ImFont* bold = nullptr;
    ImFont* small = nullptr;

private:
    using SystemFace = std::pair<std::string, int>;  ///< a file, and an index in it

    void find_faces();
    ImFont* add(std::string_view data, float size);

    std::set<char32_t> seen_;
    std::vector<char32_t> wanted_;
    /// As ImGui takes them: first and last of each range, then a 0.
    std::vector<ImWchar> ranges_;
    std::map<SystemFace, std::vector<ImWchar>> fallbacks_;
};

}  // namespace keyline
