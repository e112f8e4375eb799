#include <keyline/io/gltf/uri.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <vector>

#include <fmt/core.h>

#include <keyline/base/error.hpp>
#include <keyline/base/text.hpp>

namespace keyline {
namespace {

constexpr std::string_view base64_digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
constexpr std::uint8_t base64_filler = 64;
constexpr std::uint8_t base64_fault = 65;

constexpr std::array<std::uint8_t, 256> base64_values = [] {
    std::array<std::uint8_t, 256> values{};
    values.fill(base64_fault);
    for (std::size_t value = 0; value < base64_digits.size(); ++value) {
        values[static_cast<unsigned char>(base64_digits[value])] = static_cast<std::uint8_t>(value);
    }
    values['-'] = values['+'];
    values['_'] = values['/'];
    for (const char filler : std::string_view("= \t\r\n")) {
        values[static_cast<unsigned char>(filler)] = base64_filler;
    }
    return values;
}();

std::vector<unsigned char> decode_base64(std::string_view text) {
    std::vector<unsigned char> bytes;
    bytes.reserve(text.size() / 4 * 3 + 3);
    std::uint32_t waiting = 0;
    int bits = 0;
    for (const char digit : text) {
        const std::uint8_t value = base64_values[static_cast<unsigned char>(digit)];
        if (value == base64_fault) {
            throw Error("the embedded data is not valid base64");
        }
        if (value == base64_filler) {
            continue;
        }
        waiting = (waiting & 0xFFFF) << 6 | value;
        bits += 6;
        if (bits >= 8) {
            bits -= 8;
            bytes.push_back(static_cast<unsigned char>(waiting >> bits));
        }
    }
    return bytes;
}

}  // namespace

bool is_data_uri(std::string_view uri) {
    return lower_case(uri.substr(0, 5)) == "data:";
}

Bytes decode_data_uri(std::string_view uri) {
    const std::size_t comma = uri.find(',');
    if (comma == std::string_view::npos) {
        throw Error("the embedded data has no comma after its type");
    }
    std::string_view data = uri.substr(comma + 1);
    std::string unescaped;
    if (data.find('%') != std::string_view::npos) {
        unescaped = percent_decode(data);
        data = unescaped;
    }
    return Bytes(lower_case(uri.substr(0, comma)).ends_with(";base64")
                     ? decode_base64(data)
                     : std::vector<unsigned char>(data.begin(), data.end()));
}

std::string encode_data_uri(std::string_view bytes) {
    std::string uri = "data:application/octet-stream;base64,";
    uri.reserve(uri.size() + bytes.size() / 3 * 4 + 4);
    for (std::size_t start = 0; start < bytes.size(); start += 3) {
        const std::size_t count = std::min<std::size_t>(3, bytes.size() - start);
        std::uint32_t group = 0;
        for (std::size_t i = 0; i < 3; ++i) {
            group = group << 8 | (i < count ? static_cast<unsigned char>(bytes[start + i]) : 0U);
        }
        for (std::size_t i = 0; i < 4; ++i) {
            uri += i <= count ? base64_digits[(group >> (18 - 6 * i)) & 63] : '=';
        }
    }
    return uri;
}

std::string percent_decode(std::string_view text) {
    std::string plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        unsigned char code = 0;
        const char* digits = &text[at] + 1;
        if (text[at] == '%' && at + 2 < text.size() &&
            std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2) {
            plain += static_cast<char>(code);
            at += 2;
        } else {
            plain += text[at];
        }
    }
    return plain;
}

std::string percent_encode(std::string_view text) {
    std::string escaped;
    for (const char c : text) {
        const auto code = static_cast<unsigned char>(c);
        if ((base64_values[code] < base64_filler && c != '+') || c == '.' || c == '~') {
            escaped += c;
        } else {
            escaped += fmt::format("%{:02X}", code);
        }
    }
    return escaped;
}

}  // namespace keyline
