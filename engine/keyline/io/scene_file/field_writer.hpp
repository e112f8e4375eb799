// Writing the objects and values of a scene file: what is short on one line, and otherwise one
// field, key or point to a line.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <keyline/io/json.hpp>
#include <keyline/io/scene_file/part_fields.hpp>

namespace keyline {

// Each of these gives JSON text. They throw an Error for a number that could not be read back.
std::string value_text(bool value, FieldRule rule = FieldRule::none);
std::string value_text(int value, FieldRule rule = FieldRule::none);
std::string value_text(double value, FieldRule rule = FieldRule::none);
std::string value_text(const std::string& value, FieldRule rule = FieldRule::none);
std::string value_text(const Vec3& value, FieldRule rule = FieldRule::none);
std::string value_text(const Vec4& value, FieldRule rule = FieldRule::none);
std::string value_text(const Quat& value, FieldRule rule = FieldRule::none);

/// A list on one line, and a list with a line for each item.
std::string row_text(const std::vector<std::string>& items);
std::string column_text(const std::vector<std::string>& items);

template <class Enum>
    requires std::is_enum_v<Enum>
std::string value_text(Enum value, FieldRule /*rule*/ = FieldRule::none) {
    return json_quote(word_for(value));
}

template <class T>
std::string value_text(const std::vector<T>& values, FieldRule rule = FieldRule::none) {
    std::vector<std::string> items;
    items.reserve(values.size());
    for (const T& value : values) {
        items.push_back(value_text(value, rule));
    }
    return std::is_arithmetic_v<T> ? row_text(items) : column_text(items);
}

/// Empty if there is no value.
template <class T>
std::string value_text(const std::optional<T>& value, FieldRule rule = FieldRule::none) {
    return value ? value_text(*value, rule) : std::string();
}

/// Gathers the fields of one object.
class FieldWriter {
public:
    /// `text` is JSON; if it is empty, the field is left out.
    void add(std::string_view name, const std::string& text);
    /// Adds a list with a line for each item, unless there are none.
    void add_column(std::string_view name, const std::vector<std::string>& items);
    void add_unknown(const Extras& extras);

    /// Adds those of the part's plain fields that differ from `base`.
    template <class Part>
    void write(const Part& part, const Part& base = {}) {
        for_each_field(FieldsOf<Part>(),
                       [&](std::string_view name, auto member, FieldRule rule = FieldRule::none) {
                           if (part.*member != base.*member) {
                               add(name, value_text(part.*member, rule));
                           }
                       });
    }

    [[nodiscard]] std::size_t size() const { return fields_.size(); }
    [[nodiscard]] std::string one_line() const;
    /// On one line if that is short, else with a line for each field.
    [[nodiscard]] std::string text() const;

private:
    std::vector<std::string> fields_;
};

}  // namespace keyline
