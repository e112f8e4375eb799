#pragma once

#include <string>
#include <vector>

#include "viewer/cli/subcommand.hpp"

namespace keyline {

/// Parses `words`, runs the subcommand that they name, and reports whatever it throws. Returns the
/// exit status: 0 done, 1 bad input or a failed job, 2 bad usage.
int run_command_line(const std::vector<Subcommand>& subcommands, std::vector<std::string> words);

}  // namespace keyline
