#pragma once

#include "mortise/math/types.h"

#include <limits>

namespace mortise {

/// A closed axis-aligned box, empty until something is added. Its sides may be infinite.
struct Bounds {
    static constexpr double infinity = std::numeric_limits<double>::infinity();

    Vec3 min = Vec3::Constant(infinity);
    Vec3 max = Vec3::Constant(-infinity);

    static Bounds everything() { return {Vec3::Constant(-infinity), Vec3::Constant(infinity)}; }

    bool empty() const { return !(min.x() <= max.x() && min.y() <= max.y() && min.z() <= max.z()); }
    bool finite() const { return !empty() && min.allFinite() && max.allFinite(); }
    Vec3 centre() const { return (min + max) / 2; }
    double diagonal() const { return empty() ? 0 : (max - min).norm(); }

    /// Bit k of `index` picks the upper side along axis k.
    Vec3 corner(unsigned index) const {
        return {(index & 1U ? max : min).x(), (index & 2U ? max : min).y(),
                (index & 4U ? max : min).z()};
    }

    void add(const Vec3& point) {
        min = min.cwiseMin(point);
        max = max.cwiseMax(point);
    }
    void add(const Bounds& other) {
        min = min.cwiseMin(other.min);
        max = max.cwiseMax(other.max);
    }

    Bounds grown(double margin) const { return {min.array() - margin, max.array() + margin}; }
    Bounds intersection(const Bounds& other) const {
        const Bounds common{min.cwiseMax(other.min), max.cwiseMin(other.max)};
        return common.empty() ? Bounds{} : common;
    }
    bool overlaps(const Bounds& other) const {
        return (min.array() <= other.max.array()).all() && (other.min.array() <= max.array()).all();
    }
    bool contains(const Vec3& point) const {
        return (min.array() <= point.array()).all() && (point.array() <= max.array()).all();
    }
};

} // namespace mortise
