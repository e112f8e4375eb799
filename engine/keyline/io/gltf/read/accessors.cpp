#include <keyline/io/gltf/read/accessors.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <type_traits>

#include <fmt/core.h>
#include <meshoptimizer.h>

#include <keyline/base/limits.hpp>
#include <keyline/io/gltf/extensions.hpp>

namespace keyline {
namespace {

enum class MeshoptMode : std::uint8_t { attributes, triangles, indices };
enum class MeshoptFilter : std::uint8_t { none, octahedral, quaternion, exponential };
constexpr auto meshopt_modes = word_list("ATTRIBUTES", "TRIANGLES", "INDICES");
constexpr auto meshopt_filters = word_list("NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL");

/// The decoder asserts these rules of the extension, and does not report them.
bool meshopt_allows(MeshoptMode mode, MeshoptFilter filter, std::size_t count, std::size_t stride) {
    constexpr std::size_t longest_stride = 256;
    if (mode != MeshoptMode::attributes) {
        return (stride == 2 || stride == 4) && filter == MeshoptFilter::none &&
               (mode == MeshoptMode::indices || count % 3 == 0);
    }
    if (filter == MeshoptFilter::octahedral || filter == MeshoptFilter::quaternion) {
        return stride == 8 || (stride == 4 && filter == MeshoptFilter::octahedral);
    }
    return stride > 0 && stride % 4 == 0 && stride <= longest_stride;
}

/// Calls `visit` with a zero of the C++ type of `component`.
template <class Visit>
auto with_component_type(ComponentType component, Visit visit) {
    switch (component) {
        case ComponentType::int8:
            return visit(std::int8_t{});
        case ComponentType::uint8:
            return visit(std::uint8_t{});
        case ComponentType::int16:
            return visit(std::int16_t{});
        case ComponentType::uint16:
            return visit(std::uint16_t{});
        case ComponentType::int32:
            return visit(std::int32_t{});
        case ComponentType::uint32:
            return visit(std::uint32_t{});
        default:
            return visit(float{});
    }
}

}  // namespace

void Accessor::read(std::size_t element, std::span<float> out) const {
    const unsigned char* start = bytes.data() + element * stride;
    with_component_type(component, [&]<class T>(T stored) {
        const bool scaled = normalized && std::is_integral_v<T>;
        constexpr auto largest = static_cast<float>(std::numeric_limits<T>::max());
        for (std::size_t i = 0; i < out.size(); ++i) {
            std::memcpy(&stored, start + i * sizeof(T), sizeof(T));
            const auto number = static_cast<float>(stored);
            out[i] = scaled ? std::max(number / largest, -1.0F) : number;
        }
    });
}

std::uint32_t Accessor::whole(std::size_t element, std::uint32_t number) const {
    return with_component_type(component, [&]<class T>(T stored) {
        std::memcpy(&stored, bytes.data() + element * stride + number * sizeof(T), sizeof(T));
        const auto value = static_cast<double>(stored);
        return value >= 0 && value < no_id ? static_cast<std::uint32_t>(value) : no_id;
    });
}

bool is_usable(float number) {
    return std::abs(number) <= static_cast<float>(limits::magnitude);
}

Accessors::Accessors(GltfReader& reader, std::span<const GltfResource> buffers)
    : reader_(reader),
      buffers_(buffers),
      views_(reader.root()["bufferViews"]),
      accessors_(reader.root()["accessors"]),
      floats_(accessors_.size()) {}

Bytes Accessors::buffer_range(Json view) {
    const Bytes& buffer = buffers_[view.at("buffer").index(buffers_.size(), "buffers")].bytes;
    const std::size_t offset = view["byteOffset"].whole(0);
    const std::size_t length = view.at("byteLength").whole();
    if (offset + length > buffer.size()) {
        view.fail(fmt::format("the buffer view ends at byte {}, but its buffer has {}",
                              offset + length, buffer.size()));
    }
    return buffer.part(offset, length);
}

Bytes Accessors::decompress(Json compression) {
    const Bytes packed = buffer_range(compression);
    const std::size_t count = compression.at("count").whole();
    const std::size_t stride = compression.at("byteStride").whole();
    const auto mode = static_cast<MeshoptMode>(compression.at("mode").word(meshopt_modes));
    const Json filter_name = compression["filter"];
    const auto filter =
        static_cast<MeshoptFilter>(filter_name ? filter_name.word(meshopt_filters) : 0);
    if (count == 0 || !meshopt_allows(mode, filter, count, stride)) {
        compression.fail("the count, stride, mode and filter do not go together");
    }
    reader_.allow(compression, count, stride);
    std::vector<unsigned char> bytes(count * stride);
    auto* decode = &meshopt_decodeVertexBuffer;
    if (mode == MeshoptMode::triangles) {
        decode = &meshopt_decodeIndexBuffer;
    } else if (mode == MeshoptMode::indices) {
        decode = &meshopt_decodeIndexSequence;
    }
    if (decode(bytes.data(), count, stride, packed.data(), packed.size()) != 0) {
        compression.fail("the compressed data is damaged");
    }
    if (filter == MeshoptFilter::octahedral) {
        meshopt_decodeFilterOct(bytes.data(), count, stride);
    } else if (filter == MeshoptFilter::quaternion) {
        meshopt_decodeFilterQuat(bytes.data(), count, stride);
    } else if (filter == MeshoptFilter::exponential) {
        meshopt_decodeFilterExp(bytes.data(), count, stride);
    }
    return Bytes(std::move(bytes));
}

Bytes Accessors::view(Json index) {
    const std::uint32_t number = index.index(views_.size(), "buffer views");
    const Json compression = views_[number]["extensions"][extension::meshopt];
    if (!compression) {
        return buffer_range(views_[number]);
    }
    if (!decompressed_.contains(number)) {
        decompressed_.emplace(number, decompress(compression));
    }
    return decompressed_.at(number);
}

/// Finds the elements from the `bufferView` and `byteOffset` of `place`.
void Accessors::locate(Accessor& accessor, Json place) {
    const Json index = place.at("bufferView");
    const Bytes bytes = view(index);
    const std::size_t element = accessor.element_bytes();
    const std::size_t stride = views_[index.whole()]["byteStride"].whole(0);
    accessor.stride = stride == 0 ? element : stride;
    if (accessor.stride < element) {
        place.fail(fmt::format("the accessor's elements of {} bytes do not fit a stride of {}",
                               element, stride));
    }
    const std::size_t offset = place["byteOffset"].whole(0);
    const std::size_t room = offset + element > bytes.size()
                                 ? 0
                                 : (bytes.size() - offset - element) / accessor.stride + 1;
    if (accessor.count > room) {
        place.fail(fmt::format("the accessor has {} elements, but its buffer view has room for {}",
                               accessor.count, room));
    }
    if (accessor.count > 0) {
        accessor.bytes = bytes.part(offset, (accessor.count - 1) * accessor.stride + element);
    }
}

void Accessors::fill_sparse(Accessor& accessor) {
    const std::size_t element = accessor.element_bytes();
    reader_.allow(accessor.json, accessor.count, element);
    std::vector<unsigned char> bytes(accessor.count * element);
    for (std::size_t i = 0; i < accessor.count && !accessor.bytes.empty(); ++i) {
        std::memcpy(&bytes[i * element], &accessor.bytes[i * accessor.stride], element);
    }
    if (const Json sparse = accessor.json["sparse"]) {
        Accessor values = accessor;
        values.count = sparse.at("count").whole();
        if (values.count > accessor.count) {
            sparse.fail("the sparse data has more elements than its accessor");
        }
        locate(values, sparse.at("values"));
        Accessor indices{
            .count = values.count,
            .component = read_component_type(sparse.at("indices").at("componentType"))};
        locate(indices, sparse["indices"]);
        for (std::size_t i = 0; i < values.count; ++i) {
            const std::uint32_t index = indices.whole(i);
            if (index >= accessor.count) {
                sparse.fail(fmt::format("sparse index {} is beyond the accessor's {} elements",
                                        index, accessor.count));
            }
            std::memcpy(&bytes[index * element], &values.bytes[i * values.stride], element);
        }
    }
    accessor.bytes = Bytes(std::move(bytes));
    accessor.stride = element;
}

Json Accessors::describe(Json index) const {
    return accessors_[index.index(accessors_.size(), "accessors")];
}

Accessor Accessors::get(Json index, std::uint32_t least_width, std::uint32_t most_width) {
    const Json json = describe(index);
    Accessor accessor{.json = json,
                      .count = json.at("count").whole(),
                      .width = read_element_width(json.at("type")),
                      .component = read_component_type(json.at("componentType")),
                      .normalized = reader_.flag(json["normalized"])};
    if (accessor.width < least_width || accessor.width > most_width) {
        index.fail(fmt::format("accessor {} is a {}, but a {} is needed here", index.whole(),
                               json["type"].string(), element_type(most_width)));
    }
    if (json["bufferView"]) {
        locate(accessor, json);
        if (!json["sparse"]) {
            return accessor;
        }
    }
    const auto number = static_cast<std::uint32_t>(index.whole());
    if (!filled_.contains(number)) {
        fill_sparse(accessor);
        filled_.emplace(number, accessor);
    }
    return filled_.at(number);
}

Slice<float> Accessors::floats(Json index) {
    Slice<float>& known = floats_[index.index(floats_.size(), "accessors")];
    if (!known.empty()) {
        return known;
    }
    const Accessor accessor = get(index, 1, 4);
    const std::size_t count = accessor.count * accessor.width;
    // Counted even if it is not copied, as that bounds the time spent on overlapping accessors.
    reader_.allow(accessor.json, count, sizeof(float));
    Slice<float> numbers;
    if (accessor.component == ComponentType::float32 &&
        accessor.stride == accessor.element_bytes() &&
        reinterpret_cast<std::uintptr_t>(accessor.bytes.data()) % alignof(float) == 0) {
        numbers = {accessor.bytes, {reinterpret_cast<const float*>(accessor.bytes.data()), count}};
    } else {
        std::vector<float> copy(count);
        for (std::size_t i = 0; i < accessor.count; ++i) {
            accessor.read(i, std::span(copy).subspan(i * accessor.width, accessor.width));
        }
        numbers = Slice(std::move(copy));
    }
    if (!std::ranges::all_of(numbers.span(), [](float number) { return is_usable(number); })) {
        accessor.json.fail("the accessor holds a number that is not finite, or is too large");
    }
    known = numbers;
    return numbers;
}

}  // namespace keyline
