#include <keyline/io/load.hpp>

#include <memory>
#include <string>
#include <utility>

#include <keyline/base/text.hpp>
#include <keyline/io/files.hpp>
#include <keyline/io/gltf/gltf.hpp>
#include <keyline/io/json.hpp>
#include <keyline/io/scene_file/read.hpp>

namespace keyline {
namespace {

namespace fs = std::filesystem;

/// Reading the bytes is about this much of a load.
constexpr double reading_share = 0.2;

enum class SceneFiles : std::uint8_t { accept, refuse };

void open_model(Loaded& loaded, FileFormat format, std::shared_ptr<const Model> model) {
    loaded.format = format;
    loaded.scene = model->original;
    loaded.scene.source = std::move(model);
}

/// Throws an Error that says what the file is instead, unless it may be JSON.
void require_json(std::string_view text) {
    const std::size_t start = text.find_first_not_of(" \t\r\n");
    if (start == std::string_view::npos) {
        throw Error("the file is empty");
    }
    if (text.starts_with("version https://git-lfs")) {
        throw Error("this is a Git LFS pointer, not the file itself; run: git lfs pull");
    }
    if (text.starts_with("PK\x03\x04")) {
        throw Error("this is a ZIP archive; unpack it, and open the .gltf or .glb inside");
    }
    if (std::string_view("{[/").find(text[start]) == std::string_view::npos) {
        throw Error("this is not a scene file, a .gltf or a .glb");
    }
}

Loaded read_content(const Bytes& content, const fs::path& file, const Progress& progress,
                    SceneFiles scene_files) {
    Loaded loaded;
    if (as_text(content.span()).starts_with("glTF")) {
        open_model(loaded, FileFormat::glb, read_glb(content, file, loaded.warnings, progress));
        return loaded;
    }
    std::string text = decode_text(content.span());
    require_json(text);
    const JsonDocument document(text, file.string(), part_of(progress, 0, parsing_share));
    const Progress rest = part_of(progress, parsing_share, 1);
    const Json root = document.root();
    loaded.had_comments = document.has_comments();
    if (find_word("keyline", root.names())) {
        if (scene_files == SceneFiles::refuse) {
            throw Error("a model has to be a .gltf or a .glb, not a scene file");
        }
        loaded.scene = read_scene_file(root, file, loaded.warnings, rest);
    } else if (root["asset"]) {
        open_model(loaded, FileFormat::gltf,
                   read_gltf(std::move(text), root, file, loaded.warnings, rest));
    } else {
        throw Error(
            R"(a scene file starts with "keyline": 1, and a glTF has an "asset"; this has neither)");
    }
    return loaded;
}

Loaded read_named(const Bytes& content, const fs::path& file, const Progress& progress,
                  SceneFiles scene_files) {
    try {
        return read_content(content, file, progress, scene_files);
    } catch (const Error& error) {
        throw error.in_file(file.string());
    }
}

Loaded read_from_disk(const fs::path& file, const Progress& progress, SceneFiles scene_files) {
    const Bytes content = read_file(file, part_of(progress, 0, reading_share));
    return read_named(content, file, part_of(progress, reading_share, 1), scene_files);
}

}  // namespace

Loaded load(const fs::path& file, const Progress& progress) {
    return read_from_disk(file, progress, SceneFiles::accept);
}

Loaded load(const Bytes& content, const fs::path& file, const Progress& progress) {
    return read_named(content, file, progress, SceneFiles::accept);
}

Loaded load_gltf(const fs::path& file, const Progress& progress) {
    return read_from_disk(file, progress, SceneFiles::refuse);
}

}  // namespace keyline
