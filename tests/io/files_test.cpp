#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <iterator>

#include <keyline/base/limits.hpp>
#include <keyline/io/files.hpp>
#include <keyline/io/json.hpp>

#include "support/checks.hpp"
#include "support/scratch.hpp"

namespace keyline::test {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

std::string decoded(std::string_view bytes) {
    return decode_text(std::vector<unsigned char>(bytes.begin(), bytes.end()));
}

/// Runs `action` in a child process, and returns its wait status.
int in_child(auto action) {
    const pid_t child = fork();
    if (child == 0) {
        _exit(action() ? 0 : 1);
    }
    int status = 0;
    waitpid(child, &status, 0);
    return status;
}

/// Lets this process write 1000 bytes to a file. The write that goes beyond raises SIGXFSZ.
void run_out_of_room(void (*handler)(int)) {
    const rlimit room{1000, 1000};
    setrlimit(RLIMIT_FSIZE, &room);
    std::signal(SIGXFSZ, handler);
}

std::string syntax_error(std::string_view text) {
    return error_from([&] { JsonDocument(text, "f"); });
}

TEST_CASE("text is decoded however it was saved") {
    CHECK(decoded("\xEF\xBB\xBF{é") == "{é");
    CHECK(decoded("{\xE9 \x80\x9F") == "{é €Ÿ");
    CHECK(decoded("{é ü \xE9") == "{é ü é");
    CHECK(decoded("{\xE9 \xE9 \xC9\x94") == "{é é É”");
    CHECK(decoded("\xFF\xFE{\0\xE9\0\x3D\xD8\0\xDE"sv) == "{é😀");
    CHECK(decoded("\xFE\xFF\0{\0\xE9"sv) == "{é");
    CHECK(decoded("{\0\xE9\0"sv) == "{é");
}

TEST_CASE("only regular files within the limit are read") {
    const Scratch scratch;
    mkfifo((scratch / "pipe").c_str(), 0600);
    CHECK(error_from([&] { read_file(scratch / "pipe"); }) ==
          Having("pipe: is not a regular file"));
    CHECK(error_from([&] { read_file(scratch.folder()); }) == Having("is a folder"));
    CHECK(error_from([&] { read_file(scratch / "none"); }) == Having("none: cannot be read"));
    fs::resize_file(scratch.write("huge", ""), limits::file_bytes + 1);
    CHECK(error_from([&] { read_file(scratch / "huge"); }) == Having("over the limit"));
}

TEST_CASE("references are local") {
    const Scratch scratch;
    const fs::path folder = fs::canonical(scratch.folder());
    CHECK(resolve_reference(folder / "a", "..\\b\\c 10%.png") == folder / "b/c 10%.png");
    for (const char* address : {"https://models.invalid/a.glb", R"(\\models.invalid\a.glb)"}) {
        CHECK(error_from([&] { resolve_reference(folder, address); }) == Having("network address"));
    }
}

TEST_CASE("saving follows a link and keeps the permissions") {
    const Scratch scratch;
    const auto own = fs::perms::owner_read | fs::perms::owner_write;
    fs::permissions(scratch.write("real", "old"), own);
    fs::create_symlink("real", scratch / "link");
    write_file(scratch / "link", "new");
    CHECK(contents(scratch / "real") == "new");
    CHECK(fs::is_symlink(scratch / "link"));
    CHECK(fs::status(scratch / "real").permissions() == own);
}

TEST_CASE("a save that runs out of room says so, and leaves only the old file") {
    const Scratch scratch;
    const fs::path file = scratch.write("take.json", "old");
    CHECK(in_child([&] {
              run_out_of_room(SIG_IGN);
              return error_from([&] { write_file(file, std::string(5000, 'n')); }) ==
                     Having("take.json: cannot be written");
          }) == 0);
    CHECK(contents(file) == "old");
    CHECK(std::distance(fs::directory_iterator(scratch.folder()), {}) == 1);
}

TEST_CASE("a kill in the middle of a save leaves the old file whole") {
    const Scratch scratch;
    const fs::path file = scratch.write("take.json", "old");
    const int status = in_child([&] {
        run_out_of_room([](int) { std::raise(SIGKILL); });
        write_file(file, std::string(5000, 'n'));
        return true;
    });
    CHECK(WTERMSIG(status) == SIGKILL);
    CHECK(contents(file) == "old");
}

TEST_CASE("a read-only folder gives a message") {
    const Scratch scratch;
    const fs::path file = scratch.write("take.json", "old");
    chmod(file.c_str(), 0666);
    chmod(scratch.folder().c_str(), 0555);
    CHECK(in_child([&] {
              constexpr uid_t nobody = 65534;  // root may write anywhere
              return (geteuid() != 0 || setuid(nobody) == 0) &&
                     error_from([&] { write_file(file, "new"); }) == Having("Permission denied");
          }) == 0);
    chmod(scratch.folder().c_str(), 0700);
    CHECK(contents(file) == "old");
}

TEST_CASE("JSON may have comments and trailing commas, and text that looks like them") {
    const JsonDocument document(R"({"a": [1, 2, /* ] */ ], // "
        "b": "// \" ,]", "a": [3,],})",
                                "f");
    CHECK(document.has_comments());
    CHECK(document.root().text() == R"({"b":"// \" ,]","a":[3]})");
    CHECK_FALSE(JsonDocument(R"(["/*"])", "f").has_comments());
}

TEST_CASE("a JSON error names its line, or its path") {
    CHECK(syntax_error("{/*\n*/\n \"é\" 1}") == Having("f: line 3, column 6: not valid JSON"));
    CHECK(syntax_error("[1e999]") == Having("overflow"));
    CHECK(syntax_error("{} /* ") == Having("never closed"));
    CHECK(syntax_error(std::string(100'000, '[')) == Having("nest deeper"));

    const JsonDocument document(R"({"a": [0, {"b": "x"}]})", "f");
    const Json item = document.root()["a"][1];
    CHECK(error_from([&] { (void)item["b"].number(); }) ==
          "f: a[1].b: expected a number, found \"x\"");
    CHECK(error_from([&] { (void)item.at("c"); }) == "f: a[1]: \"c\" is missing");
}

TEST_CASE("numbers and text are written so that they read back") {
    for (const double number : {0.1, 1.0 / 3, -1e-300, 123456789.125, 1e21}) {
        CHECK(JsonDocument(json_number(number), "f").root().number() == number);
    }
    const std::string text = "\"\\\n\x1b\x7f é😀";
    CHECK(json_quote(text).find('\x1b') == std::string::npos);
    CHECK(JsonDocument(json_quote(text), "f").root().string() == text);
}

}  // namespace
}  // namespace keyline::test
