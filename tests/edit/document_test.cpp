#include "viewer/edit/document.hpp"

#include "support/checks.hpp"
#include "support/scenes.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

struct TwoNodeDocument {
    Document document{scene_with(R"("nodes": [{"name": "a"}, {"name": "b"}])")};

    [[nodiscard]] double x() const { return document.scene().nodes[0].translation.x; }

    static Document::Change shift(double distance) {
        return [distance](Scene& scene, Selection& selection) {
            scene.nodes.edit(0).translation.x += distance;
            selection.select(0);
        };
    }
};

}  // namespace

TEST_CASE_FIXTURE(TwoNodeDocument, "undo and redo bring back the scene and the selection") {
    document.selection().select(1);
    document.edit("First", shift(1));
    document.edit("Second", shift(10));
    CHECK(document.undo_label() == "Second");

    document.undo();
    CHECK(x() == 1);
    CHECK(document.redo_label() == "Second");
    document.undo();
    document.undo();
    CHECK(x() == 0);
    CHECK(document.selection().active() == 1);
    CHECK(document.undo_label().empty());

    document.redo();
    CHECK(x() == 1);
    CHECK(document.selection().active() == 0);
    document.edit("Another way", shift(100));
    document.redo();
    CHECK(x() == 101);
}

TEST_CASE_FIXTURE(TwoNodeDocument, "a gesture is one step, and each update starts afresh") {
    document.begin_gesture("Drag");
    for (const double distance : {1, 2, 3}) {
        document.update_gesture(shift(distance));
        CHECK(x() == distance);
    }
    document.end_gesture();
    document.undo();
    CHECK(x() == 0);
    CHECK(document.undo_label().empty());
}

TEST_CASE_FIXTURE(TwoNodeDocument, "what is cancelled, fails or changes nothing leaves no step") {
    document.edit("Undone", shift(1));
    document.undo();

    document.begin_gesture("Cancelled");
    document.update_gesture(shift(2));
    document.cancel_gesture();
    document.update_gesture(shift(3));
    document.edit("Nothing", shift(0));
    CHECK(error_from([&] {
              document.edit("Failing", [](Scene& scene, Selection&) {
                  scene.nodes.edit(0).translation.x = 4;
                  throw Error("half way");
              });
          }) == Having("half way"));

    CHECK(x() == 0);
    CHECK(!document.modified());
    CHECK(!document.in_gesture());
    CHECK(document.undo_label().empty());
    CHECK(document.redo_label() == "Undone");
}

TEST_CASE_FIXTURE(TwoNodeDocument, "a document is unmodified only in the state that was saved") {
    document.edit("Saved", shift(1));
    const Revision written = document.revision();
    document.edit("Made while the file was written", shift(1));
    document.mark_saved(written);
    CHECK(document.modified());
    document.undo();
    CHECK(!document.modified());
    document.undo();
    CHECK(document.modified());
}

TEST_CASE_FIXTURE(TwoNodeDocument, "an undo step shares the nodes that it did not touch") {
    const Scene before = document.scene();
    document.edit("Shift", shift(1));
    CHECK(&document.scene().nodes[1] == &before.nodes[1]);
    CHECK(before.nodes[0].translation.x == 0);
}
