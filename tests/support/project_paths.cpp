#include "support/project_paths.hpp"

namespace keyline::test {

std::filesystem::path source_file(const std::filesystem::path& relative) {
    return KEYLINE_SOURCE_DIR / relative;
}

std::filesystem::path program() {
    return std::filesystem::path(KEYLINE_BINARY_DIR) / "keyline";
}

}  // namespace keyline::test
