#pragma once

#include <string_view>

#include <keyline/io/json.hpp>

namespace keyline {

struct JsonStyle {
    bool had_comments = false;
};

/// Parses `text` into `root`, for JsonDocument. Where an object has a name twice, the later holds.
JsonStyle parse_json(std::string_view text, JsonValue& root);

}  // namespace keyline
