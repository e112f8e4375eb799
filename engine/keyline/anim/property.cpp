#include <keyline/anim/property.hpp>

#include <charconv>
#include <optional>
#include <vector>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/base/text.hpp>

namespace keyline {
namespace {

/// The letters that name the numbers of a property; none where they go by no name.
std::string_view letters_of(Property property) {
    switch (property) {
        case Property::translation:
        case Property::rotation:
        case Property::scale:
            return "xyz";
        case Property::light_color:
        case Property::material_emissive:
            return "rgb";
        case Property::material_color:
            return "rgba";
        default:
            return {};
    }
}

std::optional<std::uint32_t> parse_index(std::string_view digits) {
    std::uint32_t index = 0;
    const auto [stop, fault] = std::from_chars(digits.data(), digits.data() + digits.size(), index);
    const bool whole = fault == std::errc() && stop == digits.data() + digits.size();
    return whole ? std::optional(index) : std::nullopt;
}

std::optional<Property> find_property(std::string_view word) {
    const auto index = find_word(word, words_for<Property>);
    return index ? std::optional(static_cast<Property>(*index)) : std::nullopt;
}

std::optional<PropertyComponent> find_component(std::string_view name) {
    if (const auto whole = find_property(name);
        whole && *whole != Property::weights && letters_of(*whole).empty()) {
        return PropertyComponent{*whole, 0};
    }
    const std::size_t dot = name.rfind('.');
    const auto property = find_property(name.substr(0, dot));
    if (dot == std::string_view::npos || !property) {
        return std::nullopt;
    }
    const std::string last = lower_case(name.substr(dot + 1));
    if (*property == Property::weights) {
        const auto index = parse_index(last);
        return index ? std::optional(PropertyComponent{*property, *index}) : std::nullopt;
    }
    const std::size_t letter = letters_of(*property).find(last);
    if (last.size() != 1 || letter == std::string_view::npos) {
        return std::nullopt;
    }
    return PropertyComponent{*property, static_cast<std::uint32_t>(letter)};
}

std::string nearest_name(std::string_view name) {
    std::vector<std::string> names;
    for (std::size_t index = 0; index < words_for<Property>.size(); ++index) {
        const auto property = static_cast<Property>(index);
        std::uint32_t component = 0;
        do {
            names.push_back(property_name(property, component));
        } while (++component < letters_of(property).size());
    }
    const std::vector<std::string_view> words(names.begin(), names.end());
    return std::string(nearest_word(name, words));
}

}  // namespace

PropertyGroup group_of(Property property) {
    if (property >= Property::material_color) {
        return PropertyGroup::material;
    }
    if (property >= Property::light_intensity) {
        return PropertyGroup::light;
    }
    if (property >= Property::camera_focal_length) {
        return PropertyGroup::camera;
    }
    if (property == Property::path_reveal) {
        return PropertyGroup::path;
    }
    if (property >= Property::follow_progress) {
        return PropertyGroup::follow;
    }
    return property == Property::weights ? PropertyGroup::weights : PropertyGroup::transform;
}

std::uint32_t width_of(Property property) {
    if (property == Property::weights) {
        return 0;
    }
    if (property == Property::quaternion) {
        return 4;
    }
    const std::string_view letters = letters_of(property);
    return letters.empty() ? 1 : static_cast<std::uint32_t>(letters.size());
}

std::string property_name(Property property, std::uint32_t component) {
    if (property == Property::weights) {
        return fmt::format("weights.{}", component);
    }
    const std::string_view letters = letters_of(property);
    return component < letters.size() ? fmt::format("{}.{}", word_for(property), letters[component])
                                      : std::string(word_for(property));
}

PropertyComponent parse_property(std::string_view name) {
    if (const auto found = find_component(name)) {
        return *found;
    }
    throw Error(
        fmt::format(R"(unknown property "{}"; did you mean "{}"?)", name, nearest_name(name)));
}

}  // namespace keyline
