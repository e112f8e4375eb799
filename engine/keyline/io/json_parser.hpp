#pragma once

#include <cstddef>
#include <string_view>

#include <keyline/io/json.hpp>

namespace keyline {

struct JsonStyle {
    bool had_comments = false;
    std::size_t containers = 0;  ///< lists and objects, which progress is counted in
};

/// Parses `text` into `root`, for JsonDocument. Where an object has a name twice, the later holds.
JsonStyle parse_json(std::string_view text, JsonValue& root, const Progress& progress);

}  // namespace keyline
