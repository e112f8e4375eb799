#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace keyline {

/// A read-only run of items that keeps its storage alive. Keys and images are slices of the file
/// that they came from, so loading copies neither.
template <class T>
class Slice {
public:
    Slice() = default;

    explicit Slice(std::vector<T> items) {
        auto storage = std::make_shared<const std::vector<T>>(std::move(items));
        items_ = *storage;
        owner_ = std::move(storage);
    }

    /// `items` must lie in the storage of `whole`.
    template <class Other>
    Slice(const Slice<Other>& whole, std::span<const T> items)
        : owner_(whole.owner_), items_(items) {}

    [[nodiscard]] std::span<const T> span() const { return items_; }
    [[nodiscard]] const T* data() const { return items_.data(); }
    [[nodiscard]] std::size_t size() const { return items_.size(); }
    [[nodiscard]] bool empty() const { return items_.empty(); }
    [[nodiscard]] const T* begin() const { return data(); }
    [[nodiscard]] const T* end() const { return data() + size(); }
    [[nodiscard]] const T& front() const { return items_.front(); }
    [[nodiscard]] const T& back() const { return items_.back(); }
    const T& operator[](std::size_t index) const { return items_[index]; }

    [[nodiscard]] Slice part(std::size_t offset, std::size_t count) const {
        return {*this, items_.subspan(offset, count)};
    }

    bool operator==(const Slice& other) const {
        return size() == other.size() &&
               (data() == other.data() || std::equal(begin(), end(), other.begin()));
    }

private:
    template <class>
    friend class Slice;

    std::shared_ptr<const void> owner_;
    std::span<const T> items_;
};

using Bytes = Slice<unsigned char>;

}  // namespace keyline
