// What a frame of the timeline area costs for a file, in processor time and without painting it:
// at rest, panning, and dragging a key. One pose of the whole scene is the yardstick.
#include <algorithm>
#include <ctime>
#include <exception>
#include <functional>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/io/load.hpp>

#include "viewer/edit/keys/curve_list.hpp"
#include "viewer/edit/keys/key_edits.hpp"
#include "viewer/ui/theme.hpp"
#include "viewer/ui/timeline/timeline_area.hpp"
#include "viewer/ui/window/ui_context.hpp"
#include "viewer/ui/workspace.hpp"

namespace keyline {
namespace {

double thread_milliseconds() {
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) * 1e3 + static_cast<double>(now.tv_nsec) / 1e6;
}

void print_cost(const char* name, double milliseconds) {
    fmt::print("{:<32}{:8.3f} ms\n", name, milliseconds);
}

void print_median(const char* name, const std::function<void(int)>& step) {
    std::vector<double> costs(41);
    for (std::size_t index = 0; index < costs.size(); ++index) {
        const double start = thread_milliseconds();
        step(static_cast<int>(index));
        costs[index] = thread_milliseconds() - start;
    }
    std::ranges::sort(costs);
    print_cost(name, costs[costs.size() / 2]);
}

/// The timeline area alone, at the size that it has in a window of 1280x720.
class TimelineBench {
public:
    explicit TimelineBench(const char* file) {
        workspace_.open(load(file).scene, file);
        if (workspace_.scene().clips.empty() || key_count(workspace_.scene().clips[0]) == 0) {
            throw Error("its first clip has no keys");
        }
        fmt::print("{} keys\n", key_count(workspace_.scene().clips[0]));
    }

    void run() {
        Evaluator evaluator(workspace_.scene(), {0});
        evaluator.set_threads(1);
        print_median("one pose", [&](int step) { evaluator.evaluate(step / 60.0); });
        time_view("graph");
        workspace_.commands.named("Show dope sheet").run();
        time_view("dope sheet");
        workspace_.commands.named("Show dope sheet").run();
        workspace_.selection().select(workspace_.scene().clips[0].channels[0].target.node);
        time_view("one node");
        time_drag();
        time_edit();
        time_retiming();
    }

private:
    void frame(ImVec2 pointer, int button = -1) {
        ImGuiIO& io = ImGui::GetIO();
        io.MousePos = pointer;
        for (int other = 0; other < 3; ++other) {
            io.MouseDown[other] = other == button;
        }
        ImGui::NewFrame();
        workspace_.begin_frame(ImGui::GetTime(), false);
        ImGui::SetNextWindowPos({0, 0});
        ImGui::SetNextWindowSize(io.DisplaySize);
        ImGui::Begin("Timeline", nullptr, ImGuiWindowFlags_NoDecoration);
        area_.draw();
        ImGui::End();
        ImGui::Render();
        workspace_.end_frame(0);
    }

    static ImVec2 wandering(ImVec2 from, int step) {
        return from + ImVec2(20, 12) * (step % 2 == 0 ? 1.0F : -1.0F);
    }

    void time_view(const std::string& name) {
        const ImVec2 middle(600, 160);
        print_median((name + ", at rest").c_str(), [&](int) { frame(middle); });
        frame(middle, ImGuiMouseButton_Middle);
        print_median((name + ", panning").c_str(),
                     [&](int step) { frame(wandering(middle, step), ImGuiMouseButton_Middle); });
        frame(middle, ImGuiMouseButton_Middle);
        frame(middle);
    }

    /// The pointer goes down the graph at the first frame until it has hold of a key.
    void time_drag() {
        ui_context().probe.emplace();
        frame({0, 0});
        const std::string places = *std::exchange(ui_context().probe, std::nullopt);
        const std::string mark = "\tloop start\t";
        ImVec2 key(0, 0);
        std::istringstream(places.substr(places.find(mark) + mark.size())) >> key.x >> key.y;
        for (key.y += 30; workspace_.selection().keys.empty() && key.y < 250; key.y += 7) {
            frame(key);
            frame(key, ImGuiMouseButton_Left);
            frame(key, workspace_.selection().keys.empty() ? -1 : ImGuiMouseButton_Left);
        }
        print_median("one node, dragging a key",
                     [&](int step) { frame(wandering(key, step), ImGuiMouseButton_Left); });
        if (!workspace_.document.modified()) {
            throw Error("there was no key to drag at time 0");
        }
    }

    /// The part of that frame which is not drawing: moving the key, posing, and relisting its time.
    void time_edit() {
        CurveList list;
        print_median("of that, the edit and its pose", [&](int step) {
            workspace_.update_gesture([&](Scene& scene, Selection& selection) {
                revalue_keys(scene, selection,
                             [&](const CurveRef&) { return KeyStretch{0.01 * step}; });
                retime_keys(scene, selection, {.shift = 0.001 * step});
            });
            list.update(workspace_.scene(), {0}, "");
            workspace_.begin_frame(0, false);
        });
    }

    void time_retiming() {
        workspace_.commands.named("Show dope sheet").run();
        workspace_.cancel_gesture();
        workspace_.commands.named("Select all keys").run();
        workspace_.document.begin_gesture("Scale keys");
        const double start = thread_milliseconds();
        workspace_.update_gesture([](Scene& scene, Selection& selection) {
            retime_keys(scene, selection, {.scale = 2});
        });
        print_cost("retiming every key", thread_milliseconds() - start);
    }

    Workspace workspace_{Settings(), [] {}};
    TimelineArea area_{workspace_};
};

}  // namespace
}  // namespace keyline

int main(int count, char** words) try {
    if (count != 2) {
        fmt::print(stderr, "usage: timeline_frames FILE\n");
        return 2;
    }
    keyline::UiContext context{.scale = 1};
    ImGui::CreateContext();
    ImGuiIO& io = ImGui::GetIO();
    io.UserData = &context;
    io.IniFilename = nullptr;
    io.DisplaySize = {986, 262};
    io.MouseDoubleClickTime = 0;
    io.BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
    keyline::theme::apply(1);
    context.fonts.build(1);
    io.Fonts->Build();
    keyline::TimelineBench(words[1]).run();
} catch (const std::exception& error) {
    fmt::print(stderr, "timeline_frames: {}\n", error.what());
    return 1;
}
