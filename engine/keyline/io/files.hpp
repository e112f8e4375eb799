// The only code that reads or writes whole files.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include <keyline/base/error.hpp>
#include <keyline/base/slice.hpp>

namespace keyline {

/// Throws an Error naming the file if it is not a regular file, is too large, or cannot be read.
Bytes read_file(const std::filesystem::path& file, const Progress& progress = {});

/// Writes a temporary file, syncs it and renames it, so that `file` is always whole, old or new.
/// Follows a symbolic link and keeps the old file's permissions. Throws an Error naming the cause.
void write_file(const std::filesystem::path& file, std::string_view content);

/// Text as people save it (UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252),
/// as UTF-8.
std::string decode_text(std::span<const unsigned char> bytes);

/// The file that `reference` names, as written in a file in `folder`; backslashes are separators.
/// The result is absolute. Throws an Error if it is a network address.
std::filesystem::path resolve_reference(const std::filesystem::path& folder,
                                        std::string_view reference);

/// The progress of a step that takes a job from one fraction to another. `whole` must outlive it.
inline Progress part_of(const Progress& whole, double from, double to) {
    return [&whole, from, to](double done) { report(whole, from + (to - from) * done); };
}

inline std::string_view as_text(std::span<const unsigned char> bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace keyline
