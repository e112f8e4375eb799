#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <keyline/anim/timeline.hpp>
#include <keyline/base/error.hpp>
#include <keyline/pose/evaluator.hpp>

#include "viewer/edit/document.hpp"
#include "viewer/edit/keying.hpp"
#include "viewer/edit/settings.hpp"
#include "viewer/render/view.hpp"
#include "viewer/ui/commands.hpp"
#include "viewer/ui/jobs.hpp"
#include "viewer/ui/keyboard.hpp"

namespace keyline {

class BoundsCache;
class GeometryCache;
class Prompts;
class Renderer;

/// What the viewport looks through. The viewport keeps it up to date, and sets it on opening.
struct Viewpoint {
    View free;              ///< its `size` is the viewport's
    Vec3 pivot{0};          ///< what the free view orbits
    NodeId camera = no_id;  ///< a scene camera that is looked through instead
};

/// A flag on the timeline's ruler.
struct TimeMark {
    double time = 0;
    std::uint32_t color = 0;  ///< from the theme
    std::string text;
    NodeId node = no_id;
};

enum class Opening : std::uint8_t {
    fresh,   ///< another scene
    reload,  ///< the same file again: time and view stay, though ids may have changed
};

/// All that the panels share.
class Workspace {
public:
    /// `wake` makes the window draw a frame, from any thread.
    Workspace(Settings remembered, std::function<void()> wake);
    ~Workspace();
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;

    Document document;
    std::filesystem::path file;  ///< absolute; empty for a new scene
    Timeline timeline;           ///< advanced before each frame; its duration follows the clips
    bool auto_key = false;
    Viewpoint viewpoint;
    std::vector<TimeMark> marks;
    Commands commands;
    Keyboard keyboard;
    Settings settings;
    Jobs jobs;

    /// The document's scene. References to its nodes, clips and other items outlive an edit, and
    /// stay good until the frame ends.
    [[nodiscard]] const Scene& scene() const { return document.scene(); }
    [[nodiscard]] Selection& selection() { return document.selection(); }

    /// The document's own, but an Error, also one that would keep the scene from being posed, is
    /// shown to the user, changes nothing, and makes the result false. Esc cancels any gesture, so
    /// a drag should stop when `document.in_gesture()` turns false.
    bool edit(std::string label, const Document::Change& change);
    bool update_gesture(const Document::Change& change);
    /// For any widget that has just changed its value: `if (number_field(...)) edit_live(...)`.
    /// Calls during one press of the mouse make one gesture, so `change` must set, not add.
    bool edit_live(std::string label, const Document::Change& change);

    /// Those playing, a later one winning; all are in the scene. If none is left, the first.
    [[nodiscard]] const std::vector<ClipId>& clips();
    void set_clips(std::vector<ClipId> clips);
    [[nodiscard]] Keying keying();

    /// Both are brought up to date with edits, clips and playhead on each call, which is free if
    /// nothing changed. To pose at other times use `world_at`, or an evaluator of your own.
    [[nodiscard]] const Pose& pose();
    [[nodiscard]] const Evaluator& evaluator();

    [[nodiscard]] GeometryCache& geometry();
    [[nodiscard]] BoundsCache& bounds();
    /// Made on first use, in the window's context.
    [[nodiscard]] Renderer& renderer();
    /// What the viewport shows: the free view, or the camera's at the playhead.
    [[nodiscard]] View view();

    /// Replaces the document, forgets its history and tells the listeners. Throws an Error, and
    /// changes nothing, if the scene cannot be posed.
    void open(Scene scene, std::filesystem::path from, Opening how = Opening::fresh);
    /// `listener` is called after each `open`, the first scene's included, before any panel draws.
    void on_open(std::function<void(Opening)> listener);

    /// Short messages in the viewport's corner, kept in a log. Errors stay until dismissed.
    void notify(std::string text);
    void warn(std::string text);
    void warn(const Warnings& warnings);
    void fail(std::string text);
    /// Runs `action`, and shows what it throws. Returns whether it threw nothing.
    bool attempt(const std::function<void()>& action);
    /// Questions and the file browser.
    [[nodiscard]] Prompts& prompts();

    /// Runs an action, or a command if it is enabled, at the start of the next frame.
    void later(std::function<void()> action);
    void run(std::string_view command);

    /// Frames are drawn only after input, while playing, when a job ends, and when asked for here.
    void request_frame(double after_seconds = 0);
    /// Seconds on a steady clock at the start of this frame.
    [[nodiscard]] double now() const;
    /// Seconds since the last frame; a sixtieth if the window has been idle.
    [[nodiscard]] double frame_interval() const;
    /// Seconds that the last frame took to make and show, without any wait for the next.
    [[nodiscard]] double frame_cost() const;
    /// The panel under the pointer, or `anywhere` if it is over none.
    Panel hovered = Panel::anywhere;
    /// Set to bring up the inspector's Problems tab.
    bool show_problems = false;

    /// For the main loop: runs what is due, and moves the playhead on.
    void begin_frame(double clock, bool after_idle);
    /// Returns the seconds until the next frame is wanted, or infinity.
    double end_frame(double cost);
    /// What Esc does. Returns whether there was a gesture to cancel.
    bool cancel_gesture();

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace keyline
