#include "viewer/render/output/render_plan.hpp"

#include "support/checks.hpp"
#include "support/scenes.hpp"
#include "viewer/render/output/render_job.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

/// Two seconds at 12 frames a second.
RenderPlan planned(RenderRequest request) {
    request.clips = {0};
    return plan_render(scene_with(R"("fps": 12, "clips": [{"duration": 2, "channels": []}],
        "nodes": [{"name": "box", "mesh": "box"}, {"camera": {}}, {"camera": {}}])"),
                       request);
}

}  // namespace

TEST_CASE("only a number pattern in a PNG's own name numbers it") {
    CHECK(numbered_file("a%04d/b_%03d.png", 7) == "a%04d/b_007.png");
    CHECK(numbered_file("50% %d.png", 12) == "50% 12.png");
    CHECK(output_kind("out_%04d.PNG") == OutputKind::numbered_pictures);
    for (const char* name : {"100%done.png", "my%20dog.png", "%s%n.png", "%04d/a.png"}) {
        CHECK(output_kind(name) == OutputKind::picture);
    }
    CHECK(output_kind("a%04d.mp4") == OutputKind::mp4);
    CHECK_FALSE(output_kind("a.jpg"));
}

TEST_CASE("a video lasts as long as its clip at any frame rate") {
    CHECK(planned({.output = "a.mp4"}).request.frames->count() == 24);
    CHECK(planned({.output = "a.mp4", .fps = 60}).request.frames->count() == 120);
    CHECK(planned({.output = "a.mp4", .loops = 3}).request.frames->count() == 72);
    CHECK(frames_between(0, static_cast<double>(0.1F), 30).count() == 3);
    CHECK(frames_between(0, 0, 30).count() == 1);
    CHECK(frames_between(1.5, 2, 10).first == 15);
}

TEST_CASE("what a format cannot do is changed with a notice, or refused") {
    const RenderPlan video = planned({.output = "a.webm", .size = {641, 481}});
    CHECK(video.request.size == PixelSize{642, 482});
    CHECK(video.notices.at(0) == Having("641x481 becomes 642x482"));
    CHECK(planned({.output = "a.png", .size = {641, 481}}).notices.empty());

    const RenderPlan gif = planned({.output = "a.gif", .fps = 60});
    CHECK(gif.request.frames->count() == 100);
    CHECK(gif.notices.at(0) == Having("at most 50"));

    CHECK(request_problem({.output = "a.mp4", .options = {.transparent = true}}) == Having("MP4"));
    CHECK(request_problem({.output = "a.png", .frames = FrameSpan{0, 5}}) == Having("%04d"));
    CHECK(error_from([] { planned({.output = "a.mp4", .fps = 1e9}); }) == Having("over the limit"));
}

TEST_CASE("the first camera is used unless another view is asked for") {
    CHECK(planned({.output = "a.png"}).request.camera == 1);
    CHECK(planned({.output = "a.png", .camera = 2}).request.camera == 2);
    CHECK(planned({.output = "a.png", .named_view = NamedView::top}).request.camera == no_id);
    CHECK(planned({.output = "a.mp4", .turntable = true}).request.camera == no_id);
    CHECK(error_from([] { planned({.output = "a.png", .camera = 0}); }) ==
          Having("\"box\" is not a camera"));
}

TEST_CASE("a GIF of chosen frames keeps a rate that is too fast, with a notice") {
    const RenderPlan plan = plan_render(scene_with(R"("nodes": [])"),
                                        {.output = "a.gif", .fps = 100, .frames = FrameSpan{0, 5}});
    CHECK(plan.request.fps == 100);
    CHECK(plan.notices.at(0) == Having("more than 50"));
}

TEST_CASE("thin paths are drawn where no camera is used, unless the request says otherwise") {
    const Scene scene = scene_with(R"("nodes": [{"camera": {}}])");
    const auto drawn = [&](std::optional<NamedView> view, std::optional<bool> asked) {
        return plan_render(scene, {.output = "a.png", .named_view = view, .thin_paths = asked})
            .request.options.thin_paths;
    };
    CHECK_FALSE(drawn({}, {}));
    CHECK(drawn({}, true));
    CHECK(drawn(NamedView::whole, {}));
    CHECK_FALSE(drawn(NamedView::whole, false));
}

TEST_CASE("the status gives the frame and the time left") {
    const RenderPlan plan = planned({.output = "a.mp4"});
    CHECK(render_status(plan, 0, 1) == "frame 1 of 24");
    CHECK(render_status(plan, 0.25, 22) == "frame 7 of 24, 1:06 left");
}
