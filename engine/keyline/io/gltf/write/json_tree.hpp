// Looking into a JSON tree that may hold anything, changing it, and printing it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include <nlohmann/json.hpp>

#include <keyline/base/math.hpp>
#include <keyline/io/json.hpp>

namespace keyline {

/// Calls `visit` with each value at a path such as `meshes/*/primitives`, where `*` stands for
/// every item of a list, and every member of an object but its `extras`.
void visit_path(JsonValue& from, std::string_view path,
                const std::function<void(JsonValue&)>& visit);

/// The value at a path with no `*`; null if there is none.
const JsonValue& value_at(const JsonValue& from, std::string_view path);
/// The same to write to, with any objects on the way made.
JsonValue& make_path(JsonValue& from, std::string_view path);
/// Removes the value at the path, and any object on the way that this leaves empty.
void erase_path(JsonValue& from, std::string_view path);

/// A whole number from 0 to 2^32 - 1, if the value is one.
std::optional<std::uint32_t> as_index(const JsonValue& value);
/// An offset or a length in bytes; 0 if the object has none of that name.
std::size_t size_at(const JsonValue& object, std::string_view name);

/// Writes `value` at the path, or leaves it out if it is `fallback`.
void put_unless(JsonValue& object, std::string_view path, JsonValue value,
                const JsonValue& fallback);

template <glm::length_t N>
JsonValue json_list(const glm::vec<N, double>& vector) {
    return JsonValue::array_t(&vector[0], &vector[0] + N);
}

/// All on one line if `indent` is empty. Otherwise only a list of plain values is.
std::string print_json(const JsonValue& value, std::string_view indent);

}  // namespace keyline
