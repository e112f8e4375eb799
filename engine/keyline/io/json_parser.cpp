// The JSON library checks the syntax. Around it: a first pass that blanks what hand-written files
// add (comments and trailing commas) and limits nesting, and a tree builder that sizes each object
// once. The library's own builder copies an ordered object's whole subtree each time that it grows.
#include <keyline/io/json_parser.hpp>

#include <algorithm>
#include <iterator>
#include <string>
#include <unordered_set>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <keyline/base/limits.hpp>
#include <keyline/base/text.hpp>

namespace keyline {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

[[noreturn]] void fail_at(std::string_view text, std::size_t offset, std::string cause) {
    const std::string_view before = text.substr(0, offset);
    const std::size_t column = decode_utf8(before.substr(before.rfind('\n') + 1)).size() + 1;
    throw Error(Message{
        .place = fmt::format("line {}, column {}", std::ranges::count(before, '\n') + 1, column),
        .cause = std::move(cause)});
}

/// The offset of the quote that ends the string which starts at `start`.
std::size_t end_of_string(std::string_view text, std::size_t start) {
    std::size_t at = start + 1;
    while (at < text.size() && text[at] != '"') {
        at += text[at] == '\\' ? 2 : 1;
    }
    return at;
}

/// The offset after the comment that starts at `start`, or `start` if none does.
std::size_t end_of_comment(std::string_view text, std::size_t start) {
    if (text.substr(start).starts_with("//")) {
        return std::min(text.find_first_of("\r\n", start), text.size());
    }
    if (!text.substr(start).starts_with("/*")) {
        return start;
    }
    const std::size_t close = text.find("*/", start + 2);
    if (close == nowhere) {
        fail_at(text, start, "this comment is never closed");
    }
    return close + 2;
}

/// `text` with comments and trailing commas turned to spaces, or nothing if it has neither.
std::string blanked(std::string_view text, JsonStyle& style) {
    std::string copy;
    const auto blank = [&](std::size_t from, std::size_t to) {
        if (copy.empty()) {
            copy = text;
        }
        copy.replace(from, to - from, to - from, ' ');
    };
    std::size_t depth = 0;
    std::size_t comma = nowhere;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        if (c == '/' && end_of_comment(text, at) > at) {
            const std::size_t end = end_of_comment(text, at);
            blank(at, end);
            style.had_comments = true;
            at = end - 1;
            continue;
        }
        if (c == '"') {
            at = end_of_string(text, at);
        } else if (c == '[' || c == '{') {
            ++style.containers;
            if (++depth > limits::json_nesting) {
                fail_at(text, at,
                        fmt::format("lists and objects nest deeper than the limit of {}",
                                    limits::json_nesting));
            }
        } else if (c == ']' || c == '}') {
            depth -= depth > 0 ? 1 : 0;
            if (comma != nowhere) {
                blank(comma, comma + 1);
            }
        } else if (c == ' ' || c == '\n' || c == '\r' || c == '\t') {
            continue;
        }
        comma = c == ',' ? at : nowhere;
    }
    return copy;
}

/// The library's message without its error code and position, which we give in our own way.
std::string plain_cause(std::string_view what) {
    constexpr std::size_t longest = 200;
    for (const std::string_view lead : {" - ", "] "}) {
        if (const std::size_t at = what.find(lead); at != nowhere) {
            what.remove_prefix(at + lead.size());
            break;
        }
    }
    return fmt::format("not valid JSON: {}",
                       what.substr(0, std::min(what.find("; last read"), longest)));
}

/// The letters around `offset`, if they are how some programs print a number that is not finite.
std::string_view non_finite_word(std::string_view text, std::size_t offset) {
    constexpr std::string_view letters = "AaFfIiNnTtYy";
    const std::size_t start = text.substr(0, offset).find_last_not_of(letters) + 1;
    const std::string_view word =
        text.substr(start, text.find_first_not_of(letters, start) - start);
    return find_word(word, word_list("nan", "inf", "infinity")) ? word : "";
}

/// Takes the parser's events. Values wait on a stack until their list or object closes.
class TreeBuilder {
public:
    TreeBuilder(std::string_view text, std::size_t containers, const Progress& progress)
        : text_(text), containers_(containers), progress_(progress) {}

    JsonValue take() { return std::move(values_.back()); }

    bool null() { return add(nullptr); }
    bool boolean(bool value) { return add(value); }
    bool number_integer(JsonValue::number_integer_t value) { return add(value); }
    bool number_unsigned(JsonValue::number_unsigned_t value) { return add(value); }
    bool number_float(double value, const std::string& /*text*/) { return add(value); }
    bool string(const std::string& value) { return add(value); }
    static bool binary(const JsonValue::binary_t& /*value*/) { return false; }

    bool key(const std::string& name) {
        names_.push_back(name);
        return true;
    }

    bool start_array(std::size_t /*size*/) { return open(); }
    bool start_object(std::size_t /*size*/) { return open(); }

    bool end_array() {
        const auto first = values_.begin() + static_cast<std::ptrdiff_t>(starts_.back());
        return close(JsonValue::array_t(std::make_move_iterator(first),
                                        std::make_move_iterator(values_.end())));
    }

    bool end_object() {
        const std::size_t count = values_.size() - starts_.back();
        const std::span<std::string> names = std::span(names_).last(count);
        const std::vector<std::size_t> repeats = repeated(names);
        JsonValue::object_t members;
        members.reserve(count);
        for (std::size_t i = 0; i < count; ++i) {
            if (!std::ranges::binary_search(repeats, i)) {
                members.emplace_back(std::move(names[i]), std::move(values_[starts_.back() + i]));
            }
        }
        names_.resize(names_.size() - count);
        return close(std::move(members));
    }

    bool parse_error(std::size_t read, const std::string& /*token*/, const std::exception& error) {
        const std::size_t offset = std::min(read - 1, text_.size());
        const std::string_view word = non_finite_word(text_, offset);
        fail_at(
            text_, offset,
            word.empty()
                ? plain_cause(error.what())
                : fmt::format("not valid JSON: {} is not allowed; put a finite number in its place",
                              word));
    }

private:
    /// The indices, in order, of the names that come again later.
    static std::vector<std::size_t> repeated(std::span<const std::string> names) {
        constexpr std::size_t few = 16;  // comparing these pair by pair beats hashing them
        std::vector<std::size_t> repeats;
        std::unordered_set<std::string_view> seen;
        for (std::size_t i = names.size(); i-- > 0;) {
            if (names.size() <= few ? std::ranges::count(names.subspan(i + 1), names[i]) > 0
                                    : !seen.insert(names[i]).second) {
                repeats.push_back(i);
            }
        }
        std::ranges::reverse(repeats);
        return repeats;
    }

    bool add(JsonValue value) {
        values_.push_back(std::move(value));
        return true;
    }

    bool open() {
        constexpr std::size_t between_reports = 4096;
        if (++opened_ % between_reports == 0) {
            report(progress_, static_cast<double>(opened_) / static_cast<double>(containers_));
        }
        starts_.push_back(values_.size());
        return true;
    }

    bool close(JsonValue whole) {
        values_.resize(starts_.back());
        starts_.pop_back();
        return add(std::move(whole));
    }

    std::string_view text_;
    std::size_t containers_;
    std::size_t opened_ = 0;
    const Progress& progress_;
    std::vector<JsonValue> values_;
    std::vector<std::string> names_;
    std::vector<std::size_t> starts_;
};

}  // namespace

JsonStyle parse_json(std::string_view text, JsonValue& root, const Progress& progress) {
    JsonStyle style;
    const std::string copy = blanked(text, style);
    const std::string_view plain = copy.empty() ? text : copy;
    TreeBuilder builder(text, style.containers, progress);
    JsonValue::sax_parse(plain.begin(), plain.end(), &builder);
    root = builder.take();
    return style;
}

}  // namespace keyline
