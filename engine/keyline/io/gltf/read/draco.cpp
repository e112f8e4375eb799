#include <array>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>

#include <draco/compression/decode.h>
#include <draco/core/varint_decoding.h>
#include <draco/metadata/metadata_decoder.h>
#include <fmt/core.h>

#include <keyline/io/files.hpp>
#include <keyline/io/gltf/extensions.hpp>
#include <keyline/io/gltf/read/accessors.hpp>

namespace keyline {
namespace {

/// About what the decoder's tables take for each face, and for each vertex.
constexpr std::size_t draco_bytes_an_item = 64;

/// The faces plus the vertices that a mesh claims to have, which the decoder allocates for before
/// it has seen the data. Nothing if the bytes do not start as a mesh of bitstream version 2.2.
std::optional<std::size_t> claimed_draco_items(std::string_view bytes) {
    constexpr std::string_view mesh_start = "DRACO\x02\x02\x01";
    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data(), bytes.size(), DRACO_BITSTREAM_VERSION(2, 2));
    buffer.Advance(mesh_start.size());
    std::uint8_t method = 0;
    std::uint16_t flags = 0;
    if (!bytes.starts_with(mesh_start) || !buffer.Decode(&method) || !buffer.Decode(&flags)) {
        return std::nullopt;
    }
    draco::GeometryMetadata metadata;
    if ((flags & METADATA_FLAG_MASK) != 0 &&
        !draco::MetadataDecoder().DecodeGeometryMetadata(&buffer, &metadata)) {
        return std::nullopt;
    }
    std::uint8_t traversal = 0;
    std::array<std::uint32_t, 2> counts{};
    if ((method == draco::MESH_EDGEBREAKER_ENCODING && !buffer.Decode(&traversal)) ||
        !draco::DecodeVarint(counts.data(), &buffer) || !draco::DecodeVarint(&counts[1], &buffer)) {
        return std::nullopt;
    }
    return std::size_t{counts[0]} + counts[1];
}

std::unique_ptr<draco::Mesh> decode_draco_mesh(GltfReader& reader, Json compression,
                                               std::string_view bytes) {
    try {
        const std::optional<std::size_t> items = claimed_draco_items(bytes);
        if (!items) {
            compression.fail("the data is not a Draco mesh of version 2.2");
        }
        reader.allow(compression, *items, draco_bytes_an_item);
        draco::DecoderBuffer buffer;
        buffer.Init(bytes.data(), bytes.size());
        auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
        if (decoded.ok()) {
            return std::move(decoded).value();
        }
    } catch (const std::bad_alloc&) {
        compression.fail("there is not enough memory to decode the Draco data");
    } catch (const std::length_error&) {
        compression.fail("the Draco data claims an impossible size");
    }
    compression.fail("the Draco data is damaged");
}

std::optional<ComponentType> draco_component(draco::DataType type) {
    switch (type) {
        case draco::DT_INT8:
            return ComponentType::int8;
        case draco::DT_UINT8:
            return ComponentType::uint8;
        case draco::DT_INT16:
            return ComponentType::int16;
        case draco::DT_UINT16:
            return ComponentType::uint16;
        case draco::DT_INT32:
            return ComponentType::int32;
        case draco::DT_UINT32:
            return ComponentType::uint32;
        case draco::DT_FLOAT32:
            return ComponentType::float32;
        default:
            return std::nullopt;
    }
}

/// The attribute with this id, laid out plainly. `json` is the accessor that describes it.
Accessor draco_attribute(GltfReader& reader, const draco::Mesh& mesh, Json id, Json json) {
    const draco::PointAttribute* attribute = mesh.GetAttributeByUniqueId(id.index(no_id, "ids"));
    if (attribute == nullptr || !draco_component(attribute->data_type())) {
        id.fail(fmt::format("the Draco data has no usable attribute {}", id.whole()));
    }
    Accessor accessor{.json = json,
                      .count = mesh.num_points(),
                      .width = static_cast<std::uint8_t>(attribute->num_components()),
                      .component = *draco_component(attribute->data_type()),
                      .normalized = reader.flag(json["normalized"])};
    accessor.stride = accessor.element_bytes();
    if (accessor.width != read_element_width(json.at("type")) ||
        static_cast<std::size_t>(attribute->byte_stride()) != accessor.stride ||
        (!attribute->is_mapping_identity() && attribute->indices_map_size() < accessor.count)) {
        json.fail("the accessor does not match its Draco data");
    }
    reader.allow(json, accessor.count, accessor.stride);
    std::vector<unsigned char> bytes(accessor.count * accessor.stride);
    for (std::uint32_t point = 0; point < accessor.count; ++point) {
        const draco::AttributeValueIndex value = attribute->mapped_index(draco::PointIndex(point));
        if (value.value() >= attribute->size()) {
            id.fail("the Draco data is damaged");
        }
        attribute->GetValue(value, &bytes[point * accessor.stride]);
    }
    accessor.bytes = Bytes(std::move(bytes));
    return accessor;
}

}  // namespace

DracoMesh decode_draco(GltfReader& reader, Accessors& accessors, Json primitive) {
    const Json compression = primitive["extensions"][extension::draco];
    const Bytes bytes = accessors.view(compression.at("bufferView"));
    const auto mesh = decode_draco_mesh(reader, compression, as_text(bytes.span()));
    DracoMesh plain;
    plain.triangles.reserve(std::size_t{3} * mesh->num_faces());
    for (std::uint32_t face = 0; face < mesh->num_faces(); ++face) {
        for (const draco::PointIndex& corner : mesh->face(draco::FaceIndex(face))) {
            plain.triangles.push_back(corner.value());
        }
    }
    const Json ids = compression.at("attributes");
    for (const std::string_view name : ids.names()) {
        if (const Json index = primitive["attributes"][name]) {
            plain.attributes.emplace(
                name, draco_attribute(reader, *mesh, ids[name], accessors.describe(index)));
        }
    }
    return plain;
}

}  // namespace keyline
