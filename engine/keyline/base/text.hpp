#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace keyline {

/// The code points of UTF-8 text. A byte that is not valid becomes U+FFFD.
std::u32string decode_utf8(std::string_view text);
void append_utf8(std::string& text, char32_t code);
bool is_utf8(std::string_view text);

/// `text` made safe for a terminal: control characters and invalid bytes become `\x1b` and the
/// like.
std::string printable(std::string_view text);

/// Lowers ASCII letters only, whatever the locale.
std::string lower_case(std::string_view text);

/// Where `word` stands among `words`, in any letter case.
std::optional<std::size_t> find_word(std::string_view word,
                                     std::span<const std::string_view> words);

/// The one of `words` that the fewest typing slips turn into `word`; empty if there are none.
std::string_view nearest_word(std::string_view word, std::span<const std::string_view> words);

/// A finite number that makes up the whole of `text`, with a decimal point whatever the locale.
std::optional<double> parse_number(std::string_view text);

}  // namespace keyline
