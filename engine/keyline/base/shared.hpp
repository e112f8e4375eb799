// Copy-on-write values with revision numbers. They make a Scene cheap to copy, so that undo steps,
// previews and background jobs are all plain copies, and they let a cache find what an edit
// touched.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace keyline {

/// Names one state of one value. Equal revisions mean equal values, within one process.
using Revision = std::uint64_t;

/// A revision that was never given before, and never 0. Any thread may call it.
Revision next_revision();

/// An optional value whose copies share storage until one of them is edited.
/// While it is unset it reads as a default `T`, at revision 0.
template <class T>
class Shared {
public:
    Shared() = default;
    // NOLINTNEXTLINE(*-explicit-*): converts from its value, as std::optional does
    Shared(T value) : cell_(std::make_shared<Cell>(std::move(value), next_revision())) {}

    explicit operator bool() const { return cell_ != nullptr; }
    const T& operator*() const { return cell_ ? cell_->value : unset(); }
    const T* operator->() const { return &**this; }
    [[nodiscard]] Revision revision() const { return cell_ ? cell_->revision : 0; }

    /// The value to write to, set and at a new revision. The reference is good until this object,
    /// or one that holds it, is next copied.
    T& edit() {
        if (cell_.use_count() == 1) {
            cell_->revision = next_revision();
        } else {
            *this = Shared(**this);
        }
        return cell_->value;
    }

    void reset() { cell_.reset(); }

    bool operator==(const Shared& other) const {
        return revision() == other.revision() || (cell_ && other.cell_ && **this == *other);
    }

private:
    struct Cell {
        Cell(T&& initial, Revision first) : value(std::move(initial)), revision(first) {}
        T value;
        Revision revision;
    };

    static const T& unset() {
        static const T value{};
        return value;
    }

    std::shared_ptr<Cell> cell_;
};

/// Fields that a file held and Keyline does not know, as the text of a JSON object. Kept for
/// saving.
using Extras = Shared<std::string>;

/// A list of shared values, in shared chunks: editing one item of a copied list copies that item,
/// one chunk of pointers and the list of chunks.
template <class T>
class SharedList {
public:
    class Iterator {
    public:
        using iterator_category = std::forward_iterator_tag;
        using value_type = T;
        using difference_type = std::ptrdiff_t;
        using pointer = const T*;
        using reference = const T&;

        Iterator() = default;
        Iterator(const SharedList* list, std::size_t index) : list_(list), index_(index) {}

        const T& operator*() const { return (*list_)[index_]; }
        const T* operator->() const { return &**this; }
        Iterator& operator++() {
            ++index_;
            return *this;
        }
        Iterator operator++(int) { return {list_, index_++}; }
        bool operator==(const Iterator&) const = default;

    private:
        const SharedList* list_ = nullptr;
        std::size_t index_ = 0;
    };

    [[nodiscard]] std::uint32_t size() const {
        return empty() ? 0
                       : static_cast<std::uint32_t>((chunks_->size() - 1) * chunk_size +
                                                    chunks_->back()->size());
    }
    [[nodiscard]] bool empty() const { return chunks_->empty(); }
    [[nodiscard]] Iterator begin() const { return {this, 0}; }
    [[nodiscard]] Iterator end() const { return {this, size()}; }
    const T& operator[](std::size_t index) const { return *shared(index); }

    /// The item with its revision.
    [[nodiscard]] const Shared<T>& shared(std::size_t index) const {
        return (*(*chunks_)[index / chunk_size])[index % chunk_size];
    }
    /// Changes with any item.
    [[nodiscard]] Revision revision() const { return chunks_.revision(); }

    /// As `Shared::edit`. Adding items leaves the reference good.
    T& edit(std::size_t index) { return slot(index).edit(); }
    void set(std::size_t index, Shared<T> item) { slot(index) = std::move(item); }

    /// Returns the new item's index.
    std::uint32_t push_back(Shared<T> item) {
        const std::uint32_t index = size();
        if (index % chunk_size == 0) {
            chunks_.edit().emplace_back();
        }
        chunks_.edit().back().edit().push_back(std::move(item));
        return index;
    }

    /// Removes the items that `unwanted(item)` picks; later ones move down.
    template <class Predicate>
    void erase_if(Predicate unwanted) {
        rebuild_without([&](std::size_t index) { return unwanted((*this)[index]); });
    }
    void erase(std::size_t index) {
        rebuild_without([index](std::size_t other) { return other == index; });
    }

    /// Calls `visit(index)` for each item that `before` lacks or holds at another revision.
    /// Chunks that the two lists share cost one comparison each.
    template <class Visit>
    void for_each_changed(const SharedList& before, Visit visit) const {
        if (revision() == before.revision()) {
            return;
        }
        const std::uint32_t count = size();
        const std::uint32_t old_count = before.size();
        for (std::uint32_t first = 0; first < count; first += chunk_size) {
            if (first < old_count && chunk_revision(first) == before.chunk_revision(first)) {
                continue;
            }
            for (std::uint32_t i = first; i < std::min(first + chunk_size, count); ++i) {
                if (i >= old_count || shared(i).revision() != before.shared(i).revision()) {
                    visit(i);
                }
            }
        }
    }

    bool operator==(const SharedList&) const = default;

private:
    using Chunk = Shared<std::vector<Shared<T>>>;
    static constexpr std::uint32_t chunk_size = 128;

    Shared<T>& slot(std::size_t index) {
        return chunks_.edit()[index / chunk_size].edit()[index % chunk_size];
    }

    [[nodiscard]] Revision chunk_revision(std::size_t index) const {
        return (*chunks_)[index / chunk_size].revision();
    }

    template <class Predicate>
    void rebuild_without(Predicate unwanted) {
        SharedList kept;
        for (std::size_t i = 0; i < size(); ++i) {
            if (!unwanted(i)) {
                kept.push_back(shared(i));
            }
        }
        if (kept.size() != size()) {
            *this = std::move(kept);
        }
    }

    Shared<std::vector<Chunk>> chunks_;
};

}  // namespace keyline
