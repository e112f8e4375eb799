// Reading JSON with errors that say where. Only json.cpp and the writers include the JSON library
// itself, which is slow to compile.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include <keyline/base/error.hpp>
#include <keyline/base/words.hpp>

namespace keyline {

using JsonValue = nlohmann::ordered_json;

class JsonDocument;

/// A value in a JsonDocument, or one that is absent; `null` counts as absent. It is small, so pass
/// it by value. A getter throws an Error that names the JSON path if the value is of another type,
/// or is absent and has no fallback.
class Json {
public:
    class Iterator {
    public:
        Iterator(const Json* list, std::size_t index) : list_(list), index_(index) {}
        Json operator*() const { return (*list_)[index_]; }
        Iterator& operator++() {
            ++index_;
            return *this;
        }
        bool operator==(const Iterator&) const = default;

    private:
        const Json* list_;
        std::size_t index_;
    };

    /// Absent.
    Json() = default;

    explicit operator bool() const;
    [[nodiscard]] bool is_boolean() const;
    [[nodiscard]] bool is_number() const;
    [[nodiscard]] bool is_string() const;
    [[nodiscard]] bool is_array() const;
    [[nodiscard]] bool is_object() const;

    /// An object's member, which may be absent, as are all members of an absent value.
    Json operator[](std::string_view name) const;
    /// An object's member, which must be there.
    [[nodiscard]] Json at(std::string_view name) const;
    /// An object's member names, in file order.
    [[nodiscard]] std::vector<std::string_view> names() const;
    /// The member that has `names()[position]`.
    [[nodiscard]] Json member(std::size_t position) const;

    /// An array's items. An absent value has none.
    [[nodiscard]] std::size_t size() const;
    Json operator[](std::size_t index) const;
    [[nodiscard]] Iterator begin() const { return {this, 0}; }
    [[nodiscard]] Iterator end() const { return {this, size()}; }

    [[nodiscard]] double number() const;
    [[nodiscard]] double number(double fallback) const;
    /// A whole number from 0 to 2^53; `3.0` will do.
    [[nodiscard]] std::size_t whole() const;
    [[nodiscard]] std::size_t whole(std::size_t fallback) const;
    /// A whole number below `count`, which is how many `what` (such as "accessors") there are.
    [[nodiscard]] std::uint32_t index(std::size_t count, std::string_view what) const;
    [[nodiscard]] bool boolean(bool fallback) const;
    [[nodiscard]] std::string_view string() const;
    [[nodiscard]] std::string_view string(std::string_view fallback) const;
    /// Fills `out` from an array of just that many numbers, or leaves it if the value is absent.
    void numbers(std::span<double> out) const;
    [[nodiscard]] std::vector<double> numbers() const;

    /// Which of `words` the string is, in any letter case. The error names the nearest.
    [[nodiscard]] std::size_t word(std::span<const std::string_view> words) const;
    template <class Enum>
    [[nodiscard]] Enum word_or(Enum fallback) const {
        return *this ? static_cast<Enum>(word(words_for<Enum>)) : fallback;
    }

    /// The value as compact JSON text.
    [[nodiscard]] std::string text() const;
    /// The value itself, which must not be absent.
    [[nodiscard]] const JsonValue& value() const { return *value_; }

    /// `cause` at this value's path. The first call indexes the document, so this is for errors
    /// and warnings only.
    [[nodiscard]] Message message(std::string cause) const;
    [[noreturn]] void fail(std::string cause) const;

private:
    friend class JsonDocument;
    Json(const JsonDocument* document, const JsonValue* value, bool missing = false)
        : document_(document), value_(value), missing_(missing) {}

    [[noreturn]] void wrong_type(std::string_view wanted) const;

    const JsonDocument* document_ = nullptr;
    const JsonValue* value_ = nullptr;  ///< if `missing_`, the object that lacks it
    bool missing_ = true;
};

/// About how much of reading a file is the parsing of its JSON.
inline constexpr double parsing_share = 0.5;

/// Parsed JSON. Comments and trailing commas are allowed.
class JsonDocument {
public:
    /// `text` is UTF-8, and `file` is for messages. Throws an Error naming the line and column of
    /// a syntax error, or the limit on nesting.
    JsonDocument(std::string_view text, std::string file, const Progress& progress = {});
    ~JsonDocument();
    JsonDocument(const JsonDocument&) = delete;
    JsonDocument& operator=(const JsonDocument&) = delete;

    [[nodiscard]] Json root() const { return {this, root_.get()}; }
    /// The tree itself, for a writer to patch.
    [[nodiscard]] JsonValue& tree() {
        holders_.clear();
        return *root_;
    }
    [[nodiscard]] const std::string& file() const { return file_; }
    [[nodiscard]] bool has_comments() const { return has_comments_; }
    /// The way to a value of the tree, such as `nodes[2].path`.
    [[nodiscard]] std::string path_to(const JsonValue* value) const;

private:
    /// The lists and objects that have items, by the address of their first; made when needed.
    mutable std::vector<const JsonValue*> holders_;
    std::unique_ptr<JsonValue> root_;
    std::string file_;
    bool has_comments_ = false;
};

/// `text` as a JSON string, with its quotes. Control characters are escaped.
std::string json_quote(std::string_view text);
/// The shortest text that reads back as exactly this number. JSON has no NaN or infinity: they
/// are written as `null`.
std::string json_number(double value);

}  // namespace keyline
