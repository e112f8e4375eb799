// Cameras, lights and materials.
#include <algorithm>
#include <cmath>

#include <keyline/io/gltf/extensions.hpp>
#include <keyline/io/gltf/write/export.hpp>

namespace keyline {
namespace {

/// A glTF has to state these distances, where Keyline would suit them to the scene.
constexpr double stated_near = 0.05;
constexpr double stated_far = 10'000;

/// How many times a colour is beyond 1, or beyond what its file already had.
double excess_of(const Vec3& color, const Vec3& read) {
    const double ceiling = std::max({1.0, read.r, read.g, read.b});
    return std::max({ceiling, color.r, color.g, color.b}) / ceiling;
}

const Material& as_read(const GltfExport& job, const Material& material) {
    return job.parts.at(material.origin.holder).model->original.materials[material.origin.index];
}

/// Each of these is the JSON that says all that Keyline knows of a part.

JsonValue camera_json(const Camera& camera, const Camera& /*read*/) {
    const double near = camera.near > 0
                            ? camera.near
                            : std::min(stated_near, camera.far > 0 ? camera.far / 2 : stated_near);
    const bool has_far = camera.far > near;
    if (camera.projection == Projection::orthographic) {
        return {{"type", "orthographic"},
                {"orthographic",
                 {{"xmag", camera.xmag},
                  {"ymag", camera.ymag},
                  {"znear", camera.near},
                  {"zfar", has_far ? camera.far : near + stated_far}}}};
    }
    JsonValue lens{{"yfov", yfov_of(camera.focal_length)}, {"znear", near}};
    put_unless(lens, "zfar", has_far ? camera.far : 0, 0);
    put_unless(lens, "aspectRatio", std::max(camera.aspect, 0.0), 0);
    return {{"type", "perspective"}, {"perspective", std::move(lens)}};
}

JsonValue light_json(const Light& light, const Light& read) {
    const double excess = excess_of(light.color, read.color);
    JsonValue json{{"type", word_for(light.type)},
                   {"color", json_list(glm::max(light.color / excess, 0.0))},
                   {"intensity", std::max(light.intensity * excess, 0.0)}};
    if (light.type != LightType::directional && light.range > 0) {
        json["range"] = light.range;
    }
    if (light.type == LightType::spot) {
        constexpr double least_penumbra = 0.001;
        const double outer = std::clamp(light.outer_angle, least_penumbra, 90.0);
        json["spot"] = {{"innerConeAngle",
                         glm::radians(std::clamp(light.inner_angle, 0.0, outer - least_penumbra))},
                        {"outerConeAngle", glm::radians(outer)}};
    }
    return json;
}

JsonValue material_json(const Material& material, const Material& read) {
    constexpr auto alpha_modes = word_list("OPAQUE", "MASK", "BLEND");
    const Vec3& glow = material.emissive;
    const double excess = excess_of(glow, read.emissive);
    JsonValue json = JsonValue::object();
    put_unless(json, "name", material.name, "");
    json["pbrMetallicRoughness"] = {
        {"baseColorFactor", json_list(glm::clamp(material.color, 0.0, 1.0))},
        {"metallicFactor", std::clamp(material.metallic, 0.0, 1.0)},
        {"roughnessFactor", std::clamp(material.roughness, 0.0, 1.0)}};
    put_unless(json, "emissiveFactor", json_list(glm::max(glow / excess, 0.0)), json_list(Vec3(0)));
    put_unless(json, "extensions/KHR_materials_emissive_strength/emissiveStrength",
               std::max(material.emissive_strength * excess, 0.0), 1);
    put_unless(json, "doubleSided", material.double_sided, false);
    put_unless(json, "alphaMode", alpha_modes.at(static_cast<std::size_t>(material.alpha_mode)),
               "OPAQUE");
    if (material.alpha_mode == AlphaMode::mask) {
        json["alphaCutoff"] = material.alpha_cutoff;
    }
    if (material.normal_map) {
        make_path(json, "normalTexture/scale") = material.normal_scale;
    }
    if (material.occlusion_map) {
        make_path(json, "occlusionTexture/strength") = material.occlusion_strength;
    }
    if (material.unlit) {
        make_path(json, "extensions")[extension::unlit] = JsonValue::object();
    }
    return json;
}

/// Makes in `json` the changes that lead from `before` to `after`, and no others.
void apply_difference(JsonValue& json, const JsonValue& before, const JsonValue& after) {
    if (!json.is_object()) {
        json = JsonValue::object();
    }
    for (const auto& [name, old] : before.items()) {
        if (after.contains(name)) {
            continue;
        }
        if (name == "extensions") {
            apply_difference(json[name], old, JsonValue::object());
        }
        if (name != "extensions" || json[name].empty()) {
            json.erase(name);
        }
    }
    for (const auto& [name, value] : after.items()) {
        const JsonValue& old = value_at(before, name);
        if (old != value && value.is_object()) {
            apply_difference(json[name], old, value);
        } else if (old != value) {
            json[name] = value;
        }
    }
}

void declare_extensions_of(GltfDocument& document, const JsonValue& material) {
    for (const char* name : {extension::unlit, extension::emissive_strength}) {
        if (value_at(material, "extensions").contains(name)) {
            document.use_extension(name);
        }
    }
}

/// Cameras or lights. Several nodes of a file may share one, and an edit is to one node alone.
template <class Part>
struct SharedPartKind {
    Shared<Part> Object3D::* member;
    PropertyGroup group;
    GltfList list;
    std::string_view path;  ///< of its index in a node
    JsonValue (*json_of)(const Part& part, const Part& read);
};

template <class Part>
void write_shared_parts(GltfExport& job, const SharedPartKind<Part>& kind) {
    GltfDocument& document = job.document;
    std::vector<std::uint32_t> uses = count_uses(document.root, kind.list);
    for (NodeId id = 0; id < job.nodes.size(); ++id) {
        if (job.nodes[id] == no_id) {
            continue;
        }
        const Shared<Part>& now = job.scene.nodes[id].*kind.member;
        const Shared<Part>& before = job.original_nodes[id]->*kind.member;
        if (now == before && !(now && job.rekeyed.contains({id, kind.group}))) {
            continue;
        }
        JsonValue& node = document.item(GltfList::nodes, job.nodes[id]);
        const std::uint32_t index = before ? *as_index(value_at(node, kind.path)) : no_id;
        if (!now) {
            erase_path(node, kind.path);
            --uses[index];
            continue;
        }
        const JsonValue old = before ? kind.json_of(*before, *before) : JsonValue();
        const JsonValue wanted = kind.json_of(*now, *before);
        JsonValue json = before ? document.item(kind.list, index) : JsonValue();
        apply_difference(json, old, wanted);
        if (before && uses[index] == 1 && value_at(old, "type") == value_at(wanted, "type")) {
            document.item(kind.list, index) = std::move(json);
            continue;
        }
        if (before) {
            --uses[index];
        } else {
            put_unless(json, "name", job.scene.nodes[id].name, "");
        }
        job.detached.insert({id, kind.group});
        make_path(node, kind.path) = document.add(kind.list, std::move(json));
        if (kind.list == GltfList::lights) {
            document.use_extension(extension::lights);
        }
    }
}

bool alpha_is_keyed(const GltfExport& job, NodeId node) {
    return std::ranges::any_of(job.clips, [&](const ClipPlan& clip) {
        const auto found = clip.channels.find({node, Property::material_color});
        const Curves* curves =
            found == clip.channels.end() ? nullptr : found->second.front()->curves();
        return curves != nullptr && curves->size() > 3 && (*curves)[3].active();
    });
}

}  // namespace

void write_gltf_looks(GltfExport& job) {
    write_shared_parts<Camera>(
        job, {&Object3D::camera, PropertyGroup::camera, GltfList::cameras, "camera", camera_json});
    write_shared_parts<Light>(job, {&Object3D::light, PropertyGroup::light, GltfList::lights,
                                    "extensions/KHR_lights_punctual/light", light_json});
    for (MaterialId id = 0; id < job.materials.size(); ++id) {
        if (job.materials[id] == no_id) {
            continue;
        }
        const Material& material = job.scene.materials[id];
        const Material& read = as_read(job, material);
        JsonValue before = material_json(read, read);
        const JsonValue after = material_json(material, read);
        if (after == before) {
            continue;
        }
        JsonValue& json = job.document.item(GltfList::materials, job.materials[id]);
        if (const JsonValue glossy =
                value_at(value_at(json, "extensions"), extension::specular_glossiness);
            !glossy.is_null() && !json.contains("pbrMetallicRoughness")) {
            // What the reader made of the older model has to be spelled out, to be edited.
            before.erase("pbrMetallicRoughness");
            put_unless(json, "pbrMetallicRoughness/baseColorTexture",
                       value_at(glossy, "diffuseTexture"), nullptr);
        }
        apply_difference(json, before, after);
        declare_extensions_of(job.document, after);
    }
}

double brightness_factor(const GltfExport& job, const Target& target) {
    double excess = 1;
    if (target.material != no_id) {
        const Material& material = job.scene.materials[target.material];
        excess = excess_of(material.emissive, as_read(job, material).emissive);
    } else if (const Object3D& node = job.scene.nodes[target.node];
               group_of(target.property) == PropertyGroup::light) {
        excess = excess_of(node.light->color, job.original_nodes[target.node]->light->color);
    } else {
        excess = excess_of(node.material->emissive, Material().emissive);
    }
    switch (target.property) {
        case Property::light_color:
        case Property::material_emissive:
            return 1 / excess;
        case Property::light_intensity:
        case Property::material_emissive_strength:
            return excess;
        default:
            return 1;
    }
}

JsonValue gltf_material(GltfExport& job, NodeId node, bool two_sided) {
    Material material = *job.scene.nodes[node].material;
    material.double_sided = material.double_sided || two_sided;
    if (material.color.a < 1 || alpha_is_keyed(job, node)) {
        material.alpha_mode = AlphaMode::blend;
    }
    material.normal_map = material.occlusion_map = {};
    JsonValue json = material_json(material, Material());
    declare_extensions_of(job.document, json);
    return json;
}

}  // namespace keyline
