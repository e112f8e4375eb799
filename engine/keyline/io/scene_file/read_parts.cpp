#include <keyline/io/scene_file/read.hpp>

#include <keyline/io/files.hpp>
#include <keyline/io/font_outlines.hpp>

namespace keyline {
namespace {

template <class Part>
void read_fields(FieldReader& fields, Part& part, SceneReading& /*reading*/) {
    fields.read(part);
}

void read_fields(FieldReader& fields, PathPart& part, SceneReading& /*reading*/) {
    fields.require("points");
    fields.read(part.curve);
    fields.read(part.stroke);
}

void read_fields(FieldReader& fields, SurfacePart& part, SceneReading& /*reading*/) {
    fields.require("points");
    fields.read(part.patch);
    fields.read(part);
    if (const Json degree = fields["degree"]) {
        if (degree.is_array() && degree.size() != 2) {
            degree.fail("expected two degrees, one along u and one along v");
        }
        part.patch.degree_u = value_of<int>(degree.is_array() ? degree[0] : degree);
        part.patch.degree_v = value_of<int>(degree.is_array() ? degree[1] : degree);
    }
}

void read_fields(FieldReader& fields, Text& text, SceneReading& reading) {
    fields.require("string");
    fields.read(text);
    fields.read(text.stroke);
    if (const Json font = fields["font"]) {
        const std::string_view name = font.string();
        text.font = located(font, [&] { return resolve_reference(reading.folder, name); });
    }
}

/// An object sets the part's fields, and `false` takes away a part that a model's node came with.
template <class Part>
void read_part(Json json, Shared<Part>& part, SceneReading& reading) {
    if (json.is_object()) {
        FieldReader fields(json, reading);
        read_fields(fields, part.edit(), reading);
        part.edit().extras = fields.unknown();
    } else if (json.is_boolean() && !json.boolean(true)) {
        part.reset();
    } else if (json) {
        json.fail("expected an object, in { }");
    }
}

}  // namespace

void read_parts(FieldReader& fields, Object3D& node, SceneReading& reading) {
    read_part(fields["material"], node.material, reading);
    read_part(fields["camera"], node.camera, reading);
    read_part(fields["light"], node.light, reading);

    const Json path = fields["path"];
    read_part(path, node.path, reading);
    if (node.path) {
        located(path, [&] { validate(node.path->curve); });
    }

    const Json surface = fields["surface"];
    read_part(surface, node.surface, reading);
    if (node.surface) {
        located(surface, [&] { validate(node.surface->patch); });
    }

    const Json text = fields["text"];
    if (text.is_string()) {
        node.text.edit().string = text.string();
    } else {
        read_part(text, node.text, reading);
    }
    if (node.text) {
        node.text.edit().outlines = located(text, [&] { return text_outlines(*node.text); });
    }
}

}  // namespace keyline
