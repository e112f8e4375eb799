#include <keyline/io/scene_file/read.hpp>

#include <fmt/core.h>

namespace keyline {
namespace {

void check_version(Json version) {
    const std::size_t number = version.whole();
    if (number > scene_file_version) {
        version.fail(fmt::format(
            "format version {} is newer than this Keyline, which reads up to version {}", number,
            scene_file_version));
    }
    if (number == 0) {
        version.fail("there is no format version 0; the first is 1");
    }
}

Stage read_stage(Json json, const Scene& scene, const NodeNames& names, SceneReading& reading) {
    Stage stage;
    FieldReader fields(json, reading);
    fields.read(stage);
    if (fields["eye"] || fields["target"]) {
        fields.read(stage.view.emplace());
    }
    if (const Json camera = fields["camera"]) {
        stage.camera = read_reference(camera, names, scene);
        if (!scene.nodes[stage.camera].camera) {
            reading.warn(camera, fmt::format("node \"{}\" has no camera", camera.string()));
            stage.camera = no_id;
        }
    }
    stage.extras = fields.unknown();
    return stage;
}

}  // namespace

NodeId read_reference(Json reference, const NodeNames& names, const Scene& scene) {
    const std::string_view text = reference.string();
    const NodeId node = located(reference, [&] { return names.find(text); });
    if (scene.nodes[node].removed) {
        reference.fail(fmt::format("node \"{}\" is removed", text));
    }
    return node;
}

Scene read_scene_file(Json root, const std::filesystem::path& file, Warnings& warnings,
                      const Progress& progress) {
    SceneReading reading{file.parent_path(), warnings, progress};
    FieldReader fields(root, reading);
    check_version(fields.require("keyline"));

    Scene scene;
    fields.read(scene);
    read_nodes(fields["nodes"], scene, reading);
    const NodeNames names(scene);
    if (const Json stage = fields["stage"]) {
        scene.stage = read_stage(stage, scene, names, reading);
    }
    read_clips(fields["clips"], scene, names, reading);
    scene.extras = fields.unknown();
    return scene;
}

}  // namespace keyline
