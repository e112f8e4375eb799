#include <keyline/io/scene_file/field_writer.hpp>

#include <cmath>

#include <fmt/core.h>

#include <keyline/base/limits.hpp>

namespace keyline {
namespace {

constexpr std::size_t longest_line = 100;

std::string joined(const std::vector<std::string>& items, std::string_view between) {
    std::string text;
    for (const std::string& item : items) {
        text += text.empty() ? "" : between;
        text += item;
    }
    return text;
}

std::string indented_lines(const std::vector<std::string>& items) {
    std::string text = "\n  ";
    for (const char c : joined(items, ",\n")) {
        text += c;
        if (c == '\n') {
            text += "  ";
        }
    }
    return text + "\n";
}

/// `#rrggbb` if that reads back as exactly this colour.
std::optional<std::string> hex_text(const Vec4& color) {
    const Vec4 bytes = glm::round(Vec4(linear_to_srgb(color), color.a) * 255.0);
    if (bytes != glm::clamp(bytes, 0.0, 255.0) ||
        Vec4(srgb_to_linear(Vec3(bytes) / 255.0), bytes.a / 255) != color) {
        return std::nullopt;
    }
    std::string text = "#";
    for (int i = 0; i < (color.a == 1 ? 3 : 4); ++i) {
        text += fmt::format("{:02x}", static_cast<int>(bytes[i]));
    }
    return json_quote(text);
}

}  // namespace

std::string value_text(bool value, FieldRule /*rule*/) {
    return value ? "true" : "false";
}

std::string value_text(int value, FieldRule /*rule*/) {
    return std::to_string(value);
}

std::string value_text(double value, FieldRule rule) {
    if (std::isnan(value) || std::abs(value) > limits::magnitude ||
        (rule == FieldRule::positive && value <= 0)) {
        throw Error(fmt::format("the number {:g} is out of range for a scene file", value));
    }
    return json_number(value);
}

std::string value_text(const std::string& value, FieldRule /*rule*/) {
    return json_quote(value);
}

std::string value_text(const Vec3& value, FieldRule rule) {
    const auto hex = rule == FieldRule::color ? hex_text({value, 1}) : std::nullopt;
    return hex ? *hex : value_text(std::vector{value.x, value.y, value.z});
}

std::string value_text(const Vec4& value, FieldRule rule) {
    const auto hex = rule == FieldRule::color ? hex_text(value) : std::nullopt;
    return hex ? *hex : value_text(std::vector{value.x, value.y, value.z, value.w});
}

std::string value_text(const Quat& value, FieldRule rule) {
    // A glTF may hold four zeros, which play as no turn, and which a scene file refuses.
    return value_text(xyzw(xyzw(value) == Vec4(0) ? no_rotation : value), rule);
}

std::string row_text(const std::vector<std::string>& items) {
    return "[" + joined(items, ", ") + "]";
}

std::string column_text(const std::vector<std::string>& items) {
    return items.empty() ? "[]" : "[" + indented_lines(items) + "]";
}

void FieldWriter::add(std::string_view name, const std::string& text) {
    if (!text.empty()) {
        fields_.push_back(fmt::format("\"{}\": {}", name, text));
    }
}

void FieldWriter::add_column(std::string_view name, const std::vector<std::string>& items) {
    if (!items.empty()) {
        add(name, column_text(items));
    }
}

void FieldWriter::add_unknown(const Extras& extras) {
    if (extras->size() > 2) {
        fields_.push_back(extras->substr(1, extras->size() - 2));
    }
}

std::string FieldWriter::one_line() const {
    return "{" + joined(fields_, ", ") + "}";
}

std::string FieldWriter::text() const {
    std::size_t length = 0;
    for (const std::string& field : fields_) {
        length += field.find('\n') == std::string::npos ? field.size() + 2 : longest_line + 1;
    }
    return length <= longest_line ? one_line() : "{" + indented_lines(fields_) + "}";
}

}  // namespace keyline
