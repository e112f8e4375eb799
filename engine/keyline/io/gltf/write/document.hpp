// A glTF on its way out: the JSON and bytes of the files that it came from, and what is added.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <keyline/io/gltf/layout.hpp>
#include <keyline/io/gltf/source.hpp>
#include <keyline/io/gltf/write/json_tree.hpp>
#include <keyline/io/gltf/write/references.hpp>
#include <keyline/io/save.hpp>

namespace keyline {

/// What a buffer view is for, by OpenGL's numbers.
enum class ViewTarget : std::uint16_t { none = 0, vertices = 34962, indices = 34963 };

struct GltfDocument {
    /// The `buffer` of a view of `fresh`, until the buffers are laid out.
    static constexpr std::uint32_t fresh_buffer = 0xFFFF'FFFE;

    JsonValue root;
    std::vector<GltfResource> buffers;           ///< one for each in `root`
    std::size_t opened_buffers = 0;              ///< the first ones are those of the opened glTF
    std::map<std::string, GltfResource> images;  ///< those still in files, by `uri`
    std::string fresh;                           ///< the bytes that were added
    Warnings warnings;

    [[nodiscard]] std::uint32_t size(GltfList list) const;
    /// Good until the list next grows.
    JsonValue& item(GltfList list, std::uint32_t index);
    /// Each of these returns the index of what it added.
    std::uint32_t add(GltfList list, JsonValue item);
    std::uint32_t add_view(std::span<const std::byte> bytes, ViewTarget target = ViewTarget::none);
    std::uint32_t add_accessor(std::span<const std::byte> bytes, ComponentType component,
                               std::uint32_t width, ViewTarget target = ViewTarget::none);
    /// The same for floats, with the least and greatest of each number stated.
    std::uint32_t add_bounded(std::span<const float> numbers, std::uint32_t width,
                              ViewTarget target = ViewTarget::none);

    void use_extension(std::string_view name);
};

/// Starts from nothing.
GltfDocument empty_gltf();
/// Starts from a file, all of whose indices stay as they are.
GltfDocument open_gltf(const Model& model);

/// Adds all of a file but its scenes, and returns where each of its lists now starts. If the same
/// file was added before, pass what that returned, and the two share their data.
PerList<std::uint32_t> append_gltf(GltfDocument& document, const Model& model,
                                   const PerList<std::uint32_t>* earlier);

/// Moves the images that have a `uri` into the buffer. `first` is where the model's start.
void pack_gltf_images(GltfDocument& document, const Model& model, std::uint32_t first);

/// What the document's lists were like before the scene's edits were written to it.
using ListUses = PerList<std::vector<std::uint32_t>>;
ListUses count_all_uses(GltfDocument& document);

/// Removes these nodes, and all that was used `before` and no longer is, down to its bytes.
void collect_garbage(GltfDocument& document, const ListUses& before, std::vector<bool> gone_nodes);

/// Shortens the buffers by the bytes that only these accessors, which were removed, and these
/// views, which are about to be, had.
void cut_dead_bytes(GltfDocument& document, std::span<const JsonValue> dead_accessors,
                    const std::vector<bool>& gone_views);

/// Calls `visit` with a buffer view and with each of its extensions, which may name a buffer too.
void visit_buffer_ranges(JsonValue& view, const std::function<void(JsonValue&)>& visit);

/// Writes the file and those beside it. `opened` is the glTF that the document started from, if
/// any; without one, there is nothing beside it. A failure leaves every old file as it was.
void write_gltf_files(GltfDocument& document, const Model* opened,
                      const std::filesystem::path& file, FileFormat format);

}  // namespace keyline
