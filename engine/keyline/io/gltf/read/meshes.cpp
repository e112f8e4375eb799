#include <algorithm>
#include <array>
#include <numeric>
#include <optional>
#include <set>
#include <utility>

#include <fmt/core.h>

#include <keyline/io/gltf/extensions.hpp>
#include <keyline/io/gltf/read/parts.hpp>

namespace keyline {
namespace {

enum class GltfMode : std::uint8_t {
    points,
    lines,
    line_loop,
    line_strip,
    triangles,
    triangle_strip,
    triangle_fan
};
constexpr std::size_t gltf_mode_count = 7;

constexpr std::size_t most_influences = 8;
/// Sets of four joints that are looked through for the heaviest eight.
constexpr std::size_t most_joint_sets = 8;

/// The separate points, lines or triangles that `order` draws in this mode.
std::vector<std::uint32_t> unrolled(std::vector<std::uint32_t> order, GltfMode mode) {
    const std::size_t count = order.size();
    std::vector<std::uint32_t> out;
    switch (mode) {
        case GltfMode::points:
            return order;
        case GltfMode::lines:
        case GltfMode::triangles:
            order.resize(count - count % (mode == GltfMode::lines ? 2 : 3));
            return order;
        case GltfMode::line_loop:
        case GltfMode::line_strip:
            for (std::size_t i = 0; i + 1 < count; ++i) {
                out.insert(out.end(), {order[i], order[i + 1]});
            }
            if (mode == GltfMode::line_loop && count > 1) {
                out.insert(out.end(), {order.back(), order.front()});
            }
            return out;
        case GltfMode::triangle_strip:
            for (std::size_t i = 0; i + 2 < count; ++i) {
                out.insert(out.end(), {order[i], order[i + 1 + i % 2], order[i + 2 - i % 2]});
            }
            return out;
        default:
            for (std::size_t i = 0; i + 2 < count; ++i) {
                out.insert(out.end(), {order[i + 1], order[i + 2], order[0]});
            }
            return out;
    }
}

class PrimitiveReader {
public:
    PrimitiveReader(GltfReader& reader, Accessors& accessors, Json json)
        : reader_(reader), accessors_(accessors), json_(json) {
        if (json["extensions"][extension::draco]) {
            draco_ = decode_draco(reader, accessors, json);
        }
    }

    /// `shares_vertices` says that an earlier primitive has the same ones.
    Primitive read(bool shares_vertices) {
        const Accessor positions = *attribute("POSITION", 3, 3);
        vertex_count_ = positions.count;
        Primitive primitive;
        read_indices(primitive);
        if (shares_vertices) {
            keep_used_vertices(primitive.indices);
        }
        primitive.positions = vectors(positions, glm::vec3(0));
        primitive.normals = vectors(attribute("NORMAL", 3, 3), glm::vec3(0));
        if (!primitive.normals.empty()) {
            primitive.tangents = vectors(attribute("TANGENT", 3, 4), glm::vec4(1));
        }
        primitive.uvs = {vectors(attribute("TEXCOORD_0", 2, 4), glm::vec2(0)),
                         vectors(attribute("TEXCOORD_1", 2, 4), glm::vec2(0))};
        primitive.colors = vectors(fraction_attribute("COLOR_0", 3), glm::vec4(1));
        read_influences(primitive);
        for (const Json target : json_["targets"]) {
            const auto offsets = [&](Json index) {
                return index ? vectors(accessors_.get(index, 3, 3), glm::vec3(0))
                             : std::vector<glm::vec3>();
            };
            primitive.morph_targets.push_back(
                {offsets(target["POSITION"]),
                 offsets(primitive.normals.empty() ? Json() : target["NORMAL"])});
        }
        return primitive;
    }

private:
    std::optional<Accessor> attribute(std::string_view name, std::uint32_t least_width,
                                      std::uint32_t most_width) {
        const Json index = json_["attributes"][name];
        if (!index) {
            return std::nullopt;
        }
        if (!draco_ || !draco_->attributes.contains(name)) {
            return accessors_.get(index, least_width, most_width);
        }
        const Accessor& decoded = draco_->attributes.find(name)->second;
        if (decoded.width < least_width || decoded.width > most_width) {
            index.fail(fmt::format("the accessor should be a {}", element_type(most_width)));
        }
        return decoded;
    }

    /// An attribute whose integers can only mean fractions, whatever the file says.
    std::optional<Accessor> fraction_attribute(std::string_view name, std::uint32_t least_width) {
        std::optional<Accessor> accessor = attribute(name, least_width, 4);
        if (accessor) {
            accessor->normalized = true;
        }
        return accessor;
    }

    [[nodiscard]] std::size_t kept_count() const { return kept_ ? kept_->size() : vertex_count_; }
    [[nodiscard]] std::size_t element_of(std::size_t vertex) const {
        return kept_ ? (*kept_)[vertex] : vertex;
    }

    void require_all_vertices(const Accessor& accessor) const {
        if (accessor.count < vertex_count_) {
            accessor.json.fail(fmt::format("the accessor has {} elements, for {} vertices",
                                           accessor.count, vertex_count_));
        }
    }

    /// One vector a vertex. Numbers that the accessor lacks are those of `fill`.
    template <class Vector>
    std::vector<Vector> vectors(const std::optional<Accessor>& accessor, Vector fill) {
        if (!accessor) {
            return {};
        }
        require_all_vertices(*accessor);
        reader_.allow(accessor->json, kept_count(), sizeof(Vector));
        std::vector<Vector> all(kept_count(), fill);
        const std::size_t width = std::min<std::size_t>(accessor->width, Vector::length());
        bool mended = false;
        for (std::size_t vertex = 0; vertex < all.size(); ++vertex) {
            const std::span<float> numbers(&all[vertex][0], width);
            accessor->read(element_of(vertex), numbers);
            for (float& number : numbers) {
                if (!is_usable(number)) {
                    number = 0;
                    mended = true;
                }
            }
        }
        if (mended) {
            reader_.warn(accessor->json, "vertex data that is not finite is taken as 0");
        }
        return all;
    }

    std::vector<std::uint32_t> drawing_order() {
        if (draco_) {
            return std::move(draco_->triangles);
        }
        const Json index = json_["indices"];
        const auto accessor = index ? std::optional(accessors_.get(index, 1, 1)) : std::nullopt;
        const std::size_t count = accessor ? accessor->count : vertex_count_;
        reader_.allow(json_, count, sizeof(std::uint32_t));
        std::vector<std::uint32_t> order(count);
        for (std::uint32_t i = 0; i < count; ++i) {
            order[i] = accessor ? accessor->whole(i) : i;
        }
        return order;
    }

    void read_indices(Primitive& primitive) {
        GltfMode mode = GltfMode::triangles;
        if (const Json given = json_["mode"]; given && !draco_) {
            mode = reader_.or_default(mode, [&] { return given.index(gltf_mode_count, "modes"); });
        }
        std::vector<std::uint32_t> order = drawing_order();
        if (!order.empty() && std::ranges::max(order) >= vertex_count_) {
            json_.fail(fmt::format("index {} is beyond the primitive's {} vertices",
                                   std::ranges::max(order), vertex_count_));
        }
        if (mode > GltfMode::lines && mode != GltfMode::triangles) {
            reader_.allow(json_, order.size(), 2 * sizeof(std::uint32_t));
        }
        primitive.indices = unrolled(std::move(order), mode);
        if (mode < GltfMode::triangles) {
            primitive.topology = mode == GltfMode::points ? Topology::points : Topology::lines;
        }
    }

    /// Some exporters give hundreds of primitives one pool of vertices, and each uses a few.
    void keep_used_vertices(std::vector<std::uint32_t>& indices) {
        if (indices.size() >= vertex_count_) {
            return;
        }
        std::vector<std::uint32_t> used = indices;
        std::ranges::sort(used);
        used.erase(std::unique(used.begin(), used.end()), used.end());
        for (std::uint32_t& index : indices) {
            index =
                static_cast<std::uint32_t>(std::ranges::lower_bound(used, index) - used.begin());
        }
        kept_ = std::move(used);
    }

    struct JointSet {
        Accessor joints;
        std::vector<glm::vec4> weights;
    };

    std::vector<JointSet> joint_sets() {
        std::vector<JointSet> sets;
        while (sets.size() < most_joint_sets) {
            const auto joints = attribute(fmt::format("JOINTS_{}", sets.size()), 4, 4);
            const auto weights = fraction_attribute(fmt::format("WEIGHTS_{}", sets.size()), 4);
            if (!joints || !weights) {
                break;
            }
            require_all_vertices(*joints);
            sets.push_back({*joints, vectors(weights, glm::vec4(0))});
        }
        if (4 * sets.size() > most_influences) {
            reader_.warn(json_, "only the eight heaviest joints of each vertex move it");
        }
        return sets;
    }

    void read_influences(Primitive& primitive) {
        const std::vector<JointSet> sets = joint_sets();
        const std::size_t count = std::min(4 * sets.size(), most_influences);
        primitive.influences = static_cast<std::uint32_t>(count);
        reader_.allow(json_, kept_count(), count * (sizeof(std::uint16_t) + sizeof(float)));
        primitive.joints.reserve(kept_count() * count);
        primitive.joint_weights.reserve(kept_count() * count);
        std::vector<std::pair<float, std::uint32_t>> pulls(4 * sets.size());
        for (std::size_t vertex = 0; count > 0 && vertex < kept_count(); ++vertex) {
            for (std::uint32_t i = 0; i < pulls.size(); ++i) {
                const JointSet& set = sets[i / 4];
                const float weight = std::max(set.weights[vertex][static_cast<int>(i % 4)], 0.0F);
                // A slot with no weight often holds rubbish.
                pulls[i] = {weight, weight > 0 ? set.joints.whole(element_of(vertex), i % 4) : 0};
            }
            if (pulls.size() > count) {
                std::ranges::sort(pulls, std::greater());
            }
            float sum = 0;
            for (std::size_t i = 0; i < count; ++i) {
                sum += pulls[i].first;
            }
            if (sum == 0) {
                pulls[0].first = sum = 1;
            }
            for (const auto& [weight, joint] : std::span(pulls).first(count)) {
                primitive.joints.push_back(static_cast<std::uint16_t>(std::min(joint, 0xFFFFU)));
                primitive.joint_weights.push_back(weight / sum);
            }
        }
    }

    GltfReader& reader_;
    Accessors& accessors_;
    Json json_;
    std::optional<DracoMesh> draco_;
    std::size_t vertex_count_ = 0;
    std::optional<std::vector<std::uint32_t>> kept_;  ///< the elements that are read, if not all
};

/// By a convention that exporters share, though the specification only mentions it.
std::vector<std::string> read_morph_names(Json mesh, std::size_t targets) {
    std::vector<std::string> names;
    const Json list = mesh["extras"].is_object() ? mesh["extras"]["targetNames"] : Json();
    for (std::size_t i = 0; list.is_array() && i < std::min(list.size(), targets); ++i) {
        names.emplace_back(list[i].is_string() ? list[i].string() : "");
    }
    return names;
}

}  // namespace

void read_gltf_meshes(GltfReader& reader, Accessors& accessors, Scene& scene) {
    const Json meshes = reader.root()["meshes"];
    std::set<std::size_t> pools;
    for (std::size_t index = 0; index < meshes.size(); ++index) {
        const Json json = meshes[index];
        Mesh mesh{.name = reader.name(json)};
        std::size_t targets = 0;
        for (const Json part : json["primitives"]) {
            reader.tick(index, meshes.size());
            const Json positions = part["attributes"]["POSITION"];
            if (!positions) {
                reader.warn(part, "a primitive with no positions is not drawn");
                continue;
            }
            const bool shared = !pools.insert(positions.whole()).second;
            Primitive primitive = PrimitiveReader(reader, accessors, part).read(shared);
            if (const Json material = part["material"]) {
                primitive.material = reader.or_default(
                    no_id, [&] { return material.index(scene.materials.size(), "materials"); });
            }
            targets = std::max(targets, primitive.morph_targets.size());
            mesh.primitives.push_back(std::move(primitive));
        }
        for (Primitive& primitive : mesh.primitives) {
            reader.allow(json, targets, sizeof(MorphTarget));
            primitive.morph_targets.resize(targets);
        }
        mesh.morph_names = read_morph_names(json, targets);
        scene.meshes.push_back(std::move(mesh));
    }
}

void read_gltf_skins(GltfReader& reader, Accessors& accessors, Scene& scene) {
    const std::size_t nodes = reader.root()["nodes"].size();
    for (const Json json : reader.root()["skins"]) {
        Skin skin;
        for (const Json joint : json["joints"]) {
            skin.joints.push_back(joint.index(nodes, "nodes"));
        }
        skin.inverse_binds.assign(skin.joints.size(), glm::mat4(1));
        if (const Json index = json["inverseBindMatrices"]) {
            const Accessor matrices = accessors.get(index, 16, 16);
            if (matrices.count < skin.joints.size()) {
                index.fail(fmt::format("the accessor has {} matrices, for {} joints",
                                       matrices.count, skin.joints.size()));
            }
            for (std::size_t joint = 0; joint < skin.joints.size(); ++joint) {
                const std::span<float> numbers(&skin.inverse_binds[joint][0][0], 16);
                matrices.read(joint, numbers);
                if (!std::ranges::all_of(numbers, is_usable)) {
                    reader.warn(index, "an inverse bind matrix that is not finite is left out");
                    skin.inverse_binds[joint] = glm::mat4(1);
                }
            }
        }
        scene.skins.push_back(std::move(skin));
    }
}

}  // namespace keyline
