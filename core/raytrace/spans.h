#pragma once

// Booleans on stretches of a line. The operands are runs at the end of one vector, each in order
// and without overlaps, and the result takes their place.

#include "mortise/math/types.h"

#include <algorithm>
#include <vector>

namespace mortise {

struct Crossing {
    double distance;
    Index face = 0;
    Index leaf = 0; ///< a shape leaves this to its caller
};

struct Span {
    Crossing in;
    Crossing out;

    double length() const { return out.distance - in.distance; }
    bool empty() const { return !(in.distance < out.distance); }

    void narrow(const Span& other) {
        if (other.in.distance > in.distance) in = other.in;
        if (other.out.distance < out.distance) out = other.out;
    }

    /// Keeps the part where height + rate·distance is negative.
    void clip(double height, double rate, Index face) {
        // Adding zero turns -0 into 0, so that a parallel line gets the right infinity.
        const double distance = -height / (rate + 0.0);
        if (rate < 0) {
            if (distance > in.distance) in = {distance, face};
        } else if (distance < out.distance) {
            out = {distance, face};
        }
    }

    Span moved(double offset) const {
        return {{in.distance + offset, in.face}, {out.distance + offset, out.face}};
    }
};

using Spans = std::vector<Span>;

/// The spans from `first` on may overlap and be in any order. Gaps within the tolerance close.
void unite(Spans& spans, std::size_t first, double tolerance);

// These leave no sliver within the tolerance. A span that was that thin to begin with survives
// if it stands clear, and never cuts.
void intersect(Spans& spans, std::size_t first, std::size_t second, double tolerance);
void subtract(Spans& spans, std::size_t first, std::size_t second, double tolerance);

/// Faster than std::sort for the few items, mostly in order, that a ray meets.
template <class Iterator, class Key> void sort_few(Iterator first, Iterator last, const Key& key) {
    if (last - first > 24)
        return std::sort(first, last, [&](auto& a, auto& b) { return key(a) < key(b); });
    for (Iterator next = first; next != last; ++next) {
        if (next == first || !(key(*next) < key(*(next - 1)))) continue;
        const auto item = *next;
        Iterator place = next;
        for (; place != first && key(item) < key(*(place - 1)); --place) *place = *(place - 1);
        *place = item;
    }
}

} // namespace mortise
