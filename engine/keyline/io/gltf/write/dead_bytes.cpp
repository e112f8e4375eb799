// Taking the bytes of removed accessors and views out of their buffers. Exporters often pack all
// keys into one view, so a view may lose bytes from its middle.
#include <algorithm>
#include <utility>

#include <keyline/io/gltf/write/document.hpp>

namespace keyline {
namespace {

struct ByteRange {
    std::size_t start = 0;
    std::size_t end = 0;

    auto operator<=>(const ByteRange&) const = default;
};

std::vector<ByteRange> merged_ranges(std::vector<ByteRange> ranges) {
    std::ranges::sort(ranges);
    std::vector<ByteRange> merged;
    for (const ByteRange& range : ranges) {
        if (merged.empty() || range.start > merged.back().end) {
            merged.push_back(range);
        }
        merged.back().end = std::max(merged.back().end, range.end);
    }
    return merged;
}

/// Takes dead bytes out of one buffer, in fours, so that all that stays is aligned as it was.
class BufferCuts {
public:
    std::vector<ByteRange> dead;
    std::vector<ByteRange> live;

    void apply(Bytes& bytes) {
        live.push_back({bytes.size(), no_id});
        const std::vector<ByteRange> kept = merged_ranges(live);
        auto next = kept.begin();
        for (ByteRange range : merged_ranges(dead)) {
            for (; next != kept.end() && next->start < range.end; ++next) {
                cut(range.start, next->start);
                range.start = std::max(range.start, next->end);
                if (next->end > range.end) {
                    break;
                }
            }
            cut(range.start, std::min(range.end, bytes.size()));
        }
        if (cuts_.empty()) {
            return;
        }
        std::vector<unsigned char> rest;
        std::size_t from = 0;
        for (const ByteRange& range : cuts_) {
            rest.insert(rest.end(), bytes.begin() + from, bytes.begin() + range.start);
            from = range.end;
        }
        rest.insert(rest.end(), bytes.begin() + from, bytes.end());
        bytes = Bytes(std::move(rest));
    }

    /// Where a byte went.
    [[nodiscard]] std::size_t moved(std::size_t offset) const {
        const auto after = std::ranges::upper_bound(cuts_, offset, {}, &ByteRange::end);
        const std::size_t before = totals_[static_cast<std::size_t>(after - cuts_.begin())];
        return (after == cuts_.end() ? offset : std::min(offset, after->start)) - before;
    }

private:
    void cut(std::size_t start, std::size_t end) {
        if (const std::size_t length = end > start ? (end - start) / 4 * 4 : 0; length > 0) {
            cuts_.push_back({start, start + length});
            totals_.push_back(totals_.back() + length);
        }
    }

    std::vector<ByteRange> cuts_;
    std::vector<std::size_t> totals_{0};  ///< bytes cut before each cut
};

std::size_t offset_of(const JsonValue& object) {
    return size_at(object, "byteOffset");
}

ByteRange range_of_view(const JsonValue& view) {
    return {offset_of(view), offset_of(view) + size_at(view, "byteLength")};
}

/// Within its view, which has no stride. Nothing if its elements are not plain vectors.
std::optional<ByteRange> range_of_accessor(const JsonValue& accessor) {
    const auto count = as_index(value_at(accessor, "count"));
    const auto component = as_index(value_at(accessor, "componentType"));
    for (const std::uint32_t width : {1, 2, 3, 4, 16}) {
        if (count && component && value_at(accessor, "type") == element_type(width)) {
            const std::size_t element = width * bytes_of(static_cast<ComponentType>(*component));
            return ByteRange{offset_of(accessor), offset_of(accessor) + element * *count};
        }
    }
    return std::nullopt;
}

class ByteCutter {
public:
    explicit ByteCutter(GltfDocument& document)
        : document_(document), cuts_(document.buffers.size()) {}

    void cut(std::span<const JsonValue> dead_accessors, const std::vector<bool>& gone_views) {
        for (const JsonValue& accessor : dead_accessors) {
            note_accessor(accessor, &BufferCuts::dead);
        }
        std::vector<std::uint32_t> accounted(gone_views.size());
        for (const JsonValue& accessor : value_at(document_.root, "accessors")) {
            if (const auto view = note_accessor(accessor, &BufferCuts::live)) {
                ++accounted[*view];
            }
        }
        const std::vector<std::uint32_t> uses = count_uses(document_.root, GltfList::views);
        for (std::uint32_t i = 0; i < gone_views.size(); ++i) {
            visit_buffer_ranges(document_.item(GltfList::views, i), [&](const JsonValue& view) {
                BufferCuts* cuts = cuts_for(view);
                const ByteRange range = range_of_view(view);
                if (cuts != nullptr && gone_views[i]) {
                    cuts->dead.push_back({range.start, padded_to_four(range.end)});
                } else if (cuts != nullptr && (uses[i] == 0 || accounted[i] != uses[i])) {
                    cuts->live.push_back(range);
                }
            });
        }
        for (std::size_t i = 0; i < cuts_.size(); ++i) {
            cuts_[i].apply(document_.buffers[i].bytes);
        }
        move_offsets();
    }

private:
    /// The buffer that a view or its extension names; null for the fresh one.
    BufferCuts* cuts_for(const JsonValue& view) {
        const std::uint32_t buffer = as_index(value_at(view, "buffer")).value_or(no_id);
        return buffer < cuts_.size() ? &cuts_[buffer] : nullptr;
    }

    /// Adds the accessor's bytes to `ranges` and returns its view, if they lie there side by side.
    std::optional<std::uint32_t> note_accessor(const JsonValue& accessor,
                                               std::vector<ByteRange> BufferCuts::* ranges) {
        const std::uint32_t index = as_index(value_at(accessor, "bufferView")).value_or(no_id);
        const std::optional<ByteRange> range = range_of_accessor(accessor);
        if (index >= document_.size(GltfList::views) || !range) {
            return std::nullopt;
        }
        const JsonValue& view = document_.item(GltfList::views, index);
        BufferCuts* cuts = cuts_for(view);
        if (cuts == nullptr || view.contains("byteStride") || view.contains("extensions")) {
            return std::nullopt;
        }
        (cuts->*ranges).push_back({offset_of(view) + range->start, offset_of(view) + range->end});
        return index;
    }

    void move_offsets() {
        const auto change = [](JsonValue& object, const char* name, std::size_t from,
                               std::size_t to) {
            if (from != to) {
                object[name] = to;
            }
        };
        visit_path(document_.root, "accessors/*", [&](JsonValue& accessor) {
            const std::uint32_t index = as_index(value_at(accessor, "bufferView")).value_or(no_id);
            if (index >= document_.size(GltfList::views)) {
                return;
            }
            const JsonValue& view = document_.item(GltfList::views, index);
            if (const BufferCuts* cuts = cuts_for(view)) {
                const std::size_t start = offset_of(view);
                change(accessor, "byteOffset", offset_of(accessor),
                       cuts->moved(start + offset_of(accessor)) - cuts->moved(start));
            }
        });
        const auto move_range = [&](JsonValue& view) {
            if (const BufferCuts* cuts = cuts_for(view)) {
                const auto [start, end] = range_of_view(view);
                change(view, "byteOffset", start, cuts->moved(start));
                change(view, "byteLength", end - start, cuts->moved(end) - cuts->moved(start));
            }
        };
        visit_path(document_.root, "bufferViews/*",
                   [&](JsonValue& view) { visit_buffer_ranges(view, move_range); });
        for (std::uint32_t i = 0; i < cuts_.size(); ++i) {
            JsonValue& buffer = document_.item(GltfList::buffers, i);
            const std::size_t length = size_at(buffer, "byteLength");
            change(buffer, "byteLength", length, cuts_[i].moved(length));
        }
    }

    GltfDocument& document_;
    std::vector<BufferCuts> cuts_;  ///< one for each buffer
};

}  // namespace

void visit_buffer_ranges(JsonValue& view, const std::function<void(JsonValue&)>& visit) {
    visit(view);
    visit_path(view, "extensions/*", visit);
}

void cut_dead_bytes(GltfDocument& document, std::span<const JsonValue> dead_accessors,
                    const std::vector<bool>& gone_views) {
    if (!dead_accessors.empty() || std::ranges::count(gone_views, true) > 0) {
        ByteCutter(document).cut(dead_accessors, gone_views);
    }
}

}  // namespace keyline
