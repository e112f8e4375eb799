#include <keyline/io/save.hpp>

#include <system_error>

#include <keyline/base/text.hpp>
#include <keyline/io/files.hpp>
#include <keyline/io/gltf/gltf.hpp>

namespace keyline {

std::optional<FileFormat> format_for(const std::filesystem::path& file) {
    const std::string ending = lower_case(file.extension().string());
    if (ending == ".json") {
        return FileFormat::scene;
    }
    if (ending == ".gltf") {
        return FileFormat::gltf;
    }
    return ending == ".glb" ? std::optional(FileFormat::glb) : std::nullopt;
}

Warnings save(const Scene& scene, const std::filesystem::path& file, const SaveOptions& options) {
    try {
        const std::optional<FileFormat> format = format_for(file);
        if (!format) {
            throw Error("the name has to end in .scene.json, .gltf or .glb");
        }
        if (*format != FileFormat::scene) {
            return write_gltf(scene, file, *format, options);
        }
        std::error_code ignored;
        if (scene.source && std::filesystem::equivalent(scene.source->file, file, ignored)) {
            throw Error("a scene file cannot replace the glTF that it refers to");
        }
        write_file(file, scene_file_text(scene, file.parent_path()));
        return {};
    } catch (const Error& error) {
        throw error.in_file(file.string());
    }
}

}  // namespace keyline
