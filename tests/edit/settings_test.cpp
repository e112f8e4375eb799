#include "viewer/edit/settings.hpp"

#include <cstdlib>
#include <optional>
#include <string>

#include "support/checks.hpp"
#include "support/scratch.hpp"

using namespace keyline;
using namespace keyline::test;

namespace {

/// Sets a variable of the environment, or unsets it, until the end of the scope.
class ScopedVariable {
public:
    ScopedVariable(const char* name, const char* value) : name_(name) {
        if (const char* old = std::getenv(name)) {
            before_ = old;
        }
        set(value);
    }
    ~ScopedVariable() { set(before_ ? before_->c_str() : nullptr); }
    ScopedVariable(const ScopedVariable&) = delete;
    ScopedVariable& operator=(const ScopedVariable&) = delete;

private:
    void set(const char* value) const {
        value != nullptr ? setenv(name_, value, 1) : unsetenv(name_);
    }

    const char* name_;
    std::optional<std::string> before_;
};

}  // namespace

TEST_CASE("the folders follow the XDG rules") {
    const ScopedVariable home("HOME", "/home/user");
    const ScopedVariable config("XDG_CONFIG_HOME", "/elsewhere");
    const ScopedVariable state("XDG_STATE_HOME", "relative/and/so/ignored");
    CHECK(config_folder() == "/elsewhere/keyline");
    CHECK(state_folder() == "/home/user/.local/state/keyline");

    const ScopedVariable no_config("XDG_CONFIG_HOME", nullptr);
    CHECK(config_folder() == "/home/user/.config/keyline");
    const ScopedVariable no_home("HOME", nullptr);
    CHECK(config_folder().empty());
}

TEST_CASE("settings are written only after a change, and read back") {
    const Scratch scratch;
    const std::filesystem::path file = scratch / "new/folder/settings.json";
    const std::filesystem::path odd = "/é \"%s\" a##b\\\n.glb";
    Settings settings(file);
    settings.save();
    CHECK(!std::filesystem::exists(file));

    settings.set_number("width", 0.1);
    settings.set_flag("grid", false);
    settings.add_recent(odd);
    settings.save();
    const Settings again(file);
    CHECK(again.number("width", 7) == 0.1);
    CHECK(again.number("height", 7) == 7);
    CHECK(!again.flag("grid", true));
    CHECK(again.recent() == std::vector{odd});
}

TEST_CASE("the recent list has the ten latest files, each once") {
    Settings settings;
    for (int number = 0; number < 12; ++number) {
        settings.add_recent("/" + std::to_string(number));
    }
    settings.add_recent("/5");
    CHECK(settings.recent() == std::vector<std::filesystem::path>{"/5", "/11", "/10", "/9", "/8",
                                                                  "/7", "/6", "/4", "/3", "/2"});
}

TEST_CASE("damaged settings give the defaults, and the file is left alone") {
    const Scratch scratch;
    for (const char* text : {"", "{\"width\": 3", "[1]", R"({"width": "wide", "recent": 4})"}) {
        CAPTURE(text);
        Settings settings(scratch.write("settings.json", text));
        CHECK(settings.number("width", 7) == 7);
        CHECK(settings.recent().empty());
        settings.save();
        CHECK(contents(scratch / "settings.json") == text);
    }
}
