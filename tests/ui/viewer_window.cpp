#include "ui/viewer_window.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <iterator>
#include <sstream>
#include <stdexcept>
#include <thread>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/text.hpp>

#include "support/project_paths.hpp"

namespace keyline::test {
namespace {

constexpr int screen_width = 1280;
constexpr int screen_height = 720;

/// Returns whether `condition` came true in a time that even a crowded machine does not need.
bool eventually(const std::function<bool()>& condition) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
    while (!condition()) {
        if (std::chrono::steady_clock::now() > deadline) {
            return false;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(8));
    }
    return true;
}

std::vector<std::string> pointer_to(const Vec2& point, const std::vector<std::string>& then = {}) {
    std::vector<std::string> words{"mousemove", std::to_string(std::lround(point.x)),
                                   std::to_string(std::lround(point.y))};
    words.insert(words.end(), then.begin(), then.end());
    return words;
}

std::string button_word(Button button) {
    return std::to_string(static_cast<int>(button));
}

}  // namespace

ViewerWindow::ViewerWindow(const std::vector<std::string>& arguments,
                           std::vector<std::string> environment)
    : environment_(std::move(environment)),
      // It picks a free display and prints its number, and keeps its screen in a file.
      display_({"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor", "-r",
                "-screen", "0", fmt::format("{}x{}x24", screen_width, screen_height), "-fbdir",
                private_.folder().string()}) {
    const auto ready = [&] { return display_.out().ends_with('\n'); };
    if (!eventually([&] { return ready() || !display_.running(); }) || !ready()) {
        throw std::runtime_error("Xvfb did not start: " + display_.err());
    }
    const std::string number = display_.out();
    environment_.insert(environment_.begin(),
                        {"DISPLAY=:" + number.substr(0, number.size() - 1), "WAYLAND_DISPLAY",
                         "HOME=" + home_.folder().string(), "LC_ALL=C.UTF-8",
                         "XDG_CONFIG_HOME=" + (home_ / "config").string(),
                         "XDG_STATE_HOME=" + (home_ / "state").string(),
                         // Shared, so that the driver compiles each shader once for all the tests.
                         "XDG_CACHE_HOME=" + (program().parent_path() / "test-cache").string(),
                         "KEYLINE_PROBE=" + (private_ / "frame").string()});
    start(arguments);
}

void ViewerWindow::start(const std::vector<std::string>& arguments) {
    std::vector<std::string> command{program().string()};
    command.insert(command.end(), arguments.begin(), arguments.end());
    std::filesystem::remove(private_ / "frame");
    marks_ = 0;
    program_.emplace(command, Launch{environment_, home_.folder()});
    wait_for("loading", "no");
    // Off the middle, where the pointer starts, so that the program learns where it is.
    move({screen_width - 2, 2});
}

void ViewerWindow::restart(const std::vector<std::string>& arguments) {
    program_->finish(SIGKILL);
    start(arguments);
}

void ViewerWindow::read_frame() {
    places_.clear();
    values_.clear();
    std::istringstream lines(contents(private_ / "frame"));
    for (std::string kind, name, rest; std::getline(lines, kind, '\t') &&
                                       std::getline(lines, name, '\t') &&
                                       std::getline(lines, rest);) {
        if (kind == "is") {
            values_.emplace(name, rest);
        } else {
            Place& place = places_.emplace(name, Place())->second;
            std::istringstream(rest) >> place.min.x >> place.min.y >> place.max.x >> place.max.y;
        }
    }
}

void ViewerWindow::wait_until(const std::string& what, const std::function<bool()>& condition) {
    bool met = false;
    eventually([&] {
        const bool running = program_->running();
        read_frame();
        met = condition();
        return met || !running;
    });
    if (met) {
        return;
    }
    std::string shown;
    for (const auto& [name, value] : values_) {
        shown += fmt::format("\n  {} = {}", name, value);
    }
    shown += "\nplaces:";
    for (const auto& [name, place] : places_) {
        shown += fmt::format(" [{}]", name);
    }
    throw std::runtime_error(fmt::format("{} while waiting for {}. It printed: {}\nIt shows:{}",
                                         program_->running() ? "time ran out" : "the program ended",
                                         what, program_->err(), shown));
}

void ViewerWindow::wait_for(const std::string& name, const std::string& part) {
    wait_until(fmt::format("\"{}\" to have \"{}\"", name, part), [&] {
        const auto [first, end] = values_.equal_range(name);
        return std::any_of(first, end, [&](const auto& entry) {
            return entry.second.find(part) != std::string::npos;
        });
    });
}

void ViewerWindow::wait_for_jobs() {
    wait_until("the jobs to end", [&] { return value("jobs") == "0"; });
    send({});
}

Place ViewerWindow::place(const std::string& name) {
    wait_until("the place \"" + name + '"', [&] { return places_.contains(name); });
    return std::prev(places_.upper_bound(name))->second;
}

std::string ViewerWindow::value(const std::string& name) {
    wait_until("the value \"" + name + '"', [&] { return values_.contains(name); });
    return std::prev(values_.upper_bound(name))->second;
}

double ViewerWindow::number(const std::string& name) {
    const std::string text = value(name);
    return parse_number(text.substr(0, text.find_first_not_of("+-.0123456789e"))).value();
}

bool ViewerWindow::shows(const std::string& name) {
    read_frame();
    return places_.contains(name) || values_.contains(name);
}

void ViewerWindow::send(std::vector<std::string> words, bool settle) {
    const auto xdotool = [&](std::vector<std::string> command) {
        command.insert(command.begin(), "xdotool");
        if (const Finished done = run(command, {environment_}); done.status != 0) {
            throw std::runtime_error("xdotool failed: " + done.err);
        }
    };
    // `type` takes all the words after it as text.
    if (!settle || std::ranges::count(words, "type") > 0) {
        xdotool(std::exchange(words, {}));
    }
    if (!settle) {
        return;
    }
    // The program counts presses of Pause, which reach it behind all that was sent before.
    words.insert(words.end(), {"key", "--delay", "0", "Pause"});
    xdotool(words);
    const std::string mark = std::to_string(++marks_);
    wait_until("the input to be drawn", [&] {
        return values_.contains("marks") && values_.find("marks")->second == mark &&
               values_.find("settled")->second == "yes";
    });
}

void ViewerWindow::move(const Vec2& to) {
    send(pointer_to(to));
}

void ViewerWindow::press(Button button) {
    send({"mousedown", button_word(button)});
}

void ViewerWindow::release(Button button) {
    send({"mouseup", button_word(button)});
}

void ViewerWindow::click(const Vec2& point, Button button) {
    send(pointer_to(point, {"mousedown", button_word(button), "mouseup", button_word(button)}));
}

void ViewerWindow::double_click(const Vec2& point) {
    send(pointer_to(point, {"mousedown", "1", "mouseup", "1", "mousedown", "1", "mouseup", "1"}));
}

void ViewerWindow::drag(const Vec2& from, const Vec2& to, Button button) {
    send(pointer_to(from, {"mousedown", button_word(button)}), false);
    move((from + to) / 2.0);
    send(pointer_to(to, {"mouseup", button_word(button)}));
}

void ViewerWindow::scroll(int notches) {
    send({"click", "--delay", "0", "--repeat", std::to_string(std::abs(notches)),
          notches > 0 ? "4" : "5"});
}

void ViewerWindow::key(const std::string& chord) {
    send({"key", chord});
}

void ViewerWindow::key_down(const std::string& key) {
    send({"keydown", key});
}

void ViewerWindow::key_up(const std::string& key) {
    send({"keyup", key});
}

void ViewerWindow::type(const std::string& text) {
    send({"type", "--delay", "1", "--", text});
}

void ViewerWindow::fill(const std::string& field, const std::string& text) {
    click(field);
    send({"key", "ctrl+a", "type", "--delay", "1", "--", text}, false);
    key("Return");
}

void ViewerWindow::command(const std::string& name) {
    send({"key", "F3", "type", "--delay", "1", "--", name});
    if (const std::string choice = value("palette choice"); choice != name) {
        throw std::runtime_error(fmt::format("the palette has \"{}\" for \"{}\"", choice, name));
    }
    key("Return");
    if (shows("palette choice")) {
        throw std::runtime_error(name + " is not available");
    }
}

void ViewerWindow::menu(const std::vector<std::string>& items) {
    for (const std::string& item : items) {
        click(&item == items.data() ? item + " menu" : item);
    }
}

void ViewerWindow::choose_file(const std::filesystem::path& file) {
    fill("file name", file.string());
}

void ViewerWindow::save() {
    key("ctrl+s");
    wait_for("modified", "no");
    wait_for_jobs();
}

Bitmap ViewerWindow::screenshot() {
    // An XWD file, which ends with the pixels as blue, green, red and a spare byte.
    const std::string screen = contents(private_ / "Xvfb_screen0");
    Bitmap picture(screen_width, screen_height);
    std::size_t at = screen.size() - 4 * picture.pixels.size();
    for (glm::u8vec4& pixel : picture.pixels) {
        pixel = {screen.at(at + 2), screen.at(at + 1), screen.at(at), 255};
        at += 4;
    }
    return picture;
}

}  // namespace keyline::test
