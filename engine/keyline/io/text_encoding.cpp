// The body of `decode_text`, which files.hpp declares.
#include <keyline/io/files.hpp>

#include <keyline/base/text.hpp>

namespace keyline {
namespace {

constexpr char32_t replacement = 0xFFFD;

/// Windows-1252 is Latin-1, but for these at 0x80 to 0x9F.
constexpr std::u32string_view windows_extras =
    U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
static_assert(windows_extras.size() == 32);

std::string from_windows_1252(std::span<const unsigned char> bytes) {
    std::string text;
    for (const unsigned char byte : bytes) {
        append_utf8(text, byte >= 0x80 && byte < 0xA0 ? windows_extras[byte - 0x80U] : byte);
    }
    return text;
}

/// What is not valid UTF-8 is either Windows-1252, in which a valid sequence is a rare accident, or
/// UTF-8 with a few such bytes pasted in. The commoner kind of character decides.
std::string from_mixed(std::span<const unsigned char> bytes) {
    std::string text;
    std::size_t sequences = 0;
    std::size_t strays = 0;
    std::size_t at = 0;
    for (const char32_t code : decode_utf8(as_text(bytes))) {
        std::string valid;
        append_utf8(valid, code);
        const bool stray = !as_text(bytes).substr(at).starts_with(valid);
        text += stray ? from_windows_1252(bytes.subspan(at, 1)) : valid;
        at += stray ? 1 : valid.size();
        (stray ? strays : sequences) += code >= 0x80 ? 1 : 0;
    }
    return sequences >= strays ? text : from_windows_1252(bytes);
}

std::string from_utf16(std::span<const unsigned char> bytes, bool big_endian) {
    const auto unit = [&](std::size_t index) -> char32_t {
        const char32_t first = bytes[2 * index];
        const char32_t second = bytes[2 * index + 1];
        return big_endian ? first << 8 | second : second << 8 | first;
    };
    std::string text;
    const std::size_t count = bytes.size() / 2;
    for (std::size_t i = 0; i < count; ++i) {
        char32_t code = unit(i);
        if ((code & 0xFC00) == 0xD800 && i + 1 < count && (unit(i + 1) & 0xFC00) == 0xDC00) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (unit(++i) & 0x3FF));
        } else if ((code & 0xF800) == 0xD800) {
            code = replacement;
        }
        append_utf8(text, code);
    }
    return text;
}

std::string to_utf8(std::span<const unsigned char> bytes) {
    const std::string_view raw = as_text(bytes);
    // JSON starts with an ASCII character, so UTF-16 with no mark shows by where its zero byte is.
    if (raw.starts_with("\xFF\xFE") || (raw.size() > 1 && raw[0] != 0 && raw[1] == 0)) {
        return from_utf16(bytes, false);
    }
    if (raw.starts_with("\xFE\xFF") || (raw.size() > 1 && raw[0] == 0 && raw[1] != 0)) {
        return from_utf16(bytes, true);
    }
    return is_utf8(raw) ? std::string(raw) : from_mixed(bytes);
}

}  // namespace

std::string decode_text(std::span<const unsigned char> bytes) {
    constexpr std::string_view mark = "\xEF\xBB\xBF";
    std::string text = to_utf8(bytes.subspan(as_text(bytes).starts_with(mark) ? mark.size() : 0));
    while (text.starts_with(mark)) {
        text.erase(0, mark.size());
    }
    return text;
}

}  // namespace keyline
