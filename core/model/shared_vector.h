#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <initializer_list>
#include <memory>
#include <vector>

namespace mortise {

/// An array that can only grow, and whose copies share their elements. A script that adds members
/// to a group one at a time thus leaves an undo history of linear size, not quadratic.
template <class T> class SharedVector {
public:
    using value_type = T;
    using const_iterator = const T*;

    SharedVector() = default;
    SharedVector(std::initializer_list<T> items) : SharedVector(std::vector<T>(items)) {}
    SharedVector(std::vector<T> items)
        : size_(items.size()), storage_(std::make_shared<Storage>(std::move(items), size_)) {}

    std::size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }
    const T* begin() const { return storage_ ? storage_->slots.data() : nullptr; }
    const T* end() const { return begin() + size_; }
    const T& operator[](std::size_t index) const { return begin()[index]; }
    const T& back() const { return begin()[size_ - 1]; }
    std::vector<T> to_vector() const { return {begin(), end()}; }

    void push_back(T item) {
        if (!claim_next_slot()) {
            std::vector<T> slots(2 * size_ + 1);
            std::copy(begin(), end(), slots.begin());
            storage_ = std::make_shared<Storage>(std::move(slots), size_ + 1);
        }
        storage_->slots[size_++] = std::move(item);
    }

    bool operator==(const SharedVector& other) const {
        return std::equal(begin(), end(), other.begin(), other.end());
    }

private:
    struct Storage {
        Storage(std::vector<T> items, std::size_t count) : slots(std::move(items)), used(count) {}
        std::vector<T> slots;
        std::atomic<std::size_t> used;
    };

    // No copy reads past its own size, so the first one to ask may write there.
    bool claim_next_slot() {
        std::size_t expected = size_;
        return storage_ && size_ < storage_->slots.size() &&
               storage_->used.compare_exchange_strong(expected, size_ + 1);
    }

    std::size_t size_ = 0;
    std::shared_ptr<Storage> storage_;
};

} // namespace mortise
