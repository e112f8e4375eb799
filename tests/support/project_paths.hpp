#pragma once

#include <filesystem>

namespace keyline::test {

/// A file of the project, such as `scenes/orrery.scene.json`.
std::filesystem::path source_file(const std::filesystem::path& relative);

/// The built `keyline` program.
std::filesystem::path program();

}  // namespace keyline::test
