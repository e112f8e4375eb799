// How files, flags and messages refer to nodes and clips.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include <keyline/scene/scene.hpp>

namespace keyline {

/// What to call a node: its name, or `#12` if it has none.
std::string display_name(const Scene& scene, NodeId node);
/// The name of a target's node, or of its shared material.
std::string display_name(const Scene& scene, const Target& target);
/// What to call a clip: its name or `Clip 2`, after `fox/` if the model `fox` brought it.
std::string clip_name(const Scene& scene, ClipId clip);

/// The clip with this name, else with this index. Throws an Error that lists the choices.
ClipId find_clip(const Scene& scene, std::string_view name_or_index);

/// Finds nodes by reference: `name`; `parent/name` where a name repeats; `fox/Head`, or `fox/#12`
/// by glTF index, inside a model; and `parent/#2` for the third child of any other node.
class NodeNames {
public:
    explicit NodeNames(Scene scene);

    /// Throws an Error if no node fits, naming the nearest, or if several do.
    [[nodiscard]] NodeId find(std::string_view reference) const;
    /// The shortest reference that `find` takes back to `node`.
    [[nodiscard]] std::string reference(NodeId node) const;

private:
    [[nodiscard]] std::vector<NodeId> matches(std::string_view reference) const;
    [[nodiscard]] std::vector<NodeId> step(NodeId from, std::string_view word) const;
    [[nodiscard]] std::vector<NodeId> named(std::string_view name) const;
    [[nodiscard]] NodeId imported(NodeId holder, std::string_view word) const;
    [[nodiscard]] std::string reference_from_holder(NodeId node) const;

    Scene scene_;
    std::unordered_map<std::string_view, std::vector<NodeId>> by_name_;
    std::unordered_map<std::uint64_t, NodeId> by_origin_;
};

}  // namespace keyline
