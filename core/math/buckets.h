#pragma once

#include "mortise/math/types.h"

#include <numeric>
#include <span>
#include <vector>

namespace mortise {

/// Lists of items by key, all in one array.
template <class Item> class Buckets {
public:
    /// `visit(add)` must call `add(key, item)` for each item. It runs twice: to count, and to fill.
    /// Each list keeps the order of the calls.
    template <class Visit> void assign(std::size_t keys, Visit&& visit) {
        starts_.assign(keys + 2, 0);
        visit([&](Index key, const Item&) { ++starts_[key + 2]; });
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        items_.resize(starts_.back());
        visit([&](Index key, const Item& item) { items_[starts_[key + 1]++] = item; });
        starts_.pop_back();
    }

    std::size_t size() const { return starts_.empty() ? 0 : starts_.size() - 1; }
    std::span<Item> operator[](Index key) {
        return {items_.data() + starts_[key], items_.data() + starts_[key + 1]};
    }
    std::span<const Item> operator[](Index key) const {
        return {items_.data() + starts_[key], items_.data() + starts_[key + 1]};
    }

private:
    std::vector<Index> starts_;
    std::vector<Item> items_;
};

} // namespace mortise
