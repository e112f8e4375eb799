#include "viewer/edit/document.hpp"

#include <utility>

namespace keyline {

Document::Document(Scene scene)
    : now_{.scene = std::move(scene), .revision = next_revision()}, saved_(now_.revision) {}

void Document::edit(std::string label, const Change& change) {
    begin_gesture(std::move(label));
    try {
        update_gesture(change);
    } catch (...) {
        cancel_gesture();
        throw;
    }
    end_gesture();
}

void Document::begin_gesture(std::string label) {
    end_gesture();
    gesture_ = Step{std::move(label), now_};
}

void Document::update_gesture(const Change& change) {
    if (!gesture_) {
        return;
    }
    State next = gesture_->state;
    change(next.scene, next.selection);
    next.revision = next_revision();
    now_ = std::move(next);
}

void Document::end_gesture() {
    if (!gesture_) {
        return;
    }
    if (now_.scene == gesture_->state.scene) {
        now_.scene = gesture_->state.scene;
        now_.revision = gesture_->state.revision;
    } else {
        undo_.push_back(std::move(*gesture_));
        redo_.clear();
    }
    gesture_.reset();
}

void Document::cancel_gesture() {
    if (gesture_) {
        now_ = std::move(gesture_->state);
        gesture_.reset();
    }
}

std::string_view Document::undo_label() const {
    return undo_.empty() ? std::string_view() : undo_.back().label;
}

std::string_view Document::redo_label() const {
    return redo_.empty() ? std::string_view() : redo_.back().label;
}

void Document::undo() {
    travel(undo_, redo_);
}

void Document::redo() {
    travel(redo_, undo_);
}

void Document::travel(std::vector<Step>& from, std::vector<Step>& to) {
    end_gesture();
    if (from.empty()) {
        return;
    }
    std::swap(now_, from.back().state);
    to.push_back(std::move(from.back()));
    from.pop_back();
}

}  // namespace keyline
