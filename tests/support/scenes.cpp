#include "support/scenes.hpp"

#include <string>
#include <vector>

#include <keyline/scene/names.hpp>

namespace keyline::test {

Loaded load_text(std::string_view text, const std::filesystem::path& file) {
    return load(Bytes(std::vector<unsigned char>(text.begin(), text.end())), file);
}

Scene scene_with(std::string_view fields) {
    return load_text(std::string(R"({"keyline": 1, )").append(fields).append("}")).scene;
}

NodeId node_named(const Scene& scene, std::string_view reference) {
    return NodeNames(scene).find(reference);
}

}  // namespace keyline::test
