#include <algorithm>
#include <numbers>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include <keyline/io/gltf/extensions.hpp>
#include <keyline/io/gltf/read/parts.hpp>

namespace keyline {
namespace {

Camera read_gltf_camera(GltfReader& reader, Json json) {
    const auto size = [&](Json value) { return std::max(reader.number(value, 0), 0.0); };
    Camera camera;
    const Projection implied =
        json["orthographic"] ? Projection::orthographic : Projection::perspective;
    camera.projection = reader.or_default(implied, [&] { return json["type"].word_or(implied); });
    const Json lens = json[word_for(camera.projection)];
    camera.near = size(lens["znear"]);
    camera.far = size(lens["zfar"]);
    if (camera.far <= camera.near) {
        camera.far = 0;
    }
    if (camera.projection == Projection::orthographic) {
        camera.xmag = reader.number(lens["xmag"], 0);
        camera.ymag = reader.number(lens["ymag"], 0);
        if (camera.xmag == 0 || camera.ymag == 0) {
            reader.warn(json, "xmag and ymag may not be 0; 1 is used");
            camera.xmag = camera.ymag = 1;
        }
        return camera;
    }
    camera.aspect = size(lens["aspectRatio"]);
    constexpr double narrowest_yfov = 1e-8;
    if (const double yfov = size(lens["yfov"]); yfov > narrowest_yfov && yfov < std::numbers::pi) {
        camera.focal_length = focal_length_of(yfov);
    } else {
        reader.warn(json, "yfov should be radians between 0 and pi; the default is used");
    }
    return camera;
}

Light read_gltf_light(GltfReader& reader, Json json) {
    const auto degrees = [&](Json value, double fallback) {
        return value ? std::clamp(glm::degrees(reader.number(value, 0)), 0.0, 90.0) : fallback;
    };
    return {.type = json["type"].word_or(LightType::point),
            .color = reader.vector(json["color"], Vec3(1)),
            .intensity = reader.number(json["intensity"], 1),
            .range = std::max(reader.number(json["range"], 0), 0.0),
            .inner_angle = degrees(json["spot"]["innerConeAngle"], 0),
            .outer_angle = degrees(json["spot"]["outerConeAngle"], 45)};
}

void read_gltf_transform(GltfReader& reader, Json json, Object3D& node) {
    Transform transform;
    if (const Json matrix = json["matrix"]) {
        Mat4 numbers(1);
        reader.numbers(matrix, {&numbers[0][0], 16});
        transform = decompose(numbers);
    }
    node.translation = reader.vector(json["translation"], transform.translation);
    node.scale = reader.vector(json["scale"], transform.scale);
    node.quaternion = quat_from_xyzw(reader.vector(json["rotation"], xyzw(transform.rotation)));
}

std::vector<glm::mat4> read_gltf_instances(GltfReader& reader, Accessors& accessors,
                                           Json attributes) {
    const std::vector<std::string_view> names = attributes.names();
    const std::size_t count = accessors.describe(attributes[names.front()]).at("count").whole();
    const auto column = [&](std::string_view name, std::size_t width) {
        const Json index = attributes[name];
        Slice<float> numbers = index ? accessors.floats(index) : Slice<float>();
        if (index && numbers.size() != count * width) {
            index.fail(fmt::format("the accessor should hold {} numbers for each of {} instances",
                                   width, count));
        }
        return numbers;
    };
    const Slice<float> moves = column("TRANSLATION", 3);
    const Slice<float> turns = column("ROTATION", 4);
    const Slice<float> scales = column("SCALE", 3);
    reader.allow(attributes, count, sizeof(glm::mat4));
    std::vector<glm::mat4> instances(count);
    for (std::size_t i = 0; i < count; ++i) {
        Transform transform;
        if (!moves.empty()) {
            transform.translation = {moves[3 * i], moves[3 * i + 1], moves[3 * i + 2]};
        }
        if (!turns.empty()) {
            transform.rotation = unit_rotation(quat_from_xyzw(
                {turns[4 * i], turns[4 * i + 1], turns[4 * i + 2], turns[4 * i + 3]}));
        }
        if (!scales.empty()) {
            transform.scale = {scales[3 * i], scales[3 * i + 1], scales[3 * i + 2]};
        }
        instances[i] = glm::mat4(transform.matrix());
    }
    return instances;
}

/// How many joints a skin has to have for each mesh; 0 if the mesh is not skinned.
std::vector<std::size_t> joints_needed(const Scene& scene) {
    std::vector<std::size_t> needed;
    for (const Mesh& mesh : scene.meshes) {
        std::size_t count = 0;
        for (const Primitive& primitive : mesh.primitives) {
            if (!primitive.joints.empty()) {
                count = std::max<std::size_t>(count, std::ranges::max(primitive.joints) + 1);
            }
        }
        needed.push_back(count);
    }
    return needed;
}

void read_node_mesh(GltfReader& reader, Accessors& accessors, const Scene& scene, Json json,
                    Object3D& node) {
    node.mesh = json["mesh"].index(scene.meshes.size(), "meshes");
    const std::vector<Primitive>& primitives = scene.meshes[node.mesh].primitives;
    if (!primitives.empty() && !primitives.front().morph_targets.empty()) {
        reader.allow(json, primitives.front().morph_targets.size(), sizeof(double));
        node.weights.resize(primitives.front().morph_targets.size());
        const Json own = json["weights"];
        reader.numbers(own ? own : reader.root()["meshes"][node.mesh]["weights"], node.weights);
    }
    const Json attributes = json["extensions"][extension::instancing]["attributes"];
    if (!attributes.names().empty()) {
        node.instances = read_gltf_instances(reader, accessors, attributes);
    }
}

/// The cameras or the lights of a file, each read when the first node uses it.
template <class Part>
struct NodeParts {
    Json list;
    std::string_view what;
    Part (*read)(GltfReader&, Json);
    std::vector<Shared<Part>> parts = std::vector<Shared<Part>>(list.size());
    std::vector<std::vector<NodeId>> users = std::vector<std::vector<NodeId>>(list.size());

    Shared<Part> use(GltfReader& reader, Json index, NodeId node) {
        if (!index) {
            return {};
        }
        try {
            const std::uint32_t number = index.index(list.size(), what);
            if (!parts[number]) {
                parts[number] = read(reader, list[number]);
            }
            users[number].push_back(node);
            return parts[number];
        } catch (const Error& error) {
            reader.forgive(error, "it is left out");
            return {};
        }
    }
};

void link_gltf_nodes(GltfReader& reader, Scene& scene) {
    const Json nodes = reader.root()["nodes"];
    for (NodeId id = 0; id < nodes.size(); ++id) {
        for (const Json index : nodes[id]["children"]) {
            const NodeId child = index.index(nodes.size(), "nodes");
            const NodeId parent = scene.nodes[child].parent;
            if (parent == id) {
                reader.warn(index, "a child is listed twice");
            } else if (parent != no_id) {
                index.fail(fmt::format("node {} is a child of both node {} and node {}", child,
                                       parent, id));
            } else {
                scene.nodes.edit(child).parent = id;
                scene.nodes.edit(id).children.push_back(child);
            }
        }
    }
}

/// The root above each node. Throws an Error if one has none.
std::vector<NodeId> gltf_tops(const Scene& scene, Json nodes) {
    std::vector<NodeId> tops(scene.nodes.size(), no_id);
    std::vector<NodeId> waiting;
    for (NodeId root = 0; root < tops.size(); ++root) {
        if (scene.nodes[root].parent == no_id) {
            waiting.push_back(root);
        }
        while (!waiting.empty()) {
            const Object3D& node = scene.nodes[waiting.back()];
            tops[waiting.back()] = root;
            waiting.pop_back();
            waiting.insert(waiting.end(), node.children.begin(), node.children.end());
        }
    }
    if (const auto lost = std::ranges::find(tops, no_id); lost != tops.end()) {
        // It may only hang from the cycle, but this many steps up have to end within it.
        auto id = static_cast<NodeId>(lost - tops.begin());
        for (std::size_t step = 0; step < tops.size(); ++step) {
            id = scene.nodes[id].parent;
        }
        nodes[id].fail(fmt::format("node {} is its own ancestor: the nodes form a cycle", id));
    }
    return tops;
}

}  // namespace

PartUsers read_gltf_nodes(GltfReader& reader, Accessors& accessors, Scene& scene) {
    const Json root = reader.root();
    const Json nodes = root["nodes"];
    NodeParts<Camera> cameras{root["cameras"], "cameras", read_gltf_camera};
    NodeParts<Light> lights{root["extensions"][extension::lights]["lights"], "lights",
                            read_gltf_light};
    const std::vector<std::size_t> needed = joints_needed(scene);
    for (NodeId id = 0; id < nodes.size(); ++id) {
        reader.tick(id, nodes.size());
        const Json json = nodes[id];
        Object3D node{.name = reader.name(json), .origin = {.index = id}};
        read_gltf_transform(reader, json, node);
        if (json["mesh"]) {
            read_node_mesh(reader, accessors, scene, json, node);
        }
        if (const Json index = json["skin"]; index && node.mesh != no_id && needed[node.mesh] > 0) {
            const SkinId skin = index.index(scene.skins.size(), "skins");
            if (needed[node.mesh] <= scene.skins[skin].joints.size()) {
                node.skin = skin;
            } else {
                reader.warn(index, "the mesh uses joints that its skin lacks, and is not skinned");
            }
        }
        node.camera = cameras.use(reader, json["camera"], id);
        node.light = lights.use(reader, json["extensions"][extension::lights]["light"], id);
        scene.nodes.push_back(std::move(node));
    }
    return {std::move(cameras.users), std::move(lights.users)};
}

void read_gltf_scenes(GltfReader& reader, Model& model, GltfSource& source) {
    Scene& scene = model.original;
    link_gltf_nodes(reader, scene);
    const std::vector<NodeId> tops = gltf_tops(scene, reader.root()["nodes"]);
    const Json scenes = reader.root()["scenes"];
    std::vector<std::size_t> listed_in(tops.size(), no_id);
    for (std::size_t number = 0; number < scenes.size(); ++number) {
        model.scene_names.push_back(reader.name(scenes[number]));
        std::vector<NodeId>& roots = model.scene_roots.emplace_back();
        for (const Json index : scenes[number]["nodes"]) {
            const NodeId id = index.index(tops.size(), "nodes");
            if (tops[id] != id) {
                reader.warn(index, "a scene should list only nodes that have no parent");
            }
            if (std::exchange(listed_in[tops[id]], number) != number) {
                roots.push_back(tops[id]);
            }
        }
    }
    if (scenes.size() == 0) {
        for (NodeId id = 0; id < tops.size(); ++id) {
            if (tops[id] == id) {
                scene.roots.edit().push_back(id);
            }
        }
        return;
    }
    if (const Json chosen = reader.root()["scene"]) {
        source.scene = reader.or_default(0U, [&] { return chosen.index(scenes.size(), "scenes"); });
    }
    scene.roots = model.scene_roots[source.scene];
}

}  // namespace keyline
