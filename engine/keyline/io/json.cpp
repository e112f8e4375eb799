#include <keyline/io/json.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <keyline/base/text.hpp>
#include <keyline/io/json_parser.hpp>

namespace keyline {
namespace {

/// The largest whole number that a double holds exactly.
constexpr double largest_whole = 0x1p53;

const JsonValue* first_item(const JsonValue* holder) {
    return &holder->front();
}

/// The limit on nesting bounds the recursion.
void find_holders(const JsonValue& from, std::vector<const JsonValue*>& holders) {
    if (from.is_structured() && !from.empty()) {
        holders.push_back(&from);
        for (const JsonValue& item : from) {
            find_holders(item, holders);
        }
    }
}

std::string step_to(const JsonValue* item, const JsonValue* holder) {
    if (holder->is_array()) {
        return fmt::format("[{}]", item - first_item(holder));
    }
    const auto address = [](const auto& member) { return &member.second; };
    return "." + std::ranges::lower_bound(holder->get_ref<const JsonValue::object_t&>(), item, {},
                                          address)
                     ->first;
}

std::string describe(const JsonValue& value) {
    constexpr std::size_t longest_quoted = 40;
    if (value.is_structured()) {
        return value.is_array() ? fmt::format("a list of {}", value.size()) : "an object";
    }
    const std::string text = value.dump();
    return text.size() <= longest_quoted ? text : "a long text";
}

}  // namespace

Json::operator bool() const {
    return !missing_ && !value_->is_null();
}

bool Json::is_boolean() const {
    return !missing_ && value_->is_boolean();
}

bool Json::is_number() const {
    return !missing_ && value_->is_number();
}

bool Json::is_string() const {
    return !missing_ && value_->is_string();
}

bool Json::is_array() const {
    return !missing_ && value_->is_array();
}

bool Json::is_object() const {
    return !missing_ && value_->is_object();
}

Json Json::operator[](std::string_view name) const {
    if (is_object()) {
        for (const auto& [key, member] : value_->get_ref<const JsonValue::object_t&>()) {
            if (key == name) {
                return {document_, &member};
            }
        }
    } else if (*this) {
        wrong_type("an object");
    }
    return {document_, value_, true};
}

Json Json::at(std::string_view name) const {
    const Json member = (*this)[name];
    if (!member) {
        fail(fmt::format("\"{}\" is missing", name));
    }
    return member;
}

std::vector<std::string_view> Json::names() const {
    std::vector<std::string_view> names;
    if (is_object()) {
        for (const auto& member : value_->get_ref<const JsonValue::object_t&>()) {
            names.emplace_back(member.first);
        }
    } else if (*this) {
        wrong_type("an object");
    }
    return names;
}

Json Json::member(std::size_t position) const {
    const auto& members = value_->get_ref<const JsonValue::object_t&>();
    return {document_, &(members.begin() + static_cast<std::ptrdiff_t>(position))->second};
}

std::size_t Json::size() const {
    if (*this && !is_array()) {
        wrong_type("a list");
    }
    return is_array() ? value_->size() : 0;
}

Json Json::operator[](std::size_t index) const {
    if (index >= size()) {
        wrong_type(fmt::format("a list of at least {}", index + 1));
    }
    return {document_, &(*value_)[index]};
}

double Json::number() const {
    if (!is_number()) {
        wrong_type("a number");
    }
    return value_->get<double>();
}

double Json::number(double fallback) const {
    return *this ? number() : fallback;
}

std::size_t Json::whole() const {
    const double value = is_number() ? number() : -1;
    if (value < 0 || value > largest_whole || value != std::floor(value)) {
        wrong_type("a whole number, 0 or more");
    }
    return static_cast<std::size_t>(value);
}

std::size_t Json::whole(std::size_t fallback) const {
    return *this ? whole() : fallback;
}

std::uint32_t Json::index(std::size_t count, std::string_view what) const {
    const std::size_t value = whole();
    if (value >= count) {
        fail(fmt::format("index {} is out of range: the number of {} is {}", value, what, count));
    }
    return static_cast<std::uint32_t>(value);
}

bool Json::boolean(bool fallback) const {
    if (*this && !is_boolean()) {
        wrong_type("true or false");
    }
    return *this ? value_->get<bool>() : fallback;
}

std::string_view Json::string() const {
    if (!is_string()) {
        wrong_type("text in quotes");
    }
    return value_->get_ref<const std::string&>();
}

std::string_view Json::string(std::string_view fallback) const {
    return *this ? string() : fallback;
}

void Json::numbers(std::span<double> out) const {
    if (!*this) {
        return;
    }
    if (!is_array() || size() != out.size()) {
        wrong_type(fmt::format("a list of {} numbers", out.size()));
    }
    for (std::size_t i = 0; i < out.size(); ++i) {
        out[i] = (*this)[i].number();
    }
}

std::vector<double> Json::numbers() const {
    std::vector<double> all(size());
    numbers(all);
    return all;
}

std::size_t Json::word(std::span<const std::string_view> words) const {
    const std::string_view given = string();
    if (const auto index = find_word(given, words)) {
        return *index;
    }
    std::string choices;
    for (const std::string_view choice : words) {
        choices += fmt::format("{}{}", choices.empty() ? "" : ", ", choice);
    }
    fail(fmt::format("\"{}\" is not known; the nearest is \"{}\" (of {})", given,
                     nearest_word(given, words), choices));
}

std::string Json::text() const {
    return missing_ ? "null" : value_->dump();
}

Message Json::message(std::string cause) const {
    if (document_ == nullptr) {
        return {.cause = std::move(cause)};
    }
    return {document_->file(), document_->path_to(value_), std::move(cause)};
}

void Json::fail(std::string cause) const {
    throw Error(message(std::move(cause)));
}

void Json::wrong_type(std::string_view wanted) const {
    fail(missing_ ? fmt::format("a field is missing that should be {}", wanted)
                  : fmt::format("expected {}, found {}", wanted, describe(*value_)));
}

JsonDocument::JsonDocument(std::string_view text, std::string file, const Progress& progress)
    : root_(std::make_unique<JsonValue>()), file_(std::move(file)) {
    try {
        has_comments_ = parse_json(text, *root_, progress).had_comments;
    } catch (const Error& error) {
        throw error.in_file(file_);
    }
}

JsonDocument::~JsonDocument() = default;

// The items of a list or an object lie side by side, so a value's address tells which holds it.
std::string JsonDocument::path_to(const JsonValue* value) const {
    if (holders_.empty()) {
        find_holders(*root_, holders_);
        std::ranges::sort(holders_, {}, first_item);
    }
    std::string path;
    while (value != root_.get()) {
        const JsonValue* holder =
            *std::prev(std::ranges::upper_bound(holders_, value, {}, first_item));
        path.insert(0, step_to(value, holder));
        value = holder;
    }
    return path.substr(path.starts_with('.') ? 1 : 0);
}

std::string json_quote(std::string_view text) {
    std::string quoted = "\"";
    for (const char32_t code : decode_utf8(text)) {
        if (code == '"' || code == '\\') {
            quoted += {'\\', static_cast<char>(code)};
        } else if (code == '\n') {
            quoted += "\\n";
        } else if (code < 0x20 || (code >= 0x7F && code < 0xA0)) {
            quoted += fmt::format("\\u{:04x}", unsigned{code});
        } else {
            append_utf8(quoted, code);
        }
    }
    return quoted + '"';
}

std::string json_number(double value) {
    if (!std::isfinite(value)) {
        return "null";
    }
    std::array<char, 32> digits{};
    // Adding zero turns -0 into 0.
    return {digits.data(),
            std::to_chars(digits.data(), digits.data() + digits.size(), value + 0.0).ptr};
}

}  // namespace keyline
