#include <keyline/io/gltf/read/reader.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <system_error>

#include <fmt/core.h>

#include <keyline/base/limits.hpp>
#include <keyline/io/files.hpp>
#include <keyline/io/gltf/uri.hpp>

namespace keyline {
namespace {

constexpr std::size_t most_gltf_warnings = 50;
/// Each is an exception, which takes a thousand times as long as the few bytes that can cause it.
constexpr std::size_t most_gltf_faults = 200'000;

/// A few bytes can claim gigabytes of sparse or compressed data. Real files decode to some tens
/// of times their size, so a file is allowed this much and a thousand times its size.
constexpr std::size_t free_decoded_bytes = std::size_t{128} << 20;
constexpr std::size_t most_expansion = 1000;

/// In a list of small items, progress is reported this often.
constexpr std::size_t reports_a_stage = 200;

}  // namespace

GltfReader::GltfReader(Json root, const std::filesystem::path& file, std::size_t file_bytes,
                       Warnings& warnings, Progress progress)
    : root_(root),
      folder_(resolve_reference(file.parent_path(), "")),
      warnings_(warnings),
      progress_(std::move(progress)),
      input_bytes_(file_bytes) {}

void GltfReader::warn(Json place, const std::string& cause) {
    if (causes_.size() < most_gltf_warnings && causes_.insert(cause).second) {
        warnings_.push_back(place.message(cause));
    }
}

void GltfReader::forgive(const Error& error, std::string_view outcome) {
    if (dynamic_cast<const OverLimit*>(&error) != nullptr) {
        throw OverLimit(error.message());
    }
    Message message = error.message();
    if (++faults_ > most_gltf_faults) {
        message.cause += fmt::format("; the file has over {} such faults", most_gltf_faults);
        throw OverLimit(message);
    }
    message.cause += fmt::format("; {}", outcome);
    if (causes_.size() < most_gltf_warnings && causes_.insert(message.cause).second) {
        warnings_.push_back(std::move(message));
    }
}

std::string GltfReader::name(Json object) {
    const Json name = object["name"];
    if (name && !name.is_string()) {
        warn(name, "a name should be text in quotes");
        return name.is_number() ? name.text() : "";
    }
    return std::string(name.string(""));
}

bool GltfReader::flag(Json value) {
    if (value && !value.is_boolean()) {
        warn(value, "expected true or false");
        return value.is_number() && value.number() != 0;
    }
    return value.boolean(false);
}

double GltfReader::number(Json value, double fallback) {
    if (value && !value.is_number()) {
        warn(value, "expected a number; the default is used");
        return fallback;
    }
    return std::clamp(value.number(fallback), -limits::magnitude, limits::magnitude);
}

void GltfReader::numbers(Json value, std::span<double> out) {
    if (!value) {
        return;
    }
    if (!value.is_array() || value.size() != out.size()) {
        warn(value, fmt::format("expected a list of {} numbers", out.size()));
    }
    for (std::size_t i = 0; value.is_array() && i < std::min(value.size(), out.size()); ++i) {
        out[i] = number(value[i], out[i]);
    }
}

void GltfReader::allow(Json place, std::size_t count, std::size_t item_bytes) {
    const std::size_t most =
        std::min(limits::decoded_bytes, free_decoded_bytes + most_expansion * input_bytes_);
    if (item_bytes != 0 && count > (most - decoded_bytes_) / item_bytes) {
        throw OverLimit(place.message(fmt::format(
            "decoding this would pass the limit of {} bytes for a file of this size", most)));
    }
    decoded_bytes_ += count * item_bytes;
}

void GltfReader::enforce(Json place, std::size_t count, std::size_t limit, std::string_view what) {
    try {
        limits::enforce(count, limit, what);
    } catch (const Error& error) {
        throw OverLimit(place.message(error.message().cause));
    }
}

std::filesystem::path GltfReader::locate(std::string_view uri) const {
    // Many exporters do not escape names, and some leave in a path of the machine that they ran on.
    const std::string decoded = percent_decode(uri);
    const bool rooted = decoded.starts_with('/') || decoded.find(':') != std::string::npos;
    const std::array names{decoded, std::string(uri),
                           rooted ? decoded.substr(decoded.find_last_of("/\\") + 1) : decoded};
    std::error_code error;
    for (const std::string& name : names) {
        if (auto file = resolve_reference(folder_, name); std::filesystem::exists(file, error)) {
            const std::filesystem::path real = std::filesystem::canonical(file, error);
            return error ? file : real;
        }
    }
    return resolve_reference(folder_, decoded);
}

GltfResource GltfReader::fetch(Json uri) {
    const std::string_view text = uri.string();
    GltfResource resource;
    try {
        if (is_data_uri(text)) {
            return {decode_data_uri(text)};
        }
        resource.file = locate(text);
        if (!files_.contains(resource.file)) {
            const Bytes bytes = read_file(resource.file, [&](double) { report(progress_, done_); });
            input_bytes_ += bytes.size();
            files_.emplace(resource.file, bytes);
        }
    } catch (const Error& error) {
        const Message& message = error.message();
        uri.fail(message.file.empty() ? message.cause
                                      : fmt::format("\"{}\" {}", text, message.cause));
    }
    enforce(uri, input_bytes_, 2 * limits::file_bytes, "bytes in the files of one model");
    resource.bytes = files_.at(resource.file);
    resource.outside = !resource.file.native().starts_with(folder_.native());
    return resource;
}

void GltfReader::tick(std::size_t index, std::size_t count) {
    if (index % (count / reports_a_stage + 1) == 0) {
        done_ = std::lerp(stage_start_, stage_end_,
                          static_cast<double>(index) / static_cast<double>(count));
        report(progress_, done_);
    }
}

void GltfReader::begin_stage(double end) {
    stage_start_ = std::exchange(stage_end_, end);
    tick(0, 1);
}

}  // namespace keyline
