// What the subcommands share: reading FILE, picking clips, and telling the user.
#pragma once

#include <string_view>
#include <vector>

#include <keyline/base/error.hpp>
#include <keyline/scene/scene.hpp>

#include "viewer/cli/subcommand.hpp"

namespace keyline {

Option file_option();
Option output_option();
Option clip_option();
Option json_option();

/// Loads the file that the option names, and prints its warnings.
Scene load_argument(const Arguments& arguments, std::string_view name = "FILE");
/// The same for a file that is to be saved as the option `output` says. Throws a UsageError if that
/// has no known ending, and an Error if saving would write over the file's own comments.
Scene load_to_rewrite(const Arguments& arguments, std::string_view name, std::string_view output);

/// The clips that `--clip` names, else the first, else none.
std::vector<ClipId> chosen_clips(const Scene& scene, const Arguments& arguments);

/// Writes to standard output as it is.
void print_text(std::string_view text);

/// Writes `keyline: text` to standard error, made printable.
void print_notice(std::string_view text);
void print_warnings(const Warnings& warnings);

}  // namespace keyline
