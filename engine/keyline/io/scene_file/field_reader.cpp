#include <keyline/io/scene_file/field_reader.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include <fmt/core.h>

#include <keyline/base/limits.hpp>
#include <keyline/base/text.hpp>

namespace keyline {
namespace {

/// Finding the place of a warning searches the file, and nobody reads more than these.
constexpr std::size_t most_warnings = 100;

Vec4 hex_color(Json json) {
    std::string_view given = json.string();
    given.remove_prefix(given.starts_with('#') ? 1 : 0);
    std::string digits;
    for (const char digit : given) {
        digits.append(given.size() <= 4 ? 2 : 1, digit);
    }
    digits += digits.size() == 6 ? "ff" : "";
    std::uint32_t packed = 0;
    const char* end = digits.data() + digits.size();
    if (digits.size() != 8 || std::from_chars(digits.data(), end, packed, 16).ptr != end) {
        json.fail(fmt::format("\"{}\" is not a colour such as \"#e4572e\"", json.string()));
    }
    const Vec4 bytes(packed >> 24, packed >> 16 & 0xFF, packed >> 8 & 0xFF, packed & 0xFF);
    return {srgb_to_linear(Vec3(bytes) / 255.0), bytes.a / 255};
}

/// Reads from `least` to `most` numbers over those of `value`.
Vec4 read_numbers(Json json, Vec4 value, std::size_t least, std::size_t most) {
    if (!json.is_array() || json.size() < least || json.size() > most) {
        json.fail(least == most ? fmt::format("expected a list of {} numbers", most)
                                : fmt::format("expected a list of {} or {} numbers", least, most));
    }
    for (std::size_t i = 0; i < json.size(); ++i) {
        value[static_cast<int>(i)] = value_of<double>(json[i]);
    }
    return value;
}

}  // namespace

void SceneReading::warn(Json where, const std::string& cause) {
    if (said.size() < most_warnings && said.insert(cause).second) {
        warnings.push_back(where.message(cause));
    }
}

void read_value(Json json, bool& value, FieldRule /*rule*/) {
    value = json.boolean(value);
}

void read_value(Json json, int& value, FieldRule /*rule*/) {
    value = static_cast<int>(std::min<std::size_t>(json.whole(), std::numeric_limits<int>::max()));
}

void read_value(Json json, double& value, FieldRule rule) {
    value = json.number();
    if (std::abs(value) > limits::magnitude) {
        json.fail(fmt::format("{:g} is beyond the limit of {:g}", value, limits::magnitude));
    }
    if (rule == FieldRule::positive && value <= 0) {
        json.fail(fmt::format("has to be above 0, not {}", value));
    }
}

void read_value(Json json, std::string& value, FieldRule /*rule*/) {
    value = json.string();
}

void read_value(Json json, Vec3& value, FieldRule rule) {
    if (rule == FieldRule::color) {
        value = value_of<Vec4>(json, rule);
    } else if (rule == FieldRule::uniform && json.is_number()) {
        value = Vec3(value_of<double>(json));
    } else {
        value = read_numbers(json, Vec4(0), rule == FieldRule::point ? 2 : 3, 3);
    }
}

void read_value(Json json, Vec4& value, FieldRule rule) {
    if (rule != FieldRule::color) {
        value = read_numbers(json, value, 4, 4);
    } else {
        value = json.is_string() ? hex_color(json) : read_numbers(json, Vec4(1), 3, 4);
    }
}

void read_value(Json json, Quat& value, FieldRule rule) {
    const auto numbers = value_of<Vec4>(json, rule);
    if (numbers == Vec4(0)) {
        json.fail("four zeros are not a rotation; no turn at all is [0, 0, 0, 1]");
    }
    value = quat_from_xyzw(numbers);
}

FieldReader::FieldReader(Json object, SceneReading& reading)
    : object_(object), reading_(reading), given_(object.names()) {}

Json FieldReader::operator[](std::string_view name) {
    known_.push_back(name);
    const std::optional<std::size_t> index = find_word(name, given_);
    return object_[index ? given_[*index] : name];
}

Json FieldReader::require(std::string_view name) {
    const Json field = (*this)[name];
    if (!field) {
        const std::string_view nearest = nearest_word(name, given_);
        const bool likely = !nearest.empty() && nearest != name && nearest[0] == name[0];
        object_.fail(fmt::format("\"{}\" is missing{}", name,
                                 likely ? fmt::format("; is it \"{}\"?", nearest) : ""));
    }
    return field;
}

Extras FieldReader::unknown() {
    std::string members;
    for (std::size_t i = 0; i < given_.size(); ++i) {
        const std::string_view name = given_[i];
        if (const std::optional<std::size_t> known = find_word(name, known_)) {
            if (find_word(name, given_) != i) {
                object_[name].fail(fmt::format("\"{}\" is given twice", known_[*known]));
            }
            continue;
        }
        const Json member = object_.member(i);
        // Text editors take `$schema` from the file, to offer completion.
        if (name != "$schema" && reading_.said.size() < most_warnings) {
            reading_.warn(member,
                          fmt::format("the field \"{}\" is not known, and is kept as it is; the "
                                      "nearest known one is \"{}\"",
                                      name, nearest_word(name, known_)));
        }
        members +=
            fmt::format("{}{}: {}", members.empty() ? "" : ", ", json_quote(name), member.text());
    }
    return members.empty() ? Extras() : Extras("{" + members + "}");
}

}  // namespace keyline
