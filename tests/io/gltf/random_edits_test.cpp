// Any mix of edits, saved and opened again several times over, leaves a glTF that moves as the
// edited scene does.
#include <random>

#include <fmt/core.h>

#include <keyline/anim/insert_key.hpp>
#include <keyline/io/save.hpp>
#include <keyline/pose/bounds.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/geometry.hpp>
#include <keyline/scene/tree.hpp>

#include "builder.hpp"
#include "support/checks.hpp"
#include "support/project_paths.hpp"
#include "support/scratch.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

class RandomEditor {
public:
    explicit RandomEditor(unsigned seed) : random_(seed) {}

    void edit(Scene& scene) {
        Scene edited = scene;
        try {
            pick(2) == 0 || scene.clips.empty() ? edit_node(edited) : edit_clip(edited);
        } catch (const Error&) {
            return;  // such as removing a joint, which the tree refuses
        }
        if (!edited.roots->empty()) {
            scene = edited;
        }
    }

private:
    std::uint32_t pick(std::size_t count) { return static_cast<std::uint32_t>(random_() % count); }
    double amount() { return (1 + pick(100)) / 100.0; }
    std::string new_name() { return fmt::format("new {}", ++names_); }

    NodeId any_node(const Scene& scene) {
        const std::vector<NodeId> nodes = tree_order(scene);
        return nodes[pick(nodes.size())];
    }

    void edit_node(Scene& scene) {
        const NodeId node = any_node(scene);
        switch (pick(7)) {
            case 0:
                remove_node(scene, node);
                break;
            case 1:
                reparent(scene, node, pick(4) == 0 ? no_id : any_node(scene));
                break;
            case 2:
                add_node(scene,
                         {.name = new_name(), .translation = Vec3(amount()), .shape = Shape::box},
                         node);
                break;
            case 3:
                scene.nodes.edit(node).camera =
                    scene.nodes[node].camera ? Shared<Camera>() : Camera();
                break;
            case 4:
                scene.nodes.edit(node).light = scene.nodes[node].light ? Shared<Light>() : Light();
                break;
            case 5: {
                Object3D copy = scene.nodes[node];
                copy.name = new_name();
                copy.children.clear();
                add_node(scene, copy);
                break;
            }
            default:
                scene.nodes.edit(node).translation.y += amount();
        }
    }

    void edit_clip(Scene& scene) {
        const ClipId id = pick(scene.clips.size());
        Clip& clip = scene.clips.edit(id);
        const std::uint32_t kind = clip.channels.empty() ? pick(4) : pick(8);
        if (kind == 0) {
            scene.clips.erase(id);
        } else if (kind == 1) {
            scene.clips.push_back(Clip(clip));
        } else if (kind == 2) {
            clip.duration = 4 * amount();
        } else if (kind == 3) {
            const Target target{any_node(scene),
                                pick(2) == 0 ? Property::translation : Property::scale};
            if (!find_channel(clip, target)) {
                clip.channels.push_back(
                    Channel{target, Curves{Curve{{{0, 1}, {3 * amount(), 0.5 + amount()}}}}});
            }
        } else if (kind == 4) {
            clip.channels.erase(pick(clip.channels.size()));
        } else {
            Channel& channel = clip.channels.edit(pick(clip.channels.size()));
            insert_key(channel, 2 * amount());
            edit_curves(channel).front().keys.front().value += amount() / 4;
        }
    }

    std::mt19937 random_;
    int names_ = 0;
};

Box bounds_at_start(const Scene& scene) {
    GeometryCache geometry;
    return exact_bounds(Evaluator(scene, {}).evaluate(0), geometry);
}

void check_same_motion(const Scene& scene, const Scene& back) {
    REQUIRE(tree_order(back).size() == tree_order(scene).size());
    REQUIRE(back.clips.size() == scene.clips.size());
    for (ClipId clip = 0; clip < scene.clips.size(); ++clip) {
        const Stray stray = stray_between(scene, back, clip);
        CHECK(stray.distance < 1e-3);
        CHECK(stray.degrees < 0.05);
    }
    const Box want = bounds_at_start(scene);
    const Box got = bounds_at_start(back);
    CHECK((got == want || gap(got.min, want.min) + gap(got.max, want.max) < 1e-5));
}

}  // namespace

TEST_CASE("gltf: random edits survive being saved in place, again and again") {
    const Scene koi = load(source_file("assets/koi.glb")).scene;
    for (unsigned seed = 0; seed < 20; ++seed) {
        CAPTURE(seed);
        const Scratch scratch;
        const auto file = scratch / (seed % 2 == 0 ? "koi.glb" : "koi.gltf");
        RandomEditor editor(seed);
        Scene scene = koi;
        for (int round = 0; round < 3; ++round) {
            CAPTURE(round);
            for (int edit = 0; edit < 6; ++edit) {
                editor.edit(scene);
            }
            save(scene, file);
            const Loaded back = load(file);
            CHECK(said(back.warnings) == "");
            check_same_motion(scene, back.scene);
            scene = back.scene;
        }
    }
}
