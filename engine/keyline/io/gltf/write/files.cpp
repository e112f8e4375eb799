// From a finished document to files: which buffers there are, and what the files beside a .gltf
// are called. No file is ever written over unless the .gltf that is being replaced used it.
#include <algorithm>
#include <set>
#include <system_error>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/limits.hpp>
#include <keyline/io/files.hpp>
#include <keyline/io/gltf/uri.hpp>
#include <keyline/io/gltf/write/document.hpp>
#include <keyline/io/images.hpp>

namespace keyline {
namespace {

struct OutputBuffer {
    JsonValue json;
    std::string bytes;  ///< none if it only stands in for compressed data
    const GltfResource* source = nullptr;
};

/// How many of each buffer's bytes are part of the model; a file may go on beyond them.
std::vector<std::size_t> used_lengths(GltfDocument& document) {
    std::vector<std::size_t> lengths(document.buffers.size());
    for (std::uint32_t i = 0; i < lengths.size(); ++i) {
        lengths[i] = size_at(document.item(GltfList::buffers, i), "byteLength");
    }
    visit_path(document.root, "bufferViews/*", [&](JsonValue& view) {
        visit_buffer_ranges(view, [&](const JsonValue& range) {
            if (const auto buffer = as_index(value_at(range, "buffer"));
                buffer && *buffer < lengths.size()) {
                lengths[*buffer] = std::max(
                    lengths[*buffer], size_at(range, "byteOffset") + size_at(range, "byteLength"));
            }
        });
    });
    return lengths;
}

/// Joins the buffers from `first_joined` on, and the fresh bytes, to the first that has any.
std::vector<OutputBuffer> lay_out_buffers(GltfDocument& document, std::size_t first_joined) {
    struct Place {
        std::size_t buffer = 0;
        std::size_t offset = 0;
    };
    std::map<std::uint32_t, Place> places;
    std::vector<OutputBuffer> buffers;
    const auto place = [&](std::uint32_t index, OutputBuffer buffer, bool joined) {
        if (joined && !buffers.empty()) {
            std::string& all = buffers.front().bytes;
            places[index] = {0, padded_to_four(all.size())};
            limits::enforce(all.size() + buffer.bytes.size(), limits::file_bytes, "bytes");
            all.resize(padded_to_four(all.size()));
            all += buffer.bytes;
        } else {
            places[index] = {buffers.size(), 0};
            buffers.push_back(std::move(buffer));
        }
    };
    const std::vector<std::size_t> lengths = used_lengths(document);
    const auto json_of = [&](std::uint32_t i) {
        return std::move(document.item(GltfList::buffers, i));
    };
    for (std::uint32_t i = 0; i < lengths.size(); ++i) {
        const GltfResource& source = document.buffers[i];
        if (!source.bytes.empty() && lengths[i] > 0) {
            place(i,
                  {json_of(i), std::string(as_text(source.bytes.span()).substr(0, lengths[i])),
                   i < document.opened_buffers ? &source : nullptr},
                  i >= first_joined);
        }
    }
    if (!document.fresh.empty()) {
        place(GltfDocument::fresh_buffer, {JsonValue::object(), std::move(document.fresh)}, true);
    }
    for (OutputBuffer& buffer : buffers) {
        buffer.json["byteLength"] = buffer.bytes.size();
    }
    for (std::uint32_t i = 0; i < lengths.size(); ++i) {
        if (document.buffers[i].bytes.empty() && lengths[i] > 0) {
            place(i, {json_of(i)}, false);
        }
    }
    visit_path(document.root, "bufferViews/*", [&](JsonValue& view) {
        visit_buffer_ranges(view, [&](JsonValue& range) {
            const auto found = places.find(as_index(value_at(range, "buffer")).value_or(no_id));
            if (found == places.end()) {
                return;
            }
            range["buffer"] = found->second.buffer;
            if (const std::size_t offset = found->second.offset; offset > 0) {
                range["byteOffset"] = offset + size_at(range, "byteOffset");
            }
        });
    });
    return buffers;
}

/// The file that `file` leads to, whether or not it exists.
std::filesystem::path real_file(const std::filesystem::path& file) {
    std::error_code error;
    std::filesystem::path real = std::filesystem::weakly_canonical(file, error);
    return error ? file : real;
}

bool file_holds(const std::filesystem::path& file, std::string_view bytes) {
    std::error_code error;
    try {
        return std::filesystem::file_size(file, error) == bytes.size() &&
               as_text(read_file(file).span()) == bytes;
    } catch (const Error&) {
        return false;
    }
}

/// The files beside a .gltf. Those that it made are removed again unless `keep` is called.
class SideFiles {
public:
    SideFiles(const std::filesystem::path& file, const Model& opened)
        : folder_(resolve_reference(file.parent_path(), "")),
          stem_(file.stem().string()),
          in_place_(real_file(file) == real_file(opened.file)),
          taken_{real_file(folder_ / file.filename())} {
        find_own_buffers(file);
        for (const GltfResource& buffer : opened.gltf->buffers) {
            if (!in_place_) {
                own_.erase(buffer.file);
            }
        }
    }
    SideFiles(const SideFiles&) = delete;
    SideFiles& operator=(const SideFiles&) = delete;
    ~SideFiles() {
        std::error_code ignored;
        for (const std::filesystem::path& file : made_) {
            std::filesystem::remove(file, ignored);
        }
    }

    void keep() { made_.clear(); }

    /// Returns the image's `uri`, which stays if it still leads to the same bytes.
    std::string add_image(const std::string& uri, const GltfResource& image, const Model& opened) {
        const std::string_view bytes = as_text(image.bytes.span());
        if (file_holds(resolve_reference(folder_, percent_decode(uri)), bytes)) {
            return uri;
        }
        std::filesystem::path name =
            image.outside
                ? image.file.filename()
                : image.file.lexically_relative(resolve_reference(opened.file.parent_path(), ""));
        // A model must not be able to plant a file such as .profile in the folder.
        if (image_type(image.bytes.span()).empty() || name.string().starts_with('.')) {
            name = stem_ + "-image.bin";
        }
        name = free_name(name, [&](const auto& file) { return file_holds(file, bytes); });
        if (!file_holds(folder_ / name, bytes)) {
            make(name, bytes);
        }
        return percent_encode(name.generic_string());
    }

    /// Gives the buffer a file and a `uri`. If that should be a file which the old .gltf still
    /// needs, it gets another for now, and the right name is returned.
    std::optional<std::filesystem::path> add_buffer(OutputBuffer& buffer) {
        if (in_place_ && buffer.source != nullptr &&
            file_holds(buffer.source->file, buffer.bytes)) {
            taken_.insert(buffer.source->file);
            return std::nullopt;
        }
        const std::filesystem::path wanted = free_name(stem_ + ".bin", [&](const auto& file) {
            return own_.contains(file) && !taken_.contains(file);
        });
        taken_.insert(real_file(folder_ / wanted));
        std::filesystem::path name = wanted;
        if (!file_holds(folder_ / name, buffer.bytes)) {
            name = free_name(wanted, [](const auto&) { return false; });
            make(name, buffer.bytes);
        }
        buffer.json["uri"] = percent_encode(name.string());
        return name == wanted ? std::nullopt : std::optional(wanted);
    }

    [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

private:
    void find_own_buffers(const std::filesystem::path& file) {
        try {
            const JsonDocument old(decode_text(read_file(file).span()), file.string());
            for (const Json buffer : old.root()["buffers"]) {
                if (const std::string_view uri = buffer["uri"].string(); !is_data_uri(uri)) {
                    own_.insert(real_file(resolve_reference(folder_, percent_decode(uri))));
                }
            }
        } catch (const Error&) {
            own_.clear();  // there is no old file, or it is no glTF
        }
    }

    /// The first of `a.bin`, `a-1.bin` and so on that is not there, or that `will_do`.
    template <class Predicate>
    std::filesystem::path free_name(const std::filesystem::path& wanted, Predicate will_do) const {
        std::filesystem::path name = wanted;
        std::error_code ignored;
        for (int number = 1;
             std::filesystem::exists(std::filesystem::symlink_status(folder_ / name, ignored)) &&
             !will_do(real_file(folder_ / name));
             ++number) {
            name.replace_filename(fmt::format("{}-{}{}", wanted.stem().string(), number,
                                              wanted.extension().string()));
        }
        return name;
    }

    void make(const std::filesystem::path& name, std::string_view bytes) {
        std::error_code ignored;
        if (name.has_parent_path() && std::filesystem::is_directory(folder_, ignored)) {
            std::filesystem::create_directories(folder_ / name.parent_path(), ignored);
        }
        write_file(folder_ / name, bytes);
        made_.push_back(folder_ / name);
    }

    std::filesystem::path folder_;
    std::string stem_;
    bool in_place_;
    std::set<std::filesystem::path> taken_;
    std::set<std::filesystem::path> own_;  ///< the buffers of the .gltf that is being replaced
    std::vector<std::filesystem::path> made_;
};

/// The JSON, laid out like that of the opened file; that very text, if nothing in it has changed.
std::string gltf_json_text(GltfDocument& document, const std::vector<OutputBuffer>& buffers,
                           const Model* opened, FileFormat format) {
    JsonValue list = JsonValue::array();
    for (const OutputBuffer& buffer : buffers) {
        list.push_back(buffer.json);
    }
    put_unless(document.root, "buffers", std::move(list), JsonValue::array());
    const bool binary = format == FileFormat::glb;
    if (opened == nullptr || opened->gltf->binary != binary) {
        return print_json(document.root, binary ? "" : "  ");
    }
    const std::string_view old = as_text(opened->gltf->json.span());
    if (JsonDocument(old, "").tree() == document.root) {
        return std::string(old);
    }
    const std::string_view lead = old.substr(0, old.find('"'));
    const std::string_view indent = lead.substr(lead.find_last_not_of(" \t") + 1);
    return print_json(document.root, lead.find('\n') == std::string_view::npos ? "" : indent);
}

void write_with_side_files(GltfDocument& document, std::vector<OutputBuffer>& buffers,
                           const Model& opened, const std::filesystem::path& file) {
    SideFiles side(file, opened);
    visit_path(document.root, "images/*/uri", [&](JsonValue& uri) {
        if (const auto image = document.images.find(uri.is_string() ? uri.get<std::string>() : "");
            image != document.images.end()) {
            uri = side.add_image(image->first, image->second, opened);
        }
    });
    std::vector<std::pair<OutputBuffer*, std::filesystem::path>> waiting;
    for (OutputBuffer& buffer : buffers) {
        if (buffer.bytes.empty()) {
            continue;
        }
        const bool embedded =
            !opened.gltf->binary && (buffer.source == nullptr || buffer.source->file.empty());
        if (!embedded) {
            if (const auto name = side.add_buffer(buffer)) {
                waiting.emplace_back(&buffer, *name);
            }
        } else if (buffer.source == nullptr ||
                   as_text(decode_data_uri(buffer.json.at("uri").get_ref<const std::string&>())
                               .span()) != buffer.bytes) {
            buffer.json["uri"] = encode_data_uri(buffer.bytes);
        }
    }
    write_file(file, gltf_json_text(document, buffers, &opened, FileFormat::gltf));
    side.keep();
    if (waiting.empty()) {
        return;
    }
    // Two files cannot be replaced at once. The .gltf now uses copies under other names, which
    // frees the right ones; whenever this stops, it goes with the buffers that it names.
    std::vector<std::filesystem::path> copies;
    try {
        for (const auto& [buffer, name] : waiting) {
            write_file(side.folder() / name, buffer->bytes);
            copies.push_back(side.folder() /
                             percent_decode(buffer->json["uri"].get<std::string>()));
            buffer->json["uri"] = percent_encode(name.string());
        }
        write_file(file, gltf_json_text(document, buffers, &opened, FileFormat::gltf));
    } catch (const Error& error) {
        document.warnings.push_back(error.message());
        document.warnings.back().cause +=
            "; the model is saved whole, with its data under another name";
        return;
    }
    std::error_code ignored;
    for (const std::filesystem::path& copy : copies) {
        std::filesystem::remove(copy, ignored);
    }
}

}  // namespace

void write_gltf_files(GltfDocument& document, const Model* opened,
                      const std::filesystem::path& file, FileFormat format) {
    const bool binary = format == FileFormat::glb;
    std::vector<OutputBuffer> buffers =
        lay_out_buffers(document, binary ? 0 : document.opened_buffers);
    const bool has_data = !buffers.empty() && !buffers.front().bytes.empty();
    if (binary) {
        if (has_data) {
            buffers.front().json.erase("uri");
        }
        write_file(file,
                   join_glb(gltf_json_text(document, buffers, opened, format),
                            has_data ? std::string_view(buffers.front().bytes) : "",
                            opened != nullptr ? as_text(opened->gltf->other_chunks.span()) : ""));
    } else if (opened != nullptr) {
        write_with_side_files(document, buffers, *opened, file);
        if (!opened->gltf->other_chunks.empty()) {
            document.warnings.push_back(
                {.cause =
                     "the extra chunks of the .glb are left out, as only a .glb can hold them"});
        }
    } else {
        if (has_data) {
            buffers.front().json["uri"] = encode_data_uri(buffers.front().bytes);
        }
        write_file(file, gltf_json_text(document, buffers, nullptr, format));
    }
}

}  // namespace keyline
