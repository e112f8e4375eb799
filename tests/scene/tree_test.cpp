#include <algorithm>
#include <random>
#include <vector>

#include <keyline/scene/names.hpp>
#include <keyline/scene/properties.hpp>
#include <keyline/scene/tree.hpp>

#include "support/checks.hpp"
#include "support/scenes.hpp"

namespace keyline::test {
namespace {

using Ids = std::vector<NodeId>;

/// 0 eye, 1 left, 2 left/hand, 3 right, 4 right/hand, 5 right/rail
Scene rig() {
    return scene_with(R"(
        "stage": {"camera": "eye"},
        "nodes": [{"name": "eye", "camera": {}, "follow": {"path": "rail", "look_at": "left/hand"}},
                  {"name": "left", "children": [{"name": "hand"}]},
                  {"name": "right", "children": [{"name": "hand"},
                     {"name": "rail", "path": {"points": [[0, 0], [1, 0]]}}]}],
        "clips": [{"name": "wave", "channels": [
            {"node": "right/hand", "property": "scale.x", "keys": [[0, 1]]},
            {"node": "eye", "property": "follow.roll", "keys": [[0, 1]]},
            {"node": "left", "property": "scale.x", "keys": [[0, 1]]}]}, {"name": "0"}, {}])");
}

TEST_CASE("a follower comes after its path and its target") {
    CHECK(tree_order(rig()) == Ids{0, 1, 2, 3, 4, 5});
    CHECK(dependency_order(rig()) == Ids{3, 5, 1, 2, 0, 4});
}

TEST_CASE("a node that would place itself is named") {
    Scene scene = rig();
    reparent(scene, 1, 0);
    CHECK(error_from([&] { dependency_order(scene); }) == Having("\"eye\" depends on itself"));
    CHECK(error_from([&] { reparent(scene, 0, 2); }) == Having("into itself"));
}

TEST_CASE("re-parenting keeps both sides of the link in step") {
    Scene scene = rig();
    reparent(scene, 2, 3, 1);
    CHECK(children_of(scene, 3) == Ids{4, 2, 5});
    CHECK(children_of(scene, 1).empty());
    reparent(scene, 2, no_id, 0);
    CHECK(*scene.roots == Ids{2, 0, 1, 3});
    CHECK(scene.nodes[2].parent == no_id);
}

TEST_CASE("removing a node leaves nothing that refers to it") {
    Scene scene = rig();
    remove_node(scene, 3);
    CHECK(tree_order(scene) == Ids{0, 1, 2});
    CHECK_FALSE(scene.nodes[0].follow);
    REQUIRE(scene.clips[0].channels.size() == 1);
    CHECK(scene.clips[0].channels[0].target.node == 1);
    remove_node(scene, 0);
    CHECK(scene.stage->camera == no_id);
}

TEST_CASE("a joint goes only together with its mesh") {
    Scene scene = rig();
    scene.nodes.edit(4).skin = scene.skins.push_back(Skin{{2}, {glm::mat4(1)}});
    CHECK(error_from([&] { remove_node(scene, 1); }) == Having("is a joint of"));
    CHECK(tree_order(scene).size() == 6);
    remove_nodes(scene, Ids{1, 4});
    CHECK(tree_order(scene) == Ids{0, 3, 5});
}

TEST_CASE("a chain of 100,000 nodes is walked and removed without recursion") {
    Scene scene;
    NodeId last = no_id;
    for (int i = 0; i < 100'000; ++i) {
        last = add_node(scene, {}, last);
    }
    CHECK(dependency_order(scene).back() == last);
    remove_node(scene, 1);
    CHECK(tree_order(scene) == Ids{0});
}

TEST_CASE("a repeated name needs its parent, and a slip gets the nearest") {
    const NodeNames names(rig());
    CHECK(names.find("right/hand") == 4);
    CHECK(names.find("right/#1") == 5);
    CHECK(names.reference(2) == "left/hand");
    CHECK(names.reference(5) == "rail");
    CHECK(error_from([&] { (void)names.find("hand"); }) ==
          Having("\"left/hand\" or \"right/hand\""));
    CHECK(error_from([&] { (void)names.find("rial"); }) == Having("the nearest is \"rail\""));
}

TEST_CASE("every node has a reference that finds it, however the nodes are named") {
    const auto awkward = word_list("", "a", "b", "a/b", "#0", "#1", "/", "/#0", "a/#0");
    std::mt19937 random(3);
    for (int round = 0; round < 100; ++round) {
        Scene scene;
        for (NodeId id = 0; id < 12; ++id) {
            const auto parent = static_cast<NodeId>(random() % (id + 1));
            add_node(scene, {.name = std::string(awkward.at(random() % awkward.size()))},
                     parent == id ? no_id : parent);
        }
        const NodeNames names(scene);
        for (NodeId id = 0; id < 12; ++id) {
            CHECK(names.find(names.reference(id)) == id);
        }
    }
}

TEST_CASE("a clip is found by name before index") {
    CHECK(find_clip(rig(), "0") == 1);
    CHECK(find_clip(rig(), "2") == 2);
    CHECK(find_clip(rig(), "Clip 2") == 2);
    CHECK(error_from([] { find_clip(rig(), "wav"); }) == Having("the nearest is \"wave\""));
}

TEST_CASE("each number of each property reads back as it was set") {
    Scene scene = rig();
    Object3D& node = scene.nodes.edit(0);
    node.light = Light();
    node.text = Text();
    node.weights = {0, 0};
    for (std::size_t i = 0; i < words_for<Property>.size(); ++i) {
        const Target target{0, static_cast<Property>(i)};
        const std::uint32_t width = width_of(scene, target);
        REQUIRE(width > 0);
        for (std::uint32_t component = 0; component < width; ++component) {
            set_rest_value(scene, target, component, 0.5);
        }
        for (std::uint32_t component = 0; component < width; ++component) {
            CHECK(gap(rest_value(scene, target, component), 0.5) < 1e-12);
        }
    }
    CHECK(width_of(scene, {1, Property::light_color}) == 0);
}

}  // namespace
}  // namespace keyline::test
