// Every kind of edit, in a seeded random order: each leaves a sound scene or is refused, and the
// whole history undoes to the first bytes and redoes to the last.
#include <array>
#include <functional>
#include <iterator>
#include <map>
#include <random>

#include <keyline/io/save.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/properties.hpp>

#include "key_scenes.hpp"
#include "support/project_paths.hpp"
#include "support/scratch.hpp"
#include "viewer/edit/clip_edits.hpp"
#include "viewer/edit/document.hpp"
#include "viewer/edit/keying.hpp"
#include "viewer/edit/keys/curve_list.hpp"
#include "viewer/edit/keys/easing.hpp"
#include "viewer/edit/keys/key_edits.hpp"
#include "viewer/edit/keys/shape_edits.hpp"
#include "viewer/edit/node_edits.hpp"
#include "viewer/edit/path_edits.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

/// A user who does anything at all. Draws come straight from the generator, whose sequence is the
/// same in every standard library.
class RandomUser {
public:
    explicit RandomUser(unsigned seed) : random_(seed) {
        add_key_edits();
        add_shape_edits();
        add_keying_and_clip_edits();
        add_node_edits();
        add_path_edits();
    }

    std::map<std::string, Document::Change> edits;

    std::uint32_t below(std::size_t count) { return static_cast<std::uint32_t>(random_() % count); }

    /// Picks a clip, a node, a time and some keys for the next edit.
    void look_around(const Scene& scene, Selection& selection) {
        const std::vector<NodeId> nodes = tree_order(scene);
        selection.select(nodes[below(nodes.size())]);
        keying_ = {{}, below(3) == 0 ? number(0, 4) : below(96) / 24.0, below(2) == 0};
        curves_.clear();
        selection.keys.clear();
        if (scene.clips.empty()) {
            return;
        }
        keying_.clips = {below(scene.clips.size())};
        CurveList list;
        list.update(scene, keying_.clips, "");
        for (const ListedCurve& curve : list.curves()) {
            if (below(list.curves().size()) < 2) {
                curves_.push_back(curve.ref);
            }
        }
        std::ranges::sort(curves_);
        for (const CurveRef& curve : curves_) {
            const std::uint32_t count = KeyTimes(scene, curve).size();
            for (std::uint32_t key = 0; key < count; ++key) {
                if (below(count) < 2) {
                    selection.keys.push_back({curve, key});
                }
            }
        }
    }

private:
    double number(double low, double high) { return low + (high - low) * below(10'000) / 10'000; }
    Vec3 vector(double size) {
        return {number(-size, size), number(-size, size), number(-size, size)};
    }
    TimeSide side() { return below(2) == 0 ? TimeSide::before : TimeSide::after; }
    template <class Enum>
    Enum any() {
        return static_cast<Enum>(below(words_for<Enum>.size()));
    }

    void add_key_edits() {
        edits["insert"] = [this](Scene& s, Selection& p) {
            insert_keys(s, p, curves_, keying_.time);
        };
        edits["move"] = [this](Scene& s, Selection& p) {
            retime_keys(s, p, {below(24) / 24.0 - 0.5});
        };
        edits["stretch"] = [this](Scene& s, Selection& p) {
            retime_keys(s, p, {.scale = number(-1.2, 1.2), .pivot = 2});
        };
        edits["revalue"] = [this](Scene& s, Selection& p) {
            const KeyStretch stretch{number(-1, 1), number(-1.2, 1.2)};
            revalue_keys(s, p, [&](const CurveRef&) { return stretch; });
        };
        edits["snap"] = snap_keys;
        edits["delete keys"] = delete_keys;
        edits["duplicate keys"] = [this](Scene& s, Selection& p) {
            duplicate_keys(s, p, number(0, 1));
        };
        edits["paste"] = [this](Scene& s, Selection& p) {
            paste_keys(s, p, std::exchange(copied_, copy_keys(s, p)),
                       {keying_.time, keying_.clips, p.active()});
        };
    }

    void add_shape_edits() {
        edits["interp"] = [this](Scene& s, Selection& p) { set_interp(s, p.keys, any<Interp>()); };
        edits["tangent"] = [this](Scene& s, Selection& p) {
            set_tangent(s, p.keys, any<Tangent>());
        };
        edits["tcb"] = [this](Scene& s, Selection& p) { set_tcb(s, p.keys, vector(1)); };
        edits["free"] = [this](Scene& s, Selection& p) {
            set_free_handles(s, p.keys, below(2) == 0);
        };
        edits["handle"] = [this](Scene& s, Selection& p) {
            for (const KeyRef& key : p.keys) {
                move_handle(s, {key, side(), Vec2(vector(0.5)), below(2) == 0, below(2) == 0});
            }
        };
        edits["ease"] = [this](Scene& s, Selection& p) {
            apply_easing(s, p, easings_[below(easings_.size())].shape);
        };
        edits["extrapolate"] = [this](Scene& s, Selection&) {
            const TimeSide end = side();
            set_extrapolation(s, curves_, end, any<Extrapolation>());
        };
        edits["basis"] = [this](Scene& s, Selection&) { set_basis(s, curves_, any<Basis>()); };
        edits["mute"] = [this](Scene& s, Selection&) { set_muted(s, curves_, below(3) == 0); };
        edits["euler"] = [this](Scene& s, Selection&) {
            convert_to_euler(s, std::span(curves_).first(below(3) == 0 ? curves_.size() : 0));
        };
    }

    void add_keying_and_clip_edits() {
        edits["set value"] = [this](Scene& s, Selection& p) {
            const Target target{p.active(), any<Property>()};
            if (target.property != Property::quaternion &&
                target.property != Property::camera_fov && width_of(s, target) > 0) {
                set_value(s, p, keying_, target, width_of(s, target) - 1, 0.5);
            }
        };
        edits["gizmo"] = [this](Scene& s, Selection& p) {
            set_local_transform(s, p, keying_, p.active(), {vector(3), from_euler(vector(180))});
        };
        edits["toggle key"] = [this](Scene& s, Selection& p) {
            toggle_key(s, p, keying_, {p.active(), Property::rotation});
        };
        edits["trail"] = [this](Scene& s, Selection& p) {
            move_translation_key(s, p, keying_.clips, p.active(), keying_.time, vector(3));
        };
        edits["clips"] = [this](Scene& s, Selection& p) {
            const ClipId clip = keying_.clips.empty() ? add_clip(s, "clip") : keying_.clips[0];
            if (below(4) == 0) {
                trim_clip(s, p, clip, {number(0, 0.5), number(2, 4)});
            } else if (below(3) == 0) {
                rename_clip(s, clip, "take " + std::to_string(below(9)));
            } else if (s.clips.size() < 3) {
                duplicate_clip(s, clip);
            } else {
                delete_clip(s, p, clip);
            }
        };
    }

    void add_node_edits() {
        edits["add node"] = [this](Scene& s, Selection& p) {
            Object3D node = new_shape(any<Shape>(), {vector(4)});
            if (below(3) == 0) {
                node.quaternion = no_rotation;
            } else if (below(2) == 0) {
                node = {.name = "path",
                        .path = PathPart{{.points = {vector(3), vector(3), vector(3)}}}};
            }
            add_selected(s, p, node);
        };
        edits["duplicate or delete nodes"] = [](Scene& s, Selection& p) {
            if (tree_order(s).size() < 24) {
                duplicate_selected(s, p);
            } else if (subtree(s, p.active()).size() < 12) {
                delete_selected(s, p);
            }
        };
        edits["reparent"] = [this](Scene& s, Selection& p) {
            const std::vector<NodeId> nodes = tree_order(s);
            Evaluator evaluator(s, keying_.clips);
            reparent_selected(s, p, evaluator.evaluate(keying_.time),
                              below(2) == 0 ? no_id : nodes[below(nodes.size())]);
        };
    }

    void add_path_edit(const char* name, const std::function<void(Path&, std::uint32_t)>& change) {
        edits[name] = [this, change](Scene& scene, Selection&) {
            std::vector<NodeId> paths = tree_order(scene);
            std::erase_if(paths, [&](NodeId node) { return !scene.nodes[node].path; });
            if (!paths.empty()) {
                Path& path = scene.nodes.edit(paths[below(paths.size())]).path.edit().curve;
                change(path, below(path.points.size()));
            }
        };
    }

    void add_path_edits() {
        add_path_edit("move point", [this](Path& path, std::uint32_t point) {
            move_points(path, std::array{point}, vector(1));
        });
        add_path_edit("add or delete point", [this](Path& path, std::uint32_t point) {
            if (path.points.size() > 12) {
                delete_points(path, std::array{point});
            } else if (below(2) == 0) {
                add_point(path, vector(4));
            } else {
                insert_point(path, number(0.1, 0.9));
            }
        });
        add_path_edit("path form", [this](Path& path, std::uint32_t point) {
            const std::uint32_t choice = below(4);
            if (choice == 0) {
                set_type(path, any<PathType>());
            } else if (choice == 1) {
                set_closed(path, !path.closed);
            } else if (choice == 2) {
                set_degree(path, static_cast<int>(1 + below(4)));
            } else {
                set_weight(path, std::array{point}, number(0.5, 2));
            }
        });
    }

    std::mt19937 random_;
    Keying keying_;
    std::vector<CurveRef> curves_;
    CopiedKeys copied_;
    std::vector<Easing> easings_ = easing_presets();
};

bool is_sound(const Channel& channel) {
    if (channel.packed()) {
        return true;
    }
    const Curves& curves = *channel.curves();
    const auto alike = [](const Key& a, const Key& b) {
        return a.time == b.time && a.interp == b.interp && a.tangent == b.tangent;
    };
    return key_count(channel) > 0 && std::ranges::all_of(curves, [&](const Curve& curve) {
               return std::ranges::is_sorted(curve.keys, {}, &Key::time) &&
                      std::ranges::all_of(
                          curve.keys, [](const Key& key) { return std::isfinite(key.value); }) &&
                      (!holds_quaternions(channel) ||
                       std::ranges::equal(curve.keys, curves[0].keys, alike));
           });
}

void require_sound(const Document& document) {
    Selection present = document.selection();
    drop_missing_keys(document.scene(), present);
    REQUIRE(present == document.selection());
    REQUIRE(std::ranges::is_sorted(present.keys));
    for (const Clip& clip : document.scene().clips) {
        REQUIRE(std::ranges::all_of(clip.channels, is_sound));
    }
}

/// A list that has followed every edit must have the times that counting afresh gives.
void require_tallied(CurveList& list, const Scene& scene) {
    list.update(scene, {0}, "");
    std::map<double, std::ptrdiff_t> counts;
    for (const ListedCurve& curve : list.curves()) {
        const KeyTimes times(scene, curve.ref);
        for (std::uint32_t key = 0; key < times.size(); ++key) {
            ++counts[times[key]];
        }
    }
    REQUIRE(std::ranges::equal(list.times(), counts, [](const KeyTally& tally, const auto& count) {
        return tally.time == count.first && tally.count == count.second;
    }));
}

/// `bytes` gives what saving a scene would write.
void edit_at_random(const Scene& start, unsigned seed, int count,
                    const std::function<std::string(const Scene&)>& bytes) {
    const std::string first_bytes = bytes(start);
    RandomUser user(seed);
    Document document(start);
    std::vector<Scene> history{start};
    std::map<std::string, int> done;
    CurveList list;
    for (int step = 0; std::ssize(history) <= count && step < 3 * count; ++step) {
        const auto& [name, change] = *std::next(user.edits.begin(), user.below(user.edits.size()));
        const std::string label = name;
        CAPTURE(step);
        CAPTURE(label);
        const Document::Change& edit = change;
        const Revision before = document.revision();
        user.look_around(document.scene(), document.selection());
        error_from([&] { document.edit(label, edit); });
        require_sound(document);
        require_tallied(list, document.scene());
        if (document.revision() != before) {
            history.push_back(document.scene());
            ++done[label];
        }
    }
    CHECK(std::ssize(history) == count + 1);
    CHECK(done.size() == user.edits.size());

    const std::string last_bytes = bytes(document.scene());
    for (std::size_t step = history.size() - 1; step > 0; --step) {
        document.undo();
        REQUIRE(document.scene() == history[step - 1]);
    }
    CHECK(document.undo_label().empty());
    CHECK(!document.modified());
    CHECK((bytes(document.scene()) == first_bytes));
    while (!document.redo_label().empty()) {
        document.redo();
    }
    CHECK((bytes(document.scene()) == last_bytes));
    CHECK((last_bytes != first_bytes));
}

}  // namespace

TEST_CASE("thousands of random edits of a scene file undo and redo to the same bytes") {
    const auto file = source_file("scenes/bouncing-ball.scene.json");
    edit_at_random(load(file).scene, 2024, 2000, [&](const Scene& scene) {
        std::string text = scene_file_text(scene, file.parent_path());
        CHECK((scene_file_text(load_text(text, file).scene, file.parent_path()) == text));
        return text;
    });
}

TEST_CASE("random edits of a glTF undo and redo to the same bytes") {
    const Scratch scratch;
    edit_at_random(load(source_file("assets/koi.glb")).scene, 7, 600, [&](const Scene& scene) {
        save(scene, scratch / "edited.glb");
        return contents(scratch / "edited.glb");
    });
}
