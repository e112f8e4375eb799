#include <keyline/io/scene_file/write.hpp>

#include <keyline/io/save.hpp>
#include <keyline/io/scene_file/field_writer.hpp>
#include <keyline/scene/model.hpp>

namespace keyline {
namespace {

std::string stage_text(const Scene& scene, const NodeNames& names) {
    const Stage& stage = *scene.stage;
    FieldWriter fields;
    fields.write(stage);
    if (stage.view) {
        fields.add("eye", value_text(stage.view->eye));
        fields.add("target", value_text(stage.view->target));
    }
    if (stage.camera != no_id && scene.nodes[stage.camera].camera) {
        fields.add("camera", value_text(names.reference(stage.camera)));
    }
    fields.add_unknown(stage.extras);
    return fields.size() == 0 ? "" : fields.text();
}

}  // namespace

std::string scene_file_text(const Scene& scene, const std::filesystem::path& folder) {
    const Scene own = refer_to_source(scene);
    const NodeNames names(own);
    FieldWriter fields;
    fields.add("keyline", std::to_string(scene_file_version));
    fields.write(own);
    fields.add_unknown(own.extras);
    fields.add("stage", stage_text(own, names));
    fields.add("nodes", column_text(nodes_text(own, names, folder)));
    fields.add_column("clips", clips_text(own, names));
    return fields.text() + "\n";
}

}  // namespace keyline
