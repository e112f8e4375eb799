#include <algorithm>
#include <limits>

#include <fmt/core.h>

#include <keyline/io/gltf/extensions.hpp>
#include <keyline/io/gltf/write/export.hpp>
#include <keyline/scene/names.hpp>

namespace keyline {
namespace {

template <class T>
std::span<const std::byte> bytes_in(const std::vector<T>& items) {
    return std::as_bytes(std::span(items));
}

/// The triangles of a tube that lie within the fraction `reveal` of its length.
std::vector<std::uint32_t> revealed_indices(const Primitive& primitive, double reveal) {
    std::vector<std::uint32_t> indices;
    for (std::size_t i = 0; i + 2 < primitive.indices.size(); i += 3) {
        const auto corners = std::span(primitive.indices).subspan(i, 3);
        if (primitive.along.empty() || reveal >= 1 ||
            std::ranges::all_of(
                corners, [&](std::uint32_t corner) { return primitive.along[corner] <= reveal; })) {
            indices.insert(indices.end(), corners.begin(), corners.end());
        }
    }
    return indices;
}

class MeshWriter {
public:
    explicit MeshWriter(GltfExport& job) : job_(job), scene_(job.scene), document_(job.document) {
        for (NodeId id = 0; id < scene_.nodes.size(); ++id) {
            find_imported(id);
        }
    }

    void write(NodeId id) {
        const Object3D& node = scene_.nodes[id];
        const Object3D& before = *job_.original_nodes[id];
        if (node.mesh != no_id || before.mesh != no_id) {
            put(id, "mesh", node.mesh == no_id ? no_id : imported_mesh(id));
        }
        if (node.skin != no_id || before.skin != no_id) {
            put(id, "skin", node.skin == no_id ? no_id : skin_index(node.skin));
        }
        if (node.weights != before.weights) {
            put_unless(json_of(id), "weights", node.weights, JsonValue::array());
        }
        if (node.instances != before.instances) {
            write_instances(id);
        }
        if (node.shape || node.path || node.surface || node.text) {
            write_generated(id);
        }
    }

    /// Drops each `skeleton` that is no longer above all its joints.
    void check_skeletons() {
        const auto moved = [&](NodeId id) {
            const Object3D& before = *job_.original_nodes[id];
            const NodeId parent = scene_.nodes[id].parent;
            return before.parent != no_id &&
                   (parent == no_id ||
                    job_.nodes[parent] - before.parent != job_.nodes[id] - before.origin.index);
        };
        for (const auto& [id, index] : skins_) {
            JsonValue& skin = document_.item(GltfList::skins, index);
            const auto skeleton = as_index(value_at(skin, "skeleton"));
            const auto left_it = [&](NodeId joint) {
                bool any_moved = false;
                for (; joint != no_id && job_.nodes[joint] != skeleton;
                     joint = scene_.nodes[joint].parent) {
                    any_moved = any_moved || moved(joint);
                }
                return joint == no_id && any_moved;
            };
            if (skeleton && std::ranges::any_of(scene_.skins[id].joints, left_it)) {
                skin.erase("skeleton");
            }
        }
    }

private:
    JsonValue& json_of(NodeId id) { return document_.item(GltfList::nodes, job_.nodes[id]); }

    void put(NodeId id, std::string_view name, std::uint32_t index) {
        put_unless(json_of(id), name, index, no_id);
    }

    [[nodiscard]] std::vector<std::uint32_t> joints_of(SkinId skin) const {
        std::vector<std::uint32_t> joints;
        for (const NodeId joint : scene_.skins[skin].joints) {
            joints.push_back(job_.nodes[joint]);
        }
        return joints;
    }

    /// Meshes and skins do not say where they came from, but the nodes that use them do.
    void find_imported(NodeId id) {
        const Object3D& node = scene_.nodes[id];
        const auto part = job_.parts.find(node.origin.holder);
        if (!node.origin.imported() || part == job_.parts.end()) {
            return;
        }
        const Object3D& before = part->second.model->original.nodes[node.origin.index];
        if (node.mesh != no_id && before.mesh != no_id) {
            meshes_.emplace(node.mesh, part->second.first[GltfList::meshes] + before.mesh);
        }
        if (node.skin != no_id && before.skin != no_id && !node.removed &&
            !skins_.contains(node.skin)) {
            const std::uint32_t index = part->second.first[GltfList::skins] + before.skin;
            if (value_at(document_.item(GltfList::skins, index), "joints") ==
                joints_of(node.skin)) {
                skins_.emplace(node.skin, index);
            }
        }
    }

    /// Equal items are written once, unless each is to be moved by its own channels.
    std::uint32_t add_once(GltfList list, JsonValue item) {
        const auto [known, added] =
            written_[list].try_emplace(print_json(item, ""), document_.size(list));
        return added ? document_.add(list, std::move(item)) : known->second;
    }

    std::uint32_t material_of(NodeId id, bool two_sided) {
        const auto [known, added] = job_.node_materials.try_emplace(id);
        if (added) {
            JsonValue material = gltf_material(job_, id, two_sided);
            const bool keyed = job_.rekeyed.contains({id, PropertyGroup::material});
            known->second = keyed ? document_.add(GltfList::materials, std::move(material))
                                  : add_once(GltfList::materials, std::move(material));
        }
        return known->second;
    }

    std::uint32_t imported_mesh(NodeId id) {
        const Object3D& node = scene_.nodes[id];
        const auto found = meshes_.find(node.mesh);
        if (found == meshes_.end()) {
            throw Error(fmt::format("the mesh of \"{}\" did not come from a glTF file",
                                    display_name(scene_, id)));
        }
        const std::vector<Primitive>& primitives = scene_.meshes[node.mesh].primitives;
        if (!node.material ||
            std::ranges::find(primitives, no_id, &Primitive::material) == primitives.end()) {
            return found->second;
        }
        JsonValue mesh = document_.item(GltfList::meshes, found->second);
        const std::uint32_t material = material_of(id, false);
        for (JsonValue& primitive : mesh.at("primitives")) {
            primitive.emplace("material", material);
        }
        return add_once(GltfList::meshes, std::move(mesh));
    }

    std::uint32_t skin_index(SkinId id) {
        if (!skins_.contains(id)) {
            const std::uint32_t matrices = document_.add_accessor(
                bytes_in(scene_.skins[id].inverse_binds), ComponentType::float32, 16);
            skins_[id] = document_.add(
                GltfList::skins, {{"joints", joints_of(id)}, {"inverseBindMatrices", matrices}});
        }
        return skins_.at(id);
    }

    void write_instances(NodeId id) {
        const std::string path = fmt::format("extensions/{}", extension::instancing);
        std::vector<glm::vec3> moves;
        std::vector<glm::vec4> turns;
        std::vector<glm::vec3> scales;
        for (const glm::mat4& instance : *scene_.nodes[id].instances) {
            const Transform transform = decompose(Mat4(instance));
            moves.emplace_back(transform.translation);
            turns.emplace_back(xyzw(transform.rotation));
            scales.emplace_back(transform.scale);
        }
        if (moves.empty()) {
            erase_path(json_of(id), path);
            return;
        }
        JsonValue attributes{
            {"TRANSLATION", document_.add_accessor(bytes_in(moves), ComponentType::float32, 3)},
            {"ROTATION", document_.add_accessor(bytes_in(turns), ComponentType::float32, 4)},
            {"SCALE", document_.add_accessor(bytes_in(scales), ComponentType::float32, 3)}};
        document_.use_extension(extension::instancing);
        make_path(json_of(id), path + "/attributes") = std::move(attributes);
    }

    /// Null if none of it is drawn.
    JsonValue primitive_json(const Primitive& primitive, double reveal) {
        const std::vector<std::uint32_t> indices = revealed_indices(primitive, reveal);
        if (indices.empty()) {
            return {};
        }
        std::vector<glm::vec3> normals = primitive.normals;
        for (glm::vec3& normal : normals) {
            normal = glm::length(normal) > 0 ? glm::normalize(normal) : glm::vec3(0, 1, 0);
        }
        const std::span<const float> positions(&primitive.positions[0][0],
                                               3 * primitive.positions.size());
        JsonValue json;
        make_path(json, "attributes/POSITION") =
            document_.add_bounded(positions, 3, ViewTarget::vertices);
        make_path(json, "attributes/NORMAL") = document_.add_accessor(
            bytes_in(normals), ComponentType::float32, 3, ViewTarget::vertices);
        if (primitive.positions.size() < std::numeric_limits<std::uint16_t>::max()) {
            const std::vector<std::uint16_t> narrow(indices.begin(), indices.end());
            json["indices"] = document_.add_accessor(bytes_in(narrow), ComponentType::uint16, 1,
                                                     ViewTarget::indices);
        } else {
            json["indices"] = document_.add_accessor(bytes_in(indices), ComponentType::uint32, 1,
                                                     ViewTarget::indices);
        }
        return json;
    }

    void write_generated(NodeId id) {
        const Object3D& node = scene_.nodes[id];
        const bool whole = job_.rekeyed.contains({id, PropertyGroup::path});
        const double reveal =
            whole ? 1 : (node.path ? node.path->stroke : node.text->stroke).reveal;
        JsonValue primitives = JsonValue::array();
        bool two_sided = false;
        for (const GeneratedMesh& generated : job_.geometry.meshes(scene_, id)) {
            const auto [known, added] = generated_.try_emplace(generated.mesh.revision());
            if (added && !generated.mesh->primitives.empty()) {
                known->second = primitive_json(generated.mesh->primitives.front(), reveal);
            }
            if (!known->second.is_null()) {
                primitives.push_back(known->second);
                two_sided = two_sided || generated.two_sided;
            }
        }
        if (primitives.empty()) {
            return;
        }
        for (JsonValue& primitive : primitives) {
            primitive["material"] = material_of(id, two_sided);
        }
        JsonValue mesh = JsonValue::object();
        put_unless(mesh, "name", node.shape ? word_for(*node.shape) : node.name, "");
        mesh["primitives"] = std::move(primitives);
        const std::uint32_t index = add_once(GltfList::meshes, std::move(mesh));
        if (node.mesh == no_id) {
            put(id, "mesh", index);
        } else {
            const std::uint32_t child = document_.add(GltfList::nodes, {{"mesh", index}});
            json_of(id)["children"].push_back(child);
        }
    }

    GltfExport& job_;
    const Scene& scene_;
    GltfDocument& document_;
    std::map<MeshId, std::uint32_t> meshes_;
    std::map<SkinId, std::uint32_t> skins_;
    std::map<Revision, JsonValue> generated_;
    PerList<std::map<std::string, std::uint32_t>> written_;
};

}  // namespace

void write_gltf_meshes(GltfExport& job, const Progress& progress) {
    MeshWriter writer(job);
    for (NodeId id = 0; id < job.nodes.size(); ++id) {
        if (job.nodes[id] != no_id) {
            report(progress, static_cast<double>(id) / static_cast<double>(job.nodes.size()));
            writer.write(id);
        }
    }
    writer.check_skeletons();
}

}  // namespace keyline
