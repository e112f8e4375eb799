#include "builder.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <keyline/base/text.hpp>
#include <keyline/io/gltf/uri.hpp>
#include <keyline/io/images.hpp>
#include <keyline/pose/evaluator.hpp>
#include <keyline/scene/names.hpp>
#include <keyline/scene/tree.hpp>

#include "support/checks.hpp"
#include "support/scenes.hpp"

namespace keyline::test {

int GltfBuilder::view(std::string_view data, std::string_view more) {
    views_.push_back(fmt::format(R"({{"buffer":0,"byteOffset":{},"byteLength":{}{}}})",
                                 bytes.size(), data.size(), more));
    bytes += data;
    bytes.resize(padded_to_four(bytes.size()));
    return static_cast<int>(views_.size()) - 1;
}

int GltfBuilder::accessor(std::string_view members) {
    accessors_.push_back(fmt::format("{{{}}}", members));
    return static_cast<int>(accessors_.size()) - 1;
}

int GltfBuilder::accessor(std::string_view data, ComponentType component, std::uint32_t width,
                          std::string_view more) {
    return accessor(fmt::format(R"("bufferView":{},"componentType":{},"count":{},"type":"{}"{})",
                                view(data), static_cast<int>(component),
                                data.size() / bytes_of(component) / width, element_type(width),
                                more));
}

int GltfBuilder::floats(const std::vector<float>& numbers, std::uint32_t width) {
    return accessor(raw_bytes(numbers), ComponentType::float32, width);
}

int GltfBuilder::triangle() {
    return floats({0, 0, 0, 1, 0, 0, 0, 1, 0}, 3);
}

std::string GltfBuilder::json(std::string_view members, std::string_view buffer) const {
    std::string text = fmt::format(R"({{"asset":{{"version":"2.0"}},{})", members);
    if (!accessors_.empty()) {
        text += fmt::format(R"(,"accessors":[{}])", fmt::join(accessors_, ","));
    }
    if (!views_.empty()) {
        text += fmt::format(R"(,"bufferViews":[{}],"buffers":[{{"byteLength":{}{}}}])",
                            fmt::join(views_, ","), bytes.size(), buffer);
    }
    return text + "}";
}

std::string GltfBuilder::text(std::string_view members, std::string_view uri) const {
    return json(members,
                ",\"uri\":" + json_quote(uri.empty() ? encode_data_uri(bytes) : std::string(uri)));
}

std::string GltfBuilder::glb(std::string_view members) const {
    return join_glb(json(members, ""), bytes, "");
}

Loaded GltfBuilder::load(std::string_view members) const {
    return load_text(glb(members), "test.glb");
}

std::string GltfBuilder::refusal(std::string_view members) const {
    return error_from([&] { return load(members); });
}

std::string png_of(unsigned char red) {
    Bitmap bitmap(1, 1);
    bitmap.at(0, 0) = {red, 0, 0, 255};
    return encode_png(bitmap);
}

std::string said(const Warnings& warnings) {
    std::string all;
    for (const Message& warning : warnings) {
        all += warning.text() + "\n";
    }
    return all;
}

std::string json_in(const std::filesystem::path& file, std::string_view path) {
    const Bytes content = read_file(file);
    const Bytes text =
        as_text(content.span()).starts_with("glTF") ? split_glb(content).json : content;
    const JsonDocument document(as_text(text.span()), file.string());
    Json value = document.root();
    while (!path.empty()) {
        const std::string_view step = path.substr(0, path.find('/'));
        path.remove_prefix(std::min(step.size() + 1, path.size()));
        if (!value.is_array()) {
            value = value[step];
        } else if (const auto index = static_cast<std::size_t>(*parse_number(step));
                   index < value.size()) {
            value = value[index];
        } else {
            return "null";
        }
    }
    return value.text();
}

Stray stray_between(const Scene& a, const Scene& b, ClipId clip) {
    constexpr int steps = 211;  // a prime, so that few samples fall on keys
    const Evaluator first(a, {clip});
    const Evaluator second(b, {clip});
    const NodeNames names(b);
    Stray stray;
    for (const NodeId node : tree_order(a)) {
        if (a.nodes[node].name.empty()) {
            continue;
        }
        const NodeId other = names.find(a.nodes[node].name);
        for (int step = 0; step < steps; ++step) {
            const double time = first.duration() * (step + 0.5) / steps;
            const Transform one = decompose(first.world_at(node, time));
            const Transform two = decompose(second.world_at(other, time));
            stray.distance = std::max(
                {stray.distance, gap(one.translation, two.translation), gap(one.scale, two.scale)});
            stray.degrees = std::max(stray.degrees, degrees_between(one.rotation, two.rotation));
        }
    }
    return stray;
}

}  // namespace keyline::test
