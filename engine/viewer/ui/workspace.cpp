#include "viewer/ui/workspace.hpp"

#include <algorithm>
#include <new>
#include <optional>
#include <utility>

#include <fmt/core.h>
#include <imgui.h>

#include <keyline/pose/bounds.hpp>
#include <keyline/scene/geometry.hpp>

#include "viewer/render/renderer.hpp"
#include "viewer/ui/prompts.hpp"
#include "viewer/ui/window/ui_context.hpp"

namespace keyline {
namespace {

constexpr std::size_t most_notices_kept = 500;
/// More warnings than this from one source go to the log unseen, so that they hide no picture.
constexpr std::size_t most_warnings_shown = 2;

std::vector<ClipId> playable_clips(std::vector<ClipId> clips, const Scene& scene) {
    std::erase_if(clips, [&](ClipId clip) { return clip >= scene.clips.size(); });
    if (clips.empty() && !scene.clips.empty()) {
        clips.push_back(0);
    }
    return clips;
}

void post_notice(Prompts& prompts, Notice notice) {
    // A drag can raise the same complaint on every frame.
    std::erase_if(prompts.notices, [&](const Notice& old) { return old.text == notice.text; });
    prompts.notices.push_back(std::move(notice));
    if (prompts.notices.size() > most_notices_kept) {
        prompts.notices.pop_front();
    }
}

}  // namespace

struct Workspace::State {
    GeometryCache geometry;
    BoundsCache bounds{geometry};
    std::optional<Renderer> renderer;
    Prompts prompts;

    std::vector<ClipId> clips;
    Evaluator evaluator;
    const Pose* pose = nullptr;
    Revision posed_revision = 0;  ///< 0 once the evaluator or the clips have changed
    double posed_time = 0;

    std::vector<Scene> kept_alive;  ///< each state of the scene on this frame
    /// The gesture that `edit_live` began; after Esc, it holds until the mouse is let go.
    std::optional<std::string> live_label;

    std::vector<std::function<void(Opening)>> listeners;
    std::vector<std::function<void()>> due;
    double clock = 0;
    double interval = 0;
    double cost = 0;
    double wanted_in = infinity;
    bool was_playing = false;

    /// `change`, refused if the result cannot be posed.
    Document::Change checked(const Document::Change& change) {
        return [this, &change](Scene& scene, Selection& selection) {
            change(scene, selection);
            posed_revision = 0;
            evaluator.update(scene, playable_clips(clips, scene));
            kept_alive.push_back(scene);
        };
    }
};

Workspace::Workspace(Settings remembered, std::function<void()> wake)
    : settings(std::move(remembered)), jobs(std::move(wake)), state_(std::make_unique<State>()) {}

Workspace::~Workspace() {
    jobs.stop();
}

bool Workspace::edit(std::string label, const Document::Change& change) {
    const bool done = attempt([&] { document.edit(std::move(label), state_->checked(change)); });
    (void)pose();  // a panel may be holding it
    request_frame();
    return done;
}

bool Workspace::update_gesture(const Document::Change& change) {
    const bool done = attempt([&] { document.update_gesture(state_->checked(change)); });
    (void)pose();
    return done;
}

bool Workspace::edit_live(std::string label, const Document::Change& change) {
    // Typed text is often committed by a click, which belongs to some other control.
    if (std::exchange(ui_context().committed_text, false) ||
        !ImGui::IsMouseDown(ImGuiMouseButton_Left)) {
        return edit(std::move(label), change);
    }
    if (state_->live_label != label) {
        state_->live_label = label;
        document.begin_gesture(std::move(label));
    }
    return update_gesture(change);
}

bool Workspace::cancel_gesture() {
    const bool any = document.in_gesture();
    document.cancel_gesture();
    return any;
}

const std::vector<ClipId>& Workspace::clips() {
    if (auto playable = playable_clips(state_->clips, scene()); playable != state_->clips) {
        set_clips(std::move(playable));
    }
    return state_->clips;
}

void Workspace::set_clips(std::vector<ClipId> clips) {
    state_->clips = playable_clips(std::move(clips), scene());
    state_->posed_revision = 0;
    request_frame();
}

Keying Workspace::keying() {
    return {.clips = clips(), .time = timeline.time(), .auto_key = auto_key};
}

const Evaluator& Workspace::evaluator() {
    State& state = *state_;
    if (state.posed_revision != document.revision()) {
        attempt([&] { state.evaluator.update(scene(), clips()); });
        state.posed_revision = document.revision();
        state.pose = nullptr;
        timeline.set_duration(state.evaluator.duration());
        if (viewpoint.camera >= scene().nodes.size() || scene().nodes[viewpoint.camera].removed ||
            !scene().nodes[viewpoint.camera].camera) {
            viewpoint.camera = no_id;
        }
    }
    return state.evaluator;
}

const Pose& Workspace::pose() {
    (void)evaluator();
    State& state = *state_;
    if (state.pose == nullptr || state.posed_time != timeline.time()) {
        state.posed_time = timeline.time();
        state.pose = &state.evaluator.evaluate(state.posed_time);
    }
    return *state.pose;
}

GeometryCache& Workspace::geometry() {
    return state_->geometry;
}

BoundsCache& Workspace::bounds() {
    return state_->bounds;
}

Renderer& Workspace::renderer() {
    if (!state_->renderer) {
        state_->renderer.emplace(state_->geometry);
    }
    return *state_->renderer;
}

View Workspace::view() {
    const Pose& posed = pose();
    const NodeId camera = viewpoint.camera;
    return camera == no_id
               ? viewpoint.free
               : camera_view(posed.camera(camera), posed.world(camera), viewpoint.free.size);
}

void Workspace::open(Scene scene, std::filesystem::path from, Opening how) {
    std::vector<ClipId> playing =
        playable_clips(how == Opening::reload ? state_->clips : std::vector<ClipId>(), scene);
    state_->evaluator.update(scene, playing);
    document = Document(std::move(scene));
    file = std::move(from);
    marks.clear();
    state_->live_label.reset();
    if (how == Opening::fresh) {
        timeline = Timeline();
        viewpoint.camera = no_id;
        auto_key = false;
        state_->was_playing = false;
    }
    set_clips(std::move(playing));
    (void)pose();
    for (const auto& listener : state_->listeners) {
        attempt([&] { listener(how); });
    }
}

void Workspace::on_open(std::function<void(Opening)> listener) {
    state_->listeners.push_back(std::move(listener));
}

void Workspace::notify(std::string text) {
    post_notice(state_->prompts, {.text = std::move(text)});
    request_frame();
}

void Workspace::warn(std::string text) {
    post_notice(state_->prompts, {.level = NoticeLevel::warning, .text = std::move(text)});
    request_frame();
}

void Workspace::warn(const Warnings& warnings) {
    for (std::size_t index = 0; index < std::min(warnings.size(), most_notices_kept); ++index) {
        Message brief = warnings[index];
        brief.file = std::filesystem::path(brief.file).filename().string();
        warn(brief.text());
        state_->prompts.notices.back().dismissed = index >= most_warnings_shown;
    }
    if (warnings.size() > most_warnings_shown) {
        warn(fmt::format("Help > Messages has {} more.", warnings.size() - most_warnings_shown));
    }
}

void Workspace::fail(std::string text) {
    post_notice(state_->prompts, {.level = NoticeLevel::error, .text = std::move(text)});
    request_frame();
}

bool Workspace::attempt(const std::function<void()>& action) {
    try {
        action();
        return true;
    } catch (const Cancelled&) {
        return false;
    } catch (const std::bad_alloc&) {
        fail("There is not enough memory for that.");
    } catch (const std::exception& error) {
        fail(error.what());
    }
    return false;
}

Prompts& Workspace::prompts() {
    return state_->prompts;
}

void Workspace::later(std::function<void()> action) {
    if (action) {
        state_->due.push_back(std::move(action));
    }
}

void Workspace::run(std::string_view command) {
    later([this, name = std::string(command)] {
        if (const Command& found = commands.named(name); found.available()) {
            found.run();
        }
    });
}

void Workspace::request_frame(double after_seconds) {
    state_->wanted_in = std::min(state_->wanted_in, std::max(after_seconds, 0.0));
}

double Workspace::now() const {
    return state_->clock;
}

double Workspace::frame_interval() const {
    return state_->interval;
}

double Workspace::frame_cost() const {
    return state_->cost;
}

void Workspace::begin_frame(double clock, bool after_idle) {
    State& state = *state_;
    const double elapsed = clock - std::exchange(state.clock, clock);
    state.interval = after_idle ? 1.0 / 60 : elapsed;
    if (state.was_playing) {
        timeline.advance(elapsed);
    }
    for (const JobFinish& finish : jobs.collect()) {
        attempt(finish);
        ui_context().unsettle();
    }
    for (const auto& action : std::exchange(state.due, {})) {
        attempt(action);
        ui_context().unsettle();
    }
    (void)evaluator();
    state.kept_alive.assign(1, scene());
}

double Workspace::end_frame(double cost) {
    State& state = *state_;
    state.cost = cost;
    if (state.live_label && !ImGui::IsMouseDown(ImGuiMouseButton_Left)) {
        state.live_label.reset();
        document.end_gesture();
        request_frame();
    }
    state.was_playing = timeline.playing() && timeline.range().length() > 0;
    if (state.was_playing || !state.due.empty()) {
        request_frame();
    }
    return std::exchange(state.wanted_in, infinity);
}

}  // namespace keyline
