#include <keyline/io/gltf/write/document.hpp>

#include <algorithm>
#include <cstring>
#include <utility>

#include <fmt/core.h>

#include <keyline/base/built_in.hpp>
#include <keyline/base/limits.hpp>
#include <keyline/io/files.hpp>
#include <keyline/io/gltf/extensions.hpp>
#include <keyline/io/gltf/read/accessors.hpp>
#include <keyline/io/images.hpp>

namespace keyline {
namespace {

JsonValue parse_gltf_again(const Model& model) {
    JsonDocument parsed(as_text(model.gltf->json.span()), model.file.string());
    return std::move(parsed.tree());
}

void add_once(JsonValue& list, const JsonValue& name) {
    if (std::find(list.begin(), list.end(), name) == list.end()) {
        list.push_back(name);
    }
}

/// Takes over what a file says of itself as a whole.
void merge_gltf_roots(JsonValue& root, const JsonValue& other) {
    for (const std::string_view list : {"extensionsUsed", "extensionsRequired"}) {
        for (const JsonValue& name : value_at(other, list)) {
            add_once(make_path(root, list), name);
        }
    }
    const JsonValue& extensions = value_at(other, "extensions");
    for (auto item = extensions.begin(); extensions.is_object() && item != extensions.end();
         ++item) {
        if (!indices_are_known(item.key())) {
            make_path(root, "extensions").emplace(item.key(), JsonValue(*item));
        }
    }
    if (const JsonValue& notice = value_at(other, "asset/copyright"); notice.is_string()) {
        JsonValue& all = make_path(root, "asset/copyright");
        const std::string text = all.is_string() ? all.get<std::string>() : "";
        if (text.find(notice.get_ref<const std::string&>()) == std::string::npos) {
            all = text + (text.empty() ? "" : "; ") + notice.get<std::string>();
        }
    }
}

}  // namespace

std::uint32_t GltfDocument::size(GltfList list) const {
    const JsonValue& items = value_at(root, path_of(list));
    return items.is_array() ? static_cast<std::uint32_t>(items.size()) : 0;
}

JsonValue& GltfDocument::item(GltfList list, std::uint32_t index) {
    return make_path(root, path_of(list)).at(index);
}

std::uint32_t GltfDocument::add(GltfList list, JsonValue item) {
    make_path(root, path_of(list)).push_back(std::move(item));
    return size(list) - 1;
}

std::uint32_t GltfDocument::add_view(std::span<const std::byte> bytes, ViewTarget target) {
    limits::enforce(fresh.size() + bytes.size(), limits::file_bytes, "bytes");
    JsonValue view{
        {"buffer", fresh_buffer}, {"byteOffset", fresh.size()}, {"byteLength", bytes.size()}};
    put_unless(view, "target", static_cast<int>(target), 0);
    fresh.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    fresh.resize(padded_to_four(fresh.size()));
    return add(GltfList::views, std::move(view));
}

std::uint32_t GltfDocument::add_accessor(std::span<const std::byte> bytes, ComponentType component,
                                         std::uint32_t width, ViewTarget target) {
    for (std::size_t at = 0; component == ComponentType::float32 && at < bytes.size();) {
        float number = 0;
        std::memcpy(&number, &bytes[at], sizeof number);
        at += sizeof number;
        if (!is_usable(number)) {
            throw Error(fmt::format("the number {:g} is too large to be read back", number));
        }
    }
    const std::uint32_t view = add_view(bytes, target);
    return add(GltfList::accessors, {{"bufferView", view},
                                     {"componentType", static_cast<int>(component)},
                                     {"count", bytes.size() / bytes_of(component) / width},
                                     {"type", element_type(width)}});
}

std::uint32_t GltfDocument::add_bounded(std::span<const float> numbers, std::uint32_t width,
                                        ViewTarget target) {
    std::vector<double> least(width, infinity);
    std::vector<double> greatest(width, -infinity);
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        least[i % width] = std::min<double>(least[i % width], numbers[i]);
        greatest[i % width] = std::max<double>(greatest[i % width], numbers[i]);
    }
    const std::uint32_t index =
        add_accessor(std::as_bytes(numbers), ComponentType::float32, width, target);
    JsonValue& accessor = item(GltfList::accessors, index);
    accessor["min"] = least;
    accessor["max"] = greatest;
    return index;
}

void GltfDocument::use_extension(std::string_view name) {
    add_once(make_path(root, "extensionsUsed"), name);
}

GltfDocument empty_gltf() {
    GltfDocument document;
    make_path(document.root, "asset/version") = "2.0";
    make_path(document.root, "asset/generator") = fmt::format("Keyline {}", version());
    return document;
}

GltfDocument open_gltf(const Model& model) {
    GltfDocument document{.root = parse_gltf_again(model),
                          .buffers = model.gltf->buffers,
                          .opened_buffers = model.gltf->buffers.size()};
    for (std::uint32_t i = 0; i < model.gltf->images.size(); ++i) {
        if (const GltfResource& image = model.gltf->images[i]; !image.file.empty()) {
            document.images.emplace(document.item(GltfList::images, i).at("uri"), image);
        }
    }
    return document;
}

PerList<std::uint32_t> append_gltf(GltfDocument& document, const Model& model,
                                   const PerList<std::uint32_t>* earlier) {
    JsonValue other = parse_gltf_again(model);
    const auto shared = [&](GltfList list) {
        return earlier != nullptr && list > GltfList::materials;
    };
    PerList<std::uint32_t> first;
    for (const GltfList list : gltf_lists) {
        first[list] = shared(list) ? (*earlier)[list] : document.size(list);
        if (first[list] > 0) {
            renumber_list(other, list, [&](std::uint32_t index) { return index + first[list]; });
        }
    }
    for (const JsonValue& name : value_at(other, "extensionsUsed")) {
        if (first[GltfList::nodes] > 0 && !indices_are_known(name.get<std::string>())) {
            document.warnings.push_back(
                {.file = model.file.string(),
                 .cause = fmt::format("{} is carried over as it is, so any indices in it no longer "
                                      "fit; they stay right only for the first model",
                                      name.get<std::string>())});
        }
    }
    merge_gltf_roots(document.root, other);
    for (const GltfList list : gltf_lists) {
        if (!shared(list) && value_at(other, path_of(list)).is_array()) {
            for (JsonValue& item : make_path(other, path_of(list))) {
                document.add(list, std::move(item));
            }
        }
    }
    if (earlier == nullptr) {
        const std::vector<GltfResource>& buffers = model.gltf->buffers;
        document.buffers.insert(document.buffers.end(), buffers.begin(), buffers.end());
        pack_gltf_images(document, model, first[GltfList::images]);
    }
    return first;
}

void pack_gltf_images(GltfDocument& document, const Model& model, std::uint32_t first) {
    for (std::uint32_t i = 0; i < model.gltf->images.size(); ++i) {
        const GltfResource& image = model.gltf->images[i];
        if (image.bytes.empty()) {
            continue;
        }
        const std::uint32_t view = document.add_view(std::as_bytes(image.bytes.span()));
        JsonValue& json = document.item(GltfList::images, first + i);
        json.erase("uri");
        json["bufferView"] = view;
        if (const std::string_view type = image_type(image.bytes.span()); !type.empty()) {
            json["mimeType"] = type;
        } else {
            json.emplace("mimeType", "application/octet-stream");
        }
    }
}

}  // namespace keyline
