// Reading the objects and values of a scene file.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include <keyline/io/json.hpp>
#include <keyline/io/scene_file/part_fields.hpp>

namespace keyline {

/// What all the readers of one scene file share.
struct SceneReading {
    std::filesystem::path folder;
    Warnings& warnings;
    const Progress& progress;
    std::set<std::string, std::less<>> said;

    /// Warns of each cause once, at the first place where it is found.
    void warn(Json where, const std::string& cause);
};

/// Runs `action`, and puts any Error that names no place at `where`.
decltype(auto) located(Json where, auto&& action) {
    try {
        return action();
    } catch (const Error& error) {
        where.fail(error.what());
    }
}

// Each of these reads a value that is present, and throws an Error if it is not of its kind.
void read_value(Json json, bool& value, FieldRule rule);
void read_value(Json json, int& value, FieldRule rule);
void read_value(Json json, double& value, FieldRule rule);
void read_value(Json json, std::string& value, FieldRule rule);
void read_value(Json json, Vec3& value, FieldRule rule);
void read_value(Json json, Vec4& value, FieldRule rule);
void read_value(Json json, Quat& value, FieldRule rule);

template <class Enum>
    requires std::is_enum_v<Enum>
void read_value(Json json, Enum& value, FieldRule /*rule*/) {
    value = json.word_or(value);
}

template <class T>
void read_value(Json json, std::vector<T>& values, FieldRule rule) {
    values.assign(json.size(), T{});
    for (std::size_t i = 0; i < values.size(); ++i) {
        read_value(json[i], values[i], rule);
    }
}

template <class T>
void read_value(Json json, std::optional<T>& value, FieldRule rule) {
    read_value(json, value.emplace(), rule);
}

template <class T>
T value_of(Json json, FieldRule rule = FieldRule::none) {
    T value{};
    read_value(json, value, rule);
    return value;
}

/// Reads one object, taking its names in any letter case. It learns which names are known from
/// those that it is asked for, so that `unknown` can find the rest.
class FieldReader {
public:
    FieldReader(Json object, SceneReading& reading);

    /// The field, which may be absent. `name` must outlive the reader.
    Json operator[](std::string_view name);
    /// The field, which must be there. The error points to a field that it may be misspelt as.
    Json require(std::string_view name);

    /// Reads those of the part's plain fields that are present, and leaves the others.
    template <class Part>
    void read(Part& part) {
        for_each_field(FieldsOf<Part>(),
                       [&](std::string_view name, auto member, FieldRule rule = FieldRule::none) {
                           if (const Json field = (*this)[name]) {
                               read_value(field, part.*member, rule);
                           }
                       });
    }

    /// The fields that nobody asked for, each with a warning. Call it last.
    Extras unknown();

private:
    Json object_;
    SceneReading& reading_;
    std::vector<std::string_view> given_;
    std::vector<std::string_view> known_;
};

}  // namespace keyline
