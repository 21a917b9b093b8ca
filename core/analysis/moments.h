#pragma once

#include "mortise/nmg/boundary.h"

namespace mortise {

/// How a volume or a mass is spread out.
struct Moments {
    double amount = 0;
    Vec3 centroid = Vec3::Zero();
    Mat3 spread = Mat3::Zero(); ///< the integral of r·rᵀ, with r from the centroid

    /// From the integrals of 1, r and r·rᵀ, with r from `origin`.
    static Moments about(const Vec3& origin, double amount, const Vec3& first, const Mat3& second);

    /// About the centroid. Off its diagonal stand the products of inertia, negated.
    Mat3 inertia() const { return Mat3::Identity() * spread.trace() - spread; }

    Moments scaled(double factor) const { return {amount * factor, centroid, spread * factor}; }
    /// `rigid` may mirror.
    Moments moved(const Mat4& rigid) const;
    Moments& operator+=(const Moments& other);
};

/// Of the volume, exact but for rounding.
Moments moments_of(const Boundary& boundary);

struct PrincipalAxes {
    Vec3 moments; ///< in increasing order
    Mat3 axes;    ///< the columns of a rotation
};

PrincipalAxes principal_axes(const Mat3& inertia);

} // namespace mortise
