#include "viewer/ui/viewer.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <string>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/text.hpp>
#include <keyline/scene/names.hpp>

#include "viewer/render/renderer.hpp"
#include "viewer/ui/analysis/analysis_tools.hpp"
#include "viewer/ui/files/file_flows.hpp"
#include "viewer/ui/inspector/inspector.hpp"
#include "viewer/ui/render_dialog.hpp"
#include "viewer/ui/shell/help.hpp"
#include "viewer/ui/shell/layout.hpp"
#include "viewer/ui/shell/menu_bar.hpp"
#include "viewer/ui/shell/outliner.hpp"
#include "viewer/ui/shell/palette.hpp"
#include "viewer/ui/shell/prompt_view.hpp"
#include "viewer/ui/shell/scene_commands.hpp"
#include "viewer/ui/timeline/timeline_area.hpp"
#include "viewer/ui/viewport/viewport.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/window/gui.hpp"

namespace keyline {
namespace {

/// Shaders are compiled and meshes sent during these, so timing leaves them out.
constexpr std::size_t warm_up_frames = 10;

std::filesystem::path settings_file() {
    const std::filesystem::path folder = config_folder();
    return folder.empty() ? folder : folder / "settings.json";
}

/// The window and all that is in it.
class Viewer {
public:
    explicit Viewer(const ViewerOptions& options) : options_(options) {
        add_scene_commands(workspace_);
        workspace_.later([this] { start(); });
    }

    /// Jobs refer to the panels, which go first.
    ~Viewer() { workspace_.jobs.stop(); }
    Viewer(const Viewer&) = delete;
    Viewer& operator=(const Viewer&) = delete;

    std::vector<double> run() {
        std::vector<double> times;
        const std::size_t wanted = options_.timed_frames + warm_up_frames;
        double due = 0;
        while (!files_.quitting() && (options_.timed_frames == 0 || times.size() < wanted)) {
            const bool after_idle = await_frame(options_.timed_frames > 0 ? 0 : due);
            const double began = Window::clock();
            due = draw_frame(after_idle);
            if (start_failure_) {
                std::rethrow_exception(start_failure_);
            }
            if (options_.timed_frames > 0 && !files_.loading()) {
                times.push_back(Window::clock() - began);
            }
        }
        workspace_.jobs.stop();
        files_.finish();
        times.erase(times.begin(),
                    times.begin() + std::min<std::ptrdiff_t>(std::ssize(times), warm_up_frames));
        return times;
    }

private:
    void start() {
        workspace_.open({}, {});
        const bool asked = !options_.file.empty();
        const std::filesystem::path file = asked ? options_.file : first_demo(options_.demo_folder);
        files_.start_loading(file, [this, file, asked](const Progress& progress) -> JobFinish {
            try {
                Loaded loaded = load(file, progress);
                return [this, file, clips = options_.choose_clips(loaded), loaded] {
                    files_.show(loaded, file);
                    begin_playing(clips);
                };
            } catch (const Error&) {
                if (!asked || options_.keep_open) {
                    throw;
                }
                return [this, thrown = std::current_exception()] { start_failure_ = thrown; };
            }
        });
        offering_recovery_ = options_.timed_frames == 0;
    }

    void begin_playing(const std::vector<ClipId>& clips) {
        workspace_.set_clips(clips);
        workspace_.timeline.seek(options_.time.value_or(0));
        if (options_.paused) {
            workspace_.timeline.pause();
        } else if (workspace_.evaluator().duration() > 0) {
            workspace_.timeline.play();
        }
    }

    /// Sleeps until `due` or until something happens, and then until the monitor can show another
    /// frame. Returns whether the window was idle meanwhile.
    bool await_frame(double due) {
        window_.wait(0);
        bool slept = false;
        while (!window_.needs_frame && window_.input.empty() && !woken_.exchange(false) &&
               Window::clock() < due) {
            window_.wait(due - Window::clock());
            slept = true;
        }
        // With a graphics card, presenting waits for the monitor, and this must not add to that.
        const double period = window_.minimised()  ? 1
                              : window_.software() ? window_.refresh_period()
                                                   : window_.refresh_period() * 0.8;
        while (options_.timed_frames == 0 && Window::clock() < workspace_.now() + period &&
               !window_.needs_frame) {
            window_.wait(workspace_.now() + period - Window::clock());
        }
        return slept;
    }

    void take_window_events() {
        if (std::exchange(window_.close_asked, false)) {
            files_.ask_to_quit();
        }
        if (!window_.dropped.empty()) {
            files_.open(std::exchange(window_.dropped, {}).front());
        }
    }

    void take_keys() {
        const UiContext& context = ui_context();
        const bool typing = ImGui::GetIO().WantTextInput;
        const bool popup = ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
        workspace_.keyboard = typing || popup ? Keyboard() : context.keys;
        if (context.keys.pressed("Escape") && !typing) {
            if (workspace_.cancel_gesture()) {
                return;
            }
            if (!popup) {
                prompts_.dismiss_notices();
            } else if (context.modal_frame != ImGui::GetFrameCount() - 1) {
                ImGui::SetWindowFocus(nullptr);  // which closes menus
            }
        }
        if (ImGui::IsAnyMouseDown()) {
            return;
        }
        for (const KeyPress& press : workspace_.keyboard.presses) {
            const Command* command = workspace_.commands.bound_to(press.chord, workspace_.hovered);
            if (command != nullptr && (!press.repeat || command->repeats)) {
                workspace_.later(command->run);
            }
        }
    }

    /// A shortcut of the File menu ends the typing, so that it runs with the text taken.
    std::function<void()> interrupt_typing() {
        if (!ImGui::GetIO().WantTextInput || ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup)) {
            return {};
        }
        for (const KeyPress& press : ui_context().keys.presses) {
            const Command* command = workspace_.commands.bound_to(press.chord, Panel::anywhere);
            if (command != nullptr && press.chord.ctrl && command->menu == "File") {
                ImGui::SetWindowFocus(nullptr);
                return command->run;
            }
        }
        return {};
    }

    void fill(Panel panel) {
        switch (panel) {
            case Panel::inspector:
                inspector_.draw();
                break;
            case Panel::outliner:
                outliner_.draw();
                break;
            case Panel::timeline:
                timeline_.draw();
                break;
            default:
                viewport_.draw();
        }
    }

    void draw_panels() {
        ImGui::SetNextWindowPos({0, 0});
        ImGui::SetNextWindowSize(ImGui::GetIO().DisplaySize);
        ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {0, 0});
        ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, 0);
        ImGui::PushStyleVar(ImGuiStyleVar_WindowBorderSize, 0);
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, px(0, 5));
        // Its background is the colour that the window is cleared to, which costs far less.
        ImGui::Begin("Keyline", nullptr,
                     ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove |
                         ImGuiWindowFlags_MenuBar | ImGuiWindowFlags_NoBackground |
                         ImGuiWindowFlags_NoScrollWithMouse |
                         ImGuiWindowFlags_NoBringToFrontOnFocus);
        ImGui::PopStyleVar(4);
        draw_menu_bar(workspace_, files_.name());
        layout_.draw([this](Panel panel) { fill(panel); });
        ImGui::End();

        prompts_.draw_dialogs();
        analysis_.draw_dialogs();
        render_dialog_.draw();
        help_.draw();
        palette_.draw();
        workspace_.warn(workspace_.renderer().take_warnings());
        prompts_.draw_notices();
    }

    void describe_state() {
        const auto yes_or_no = [](bool value) { return value ? "yes" : "no"; };
        const NodeId active = workspace_.selection().active();
        probe_value("file", workspace_.file.string());
        probe_value("modified", yes_or_no(workspace_.document.modified()));
        probe_value("undo", workspace_.document.undo_label());
        probe_value("time", fmt::format("{}", workspace_.timeline.time()));
        probe_value("playing", yes_or_no(workspace_.timeline.playing()));
        probe_value("selected", active == no_id ? "" : display_name(workspace_.scene(), active));
        probe_value("loading", yes_or_no(files_.loading()));
        probe_value("jobs", std::to_string(workspace_.jobs.running().size()));
    }

    /// Returns when the next one is due.
    double draw_frame(bool after_idle) {
        const double began = Window::clock();
        gui_.begin_frame(began, layout_.scale(options_.scale.value_or(window_.content_scale())));
        take_keys();
        std::function<void()> after_typing = interrupt_typing();
        workspace_.begin_frame(began, after_idle);
        workspace_.attempt([this] {
            take_window_events();
            if (!files_.loading() && std::exchange(offering_recovery_, false)) {
                files_.offer_recovery();
            }
            files_.update();
        });
        draw_panels();
        workspace_.later(std::move(after_typing));
        if (!ImGui::IsAnyMouseDown()) {
            workspace_.attempt([this] { workspace_.settings.save(); });
        }
        window_.set_title(fmt::format("{}{} – Keyline", workspace_.document.modified() ? "• " : "",
                                      printable(files_.name())));
        if (probing()) {
            describe_state();
        }
        gui_.draw();
        const double drawn = Window::clock();
        window_.present(ImGui::GetMouseCursor());

        // A graphics card's wait for the monitor is no cost, unless it has made the frame late.
        const double shown = Window::clock();
        const bool waited = !window_.software() && shown - began < 1.5 * window_.refresh_period();
        const double wanted_in = workspace_.end_frame((waited ? drawn : shown) - began);
        return began + std::min(wanted_in, gui_.end_frame());
    }

    const ViewerOptions& options_;
    std::atomic<bool> woken_ = false;
    std::function<void()> wake_ = [this] {
        woken_ = true;
        Window::wake();
    };
    Window window_{options_.scale};
    Gui gui_{window_};
    Workspace workspace_{Settings(settings_file()), wake_};
    FileFlows files_{workspace_, options_.demo_folder, wake_};
    Layout layout_{workspace_};
    Outliner outliner_{workspace_};
    Viewport viewport_{workspace_};
    TimelineArea timeline_{workspace_};
    AnalysisTools analysis_{workspace_};
    Inspector inspector_{workspace_, analysis_};
    RenderDialog render_dialog_{workspace_};
    PromptView prompts_{workspace_};
    Palette palette_{workspace_};
    Help help_{workspace_};

    std::exception_ptr start_failure_;
    bool offering_recovery_ = false;
};

}  // namespace

std::vector<double> run_viewer(const ViewerOptions& options) {
    return Viewer(options).run();
}

}  // namespace keyline
