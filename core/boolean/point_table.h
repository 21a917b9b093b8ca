#pragma once

#include "mortise/math/types.h"

#include <bit>
#include <vector>

namespace mortise::kernel {

/// Numbers points by their coordinates, which are never −0 or NaN.
class PointTable {
public:
    /// New points are appended to `points`; those already there are not known to the table.
    PointTable(std::vector<Vec3>& points, std::size_t most_points)
        : points_(points), slots_(std::bit_ceil(most_points + most_points / 4 + 2), no_index) {}

    Index find(const Vec3& point) { return slot(point); }
    Index add(const Vec3& point) {
        Index& found = slot(point);
        if (found == no_index) {
            found = points_.size();
            points_.push_back(point);
        }
        return found;
    }

private:
    Index& slot(const Vec3& point) {
        std::uint64_t hash = 0;
        for (int k = 0; k < 3; ++k) {
            hash = (hash ^ std::bit_cast<std::uint64_t>(point[k])) * 0x9e37'79b9'7f4a'7c15;
            hash ^= hash >> 32U;
        }
        for (hash = (hash * 0x9e37'79b9'7f4a'7c15) >> 32U;; ++hash) {
            Index& found = slots_[hash & (slots_.size() - 1)];
            if (found == no_index || points_[found] == point) return found;
        }
    }

    std::vector<Vec3>& points_;
    std::vector<Index> slots_;
};

} // namespace mortise::kernel
