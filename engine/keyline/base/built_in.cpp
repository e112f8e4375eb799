#include <keyline/base/built_in.hpp>

namespace keyline {

/// Defined by the build: see cmake/embed.cmake.
std::string_view library_file(std::string_view name);

std::string_view version() {
    return KEYLINE_VERSION;
}

std::string_view built_in_font() {
    return library_file("Inter-Regular.otf");
}

}  // namespace keyline
