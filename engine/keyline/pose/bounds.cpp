// A morphed vertex lies in its rest box plus each target's box of offsets times its weight. A
// skinned one is a convex blend of where its joints would each put it, so it lies in the box
// around those joints' boxes.
#include <keyline/pose/bounds.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <unordered_map>
#include <vector>

#include <keyline/curves/path_spline.hpp>
#include <keyline/pose/skinning.hpp>
#include <keyline/scene/geometry.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

constexpr double clip_poses_a_second = 30;
constexpr double most_clip_steps = 119;

/// The boxes of a mesh's vertices, in the mesh's own space.
struct MeshBoxes {
    Revision revision = 0;
    Box all;
    Box unskinned;
    std::vector<Box> joints;   ///< of the vertices that each has a hold on
    std::vector<Box> offsets;  ///< of each morph target, with no offset included

    MeshBoxes() = default;
    explicit MeshBoxes(const Shared<Mesh>& mesh) : revision(mesh.revision()) {
        for (const Primitive& primitive : mesh->primitives) {
            add(primitive);
        }
    }

    void add(const Primitive& primitive) {
        Box own;
        for (const glm::vec3& position : primitive.positions) {
            own.extend(Vec3(position));
        }
        all.extend(own);
        unskinned.extend(primitive.influences == 0 ? own : Box());
        for (std::size_t i = 0; primitive.influences > 0 && i < primitive.joints.size(); ++i) {
            if (primitive.joint_weights[i] != 0) {
                joints.resize(std::max<std::size_t>(joints.size(), primitive.joints[i] + 1));
                joints[primitive.joints[i]].extend(
                    Vec3(primitive.positions[i / primitive.influences]));
            }
        }
        offsets.resize(std::max(offsets.size(), primitive.morph_targets.size()),
                       Box{Vec3(0), Vec3(0)});
        for (std::size_t i = 0; i < primitive.morph_targets.size(); ++i) {
            for (const glm::vec3& offset : primitive.morph_targets[i].positions) {
                offsets[i].extend(Vec3(offset));
            }
        }
    }

    /// The box of the offsets that morphing can give a vertex.
    [[nodiscard]] Box morph_reach(std::span<const double> weights) const {
        Box reach{Vec3(0), Vec3(0)};
        for (std::size_t i = 0; i < std::min(weights.size(), offsets.size()); ++i) {
            reach.min += (weights[i] < 0 ? offsets[i].max : offsets[i].min) * weights[i];
            reach.max += (weights[i] < 0 ? offsets[i].min : offsets[i].max) * weights[i];
        }
        return reach;
    }
};

Box grown(const Box& box, const Box& reach) {
    return {box.min + reach.min, box.max + reach.max};
}

Box stroke_box(std::span<const Path> paths, const Stroke& stroke) {
    Box box;
    for (const Path& path : paths) {
        const Extent<Vec3> extent = to_spline(path).bounds();
        box.extend(Box{extent.min, extent.max});
    }
    // A whole thickness rather than half, for the mitre at a corner.
    return grown(box, {Vec3(-stroke.thickness), Vec3(stroke.thickness)});
}

bool draws_parts(const Object3D& node) {
    return node.shape || node.path || node.text || node.surface;
}

}  // namespace

Box exact_bounds(const Pose& pose, GeometryCache& geometry) {
    const Scene& scene = pose.scene();
    Box box;
    std::vector<Vec3> positions;
    const auto add = [&](NodeId id, const Mesh& mesh) {
        for (const Primitive& primitive : mesh.primitives) {
            if (primitive.along.empty()) {
                posed_positions(pose, id, primitive, positions);
                for (const Vec3& position : positions) {
                    box.extend(position);
                }
            }
        }
    };
    for (const NodeId id : tree_order(scene)) {
        const Object3D& node = scene.nodes[id];
        if (node.mesh != no_id) {
            add(id, scene.meshes[node.mesh]);
        }
        if (node.shape || node.surface) {
            for (const GeneratedMesh& generated : geometry.meshes(scene, id)) {
                add(id, *generated.mesh);
            }
        }
    }
    return box;
}

struct BoundsCache::State {
    /// Of what a node's shape, path, text and surface draw, in its own space.
    struct PartsBox {
        std::optional<Shape> shape;
        std::array<Revision, 3> revisions{};
        Box box;
    };
    struct InstancesBox {
        Revision revision = 0;
        Box each;
        Box all;
    };

    explicit State(GeometryCache& cache) : geometry(cache) {}

    const MeshBoxes& of_mesh(const Scene& scene, MeshId id) {
        meshes.resize(scene.meshes.size());
        if (meshes[id].revision != scene.meshes.shared(id).revision()) {
            meshes[id] = MeshBoxes(scene.meshes.shared(id));
        }
        return meshes[id];
    }

    const Box& of_parts(const Scene& scene, NodeId id) {
        const Object3D& node = scene.nodes[id];
        const std::array revisions{node.path.revision(), node.text.revision(),
                                   node.surface.revision()};
        PartsBox& known = parts[id];
        if (known.shape == node.shape && known.revisions == revisions) {
            return known.box;
        }
        Box box = stroke_box(node.text->outlines, node.text->stroke);
        if (node.path) {
            box.extend(stroke_box({&node.path->curve, 1}, node.path->stroke));
        }
        if (node.shape || node.surface) {
            for (const GeneratedMesh& generated : geometry.meshes(scene, id)) {
                box.extend(MeshBoxes(generated.mesh).all);
            }
        }
        known = {node.shape, revisions, box};
        return known.box;
    }

    const Box& of_instances(const Object3D& node, NodeId id, const Box& each) {
        InstancesBox& known = instances[id];
        if (known.revision != node.instances.revision() || known.each != each) {
            known = {node.instances.revision(), each};
            for (const glm::mat4& matrix : *node.instances) {
                known.all.extend(transform_box(matrix, each));
            }
        }
        return known.all;
    }

    /// In the world.
    Box of_posed_mesh(const Pose& pose, NodeId id) {
        const Object3D& node = pose.scene().nodes[id];
        const MeshBoxes& boxes = of_mesh(pose.scene(), node.mesh);
        const Box reach = boxes.morph_reach(pose.weights(id));
        const Box rigid = grown(node.skin == no_id ? boxes.all : boxes.unskinned, reach);
        Box box =
            transform_box(pose.world(id), node.instances ? of_instances(node, id, rigid) : rigid);
        if (node.skin != no_id) {
            const Skin& skin = pose.scene().skins[node.skin];
            for (std::size_t i = 0; i < std::min(boxes.joints.size(), skin.joints.size()); ++i) {
                box.extend(transform_box(pose.world(skin.joints[i]) * Mat4(skin.inverse_binds[i]),
                                         grown(boxes.joints[i], reach)));
            }
        }
        return box;
    }

    std::span<const NodeId> nodes_in(const Scene& scene) {
        const std::pair revisions(scene.nodes.revision(), scene.roots.revision());
        if (revisions != order_revisions) {
            order = tree_order(scene);
            order_revisions = revisions;
        }
        return order;
    }

    GeometryCache& geometry;
    std::vector<MeshBoxes> meshes;
    std::unordered_map<NodeId, PartsBox> parts;
    std::unordered_map<NodeId, InstancesBox> instances;
    std::vector<NodeId> order;
    std::pair<Revision, Revision> order_revisions;
};

BoundsCache::BoundsCache(GeometryCache& geometry) : state_(std::make_unique<State>(geometry)) {}
BoundsCache::BoundsCache(BoundsCache&& other) noexcept = default;
BoundsCache& BoundsCache::operator=(BoundsCache&& other) noexcept = default;
BoundsCache::~BoundsCache() = default;

Box BoundsCache::of_node(const Pose& pose, NodeId node) {
    const Object3D& object = pose.scene().nodes[node];
    Box box = object.mesh != no_id ? state_->of_posed_mesh(pose, node) : Box();
    if (draws_parts(object)) {
        box.extend(transform_box(pose.world(node), state_->of_parts(pose.scene(), node)));
    }
    return box;
}

Box BoundsCache::of_nodes(const Pose& pose, std::span<const NodeId> nodes) {
    Box box;
    for (const NodeId node : nodes) {
        box.extend(of_node(pose, node));
    }
    if (box.empty()) {
        for (const NodeId node : nodes) {
            box.extend(Vec3(pose.world(node)[3]));
        }
    }
    return box;
}

Box BoundsCache::of_scene(const Pose& pose) {
    return of_nodes(pose, state_->nodes_in(pose.scene()));
}

Box BoundsCache::over_clip(Evaluator& evaluator, std::span<const NodeId> nodes) {
    const double time = evaluator.pose().time();
    const double duration = evaluator.duration();
    const auto steps =
        static_cast<int>(std::min(std::ceil(duration * clip_poses_a_second), most_clip_steps));
    Box box = of_nodes(evaluator.evaluate(0), nodes);
    for (int step = 1; step <= steps; ++step) {
        box.extend(of_nodes(evaluator.evaluate(duration * step / steps), nodes));
    }
    evaluator.evaluate(time);
    return box;
}

Box BoundsCache::over_clip(Evaluator& evaluator) {
    return over_clip(evaluator, state_->nodes_in(evaluator.scene()));
}

}  // namespace keyline
