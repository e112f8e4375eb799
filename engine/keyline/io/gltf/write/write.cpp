#include <algorithm>

#include <fmt/core.h>

#include <keyline/io/files.hpp>
#include <keyline/io/gltf/gltf.hpp>
#include <keyline/io/gltf/uri.hpp>
#include <keyline/io/gltf/write/export.hpp>

namespace keyline {
namespace {

/// A longer list would bury the message.
constexpr std::size_t most_losses_named = 6;

/// The fractions of an export that are done when the meshes are, and the clips.
constexpr double meshes_written = 0.2;
constexpr double clips_written = 0.9;

void add_gltf_parts(GltfExport& job, FileFormat format) {
    const Scene& scene = job.scene;
    if (scene.source) {
        job.parts[no_id].model = scene.source.get();
        if (format == FileFormat::glb) {
            pack_gltf_images(job.document, *scene.source, 0);
        }
    }
    std::map<std::filesystem::path, const GltfPart*> added;
    for (NodeId id = 0; id < scene.nodes.size(); ++id) {
        const Model* model = scene.nodes[id].removed ? nullptr : scene.nodes[id].model.get();
        if (model == nullptr) {
            continue;
        }
        const GltfPart*& earlier = added[model->file];
        const bool same = earlier != nullptr && earlier->model->gltf->json == model->gltf->json &&
                          earlier->model->gltf->buffers == model->gltf->buffers;
        job.parts[id] = {model,
                         append_gltf(job.document, *model, same ? &earlier->first : nullptr)};
        earlier = &job.parts[id];
    }
}

/// Gives each node and material of the scene its index. Returns the document's nodes that the
/// scene no longer has.
std::vector<bool> match_gltf_items(GltfExport& job) {
    static const Object3D blank;
    const Scene& scene = job.scene;
    for (auto& [holder, part] : job.parts) {
        part.nodes.assign(part.model->original.nodes.size(), no_id);
        part.materials.assign(part.model->original.materials.size(), no_id);
    }
    const auto claim = [&](const Origin& origin, auto ids, std::uint32_t id) -> const GltfPart* {
        const auto found = job.parts.find(origin.holder);
        if (found == job.parts.end() || origin.index >= (found->second.*ids).size() ||
            (found->second.*ids)[origin.index] != no_id) {
            return nullptr;
        }
        (found->second.*ids)[origin.index] = id;
        return &found->second;
    };
    std::vector<bool> gone(job.document.size(GltfList::nodes), true);
    job.nodes.assign(scene.nodes.size(), no_id);
    job.original_nodes.assign(scene.nodes.size(), &blank);
    for (NodeId id = 0; id < scene.nodes.size(); ++id) {
        const Object3D& node = scene.nodes[id];
        if (node.removed) {
            continue;
        }
        if (const GltfPart* part = claim(node.origin, &GltfPart::nodes, id)) {
            job.nodes[id] = part->first[GltfList::nodes] + node.origin.index;
            job.original_nodes[id] = &part->model->original.nodes[node.origin.index];
            gone[job.nodes[id]] = false;
        } else {
            job.nodes[id] = job.document.add(GltfList::nodes, JsonValue::object());
        }
    }
    for (MaterialId id = 0; id < scene.materials.size(); ++id) {
        const Origin& origin = scene.materials[id].origin;
        const GltfPart* part = claim(origin, &GltfPart::materials, id);
        job.materials.push_back(part != nullptr ? part->first[GltfList::materials] + origin.index
                                                : no_id);
    }
    return gone;
}

void warn_of_gltf_losses(GltfExport& job) {
    const std::vector<std::string> losses = lost_in_gltf(job.scene);
    std::string list;
    for (std::size_t i = 0; i < std::min(losses.size(), most_losses_named); ++i) {
        list += (i == 0 ? "" : ", ") + losses[i];
    }
    if (losses.size() > most_losses_named) {
        list += fmt::format(" and {} more", losses.size() - most_losses_named);
    }
    Warnings& warnings = job.document.warnings;
    if (!list.empty()) {
        warnings.push_back(
            {.cause = fmt::format(
                 "a .scene.json file keeps these editable, and a glTF does not: {}", list)});
    }
    visit_path(job.document.root, "images/*/uri", [&](const JsonValue& uri) {
        const std::string text = uri.is_string() ? uri.get<std::string>() : "data:";
        if (!is_data_uri(text) && !job.document.images.contains(text)) {
            warnings.push_back(
                {.cause = fmt::format(
                     "the image \"{}\" could not be read, so only its name is kept", text)});
        }
    });
}

}  // namespace

Warnings write_gltf(const Scene& scene, const std::filesystem::path& file, FileFormat format,
                    const SaveOptions& options) {
    if (const auto outside = outside_files(scene);
        !outside.empty() && !options.pack_outside_files) {
        throw Error(fmt::format(
            "\"{}\" lies outside the model's folder and is not an image, so it may be private; "
            "to pack it all the same, give --pack-outside-files",
            outside.front().string()));
    }
    try {
        GltfExport job{scene, scene.source ? open_gltf(*scene.source) : empty_gltf(),
                       options.linear_keys};
        add_gltf_parts(job, format);
        const ListUses before = count_all_uses(job.document);
        std::vector<bool> gone_nodes = match_gltf_items(job);
        plan_gltf_clips(job);
        write_gltf_nodes(job);
        write_gltf_looks(job);
        write_gltf_meshes(job, part_of(options.progress, 0, meshes_written));
        write_gltf_animations(job, part_of(options.progress, meshes_written, clips_written));
        collect_garbage(job.document, before, std::move(gone_nodes));
        warn_of_gltf_losses(job);
        report(options.progress, clips_written);
        write_gltf_files(job.document, scene.source.get(), file, format);
        for (Message& warning : job.document.warnings) {
            warning.file = warning.file.empty() ? file.string() : warning.file;
        }
        return std::move(job.document.warnings);
    } catch (const JsonValue::exception& fault) {
        // The reader passes over faults in parts that nothing uses.
        throw Error(fmt::format("the glTF is too damaged to be saved: {}", fault.what()));
    }
}

}  // namespace keyline
