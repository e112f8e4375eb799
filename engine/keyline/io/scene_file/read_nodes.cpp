// Nodes are read in file order. References between them wait until the tree is whole, since a
// reference such as `arm/hand` depends on the tree.
#include <keyline/io/scene_file/read.hpp>

#include <map>
#include <memory>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include <keyline/base/limits.hpp>
#include <keyline/io/files.hpp>
#include <keyline/io/load.hpp>
#include <keyline/scene/model.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

/// The model that the node being read lies within.
struct HeldModel {
    const Model* model = nullptr;
    NodeId first_node = 0;
    MaterialId first_material = 0;
};

/// The fields of a node that refer to other nodes.
struct Links {
    NodeId node = no_id;
    Json follow;
    Json mesh_of;
    Json joints;
};

struct Placement {
    NodeId node = no_id;
    Json where;
};

class NodeReader {
public:
    NodeReader(Scene& scene, SceneReading& reading) : scene_(scene), reading_(reading) {}

    void read(Json nodes) {
        read_children(nodes, no_id, {});
        require_no_loops();
        if (!removed_.empty()) {
            located(nodes, [&] { remove_nodes(scene_, removed_); });
        }
        const NodeNames names(scene_);
        for (const Links& links : links_) {
            if (!scene_.nodes[links.node].removed) {
                link(links, names);
            }
        }
        located(nodes, [&] { dependency_order(scene_); });
    }

private:
    // These three recurse, as deep as the limit on JSON nesting lets them.

    void read_children(Json children, NodeId parent, const HeldModel& within) {
        for (const Json child : children) {
            if (child.is_string() && within.model != nullptr) {
                place(model_node(child, within), parent, child);
                continue;
            }
            located(child,
                    [&] { limits::enforce(scene_.nodes.size() + 1, limits::nodes, "nodes"); });
            const NodeId id = add_node(scene_, {}, parent);
            FieldReader fields(child, reading_);
            read_own_fields(fields, id);
            const Json file = fields["model"];
            const HeldModel held = file ? read_model(fields, file, id) : within;
            read_children(fields["children"], id, held);
            scene_.nodes.edit(id).extras = fields.unknown();
        }
    }

    HeldModel read_model(FieldReader& fields, Json file, NodeId holder) {
        const std::string_view name = file.string();
        const std::shared_ptr<const Model> model = located(file, [&] { return load_model(name); });
        HeldModel held{.model = model.get(), .first_material = scene_.materials.size()};
        held.first_node = located(file, [&] { return attach_model(scene_, holder, model); });
        for (const Json change : fields["overrides"]) {
            read_override(change, held);
        }
        for (const Json change : fields["materials"]) {
            FieldReader material_fields(change, reading_);
            const MaterialId index = material_fields.require("index").index(
                model->original.materials.size(), "the model's materials");
            Material& material = scene_.materials.edit(held.first_material + index);
            material_fields.read(material);
            material.extras = material_fields.unknown();
        }
        return held;
    }

    void read_override(Json change, const HeldModel& held) {
        FieldReader fields(change, reading_);
        const NodeId id = model_node(fields.require("node"), held);
        read_own_fields(fields, id);
        if (fields["removed"].boolean(false)) {
            removed_.push_back(id);
        }
        if (fields["unused"].boolean(false)) {
            detach(id);
        }
        read_children(fields["children"], id, held);
        scene_.nodes.edit(id).extras = fields.unknown();
    }

    void read_own_fields(FieldReader& fields, NodeId id) {
        Object3D& node = scene_.nodes.edit(id);
        const std::size_t morph_targets = node.weights.size();
        if (fields["rotation"]) {
            node.quaternion.reset();
        }
        fields.read(node);
        read_parts(fields, node, reading_);
        const Links links{id, fields["follow"], fields["mesh_of"], fields["joints"]};
        if (!links.mesh_of && node.weights.size() != morph_targets) {
            fields["weights"].fail(fmt::format("the node has {} morph targets", morph_targets));
        }
        if (links.follow || links.mesh_of) {
            links_.push_back(links);
        }
    }

    std::shared_ptr<const Model> load_model(std::string_view name) {
        const std::filesystem::path file = resolve_reference(reading_.folder, name);
        std::shared_ptr<const Model>& model = models_[file];
        if (!model) {
            Loaded loaded = load_gltf(file, reading_.progress);
            reading_.warnings.insert(reading_.warnings.end(), loaded.warnings.begin(),
                                     loaded.warnings.end());
            model = std::move(loaded.scene.source);
        }
        return model;
    }

    NodeId model_node(Json reference, const HeldModel& held) {
        const NodeNames& names =
            model_names_.try_emplace(held.model, held.model->original).first->second;
        return held.first_node + read_reference(reference, names, held.model->original);
    }

    void detach(NodeId node) {
        Object3D& object = scene_.nodes.edit(node);
        if (object.parent != no_id) {
            std::erase(scene_.nodes.edit(std::exchange(object.parent, no_id)).children, node);
        }
    }

    /// Unlike `reparent`, this lets the tree pass through a loop while several nodes move.
    void place(NodeId node, NodeId parent, Json where) {
        detach(node);
        scene_.nodes.edit(node).parent = parent;
        scene_.nodes.edit(parent).children.push_back(node);
        placements_.push_back({node, where});
    }

    void require_no_loops() const {
        for (const auto& [node, where] : placements_) {
            NodeId above = node;
            for (std::size_t steps = 0; above != no_id; ++steps) {
                if (steps > scene_.nodes.size()) {
                    where.fail(fmt::format("node \"{}\" is placed inside itself", where.string()));
                }
                above = scene_.nodes[above].parent;
            }
        }
    }

    void link(const Links& links, const NodeNames& names) {
        if (links.follow) {
            scene_.nodes.edit(links.node).follow = read_follow(links.follow, names);
        }
        if (links.mesh_of) {
            borrow_mesh(links, names);
        }
    }

    Follow read_follow(Json json, const NodeNames& names) {
        Follow follow;
        FieldReader fields(json, reading_);
        const Json path = fields.require("path");
        follow.path = read_reference(path, names, scene_);
        if (!scene_.nodes[follow.path].path) {
            path.fail(fmt::format("node \"{}\" has no path to follow", path.string()));
        }
        if (const Json target = fields["look_at"]) {
            follow.look_at = read_reference(target, names, scene_);
        }
        fields.read(follow);
        follow.extras = fields.unknown();
        return follow;
    }

    void borrow_mesh(const Links& links, const NodeNames& names) {
        // A copy of a model's node can outlive it, so the lender may be one that was removed.
        const std::string_view reference = links.mesh_of.string();
        const Object3D lender =
            scene_.nodes[located(links.mesh_of, [&] { return names.find(reference); })];
        if (lender.mesh == no_id || !lender.origin.imported()) {
            links.mesh_of.fail("that is not a model's node with a mesh");
        }
        Object3D& node = scene_.nodes.edit(links.node);
        node.mesh = lender.mesh;
        node.instances = lender.instances;
        node.skin = lender.skin;
        node.weights.resize(lender.weights.size());
        if (links.joints) {
            node.skin = rebound_skin(lender, links.joints, names);
        } else if (node.skin != no_id) {
            for (const NodeId joint : scene_.skins[node.skin].joints) {
                if (scene_.nodes[joint].removed) {
                    links.mesh_of.fail("a joint of that mesh is removed; give \"joints\"");
                }
            }
        }
    }

    /// The lender's skin on other joints; none if the list is empty.
    SkinId rebound_skin(const Object3D& lender, Json joints, const NodeNames& names) {
        Skin skin = lender.skin == no_id ? Skin() : scene_.skins[lender.skin];
        if (joints.size() != 0 && joints.size() != skin.joints.size()) {
            joints.fail(fmt::format("the mesh's skin has {} joints", skin.joints.size()));
        }
        for (std::size_t i = 0; i < joints.size(); ++i) {
            skin.joints[i] = read_reference(joints[i], names, scene_);
        }
        return joints.size() == 0 ? no_id : scene_.skins.push_back(std::move(skin));
    }

    Scene& scene_;
    SceneReading& reading_;
    std::map<std::filesystem::path, std::shared_ptr<const Model>> models_;
    std::map<const Model*, NodeNames> model_names_;
    std::vector<Links> links_;
    std::vector<Placement> placements_;
    std::vector<NodeId> removed_;
};

}  // namespace

void read_nodes(Json nodes, Scene& scene, SceneReading& reading) {
    NodeReader(scene, reading).read(nodes);
}

}  // namespace keyline
