#pragma once

#include <filesystem>
#include <string>
#include <vector>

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

/// Runs a program from the PATH to its end, with no shell and no input.
Finished run(const std::vector<std::string>& command, const Launch& launch = {});

/// Runs the built `keyline`, with no display.
Finished run_keyline(std::vector<std::string> arguments, Launch launch = {});

}  // namespace keyline::test
