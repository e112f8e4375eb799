#pragma once

#include <string_view>

namespace keyline {

/// Such as "1.0.0".
std::string_view version();

/// The OpenType font that is built into the library: Inter Regular.
std::string_view built_in_font();

}  // namespace keyline
