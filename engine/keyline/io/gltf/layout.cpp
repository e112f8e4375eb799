#include <keyline/io/gltf/layout.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include <fmt/core.h>

#include <keyline/base/limits.hpp>
#include <keyline/io/files.hpp>

namespace keyline {
namespace {

static_assert(std::endian::native == std::endian::little, "glTF's numbers are used where they lie");

constexpr std::size_t glb_header_bytes = 12;
constexpr std::size_t chunk_header_bytes = 8;
constexpr std::string_view json_chunk = "JSON";
constexpr std::string_view binary_chunk{"BIN\0", 4};

constexpr auto element_types = word_list("SCALAR", "VEC2", "VEC3", "VEC4", "MAT2", "MAT3", "MAT4");
constexpr std::array<std::uint32_t, element_types.size()> element_widths{1, 2, 3, 4, 4, 9, 16};

std::size_t glb_number(const Bytes& content, std::size_t offset) {
    std::uint32_t number = 0;
    std::memcpy(&number, content.data() + offset, sizeof number);
    return number;
}

void append_glb_number(std::string& out, std::size_t number) {
    const auto bytes = std::bit_cast<std::array<char, 4>>(static_cast<std::uint32_t>(number));
    out.append(bytes.begin(), bytes.end());
}

void append_chunk(std::string& out, std::string_view type, std::string_view data, char padding) {
    append_glb_number(out, padded_to_four(data.size()));
    out += type;
    out += data;
    out.resize(padded_to_four(out.size()), padding);
}

/// Takes the chunk at the start of `rest` off it, if that is of this type.
Bytes take_chunk(Bytes& rest, std::string_view type) {
    if (rest.size() < chunk_header_bytes || as_text(rest.span()).substr(4, 4) != type) {
        return {};
    }
    const std::size_t size = glb_number(rest, 0);
    const std::size_t left = rest.size() - chunk_header_bytes;
    if (size > left) {
        throw Error(fmt::format("the file is cut short: its {} chunk has {} of {} bytes",
                                type == json_chunk ? "JSON" : "binary", left, size));
    }
    Bytes chunk = rest.part(chunk_header_bytes, size);
    rest = rest.part(chunk_header_bytes + size, left - size);
    return chunk;
}

}  // namespace

GlbChunks split_glb(const Bytes& content) {
    if (content.size() < glb_header_bytes + chunk_header_bytes) {
        throw Error("the file is cut short: it ends within the .glb header");
    }
    if (const std::size_t version = glb_number(content, 4); version != 2) {
        throw Error(fmt::format("this is a .glb of version {}.0; Keyline reads glTF 2.0", version));
    }
    // Exporters get the total length wrong more often than those of the chunks.
    Bytes rest = content.part(glb_header_bytes, content.size() - glb_header_bytes);
    GlbChunks chunks;
    chunks.json = take_chunk(rest, json_chunk);
    if (chunks.json.empty()) {
        throw Error("the .glb does not start with a JSON chunk");
    }
    chunks.binary = take_chunk(rest, binary_chunk);
    if (glb_number(content, 8) == content.size() && rest.size() >= chunk_header_bytes) {
        chunks.others = rest;
    }
    return chunks;
}

std::string join_glb(std::string_view json, std::string_view binary, std::string_view others) {
    const std::size_t size =
        glb_header_bytes + chunk_header_bytes + padded_to_four(json.size()) +
        (binary.empty() ? 0 : chunk_header_bytes + padded_to_four(binary.size())) + others.size();
    limits::enforce(size, limits::file_bytes, "bytes");
    std::string out = "glTF";
    out.reserve(size);
    append_glb_number(out, 2);
    append_glb_number(out, size);
    append_chunk(out, json_chunk, json, ' ');
    if (!binary.empty()) {
        append_chunk(out, binary_chunk, binary, '\0');
    }
    out += others;
    return out;
}

ComponentType read_component_type(Json value) {
    const std::size_t number = value.whole();
    if (number < static_cast<std::size_t>(ComponentType::int8) ||
        number > static_cast<std::size_t>(ComponentType::float32)) {
        value.fail(fmt::format("{} is not a component type", number));
    }
    return static_cast<ComponentType>(number);
}

std::size_t bytes_of(ComponentType component) {
    if (component <= ComponentType::uint8) {
        return 1;
    }
    return component <= ComponentType::uint16 ? 2 : 4;
}

std::uint32_t read_element_width(Json type) {
    const auto exact = std::ranges::find(element_types, type.string());
    return element_widths.at(exact != element_types.end()
                                 ? static_cast<std::size_t>(exact - element_types.begin())
                                 : type.word(element_types));
}

std::string_view element_type(std::uint32_t width) {
    return element_types.at(static_cast<std::size_t>(std::ranges::find(element_widths, width) -
                                                     element_widths.begin()));
}

}  // namespace keyline
