// What the subcommands share: reading FILE, picking clips, and telling the user.
#pragma once

#include <string_view>
#include <vector>

#include <keyline/base/error.hpp>
#include <keyline/scene/scene.hpp>

#include "viewer/cli/subcommand.hpp"

namespace keyline {

Option file_option();
Option clip_option();
Option json_option();

/// Loads the file that the option names, and prints its warnings.
Scene load_argument(const Arguments& arguments, std::string_view name = "FILE");

/// The clips that `--clip` names, else the first, else none.
std::vector<ClipId> chosen_clips(const Scene& scene, const Arguments& arguments);

/// Writes to standard output as it is.
void print_text(std::string_view text);

/// Writes `keyline: text` to standard error, made printable.
void print_notice(std::string_view text);
void print_warnings(const Warnings& warnings);

}  // namespace keyline
