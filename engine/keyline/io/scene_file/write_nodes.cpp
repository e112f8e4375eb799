#include <keyline/io/scene_file/write.hpp>

#include <algorithm>
#include <map>
#include <span>

#include <fmt/core.h>

#include <keyline/base/limits.hpp>
#include <keyline/io/files.hpp>
#include <keyline/io/scene_file/field_writer.hpp>

namespace keyline {
namespace {

namespace fs = std::filesystem;

/// A level of the tree is two of JSON, and the deepest node's own fields need a few more.
constexpr std::size_t deepest_tree = limits::json_nesting / 2 - 10;

std::string index_reference(const Object3D& node) {
    return json_quote(fmt::format("#{}", node.origin.index));
}

class NodeWriter {
public:
    NodeWriter(const Scene& scene, const NodeNames& names, const fs::path& folder)
        : scene_(scene), names_(names), folder_(resolve_reference(folder, ".")) {
        for (NodeId id = 0; id < scene.nodes.size(); ++id) {
            const Object3D& node = scene.nodes[id];
            if (node.origin.holder != no_id) {
                held_[node.origin.holder].push_back(id);
                lenders_.emplace(node.mesh, id);
            }
        }
    }

    /// Lists `children`, but for the model's nodes at its start that are where they were among
    /// `original`: the reader leaves those alone, and moves the listed ones in after them.
    std::vector<std::string> children_text(std::span<const NodeId> children, NodeId holder,
                                           std::span<const NodeId> original, std::size_t depth) {
        limits::enforce(depth, deepest_tree, "levels of nodes in a scene file");
        auto next = original.begin();
        std::vector<std::string> items;
        for (const NodeId id : children) {
            const Object3D& child = scene_.nodes[id];
            const bool held = child.origin.holder != no_id;
            next = held && child.origin.holder == holder
                       ? std::find(next, original.end(), child.origin.index)
                       : original.end();
            if (next == original.end()) {
                items.push_back(held ? index_reference(child) : node_text(id, depth));
            }
        }
        return items;
    }

private:
    std::string node_text(NodeId id, std::size_t depth) {
        const Object3D& node = scene_.nodes[id];
        FieldWriter fields;
        write_fields(fields, node, {});
        if (node.mesh != no_id) {
            write_borrowed_mesh(fields, node);
        }
        std::span<const NodeId> original;
        if (node.model) {
            original = *node.model->original.roots;
            fields.add("model", file_text(node.model->file));
            fields.add_column("overrides", overrides_text(id, depth + 1));
            fields.add_column("materials", materials_text(id));
        }
        fields.add_column("children", children_text(node.children, id, original, depth + 1));
        return fields.text();
    }

    std::vector<std::string> overrides_text(NodeId holder, std::size_t depth) {
        const Scene& original = scene_.nodes[holder].model->original;
        const std::vector<NodeId>& held = held_[holder];
        std::vector<std::string> items;
        for (const NodeId id : held) {
            const Object3D& node = scene_.nodes[id];
            const Object3D& base = original.nodes[node.origin.index];
            FieldWriter fields;
            fields.add("node", index_reference(node));
            if (!node.removed) {
                write_fields(fields, node, base);
                if (node.parent == no_id &&
                    (base.parent != no_id ||
                     std::ranges::count(*original.roots, node.origin.index) > 0)) {
                    fields.add("unused", "true");
                }
                fields.add_column("children",
                                  children_text(node.children, holder, base.children, depth + 1));
            } else if (base.parent == no_id || !scene_.nodes[held[base.parent]].removed) {
                fields.add("removed", "true");
            }
            if (fields.size() > 1) {
                items.push_back(fields.text());
            }
        }
        return items;
    }

    [[nodiscard]] std::vector<std::string> materials_text(NodeId holder) const {
        std::vector<std::string> items;
        for (const Material& material : scene_.materials) {
            if (material.origin.holder != holder) {
                continue;
            }
            const std::uint32_t index = material.origin.index;
            FieldWriter fields;
            fields.add("index", std::to_string(index));
            fields.write(material, scene_.nodes[holder].model->original.materials[index]);
            fields.add_unknown(material.extras);
            if (fields.size() > 1) {
                items.push_back(fields.text());
            }
        }
        return items;
    }

    void write_fields(FieldWriter& fields, const Object3D& node, Object3D base) const {
        if (base.quaternion && !node.quaternion) {
            base.rotation = Vec3(infinity);  // so that even zero angles are written, to replace it
        }
        fields.write(node, base);
        write_part(fields, "material", node.material, base.material);
        write_part(fields, "camera", node.camera, base.camera);
        write_part(fields, "light", node.light, base.light);
        write_part(fields, "follow", node.follow, base.follow);
        write_part(fields, "text", node.text, base.text);
        write_part(fields, "path", node.path, base.path);
        write_part(fields, "surface", node.surface, base.surface);
        fields.add_unknown(node.extras);
    }

    template <class Part>
    void write_part(FieldWriter& node_fields, std::string_view name, const Shared<Part>& part,
                    const Shared<Part>& base) const {
        if (part == base) {
            return;
        }
        FieldWriter fields;
        write_part_fields(fields, *part, *base);
        fields.add_unknown(part->extras);
        node_fields.add(name, part ? fields.text() : "false");
    }

    template <class Part>
    void write_part_fields(FieldWriter& fields, const Part& part, const Part& base) const {
        fields.write(part, base);
    }

    void write_part_fields(FieldWriter& fields, const Follow& follow, const Follow& base) const {
        fields.add("path", value_text(names_.reference(follow.path)));
        if (follow.look_at != no_id) {
            fields.add("look_at", value_text(names_.reference(follow.look_at)));
        }
        fields.write(follow, base);
    }

    void write_part_fields(FieldWriter& fields, const Text& text, Text base) const {
        base.string = text.string + "?";  // the string is written even if it is empty
        fields.write(text, base);
        if (!text.font.empty()) {
            fields.add("font", file_text(text.font));
        }
        fields.write(text.stroke, base.stroke);
    }

    static void write_part_fields(FieldWriter& fields, const PathPart& path, const PathPart& base) {
        fields.write(path.stroke, base.stroke);
        fields.write(path.curve, base.curve);
    }

    static void write_part_fields(FieldWriter& fields, const SurfacePart& surface,
                                  const SurfacePart& base) {
        const Surface& patch = surface.patch;
        fields.write(surface, base);
        fields.add("degree", value_text(std::vector{patch.degree_u, patch.degree_v}));
        fields.write(patch, base.patch);
    }

    /// A copy of a model's node names one that has the same mesh.
    void write_borrowed_mesh(FieldWriter& fields, const Object3D& node) const {
        NodeId best = no_id;
        int best_likeness = -1;
        const auto [first, last] = lenders_.equal_range(node.mesh);
        for (auto lender = first; lender != last; ++lender) {
            const Object3D& other = scene_.nodes[lender->second];
            const int likeness = 4 * int{other.instances == node.instances} +
                                 2 * int{binds(other) == binds(node)} +
                                 int{other.skin == node.skin};
            if (likeness > best_likeness) {
                best = lender->second;
                best_likeness = likeness;
            }
        }
        if (best == no_id) {
            throw Error(
                fmt::format("node \"{}\" has a mesh that no model holds, which a scene file "
                            "cannot keep; save it as a glTF",
                            node.name));
        }
        fields.add("mesh_of", value_text(names_.reference(best)));
        if (node.skin != scene_.nodes[best].skin) {
            std::vector<std::string> joints;
            for (std::size_t i = 0; i < binds(node).size(); ++i) {
                joints.push_back(names_.reference(scene_.skins[node.skin].joints[i]));
            }
            fields.add("joints", value_text(joints));
        }
    }

    [[nodiscard]] std::vector<glm::mat4> binds(const Object3D& node) const {
        return node.skin == no_id ? std::vector<glm::mat4>()
                                  : scene_.skins[node.skin].inverse_binds;
    }

    [[nodiscard]] std::string file_text(const fs::path& file) const {
        const fs::path real = resolve_reference(file.parent_path(), ".") / file.filename();
        return value_text(real.lexically_proximate(folder_).generic_string());
    }

    const Scene& scene_;
    const NodeNames& names_;
    fs::path folder_;
    std::map<NodeId, std::vector<NodeId>> held_;  ///< each holder's nodes, by glTF index
    std::multimap<MeshId, NodeId> lenders_;       ///< the models' nodes, by the mesh that they draw
};

}  // namespace

std::vector<std::string> nodes_text(const Scene& scene, const NodeNames& names,
                                    const fs::path& folder) {
    return NodeWriter(scene, names, folder).children_text(*scene.roots, no_id, {}, 0);
}

}  // namespace keyline
