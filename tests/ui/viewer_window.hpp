// The real program in a window of its own, driven as a user drives it.
//
// Panels name places on the screen with `landmark` and what they show with `probe_value`. Always
// there are the places `viewport`, `timeline`, `outliner` and `inspector`, and the values `file`,
// `modified`, `undo`, `time`, `playing`, `selected`, `loading`, `jobs` and `frame`; while they
// show, also `dialog`, `question`, `notice`, `hint` and `tooltip`. Yes and no are those words.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <keyline/base/math.hpp>
#include <keyline/io/images.hpp>

#include "support/process.hpp"
#include "support/scratch.hpp"

namespace keyline::test {

/// In pixels from the top left of the window.
struct Place {
    Vec2 min{0};
    Vec2 max{0};

    [[nodiscard]] Vec2 center() const { return (min + max) / 2.0; }
    /// (0, 0) is its top left corner, and (1, 1) its bottom right.
    [[nodiscard]] Vec2 at(double x, double y) const { return min + (max - min) * Vec2(x, y); }
};

enum class Button : std::uint8_t { left = 1, middle = 2, right = 3 };

/// Every action returns once the program has drawn its result. Whatever waits throws, with what the
/// window shows, if the program ends or two minutes pass; nothing depends on how fast it runs.
class ViewerWindow {
public:
    /// Starts `keyline` with these arguments on a private 1280x720 display, in `folder()`, which is
    /// also its home, and waits for its file to load. `environment` is as for `Launch`.
    explicit ViewerWindow(const std::vector<std::string>& arguments,
                          std::vector<std::string> environment = {});
    /// Ends the program as `kill -9` does, and starts it again with the same home.
    void restart(const std::vector<std::string>& arguments);

    [[nodiscard]] const Scratch& folder() const { return home_; }
    [[nodiscard]] Process& process() { return *program_; }

    /// These wait for the name to appear. Of several with one name, the last drawn counts.
    [[nodiscard]] Place place(const std::string& name);
    [[nodiscard]] Vec2 at(const std::string& name) { return place(name).center(); }
    [[nodiscard]] std::string value(const std::string& name);
    [[nodiscard]] double number(const std::string& name);
    /// Whether the latest frame has a place or a value of that name.
    [[nodiscard]] bool shows(const std::string& name);

    void wait_until(const std::string& what, const std::function<bool()>& condition);
    /// Until some value of that name has `part` in it.
    void wait_for(const std::string& name, const std::string& part);
    /// Until no load, save or other job is running.
    void wait_for_jobs();

    void move(const Vec2& to);
    void press(Button button = Button::left);
    void release(Button button = Button::left);
    void click(const Vec2& point, Button button = Button::left);
    void click(const std::string& name, Button button = Button::left) { click(at(name), button); }
    void double_click(const Vec2& point);
    void drag(const Vec2& from, const Vec2& to, Button button = Button::left);
    /// Notches of the wheel, away from the user.
    void scroll(int notches);

    /// In xdotool's words: `ctrl+shift+z`, `space`, `Return`, `F3`.
    void key(const std::string& chord);
    void key_down(const std::string& key);
    void key_up(const std::string& key);
    /// ASCII only: xdotool lends a key to any other character, and may take it back too soon.
    void type(const std::string& text);
    /// Clicks a field, types over what it holds, and presses Enter.
    void fill(const std::string& field, const std::string& text);
    /// Runs a command through the palette, by its exact name.
    void command(const std::string& name);
    /// Clicks through a menu: `{"File", "Open recent", "a.glb"}`.
    void menu(const std::vector<std::string>& items);
    /// Answers the file browser.
    void choose_file(const std::filesystem::path& file);
    /// Presses Ctrl+S, and waits for the file to be written.
    void save();
    /// Any xdotool commands, with no pause between them. With `settle` off it does not wait either,
    /// as is needed when they end the program.
    void send(std::vector<std::string> words, bool settle = true);

    [[nodiscard]] Bitmap screenshot();

private:
    void start(const std::vector<std::string>& arguments);
    void read_frame();

    Scratch home_;
    Scratch private_;
    std::vector<std::string> environment_;
    Process display_;
    std::optional<Process> program_;
    int marks_ = 0;
    std::multimap<std::string, Place> places_;
    std::multimap<std::string, std::string> values_;
};

}  // namespace keyline::test
