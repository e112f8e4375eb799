#include <keyline/scene/names.hpp>

#include <algorithm>
#include <charconv>
#include <map>
#include <memory>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/base/text.hpp>
#include <keyline/scene/tree.hpp>

namespace keyline {
namespace {

/// A longer list of choices would bury the message.
constexpr std::size_t most_choices = 20;

std::optional<std::uint32_t> parse_index(std::string_view text) {
    std::uint32_t index = 0;
    const char* end = std::to_address(text.end());
    const auto [stop, error] = std::from_chars(std::to_address(text.begin()), end, index);
    return error == std::errc() && stop == end ? std::optional(index) : std::nullopt;
}

/// The 12 of `#12`.
std::optional<std::uint32_t> numbered(std::string_view word) {
    return word.starts_with('#') ? parse_index(word.substr(1)) : std::nullopt;
}

std::uint64_t origin_key(const Origin& origin) {
    return std::uint64_t{origin.holder} << 32 | origin.index;
}

std::string position_word(const Scene& scene, NodeId node) {
    const std::vector<NodeId>& siblings = children_of(scene, scene.nodes[node].parent);
    return fmt::format("#{}", std::ranges::find(siblings, node) - siblings.begin());
}

/// Follows a reference such as `/#0/#2`, which goes by position alone and so suits any node.
NodeId find_by_position(const Scene& scene, std::string_view reference) {
    NodeId node = no_id;
    while (reference.starts_with('/')) {
        const std::size_t end = std::min(reference.find('/', 1), reference.size());
        const std::optional<std::uint32_t> position = numbered(reference.substr(1, end - 1));
        if (!position || *position >= children_of(scene, node).size()) {
            return no_id;
        }
        node = children_of(scene, node)[*position];
        reference.remove_prefix(end);
    }
    return node;
}

/// Narrows `nodes` to those that `preferred` picks, if there are any.
void prefer(std::vector<NodeId>& nodes, auto preferred) {
    if (std::ranges::any_of(nodes, preferred)) {
        std::erase_if(nodes, [&](NodeId id) { return !preferred(id); });
    }
}

}  // namespace

std::string display_name(const Scene& scene, NodeId node) {
    const Object3D& object = scene.nodes[node];
    return object.name.empty()
               ? fmt::format("#{}", object.origin.imported() ? object.origin.index : node)
               : object.name;
}

std::string display_name(const Scene& scene, const Target& target) {
    if (target.material == no_id) {
        return display_name(scene, target.node);
    }
    const std::string& name = scene.materials[target.material].name;
    return name.empty() ? fmt::format("Material {}", target.material) : name;
}

std::string clip_name(const Scene& scene, ClipId clip) {
    const auto& [holder, index] = scene.clips[clip].origin;
    std::string name = scene.clips[clip].name;
    if (name.empty()) {
        name = fmt::format("Clip {}", holder == no_id ? clip : index);
    }
    return holder == no_id ? name : display_name(scene, holder) + "/" + name;
}

ClipId find_clip(const Scene& scene, std::string_view name_or_index) {
    std::vector<std::string> names;
    names.reserve(scene.clips.size());
    for (ClipId clip = 0; clip < scene.clips.size(); ++clip) {
        names.push_back(clip_name(scene, clip));
        if (names.back() == name_or_index) {
            return clip;
        }
    }
    for (ClipId clip = 0; clip < scene.clips.size(); ++clip) {
        if (scene.clips[clip].name == name_or_index) {
            return clip;
        }
    }
    if (const auto index = parse_index(name_or_index); index && *index < scene.clips.size()) {
        return *index;
    }
    if (names.empty()) {
        throw Error(fmt::format("there is no clip \"{}\": the file has no clips", name_or_index));
    }
    std::string choices;
    for (std::size_t i = 0; i < std::min(names.size(), most_choices); ++i) {
        choices += fmt::format("{}{} \"{}\"", i == 0 ? "" : ", ", i, names[i]);
    }
    const std::vector<std::string_view> words(names.begin(), names.end());
    throw Error(fmt::format("there is no clip \"{}\"; the nearest is \"{}\". The clips are {}{}",
                            name_or_index, nearest_word(name_or_index, words), choices,
                            names.size() > most_choices ? ", ..." : ""));
}

NodeNames::NodeNames(Scene scene) : scene_(std::move(scene)) {
    for (const NodeId id : tree_order(scene_)) {
        if (const std::string& name = scene_.nodes[id].name; !name.empty()) {
            by_name_[name].push_back(id);
        }
    }
    for (NodeId id = 0; id < scene_.nodes.size(); ++id) {
        if (const Origin& origin = scene_.nodes[id].origin; origin.imported()) {
            by_origin_.emplace(origin_key(origin), id);
        }
    }
}

NodeId NodeNames::find(std::string_view reference) const {
    const std::vector<NodeId> found = matches(reference);
    if (found.size() == 1) {
        return found[0];
    }
    if (!found.empty()) {
        throw Error(fmt::format("{} nodes are called \"{}\"; say which, as in \"{}\" or \"{}\"",
                                found.size(), reference, this->reference(found[0]),
                                this->reference(found[1])));
    }
    std::vector<std::string_view> names;
    for (const NodeId id : tree_order(scene_)) {
        if (!scene_.nodes[id].name.empty()) {
            names.emplace_back(scene_.nodes[id].name);
        }
    }
    std::string cause = fmt::format("there is no node \"{}\"", reference);
    if (!names.empty()) {
        const std::string_view last = reference.substr(reference.rfind('/') + 1);
        cause += fmt::format("; the nearest is \"{}\"",
                             this->reference(named(nearest_word(last, names)).front()));
    }
    throw Error(cause);
}

std::string NodeNames::reference(NodeId node) const {
    const auto exact = [&](const std::string& text) { return matches(text) == std::vector{node}; };
    std::string by_name;
    std::string by_position;
    for (NodeId id = node; id != no_id;) {
        const Object3D& object = scene_.nodes[id];
        const bool held = object.origin.holder != no_id;
        const NodeId above = held ? object.origin.holder : object.parent;
        std::string word = object.name;
        if (held) {
            word = reference_from_holder(id);
        } else if (word.empty() || (above != no_id && step(above, word).size() > 1)) {
            word = object.origin.imported() ? fmt::format("#{}", object.origin.index)
                                            : position_word(scene_, id);
        }
        by_name = by_name.empty() ? word : fmt::format("{}/{}", word, by_name);
        if (!held && exact(by_name)) {
            return by_name;
        }
        id = above;
    }
    if (const Origin& origin = scene_.nodes[node].origin; origin.imported()) {
        const std::string index = fmt::format("#{}", origin.index);
        return origin.holder == no_id ? index : reference(origin.holder) + "/" + index;
    }
    for (NodeId id = node; id != no_id; id = scene_.nodes[id].parent) {
        by_position.insert(0, "/" + position_word(scene_, id));
    }
    return by_position;
}

std::string NodeNames::reference_from_holder(NodeId node) const {
    const Object3D& object = scene_.nodes[node];
    return step(object.origin.holder, object.name) == std::vector{node}
               ? object.name
               : fmt::format("#{}", object.origin.index);
}

std::vector<NodeId> NodeNames::matches(std::string_view reference) const {
    if (const NodeId node = find_by_position(scene_, reference); node != no_id) {
        return {node};
    }
    // A name may hold slashes itself, so each stretch between two of them is tried as a word.
    // `reached` has the nodes that the text before each offset can mean.
    std::map<std::size_t, std::vector<NodeId>> reached{{0, {no_id}}};
    std::vector<NodeId> found;
    for (const auto& [start, nodes] : reached) {
        for (const NodeId from : nodes) {
            for (std::size_t end = reference.find('/', start); end != std::string_view::npos;
                 end = reference.find('/', end + 1)) {
                for (const NodeId next : step(from, reference.substr(start, end - start))) {
                    reached[end + 1].push_back(next);
                }
            }
            const std::vector<NodeId> last = step(from, reference.substr(start));
            found.insert(found.end(), last.begin(), last.end());
        }
        if (!found.empty()) {
            break;
        }
    }
    // The scene's own node hides a model's, and a root has no parent to be told apart by.
    prefer(found, [&](NodeId id) { return scene_.nodes[id].origin.holder == no_id; });
    prefer(found, [&](NodeId id) { return scene_.nodes[id].parent == no_id; });
    return found;
}

std::vector<NodeId> NodeNames::step(NodeId from, std::string_view word) const {
    if (const NodeId node = imported(from, word); node != no_id) {
        return {node};
    }
    std::vector<NodeId> found = named(word);
    if (from == no_id) {
        return found;
    }
    std::erase_if(found, [&](NodeId id) {
        return scene_.nodes[id].parent != from && scene_.nodes[id].origin.holder != from;
    });
    const std::vector<NodeId>& children = scene_.nodes[from].children;
    const std::optional<std::uint32_t> position = numbered(word);
    if (found.empty() && !scene_.nodes[from].model && position && *position < children.size()) {
        found.push_back(children[*position]);
    }
    return found;
}

std::vector<NodeId> NodeNames::named(std::string_view name) const {
    const auto found = by_name_.find(name);
    return found == by_name_.end() ? std::vector<NodeId>() : found->second;
}

NodeId NodeNames::imported(NodeId holder, std::string_view word) const {
    const auto found = by_origin_.find(origin_key({holder, numbered(word).value_or(no_id)}));
    return found == by_origin_.end() ? no_id : found->second;
}

}  // namespace keyline
