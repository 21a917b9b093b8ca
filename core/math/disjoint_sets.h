#pragma once

#include "mortise/math/types.h"

#include <numeric>
#include <vector>

namespace mortise {

/// Union-find. A set is named by its least element, whatever the order of the joins.
class DisjointSets {
public:
    explicit DisjointSets(std::size_t size = 0) { reset(size); }

    void reset(std::size_t size) {
        parent_.resize(size);
        std::iota(parent_.begin(), parent_.end(), Index{0});
    }

    Index find(Index element) {
        while (parent_[element] != element) element = parent_[element] = parent_[parent_[element]];
        return element;
    }

    void join(Index a, Index b) {
        a = find(a);
        b = find(b);
        parent_[std::max(a, b)] = std::min(a, b);
    }

private:
    std::vector<Index> parent_;
};

} // namespace mortise
