#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <keyline/scene/scene.hpp>

#include "viewer/edit/selection.hpp"

namespace keyline {

/// The open scene with its history. Every change goes through `edit` or a gesture.
///
/// An undo step is a copy of the Scene, which shares all that the step did not touch. A change
/// replaces the scene, so a reference into `scene()` is good only until the next one: to draw and
/// edit in one pass, read from a copy.
class Document {
public:
    /// Writes to a copy of the scene. If it throws, the document stays as it was.
    using Change = std::function<void(Scene&, Selection&)>;

    explicit Document(Scene scene = {});

    [[nodiscard]] const Scene& scene() const { return now_.scene; }
    /// Differs for each state of the scene, and comes back with that state on undo.
    [[nodiscard]] Revision revision() const { return now_.revision; }

    /// Selecting is not an undo step.
    [[nodiscard]] Selection& selection() { return now_.selection; }
    [[nodiscard]] const Selection& selection() const { return now_.selection; }

    /// One undo step, unless it changes nothing. `label` follows "Undo" in the menu.
    void edit(std::string label, const Change& change);

    /// A drag is one undo step. Each update starts again from the state that the gesture began
    /// with, so errors do not add up, and outside a gesture it does nothing.
    void begin_gesture(std::string label);
    void update_gesture(const Change& change);
    void end_gesture();
    void cancel_gesture();
    [[nodiscard]] bool in_gesture() const { return gesture_.has_value(); }

    /// Empty if there is no such step.
    [[nodiscard]] std::string_view undo_label() const;
    [[nodiscard]] std::string_view redo_label() const;
    void undo();
    void redo();

    [[nodiscard]] bool modified() const { return now_.revision != saved_; }
    /// `revision` is the state that reached the disk; 0 if none has.
    void mark_saved(Revision revision) { saved_ = revision; }

private:
    struct State {
        Scene scene;
        Selection selection;
        Revision revision = 0;
    };
    struct Step {
        std::string label;
        State state;
    };

    void travel(std::vector<Step>& from, std::vector<Step>& to);

    State now_;
    std::optional<Step> gesture_;
    std::vector<Step> undo_;
    std::vector<Step> redo_;
    Revision saved_;
};

}  // namespace keyline
