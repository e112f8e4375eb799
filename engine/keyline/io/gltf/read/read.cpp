#include <memory>
#include <system_error>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/limits.hpp>
#include <keyline/base/text.hpp>
#include <keyline/io/files.hpp>
#include <keyline/io/gltf/extensions.hpp>
#include <keyline/io/gltf/gltf.hpp>
#include <keyline/io/gltf/layout.hpp>
#include <keyline/io/gltf/read/parts.hpp>

namespace keyline {
namespace {

void check_gltf_version(GltfReader& reader) {
    const Json asset = reader.root().at("asset");
    const auto text_of = [](Json value) {
        return value.is_string() ? std::string(value.string()) : value.text();
    };
    const Json version = asset["version"];
    if (!version) {
        reader.warn(asset, "the version is missing; 2.0 is assumed");
    } else if (const std::string text = text_of(version); text != "2" && !text.starts_with("2.")) {
        version.fail(fmt::format("this is glTF {}; Keyline reads glTF 2.0", text));
    }
    if (const Json least = asset["minVersion"]; least && parse_number(text_of(least)) > 2.0) {
        least.fail(fmt::format("the file needs glTF {}; Keyline reads glTF 2.0", text_of(least)));
    }
}

void check_gltf_extensions(GltfReader& reader) {
    for (const Json name : reader.root()["extensionsRequired"]) {
        if (support_for(name.string()) == ExtensionSupport::unknown) {
            name.fail(fmt::format("the file needs the extension {}, which Keyline does not support",
                                  name.string()));
        }
    }
    for (const std::string_view list : {"extensionsUsed", "extensionsRequired"}) {
        for (const Json name : reader.root()[list]) {
            const ExtensionSupport support = support_for(name.string());
            if (support == ExtensionSupport::look_only) {
                reader.warn(name, fmt::format("{} is not drawn, so the model may look different; "
                                              "saving keeps it",
                                              name.string()));
            } else if (support == ExtensionSupport::unknown) {
                reader.warn(name, fmt::format("the extension {} is not used; saving keeps it",
                                              name.string()));
            }
        }
    }
}

/// Its `byteLength` is not checked: a buffer is too short only once a view reaches beyond it.
GltfResource read_gltf_buffer(GltfReader& reader, Json buffer, const Bytes& chunk) {
    try {
        return buffer["uri"] ? reader.fetch(buffer["uri"]) : GltfResource{chunk};
    } catch (const Error& error) {
        if (!reader.flag(buffer["extensions"][extension::meshopt]["fallback"])) {
            throw;
        }
        reader.forgive(error, "the compressed data is used in its place");
        return {};
    }
}

std::shared_ptr<const Model> read_gltf_model(Json root, const GlbChunks& chunks, FileFormat format,
                                             const std::filesystem::path& file, Warnings& warnings,
                                             const Progress& progress) {
    const auto model = std::make_shared<Model>();
    const auto source = std::make_shared<GltfSource>();
    std::error_code ignored;
    model->file = std::filesystem::absolute(file, ignored);
    model->gltf = source;
    source->binary = format == FileFormat::glb;
    source->json = chunks.json;
    source->other_chunks = chunks.others;

    GltfReader reader(root, model->file, chunks.json.size() + chunks.binary.size(), warnings,
                      progress);
    check_gltf_version(reader);
    check_gltf_extensions(reader);
    GltfReader::enforce(root["nodes"], root["nodes"].size(), limits::nodes, "nodes");

    reader.begin_stage(0.1);
    const Json buffers = root["buffers"];
    for (std::size_t i = 0; i < buffers.size(); ++i) {
        reader.tick(i, buffers.size());
        source->buffers.push_back(
            read_gltf_buffer(reader, buffers[i], i == 0 ? chunks.binary : Bytes()));
    }
    Accessors accessors(reader, source->buffers);
    Scene& scene = model->original;
    reader.begin_stage(0.2);
    read_gltf_images(reader, accessors, scene, *source);
    read_gltf_materials(reader, scene);
    reader.begin_stage(0.6);
    read_gltf_meshes(reader, accessors, scene);
    read_gltf_skins(reader, accessors, scene);
    reader.begin_stage(0.7);
    const PartUsers users = read_gltf_nodes(reader, accessors, scene);
    read_gltf_scenes(reader, *model, *source);
    reader.begin_stage(1);
    read_gltf_animations(reader, accessors, users, scene, *source);
    report(progress, 1);
    return model;
}

Bytes gltf_text_bytes(std::string_view text) {
    return Bytes(std::vector<unsigned char>(text.begin(), text.end()));
}

}  // namespace

std::shared_ptr<const Model> read_glb(const Bytes& content, const std::filesystem::path& file,
                                      Warnings& warnings, const Progress& progress) {
    GlbChunks chunks = split_glb(content);
    // The padding should be spaces, but is often zeros.
    const std::size_t end = as_text(chunks.json.span()).find_last_not_of('\0') + 1;
    chunks.json = chunks.json.part(0, end);
    if (const std::string_view text = as_text(chunks.json.span());
        !text.starts_with('{') || !is_utf8(text)) {
        chunks.json = gltf_text_bytes(decode_text(chunks.json.span()));
    }
    const JsonDocument document(as_text(chunks.json.span()), file.string(),
                                part_of(progress, 0, parsing_share));
    return read_gltf_model(document.root(), chunks, FileFormat::glb, file, warnings,
                           part_of(progress, parsing_share, 1));
}

std::shared_ptr<const Model> read_gltf(std::string text, Json root,
                                       const std::filesystem::path& file, Warnings& warnings,
                                       const Progress& progress) {
    const GlbChunks chunks{.json = gltf_text_bytes(text)};
    std::string().swap(text);
    return read_gltf_model(root, chunks, FileFormat::gltf, file, warnings, progress);
}

}  // namespace keyline
