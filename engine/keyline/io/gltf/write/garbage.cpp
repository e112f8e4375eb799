// Dropping what edits left unused, so that a file does not grow as it is saved again and again.
// What was unused when the file was opened stays: an unknown extension may be using it.
#include <algorithm>
#include <utility>

#include <keyline/io/gltf/extensions.hpp>
#include <keyline/io/gltf/write/document.hpp>

namespace keyline {
namespace {

class GarbageCollector {
public:
    GarbageCollector(GltfDocument& document, const ListUses& before)
        : document_(document), before_(before) {
        for (const JsonValue& name : value_at(document.root, "extensionsUsed")) {
            may_renumber_ = may_renumber_ && indices_are_known(name.get<std::string>());
        }
    }

    void collect(std::vector<bool> gone_nodes) {
        gone_nodes.resize(document_.size(GltfList::nodes));
        for (std::uint32_t i = 0; i < gone_nodes.size(); ++i) {
            if (gone_nodes[i]) {
                document_.item(GltfList::nodes, i) = JsonValue::object();
            }
        }
        remove(GltfList::skins, skins_without_joints(gone_nodes));
        remove(GltfList::nodes, gone_nodes);
        for (const GltfList list :
             {GltfList::meshes, GltfList::cameras, GltfList::lights, GltfList::materials,
              GltfList::textures, GltfList::samplers, GltfList::images}) {
            remove(list, unused(list));
        }
        const std::vector<bool> accessors = unused(GltfList::accessors);
        std::vector<JsonValue> dead;
        for (std::uint32_t i = 0; i < accessors.size(); ++i) {
            if (accessors[i]) {
                dead.push_back(std::move(document_.item(GltfList::accessors, i)));
            }
        }
        remove(GltfList::accessors, accessors);
        const std::vector<bool> views = unused(GltfList::views);
        cut_dead_bytes(document_, dead, views);
        remove(GltfList::views, views);
    }

private:
    std::vector<bool> unused(GltfList list) {
        const std::vector<std::uint32_t> uses = count_uses(document_.root, list);
        std::vector<bool> gone(document_.size(list));
        for (std::size_t i = 0; i < std::min(gone.size(), before_[list].size()); ++i) {
            gone[i] = before_[list][i] > 0 && uses[i] == 0;
        }
        return gone;
    }

    std::vector<bool> skins_without_joints(const std::vector<bool>& gone_nodes) {
        const auto is_gone = [&](const JsonValue& index) {
            const std::uint32_t node = as_index(index).value_or(no_id);
            return node < gone_nodes.size() && gone_nodes[node];
        };
        std::vector<bool> gone = unused(GltfList::skins);
        for (std::uint32_t i = 0; i < gone.size(); ++i) {
            JsonValue& skin = document_.item(GltfList::skins, i);
            const JsonValue& joints = value_at(skin, "joints");
            gone[i] = gone[i] || std::any_of(joints.begin(), joints.end(), is_gone);
            if (is_gone(value_at(skin, "skeleton"))) {
                skin.erase("skeleton");
            }
        }
        for (std::uint32_t i = 0; i < gone_nodes.size(); ++i) {
            JsonValue& node = document_.item(GltfList::nodes, i);
            if (const std::uint32_t skin = as_index(value_at(node, "skin")).value_or(no_id);
                skin < gone.size() && gone[skin]) {
                node.erase("skin");
            }
        }
        return gone;
    }

    /// The least that is valid in the place of an item; null if the item had better stay.
    JsonValue stand_in(GltfList list) {
        switch (list) {
            case GltfList::nodes:
                return JsonValue::object();
            case GltfList::skins:
                return {{"joints", JsonValue::array({0})}};
            case GltfList::accessors:
                return {{"componentType", static_cast<int>(ComponentType::float32)},
                        {"count", 1},
                        {"type", "SCALAR"}};
            case GltfList::views:
                document_.fresh.resize(std::max<std::size_t>(document_.fresh.size(), 4));
                return {{"buffer", GltfDocument::fresh_buffer}, {"byteLength", 4}};
            default:
                return {};
        }
    }

    void remove_motion_of(GltfList list, const std::vector<bool>& gone) {
        JsonValue kept = JsonValue::array();
        visit_path(document_.root, "animations/*", [&](JsonValue& animation) {
            std::vector<bool> channels;
            visit_path(animation, "channels/*", [&](const JsonValue& channel) {
                const std::uint32_t moved = moved_item(channel, list).value_or(no_id);
                channels.push_back(moved < gone.size() && gone[moved]);
            });
            remove_channels(animation, channels);
            if (channels.empty() || !animation["channels"].empty()) {
                kept.push_back(std::move(animation));
            }
        });
        put_unless(document_.root, "animations", std::move(kept), JsonValue::array());
    }

    /// New items take the places of old ones first, so that most edits renumber nothing.
    void remove(GltfList list, const std::vector<bool>& gone) {
        if (std::ranges::count(gone, true) == 0) {
            return;
        }
        remove_motion_of(list, gone);
        JsonValue& items = make_path(document_.root, path_of(list));
        const std::size_t old_count = list == GltfList::nodes ? gone.size() : before_[list].size();
        std::size_t used_count = old_count;
        while (used_count > 0 && gone[used_count - 1]) {
            --used_count;
        }
        JsonValue kept = JsonValue::array();
        std::vector<std::uint32_t> numbers(gone.size());
        const auto keep = [&](std::size_t index) {
            numbers[index] = static_cast<std::uint32_t>(kept.size());
            kept.push_back(std::move(items[index]));
        };
        std::size_t next_new = old_count;
        for (std::size_t i = 0; i < old_count; ++i) {
            if (!gone[i]) {
                keep(i);
            } else if (next_new < gone.size()) {
                keep(next_new++);
            } else if (!may_renumber_ && i < used_count) {
                if (JsonValue blank = stand_in(list); !blank.is_null()) {
                    items[i] = std::move(blank);
                }
                keep(i);
            }
        }
        while (next_new < gone.size()) {
            keep(next_new++);
        }
        put_unless(document_.root, path_of(list), std::move(kept), JsonValue::array());
        renumber_list(document_.root, list, [&](std::uint32_t index) {
            return index < numbers.size() ? numbers[index] : index;
        });
    }

    GltfDocument& document_;
    const ListUses& before_;
    bool may_renumber_ = true;
};

}  // namespace

ListUses count_all_uses(GltfDocument& document) {
    ListUses uses;
    for (const GltfList list : gltf_lists) {
        uses[list] = count_uses(document.root, list);
    }
    return uses;
}

void collect_garbage(GltfDocument& document, const ListUses& before, std::vector<bool> gone_nodes) {
    GarbageCollector(document, before).collect(std::move(gone_nodes));
}

}  // namespace keyline
