// The two forms of a glTF's `uri`: data written out in place, and the name of a file.
#pragma once

#include <string>
#include <string_view>

#include <keyline/base/slice.hpp>

namespace keyline {

bool is_data_uri(std::string_view uri);
/// Takes either base64 alphabet, with or without padding and line breaks. Throws an Error if the
/// data is damaged.
Bytes decode_data_uri(std::string_view uri);
std::string encode_data_uri(std::string_view bytes);

/// Turns `%20` into a space and so on. A `%` that starts no escape stays, and so does `+`.
std::string percent_decode(std::string_view text);
/// Escapes all but letters, digits, `/` and `-._~`.
std::string percent_encode(std::string_view text);

}  // namespace keyline
