#include "viewer/edit/recovery.hpp"

#include <chrono>

#include <keyline/io/save.hpp>
#include <keyline/pose/evaluator.hpp>

#include "support/checks.hpp"
#include "support/scenes.hpp"
#include "support/scratch.hpp"
#include "support/small_model.hpp"

using namespace keyline;
using namespace keyline::test;

TEST_CASE("kept work is offered once its viewer has gone, and to one viewer only") {
    const Scratch scratch;
    const Scene scene = scene_with(R"("nodes": [{"name": "a", "translation": [0.1, 2, 3]}])");
    {
        Recovery running(scratch / "recovery");
        CHECK(!std::filesystem::exists(scratch / "recovery"));
        running.keep({}, {});
        running.keep(scene, "/some/where.scene.json");
        CHECK(Recovery::abandoned(scratch / "recovery") == nullptr);
    }
    const std::unique_ptr<Recovery> left = Recovery::abandoned(scratch / "recovery");
    REQUIRE(left != nullptr);
    CHECK(Recovery::abandoned(scratch / "recovery") == nullptr);
    CHECK(left->file() == "/some/where.scene.json");
    CHECK(left->restore() == scene);
    left->discard();
    CHECK(std::filesystem::is_empty(scratch / "recovery"));
}

TEST_CASE("of the work of two crashes, the later is offered first") {
    const Scratch scratch;
    Recovery(scratch.folder()).keep({}, "/earlier");
    for (const auto& entry : std::filesystem::recursive_directory_iterator(scratch.folder())) {
        std::filesystem::last_write_time(entry, entry.last_write_time() - std::chrono::hours(1));
    }
    Recovery(scratch.folder()).keep({}, "/later");
    const std::unique_ptr<Recovery> first = Recovery::abandoned(scratch.folder());
    CHECK(first->file() == "/later");
    CHECK(Recovery::abandoned(scratch.folder())->file() == "/earlier");
}

TEST_CASE("an edited glTF is recovered as a glTF, even if its file was written over") {
    for (const bool written_over : {false, true}) {
        CAPTURE(written_over);
        const Scratch scratch;
        const std::filesystem::path file = scratch.write("model.gltf", small_model);
        Scene scene = load(file).scene;
        scene.nodes.edit(0).translation.x = 5;
        if (written_over) {
            scratch.write("model.gltf", R"({"asset": {"version": "2.0"}})");
        }
        Recovery(scratch / "recovery").keep(scene, file, written_over);

        save(Recovery::abandoned(scratch / "recovery")->restore(), scratch / "out.glb");
        const Scene saved = load(scratch / "out.glb").scene;
        CHECK(saved.nodes.size() == 4);
        // The body is turned half round, and the head nods to (1, 2, 3) within it.
        CHECK(gap(Vec3(Evaluator(saved, {0}).world_at(1, 1)[3]), Vec3(4, 2, -3)) < 1e-6);
    }
}

TEST_CASE("work that cannot be kept is an error that says why") {
    const Scratch scratch;
    const std::filesystem::path blocked = scratch.write("file", "") / "recovery";
    CHECK(error_from([&] { Recovery(blocked).keep({}, {}); }) == Having(blocked.string()));
    CHECK(error_from([] { Recovery({}).keep({}, {}); }) == Having("XDG_STATE_HOME"));
}
