#include "viewer/edit/keys/key_edits.hpp"

#include <array>

#include "key_scenes.hpp"
#include "viewer/edit/clip_edits.hpp"
#include "viewer/edit/document.hpp"
#include "viewer/edit/keying.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

Scene shaped_scene() {
    return one_curve_scene(R"("keys": [[0, 0],
        {"t": 1, "v": 2, "in": [-0.25, 0.5], "out": [0.5, 1], "interp": "cubic"},
        {"t": 2, "v": 1, "interp": "linear", "in": 3}, [3, 4]])");
}

Key at_time(Key key, double time) {
    key.time = time;
    return key;
}

}  // namespace

TEST_CASE("a key dragged across its neighbour comes back with it in one undo") {
    const Scene original = shaped_scene();
    Document document(original);
    document.selection() = keys_selected({1});
    document.begin_gesture("Move keys");
    for (const double shift : {0.5, 1.0, 1.5}) {
        document.update_gesture(
            [&](Scene& scene, Selection& selection) { retime_keys(scene, selection, {shift}); });
    }
    document.end_gesture();
    CHECK(times_of(document.scene()) == std::vector{0.0, 2.0, 2.5, 3.0});
    CHECK(keys_of(document.scene())[1] == keys_of(original)[2]);
    CHECK(document.selection() == keys_selected({2}));

    document.undo();
    CHECK(document.scene() == original);
    CHECK(document.selection() == keys_selected({1}));
    CHECK(document.undo_label().empty());
}

TEST_CASE("a key keeps its handles and mode") {
    Scene scene = shaped_scene();
    Selection selection = keys_selected({1});
    Key wanted = keys_of(scene)[1];

    SUBCASE("when it is moved") {
        retime_keys(scene, selection, {0.25});
        revalue_keys(scene, selection, [](const CurveRef&) { return KeyStretch{3}; });
        wanted.value = 5;
        CHECK(keys_of(scene)[1] == at_time(wanted, 1.25));
    }
    SUBCASE("when it is pasted") {
        paste_keys(scene, selection, copy_keys(scene, selection), {2.5, {0}});
        CHECK(keys_of(scene)[3] == at_time(wanted, 2.5));
        CHECK(selection == keys_selected({3}));
    }
    SUBCASE("when it is duplicated") {
        duplicate_keys(scene, selection, 4);
        CHECK(keys_of(scene)[1] == wanted);
        CHECK(keys_of(scene)[4] == at_time(wanted, 5));
    }
    SUBCASE("when it is keyed again") {
        add_key(scene, selection, {{0}, 1}, {0, Property::translation}, 0);
        set_value(scene, selection, {{0}, 1}, {0, Property::translation}, 0, -7);
        wanted.value = -7;
        CHECK(keys_of(scene).size() == 4);
        CHECK(keys_of(scene)[1] == wanted);
    }
}

TEST_CASE("a key added to a clip of 0.2 s has handles that suit, and the curve stays") {
    const Scene before = one_curve_scene(R"("keys": [[0, 0], [0.2, 1]])");
    Scene scene = before;
    Selection selection;
    insert_keys(scene, selection, std::array{first_curve}, 0.05);
    CHECK(selection == keys_selected({1}));
    CHECK(worst_over({0, 0.2}, [&](double t) {
              return value_at(scene, t) - glm::smoothstep(0.0, 0.2, t);
          }) < 1e-12);
    const CompiledCurve curve(channel_of(scene, first_curve).curves()->front());
    CHECK(gap(curve.handles()[1].in.x, -0.05 / 3) < 1e-12);
    CHECK(gap(curve.handles()[1].out.x, 0.15 / 3) < 1e-12);
}

TEST_CASE("editing one of three channels that share their times leaves the others packed") {
    Scene scene = packed_scene(Property::translation, Interp::linear, {0, 1}, {0, 0, 0, 1, 2, 3});
    for (const char* name : {"b", "c"}) {
        Channel channel = channel_of(scene, first_curve);
        channel.target.node = add_node(scene, {.name = name});
        scene.clips.edit(0).channels.push_back(channel);
    }
    Selection selection = keys_selected({1}, {0, 1, 2});
    retime_keys(scene, selection, {0.5});
    CHECK(times_of(scene, {0, 1, 2}) == std::vector{0.0, 1.5});
    CHECK(times_of(scene, {0, 1, 0}) == std::vector{0.0, 1.0});
    for (const std::uint32_t other : {0U, 2U}) {
        CHECK(channel_of(scene, {0, other}).packed());
        CHECK(times_of(scene, {0, other, 2}) == std::vector{0.0, 1.0});
    }
}

TEST_CASE("an edit that changes nothing leaves packed keys packed") {
    const Scene before = turning_scene({{0, 0, 0}, {10, 20, 30}});
    Scene scene = before;
    Selection selection = keys_selected({1});
    snap_keys(scene, selection);
    revalue_keys(scene, selection, [](const CurveRef&) { return KeyStretch{}; });
    insert_keys(scene, selection, std::array{first_curve}, 1);
    CHECK(scene == before);
}

TEST_CASE("many channels are retimed in their packed form, just as one is as curves") {
    for (const Interp interp : {Interp::step, Interp::linear, Interp::cubic}) {
        std::vector<float> values(interp == Interp::cubic ? 45 : 15);
        for (std::size_t index = 0; index < values.size(); ++index) {
            values[index] = static_cast<float>(index * 7 % 11);
        }
        const Scene alone = packed_scene(Property::translation, interp, {0, 1, 2, 3, 4}, values);
        Scene crowd = alone;
        Selection all;
        for (std::uint32_t channel = 0; channel < 40; ++channel) {
            if (channel > 0) {
                crowd.clips.edit(0).channels.push_back(
                    Channel{{add_node(crowd, {})}, alone.clips[0].channels[0].keys});
            }
            for (std::uint32_t pick = 0; pick < 6; ++pick) {
                all.keys.push_back({{0, channel, pick / 2}, 1 + pick % 2});
            }
        }
        // In order, onto a neighbour, across it, squeezed, and backwards.
        for (const KeyStretch& stretch : {KeyStretch{0.25}, KeyStretch{1}, KeyStretch{1.5},
                                          KeyStretch{0, 0.5, 1}, KeyStretch{0, -2, 1.5}}) {
            Scene one = alone;
            Scene many = crowd;
            Selection first{.keys = {all.keys.begin(), all.keys.begin() + 6}};
            Selection every = all;
            retime_keys(one, first, stretch);
            retime_keys(many, every, stretch);
            const PackedKeys* packed = many.clips[0].channels[39].packed();
            REQUIRE(packed);
            CHECK((unpack(*packed) == *one.clips[0].channels[0].curves()));
            CHECK(packed->times.data() == many.clips[0].channels[0].packed()->times.data());
            CHECK(std::ranges::equal(first.keys, std::span(every.keys).first(6)));
        }
    }
}

TEST_CASE("scaling keys scales the whole curve between them") {
    const Scene before = shaped_scene();
    for (const double scale : {2.0, 0.25, -1.0, -3.0}) {
        CAPTURE(scale);
        Scene scene = before;
        Selection selection = keys_selected({0, 1, 2, 3});
        const KeyStretch in_time{.shift = 9, .scale = scale, .pivot = 1};
        const KeyStretch in_value{.scale = -scale, .pivot = 2};
        retime_keys(scene, selection, in_time);
        revalue_keys(scene, selection, [&](const CurveRef&) { return in_value; });
        CHECK(worst_over({0, 3}, [&](double t) {
                  return value_at(scene, in_time(t)) - in_value(value_at(before, t));
              }) < 1e-9);
    }
}

TEST_CASE("a key that lands on another takes its place, and a jump moves whole") {
    Scene scene = one_curve_scene(R"("keys": [[0, 0], [1, 1], [1, 5], [2, 2], [3, 3]])");
    Selection selection = keys_selected({1, 2});
    retime_keys(scene, selection, {1});
    CHECK(times_of(scene) == std::vector{0.0, 2.0, 2.0, 3.0});
    CHECK(value_at(scene, 2) == 5);
    CHECK(selection == keys_selected({1, 2}));
}

TEST_CASE("snapping puts keys on frames, one to a frame") {
    Scene scene = one_curve_scene(R"("keys": [[0.01, 0], [0.49, 1], [0.51, 2], [1.03, 3]])");
    Selection selection = keys_selected({0, 1, 2, 3});
    snap_keys(scene, selection);
    CHECK(times_of(scene) == std::vector{0.0, 0.5, 25.0 / 24});
    CHECK(selection == keys_selected({0, 1, 2}));
}

TEST_CASE("deleting every key of a channel removes it") {
    Scene scene = shaped_scene();
    Selection selection = keys_selected({0, 2});
    delete_keys(scene, selection);
    CHECK(times_of(scene) == std::vector{1.0, 3.0});
    selection = keys_selected({0, 1});
    delete_keys(scene, selection);
    CHECK(scene.clips[0].channels.empty());
    CHECK(selection.keys.empty());
}

TEST_CASE("keys paste onto another node, curve or clip") {
    Scene scene = shaped_scene();
    Selection selection = keys_selected({1, 2});
    const CopiedKeys copied = copy_keys(scene, selection);
    const ClipId clip = add_clip(scene, "other");
    paste_keys(scene, selection, copied, {.time = 5, .clips = {clip}, .node = 1});
    CHECK(channel_of(scene, {clip}).target == Target{1, Property::translation});
    CHECK(times_of(scene, {clip}) == std::vector{5.0, 6.0});

    add_key(scene, selection, {{clip}, 0}, {0, Property::scale}, 2);
    paste_keys(scene, selection, copied,
               {.time = 1, .clips = {clip}, .curve = CurveRef{clip, 1, 2}});
    CHECK(times_of(scene, {clip, 1, 2}) == std::vector{0.0, 1.0, 2.0});
    CHECK(selection == keys_selected({1, 2}, {clip, 1, 2}));
}

TEST_CASE("edits that cannot be made are refused by name") {
    Scene scene = turning_scene({{0, 0, 0}, {0, 0, 90}});
    Selection selection = keys_selected({0, 1});
    CHECK(error_from([&] { retime_keys(scene, selection, {.scale = 0}); }) == Having("no time"));
    CHECK(error_from([&] { set_key_values(scene, selection, 1e13); }) == Having("between"));
    const CopiedKeys euler{{0, {0, Property::rotation}, 1, {Key{}}}};
    CHECK(error_from([&] { paste_keys(scene, selection, euler, {}); }) == Having("quaternions"));
    const CopiedKeys zoom{{0, {0, Property::camera_focal_length}, 0, {Key{}}}};
    CHECK(error_from([&] { paste_keys(scene, selection, zoom, {}); }) == Having("does not have"));
}

TEST_CASE("trimming a clip keeps the motion in the range") {
    for (const char* fields :
         {R"("keys": [[0, 0], [1, 2], [2, 3], [2.5, 7], [4, 1]])",
          R"("tangent": "natural", "keys": [[0, 0], [1, 2], [2, 3], [2.5, 7], [4, 1]])",
          R"("tangent": "catmull-rom", "keys": [[0, 0], [0.75, 2], [2, 3], [3.25, 7], [4, 1]])",
          R"("basis": "bspline", "keys": [[0, 0], [1, 2], [2, 3], [2.5, 7], [4, 1]])",
          R"("interp": "step", "keys": [[0, 0], [1.001, 2], [4, 1]])",
          R"("after": "cycle-offset", "keys": [[0, 0], [1, 2]])", R"("keys": [[0, 0], [0.5, 2]])",
          R"("keys": [[5, 3], [6, 2]])"}) {
        CAPTURE(fields);
        const Scene before = one_curve_scene(fields);
        Scene scene = before;
        Selection selection = keys_selected({0});
        trim_clip(scene, selection, 0, {0.75, 3.25});
        CHECK(gap(duration_of(scene.clips[0]), 2.5) < 1e-12);
        CHECK(selection.keys.empty());
        CHECK(worst_over({0, 2.5}, [&](double t) {
                  return value_at(scene, t) - value_at(before, t + 0.75);
              }) < 1e-9);
        if (channel_of(scene, first_curve).curves()->front().after == Extrapolation::hold) {
            CHECK(times_of(scene).front() >= 0);
            CHECK(times_of(scene).back() <= 2.5);
        }
    }
}

TEST_CASE("trimming keeps a quaternion on its slerp") {
    Scene scene = turning_scene({{0, 0, 0}, {0, 0, 120}, {0, 0, 240}});
    Selection selection;
    trim_clip(scene, selection, 0, {0.25, 1.5});
    CHECK(times_of(scene) == std::vector{0.0, 0.75, 1.25});
    CHECK(worst_over({0, 1.25}, [&](double t) {
              return degrees_between(rotation_at(scene, t), from_euler({0, 0, 30 + 120 * t}));
          }) < 1e-4);
}

TEST_CASE("clips are added, renamed, copied and deleted under names of their own") {
    Scene scene = shaped_scene();
    CHECK(scene.clips[add_clip(scene, "main")].name == "main 2");
    CHECK(error_from([&] { rename_clip(scene, 1, "main"); }) == Having("already"));
    CHECK(error_from([&] { rename_clip(scene, 1, ""); }) == Having("needs a name"));
    CHECK(error_from([&] { set_clip_duration(scene, 1, 0); }) == Having("some time"));

    const ClipId copy = duplicate_clip(scene, 0);
    CHECK(scene.clips[copy].name == "main copy");
    Selection selection = keys_selected({3}, {copy});
    retime_keys(scene, selection, {1});
    CHECK(duration_of(scene.clips[0]) == 3);

    delete_clip(scene, selection, 0);
    CHECK(selection == keys_selected({3}, {1}));
    CHECK(duration_of(scene.clips[1]) == 4);
}
