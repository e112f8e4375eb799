#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "support/scratch.hpp"

namespace keyline::test {

struct Finished {
    int status = 0;  ///< the exit status, or 128 plus the signal that ended it
    std::string out;
    std::string err;
};

struct Launch {
    std::vector<std::string> environment;  ///< `NAME=value` sets a variable, and `NAME` unsets it
    std::filesystem::path folder;          ///< to start in, if not the current one
};

/// A program from the PATH, started with no shell and no input, and ended with the scope.
class Process {
public:
    explicit Process(const std::vector<std::string>& command, const Launch& launch = {});
    ~Process();
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;

    [[nodiscard]] int id() const { return id_; }
    [[nodiscard]] bool running();
    /// What it has printed so far.
    [[nodiscard]] std::string out() const { return contents(scratch_ / "out"); }
    [[nodiscard]] std::string err() const { return contents(scratch_ / "err"); }
    /// Sends `signal`, unless it is 0, and waits for the end.
    Finished finish(int signal = 0);

private:
    Scratch scratch_;
    int id_ = 0;
    int status_ = 0;
    bool ended_ = false;
};

/// Runs one to its end.
Finished run(const std::vector<std::string>& command, const Launch& launch = {});

/// Runs the built `keyline`, with no display.
Finished run_keyline(std::vector<std::string> arguments, Launch launch = {});

}  // namespace keyline::test
